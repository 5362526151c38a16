/*
 * Turns the bytes of a command into the named fields of FdcParameters.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"

/* The places of the bytes in a command */
enum {
    ARG_SELECT = 1,

    /* A command that transfers sectors */
    ARG_C = 2,
    ARG_H,
    ARG_R,
    ARG_N,
    ARG_EOT,
    ARG_GPL,
    ARG_DTL,

    /* A format */
    ARG_FORMAT_N = 2,
    ARG_FORMAT_SC,
    ARG_FORMAT_GPL,
    ARG_FORMAT_FILLER,

    /* A seek */
    ARG_SEEK_CYLINDER = 2,
    ARG_SEEK_HIGH_BITS,
};

static void decode_format(FdcParameters *p, const uint8_t *args)
{
    p->n = args[ARG_FORMAT_N];
    p->sector_count = args[ARG_FORMAT_SC];
    p->gap3 = args[ARG_FORMAT_GPL];
    p->filler = args[ARG_FORMAT_FILLER];
}

static void decode_transfer(FdcParameters *p, const uint8_t *args,
                            FdcAction action)
{
    p->multi_track = (p->opcode & OPCODE_MT) && action != FDC_ACTION_READ_TRACK;
    p->skip = p->opcode & OPCODE_SK;
    p->has_id = true;
    p->id = (SioSectorId){ args[ARG_C], args[ARG_H], args[ARG_R], args[ARG_N] };
    p->cylinder = p->id.c;
    p->cylinder_high = p->id.h;
    p->n = p->id.n;
    p->eot = args[ARG_EOT];
    p->gap3 = args[ARG_GPL];

    if (action == FDC_ACTION_VERIFY) {
        p->enable_count = FIELD_EX8(args[ARG_SELECT], SELECT, EC);
        p->sector_count = args[ARG_DTL];
    } else {
        p->implied_seek = FIELD_EX8(args[ARG_SELECT], SELECT, IPS);
        p->data_length = args[ARG_DTL];
    }
}

static void decode_disk_command(SioFdc *s)
{
    FdcParameters *p = &s->params;

    p->encoding = p->opcode & OPCODE_MFM ? SIO_ENCODING_MFM : SIO_ENCODING_FM;
    if (sio_fdc_job_formats(s)) {
        decode_format(p, s->args);
    } else if (s->command->action != FDC_ACTION_READ_ID) {
        decode_transfer(p, s->args, s->command->action);
        p->sector_increment = sio_fdc_job_scans(s) ? s->args[ARG_DTL] : 1;
    }
}

/* Call it when a command is complete, and when a saved state is loaded. */
void sio_fdc_decode(SioFdc *s)
{
    FdcParameters *p = &s->params;

    *p = (FdcParameters){
        .opcode = s->args[ARG_OPCODE],
        .unit = FIELD_EX8(s->args[ARG_SELECT], SELECT, UNIT),
        .head = FIELD_EX8(s->args[ARG_SELECT], SELECT, HEAD),
    };
    if (s->command->drive_use == FDC_DRIVE_DISK) {
        decode_disk_command(s);
    } else if (s->command->drive_use == FDC_DRIVE_SEEK) {
        p->cylinder = s->args[ARG_SEEK_CYLINDER];
        p->cylinder_high = s->args[ARG_SEEK_HIGH_BITS];
    } else {
        QEMU_BUILD_BUG_ON(sizeof(p->settings) != FDC_COMMAND_SIZE - 1);
        memcpy(&p->settings, &s->args[1], sizeof(p->settings));
    }
}
