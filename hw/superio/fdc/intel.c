/*
 * The controller of Intel's 82078, in its 64-pin and 44-pin packages.
 *
 * Sections and tables are those of the 64-pin part's datasheet.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"

#define OPTION_ISO 0x01

/* The bytes of Save and Restore (table 6-1). The last three are 0. */
enum {
    SAVE_RATE,
    SAVE_OPTION,
    SAVE_PCN,
    SAVE_SPECIFY = SAVE_PCN + FDC_UNITS,
    SAVE_EOT = SAVE_SPECIFY + 2,
    SAVE_PERPENDICULAR,
    SAVE_CONFIGURE,
    SAVE_PRECOMP_TRACK,
    SAVE_POWERDOWN,
    SAVE_SIZE = 16,
};

/* What SAVE_RATE has above the DSR's bits. */
#define SAVE_CLK48 0x80
#define SAVE_FIVE_VOLTS 0x40

static void set_powerdown(SioFdc *s, uint8_t value)
{
    s->powerdown_mode = value & s->variant->powerdown_bits;
    sio_fdc_restart_power_up_timer(s);
    sio_fdc_update_motors(s); /* 44PD EN takes drive 1's pins */
}

/* 6.2.14 */
static void powerdown_mode(SioFdc *s)
{
    set_powerdown(s, s->params.settings.value);
    sio_fdc_set_result_byte(s, s->powerdown_mode);
}

/* 6.2.16 */
static void option(SioFdc *s)
{
    s->iso = s->params.settings.value & OPTION_ISO;
}

/* 6.2.9 */
static void configure_with_clock(SioFdc *s)
{
    s->clk48 = s->params.opcode & OPCODE_CLK48;
    sio_fdc_configure_command(s);
}

/* 6.2.17 */
static void save(SioFdc *s)
{
    uint8_t bytes[SAVE_SIZE] = {
        [SAVE_RATE] = s->dsr | SAVE_FIVE_VOLTS | (s->clk48 ? SAVE_CLK48 : 0),
        [SAVE_OPTION] = s->iso ? OPTION_ISO : 0,
        [SAVE_POWERDOWN] = s->powerdown_mode,
    };

    sio_fdc_dump_registers(s, &bytes[SAVE_PCN]);
    sio_fdc_set_result(s, bytes, sizeof(bytes));
}

/* 6.2.18 */
static void restore(SioFdc *s)
{
    const uint8_t *bytes = s->params.settings.restore;

    s->dsr = (s->dsr & R_DSR_PDOSC_MASK) |
             (bytes[SAVE_RATE] & (R_DSR_PRECOMP_MASK | R_DSR_DRATE_MASK));
    sio_fdc_lenient_set_rate(s);
    s->clk48 = s->variant->has_clk48 && (bytes[SAVE_RATE] & SAVE_CLK48);
    s->iso = bytes[SAVE_OPTION] & OPTION_ISO;
    for (unsigned i = 0; i < FDC_UNITS; i++) {
        s->units[i].pcn = bytes[SAVE_PCN + i];
    }
    memcpy(s->specify, &bytes[SAVE_SPECIFY], sizeof(s->specify));
    s->last_eot = bytes[SAVE_EOT];
    s->lock = FIELD_EX8(bytes[SAVE_PERPENDICULAR], PERPENDICULAR, LOCK);
    s->perpendicular =
        bytes[SAVE_PERPENDICULAR] &
        (R_PERPENDICULAR_DRIVES_MASK | R_PERPENDICULAR_GAP_WGATE_MASK);
    s->configure = bytes[SAVE_CONFIGURE] & CONFIGURE_BITS;
    s->precomp_track = bytes[SAVE_PRECOMP_TRACK];
    set_powerdown(s, bytes[SAVE_POWERDOWN]);
}

/* 6.2.3: any number of bytes, each stored as it comes, until one has DN. */
static bool take_drive_specification(SioFdc *s)
{
    uint8_t value = s->args[s->arg_count - 1];
    unsigned drive = FIELD_EX8(value, DRIVE_SPEC, DRIVE);

    s->args[1] = value;
    if (FIELD_EX8(value, DRIVE_SPEC, DN)) {
        return true;
    }
    if (s->variant->drives & BIT(drive)) {
        s->drive_specs[drive] = FIELD_EX8(value, DRIVE_SPEC, VALUE);
    }
    s->arg_count = 1;
    return false;
}

static void end_drive_specification(SioFdc *s)
{
    if (!FIELD_EX8(s->params.settings.value, DRIVE_SPEC, NRP)) {
        sio_fdc_set_result(s, s->drive_specs, sizeof(s->drive_specs));
    }
}

/* clang-format off */
static const FdcCommand intel_commands[] = {
    { "POWERDOWN MODE",      0x17, 0, 1,         "flags", powerdown_mode },
    { "PART ID",             0x18, 0, 0,         "", sio_fdc_identify },
    { "SAVE",                0x2e, 0, 0,         "", save },
    { "OPTION",              0x33, 0, 1,         "ISO", option },
    { "RESTORE",             0x4e, 0, SAVE_SIZE, "", restore },
    { "DRIVE SPECIFICATION", 0x8e, 0, 1,         "last",
      end_drive_specification, .complete = take_drive_specification },
    FDC_DISK_COMMAND("FORMAT AND WRITE", 0xad, OPCODE_MFM, 5,
                     "select N SC GPL D", FORMAT_AND_WRITE),
    { }
};

static const FdcCommand clk48_commands[] = {
    { "CONFIGURE", 0x13, OPCODE_CLK48, 3, "zero flags PRETRK",
      configure_with_clock },
    { }
};
/* clang-format on */

/* 4.4.3.2 */
static void intel_delays(const SioFdc *s, FdcDelays *delays)
{
    int64_t ms = FIELD_EX8(s->powerdown_mode, POWERDOWN, MIN_DLY) ? 500 : 10;

    sio_fdc_head_delays(s, delays);
    delays->power_up_ns = ms * SCALE_MS / (sio_fdc_kbps(s) == 2000 ? 2 : 1);
}

static const FdcFamily intel = {
    .delays = intel_delays,
    .mode = { [2] = R_MODE2_WLD_MASK }, /* scans have no wildcard */
    .poll_ns = 500 * SCALE_US,          /* 9.2: 250 us at 1 Mb/s */
    .poll_scales = true,

    .recalibrate_steps = 79, /* 6.2.2 */
    .step_pulse_ns = 2500,
    .track0_is_error = true,  /* 6.2.11 */
    .implied_seek_end = true, /* 7.1 */

    .threshold_bias = 1,         /* 5.2 */
    .early_write_request = true, /* 5.2.2 */
    .service_ns = 1500,          /* 2.1.11 */

    .verify_needs_eot = true, /* table 6-8 */

    .model30_inverts_change = true,     /* 2.1.14 */
    .two_megabit_is_low_density = true, /* 2.1.13 */
    .has_pdosc = true,                  /* 2.1.9 */
    .srb_shows_dor = true,              /* 2.1.4, 2.1.5 */

    .manual_low_power_resets = true, /* 4.4.3.1 */
    .low_power_blocks_inputs = true, /* 4.6.2 */
};

static const char *const sections_64[FDC_RULE_COUNT] = {
    [FDC_RULE_HANDSHAKE] = "2.1.10",
    [FDC_RULE_DRIVE_SELECT] = "2.1.6",
    [FDC_RULE_DATA_RATE] = "2.1.9",
    [FDC_RULE_READ] = "6.1.1",
    [FDC_RULE_DMA] = "2.3",
    [FDC_RULE_SERVICE_TIME] = "2.1.11",
    [FDC_RULE_SEEK] = "6.2.4",
    [FDC_RULE_RELATIVE_SEEK] = "6.2.11",
    [FDC_RULE_SENSE_INTERRUPT] = "6.2.6",
};

static const char *const sections_44[FDC_RULE_COUNT] = {
    [FDC_RULE_HANDSHAKE] = "2.1.5",
    [FDC_RULE_DRIVE_SELECT] = "2.1.2",
    [FDC_RULE_DATA_RATE] = "2.1.4",
    [FDC_RULE_READ] = "6.1.1",
    [FDC_RULE_DMA] = "2.3",
    [FDC_RULE_SERVICE_TIME] = "2.1.6",
    [FDC_RULE_SEEK] = "6.3.4",
    [FDC_RULE_RELATIVE_SEEK] = "6.3.10",
    [FDC_RULE_SENSE_INTERRUPT] = "6.3.5",
};

/* The 82078-1 */
const SioFdcVariant sio_fdc_i82078_64 = {
    .family = &intel,
    .command_sets = { clk48_commands, intel_commands, sio_fdc_common_commands,
                      sio_fdc_scan_commands },
    .sections = sections_64,
    .id_byte = 0x01, /* 6.2.15 */
    .drives = 0xf,
    .dumped_drives = 0xf,
    .dor_bits = 0xff,
    .floating = 0xff,
    .rate1_kbps = { [2] = 2000 }, /* table 6-2 */
    .powerdown_bits = 0x2f,
    .bootsel_bits = 0x0c, /* 2.1.8 */
    .has_clk48 = true,
    .has_media_id = true,
    .pdosc_section = "2.1.9",
};

const SioFdcVariant sio_fdc_i82078_44 = {
    .family = &intel,
    .command_sets = { intel_commands, sio_fdc_common_commands,
                      sio_fdc_scan_commands },
    .sections = sections_44,
    .id_byte = 0x41, /* its 6.3.14 */
    .drives = 0x3,
    .dumped_drives = 0x3,
    .dor_bits = 0x3d, /* its 2.1.2 */
    .floating = 0xff,
    .powerdown_bits = 0x37,
    .bootsel_bits = 0x04, /* its 2.1.3 */
    .pdosc_section = "2.1.4",
};
