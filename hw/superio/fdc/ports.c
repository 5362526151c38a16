/*
 * The controller's registers, in AT, PS/2 and Model 30 modes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"

#define FLOATING 0xff

/* With fast timing, each read of the index line rotates the disk this far. */
#define INDEX_POLL_NS (500 * SCALE_US)

/* A change of rate delays automatic low power by this much (82078 4.4.2). */
#define RATE_CHANGE_NS (10 * SCALE_MS)

static bool enhanced_registers(const SioFdc *s)
{
    return FIELD_EX8(s->powerdown_mode, POWERDOWN, EREG_EN);
}

static bool second_drive(const SioFdc *s)
{
    if (s->config.drv2 == SIO_FDC_DRV2_CABLE) {
        return sio_fdc_drive(s, 1);
    }
    return s->config.drv2 == SIO_FDC_DRV2_LOW;
}

static bool index_pulse(SioFdc *s)
{
    SioFloppy *drive = sio_fdc_input_drive(s);

    if (!sio_fdc_real_time(s) && sio_floppy_rotating(drive)) {
        sio_floppy_rotate_to(drive,
                             sio_floppy_rotation_ns(drive) + INDEX_POLL_NS);
    }
    return sio_floppy_index(drive);
}

static uint8_t read_sra(SioFdc *s)
{
    bool outputs = !(s->family->low_power_blocks_inputs &&
                     s->low_power != FDC_LOW_POWER_OFF);
    uint8_t sra = 0;

    sra = FIELD_DP8(sra, SRA, IRQ, sio_fdc_interrupting(s));
    sra = FIELD_DP8(sra, SRA, TRK0, sio_floppy_track0(sio_fdc_input_drive(s)));
    sra = FIELD_DP8(sra, SRA, HDSEL, outputs && s->head);
    sra = FIELD_DP8(sra, SRA, INDEX, index_pulse(s));
    sra = FIELD_DP8(sra, SRA, WP, sio_fdc_write_protected(s));
    sra = FIELD_DP8(sra, SRA, DIR, outputs && s->inward);

    if (s->config.mode == SIO_FDC_MODE_PS2) {
        sra = FIELD_DP8(sra, SRA, NDRV2, !second_drive(s));
        sra = FIELD_DP8(sra, SRA, STEP, sio_fdc_now() < s->step_end_ns);
        return sra ^ (R_SRA_TRK0_MASK | R_SRA_INDEX_MASK | R_SRA_WP_MASK);
    }
    sra = FIELD_DP8(sra, SRA, DRQ, sio_fdc_drq(s));
    sra = FIELD_DP8(sra, SRA, STEP, outputs && s->step_latch);
    return sra ^ (R_SRA_HDSEL_MASK | R_SRA_DIR_MASK);
}

static bool write_gate(const SioFdc *s)
{
    return s->phase == FDC_PHASE_EXECUTION && sio_fdc_job_writes(s) &&
           sio_fdc_job_past_search(s) && s->job.stage != FDC_STAGE_END;
}

/*
 * SRB's WGATE, RDATA and WDATA. We model no flux changes, so whichever data
 * line is in use gets a pulse every microsecond.
 */
static uint8_t data_bits(const SioFdc *s)
{
    uint8_t active = 0;

    if (s->family->low_power_blocks_inputs &&
        s->low_power != FDC_LOW_POWER_OFF) {
        return 0;
    }
    if (write_gate(s)) {
        active = R_SRB_WDATA_MASK;
    } else if (sio_floppy_rotating(sio_fdc_input_drive(s))) {
        active = R_SRB_RDATA_MASK;
    }
    if (s->config.mode == SIO_FDC_MODE_MODEL30) {
        return s->data_latches |
               (sio_fdc_now() > s->latches_cleared_ns ? active : 0);
    }
    return (s->data_toggles ^ (sio_fdc_now() / SCALE_US % 2 ? active : 0)) |
           (write_gate(s) ? R_SRB_WGATE_MASK : 0);
}

static uint8_t read_srb(SioFdc *s)
{
    uint8_t srb = data_bits(s);
    unsigned unselected = ~(unsigned)sio_fdc_srb_selects(s);

    if (s->config.mode == SIO_FDC_MODE_PS2) {
        srb = FIELD_DP8(srb, SRB, SEL0, s->dor & 1);
        srb = FIELD_DP8(srb, SRB, MTR, sio_fdc_srb_motors(s) & 3);
        return srb | R_SRB_ONES_MASK;
    }
    srb = FIELD_DP8(srb, SRB, NDRV2, !second_drive(s));
    srb = FIELD_DP8(srb, SRB, NDS01, unselected & 3);
    return FIELD_DP8(srb, SRB, NDS23, (unselected >> 2) & 3);
}

/* SRB with the 82078's EREG EN (2.1.3). Its undefined bits read 0. */
static uint8_t read_enhanced_srb(SioFdc *s)
{
    uint8_t srb = 0;

    srb = FIELD_DP8(srb, SRB, IDLE, sio_fdc_idle(s));
    srb = FIELD_DP8(srb, SRB, PD, sio_fdc_powered_down(s));
    return FIELD_DP8(srb, SRB, IDLEMSK, s->idle_mask);
}

static uint8_t read_status(SioFdc *s, unsigned offset)
{
    if (s->config.hide_status) {
        return FLOATING;
    }
    if (s->config.mode != SIO_FDC_MODE_AT) {
        return offset == A_SRA ? read_sra(s) : read_srb(s);
    }
    return offset == A_SRB && enhanced_registers(s) ? read_enhanced_srb(s) :
                                                      FLOATING;
}

/* A write to a read-only SRA or SRB may be meant for configuration ports. */
static void write_status(SioFdc *s, unsigned offset, uint8_t value)
{
    SioFunction *fn = &s->parent_obj;

    if (offset == A_SRB && s->config.mode == SIO_FDC_MODE_AT &&
        enhanced_registers(s)) {
        s->idle_mask = FIELD_EX8(value, SRB, IDLEMSK);
    } else {
        fn->diagnosis->stray_write(fn, fn->ports.addr + offset, value);
    }
}

/* Drive ID pins read 0: the datasheets have unused ones tied low. */
static uint8_t read_tdr(const SioFdc *s)
{
    unsigned unit = FIELD_EX8(s->dor, DOR, DRIVE_SEL);
    unsigned medium = sio_floppy_media_sense(sio_fdc_selected_drive(s));
    uint8_t tdr = (s->tdr & R_TDR_TAPE_SEL_MASK) |
                  (s->variant->floating & ~R_TDR_TAPE_SEL_MASK);

    switch (s->config.tdr) {
    case SIO_FDC_TDR_MEDIA_SENSE:
        tdr = FIELD_DP8(tdr, TDR, NVALID, unit > 1);
        return FIELD_DP8(tdr, TDR, MEDIUM, medium);
    case SIO_FDC_TDR_EXCHANGE:
        return FIELD_DP8(s->tdr, TDR, MEDIUM, medium);
    case SIO_FDC_TDR_DRIVE_TYPE:
        tdr = FIELD_DP8(tdr, TDR, EXCHANGE, s->config.boot_drive);
        return FIELD_DP8(tdr, TDR, DRIVE_ID,
                         extract8(s->config.drive_types, (int)unit * 2, 2));
    default:
        if (!enhanced_registers(s)) {
            return tdr;
        }
        return FIELD_DP8(s->tdr, TDR, MEDIUM,
                         s->variant->has_media_id ? medium : 0);
    }
}

static void write_tdr(SioFdc *s, uint8_t value)
{
    uint8_t mask = R_TDR_TAPE_SEL_MASK;

    if (s->config.tdr == SIO_FDC_TDR_EXCHANGE) {
        mask |= R_TDR_EXCHANGE_MASK;
    } else if (enhanced_registers(s)) {
        mask |= s->variant->bootsel_bits;
    }
    s->tdr = (s->tdr & ~mask) | (value & mask);
    sio_fdc_update_motors(s);
    sio_fdc_run(s);
}

/* Bits 6-0 of the DIR outside AT mode. */
static uint8_t rate_and_power_bits(SioFdc *s)
{
    unsigned rate = FIELD_EX8(s->dsr, DSR, DRATE);
    bool low_density = rate == 1 || rate == 2;
    uint8_t dir = 0;

    if (s->family->two_megabit_is_low_density && sio_fdc_kbps(s) == 2000) {
        rate = 3;
    }
    if (s->config.mode == SIO_FDC_MODE_PS2) {
        dir = FIELD_DP8(R_DIR_ONES_MASK, DIR, PS2_DRATE, rate);
        dir = FIELD_DP8(dir, DIR, LOW_DENSITY, low_density);
    } else {
        dir = FIELD_DP8(dir, DIR, DRATE, rate);
        dir = FIELD_DP8(dir, DIR, NOPRE, s->no_precomp);
        dir = FIELD_DP8(dir, DIR, DMAEN, FIELD_EX8(s->dor, DOR, DMAEN));
    }
    if (FIELD_EX8(s->powerdown_mode, POWERDOWN, PS2_STAT)) {
        dir = FIELD_DP8(dir, DIR, IDLE, sio_fdc_idle(s));
        dir = FIELD_DP8(dir, DIR, PD, sio_fdc_powered_down(s));
        dir = FIELD_DP8(dir, DIR, IDLEMSK, s->idle_mask);
    }
    return dir;
}

static uint8_t read_dir(SioFdc *s)
{
    bool changed = sio_fdc_disk_changed(s);

    if (s->config.mode == SIO_FDC_MODE_AT) {
        return FIELD_DP8(s->variant->floating, DIR, DSKCHG, changed);
    }
    if (s->config.mode == SIO_FDC_MODE_MODEL30) {
        changed ^= s->family->model30_inverts_change;
        s->step_latch = false;
        s->data_latches = 0;
        s->latches_cleared_ns = sio_fdc_now();
    }
    return FIELD_DP8(rate_and_power_bits(s), DIR, DSKCHG, changed);
}

static void write_dor(SioFdc *s, uint8_t value)
{
    bool was_in_reset = !FIELD_EX8(s->dor, DOR, NRESET);

    sio_fdc_trace_dor(s, value);
    sio_misuse_remember_instruction(&s->parent_obj);
    if (s->config.mode == SIO_FDC_MODE_MODEL30) {
        s->data_latches |= data_bits(s); /* before the motor bits change */
    }
    if (!FIELD_EX8(value, DOR, NRESET)) {
        sio_fdc_execution_tear(s);
    }
    sio_fdc_lenient_write_dor(s, value);
    s->dor = value & s->variant->dor_bits;
    if (!FIELD_EX8(value, DOR, NRESET)) {
        sio_fdc_software_reset(s);
    } else if (was_in_reset) {
        sio_fdc_wake(s);
        sio_fdc_leave_reset(s);
    } else if (s->low_power == FDC_LOW_POWER_AUTOMATIC &&
               FIELD_EX8(s->dor, DOR, MTR) &&
               !s->family->auto_low_power_with_motors) {
        sio_fdc_wake(s);
    }
    sio_fdc_update_motors(s);
    sio_floppy_bus_revalidate(&s->bus);
    sio_fdc_run(s);
}

static void set_rate(SioFdc *s, unsigned rate)
{
    sio_fdc_lenient_set_rate(s);
    if (rate == FIELD_EX8(s->dsr, DSR, DRATE)) {
        return;
    }
    s->dsr = FIELD_DP8(s->dsr, DSR, DRATE, rate);
    sio_fdc_execution_rate_changed(s);
    if (FIELD_EX8(s->powerdown_mode, POWERDOWN, AUTO_PD) &&
        sio_fdc_now() < s->power_up_end_ns) {
        s->power_up_end_ns =
            MAX(s->power_up_end_ns, sio_fdc_now() + RATE_CHANGE_NS);
    }
}

/* The board's clock is taken to be an external one, which PDOSC cannot stop. */
static void write_pdosc(SioFdc *s, bool stop)
{
    if (stop && !FIELD_EX8(s->dsr, DSR, PDOSC) &&
        s->low_power == FDC_LOW_POWER_OFF) {
        sio_misuse(&s->parent_obj, s->variant->pdosc_section,
                   "DSR sets PDOSC outside power-down; the chip runs on, but "
                   "one with a crystal would need a hardware reset");
    }
    s->dsr = FIELD_DP8(s->dsr, DSR, PDOSC, stop);
}

static void write_dsr(SioFdc *s, uint8_t value)
{
    sio_fdc_trace_dsr(s, value);
    if (FIELD_EX8(value, DSR, RESET)) {
        sio_fdc_execution_tear(s); /* at the rate that it was writing at */
    }
    set_rate(s, FIELD_EX8(value, DSR, DRATE));
    s->dsr = FIELD_DP8(s->dsr, DSR, PRECOMP, FIELD_EX8(value, DSR, PRECOMP));

    if (FIELD_EX8(value, DSR, RESET)) {
        sio_fdc_software_reset(s);
        if (FIELD_EX8(s->dor, DOR, NRESET)) {
            sio_fdc_leave_reset(s);
        }
    } else if (FIELD_EX8(value, DSR, LOW_POWER)) {
        sio_fdc_enter_low_power(s);
    }
    if (s->family->has_pdosc) {
        write_pdosc(s, FIELD_EX8(value, DSR, PDOSC));
    }
    sio_fdc_run(s);
}

static void write_ccr(SioFdc *s, uint8_t value)
{
    sio_fdc_trace_ccr(s, value);
    set_rate(s, FIELD_EX8(value, CCR, DRATE));
    if (s->config.mode == SIO_FDC_MODE_MODEL30) {
        s->no_precomp = FIELD_EX8(value, CCR, NOPRE);
    }
    if (s->config.mode != SIO_FDC_MODE_AT &&
        FIELD_EX8(s->powerdown_mode, POWERDOWN, PS2_STAT)) {
        s->idle_mask = FIELD_EX8(value, CCR, IDLEMSK);
    }
    sio_fdc_run(s);
}

/* The guest is about to read the MSR, or to use the data register. */
static void wake_on_access(SioFdc *s)
{
    if (sio_fdc_power_access(s)) {
        sio_fdc_run(s);
    }
}

static uint8_t read_msr(SioFdc *s)
{
    bool stopped = !sio_fdc_clocked(s);

    wake_on_access(s);
    if (stopped && s->family->low_power_clears_rqm) {
        return 0;
    }
    if (s->low_power == FDC_LOW_POWER_MANUAL &&
        s->family->manual_low_power_resets) {
        return R_MSR_RQM_MASK;
    }
    if (sio_fdc_job_msr_read(s)) {
        sio_fdc_run(s);
    }
    return sio_fdc_lenient_read_msr(s, sio_fdc_msr(s));
}

/* Brings the state up to the present. Returns whether there is power. */
static bool begin_access(SioFdc *s)
{
    sio_fdc_catch_up(s);
    sio_fdc_update_low_power(s);
    return likely(s->config.powered);
}

/*
 * These two handle an access while the controller has no power. They report it
 * if it is more than a probe, and return whether the registers respond.
 */
static bool unpowered_read(SioFdc *s, unsigned offset)
{
    if (offset == A_MSR) {
        sio_dead_end_poll(&s->parent_obj, SIO_NEED_CLOCK, "the MSR");
    }
    return !s->variant->unpowered_floats;
}

static bool unpowered_write(SioFdc *s, unsigned offset, uint8_t value)
{
    if (offset == A_DOR && sio_fdc_dor_shows_use(s, value)) {
        sio_dead_end(&s->parent_obj, SIO_NEED_CLOCK,
                     "%02Xh written to the DOR while the controller has no "
                     "clock; it does not start",
                     value);
    } else if (offset == A_FIFO && s->variant->unpowered_floats) {
        sio_dead_end(&s->parent_obj, SIO_NEED_CLOCK,
                     "write to the FIFO while the controller has no clock; "
                     "the byte was ignored");
    }
    return !s->variant->unpowered_floats;
}

/*
 * While this holds, the MSR and the data register depend only on the stream, so
 * their accesses can skip the rest.
 */
static bool in_fast_non_dma_transfer(const SioFdc *s)
{
    return sio_fdc_requesting(s) && s->stream.non_dma &&
           !sio_fdc_real_time(s) && sio_fdc_clocked(s);
}

uint8_t sio_fdc_read(SioFdc *s, unsigned offset)
{
    if (offset == A_FIFO && in_fast_non_dma_transfer(s)) {
        return sio_fdc_read_data(s);
    }
    if (offset == A_MSR && in_fast_non_dma_transfer(s)) {
        return sio_fdc_msr(s);
    }
    if (!begin_access(s) && !unpowered_read(s, offset)) {
        return FLOATING;
    }

    switch (offset) {
    case A_SRA:
    case A_SRB:
        return read_status(s, offset);
    case A_DOR:
        return s->dor;
    case A_TDR:
        return read_tdr(s);
    case A_MSR:
        return read_msr(s);
    case A_FIFO:
        wake_on_access(s);
        return sio_fdc_read_data(s);
    case A_DIR:
        return read_dir(s);
    default:
        return FLOATING;
    }
}

void sio_fdc_write(SioFdc *s, unsigned offset, uint8_t value)
{
    if (offset == A_FIFO && in_fast_non_dma_transfer(s)) {
        sio_fdc_write_data(s, value);
        return;
    }
    if (!begin_access(s) && !unpowered_write(s, offset, value)) {
        return;
    }

    switch (offset) {
    case A_SRA:
    case A_SRB:
        write_status(s, offset, value);
        break;
    case A_DOR:
        write_dor(s, value);
        break;
    case A_TDR:
        write_tdr(s, value);
        break;
    case A_DSR:
        write_dsr(s, value);
        break;
    case A_FIFO:
        wake_on_access(s);
        sio_fdc_lenient_write_data(s);
        sio_fdc_write_data(s, value);
        break;
    case A_CCR:
        write_ccr(s, value);
        break;
    default:
        break;
    }
}

static uint64_t low_read(void *opaque, hwaddr offset, unsigned size)
{
    return sio_fdc_read(opaque, offset);
}

static void low_write(void *opaque, hwaddr offset, uint64_t value,
                      unsigned size)
{
    sio_fdc_write(opaque, offset, value);
}

static uint64_t high_read(void *opaque, hwaddr offset, unsigned size)
{
    return sio_fdc_read(opaque, A_DIR);
}

static void high_write(void *opaque, hwaddr offset, uint64_t value,
                       unsigned size)
{
    sio_fdc_write(opaque, A_CCR, value);
}

/* Offset 6, between the two regions, belongs to the hard disk controller. */
const MemoryRegionOps sio_fdc_low_ops = {
    .read = low_read,
    .write = low_write,
    .impl.max_access_size = 1,
    .valid.unaligned = true,
    .endianness = DEVICE_LITTLE_ENDIAN,
};

const MemoryRegionOps sio_fdc_high_ops = {
    .read = high_read,
    .write = high_write,
    .impl.max_access_size = 1,
    .endianness = DEVICE_LITTLE_ENDIAN,
};
