/*
 * Saving and loading our devices, faithfully or with damage to chosen fields.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "harness.h"
#include "io/channel-buffer.h"
#include "migration/qemu-file.h"
#include "qemu/units.h"

/* Of an array of structures, so that a long one does not draw all damage. */
#define SAMPLED_ELEMENTS 2

#define DAMAGE_GO_ON 7 /* among the arguments of OP_DAMAGE */

typedef struct Snapshot {
    GPtrArray *sections; /* a GByteArray for each of fuzz_devices */
    int64_t now_ns;
} Snapshot;

/* Where a field's elements are in a section. */
typedef struct Span {
    const char *name;
    size_t offset;
    size_t size;
    size_t count;
} Span;

static Snapshot pristine;
static Snapshot taken;

static GByteArray *save_device(DeviceState *dev)
{
    QIOChannelBuffer *channel = qio_channel_buffer_new(8 * KiB);
    QEMUFile *file = qemu_file_new_output(QIO_CHANNEL(channel));
    GByteArray *section = g_byte_array_new();

    if (vmstate_save_state(file, qdev_get_vmsd(dev), dev, NULL)) {
        fuzz_fail("%s cannot be saved", qdev_get_vmsd(dev)->name);
    }
    qemu_fflush(file);
    g_byte_array_append(section, channel->data, channel->usage);
    qemu_fclose(file);
    object_unref(channel);
    return section;
}

static bool load_device(DeviceState *dev, const GByteArray *section)
{
    const VMStateDescription *vmsd = qdev_get_vmsd(dev);

    /* One byte more, where QEMU looks for a subsection. */
    QIOChannelBuffer *channel = qio_channel_buffer_new(section->len + 1);
    QEMUFile *file = qemu_file_new_input(QIO_CHANNEL(channel));
    int ret;

    if (section->len) {
        memcpy(channel->data, section->data, section->len);
    }
    channel->usage = section->len + 1;
    ret = vmstate_load_state(file, vmsd, dev, vmsd->version_id);
    qemu_fclose(file);
    object_unref(channel);
    return ret == 0;
}

static void snapshot_clear(Snapshot *snapshot)
{
    g_clear_pointer(&snapshot->sections, g_ptr_array_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Snapshot, snapshot_clear)

static void save(Snapshot *snapshot)
{
    snapshot_clear(snapshot);
    snapshot->now_ns = fuzz_now_ns;
    snapshot->sections =
        g_ptr_array_new_with_free_func((GDestroyNotify)g_byte_array_unref);
    for (unsigned i = 0; i < fuzz_devices->len; i++) {
        g_ptr_array_add(snapshot->sections,
                        save_device(fuzz_devices->pdata[i]));
    }
}

/* Returns the name of the section that was refused, or NULL. */
static const char *try_load(const Snapshot *snapshot)
{
    fuzz_now_ns = snapshot->now_ns;
    for (unsigned i = 0; i < fuzz_devices->len; i++) {
        if (!load_device(fuzz_devices->pdata[i],
                         snapshot->sections->pdata[i])) {
            return qdev_get_vmsd(fuzz_devices->pdata[i])->name;
        }
    }
    return NULL;
}

/* Set once a damaged state is in: what grows from it may be refused. */
static bool tainted;

static void load(const Snapshot *snapshot)
{
    const char *refused = try_load(snapshot);

    if (refused && (!tainted || try_load(&pristine))) {
        fuzz_fail("%s refuses a state that it saved", refused);
    }
}

void state_init(void)
{
    machine_set_running(false);
    save(&pristine);
    machine_set_running(true);
}

void state_restore(void)
{
    tainted = false;
    snapshot_clear(&taken);
    machine_set_running(false);
    load(&pristine);
    machine_set_running(true);
}

/* By way of another state, which brings out what a load fails to restore. */
void state_migrate(void)
{
    g_auto(Snapshot) before = { 0 };
    g_auto(Snapshot) after = { 0 };

    machine_set_running(false);
    save(&before);
    load(&pristine);
    load(&before);
    save(&after);
    for (unsigned i = 0; !tainted && i < fuzz_devices->len; i++) {
        const GByteArray *old = before.sections->pdata[i];
        const GByteArray *new = after.sections->pdata[i];

        if (old->len != new->len ||
            (old->len && memcmp(old->data, new->data, old->len) != 0)) {
            fuzz_fail("loading changes the state of %s",
                      qdev_get_vmsd(fuzz_devices->pdata[i])->name);
        }
    }
    machine_set_running(true);
}

void state_snapshot(bool restore)
{
    machine_set_running(false);
    if (restore && taken.sections) {
        machine_reset();
        load(&taken);
    } else {
        save(&taken);
    }
    machine_set_running(true);
}

static size_t map_fields(GArray *spans, const VMStateDescription *vmsd,
                         char *opaque, size_t offset);

/* A subsection starts with a marker, its counted name and its version. */
static size_t map_subsections(GArray *spans, const VMStateDescription *vmsd,
                              char *opaque, size_t offset)
{
    for (int i = 0; vmsd->subsections && vmsd->subsections[i]; i++) {
        const VMStateDescription *sub = vmsd->subsections[i];

        if (!sub->needed || sub->needed(opaque)) {
            offset += 2 + strlen(sub->name) + sizeof(uint32_t);
            offset = map_fields(spans, sub, opaque, offset);
        }
    }
    return offset;
}

/* Appends the spans of a structure that starts at @offset; returns its end. */
static size_t map_fields(GArray *spans, const VMStateDescription *vmsd,
                         char *opaque, size_t offset)
{
    for (const VMStateField *field = vmsd->fields; field->name; field++) {
        Span span = { field->name, offset, field->size, 1 };

        if (field->field_exists &&
            !field->field_exists(opaque, vmsd->version_id)) {
            continue;
        }
        if (field->flags & VMS_ARRAY) {
            span.count = field->num;
        }
        if (field->flags & VMS_STRUCT) {
            for (size_t i = 0; i < span.count; i++) {
                unsigned known = spans->len;

                offset = map_fields(spans, field->vmsd,
                                    opaque + field->offset + i * field->size,
                                    offset);
                if (i >= SAMPLED_ELEMENTS) {
                    g_array_set_size(spans, known);
                }
            }
            continue;
        }
        if (field->flags & VMS_VBUFFER) {
            span.count = ldl_he_p(opaque + field->size_offset);
            span.size = 1;
        } else if (field->info == &vmstate_info_timer) {
            span.size = sizeof(int64_t);
        } else if (field->flags & VMS_BUFFER) {
            span.count = span.size;
            span.size = 1;
        }
        if (span.count) {
            g_array_append_val(spans, span);
            offset += span.count * span.size;
        }
    }
    return map_subsections(spans, vmsd, opaque, offset);
}

static uint64_t damaged_value(uint64_t old, unsigned bits, const uint8_t *how)
{
    uint64_t power = UINT64_C(1) << how[1] % bits;

    switch (how[0] % DAMAGE_COUNT) {
    case DAMAGE_SET:
        return how[1] | how[2] << 8;
    case DAMAGE_ADD:
        return old + (int8_t)how[1];
    case DAMAGE_FLIP:
        return old ^ power;
    default:
        return (how[3] & 1 ? -power : power) + (int8_t)how[2];
    }
}

static void damage(Snapshot *snapshot, const uint8_t *arg)
{
    unsigned index = arg[0] % fuzz_devices->len;
    DeviceState *dev = fuzz_devices->pdata[index];
    GByteArray *section = snapshot->sections->pdata[index];
    g_autoptr(GArray) spans = g_array_new(false, false, sizeof(Span));
    const Span *span;
    size_t size;
    uint8_t *p;

    /* That section is the state of QEMU's IDE core, and not ours to check. */
    if (!section->len || object_dynamic_cast(OBJECT(dev), "superio-ide")) {
        return;
    }
    size = map_fields(spans, qdev_get_vmsd(dev), (char *)dev, 0);
    g_assert(size == section->len);
    if (object_dynamic_cast(OBJECT(dev), "superio-floppy")) {
        disks_note_damage();
    }
    span = &g_array_index(spans, Span, arg[1] % spans->len);
    p = section->data + span->offset + arg[2] % span->count * span->size;
    stn_be_p(
        p, (int)span->size,
        damaged_value(ldn_be_p(p, (int)span->size), 8 * span->size, &arg[3]));
    qemu_log("fuzzer: %s.%s = 0x%" PRIx64 "\n", qdev_get_vmsd(dev)->name,
             span->name, ldn_be_p(p, (int)span->size));
}

/*
 * After a refusal the sound state must load. A user can also go on without
 * that, since a failed loadvm only leaves the machine stopped.
 */
void state_load_damaged(const Step *steps, size_t count)
{
    g_auto(Snapshot) sound = { 0 };
    g_auto(Snapshot) damaged = { 0 };

    machine_set_running(false);
    save(&sound);
    save(&damaged);
    for (size_t i = 0; i < count; i++) {
        damage(&damaged, steps[i].arg);
    }
    if (try_load(&damaged) && !(steps[0].arg[DAMAGE_GO_ON] & 1)) {
        load(&sound);
    } else {
        tainted = true;
    }
    machine_set_running(true);
}
