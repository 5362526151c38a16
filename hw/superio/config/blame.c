/*
 * Describes the register setting that has left a function unusable.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/config.h"

SioObstacle sio_config_blame(const SioConfig *s, uint8_t index,
                             const SioField *field, const char *fmt, ...)
{
    const SioRegister *reg = &s->variant->registers[index];
    GString *cause = g_string_new(NULL);
    va_list ap;

    if (field) {
        g_string_printf(cause, "%s of %s is %u, which ", field->name, reg->name,
                        sio_field_value(field, s->regs[index]));
    } else {
        g_string_printf(cause, "%s is %02Xh, which ", reg->name,
                        s->regs[index]);
    }
    va_start(ap, fmt);
    g_string_append_vprintf(cause, fmt, ap);
    va_end(ap);
    if (s->unwritten & BIT_ULL(index)) {
        g_string_append_printf(cause, "; the guest has not written %s",
                               reg->name);
    }
    return (SioObstacle){
        .cause = g_string_free(cause, false),
        .section = reg->section,
        .register_name = reg->name,
        .written = s->written[index],
    };
}
