/*
 * Entry points: by LD_PRELOAD and by -plugin
 *
 * A preloaded object starts before QEMU has registered any type, and a plugin
 * after it has stopped listening for them. So the models' constructors only
 * leave their init functions here, and each entry point runs them at its own
 * right moment, once the guard is satisfied.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include <dlfcn.h>
#include "qom/object.h"
#include "loader.h"

#define SIO_COMPAT_PLUGIN
#include "hw/superio/compat.h"

typedef void InitFunction(void);

/* Marks a QEMU that has the models, from any copy of this object. */
static const TypeInfo loaded_marker = {
    .name = "superio-plugin",
    .parent = TYPE_OBJECT,
    .abstract = true,
};

static GSList *init_functions[MODULE_INIT_MAX];
static InitFunction *qtest_accel_init;

void sio_loader_add_init(InitFunction *fn, module_init_type type)
{
    init_functions[type] = g_slist_append(init_functions[type], fn);
}

void sio_loader_add_scsi_init(InitFunction *fn, module_init_type type)
{
    if (!sio_guard_missing_import(sio_qemu_scsi_imports)) {
        sio_loader_add_init(fn, type);
    }
}

void sio_loader_add_audio_init(InitFunction *fn, module_init_type type)
{
    if (!sio_guard_missing_import(sio_qemu_audio_imports)) {
        sio_loader_add_init(fn, type);
    }
}

void sio_loader_add_qtest_accel(InitFunction *fn, module_init_type type)
{
    qtest_accel_init = fn;
}

static void run_init_functions(module_init_type type)
{
    for (GSList *item = init_functions[type]; item; item = item->next) {
        ((InitFunction *)item->data)();
    }
}

static void register_models(void)
{
    if (object_class_by_name(loaded_marker.name)) {
        return;
    }
    sio_guard_check_sizes();
    sio_guard_check_fields_later();
    type_register_static(&loaded_marker);
    run_init_functions(MODULE_INIT_TRACE);
    run_init_functions(MODULE_INIT_QOM);
    run_init_functions(MODULE_INIT_MIGRATION);
}

/* QEMU's own comes first, whether it is built in or a module. */
static void supply_qtest_accel(void)
{
    if (!module_object_class_by_name("qtest-accel")) {
        qtest_accel_init();
    }
}

/* We are first in QEMU's list; go to its end, behind our parent types. */
static void queue_register_models(void)
{
    register_module_init(register_models, MODULE_INIT_QOM);
}

/*
 * Take this object out of LD_PRELOAD, so that QEMU's children do not get it.
 * Returns whether it was there.
 */
static bool leave_preload_list(const char *self)
{
    const char *list = g_getenv("LD_PRELOAD");
    g_auto(GStrv) entries = g_strsplit_set(list ? list : "", ": ", -1);
    g_autoptr(GString) rest = g_string_new("");
    g_autofree char *basename = g_path_get_basename(self);
    bool found = false;

    for (char **entry = entries; *entry; entry++) {
        if (g_str_equal(*entry, self) || g_str_equal(*entry, basename)) {
            found = true;
        } else if (**entry) {
            g_string_append_printf(rest, rest->len ? ":%s" : "%s", *entry);
        }
    }
    if (found && rest->len) {
        g_setenv("LD_PRELOAD", rest->str, true);
    } else if (found) {
        g_unsetenv("LD_PRELOAD");
    }
    return found;
}

/* The launcher passes a path that LD_PRELOAD cannot hold as a descriptor. */
static void close_launcher_descriptor(const char *self)
{
    static const char prefix[] = "/proc/self/fd/";

    if (g_str_has_prefix(self, prefix)) {
        close((int)g_ascii_strtoll(self + strlen(prefix), NULL, 10));
    }
}

static void __attribute__((constructor)) preload_entry(void)
{
    Dl_info self;

    if (!sio_guard_in_qemu()) {
        return;
    }
    sio_guard_check_version();
    if (dladdr(&loaded_marker, &self) && leave_preload_list(self.dli_fname)) {
        close_launcher_descriptor(self.dli_fname);
        register_module_init(queue_register_models, MODULE_INIT_QOM);
        /* The stage after QOM's: a module loaded sooner registers twice. */
        register_module_init(supply_qtest_accel, MODULE_INIT_MIGRATION);
    }
}

int qemu_plugin_version = QEMU_PLUGIN_VERSION;

int qemu_plugin_install(qemu_plugin_id_t id, const qemu_info_t *info, int argc,
                        char **argv)
{
    if (!object_class_by_name(loaded_marker.name)) {
        register_models();
        sio_trace_replay();
    }
    return 0;
}
