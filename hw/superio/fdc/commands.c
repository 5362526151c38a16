/*
 * The table of the commands that all chips have, and the code of those that
 * only set or report the controller's own state.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"

#define VERSION_ENHANCED 0x90
#define LOCK_RESULT 0x10

static void specify(SioFdc *s)
{
    memcpy(s->specify, s->params.settings.specify, sizeof(s->specify));
}

static void sense_drive_status(SioFdc *s)
{
    uint8_t st3 = FIELD_DP8(s->params.unit, SELECT, HEAD, s->params.head);

    s->head = s->params.head;
    if (sio_floppy_track0(sio_fdc_input_drive(s))) {
        st3 |= ST3_TRACK0;
    }
    if (sio_fdc_write_protected(s)) {
        st3 |= ST3_WRITE_PROTECT;
    }
    sio_fdc_set_result_byte(s, st3 | ST3_ONES);
}

void sio_fdc_configure_command(SioFdc *s)
{
    s->configure = s->params.settings.configure.flags & CONFIGURE_BITS;
    s->precomp_track = s->params.settings.configure.precomp_track;
}

static void perpendicular_mode(SioFdc *s)
{
    uint8_t value = s->params.settings.value;
    uint8_t drives =
        FIELD_EX8(value, PERPENDICULAR, OW) ? value : s->perpendicular;

    drives = FIELD_EX8(drives, PERPENDICULAR, DRIVES);
    s->perpendicular = value & R_PERPENDICULAR_GAP_WGATE_MASK;
    s->perpendicular =
        FIELD_DP8(s->perpendicular, PERPENDICULAR, DRIVES, drives);
}

static void apply_lock(SioFdc *s)
{
    s->lock = s->params.opcode & OPCODE_LOCK;
}

static void lock(SioFdc *s)
{
    if (!s->family->lock_on_result) {
        apply_lock(s);
    }
    sio_fdc_set_result_byte(s,
                            s->params.opcode & OPCODE_LOCK ? LOCK_RESULT : 0);
}

/* Fills FDC_DUMPREG_SIZE bytes. Drives that the chip lacks read as 0. */
void sio_fdc_dump_registers(const SioFdc *s, uint8_t *bytes)
{
    uint8_t known = s->variant->dumped_drives;
    uint8_t drives = FIELD_EX8(s->perpendicular, PERPENDICULAR, DRIVES) & known;

    for (unsigned unit = 0; unit < FDC_UNITS; unit++) {
        bytes[unit] = known & BIT(unit) ? s->units[unit].pcn : 0;
    }
    bytes[4] = s->specify[0];
    bytes[5] = s->specify[1];
    bytes[6] = s->last_eot;
    bytes[7] = FIELD_DP8(s->perpendicular, PERPENDICULAR, DRIVES, drives);
    bytes[7] = FIELD_DP8(bytes[7], PERPENDICULAR, LOCK, s->lock);
    bytes[8] = s->configure;
    bytes[9] = s->precomp_track;
}

static void dumpreg(SioFdc *s)
{
    uint8_t bytes[FDC_DUMPREG_SIZE];

    sio_fdc_dump_registers(s, bytes);
    sio_fdc_set_result(s, bytes, sizeof(bytes));
}

static void version(SioFdc *s)
{
    sio_fdc_set_result_byte(s, VERSION_ENHANCED);
}

/* National's NSC command, and Intel's Part ID. */
void sio_fdc_identify(SioFdc *s)
{
    sio_fdc_set_result_byte(s, s->variant->id_byte);
}

/*
 * The datasheets show zeros for MT and SK in commands that lack them. Software
 * for real boards sets them anyway: fdutils sends Read ID as EAh.
 */
#define DISK_FLAGS (OPCODE_MT | OPCODE_MFM | OPCODE_SK)
#define SECTORS "select C H R N EOT GPL "

/* clang-format off */
#define DISK_COMMAND(name, opcode, parameters, names, action) \
    FDC_DISK_COMMAND(name, opcode, DISK_FLAGS, parameters, names, action)

const FdcCommand sio_fdc_common_commands[] = {
    DISK_COMMAND("READ DATA",          0x06, 8, SECTORS "DTL", READ),
    DISK_COMMAND("WRITE DATA",         0x05, 8, SECTORS "DTL", WRITE),
    DISK_COMMAND("READ DELETED DATA",  0x0c, 8, SECTORS "DTL", READ_DELETED),
    DISK_COMMAND("WRITE DELETED DATA", 0x09, 8, SECTORS "DTL", WRITE_DELETED),
    DISK_COMMAND("READ TRACK",         0x02, 8, SECTORS "DTL", READ_TRACK),
    DISK_COMMAND("VERIFY",             0x16, 8, SECTORS "SC", VERIFY),
    DISK_COMMAND("READ ID",            0x0a, 1, "select", READ_ID),
    DISK_COMMAND("FORMAT TRACK",       0x0d, 5, "select N SC GPL D", FORMAT),

    { "SEEK",               0x0f, 0, 2, "select NCN MSN", sio_fdc_seek,
      FDC_DRIVE_SEEK, .complete = sio_fdc_seek_complete },
    { "RELATIVE SEEK",      0x8f, OPCODE_INWARD, 2, "select RCN",
      sio_fdc_relative_seek, FDC_DRIVE_SEEK },
    { "RECALIBRATE",        0x07, 0, 1, "select", sio_fdc_recalibrate,
      FDC_DRIVE_RECALIBRATE },
    { "SENSE INTERRUPT",    0x08, 0, 0, "", sio_fdc_sense_interrupt,
      .result_names = "ST0 PCN MSN", .result_read = sio_fdc_interrupt_sensed },
    { "SENSE DRIVE STATUS", 0x04, 0, 1, "select", sense_drive_status,
      FDC_DRIVE_SENSE },
    { "SPECIFY",            0x03, 0, 2, "SRT/HUT HLT/ND", specify },
    { "CONFIGURE",          0x13, 0, 3, "zero flags PRETRK",
      sio_fdc_configure_command },
    { "PERPENDICULAR MODE", 0x12, 0, 1, "flags", perpendicular_mode },
    { "LOCK",               0x14, OPCODE_LOCK, 0, "", lock,
      .result_read = apply_lock },
    { "DUMPREG",            0x0e, 0, 0, "", dumpreg },
    { "VERSION",            0x10, 0, 0, "", version },
    { }
};

const FdcCommand sio_fdc_scan_commands[] = {
    DISK_COMMAND("SCAN EQUAL",         0x11, 8, SECTORS "STP", SCAN_EQUAL),
    DISK_COMMAND("SCAN LOW OR EQUAL",  0x19, 8, SECTORS "STP", SCAN_LOW),
    DISK_COMMAND("SCAN HIGH OR EQUAL", 0x1d, 8, SECTORS "STP", SCAN_HIGH),
    { }
};
/* clang-format on */
