/*
 * The extra time that a guest gets because the host may be busy.
 *
 * Without -icount the virtual clock runs on while the host keeps a virtual CPU
 * waiting, so a guest can miss a deadline of the hardware through no fault of
 * its own. With -icount, and in a qtest, it cannot, and gets no extra time.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_BUSY_HOST_H
#define HW_SUPERIO_BUSY_HOST_H

#include "qom/object.h"

/* What the guest has to do in time. */
typedef enum SioDeadline {
    SIO_DEADLINE_FDC_FIFO,   /* serve the floppy controller's data request */
    SIO_DEADLINE_FDC_STATUS, /* read the MSR before the result phase begins */
    SIO_DEADLINE_UART_FIFO,  /* make room for the next received character */
    SIO_DEADLINE__MAX,
} SioDeadline;

/* How much later than on the silicon @deadline may be met. It can be 0. */
int64_t sio_busy_host_allowance_ns(SioDeadline deadline);

/*
 * Counts extra time that has to stay short, so that a slow driver still fails.
 * The time is given in slices, and a slice does not end until the host has run
 * every virtual CPU. The structure starts zeroed, and is not migrated.
 */
typedef struct SioAllowance {
    unsigned slices_used;
    unsigned cpus_awaited; /* those that have not run in the present slice */
    Object *owner;
} SioAllowance;

/*
 * The guest has missed @deadline. Returns the time after which to ask again, or
 * 0 if its allowance is used up. @allowance must be a part of @owner.
 */
int64_t sio_allowance_extend(SioAllowance *allowance, Object *owner,
                             SioDeadline deadline);

/* The guest has caught up, and gets the whole allowance next time. */
static inline void sio_allowance_renew(SioAllowance *allowance)
{
    allowance->slices_used = 0;
}

#endif
