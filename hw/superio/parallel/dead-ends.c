/*
 * Reports the use of a port that has no power, or is off its connector.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "internal.h"

bool sio_parallel_follow_print(SioPrintStep *step, unsigned offset,
                               uint8_t value)
{
    bool strobe = FIELD_EX8(value, LPT_CONTROL, STROBE);

    if (offset == A_LPT_DATA) {
        *step = SIO_PRINT_DATA_WRITTEN;
    } else if (offset != A_LPT_CONTROL) {
        return false;
    } else if (*step == SIO_PRINT_DATA_WRITTEN && strobe) {
        *step = SIO_PRINT_STROBE_SET;
    } else if (*step == SIO_PRINT_STROBE_SET && !strobe) {
        *step = SIO_PRINT_IDLE;
        return true;
    }
    return false;
}

static SioNeed lacking(const SioParallel *s)
{
    return s->config.pins == SIO_PARALLEL_PINS_PORT ? SIO_NEED_CLOCK :
                                                      SIO_NEED_PINS;
}

static void report_lost_byte(SioParallel *s, const char *how)
{
    sio_dead_end(&s->parent_obj, lacking(s),
                 "a byte was %s; it does not reach the connector", how);
}

bool sio_parallel_disconnected_read(SioParallel *s, hwaddr offset)
{
    if (offset == A_LPT_STATUS) {
        sio_dead_end_poll(&s->parent_obj, lacking(s), "the status register");
    }
    return s->registers_respond;
}

bool sio_parallel_disconnected_write(SioParallel *s, hwaddr offset,
                                     uint8_t value)
{
    if (sio_parallel_follow_print(&s->print_step, offset, value)) {
        report_lost_byte(s, "strobed");
    } else if (offset == A_ECP_FIFO && ecr_mode(s) != ECR_TEST) {
        report_lost_byte(s, "written to the FIFO");
    } else if (offset >= A_EPP_ADDRESS && offset < A_ECP_FIFO) {
        report_lost_byte(s, "written to an EPP register");
    }
    return s->registers_respond;
}

/* Drivers also poll the ECR for the FIFO's service requests. */
bool sio_parallel_interrupt_expected(SioFunction *fn)
{
    SioParallel *s = parallel_of(fn);

    return FIELD_EX8(s->control, LPT_CONTROL, IRQ_ENABLE) ||
           (s->has_ecr && FIELD_EX8(s->ecr, ECR, DMA_ENABLE));
}
