/*
 * A port of the host behind -parallel or -serial, played by ppdev-mock.c.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

typedef struct HostPort {
    SioLpt lpt;
    int fd; /* its position is how far the transcript has been checked */
} HostPort;

static void host_close(HostPort *host)
{
    close(host->fd);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HostPort, host_close)

static void host_set_pins(HostPort *host, uint8_t status, uint8_t data)
{
    const uint8_t pins[] = { status, data };

    g_assert_cmpint(pwrite(host->fd, pins, sizeof(pins), 0), ==, sizeof(pins));
}

/* LD_PRELOAD cannot hold every path, so the mock goes by its descriptor. */
static HostPort host_open(SioMachine *m, const char *kind, uint8_t status)
{
    const char *path = sio_machine_file(m, "parport");
    int mock = open(
        g_test_get_filename(G_TEST_BUILT, "parallel", "libppdev-mock.so", NULL),
        O_RDONLY);
    g_autofree char *preload = g_strdup_printf("/proc/self/fd/%d", mock);
    HostPort host = { .fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600) };

    g_assert_cmpint(mock, >=, 0);
    host_set_pins(&host, status, 0xff);
    g_setenv("LD_PRELOAD", preload, true);
    sio_machine_start(m, "", "-chardev %s,id=host,path=%s -%s chardev:host",
                      kind, path, kind);
    g_unsetenv("LD_PRELOAD");
    close(mock);
    return host;
}

static HostPort host_start(SioMachine *m, SioLptMode mode)
{
    HostPort host = host_open(m, "parallel", READY);

    host.lpt = sio_lpt_open(m, mode);
    lseek(host.fd, 0, SEEK_END);
    return host;
}

#define assert_calls(host, transcript) \
    check_calls(host, transcript, sizeof(transcript) - 1)

static void check_calls(HostPort *host, const char *transcript, size_t size)
{
    char got[64];
    ssize_t length = read(host->fd, got, sizeof(got));

    g_assert_cmpmem(got, length, transcript, size);
}

static void test_pins(SioMachine *m)
{
    g_auto(HostPort) host = host_start(m, SIO_LPT_BIDIRECTIONAL);
    SioLpt lpt = host.lpt;

    sio_lpt_strobe(lpt, 'x');
    assert_calls(&host, "DxC\x0d"
                        "C\x0c");
    host_set_pins(&host, 0x28, 0x5a);
    assert_status(lpt, 0x28);
    assert_reg(lpt, SIO_LPT_DATA, 'x');

    sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE | SIO_LPT_REVERSE);
    sio_lpt_out(lpt, SIO_LPT_DATA, 'y');
    assert_reg(lpt, SIO_LPT_DATA, 0x5a);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE);
    assert_calls(&host, "R\1DyR\0");
}

static void test_epp(SioMachine *m)
{
    g_auto(HostPort) host = host_start(m, SIO_LPT_EPP_1_9);
    SioLpt lpt = host.lpt;

    sio_lpt_out(lpt, SIO_LPT_EPP_ADDRESS, 'p');
    sio_lpt_out(lpt, SIO_LPT_EPP_DATA, 'q');
    assert_calls(&host, "MapDpMdqDq");

    g_assert_cmpint(write(host.fd, "r", 1), ==, 1);
    assert_reg(lpt, SIO_LPT_EPP_DATA, 'r');
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_TIMEOUT, 0);
    assert_reg(lpt, SIO_LPT_EPP_DATA, 0xff);
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_TIMEOUT, SIO_LPT_TIMEOUT);
}

/* The FIFO notices the end of BUSY with no help from the guest. */
static void test_fifo_polls(SioMachine *m)
{
    g_auto(HostPort) host = host_start(m, SIO_LPT_ECP);

    host_set_pins(&host, READY & ~SIO_LPT_NBUSY, 0xff);
    sio_lpt_set_ecr_mode(host.lpt, SIO_ECR_FIFO);
    sio_lpt_out(host.lpt, SIO_LPT_FIFO, 'x');
    sio_clock_step(m, MS);
    assert_calls(&host, "");

    host_set_pins(&host, READY, 0xff);
    sio_clock_step(m, MS);
    assert_calls(&host, "DxC\x0d"
                        "C\x0c");
}

/* PC87334 7.9.3: the byte after a count is data, even with BUSY low. */
static void test_byte_after_count(SioMachine *m)
{
    static const uint8_t commands[] = { 0x02, 0x85 };
    g_auto(HostPort) host = host_start(m, SIO_LPT_ECP);
    uint8_t got[3];

    bench_enter(host.lpt, SIO_ECR_ECP, true);
    for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
        host_set_pins(&host, READY & ~SIO_LPT_NACK, commands[i]);
        sio_clock_step(m, MS);
        host_set_pins(&host, READY, commands[i]);
        sio_clock_step(m, MS);
    }
    sio_lpt_fifo_read(host.lpt, got, sizeof(got));
    g_assert_cmpmem(got, sizeof(got), "\x85\x85\x85", 3);
    assert_bits(host.lpt, SIO_LPT_ECR, SIO_ECR_EMPTY, SIO_ECR_EMPTY);
}

/* PC87334 6.9: MSR6 is RI, and MSR2 its end. No interrupt is enabled. */
static void test_polled_ring(SioMachine *m)
{
    const uint16_t msr = 0x3fe;
    g_auto(HostPort) host = host_open(m, "serial", 0);

    g_assert_cmphex(sio_inb(m, msr), ==, 0x00);
    host_set_pins(&host, 1, 0);
    g_assert_cmphex(sio_inb(m, msr), ==, 0x40);
    host_set_pins(&host, 0, 0);
    g_assert_cmphex(sio_inb(m, msr), ==, 0x04);
}

/* LPC47N227 Table 53: RI1 is bit 0 of PME_EN2, at offset 6. */
static void test_ring_wakes(SioMachine *m)
{
    const uint16_t runtime_base = 0x800;
    g_auto(HostPort) host = host_open(m, "serial", 0);

    sio_config_set(m, 0x30, runtime_base / 16);
    sio_outb(m, runtime_base + 6, 0x01);
    sio_outb(m, runtime_base + 1, 0x01);

    sio_machine_suspend(m);

    host_set_pins(&host, 1, 0);
    qtest_qmp_eventwait(m->qts, "WAKEUP");
}

void add_host_port_tests(void)
{
    sio_test_add("host/ring-wakes", SIO_LPC47N227, test_ring_wakes);
    sio_test_add("host/polled-ring", SIO_SUPERIOS, test_polled_ring);
    sio_test_add("host/pins", SIO_SUPERIOS, test_pins);
    sio_test_add("host/epp", SIO_PC87334, test_epp);
    sio_test_add("host/fifo", SIO_PC87334, test_fifo_polls);
    sio_test_add("host/byte-after-count", SIO_PC87334, test_byte_after_count);
}
