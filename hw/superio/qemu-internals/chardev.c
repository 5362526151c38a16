/*
 * Looks inside QEMU's chardevs and their multiplexer.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#define SIO_COMPAT_MUX
#include "hw/superio/chardev.h"
#include "monitor/monitor-internal.h"

/* NULL if @chr is NULL or of another type. */
static MuxChardev *as_mux(Chardev *chr)
{
    return (MuxChardev *)CHARDEV_IS_MUX(chr);
}

/* Multiplexers can be stacked. This is the next chardev down, or NULL. */
static Chardev *behind(Chardev *chr)
{
    MuxChardev *mux = as_mux(chr);

    return mux ? mux->chr.chr : NULL;
}

bool sio_chardev_is(const CharBackend *fe, const char *type)
{
    Chardev *chr = fe->chr;

    while (behind(chr)) {
        chr = behind(chr);
    }
    return object_dynamic_cast(OBJECT(chr), type);
}

bool sio_chardev_is_recorded(const CharBackend *fe)
{
    return fe->chr && qemu_chr_has_feature(fe->chr, QEMU_CHAR_FEATURE_REPLAY);
}

bool sio_chardev_has_log(const CharBackend *fe)
{
    for (Chardev *chr = fe->chr; chr; chr = behind(chr)) {
        if (chr->logfd >= 0) {
            return true;
        }
    }
    return false;
}

bool sio_chardev_has_timestamps(const CharBackend *fe)
{
    for (MuxChardev *mux; (mux = as_mux(fe->chr)); fe = &mux->chr) {
        if (mux->timestamps) {
            return true;
        }
    }
    return false;
}

bool sio_chardev_is_shared(const CharBackend *fe)
{
    for (MuxChardev *mux; (mux = as_mux(fe->chr)); fe = &mux->chr) {
        for (int tag = 0; tag < MAX_MUX; tag++) {
            const CharBackend *other = sio_mux_frontend(mux, tag);

            if (other && other != fe &&
                other->chr_can_read != monitor_can_read) {
                return true;
            }
        }
    }
    return false;
}

static gboolean note_condition(void *unused, GIOCondition cond, void *noted)
{
    *(GIOCondition *)noted = cond;
    return G_SOURCE_REMOVE;
}

/* Runs a watch once in a context of our own, so that nothing else runs. */
bool sio_chardev_poll(const CharBackend *fe, GIOCondition wanted,
                      GIOCondition *ready)
{
    static GMainContext *context;
    ChardevClass *cc = CHARDEV_GET_CLASS(fe->chr);
    GSource *watch =
        cc->chr_add_watch ? cc->chr_add_watch(fe->chr, wanted) : NULL;

    if (!watch) {
        return false;
    }
    *ready = 0;
    context = context ?: g_main_context_new();
    g_source_set_callback(watch, (GSourceFunc)note_condition, ready, NULL);
    g_source_attach(watch, context);
    g_main_context_iteration(context, false);
    g_source_destroy(watch);
    g_source_unref(watch);
    return true;
}

SioReleasedChardev sio_chardev_release(DeviceState *dev)
{
    ObjectProperty *property = object_property_find(OBJECT(dev), "chardev");
    CharBackend *fe = object_field_prop_ptr(OBJECT(dev), property->opaque);
    SioReleasedChardev released = { fe->chr, (int)fe->tag };

    qemu_chr_fe_deinit(fe, false);
    return released;
}

int sio_chardev_begin_reattach(SioReleasedChardev released)
{
    MuxChardev *mux = as_mux(released.chr);

    return mux ? sio_mux_swap_next_tag(mux, released.mux_tag) : 0;
}

void sio_chardev_end_reattach(SioReleasedChardev released, int next_tag)
{
    MuxChardev *mux = as_mux(released.chr);

    if (mux) {
        sio_mux_swap_next_tag(mux, next_tag);
    }
}
