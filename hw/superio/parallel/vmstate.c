/*
 * Saving and loading the parallel port.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "internal.h"

static bool parallel_state_valid(const SioParallel *s)
{
    bool sending = s->cycle == CYCLE_SETUP || s->cycle == CYCLE_STROBE;

    return s->fifo.head < ECP_FIFO_SIZE && s->fifo.num <= ECP_FIFO_SIZE &&
           !(s->command_tags >> s->fifo.num) && s->cycle < CYCLE_STATES &&
           (!sending || (s->fifo.num && (ecr_mode(s) == ECR_FIFO ||
                                         ecr_mode(s) == ECR_ECP))) &&
           s->run_length <= SIO_ECP_MAX_RUN && s->run_left <= SIO_ECP_MAX_RUN &&
           s->control <= R_LPT_CONTROL_STORED_MASK &&
           !(s->ecr & (R_ECR_FULL_MASK | R_ECR_EMPTY_MASK));
}

static int parallel_post_load(void *opaque, int version_id)
{
    SioParallel *s = opaque;

    if (!parallel_state_valid(s)) {
        /* The monitor can resume a machine after a failed loadvm. */
        sio_ecp_abort_cycle(s);
        sio_ecp_clear_fifo(s);
        s->control &= R_LPT_CONTROL_STORED_MASK;
        s->ecr &= ~(R_ECR_FULL_MASK | R_ECR_EMPTY_MASK);
        return -EINVAL;
    }
    return 0;
}

const VMStateDescription sio_parallel_vmstate = {
    .name = TYPE_SIO_PARALLEL,
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = parallel_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_SIO_FUNCTION(SioParallel),
            VMSTATE_UINT8(data, SioParallel),
            VMSTATE_UINT8(control, SioParallel),
            VMSTATE_UINT32(bus.port_pins, SioParallel),
            VMSTATE_UINT32(inputs, SioParallel),
            VMSTATE_BOOL(epp_timed_out, SioParallel),
            VMSTATE_BOOL(control_written_back, SioParallel),
            VMSTATE_BOOL(driver_strobed, SioParallel),
            VMSTATE_BOOL(ack_latched, SioParallel),
            VMSTATE_BOOL(irq_raised, SioParallel),
            VMSTATE_BOOL(irq_output, SioParallel),
            VMSTATE_UINT8(ecr, SioParallel),
            VMSTATE_FIFO8(fifo, SioParallel),
            VMSTATE_UINT16(command_tags, SioParallel),
            VMSTATE_UINT8(last_read, SioParallel),
            VMSTATE_SIO_PIN_TIMER(timer, SioParallel),
            VMSTATE_UINT8(cycle, SioParallel),
            VMSTATE_BOOL(cycle_is_command, SioParallel),
            VMSTATE_UINT8(run_length, SioParallel),
            VMSTATE_UINT8(run_left, SioParallel),
            VMSTATE_UINT8(run_byte, SioParallel),
            VMSTATE_UINT8(channels_dropped, SioParallel),
            VMSTATE_END_OF_LIST(),
        },
};
