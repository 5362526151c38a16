/*
 * The controller's side of the drive cable: selects, motors, step pulses and
 * inputs, and the data rate and head timers that go with them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"

/* With the 44-pin 82078's 44PD EN bit, drive 1's pins show the power state. */
static bool status_pins(const SioFdc *s)
{
    return s->powerdown_mode & R_POWERDOWN_STATUS_PINS_MASK;
}

/* The unit whose pins are exchanged with those of unit 0. */
static unsigned exchanged_unit(const SioFdc *s)
{
    unsigned code = FIELD_EX8(s->tdr, TDR, EXCHANGE);
    bool tdr_decides = s->config.tdr == SIO_FDC_TDR_EXCHANGE ?
                           !s->config.encoded :
                           s->variant->bootsel_bits && !status_pins(s);

    if (tdr_decides) {
        return code == 3 ? 0 : code; /* 3 is reserved */
    }
    return s->config.swap;
}

static unsigned physical_unit(const SioFdc *s, unsigned logical)
{
    unsigned other = exchanged_unit(s);

    if (logical == 0) {
        return other;
    }
    return logical == other ? 0 : logical;
}

static bool has_pins(const SioFdc *s, unsigned physical)
{
    return s->config.reachable & (status_pins(s) ? 1 : 0xf) & BIT(physical);
}

static bool motor_bit(const SioFdc *s, unsigned logical)
{
    return FIELD_EX8(s->dor, DOR, MTR) & BIT(logical);
}

static bool selected_motor_bit(const SioFdc *s)
{
    return motor_bit(s, FIELD_EX8(s->dor, DOR, DRIVE_SEL));
}

/*
 * The drive that is selected, or FDC_NO_UNIT. A select pin needs its motor bit,
 * but a decoder always selects one (PC87334 table 2-3; FDC37C669 table 7).
 */
unsigned sio_fdc_selected(const SioFdc *s)
{
    unsigned physical = physical_unit(s, FIELD_EX8(s->dor, DOR, DRIVE_SEL));
    bool active = selected_motor_bit(s) || s->config.encoded;

    return active && has_pins(s, physical) ? physical : FDC_NO_UNIT;
}

SioFloppy *sio_fdc_selected_drive(const SioFdc *s)
{
    return sio_fdc_drive(s, sio_fdc_selected(s));
}

/* The drive that the guest knows as number @logical. */
SioFloppy *sio_fdc_unit_drive(const SioFdc *s, unsigned logical)
{
    unsigned physical = physical_unit(s, logical);

    return has_pins(s, physical) ? sio_fdc_drive(s, physical) : NULL;
}

static bool in_low_power(const SioFdc *s)
{
    return !s->config.powered || s->low_power != FDC_LOW_POWER_OFF;
}

static bool all_inputs_blocked(const SioFdc *s)
{
    return s->family->low_power_blocks_inputs && in_low_power(s);
}

/* The drive whose status lines reach the controller, or NULL if none do. */
SioFloppy *sio_fdc_input_drive(const SioFdc *s)
{
    if (all_inputs_blocked(s) || (s->config.block_inputs && in_low_power(s))) {
        return NULL;
    }
    return sio_fdc_selected_drive(s);
}

bool sio_fdc_write_protected(const SioFdc *s)
{
    return sio_floppy_write_protected(sio_fdc_input_drive(s)) ||
           (s->config.write_protect && sio_fdc_selected(s) != FDC_NO_UNIT);
}

bool sio_fdc_disk_changed(const SioFdc *s)
{
    if (all_inputs_blocked(s)) {
        return false;
    }
    return sio_floppy_disk_changed(sio_fdc_selected_drive(s)) ||
           (s->forced_changes & BIT(sio_fdc_selected(s)));
}

/* The DOR's motor bits, after any exchange of drives. */
static uint8_t motor_outputs(const SioFdc *s)
{
    uint8_t outputs = 0;

    for (unsigned logical = 0; logical < FDC_UNITS; logical++) {
        outputs |= motor_bit(s, logical) << physical_unit(s, logical);
    }
    return outputs;
}

/* The motor outputs as SRB shows them, a bit for each drive. */
uint8_t sio_fdc_srb_motors(const SioFdc *s)
{
    return s->family->srb_shows_dor ? FIELD_EX8(s->dor, DOR, MTR) :
                                      motor_outputs(s);
}

/* Likewise the drive select outputs. */
uint8_t sio_fdc_srb_selects(const SioFdc *s)
{
    if (!selected_motor_bit(s)) {
        return 0;
    }
    return BIT(s->family->srb_shows_dor ? FIELD_EX8(s->dor, DOR, DRIVE_SEL) :
                                          sio_fdc_selected(s));
}

void sio_fdc_update_motors(SioFdc *s)
{
    unsigned on = motor_outputs(s);

    /* An external decoder can run only the selected drive's motor. */
    if (s->config.encoded) {
        on &= BIT(sio_fdc_selected(s));
    }
    for (unsigned i = 0; i < FDC_UNITS; i++) {
        sio_floppy_set_motor(sio_fdc_drive(s, i),
                             (on & BIT(i)) && has_pins(s, i));
    }
}

/*
 * A step pulse goes to the drive that the DOR selects, whichever the command
 * named.
 */
void sio_fdc_step_pulse(SioFdc *s, bool inward)
{
    s->inward = inward;
    s->step_latch = true;
    s->forced_changes &= ~BIT(sio_fdc_selected(s));
    sio_floppy_step(sio_fdc_selected_drive(s), inward);
}

bool sio_fdc_dor_starts_motor(uint8_t dor)
{
    return FIELD_EX8(dor, DOR, NRESET) && FIELD_EX8(dor, DOR, MTR);
}

bool sio_fdc_dor_shows_use(const SioFdc *s, uint8_t dor)
{
    bool any_disk = false;

    for (unsigned i = 0; i < FDC_UNITS; i++) {
        any_disk |= sio_floppy_has_medium(sio_fdc_drive(s, i));
    }
    return sio_fdc_dor_starts_motor(dor) ||
           (FIELD_EX8(dor, DOR, NRESET) && FIELD_EX8(dor, DOR, DMAEN) &&
            any_disk);
}

/* A command for a unit that has no drive is a probe, and is not reported. */
static void check_drive_reached(SioFdc *s)
{
    unsigned logical = FIELD_EX8(s->dor, DOR, DRIVE_SEL);
    unsigned physical = physical_unit(s, logical);

    if (sio_fdc_drive(s, physical) && !has_pins(s, physical)) {
        sio_dead_end(&s->parent_obj, SIO_NEED_PINS,
                     "%s for drive %u; the drive has no select and motor "
                     "pins%s",
                     s->command->name, physical,
                     status_pins(s) ? ", because 44PD EN is set" : "");
    } else if (!sio_fdc_drive(s, physical) && sio_fdc_drive(s, logical)) {
        sio_dead_end(&s->parent_obj, SIO_NEED_DRIVE_ORDER,
                     "%s for drive %u; it goes to unit %u, which has no "
                     "drive%s",
                     s->command->name, logical, physical,
                     s->config.swap ? "" : ", because the TDR exchanges them");
    }
}

/* Reports a command that needs a drive, and reaches none. */
void sio_fdc_check_selected(SioFdc *s)
{
    if (selected_motor_bit(s) || (s->config.encoded && !s->command->action)) {
        check_drive_reached(s);
        return;
    }
    sio_fdc_misuse(s, FDC_RULE_DRIVE_SELECT,
                   "%s with DOR=%02Xh, which has the motor of drive %u off; %s",
                   s->command->name, s->dor, FIELD_EX8(s->dor, DOR, DRIVE_SEL),
                   s->config.encoded ? "no disk turns" :
                                       "no drive is selected");
}

/* The data rate for MFM. At the same setting FM carries half as much. */
unsigned sio_fdc_kbps(const SioFdc *s)
{
    static const uint16_t rates[] = { 500, 300, 250, 1000 };
    unsigned code = FIELD_EX8(s->dsr, DSR, DRATE);

    if (code == 1) {
        unsigned unit = physical_unit(s, FIELD_EX8(s->dor, DOR, DRIVE_SEL));
        /* A chip has one of these two ways to choose a table. */
        unsigned table = extract8(s->config.rate_tables, (int)unit * 2, 2) |
                         FIELD_EX8(s->drive_specs[unit], DRIVE_SPEC, DRT);

        if (s->variant->rate1_kbps[table]) {
            return s->variant->rate1_kbps[table];
        }
    }
    return rates[code] << s->config.double_clock;
}

/*
 * Scales a delay to the present data rate, whose clock the controller's timers
 * count.
 */
int64_t sio_fdc_scale_ns(const SioFdc *s, int64_t ns_at_500k)
{
    return ns_at_500k * 500 / sio_fdc_kbps(s);
}

FdcDelays sio_fdc_delays(const SioFdc *s)
{
    FdcDelays delays = { 0 };

    s->family->delays(s, &delays);
    return delays;
}

/* The head load and unload times that Specify sets (82078 table 6-15). */
void sio_fdc_head_delays(const SioFdc *s, FdcDelays *delays)
{
    int64_t load = FIELD_EX8(s->specify[1], SPECIFY1, HLT) ?: 128;
    int64_t unload = FIELD_EX8(s->specify[0], SPECIFY0, HUT) ?: 16;

    delays->load_ns = sio_fdc_scale_ns(s, load * 2 * SCALE_MS);
    delays->unload_ns = sio_fdc_scale_ns(s, unload * 16 * SCALE_MS);
}

/*
 * Loads the head until it is released. Returns the time at which it is ready.
 */
int64_t sio_fdc_load_head(SioFdc *s)
{
    int64_t now = sio_fdc_now();
    bool loaded = now < s->unload_ns;

    s->unload_ns = FDC_NEVER;
    return loaded ? now : now + sio_fdc_delays(s).load_ns;
}

/* Starts the head unload timer. */
void sio_fdc_release_head(SioFdc *s)
{
    s->unload_ns = sio_fdc_now() + sio_fdc_delays(s).unload_ns;
}
