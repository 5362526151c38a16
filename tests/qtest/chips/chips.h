/*
 * What the tests of the chips, their configuration and the board share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SUPERIO_QTEST_CHIPS_H
#define SUPERIO_QTEST_CHIPS_H

#include "lib/config.h"
#include "lib/fdc.h"
#include "lib/isa.h"
#include "lib/qtest-compat.h"

#define NO_ARGS "%s", ""
#define DISK_144 1474560

void add_cmos_tests(void);
void add_dead_end_tests(void);
void add_diagnostics_tests(void);
void add_dma_tests(void);
void add_fdc37c669_tests(void);
void add_ide_tests(void);
void add_init_tests(void);
void add_lpc47n227_tests(void);
void add_options_tests(void);
void add_pc87334_tests(void);
void add_runtime_tests(void);
void add_smsc_tests(void);
void add_state_tests(void);
void add_takeover_tests(void);
void add_wide_tests(void);

#define assert_port(m, port, value) g_assert_cmphex(sio_inb(m, port), ==, value)
#define assert_config(m, index, value) \
    g_assert_cmphex(sio_config_get(m, index), ==, value)

/* Asserts that the text, which it frees, has or lacks @part. */
#define assert_has(text, part) check_text(__FILE__, __LINE__, text, part, true)
#define assert_lacks(text, part) \
    check_text(__FILE__, __LINE__, text, part, false)
void check_text(const char *file, int line, char *text, const char *part,
                bool wanted);

/* Makes an image in which byte N is disk_byte(N), and returns its path. */
const char *make_disk(SioMachine *m, const char *name, size_t size);
uint8_t disk_byte(size_t offset);

/* Starts the machine with a 1.44M disk in drive 0. */
void start_with_disk(SioMachine *m, const char *props);

/* Starts the machine with a real CPU, which runs @code and then halts. */
void start_with_code(SioMachine *m, const uint8_t *code, size_t size);

/* Waits until that CPU has stored @value at @address. */
void wait_for_byte(SioMachine *m, uint32_t address, uint8_t value);

/* Reads the first sector of the selected drive, and checks its bytes. */
void assert_reads_disk(SioFd *fd);

/* Each finds a function by a register that keeps what is written. */
bool fdc_at(SioMachine *m, uint16_t base);
bool uart_at(SioMachine *m, uint16_t base);
bool lpt_at(SioMachine *m, uint16_t base);

/* Raises or drops a UART's interrupt, by its empty transmitter. */
void uart_interrupt(SioMachine *m, uint16_t base, bool on);

/* Has a printer acknowledge a byte, with the port's interrupt enabled. */
void lpt_interrupt(SioMachine *m, uint16_t base);

/* The lines that are high, and those that have risen, a bit for each. */
unsigned irq_levels(SioMachine *m);
unsigned irq_edges(SioMachine *m);

/* Asserts that a property equals the JSON value, written with ' for ". */
void assert_property(SioMachine *m, const char *path, const char *property,
                     const char *key, const char *json);

uint8_t cmos_read(SioMachine *m, uint8_t index);

/* A file of QEMU's firmware configuration device. */
GBytes *firmware_file(SioMachine *m, const char *name);

#endif
