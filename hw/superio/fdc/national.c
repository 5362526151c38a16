/*
 * The controller of National's PC8477B and PC87334.
 *
 * Sections and tables are those of the PC87334's datasheet.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"

#define SET_TRACK_MSB 0x04

/* 4.1.6 */
static void mode(SioFdc *s)
{
    memcpy(s->mode, s->params.settings.mode, sizeof(s->mode));
    if (FIELD_EX8(s->mode[0], MODE0, MANUAL_LOW_POWER)) {
        bool unused_code = FIELD_EX8(s->mode[0], MODE0, AUTO_LOW_POWER);

        s->mode[0] &=
            ~(R_MODE0_MANUAL_LOW_POWER_MASK | R_MODE0_AUTO_LOW_POWER_MASK);
        if (!unused_code) {
            sio_fdc_enter_low_power(s);
        }
    }
}

static uint8_t swap_nibbles(uint8_t byte)
{
    return rol8(byte, 4);
}

/* 4.1.19. We keep bits 11-8 in the top of their byte, as Seek does. */
static void set_track(SioFdc *s)
{
    FdcUnit *unit = &s->units[s->params.unit];
    uint8_t value = s->params.settings.set_track.value;
    bool high = s->params.settings.set_track.select & SET_TRACK_MSB;

    if (s->params.opcode & OPCODE_WRITE) {
        unit->pcn = high ? deposit32(unit->pcn, 8, 8, swap_nibbles(value)) :
                           deposit32(unit->pcn, 0, 8, value);
    }
    sio_fdc_set_result_byte(s, high ? swap_nibbles(unit->pcn >> 8) : unit->pcn);
}

/* clang-format off */
static const FdcCommand national_commands[] = {
    { "MODE",      0x01, 0,            4, "", mode },
    { "NSC",       0x18, 0,            0, "", sio_fdc_identify },
    { "SET TRACK", 0x21, OPCODE_WRITE, 2, "select PTR", set_track },
    { }
};
/* clang-format on */

/* Some timers run no faster at 1 Mb/s than at 500 kb/s. */
static int64_t slow_scale_ms(const SioFdc *s, int64_t ms_at_500k)
{
    return sio_fdc_scale_ns(s, ms_at_500k * SCALE_MS) *
           (FIELD_EX8(s->dsr, DSR, DRATE) == 3 ? 2 : 1);
}

/* Tables 4-5, 4-17 and 4-18; section 5.3.5 */
static void motor_delays(const SioFdc *s, FdcDelays *delays)
{
    int64_t on = FIELD_EX8(s->specify[1], SPECIFY1, HLT) ?: 128;
    int64_t off = FIELD_EX8(s->specify[0], SPECIFY0, HUT) ?: 16;
    int64_t settle = FIELD_EX8(s->mode[2], MODE2, SETTLE);

    if (FIELD_EX8(s->mode[0], MODE0, TMR)) {
        delays->load_ns = slow_scale_ms(s, on * 32);
        delays->unload_ns = slow_scale_ms(s, off * 512);
    } else {
        sio_fdc_head_delays(s, delays);
        if (FIELD_EX8(s->dsr, DSR, DRATE) == 0) {
            delays->load_ns /= 2;
        }
    }
    delays->settle_ns = sio_fdc_scale_ns(s, settle * 4 * SCALE_MS);
    delays->power_up_ns = slow_scale_ms(s, 512);
}

static const FdcFamily national = {
    .delays = motor_delays,
    .mode = { 0x02, 0x00, 0xc8, 0x00 }, /* PC8477B 4.2.6 */
    .poll_ns = 500 * SCALE_US,          /* 5.3.5 */
    .lock_on_result = true,             /* 4.1.5 */

    .recalibrate_steps = 85,          /* table 4-12 */
    .step_pulse_ns = 8000,            /* PC8477B 6.2.8 */
    .load_before_seek = true,         /* 4.1.16 */
    .dir_inactive_in_transfer = true, /* 1.0, the DIR pin */
    .one_drive_at_a_time = true,      /* 4.1.16 */

    .dma_fifo_outside_at_mode = true, /* 5.3.2.1 */
    .underrun_repeats = true,         /* 5.3.2.2 */
    .overrun_waits = true,            /* likewise */
    .overrun_offers_rest = true,      /* likewise */
    .service_clocks = 16,             /* 3.1.7 */

    .fm = true,
    .write_aborts_search = true, /* 4.1.9 */
    .bad_cylinder_alone = true,  /* 4.1.9 */
    .mt_sets_h_to_side = true,   /* table 4-10 */
    .read_track_from_one = true, /* 4.1.12 */
    .empty_scan_hits = true,     /* 4.1.15 */

    .model30_inverts_change = true, /* 3.1.8 */

    .idle_between_commands = true,       /* 5.3.4 */
    .low_power_clears_rqm = true,        /* 5.9 */
    .auto_low_power_with_motors = true,  /* 5.9 */
    .power_up_timer_after_unload = true, /* 5.3.5 */
    .unpowered_drives_irq = true,        /* 2.5.6 */
};

static const char *const pc87334_sections[FDC_RULE_COUNT] = {
    [FDC_RULE_HANDSHAKE] = "3.1.5",
    [FDC_RULE_DRIVE_SELECT] = "3.1.3",
    [FDC_RULE_DATA_RATE] = "3.1.6",
    [FDC_RULE_READ] = "4.1.9",
    [FDC_RULE_DMA] = "5.3.2.1",
    [FDC_RULE_SERVICE_TIME] = "3.1.7",
    [FDC_RULE_SEEK] = "4.1.16",
    [FDC_RULE_RELATIVE_SEEK] = "4.1.14",
    [FDC_RULE_SENSE_INTERRUPT] = "4.1.18",
};

static const char *const pc8477b_sections[FDC_RULE_COUNT] = {
    [FDC_RULE_HANDSHAKE] = "3.5",
    [FDC_RULE_DRIVE_SELECT] = "3.3",
    [FDC_RULE_DATA_RATE] = "3.6",
    [FDC_RULE_READ] = "4.2.9",
    [FDC_RULE_DMA] = "5.3.2.1",
    [FDC_RULE_SERVICE_TIME] = "3.7",
    [FDC_RULE_SEEK] = "4.2.16",
    [FDC_RULE_RELATIVE_SEEK] = "4.2.14",
    [FDC_RULE_SENSE_INTERRUPT] = "4.2.18",
};

const SioFdcVariant sio_fdc_pc87334 = {
    .family = &national,
    .command_sets = { sio_fdc_common_commands, national_commands,
                      sio_fdc_scan_commands },
    .sections = pc87334_sections,
    .id_byte = 0x73, /* 4.1.7 */
    .drives = 0xf,
    .dumped_drives = 0xf,
    .dor_bits = 0xff,
    .floating = 0xff,
};

const SioFdcVariant sio_fdc_pc8477b = {
    .family = &national,
    .command_sets = { sio_fdc_common_commands, national_commands,
                      sio_fdc_scan_commands },
    .sections = pc8477b_sections,
    .id_byte = 0x73, /* PC8477B 4.2.7 */
    .drives = 0xf,
    .dumped_drives = 0xf,
    .dor_bits = 0xff,
    .floating = 0xff,
    .result_h_is_side = true, /* PC8477B table 4-7 */
    .wake_ns = 2 * SCALE_MS,  /* PC8477B 5.10: "a few milliseconds" */
};
