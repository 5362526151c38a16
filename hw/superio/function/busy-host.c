/*
 * The extra time that a guest gets because the host may be busy.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/core/cpu.h"
#include "hw/superio/busy-host.h"
#include "hw/superio/compat.h"
#include "qemu/timer.h"

/* A slice does not end until every virtual CPU has been scheduled in it. */
#define SLICES 8

static const int64_t allowance_ns[SIO_DEADLINE__MAX] = {
    /* An overrun fails the whole command, and waiting costs nothing else. */
    [SIO_DEADLINE_FDC_FIFO] = 250 * SCALE_MS,
    /* This delays every such command for a guest that does not poll. */
    [SIO_DEADLINE_FDC_STATUS] = 19 * SCALE_MS,
    /* A driver that is really too slow must still be overrun. */
    [SIO_DEADLINE_UART_FIFO] = 2 * SCALE_MS,
};

int64_t sio_busy_host_allowance_ns(SioDeadline deadline)
{
    return sio_clock_follows_host() ? allowance_ns[deadline] : 0;
}

static void allowance_cpu_ran(CPUState *cpu, run_on_cpu_data data)
{
    SioAllowance *allowance = data.host_ptr;

    allowance->cpus_awaited--;
    object_unref(allowance->owner);
}

static void allowance_start_slice(SioAllowance *allowance, Object *owner)
{
    CPUState *cpu;

    allowance->slices_used++;
    allowance->owner = owner;
    CPU_FOREACH(cpu) {
        allowance->cpus_awaited++;
        object_ref(owner);
        async_run_on_cpu(cpu, allowance_cpu_ran,
                         RUN_ON_CPU_HOST_PTR(allowance));
    }
}

int64_t sio_allowance_extend(SioAllowance *allowance, Object *owner,
                             SioDeadline deadline)
{
    int64_t slice_ns = sio_busy_host_allowance_ns(deadline) / SLICES;

    if (slice_ns && !allowance->cpus_awaited) {
        if (allowance->slices_used == SLICES) {
            return 0;
        }
        allowance_start_slice(allowance, owner);
    }
    return slice_ns;
}
