/*
 * What the parallel port's files call in each other.
 *
 * The files are listed from the bottom up, and each calls only those before it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_PARALLEL_INTERNAL_H
#define HW_SUPERIO_PARALLEL_INTERNAL_H

#include "hw/superio/dead-end.h"
#include "pins.h"
#include "state.h"

/* dead-ends.c */

/*
 * For an access at @offset from the base while the port is off its connector.
 * Each returns whether the registers respond all the same.
 */
bool sio_parallel_disconnected_read(SioParallel *s, hwaddr offset);
bool sio_parallel_disconnected_write(SioParallel *s, hwaddr offset,
                                     uint8_t value);

bool sio_parallel_interrupt_expected(SioFunction *fn);

/* irq.c */

/* Does the present mode latch /ACK in status bit 2? */
bool sio_parallel_latches_ack(const SioParallel *s);

void sio_parallel_irq_update(SioParallel *s);
void sio_parallel_irq_pulse(SioParallel *s);
void sio_parallel_irq_clear(SioParallel *s);

/* Each of these is called after the event that it names. */
void sio_parallel_irq_ack_changed(SioParallel *s);
void sio_parallel_irq_enable_changed(SioParallel *s);
void sio_parallel_irq_status_read(SioParallel *s);
void sio_parallel_irq_ecr_written(SioParallel *s);

/* When /ERROR may have fallen, or the ECR has unmasked it. */
void sio_parallel_irq_check_error(SioParallel *s);

/* transfer.c */

void sio_ecp_push(SioParallel *s, uint8_t byte, bool command);
uint8_t sio_ecp_pop(SioParallel *s);
void sio_ecp_abort_cycle(SioParallel *s);
void sio_ecp_clear_fifo(SioParallel *s);

/* Moves what can be moved between memory, the FIFO and the connector. */
void sio_ecp_run(SioParallel *s);

/* update.c */

/* Brings the pins, the FIFO and DMA into line with the registers. */
void sio_parallel_update(SioParallel *s);

/* The bus calls this when the peripheral changes a pin. */
void sio_parallel_inputs_changed(void *opaque);

/*
 * seabios.c and lenient.c. The first two are called if their option is on. They
 * return what a read of @status gives, where its bit 0 is reserved and reads 1.
 */

uint8_t sio_parallel_seabios_status(SioParallel *s, uint8_t status);
uint8_t sio_parallel_lenient_status(SioParallel *s, uint8_t status);

/* After a write to the control register that leaves bit 5 set. */
void sio_parallel_lenient_direction(SioParallel *s, uint8_t changed);

/* epp.c */

extern const MemoryRegionOps sio_parallel_epp_ops;
void sio_epp_check_direction_change(SioParallel *s);

/* ecp.c */

extern const MemoryRegionOps sio_parallel_ecp_ops;
const char *sio_ecr_mode_name(EcrMode mode);

/* A write to the data register, in a port that has an ECR. */
void sio_ecp_write_data(SioParallel *s, uint8_t byte);

/* Returns what such a port's control register takes of a write. */
uint8_t sio_ecp_filter_control(SioParallel *s, uint8_t control);

/* spp.c and vmstate.c, for device.c */

extern const MemoryRegionOps sio_parallel_spp_ops;
extern const VMStateDescription sio_parallel_vmstate;

#endif
