/*
 * The connector, the EPP register file and the LapLink cable.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

#define OPEN 0xc8

static void test_refusals(SioMachine *m)
{
    g_autofree char *id = g_strnfill(1001, 'x');
    g_autofree char *long_id =
        g_strconcat("-device superio-printer,device-id=", id, NULL);

    assert_refused(m, LOOPBACK " " EPP_REGISTERS,
                   "has a superio-loopback already");
    assert_refused(m, "-device superio-laplink", "give chardev=");
    assert_refused(m,
                   "-chardev null,id=c -device superio-host-parallel,chardev=c",
                   "not a parallel port of the host");
    assert_refused(m, long_id, "shorten it to 1000");
}

static void test_displaces_printer(SioMachine *m)
{
    SioLpt lpt =
        bench_start(m, SIO_LPT_PRINTER, "",
                    "-parallel null " LOOPBACK ",bus=superio-parallel-bus.0");

    assert_status(lpt, 0xf0);
}

static void test_epp_registers(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_EPP_1_9, "",
                             EPP_REGISTERS ",auto-increment=off");

    sio_lpt_out(lpt, SIO_LPT_EPP_ADDRESS, 0xff);
    qtest_outw(m->qts, lpt.base + SIO_LPT_EPP_DATA, 0x2211);
    assert_reg(lpt, SIO_LPT_EPP_DATA, 0x22);
    assert_reg(lpt, SIO_LPT_EPP_ADDRESS, 0xff);

    sio_lpt_out(lpt, SIO_LPT_CONTROL, 0);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, SIO_LPT_NINIT);
    assert_reg(lpt, SIO_LPT_EPP_ADDRESS, 0x00);
}

static void await_status(SioLpt lpt, uint8_t status)
{
    while ((sio_lpt_in(lpt, SIO_LPT_STATUS) & SIO_LPT_STATUS_PINS) != status) {
        g_usleep(100);
    }
}

static void test_cable_between_machines(SioMachine *m)
{
    g_autoptr(SioMachine) other = sio_machine_new(SIO_PC87334);
    const char *path = sio_machine_file(m, "cable");
    SioLpt ends[2];

    for (int i = 0; i < 2; i++) {
        g_autofree char *args =
            g_strdup_printf("-chardev socket,id=c,path=%s%s "
                            "-device superio-laplink,chardev=c",
                            path, i ? "" : ",server=on,wait=off");

        ends[i] = bench_start(i ? other : m, SIO_LPT_PRINTER, "", args);
    }
    for (unsigned data = 1; data < 0x20; data <<= 1) {
        for (int i = 0; i < 2; i++) {
            sio_lpt_out(ends[i], SIO_LPT_DATA, 0xe0 | data);
            await_status(ends[!i], (data << 3) ^ 0x80);
        }
    }

    /* PLIP calls its peer with D3. */
    sio_lpt_out(ends[1], SIO_LPT_CONTROL, IDLE | SIO_LPT_IRQ_ENABLE);
    assert_no_edge(ends[1]);
    sio_lpt_out(ends[0], SIO_LPT_DATA, 0x08);
    await_status(ends[1], 0xc0);
    assert_edge(ends[1]);
}

static void test_cable_unplugged(SioMachine *m)
{
    g_auto(Peer) peer = peer_start(m, SIO_LPT_PRINTER, "", "superio-laplink");

    peer_set_status(&peer, 0x30);
    assert_status(peer.lpt, 0x30);
    peer_close(&peer);
    assert_status(peer.lpt, OPEN);

    sio_lpt_out(peer.lpt, SIO_LPT_DATA, 0x0a);
    sio_lpt_out(peer.lpt, SIO_LPT_DATA, 0x15);
    peer_connect(&peer);
    peer_expect(&peer, "\x15", 1);
}

/* However much a stalled peer has missed, it ends up with the true levels. */
static void test_cable_stalled(SioMachine *m)
{
    g_auto(Peer) peer = peer_start(m, SIO_LPT_ECP, "", "superio-laplink");
    g_autofree uint8_t *block = g_malloc(0x10000);
    size_t received = 0;
    uint8_t wires;

    for (int i = 0; i < 0x10000; i++) {
        block[i] = i & 1;
    }
    sio_lpt_set_ecr_mode(peer.lpt, SIO_ECR_FIFO);
    bench_dma_send(peer.lpt, block, 0x10000);
    sio_lpt_fifo_write(peer.lpt, "\x15", 1);
    do {
        g_assert_cmpint(read(peer.fd, &wires, 1), ==, 1);
        received++;
    } while (wires != 0x15);
    g_assert_cmpuint(received, >, 4096);
}

void add_peripheral_tests(void)
{
    sio_test_add("connector/refusals", SIO_PC87334, test_refusals);
    sio_test_add("connector/displaces", SIO_PC87334, test_displaces_printer);
    sio_test_add("connector/epp-registers", SIO_PC87334, test_epp_registers);
    sio_test_add("connector/cable", SIO_SUPERIOS, test_cable_between_machines);
    sio_test_add("connector/unplugged", SIO_PC87334, test_cable_unplugged);
    sio_test_add("connector/stalled", SIO_PC87334, test_cable_stalled);
}
