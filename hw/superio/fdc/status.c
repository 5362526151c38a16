/*
 * What the controller shows the guest: the MSR, the interrupt, the DMA request
 * and the result bytes. The first three are derived from its state.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"

/* A bit for each unit that is in a seek. */
uint8_t sio_fdc_stepping_units(const SioFdc *s)
{
    uint8_t units = 0;

    for (unsigned i = 0; i < FDC_UNITS; i++) {
        units |= (s->units[i].seek != FDC_SEEK_NONE) << i;
    }
    return units;
}

/* A bit for each unit whose seek has ended, and awaits Sense Interrupt. */
uint8_t sio_fdc_unsensed_units(const SioFdc *s)
{
    uint8_t units = 0;

    for (unsigned i = 0; i < FDC_UNITS; i++) {
        units |= !!(s->units[i].status & ST0_SEEK_END) << i;
    }
    return units;
}

/*
 * Is an interrupt pending? That of a seek or of drive polling is withheld
 * during a disk command, so that each of the command's own makes an edge.
 */
bool sio_fdc_interrupting(const SioFdc *s)
{
    if (s->phase == FDC_PHASE_EXECUTION) {
        return s->stream.non_dma && sio_fdc_requesting(s);
    }
    if (s->phase == FDC_PHASE_RESULT && s->command->action) {
        return s->result_pos == 0;
    }
    return s->status_irq;
}

static bool irq_driven(const SioFdc *s)
{
    return sio_fdc_pins_enabled(s) &&
           (s->config.powered || s->family->unpowered_drives_irq);
}

void sio_fdc_update_irq(SioFdc *s)
{
    sio_function_set_irq(&s->parent_obj,
                         irq_driven(s) && sio_fdc_interrupting(s));
}

bool sio_fdc_drq(const SioFdc *s)
{
    return sio_fdc_requesting(s) && !s->stream.non_dma &&
           sio_fdc_dma_connected(s);
}

static uint8_t execution_status(const SioFdc *s)
{
    uint8_t msr = R_MSR_BUSY_MASK;

    if (sio_fdc_non_dma(s)) {
        msr |= R_MSR_NON_DMA_MASK;
        if (sio_fdc_requesting(s)) {
            msr |= R_MSR_RQM_MASK;
        }
    }
    return s->stream.to_guest ? msr | R_MSR_DIO_MASK : msr;
}

/*
 * The MSR's drive busy bits. A non-DMA driver reads them before each byte, and
 * they are nearly always clear, so that case is tested first.
 */
static uint8_t busy_units(const SioFdc *s)
{
    const FdcUnit *u = s->units;

    if (likely(!(u[0].seek | u[1].seek | u[2].seek | u[3].seek | u[0].status |
                 u[1].status | u[2].status | u[3].status))) {
        return 0;
    }
    return sio_fdc_stepping_units(s) | sio_fdc_unsensed_units(s);
}

/* The MSR of a controller whose clock runs. */
uint8_t sio_fdc_msr(const SioFdc *s)
{
    uint8_t msr = busy_units(s) & s->variant->drives;

    switch (s->phase) {
    case FDC_PHASE_IDLE:
        return msr | R_MSR_RQM_MASK;
    case FDC_PHASE_COMMAND:
        return msr | R_MSR_RQM_MASK | R_MSR_BUSY_MASK;
    case FDC_PHASE_EXECUTION:
        return msr | execution_status(s);
    case FDC_PHASE_RESULT:
        return msr | R_MSR_RQM_MASK | R_MSR_DIO_MASK | R_MSR_BUSY_MASK;
    default:
        return 0;
    }
}

/* Enters the result phase. */
void sio_fdc_set_result(SioFdc *s, const uint8_t *bytes, unsigned count)
{
    assert(count <= sizeof(s->result));
    memcpy(s->result, bytes, count);
    s->result_count = count;
    s->result_pos = 0;
    s->phase = FDC_PHASE_RESULT;
    sio_fdc_trace_result(s);
}

void sio_fdc_set_result_byte(SioFdc *s, uint8_t value)
{
    sio_fdc_set_result(s, &value, 1);
}
