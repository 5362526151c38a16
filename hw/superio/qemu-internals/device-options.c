/*
 * Keeps the options of each -device, which QEMU discards.
 *
 * A listener's hide_device hook is meant for network failover, but it is shown
 * the options of every -device just before that device is made.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/compat.h"
#include "hw/superio/device-options.h"
#include "qemu/module.h"

static QDict *options_of_next_device;
static GHashTable *options_by_device;

static bool note_options(DeviceListener *listener, const QDict *options,
                         bool from_json, Error **errp)
{
    qobject_unref(options_of_next_device);
    options_of_next_device = qdict_clone_shallow(options);
    return false;
}

/* A device's children are realized before it is, and are not the user's. */
static void note_realize(DeviceListener *listener, DeviceState *dev)
{
    if (options_of_next_device && !dev->hotplugged &&
        sio_device_user_created(dev)) {
        g_hash_table_insert(options_by_device, dev,
                            g_steal_pointer(&options_of_next_device));
    }
}

static void listen_for_devices(void)
{
    static DeviceListener listener = {
        .hide_device = note_options,
        .realize = note_realize,
    };

    options_by_device = g_hash_table_new(NULL, NULL);
    device_listener_register(&listener);
}

/* The one init stage that comes after QEMU's types and before its devices. */
migration_init(listen_for_devices);

bool sio_device_user_created(DeviceState *dev)
{
    g_autofree char *parent = object_get_canonical_path(OBJECT(dev)->parent);

    return g_strcmp0(parent, "/machine/peripheral") == 0 ||
           g_strcmp0(parent, "/machine/peripheral-anon") == 0;
}

const char *sio_device_option(DeviceState *dev, const char *name)
{
    const QDict *options = g_hash_table_lookup(options_by_device, dev);
    const GlobalProperty *global = qdev_find_global_prop(OBJECT(dev), name);
    const char *value = options ? qdict_get_try_str(options, name) : NULL;

    return value ?: global ? global->value : NULL;
}
