/*
 * The list of the machine's chips.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "internal.h"

static QTAILQ_HEAD(, SioChip) chips = QTAILQ_HEAD_INITIALIZER(chips);

void sio_chip_list_add(SioChip *s)
{
    static unsigned count;

    s->number = count++;
    QTAILQ_INSERT_TAIL(&chips, s, next);
}

SioChip *sio_chip_next_other(const SioChip *s, const SioChip *previous)
{
    SioChip *other =
        previous ? QTAILQ_NEXT(previous, next) : QTAILQ_FIRST(&chips);

    return other && other == s ? QTAILQ_NEXT(other, next) : other;
}
