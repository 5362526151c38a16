/*
 * A QEMU under qtest with one of the chips in it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SUPERIO_QTEST_MACHINE_H
#define SUPERIO_QTEST_MACHINE_H

#include "libqtest.h"
#include "chip-info.h"

/* The chip's id is "sio". Its children include fdc, uart0, uart1 and lpt. */
#define SIO_CHIP_PATH "/machine/peripheral/sio"

typedef struct SioMachine {
    SioChip chip;
    QTestState *qts;      /* a new one after sio_machine_migrate() */
    uint16_t config_port; /* the chip's default; change it if you move it */
    int64_t now_ns;       /* as sio_clock_step() left it */
    bool defaults;        /* set it before the start to leave out -nodefaults */

    size_t log_read;
    char *dir;
    char *command_line;
    GPtrArray *paths;
} SioMachine;

/*
 * Adds the test /CHIP/@path for each of @chips. @test gets a machine that is
 * not started yet, which is freed when it returns.
 */
void sio_test_add(const char *path, unsigned chips, void (*test)(SioMachine *));

/* For a second machine, or a program that adds its tests itself. */
SioMachine *sio_machine_new(SioChip chip);
void sio_machine_free(SioMachine *m);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SioMachine, sio_machine_free)

/* The path of a scratch file. The machine owns both string and file. */
const char *sio_machine_file(SioMachine *m, const char *name);

/*
 * Starts "-M pc -nodefaults -device CHIP,id=sio,@props", followed by the
 * arguments in @fmt. @props may be empty.
 */
void sio_machine_start(SioMachine *m, const char *props, const char *fmt, ...)
    G_GNUC_PRINTF(3, 4);

/* Ends QEMU and keeps the files. The machine can be started again. */
void sio_machine_stop(SioMachine *m);

/* Runs a command line that QEMU must refuse, and returns what it printed. */
char *sio_machine_refusal(SioMachine *m, const char *props, const char *fmt,
                          ...) G_GNUC_PRINTF(3, 4);

/* Pulls the RESET pin. */
void sio_machine_reset(SioMachine *m);

/* Suspends a pc machine to RAM, as its ACPI does. */
void sio_machine_suspend(SioMachine *m);

/* Saves the machine's state in a file, and ends QEMU. */
void sio_machine_save(SioMachine *m, const char *path);

/* Starts the last command line anew, at a virtual time, from a saved state. */
void sio_machine_load(SioMachine *m, const char *path, int64_t now_ns);

/* As sio_machine_load(), of a state that QEMU must refuse. Returns why. */
char *sio_machine_load_refusal(SioMachine *m, const char *path);

/* Both: the machine goes on in a new QEMU, at the same virtual time. */
void sio_machine_migrate(SioMachine *m);

/* What -d guest_errors and -trace have printed since the last call. */
char *sio_machine_log(SioMachine *m);

/* Runs a human monitor command and returns its output. */
#define sio_machine_hmp(m, ...) qtest_hmp((m)->qts, __VA_ARGS__)

/* qom-set and qom-get. A relative @path starts from the chip. */
void sio_qom_set(SioMachine *m, const char *path, const char *property,
                 const char *value);
QObject *sio_qom_get(SioMachine *m, const char *path, const char *property);

/* Advances the virtual clock, and returns its value. Use no other way. */
int64_t sio_clock_step(SioMachine *m, int64_t ns);

static inline uint8_t sio_inb(SioMachine *m, uint16_t port)
{
    return qtest_inb(m->qts, port);
}

static inline void sio_outb(SioMachine *m, uint16_t port, uint8_t value)
{
    qtest_outb(m->qts, port, value);
}

#endif
