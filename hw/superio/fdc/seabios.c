/*
 * seabios-compat: allows two things that SeaBIOS's floppy driver does, and that
 * work only on QEMU's own controller. No other driver is affected.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/guest-cpu.h"
#include "core.h"

/* SeaBIOS sends these for every disk. */
#define SEABIOS_READ_ID 0x4a
#define SEABIOS_READ 0xe6
#define SEABIOS_WRITE 0xc5
#define SEABIOS_N 2
#define SEABIOS_GPL 0x1b
#define SEABIOS_DTL 0xff

/* SeaBIOS sets EOT from the length of the transfer, and not from the disk. */
static bool could_run_off_track(const SioFdc *s)
{
    uint8_t opcode = s->params.opcode;
    int sectors = s->params.eot - s->params.id.r + 1;

    return (opcode == SEABIOS_READ || opcode == SEABIOS_WRITE) &&
           s->params.n == SEABIOS_N && s->params.gap3 == SEABIOS_GPL &&
           s->params.data_length == SEABIOS_DTL && sectors > 1 &&
           !sio_fdc_non_dma(s) &&
           sio_dma_remaining(&s->parent_obj.dma) ==
               sectors * sio_sector_size(SEABIOS_N);
}

/*
 * Is the command that is starting one of SeaBIOS's, and one that can need help?
 * Linux reads a whole track with the very same bytes, so only the caller tells
 * them apart. That is slow to find out under KVM, and comes last.
 */
bool sio_fdc_seabios_command(const SioFdc *s)
{
    const SioFunction *fn = &s->parent_obj;

    if (!fn->options.seabios_compat && !sio_misuse_wanted(fn)) {
        return false;
    }
    if (s->params.opcode != SEABIOS_READ_ID && !could_run_off_track(s)) {
        return false;
    }
    switch (sio_guest_caller()) {
    case SIO_CALLER_SEABIOS:
        return true;
    case SIO_CALLER_NO_CPU:
        /* A qtest. Linux turns the FIFO on, and SeaBIOS never does. */
        return FIELD_EX8(s->configure, CONFIGURE, NO_FIFO);
    default:
        return false;
    }
}

/* No disk is rotating. Returns whether the command is to end all the same. */
bool sio_fdc_seabios_ends_wait(SioFdc *s)
{
    SioFloppy *drive = sio_fdc_job_drive(s);

    if (!s->parent_obj.options.seabios_compat || !s->job.compat.from_seabios ||
        s->command->action != FDC_ACTION_READ_ID || !drive ||
        sio_floppy_has_medium(drive)) {
        return false;
    }
    sio_report_notice(&s->parent_obj,
                      "READ ID on empty drive %u would wait for ever; "
                      "seabios-compat ends it with a missing address mark",
                      s->job.drive);
    return true;
}

/* The sector is not on @track. Returns whether to search the next track. */
bool sio_fdc_seabios_continues(SioFdc *s, const SioTrack *track)
{
    bool compat = s->parent_obj.options.seabios_compat;

    if (!s->job.compat.from_seabios || !sio_fdc_ran_off_track(s, track)) {
        return false;
    }
    sio_fdc_misuse(s, FDC_RULE_READ,
                   "%s with EOT=%u ran off a track that has no sector %u; %s",
                   s->command->name, s->params.eot, s->job.id.r,
                   compat ? "seabios-compat carries on where the chip would "
                            "stop" :
                            "it stopped there");
    if (compat) {
        sio_fdc_go_to_next_track(s);
    }
    return compat;
}
