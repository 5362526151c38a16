/*
 * The index and data ports, and the rules for reaching the registers.
 *
 * A chip may want a key before it enters configuration mode, as SMSC's do, or
 * want each value written twice, as National's does. Outside that mode the two
 * ports belong to the floppy controller, if it is at their address.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qemu/error-report.h"
#include "internal.h"
#include "trace.h"

static unsigned key_length(const SioConfig *s)
{
    return s->variant->key ? s->variant->key->length : 0;
}

bool sio_config_mode_entered(const SioConfig *s)
{
    return s->keys_seen >= key_length(s);
}

static void set_keys_seen(SioConfig *s, unsigned count)
{
    s->keys_seen = count;
    if (key_length(s) > 1) {
        sio_write_watch_arm(&s->key_watch, count && count < key_length(s));
    }
}

void sio_config_load_defaults(SioConfig *s, bool power_up)
{
    for (int i = 0; i < SIO_CONFIG_REGISTERS; i++) {
        const SioRegister *reg = &s->variant->registers[i];
        uint8_t mask = power_up ? 0xff : reg->reset;

        s->regs[i] = (s->regs[i] & ~mask) | (reg->power_up & mask);
    }
    s->index = 0;
    s->id_unread = s->variant->id_byte != 0;
    set_keys_seen(s, 0);
    s->write_pending = false;

    if (power_up) {
        memset(s->written, 0, sizeof(s->written));
        s->unwritten = UINT64_MAX;
    }
    sio_other_ports_reset(s);
}

static const SioRegister *selected_register(const SioConfig *s)
{
    if (s->index < SIO_CONFIG_REGISTERS &&
        s->variant->registers[s->index].name) {
        return &s->variant->registers[s->index];
    }
    return NULL;
}

static const char *selected_name(const SioConfig *s)
{
    const SioRegister *reg = selected_register(s);

    return reg ? reg->name : "an unused index";
}

static uint8_t locked_bits(const SioConfig *s)
{
    return s->variant->locked(s->regs, s->index);
}

static uint8_t read_register(SioConfig *s)
{
    SioFunction *fn = &s->parent_obj;
    uint8_t value = 0;

    if (s->variant->lock_blocks_reads && locked_bits(s)) {
        value = 0xff;
    } else if (selected_register(s)) {
        value = s->ops->read(fn->chip, s->index);
    }
    trace_superio_config_read(fn->name, selected_name(s), value);
    return value;
}

static void trace_write(SioConfig *s, const SioRegister *reg, uint8_t old,
                        uint8_t value)
{
    g_autoptr(GString) changes = NULL;

    if (!trace_event_get_state_backends(TRACE_SUPERIO_CONFIG_WRITE)) {
        return;
    }
    changes = g_string_new(NULL);
    for (const SioField *field = reg->fields; field && field->name; field++) {
        if ((old ^ value) & field->mask) {
            g_string_append_printf(changes, " %s=%u", field->name,
                                   sio_field_value(field, value));
        }
    }
    trace_superio_config_write(s->parent_obj.name, reg->name, old, value,
                               changes->str);
}

/* It is no misuse to write back what was read, or a 0 to a read-only bit. */
static void check_write(SioConfig *s, const SioRegister *reg, uint8_t value)
{
    SioFunction *fn = &s->parent_obj;
    uint8_t current = s->ops->read(fn->chip, s->index);
    uint8_t reserved = (current ^ value) & (reg->writable | value);
    uint8_t locked = (current ^ value) & reg->writable & locked_bits(s);

    for (const SioField *field = reg->fields; field && field->name; field++) {
        reserved &= ~field->mask;
    }
    if (locked) {
        sio_misuse(fn, s->variant->lock_section,
                   "%02Xh written to %s, whose bits %02Xh are locked until "
                   "reset; they keep their value",
                   value, reg->name, locked);
    } else if (!reg->writable && value != current) {
        sio_misuse(fn, reg->section,
                   "%02Xh written to %s, which is read-only; it stays %02Xh",
                   value, reg->name, current);
    } else if (reserved) {
        sio_misuse(fn, reg->section,
                   "%02Xh written to %s changes its reserved bits %02Xh; %s",
                   value, reg->name, reserved,
                   reserved & reg->writable ? "they are stored" :
                                              "they are ignored");
    }
}

static void check_codes(SioConfig *s, const SioRegister *reg, uint8_t old)
{
    uint8_t value = s->regs[s->index];

    for (const SioReservedCodes *row = s->variant->reserved; row->codes;
         row++) {
        unsigned code = sio_field_value(&row->field, value);

        if (row->index == s->index && ((old ^ value) & row->field.mask) &&
            (row->codes & BIT(code))) {
            sio_misuse(&s->parent_obj, reg->section,
                       "%s of %s set to %u, which is a reserved code; it is "
                       "stored",
                       row->field.name, reg->name, code);
        }
    }
}

static void write_register(SioConfig *s, uint8_t value)
{
    SioFunction *fn = &s->parent_obj;
    const SioRegister *reg = selected_register(s);
    uint8_t locked;
    uint8_t mask;
    uint8_t old;

    if (!reg) {
        sio_misuse(fn, s->variant->access_section,
                   "%02Xh written to index %02Xh, which has no register; "
                   "ignored",
                   value, s->index);
        return;
    }
    if (sio_misuse_wanted(fn)) {
        check_write(s, reg, value);
        s->written[s->index] = sio_guest_instruction();
    }
    s->unwritten &= ~BIT_ULL(s->index);
    locked = locked_bits(s);
    mask = reg->writable & ~locked;
    old = s->regs[s->index];
    s->regs[s->index] = (old & ~mask) | (value & mask);
    trace_write(s, reg, old, s->regs[s->index]);
    check_codes(s, reg, old);
    if (locked != 0xff) {
        s->ops->written(fn->chip, s->index, value);
    }
}

static void report_single_write(SioConfig *s)
{
    SioFunction *fn = &s->parent_obj;
    g_autofree char *text = NULL;

    if (!s->write_pending || s->pending_reported || !sio_misuse_wanted(fn)) {
        return;
    }
    s->pending_reported = true;
    text = g_strdup_printf("%02Xh written to %s only once, where two "
                           "consecutive writes are needed; the register is "
                           "unchanged",
                           s->pending_value, selected_name(s));
    sio_report_earlier_misuse(fn, "single write", s->variant->access_section,
                              text, "written", fn->origin);
}

/*
 * The PC87334's datasheet asks for two "consecutive" writes, and does not
 * define that. We take any other access to the two ports to cancel the first.
 */
static void drop_single_write(SioConfig *s)
{
    report_single_write(s);
    s->write_pending = false;
}

static bool left_open(const SioConfig *s)
{
    return s->variant->key && sio_config_mode_entered(s);
}

static void silence_timer_expired(void *opaque)
{
    SioConfig *s = opaque;

    report_single_write(s);
    if (left_open(s) && sio_misuse_wanted(&s->parent_obj)) {
        sio_report_earlier_misuse(
            &s->parent_obj, "left open", s->variant->access_section,
            "configuration mode was left open, with no AAh to end it; a stray "
            "write to the two ports would change a register",
            "key written", s->entered);
    }
}

/*
 * Called after each access. If the guest has made only one of two writes, or is
 * still in configuration mode, this starts the timer that reports it.
 */
static void await_next_access(SioConfig *s)
{
    if ((s->write_pending || left_open(s)) &&
        sio_misuse_wanted(&s->parent_obj)) {
        sio_misuse_remember_instruction(&s->parent_obj);
        timer_mod(&s->silence_timer,
                  qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) + SILENCE_NS);
    }
}

static void write_data(SioConfig *s, uint8_t value)
{
    if (s->variant->double_write && !s->write_pending) {
        s->write_pending = true;
        s->pending_value = value;
        s->pending_reported = false;
        return;
    }
    if (s->write_pending && value != s->pending_value) {
        sio_misuse(&s->parent_obj, s->variant->access_section,
                   "the two writes to %s differ, %02Xh and then %02Xh; the "
                   "second counts",
                   selected_name(s), s->pending_value, value);
    }
    s->write_pending = false;
    write_register(s, value);
}

static void mode_changed(SioConfig *s)
{
    trace_superio_config_state(s->parent_obj.name,
                               sio_config_mode_entered(s) ? "entered" : "left");
    s->ops->state_changed(s->parent_obj.chip);
}

static void write_key(SioConfig *s, SioConfigPort port, uint8_t value)
{
    bool continues = s->variant->key->continues(s, port, value);

    set_keys_seen(s, continues ? s->keys_seen + 1 : 0);
    if (sio_config_mode_entered(s)) {
        s->found_at = s->parent_obj.ports.addr;
        if (sio_misuse_wanted(&s->parent_obj)) {
            s->entered = sio_guest_instruction();
        }
        mode_changed(s);
    }
}

/* The guest has sent a part of the key, and is about to write to @port. */
static void write_within_key(void *opaque, uint16_t port)
{
    SioConfig *s = opaque;
    SioFunction *fn = &s->parent_obj;

    if (fn->ports.enabled && port - fn->ports.addr <= SIO_CONFIG_DATA_PORT) {
        return; /* our own port: see write_key() */
    }
    set_keys_seen(s, 0);
    sio_misuse(fn, s->variant->access_section,
               "the key was broken by a write to port %Xh, where no other "
               "write may come between its bytes; the registers stay closed",
               port);
}

static void config_write(void *opaque, hwaddr port, uint64_t value,
                         unsigned size)
{
    SioConfig *s = opaque;
    SioFunction *fn = &s->parent_obj;

    if (!sio_config_mode_entered(s)) {
        fn->fdc_ports->write(fn->chip, fn->ports.addr + port, value);
        write_key(s, port, value);
    } else if (s->variant->key && s->variant->key->exits(s, port, value)) {
        set_keys_seen(s, 0);
        mode_changed(s);
    } else if (port == SIO_CONFIG_DATA_PORT) {
        write_data(s, value);
    } else {
        drop_single_write(s);
        s->found_at = fn->ports.addr;
        s->index = value & ~s->variant->missing_index_bits;
        s->id_unread = false;
    }
    await_next_access(s);
}

static uint64_t config_read(void *opaque, hwaddr port, unsigned size)
{
    SioConfig *s = opaque;
    SioFunction *fn = &s->parent_obj;

    if (!sio_config_mode_entered(s)) {
        return fn->fdc_ports->read(fn->chip, fn->ports.addr + port);
    }
    drop_single_write(s);
    await_next_access(s);
    if (port == SIO_CONFIG_DATA_PORT) {
        return read_register(s);
    }
    if (s->id_unread) {
        s->id_unread = false;
        return s->variant->id_byte;
    }
    return s->index;
}

static const MemoryRegionOps config_ops = {
    .read = config_read,
    .write = config_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .impl.max_access_size = 1,
};

static void config_realize(DeviceState *dev, Error **errp)
{
    SioConfig *s = SIO_CONFIG(dev);

    sio_function_add_ports(&s->parent_obj, &s->io, &config_ops, "config", 0, 2);
    if (key_length(s) > 1) {
        sio_write_watch_init(&s->key_watch, s->parent_obj.chip,
                             write_within_key, s);
    }
}

static bool fixed_bits_intact(const SioConfig *s)
{
    for (int i = 0; i < SIO_CONFIG_REGISTERS; i++) {
        const SioRegister *reg = &s->variant->registers[i];

        if ((s->regs[i] ^ reg->power_up) & ~reg->writable) {
            return false;
        }
    }
    return !(s->index & s->variant->missing_index_bits);
}

static int config_post_load(void *opaque, int version_id)
{
    SioConfig *s = opaque;

    if (!fixed_bits_intact(s)) {
        error_report("%s: the saved registers are not those of this chip; the "
                     "state was saved with another chip, or is damaged",
                     s->parent_obj.name);
        return -EINVAL;
    }
    if (s->keys_seen > key_length(s) ||
        (s->write_pending && !s->variant->double_write)) {
        return -EINVAL;
    }
    set_keys_seen(s, s->keys_seen);
    s->ops->loaded(s->parent_obj.chip);

    /* What the guest did before the state was saved is not known. */
    memset(s->written, 0, sizeof(s->written));
    s->unwritten = 0;
    s->found_at = s->parent_obj.ports.addr;
    s->entered.known = false;
    s->pending_reported = false;
    await_next_access(s);
    return 0;
}

static const VMStateDescription config_vmstate = {
    .name = TYPE_SIO_CONFIG,
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = config_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT8_ARRAY(regs, SioConfig, SIO_CONFIG_REGISTERS),
            VMSTATE_UINT8(pins, SioConfig),
            VMSTATE_UINT8(latch, SioConfig),
            VMSTATE_UINT8(index, SioConfig),
            VMSTATE_BOOL(id_unread, SioConfig),
            VMSTATE_UINT8(keys_seen, SioConfig),
            VMSTATE_BOOL(write_pending, SioConfig),
            VMSTATE_UINT8(pending_value, SioConfig),
            VMSTATE_END_OF_LIST(),
        },
};

static void config_init(Object *obj)
{
    SioConfig *s = SIO_CONFIG(obj);

    timer_init_ns(&s->silence_timer, QEMU_CLOCK_VIRTUAL, silence_timer_expired,
                  s);
    sio_other_ports_init(s);
}

static void config_finalize(Object *obj)
{
    SioConfig *s = SIO_CONFIG(obj);

    timer_del(&s->silence_timer);
    timer_del(&s->other.timer);
}

static void config_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);

    dc->desc = "Super I/O configuration registers";
    dc->realize = config_realize;
    dc->vmsd = &config_vmstate;
}

static const TypeInfo config_types[] = {
    {
        .name = TYPE_SIO_CONFIG,
        .parent = TYPE_SIO_FUNCTION,
        .instance_size = sizeof(SioConfig),
        .instance_init = config_init,
        .instance_finalize = config_finalize,
        .class_init = config_class_init,
    },
};

DEFINE_TYPES(config_types)
