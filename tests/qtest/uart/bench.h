/*
 * What the UART's tests share: a port at 9600 baud, with a cable plugged in.
 *
 * Sections with numbers are the PC87334's, and those with names the
 * FDC37C669's. The LPC47N227's datasheet repeats the latter.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SUPERIO_QTEST_UART_BENCH_H
#define SUPERIO_QTEST_UART_BENCH_H

#include "lib/config.h"
#include "lib/isa.h"
#include "lib/qtest-compat.h"
#include "lib/uart.h"

/* 24 MHz / 13 / 12 is 16 ticks for each bit, and 8N1 has ten bits. */
#define TICK_NS 6500LL
#define BIT_NS (16 * TICK_NS)
#define CHAR_NS (10 * BIT_NS)
#define MS 1000000LL

enum {
    FAST = 1 << 0,
    REAL = 1 << 1,
    BOTH = FAST | REAL,     /* a test case for each */
    COM2 = 1 << 2,          /* the second UART */
    BEAM = (1 << 3) | COM2, /* with an infrared chardev */
    UNTOUCHED = 1 << 4,     /* as reset left it */
    UNSTARTED = 1 << 5,     /* the test calls bench_start() */
};

typedef struct Bench {
    SioMachine *m;
    SioCom com;
    SioLine *line;
    SioLine *beam;
    bool real;
    unsigned flags;
} Bench;

void bench_add(const char *path, unsigned chips, unsigned flags,
               void (*test)(Bench *b));

/* @chardev, if not NULL, takes the place of the socket, with the id "line". */
void bench_start(Bench *b, const char *props, const char *chardev,
                 const char *more);
void bench_migrate(Bench *b);

#define get(b, reg) sio_com_get((b)->com, SIO_COM_##reg)
#define set(b, reg, value) sio_com_set((b)->com, SIO_COM_##reg, value)
#define check(b, reg, value) g_assert_cmphex(get(b, reg), ==, value)
#define irq(b) sio_irq_level((b)->m, (b)->com.irq)
#define edge(b) sio_irq_take((b)->m, (b)->com.irq)
#define step(b, ns) sio_clock_step((b)->m, ns)

/* The far end sends @text, and with timing=real it gets the time to. */
void arrive(Bench *b, const char *text);
void arrive_break(Bench *b);

/* The guest sends @text, to the end. */
void transmit(Bench *b, const char *text);

/* Writes to THR without looking, and without any time passing. */
void burst(Bench *b, const char *text);

/* The guest reads @text and then finds no more, without any time passing. */
void check_received(Bench *b, const char *text);
void check_sent(SioLine *line, const char *text);

/* Test data, of which a shorter run is the start of a longer one. */
uint8_t *bench_pattern(size_t size);

/*
 * Sends the pattern to a peer that does not read, until THRE stays low, and
 * returns how much that took. The last two bytes are still in the UART.
 */
size_t bench_stall(Bench *b);

/* Sets a property of the UART under test. */
void bench_set(Bench *b, const char *property, const char *value);

/* One line has been logged since the last call, and matches the glob. */
void check_logged(Bench *b, const char *pattern);
void check_nothing_logged(Bench *b);

/* Each chip's way to ask for the same thing. */
void bench_power(Bench *b, bool on);
void bench_irda(Bench *b, bool half_duplex);

void add_backend_tests(void);
void add_diagnostic_tests(void);
void add_infrared_tests(void);
void add_interrupt_tests(void);
void add_lenient_tests(void);
void add_migration_tests(void);
void add_power_tests(void);
void add_register_tests(void);
void add_timing_tests(void);

#endif
