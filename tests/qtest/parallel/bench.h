/*
 * What the parallel port's tests share: machines, peers and checks.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SUPERIO_QTEST_PARALLEL_BENCH_H
#define SUPERIO_QTEST_PARALLEL_BENCH_H

#include "lib/config.h"
#include "lib/isa.h"
#include "lib/parallel.h"
#include "lib/qtest-compat.h"

#define US 1000LL
#define MS (1000 * US)

#define FAST "timing=fast"
#define REAL "timing=real"

#define DEFAULT_PRINTER "lpt/printer"
#define PLUGGED "/machine/peripheral/plug"

#define LOOPBACK "-device superio-loopback"
#define EPP_REGISTERS "-device superio-epp-registers"

#define IDLE (SIO_LPT_NINIT | SIO_LPT_SELECTIN)
#define READY (SIO_LPT_NBUSY | SIO_LPT_NACK | SIO_LPT_SELECT | SIO_LPT_NERROR)

/* Makes test_NAME, which runs NAME(m, timing) in each timing. */
#define IN_BOTH_TIMINGS(name)              \
    static void test_##name(SioMachine *m) \
    {                                      \
        name(m, FAST);                     \
        sio_machine_stop(m);               \
        name(m, REAL);                     \
    }

#define assert_reg(lpt, reg, value) \
    g_assert_cmphex(sio_lpt_in(lpt, reg), ==, value)
#define assert_bits(lpt, reg, mask, value) \
    g_assert_cmphex(sio_lpt_in(lpt, reg) & (mask), ==, value)
#define assert_status(lpt, value) \
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_STATUS_PINS, value)
#define assert_edge(lpt) g_assert_true(sio_irq_take((lpt).m, SIO_LPT_IRQ))
#define assert_no_edge(lpt) g_assert_false(sio_irq_take((lpt).m, SIO_LPT_IRQ))

/* Starts a machine with @args, and opens its port. */
SioLpt bench_start(SioMachine *m, SioLptMode mode, const char *props,
                   const char *args);

/* The same, with the default printer on a fresh file. */
SioLpt bench_start_printer(SioMachine *m, SioLptMode mode, const char *props);

/* Checks all that the default printer has printed. */
void assert_printed(SioMachine *m, const void *data, size_t size);
#define assert_printed_text(m, text) assert_printed(m, text, strlen(text))

/* Checks that the log has gained one line, which holds both texts, or none. */
void assert_logged(SioMachine *m, const char *text, const char *section);
void assert_log_quiet(SioMachine *m);

/* Checks that QEMU refuses @args, with a message that holds @text. */
void assert_refused(SioMachine *m, const char *args, const char *text);

/* Bytes with no short period. */
uint8_t *bench_pattern(size_t size);

/* Sends @data by DMA in the present ECR mode, without waiting. */
void bench_dma_send(SioLpt lpt, const void *data, size_t size);

/* In ECR mode 001, sets the direction; then goes to @mode. */
void bench_enter(SioLpt lpt, uint8_t mode, bool reverse);

/* The test's end of a socket that a peripheral has as its chardev. */
typedef struct Peer {
    SioLpt lpt;
    const char *path;
    int fd;
} Peer;

/* Plugs in @device, with the id "plug", and connects to it. */
Peer peer_start(SioMachine *m, SioLptMode mode, const char *props,
                const char *device);
void peer_connect(Peer *peer);
void peer_close(Peer *peer);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Peer, peer_close)

/* Returns when QEMU has taken a short message, if it has room for it. */
void peer_send(Peer *peer, const void *data, size_t size);
void peer_expect(Peer *peer, const void *data, size_t size);

/* Through a LapLink cable, makes the status register's bits 7-3 read so. */
void peer_set_status(Peer *peer, uint8_t status);

void add_dac_tests(void);
void add_dma_tests(void);
void add_ecp_tests(void);
void add_epp_tests(void);
void add_host_port_tests(void);
void add_ieee1284_tests(void);
void add_irq_tests(void);
void add_lenient_tests(void);
void add_linux_tests(void);
void add_migration_tests(void);
void add_misuse_tests(void);
void add_peripheral_tests(void);
void add_power_tests(void);
void add_printer_tests(void);
void add_spp_tests(void);
void add_zip_tests(void);

#endif
