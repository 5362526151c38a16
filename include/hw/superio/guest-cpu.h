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

/* Where one of the guest's instructions is. */
typedef struct SioInstruction {
    bool known;
    bool exact;       /* false: it may be the instruction after that one */
    uint64_t address; /* linear, so CS * 16 + IP in real mode */
} SioInstruction;

/*
 * The IN or OUT instruction that is in progress, if there is one. This takes
 * some microseconds.
 */
SioInstruction sio_guest_instruction(void);

/*
 * TCG looks for a request to pause only between blocks of instructions. This
 * makes each instruction a block. Call it before any has run.
 */
void sio_guest_allow_exact_pause(void);

#endif
