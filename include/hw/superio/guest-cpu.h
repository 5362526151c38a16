/*
 * Which of the guest's code is making the present port access.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_GUEST_CPU_H
#define HW_SUPERIO_GUEST_CPU_H

typedef enum SioCaller {
    SIO_CALLER_NO_CPU, /* a qtest, the monitor or a timer */
    SIO_CALLER_SEABIOS,
    SIO_CALLER_OTHER, /* also any code, if the accelerator cannot tell */
} SioCaller;

/* Under KVM each of these costs two system calls: keep them off hot paths. */

SioCaller sio_guest_caller(void);

/* Is it code in segment F000h, whatever the firmware is? */
bool sio_guest_in_bios(void);

#endif
