/*
 * The printer gets each byte that Linux counts as sent, once, and no other.
 *
 * The functions that return a count move the pins in the order that Linux's
 * parport driver does, and give up where it would time out.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

#define FIFO_SIZE 16
#define MAX_RUN 128

static const char *const faults[] = { "busy", "paper-out", "offline" };

static void set_fault(SioLpt lpt, const char *fault)
{
    sio_qom_set(lpt.m, DEFAULT_PRINTER, "faults", fault);
}

static bool status_becomes(SioLpt lpt, uint8_t mask, uint8_t value)
{
    for (int i = 0; i < 4; i++) {
        if ((sio_lpt_in(lpt, SIO_LPT_STATUS) & mask) == value) {
            return true;
        }
        sio_clock_step(lpt.m, 10 * US);
    }
    return false;
}

static bool compat_ready(SioLpt lpt)
{
    const uint8_t ready = SIO_LPT_NBUSY | SIO_LPT_NERROR;

    return status_becomes(lpt, ready, ready);
}

static void ecp_strobe(SioLpt lpt, uint8_t byte, bool command)
{
    sio_lpt_update_control(lpt, SIO_LPT_STROBE | SIO_LPT_AUTOFD | SIO_LPT_NINIT,
                           SIO_LPT_NINIT | (command ? SIO_LPT_AUTOFD : 0));
    sio_lpt_out(lpt, SIO_LPT_DATA, byte);
    sio_lpt_update_control(lpt, SIO_LPT_STROBE, SIO_LPT_STROBE);
}

/* Linux gives up with /STROBE and /INIT both low. PError must follow /INIT. */
static void ecp_give_up(SioLpt lpt)
{
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_PAPER_END, SIO_LPT_PAPER_END);
    sio_lpt_update_control(lpt, SIO_LPT_NINIT, 0);
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_PAPER_END | SIO_LPT_NBUSY,
                SIO_LPT_NBUSY);
}

static size_t ecp_write(SioLpt lpt, uint8_t byte, bool command)
{
    ecp_strobe(lpt, byte, command);
    if (!status_becomes(lpt, SIO_LPT_NBUSY, 0)) {
        ecp_give_up(lpt);
        return 0;
    }
    sio_lpt_update_control(lpt, SIO_LPT_STROBE, 0);
    return status_becomes(lpt, SIO_LPT_NBUSY, SIO_LPT_NBUSY);
}

/* Linux finds what a stuck FIFO still holds by filling it up in test mode. */
static size_t fifo_write(SioLpt lpt, uint8_t mode, const char *text)
{
    size_t sent = strlen(text);

    sio_lpt_set_ecr_mode(lpt, mode);
    for (; *text; text++) {
        sio_lpt_out(lpt, SIO_LPT_FIFO, *text);
    }
    sio_clock_step(lpt.m, MS);
    if (!(sio_lpt_in(lpt, SIO_LPT_ECR) & SIO_ECR_EMPTY)) {
        sio_lpt_out(lpt, SIO_LPT_ECR,
                    SIO_ECR_TEST | SIO_ECR_ERROR_MASK | SIO_ECR_SERVICE);
        while (!(sio_lpt_in(lpt, SIO_LPT_ECR) & SIO_ECR_FULL)) {
            sio_lpt_out(lpt, SIO_LPT_FIFO, 0);
            sent++;
        }
        sent -= FIFO_SIZE;
        if (mode == SIO_ECR_ECP) {
            sio_lpt_set_ecr_mode(lpt, SIO_ECR_PS2);
            sio_lpt_update_control(lpt, SIO_LPT_NINIT, 0);
            g_assert_true(status_becomes(lpt, SIO_LPT_PAPER_END, 0));
            sio_lpt_update_control(lpt, SIO_LPT_NINIT, SIO_LPT_NINIT);
        }
    }
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_PS2);
    return sent;
}

/* A fault can begin between the status read and the strobe. */
static void compat_fault(SioMachine *m, const char *timing)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_PRINTER, timing);

    for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
        g_assert_true(compat_ready(lpt));
        set_fault(lpt, faults[i]);
        if (i == 0) {
            sio_machine_migrate(m);
        }
        sio_lpt_strobe(lpt, 'a' + i);
        g_assert_false(compat_ready(lpt));
        set_fault(lpt, "");
    }

    /* SeaBIOS strobes without looking first, and DOS then tries again. */
    g_assert_true(compat_ready(lpt));
    set_fault(lpt, "paper-out");
    sio_clock_step(m, 1000 * MS);
    sio_lpt_strobe(lpt, '!');
    assert_printed_text(m, "abc");
}
IN_BOTH_TIMINGS(compat_fault)

static void test_ecp_fault(SioMachine *m)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_PRINTER, "");

    g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_ECP | SIO_1284_RLE));
    for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
        /* Between a count and its byte. */
        g_assert_cmpuint(ecp_write(lpt, 1, true), ==, 1);
        set_fault(lpt, faults[i]);
        g_assert_cmpuint(ecp_write(lpt, 'a', false), ==, 0);
        set_fault(lpt, "");
        g_assert_cmpuint(ecp_write(lpt, 'a', false), ==, 1);

        /* After event 36, the handshake must still end. */
        ecp_strobe(lpt, 'b', false);
        assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_NBUSY, 0);
        set_fault(lpt, faults[i]);
        sio_lpt_update_control(lpt, SIO_LPT_STROBE, 0);
        assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_NBUSY, SIO_LPT_NBUSY);

        /* The fault ends just as the host gives up. */
        ecp_strobe(lpt, '!', false);
        g_assert_false(status_becomes(lpt, SIO_LPT_NBUSY, 0));
        set_fault(lpt, "");
        ecp_give_up(lpt);
    }
    assert_printed_text(m, "aabaabaab");
}

static void test_ecp_migrates_in_mid_byte(SioMachine *m)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_PRINTER, "");

    g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_ECP));
    ecp_strobe(lpt, 'a', false);
    sio_machine_migrate(m);
    sio_lpt_update_control(lpt, SIO_LPT_STROBE, 0);
    assert_printed_text(m, "a");
}

static void fifo_fault(SioMachine *m, const char *timing)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_ECP, timing);

    for (unsigned mode = SIO_ECR_FIFO; mode <= SIO_ECR_ECP; mode += 0x20) {
        if (mode == SIO_ECR_ECP) {
            g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_ECP));
        }
        g_assert_cmpuint(fifo_write(lpt, mode, "ab"), ==, 2);
        set_fault(lpt, "paper-out");
        g_assert_cmpuint(fifo_write(lpt, mode, "cde"), ==, 0);
        set_fault(lpt, "");
        g_assert_cmpuint(fifo_write(lpt, mode, "cde"), ==, 3);
    }
    assert_printed_text(m, "abcdeabcde");
}
IN_BOTH_TIMINGS(fifo_fault)

/* Sends runs to a peer that does not read, until the printer refuses one. */
static GString *ecp_stall(SioLpt lpt)
{
    GString *counted = g_string_new(NULL);

    g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_ECP | SIO_1284_RLE));
    for (uint8_t byte = 0; ecp_write(lpt, MAX_RUN - 2, true); byte++) {
        g_assert_cmpuint(counted->len, <, 10 * 1000 * 1000);
        g_assert_cmpuint(ecp_write(lpt, byte, false), ==, 1);
        for (int i = 0; i < MAX_RUN - 1; i++) {
            g_string_append_c(counted, byte);
        }
    }
    return counted;
}

/* Whichever way Linux goes on after a stall, it is refused until that ends. */
static void test_stalled_peer(SioMachine *m)
{
    g_auto(Peer) peer = peer_start(m, SIO_LPT_ECP, "", "superio-printer");
    SioLpt lpt = peer.lpt;
    g_autoptr(GString) counted = ecp_stall(lpt);

    g_assert_cmpuint(ecp_write(lpt, '!', false), ==, 0);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, SIO_LPT_NINIT);
    g_assert_cmpuint(fifo_write(lpt, SIO_ECR_ECP, "!!"), ==, 0);
    sio_lpt_terminate(lpt);
    g_assert_false(compat_ready(lpt));
    g_assert_cmpuint(fifo_write(lpt, SIO_ECR_FIFO, "!!"), ==, 0);

    g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_ECP));
    ecp_strobe(lpt, 'a', false);
    g_assert_false(status_becomes(lpt, SIO_LPT_NBUSY, 0));
    peer_expect(&peer, counted->str, counted->len);
    g_assert_true(status_becomes(lpt, SIO_LPT_NBUSY, 0));
    sio_lpt_update_control(lpt, SIO_LPT_STROBE, 0);
    g_assert_cmpuint(ecp_write(lpt, 'b', false), ==, 1);
    peer_expect(&peer, "ab", 2);
}

/* Linux terminates after the refusal, and its request is no print data. */
static void test_epp_refused(SioMachine *m)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_EPP_1_9, "");

    sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE);
    g_assert_false(sio_lpt_negotiate(lpt, SIO_1284_EPP));
    sio_lpt_terminate(lpt);
    sio_lpt_print(lpt, "a", 1);
    assert_printed_text(m, "a");
}

/* Data comes after Linux has seen none, and before it enters reverse idle. */
static void test_reverse_idle_race(SioMachine *m)
{
    g_auto(Peer) peer =
        peer_start(m, SIO_LPT_BIDIRECTIONAL, "", "superio-printer");
    SioLpt lpt = peer.lpt;
    char got[4];

    for (int mode = SIO_1284_NIBBLE; mode <= SIO_1284_BYTE; mode++) {
        g_assert_true(sio_lpt_negotiate(lpt, mode));
        assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_NERROR, SIO_LPT_NERROR);
        peer_send(&peer, "ab", 2);
        sio_lpt_update_control(lpt, SIO_LPT_AUTOFD, SIO_LPT_AUTOFD);
        assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_NERROR | SIO_LPT_NACK,
                    SIO_LPT_NACK);
        sio_lpt_update_control(lpt, SIO_LPT_AUTOFD, 0);

        /* A fault does not disturb the reverse channel. */
        sio_qom_set(m, PLUGGED, "faults", "paper-out");
        g_assert_cmpuint(mode ? sio_lpt_read_bytes(lpt, got, sizeof(got)) :
                                sio_lpt_read_nibbles(lpt, got, sizeof(got)),
                         ==, 2);
        g_assert_cmpmem(got, 2, "ab", 2);
        sio_qom_set(m, PLUGGED, "faults", "");
        sio_lpt_terminate(lpt);
    }
}

/* After its last byte Linux asks for another, and may then turn the link. */
static void test_ecp_read_then_write(SioMachine *m)
{
    g_auto(Peer) peer =
        peer_start(m, SIO_LPT_BIDIRECTIONAL, "", "superio-printer");
    const uint8_t asking = SIO_LPT_REVERSE | SIO_LPT_AUTOFD;
    SioLpt lpt = peer.lpt;

    peer_send(&peer, "abc", 3);
    g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_ECP));
    for (const char *c = "abc"; *c; c++) {
        sio_lpt_out(lpt, SIO_LPT_CONTROL, asking | SIO_LPT_NINIT);
        sio_lpt_out(lpt, SIO_LPT_CONTROL, asking);
        assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_NACK | SIO_LPT_PAPER_END, 0);
        assert_reg(lpt, SIO_LPT_DATA, *c);
        sio_lpt_out(lpt, SIO_LPT_CONTROL, SIO_LPT_REVERSE);
        sio_lpt_out(lpt, SIO_LPT_CONTROL, asking);

        sio_lpt_out(lpt, SIO_LPT_CONTROL, asking | SIO_LPT_NINIT);
        sio_lpt_out(lpt, SIO_LPT_CONTROL, SIO_LPT_NINIT);
        g_assert_cmpuint(ecp_write(lpt, *c, false), ==, 1);
    }
    peer_expect(&peer, "abc", 3);
}

void add_linux_tests(void)
{
    sio_test_add("linux/compat-fault", SIO_PC87334, test_compat_fault);
    sio_test_add("linux/ecp-fault", SIO_SUPERIOS, test_ecp_fault);
    sio_test_add("linux/ecp-migration", SIO_PC87334,
                 test_ecp_migrates_in_mid_byte);
    sio_test_add("linux/fifo-fault", SIO_SUPERIOS, test_fifo_fault);
    sio_test_add("linux/stalled-peer", SIO_PC87334, test_stalled_peer);
    sio_test_add("linux/epp", SIO_PC87334, test_epp_refused);
    sio_test_add("linux/reverse-idle", SIO_PC87334, test_reverse_idle_race);
    sio_test_add("linux/ecp-reverse", SIO_PC87334, test_ecp_read_then_write);
}
