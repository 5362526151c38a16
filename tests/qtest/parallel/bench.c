/*
 * What the parallel port's tests share: machines, peers and checks.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include <sys/un.h>
#include "bench.h"

SioLpt bench_start(SioMachine *m, SioLptMode mode, const char *props,
                   const char *args)
{
    sio_machine_start(m, props, "%s", args);
    return sio_lpt_open(m, mode);
}

SioLpt bench_start_printer(SioMachine *m, SioLptMode mode, const char *props)
{
    const char *path = sio_machine_file(m, "paper");

    unlink(path);
    sio_machine_start(m, props,
                      "-chardev file,id=paper,path=%s,append=on "
                      "-parallel chardev:paper",
                      path);
    return sio_lpt_open(m, mode);
}

void assert_printed(SioMachine *m, const void *data, size_t size)
{
    g_autofree char *paper = NULL;
    size_t length;

    /* A stop flushes the output. */
    if (m->qts) {
        qtest_qmp_assert_success(m->qts, "{'execute': 'stop'}");
        qtest_qmp_assert_success(m->qts, "{'execute': 'cont'}");
    }
    g_assert_true(g_file_get_contents(sio_machine_file(m, "paper"), &paper,
                                      &length, NULL));
    g_assert_cmpmem(paper, length, data, size);
}

void assert_logged(SioMachine *m, const char *text, const char *section)
{
    g_autofree char *log = sio_machine_log(m);
    g_autofree char *end = g_strdup_printf("(datasheet %s)\n", section);

    if (!strstr(log, text) || !g_str_has_suffix(log, end) ||
        strchr(log, '\n')[1]) {
        g_error("expected one line with '%s' and %s but got '%s'", text, end,
                log);
    }
}

void assert_log_quiet(SioMachine *m)
{
    g_autofree char *log = sio_machine_log(m);

    g_assert_cmpstr(log, ==, "");
}

void assert_refused(SioMachine *m, const char *args, const char *text)
{
    g_autofree char *message = sio_machine_refusal(m, "", "%s", args);

    if (!strstr(message, text)) {
        g_error("expected '%s' but got '%s'", text, message);
    }
}

uint8_t *bench_pattern(size_t size)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(1284);
    uint8_t *data = g_malloc(size);

    for (size_t i = 0; i < size; i++) {
        data[i] = g_rand_int(rand);
    }
    return data;
}

void bench_dma_send(SioLpt lpt, const void *data, size_t size)
{
    qtest_bufwrite(lpt.m->qts, SIO_8237_BUFFER, data, size);
    sio_8237_start(lpt.m, SIO_LPT_DMA, SIO_8237_FROM_MEMORY, SIO_8237_BUFFER,
                   size);
    sio_lpt_start_dma(lpt);
}

void bench_enter(SioLpt lpt, uint8_t mode, bool reverse)
{
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_PS2);
    sio_lpt_update_control(lpt, SIO_LPT_REVERSE, reverse ? SIO_LPT_REVERSE : 0);
    sio_lpt_set_ecr_mode(lpt, mode);
}

/*
 * The main loop serves the socket and qtest alike. The turn that answers one
 * command may come to the socket later, but ends before the next one does.
 */
static void peer_sync(Peer *peer)
{
    for (int turn = 0; turn < 4; turn++) {
        sio_inb(peer->lpt.m, 0x80);
    }
}

void peer_connect(Peer *peer)
{
    struct sockaddr_un address = { .sun_family = AF_UNIX };

    g_strlcpy(address.sun_path, peer->path, sizeof(address.sun_path));
    peer->fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    g_assert_cmpint(
        connect(peer->fd, (struct sockaddr *)&address, sizeof(address)), ==, 0);
    peer_sync(peer);
}

void peer_close(Peer *peer)
{
    if (peer->fd >= 0) {
        close(peer->fd);
        peer->fd = -1;
    }
    if (peer->lpt.m->qts) {
        peer_sync(peer);
    }
}

Peer peer_start(SioMachine *m, SioLptMode mode, const char *props,
                const char *device)
{
    Peer peer = { .path = sio_machine_file(m, "peer") };

    sio_machine_start(m, props,
                      "-chardev socket,id=peer,path=%s,server=on,wait=off "
                      "-device '%s,id=plug,chardev=peer'",
                      peer.path, device);
    peer.lpt = sio_lpt_open(m, mode);
    peer_connect(&peer);
    return peer;
}

void peer_send(Peer *peer, const void *data, size_t size)
{
    g_assert_cmpint(write(peer->fd, data, size), ==, size);
    peer_sync(peer);
}

void peer_expect(Peer *peer, const void *data, size_t size)
{
    g_autofree uint8_t *got = g_malloc(size);

    g_assert_cmpint(recv(peer->fd, got, size, MSG_WAITALL), ==, size);
    g_assert_cmpmem(got, size, data, size);
}

void peer_set_status(Peer *peer, uint8_t status)
{
    uint8_t wires = 0x20 | (status ^ SIO_LPT_NBUSY) >> 3;

    peer_send(peer, &wires, 1);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_spp_tests();
    add_irq_tests();
    add_epp_tests();
    add_ecp_tests();
    add_dma_tests();
    add_power_tests();
    add_misuse_tests();
    add_printer_tests();
    add_ieee1284_tests();
    add_linux_tests();
    add_lenient_tests();
    add_peripheral_tests();
    add_zip_tests();
    add_dac_tests();
    add_migration_tests();
#ifdef __linux__
    add_host_port_tests();
#endif
    return g_test_run();
}
