/*
 * Replay -trace and -d trace:, which QEMU handles before it loads a plugin
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qemu/log.h"
#include "trace/control.h"
#include "loader.h"

static bool is_option(const char *arg, const char *option)
{
    /* QEMU takes one dash or two. */
    return g_str_equal(g_str_has_prefix(arg, "--") ? arg + 1 : arg, option);
}

void sio_trace_replay(void)
{
    g_autofree char *args = NULL;
    const char *previous = "";
    gsize size;

    if (!g_file_get_contents("/proc/self/cmdline", &args, &size, NULL)) {
        return;
    }
    for (const char *arg = args; arg < args + size; arg += strlen(arg) + 1) {
        if (is_option(previous, "-trace")) {
            trace_opt_parse(arg);
        } else if (is_option(previous, "-d")) {
            qemu_str_to_log_mask(arg);
        }
        previous = arg;
    }
}
