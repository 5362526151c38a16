/*
 * What the floppy controller's files ask of each other.
 *
 * They are listed from the bottom up, and each calls only those before it.
 * ports.c and device.c, where the guest and QEMU come in, are above them all.
 *
 * Nothing that takes time blocks. sio_fdc_run() moves the seeks and the job on
 * as far as they will go, and a part that has to wait is tried again later.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_FDC_CORE_H
#define HW_SUPERIO_FDC_CORE_H

#include "hw/superio/dead-end.h"
#include "regs.h"
#include "state.h"

/* Reports that the guest broke @rule, an FdcRule. */
#define sio_fdc_misuse(s, rule, ...) \
    sio_misuse(&(s)->parent_obj, (s)->variant->sections[rule], __VA_ARGS__)

static inline bool sio_fdc_real_time(const SioFdc *s)
{
    return s->parent_obj.options.real_time;
}

static inline int64_t sio_fdc_now(void)
{
    return qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
}

/* Is the controller's clock running, so that it can execute commands? */
static inline bool sio_fdc_clocked(const SioFdc *s)
{
    return s->config.powered && s->low_power == FDC_LOW_POWER_OFF && !s->waking;
}

/* DMAEN gates the interrupt and DMA pins, except in PS/2 mode. */
static inline bool sio_fdc_pins_enabled(const SioFdc *s)
{
    return s->config.mode == SIO_FDC_MODE_PS2 || FIELD_EX8(s->dor, DOR, DMAEN);
}

static inline bool sio_fdc_dma_connected(const SioFdc *s)
{
    return sio_fdc_pins_enabled(s) && sio_fdc_clocked(s);
}

static inline bool sio_fdc_non_dma(const SioFdc *s)
{
    return FIELD_EX8(s->specify[1], SPECIFY1, NON_DMA);
}

/* From a command's first byte to the last of its result. */
static inline bool sio_fdc_in_command(const SioFdc *s)
{
    return s->phase != FDC_PHASE_RESET && s->phase != FDC_PHASE_IDLE;
}

/* Does the FIFO ask the guest to move a byte, by DMA or without? */
static inline bool sio_fdc_requesting(const SioFdc *s)
{
    return s->phase == FDC_PHASE_EXECUTION && s->stream.pos < s->stream.limit;
}

static inline SioFloppy *sio_fdc_drive(const SioFdc *s, unsigned physical)
{
    return physical < FDC_UNITS ? s->bus.drives[physical] : NULL;
}

static inline SioFloppy *sio_fdc_job_drive(const SioFdc *s)
{
    return sio_fdc_drive(s, s->job.drive);
}

/* The job waits for a mark to pass, and starts again if the disk stops. */
static inline bool sio_fdc_job_searching(const SioFdc *s)
{
    return s->job.stage == FDC_STAGE_WAIT_FOR_INDEX ||
           s->job.stage == FDC_STAGE_SEARCH;
}

/* The bytes of an ID field or a data field are going through the FIFO. */
static inline bool sio_fdc_job_in_field(const SioFdc *s)
{
    return s->job.stage == FDC_STAGE_DATA_FIELD ||
           s->job.stage == FDC_STAGE_FORMAT_ID ||
           s->job.stage == FDC_STAGE_FORMAT_DATA;
}

/* The job needs no further mark, and goes on even if the disk stops. */
static inline bool sio_fdc_job_past_search(const SioFdc *s)
{
    return sio_fdc_job_in_field(s) || s->job.stage == FDC_STAGE_FORMAT_END ||
           s->job.stage == FDC_STAGE_END;
}

/* deadline.c */
void sio_fdc_run_at(SioFdc *s, int64_t ns);
bool sio_fdc_clock_reached(SioFdc *s, int64_t ns);
bool sio_fdc_delay_over(SioFdc *s, int64_t ns);
void sio_fdc_run_soon(SioFdc *s);

/* tracing.c */
void sio_fdc_trace_dor(const SioFdc *s, uint8_t value);
void sio_fdc_trace_dsr(const SioFdc *s, uint8_t value);
void sio_fdc_trace_ccr(const SioFdc *s, uint8_t value);
void sio_fdc_trace_command(const SioFdc *s);
void sio_fdc_trace_result(const SioFdc *s);

/* cable.c */
unsigned sio_fdc_selected(const SioFdc *s);
SioFloppy *sio_fdc_selected_drive(const SioFdc *s);
SioFloppy *sio_fdc_unit_drive(const SioFdc *s, unsigned logical);
SioFloppy *sio_fdc_input_drive(const SioFdc *s);
bool sio_fdc_write_protected(const SioFdc *s);
bool sio_fdc_disk_changed(const SioFdc *s);
uint8_t sio_fdc_srb_motors(const SioFdc *s);
uint8_t sio_fdc_srb_selects(const SioFdc *s);
void sio_fdc_update_motors(SioFdc *s);
void sio_fdc_step_pulse(SioFdc *s, bool inward);
void sio_fdc_check_selected(SioFdc *s);
unsigned sio_fdc_kbps(const SioFdc *s);
int64_t sio_fdc_scale_ns(const SioFdc *s, int64_t ns_at_500k);
FdcDelays sio_fdc_delays(const SioFdc *s);
void sio_fdc_head_delays(const SioFdc *s, FdcDelays *delays);
int64_t sio_fdc_load_head(SioFdc *s);
void sio_fdc_release_head(SioFdc *s);

/* status.c */
uint8_t sio_fdc_stepping_units(const SioFdc *s);
uint8_t sio_fdc_unsensed_units(const SioFdc *s);
bool sio_fdc_interrupting(const SioFdc *s);
void sio_fdc_update_irq(SioFdc *s);
bool sio_fdc_drq(const SioFdc *s);
uint8_t sio_fdc_msr(const SioFdc *s);
void sio_fdc_set_result(SioFdc *s, const uint8_t *bytes, unsigned count);
void sio_fdc_set_result_byte(SioFdc *s, uint8_t value);

/* reset.c */
void sio_fdc_reset_core(SioFdc *s);

/* extra-steps.c */
bool sio_fdc_move_head(SioFdc *s, int position);
void sio_fdc_return_head(SioFdc *s);
bool sio_fdc_ran_off_track(const SioFdc *s, const SioTrack *track);
void sio_fdc_go_to_next_track(SioFdc *s);

/* job.c */
bool sio_fdc_job_formats(const SioFdc *s);
bool sio_fdc_job_writes(const SioFdc *s);
bool sio_fdc_job_scans(const SioFdc *s);
bool sio_fdc_job_rate_supported(const SioFdc *s);
uint8_t sio_fdc_job_gap2(const SioFdc *s);
const SioTrack *sio_fdc_job_track(SioFdc *s);
uint32_t sio_fdc_bytes_per_sector(const SioFdc *s);
int64_t sio_fdc_job_bytes_since(SioFdc *s, int64_t rotation_ns);
bool sio_fdc_rotation_reached(SioFdc *s, int64_t rotation_ns);
bool sio_fdc_job_msr_read(SioFdc *s);
void sio_fdc_job_end_field(SioFdc *s);
bool sio_fdc_job_end(SioFdc *s, uint8_t st1, uint8_t st2);
bool sio_fdc_job_check_write(SioFdc *s, SioWriteResult result);
void sio_fdc_job_leave_drive(SioFdc *s);
void sio_fdc_job_cancel(SioFdc *s, bool keep_writes);

/* decode.c */
void sio_fdc_decode(SioFdc *s);

/* power.c */
void sio_fdc_update_low_power(SioFdc *s);
void sio_fdc_restart_power_up_timer(SioFdc *s);
void sio_fdc_enter_low_power(SioFdc *s);
void sio_fdc_start_clock(SioFdc *s, uint32_t wake_ns);
void sio_fdc_wake(SioFdc *s);
bool sio_fdc_power_access(SioFdc *s);
void sio_fdc_power_run(SioFdc *s);

/* stream.c */
void sio_fdc_stream_open(SioFdc *s, bool to_guest, uint32_t base,
                         uint32_t length, int64_t start_rotation_ns);
void sio_fdc_stream_catch_up(SioFdc *s);
void sio_fdc_stream_pad(SioFdc *s, uint32_t size);
bool sio_fdc_stream_run(SioFdc *s);
bool sio_fdc_stream_served(SioFdc *s);

/* seek.c */
void sio_fdc_poll_run(SioFdc *s);
void sio_fdc_check_seeks(SioFdc *s);
bool sio_fdc_seek_complete(SioFdc *s);
void sio_fdc_seek(SioFdc *s);
void sio_fdc_implied_seek(SioFdc *s);
void sio_fdc_relative_seek(SioFdc *s);
void sio_fdc_recalibrate(SioFdc *s);
void sio_fdc_seeks_run(SioFdc *s);
void sio_fdc_sense_interrupt(SioFdc *s);
void sio_fdc_interrupt_sensed(SioFdc *s);

/* seabios.c */
bool sio_fdc_seabios_command(const SioFdc *s);
bool sio_fdc_seabios_ends_wait(SioFdc *s);
bool sio_fdc_seabios_continues(SioFdc *s, const SioTrack *track);

/* lenient.c */
void sio_fdc_lenient_write_dor(SioFdc *s, uint8_t value);
void sio_fdc_lenient_write_data(SioFdc *s);
uint8_t sio_fdc_lenient_read_msr(SioFdc *s, uint8_t msr);
void sio_fdc_lenient_set_rate(SioFdc *s);
bool sio_fdc_lenient_search(SioFdc *s);
bool sio_fdc_lenient_terminal_count(SioFdc *s);
void sio_fdc_lenient_format(SioFdc *s);
void sio_fdc_lenient_command(SioFdc *s);
void sio_fdc_lenient_result(SioFdc *s);
void sio_fdc_lenient_run(SioFdc *s);

/* sector.c */
bool sio_fdc_sector_begin(SioFdc *s, const SioTrack *track);
bool sio_fdc_data_field(SioFdc *s);
void sio_fdc_sector_tear(SioFdc *s);

/* search.c */
bool sio_fdc_search(SioFdc *s);

/* format.c */
void sio_fdc_format_begin(SioFdc *s);
bool sio_fdc_format_id(SioFdc *s);
bool sio_fdc_format_data(SioFdc *s);
bool sio_fdc_format_end(SioFdc *s);
void sio_fdc_format_tear(SioFdc *s);

/* execution.c */
void sio_fdc_execution_run(SioFdc *s);
void sio_fdc_execution_start(SioFdc *s);
bool sio_fdc_execution_abort(SioFdc *s);
void sio_fdc_execution_tear(SioFdc *s);
void sio_fdc_execution_rate_changed(SioFdc *s);
void sio_fdc_execution_disk_changed(void *opaque, unsigned physical);

/* commands.c */
void sio_fdc_configure_command(SioFdc *s);
void sio_fdc_dump_registers(const SioFdc *s, uint8_t *bytes);
void sio_fdc_identify(SioFdc *s);

/* run.c */
void sio_fdc_run(SioFdc *s);
void sio_fdc_catch_up(SioFdc *s);

/* phases.c */
const FdcCommand *sio_fdc_find_command(const SioFdc *s, uint8_t opcode);
uint8_t sio_fdc_read_data(SioFdc *s);
void sio_fdc_write_data(SioFdc *s, uint8_t value);
void sio_fdc_leave_reset(SioFdc *s);
void sio_fdc_software_reset(SioFdc *s);

/* inspect.c */
void sio_fdc_add_state_properties(ObjectClass *oc);

/* ports.c */
extern const MemoryRegionOps sio_fdc_low_ops, sio_fdc_high_ops;

/* vmstate.c */
extern const VMStateDescription sio_fdc_vmstate;

#endif
