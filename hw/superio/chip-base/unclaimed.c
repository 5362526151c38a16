/*
 * Notices a guest that uses a function at ports where the function is not.
 *
 * One region lies below all others in the I/O space, and so gets the accesses
 * that no device answers. A function is expected at its usual address on a PC,
 * and at the address that it would have if it were enabled. Software probes
 * those addresses all the time, so each rule waits for an access that only real
 * use makes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/dead-end.h"
#include "hw/superio/ide.h"
#include "hw/superio/select.h"
#include "internal.h"

#define UNCLAIMED_PORTS 0x800 /* up to an ECP's, at 400h above its base */

#define GAME_PORT 0x201

/* Offsets from a function's base, and bits of the registers there. */
#define FDC_DOR 2
#define FDC_MSR 4
#define FDC_FIFO 5
#define UART_THR 0
#define UART_LCR 3
#define UART_LCR_DLAB 0x80
#define LPT_SPP_PORTS 3
#define LPT_EPP_LAST 7
#define LPT_ECP_FIFO 0x400
#define IDE_COMMAND 7 /* and the status */
#define IDE_CONTROL_RESET 0x04

#define NO_ANSWER "; nothing answers there"

/* Is @port at @offset from a base where the guest may expect the function? */
static bool expected_at(const SioChip *s, SioSlot slot, uint16_t port,
                        unsigned offset)
{
    static const uint16_t usual_bases[SIO_SLOTS] = {
        [SIO_SLOT_FDC] = SIO_PC_FDC_BASE,
        [SIO_SLOT_SERIAL0] = SIO_PC_COM1_BASE,
        [SIO_SLOT_SERIAL1] = SIO_PC_COM2_BASE,
        [SIO_SLOT_PARALLEL] = SIO_PC_LPT1_BASE,
        [SIO_SLOT_IDE] = SIO_PC_IDE_BASE,
        [SIO_SLOT_IDE_CONTROL] = SIO_PC_IDE_CONTROL,
        [SIO_SLOT_GAME_PORT] = GAME_PORT,
    };
    int base = port - (int)offset;

    return s->function[slot] && base > 0 &&
           (base == s->res.route[slot].base ||
            (base == usual_bases[slot] && s->replace_board));
}

static void fdc_write(SioChip *s, uint16_t port, uint8_t value)
{
    SioFunction *fn = s->function[SIO_SLOT_FDC];
    bool elsewhere = s->res.route[SIO_SLOT_FDC].decoded;

    if (expected_at(s, SIO_SLOT_FDC, port, FDC_DOR) &&
        (sio_fdc_dor_starts_motor(value) ||
         (!elsewhere && sio_fdc_dor_shows_use(SIO_FDC(fn), value)))) {
        sio_report_dead_end(fn, SIO_NEED_PORTS,
                            "%02Xh written to a DOR at %Xh" NO_ANSWER, value,
                            port);
    } else if (expected_at(s, SIO_SLOT_FDC, port, FDC_FIFO)) {
        sio_report_dead_end(fn, SIO_NEED_PORTS,
                            "%02Xh written to a FIFO at %Xh" NO_ANSWER, value,
                            port);
    }
}

/* If both UARTs are expected at @port, only the first is reported. */
static void uart_write(SioChip *s, uint16_t port, uint8_t value)
{
    for (int i = 0; i < SIO_UARTS; i++) {
        SioSlot slot = SIO_SLOT_SERIAL0 + i;

        if (expected_at(s, slot, port, UART_LCR)) {
            s->unclaimed.dlab[i] = value & UART_LCR_DLAB;
        } else if (expected_at(s, slot, port, UART_THR) &&
                   !s->unclaimed.dlab[i]) {
            sio_report_dead_end(s->function[slot], SIO_NEED_PORTS,
                                "%02Xh written to a THR at %Xh" NO_ANSWER,
                                value, port);
            return;
        }
    }
}

static void printer_write(SioChip *s, uint16_t port, uint8_t value)
{
    for (unsigned offset = 0; offset < LPT_SPP_PORTS; offset++) {
        if (expected_at(s, SIO_SLOT_PARALLEL, port, offset) &&
            sio_parallel_follow_print(&s->unclaimed.print_step, offset,
                                      value)) {
            sio_report_dead_end(s->function[SIO_SLOT_PARALLEL], SIO_NEED_PORTS,
                                "a byte was strobed to a printer at "
                                "%Xh" NO_ANSWER,
                                port - offset);
        }
    }
}

static void parallel_write(SioChip *s, uint16_t port, uint8_t value)
{
    SioFunction *fn = s->function[SIO_SLOT_PARALLEL];
    const SioRoute *route = &s->res.route[SIO_SLOT_PARALLEL];
    int offset = route->decoded ? port - route->base : -1;

    if (offset >= LPT_SPP_PORTS && offset <= LPT_EPP_LAST) {
        sio_report_dead_end(fn, SIO_NEED_EPP,
                            "%02Xh written to an EPP register at %Xh" NO_ANSWER,
                            value, port);
    } else if (offset == LPT_ECP_FIFO) {
        sio_report_dead_end(fn, SIO_NEED_ECP,
                            "%02Xh written to an ECP FIFO at %Xh" NO_ANSWER,
                            value, port);
    } else {
        printer_write(s, port, value);
    }
}

static bool ide_expected_at(const SioChip *s, SioSlot slot, uint16_t port,
                            unsigned offset)
{
    return expected_at(s, slot, port, offset) &&
           sio_ide_has_drive(SIO_IDE(s->function[SIO_SLOT_IDE]));
}

static void ide_write(SioChip *s, uint16_t port, uint8_t value)
{
    const SioRoute *command_block = &s->res.route[SIO_SLOT_IDE];

    if (ide_expected_at(s, SIO_SLOT_IDE, port, IDE_COMMAND)) {
        sio_report_dead_end(s->function[SIO_SLOT_IDE], SIO_NEED_PORTS,
                            "the command %02Xh was written to %Xh" NO_ANSWER,
                            value, port);
    } else if (ide_expected_at(s, SIO_SLOT_IDE_CONTROL, port, 0) &&
               command_block->decoded &&
               command_block->base == SIO_PC_IDE_BASE &&
               (value & IDE_CONTROL_RESET)) {
        sio_report_dead_end(s->function[SIO_SLOT_IDE_CONTROL], SIO_NEED_PORTS,
                            "a reset of the drives was written to "
                            "%Xh" NO_ANSWER,
                            port);
    }
}

static void game_port_write(SioChip *s, uint16_t port)
{
    SioFunction *fn = s->function[SIO_SLOT_GAME_PORT];

    if (expected_at(s, SIO_SLOT_GAME_PORT, port, 0) &&
        sio_game_port_has_joystick(SIO_SELECT(fn))) {
        sio_report_dead_end(fn, SIO_NEED_PORTS,
                            "the joysticks' timers were started at "
                            "%Xh" NO_ANSWER,
                            port);
    }
}

static void config_write(SioChip *s, uint16_t port, uint8_t value)
{
    SioFunction *fn = s->function[SIO_SLOT_CONFIG];
    uint16_t base = port & ~SIO_CONFIG_DATA_PORT;

    for (const uint16_t *choice = SIO_SUPERIO_GET_CLASS(s)->config_ports;
         *choice; choice++) {
        if (*choice != base) {
            continue;
        }
        if (fn->ports.enabled) {
            sio_config_other_port_written(SIO_CONFIG(fn), base, port - base,
                                          value);
        } else if (base == SIO_SUPERIO(s)->config_port) {
            sio_report_dead_end(fn, SIO_NEED_PORTS,
                                "%02Xh written to %Xh" NO_ANSWER, value, port);
        }
    }
}

void sio_chip_unclaimed_write(SioChip *s, uint16_t port, uint8_t value)
{
    if (!sio_misuse_wanted(s->function[SIO_SLOT_FDC])) {
        return;
    }
    fdc_write(s, port, value);
    if (s->function[SIO_SLOT_CONFIG]) {
        config_write(s, port, value);
        uart_write(s, port, value);
        parallel_write(s, port, value);
        ide_write(s, port, value);
        game_port_write(s, port);
    }
}

/*
 * A port that nothing answers reads FFh. In the floppy controller's MSR and the
 * IDE status register that means busy, so a driver can wait for ever.
 */
static void chip_unclaimed_read(SioChip *s, uint16_t port)
{
    if (!sio_misuse_wanted(s->function[SIO_SLOT_FDC])) {
        return;
    }
    if (expected_at(s, SIO_SLOT_FDC, port, FDC_MSR)) {
        sio_dead_end_poll(s->function[SIO_SLOT_FDC], SIO_NEED_PORTS,
                          "the port of an MSR");
    } else if (ide_expected_at(s, SIO_SLOT_IDE, port, IDE_COMMAND)) {
        sio_dead_end_poll(s->function[SIO_SLOT_IDE], SIO_NEED_PORTS,
                          "the port of a drive's status");
    }
}

static uint64_t unclaimed_read(void *opaque, hwaddr port, unsigned size)
{
    for (SioChip *s = NULL; (s = sio_chip_next_other(NULL, s));) {
        chip_unclaimed_read(s, port);
    }
    return UINT64_MAX;
}

static void unclaimed_write(void *opaque, hwaddr port, uint64_t value,
                            unsigned size)
{
    for (SioChip *s = NULL; (s = sio_chip_next_other(NULL, s));) {
        for (unsigned i = 0; i < size; i++) {
            sio_chip_unclaimed_write(s, port + i, value >> (8 * i));
        }
    }
}

static const MemoryRegionOps unclaimed_ops = {
    .read = unclaimed_read,
    .write = unclaimed_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
};

void sio_chip_watch_unclaimed(SioChip *s)
{
    static MemoryRegion region;

    /*
     * All chips share the region. It has no owner, because QEMU's re-entrancy
     * guard would refuse the accesses that the owner's write watch passes on.
     */
    if (s->number == 0) {
        memory_region_init_io(&region, NULL, &unclaimed_ops, NULL, "unclaimed",
                              UNCLAIMED_PORTS);
        memory_region_add_subregion_overlap(s->isa->address_space_io, 0,
                                            &region, INT_MIN);
    }
}
