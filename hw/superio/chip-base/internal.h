/*
 * What the files of the chips' base classes share. Each file calls only those
 * that come before it here; chip.c, superio.c and standalone.c call them all.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_CHIP_BASE_INTERNAL_H
#define HW_SUPERIO_CHIP_BASE_INTERNAL_H

#include "hw/superio/superio.h"

/*
 * The priority of a function's ports in the I/O space: below that of any other
 * device, and below that of each slot before it.
 */
#define SIO_PORT_PRIORITY(slot) (-1 - (int)(slot))

/* slots.c */

const char *sio_slot_name(SioSlot slot);

/* Fails if there is a drive on a unit from @units on. */
bool sio_chip_check_units(const SioChip *s, unsigned units, Error **errp);

/* chip-list.c */

/* From realize. It also gives the chip its number. */
void sio_chip_list_add(SioChip *s);

/*
 * Iterates over the machine's chips, skipping @s, which may be NULL. A NULL
 * @previous gives the first.
 */
SioChip *sio_chip_next_other(const SioChip *s, const SioChip *previous);

/* conflicts.c */

/* Describes what else decodes one of the function's ports, or returns NULL. */
char *sio_chip_port_conflict(const SioChip *s, SioSlot slot);

/*
 * A bit for each slot whose ports overlap those of a device of the board's,
 * which then gets the accesses.
 */
unsigned sio_chip_hidden_slots(const SioChip *s);

/* Fails if another chip decodes one of this chip's ports. */
bool sio_chip_check_other_chips(const SioChip *s, Error **errp);

/* Logs each port, IRQ and DMA channel that the function has to share. */
void sio_chip_report_conflicts(SioChip *s, SioSlot slot, SioCause cause);

/* unclaimed.c */

/* From realize: starts to watch the ports that no device answers. */
void sio_chip_watch_unclaimed(SioChip *s);

/* The guest has written to a port at which none of the functions takes it. */
void sio_chip_unclaimed_write(SioChip *s, uint16_t port, uint8_t value);

/* routing.c */

/* Before the function is realized: connects its ports and its interrupt. */
void sio_chip_wire(SioChip *s, SioSlot slot);

/* Decodes the configuration, then moves and configures the functions. */
void sio_chip_apply(SioChip *s, SioCause cause);

/* firmware.c */

/* Once the machine is complete: acts on the option-rom property. */
bool sio_chip_offer_rom(SioChip *s, Error **errp);

/* While the option ROM runs, seabios-compat does nothing. */
void sio_chip_set_rom_running(SioChip *s, bool running);
extern const VMStateDescription sio_chip_rom_vmstate;

/* inspect.c */

/* Adds the read-only properties "resources" and "registers". */
void sio_chip_add_inspection(ObjectClass *oc);

/* Adds the read-only property "configuration". */
void sio_superio_add_inspection(ObjectClass *oc);

/* backends.c */

/* Once the machine is complete: gives the ports their chardevs. */
bool sio_superio_attach_backends(SioSuperio *s, Error **errp);

#endif
