/*
 * The controller of SMSC's FDC37C669 and LPC47N227: an 82077AA without scans.
 *
 * Their datasheets have headings and no section numbers. Where they are silent
 * we follow Intel's part, with which they claim to be compatible.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"

/* "FDC Power Management" */
static void smsc_delays(const SioFdc *s, FdcDelays *delays)
{
    sio_fdc_head_delays(s, delays);
    delays->power_up_ns = 10 * (int64_t)SCALE_MS;
}

static const FdcFamily smsc = {
    .delays = smsc_delays,
    .poll_ns = 500 * SCALE_US,
    .poll_scales = true,

    .recalibrate_steps = 79, /* "Recalibrate" */
    .step_pulse_ns = 2500,
    .track0_is_error = true, /* "Relative Seek" */

    .threshold_bias = 1,         /* "Execution Phase" */
    .early_write_request = true, /* likewise */
    .overrun_waits = true,       /* "Data Register" */
    .service_ns = 1500,          /* likewise */

    .fm = true,
    .verify_needs_eot = true, /* "Verify" */

    .wake_clears_seeks = true, /* "Seek" */
};

static const char *const smsc_sections[FDC_RULE_COUNT] = {
    [FDC_RULE_HANDSHAKE] = "Main Status Register",
    [FDC_RULE_DRIVE_SELECT] = "Digital Output Register",
    [FDC_RULE_DATA_RATE] = "Data Rate Select Register",
    [FDC_RULE_READ] = "Read Data",
    [FDC_RULE_DMA] = "DMA Transfers",
    [FDC_RULE_SERVICE_TIME] = "Data Register",
    [FDC_RULE_SEEK] = "Seek",
    [FDC_RULE_RELATIVE_SEEK] = "Relative Seek",
    [FDC_RULE_SENSE_INTERRUPT] = "Sense Interrupt Status",
};

const SioFdcVariant sio_fdc_fdc37c669 = {
    .family = &smsc,
    .command_sets = { sio_fdc_common_commands },
    .sections = smsc_sections,
    .drives = 0xf,
    .dumped_drives = 0xf,
    .dor_bits = 0xff,
    .floating = 0xff,
    .rate1_kbps = { [1] = 500, [2] = 2000 }, /* table 11 */
    .verify_needs_byte_mode = true,          /* "DMA Transfers" */
    .access_restarts_power_up_timer = true,  /* "FDC Power Management" */
};

const SioFdcVariant sio_fdc_lpc47n227 = {
    .family = &smsc,
    .command_sets = { sio_fdc_common_commands },
    .sections = smsc_sections,
    .drives = 0x3, /* "Main Status Register" */
    .dumped_drives = 0xf,
    .dor_bits = 0xff,
    .floating = 0x00,                        /* "Digital Input Register" */
    .rate1_kbps = { [1] = 500, [2] = 2000 }, /* table 8 */
    .unpowered_floats = true,
};
