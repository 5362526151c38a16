/*
 * Tells the user which rule of the datasheet the guest has broken.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/function.h"
#include "qemu/error-report.h"

/* How often a function logs one kind of line, for the life of the process. */
#define MAX_REPEATS 10

void sio_log_limited(SioFunction *fn, const char *kind, const char *text)
{
    unsigned count =
        GPOINTER_TO_UINT(g_hash_table_lookup(fn->misuse_counts, kind));

    if (count == MAX_REPEATS) {
        return;
    }
    count++;
    g_hash_table_insert(fn->misuse_counts, (char *)kind,
                        GUINT_TO_POINTER(count));
    qemu_log_mask(LOG_GUEST_ERROR, "%s: %s%s\n", fn->name, text,
                  count == MAX_REPEATS ? " [no more of these are shown]" : "");
}

void sio_report_misuse_of_kind(SioFunction *fn, const char *kind,
                               const char *section, const char *text)
{
    g_autofree char *line = g_strdup_printf("%s (datasheet %s)", text, section);

    sio_log_limited(fn, kind, line);

    /* Stopping once for each kind lets "cont" get past a repeated mistake. */
    if (fn->options.stop_on_misuse && runstate_is_running() &&
        g_hash_table_add(fn->misuse_pauses, (char *)kind)) {
        warn_report("%s: %s; pausing the machine", fn->name, line);
        qemu_system_vmstop_request_prepare();
        qemu_system_vmstop_request(RUN_STATE_PAUSED);
        cpu_stop_current();
    }
}

void sio_report_misuse(SioFunction *fn, const char *section, const char *fmt,
                       ...)
{
    g_autofree char *text = NULL;
    va_list ap;

    va_start(ap, fmt);
    text = g_strdup_vprintf(fmt, ap);
    va_end(ap);
    sio_report_misuse_of_kind(fn, fmt, section, text);
}

void sio_report_notice(SioFunction *fn, const char *fmt, ...)
{
    g_autofree char *text = NULL;
    va_list ap;

    if (!qemu_loglevel_mask(LOG_GUEST_ERROR)) {
        return;
    }
    va_start(ap, fmt);
    text = g_strdup_vprintf(fmt, ap);
    va_end(ap);
    sio_log_limited(fn, fmt, text);
}
