/*
 * Notices a guest that looks for the chip at the wrong configuration ports.
 *
 * Firmware and drivers try each possible address in turn. So nothing is
 * reported once the guest has found the chip, and a key alone is reported only
 * if the guest then gives up.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "internal.h"

static bool found(const SioConfig *s)
{
    return s->found_at == s->parent_obj.ports.addr;
}

static void report(SioConfig *s, const char *what, SioInstruction key_sent)
{
    SioFunction *fn = &s->parent_obj;
    g_autofree char *text = NULL;

    timer_del(&s->other.timer);
    if (found(s) || !sio_misuse_wanted(fn) || !fn->ports.enabled ||
        (fn->needs_reported & BIT(SIO_NEED_PORTS))) {
        return;
    }
    fn->needs_reported |= BIT(SIO_NEED_PORTS);
    text = g_strdup_printf("%s at %Xh, but the chip's configuration ports are "
                           "at %Xh; nothing changes",
                           what, s->other.base, (unsigned)fn->ports.addr);
    sio_report_earlier_misuse(fn, what, s->variant->access_section, text,
                              "key written", key_sent);
}

static void report_key(void *opaque)
{
    SioConfig *s = opaque;

    report(s, "the key was written", s->other.key_sent);
}

static void write_index(SioConfig *s, uint8_t value)
{
    const SioConfigKey *key = s->variant->key;
    SioOtherPorts *other = &s->other;

    if (key->exits(s, SIO_CONFIG_INDEX_PORT, value)) {
        other->keys_seen = 0;
        other->foreign_key = false;
    } else if (other->keys_seen == key->length) {
        return;
    } else if (value != key->byte || other->foreign_key) {
        other->keys_seen = 0;
        other->foreign_key = true;
    } else if (++other->keys_seen == key->length) {
        other->key_sent = sio_guest_instruction();
        timer_mod(&other->timer,
                  qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) + SILENCE_NS);
    }
}

/* Would this write to the data port have changed a register of the chip's? */
static bool completes_write(const SioConfig *s, uint8_t value)
{
    const SioConfigVariant *variant = s->variant;
    const SioOtherPorts *other = &s->other;

    return (!variant->key || other->keys_seen == variant->key->length) &&
           (!variant->double_write ||
            (other->write_pending && other->pending_value == value));
}

static void start_again(SioOtherPorts *other, uint16_t base)
{
    other->base = base;
    other->keys_seen = 0;
    other->foreign_key = false;
    other->write_pending = false;
}

void sio_config_other_port_written(SioConfig *s, uint16_t base,
                                   SioConfigPort port, uint8_t value)
{
    SioOtherPorts *other = &s->other;

    if (other->base != base) {
        start_again(other, base);
    }
    if (port == SIO_CONFIG_DATA_PORT && completes_write(s, value)) {
        report(s, "a register was written", (SioInstruction){ .known = false });
    } else if (port == SIO_CONFIG_INDEX_PORT && s->variant->key) {
        write_index(s, value);
    }
    other->write_pending = port == SIO_CONFIG_DATA_PORT;
    other->pending_value = value;
}

void sio_other_ports_reset(SioConfig *s)
{
    s->found_at = 0;
    start_again(&s->other, 0);
    timer_del(&s->other.timer);
}

void sio_other_ports_init(SioConfig *s)
{
    timer_init_ns(&s->other.timer, QEMU_CLOCK_VIRTUAL, report_key, s);
}
