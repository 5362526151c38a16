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

static unsigned times_logged(const SioFunction *fn, const char *kind)
{
    return GPOINTER_TO_UINT(g_hash_table_lookup(fn->misuse_counts, kind));
}

static void append_address(GString *text, const char *role,
                           SioInstruction instruction)
{
    if (instruction.known) {
        g_string_append_printf(
            text, "%s%s %s 0x%" PRIx64, text->len ? "; " : " [", role,
            instruction.exact ? "at" : "near", instruction.address);
    }
}

/* Such as " [instruction at 0xf0011; CR27 written at 0xf000b]", or "". */
static char *describe_addresses(const SioFunction *fn, const char *role,
                                SioInstruction earlier)
{
    SioInstruction present = sio_guest_instruction();
    GString *text = g_string_new(NULL);

    if (!present.known) {
        present = fn->origin;
    }
    append_address(text, "instruction", present);
    if (!present.known || earlier.address != present.address) {
        append_address(text, role, earlier);
    }
    g_string_append(text, text->len ? "]" : "");
    return g_string_free(text, false);
}

static void log_line(SioFunction *fn, const char *kind, const char *line)
{
    unsigned count = times_logged(fn, kind) + 1;

    if (count > MAX_REPEATS) {
        return;
    }
    g_hash_table_insert(fn->misuse_counts, (char *)kind,
                        GUINT_TO_POINTER(count));
    qemu_log_mask(LOG_GUEST_ERROR, "%s: %s%s\n", fn->name, line,
                  count == MAX_REPEATS ? " [no more of these are shown]" : "");
}

void sio_log_limited(SioFunction *fn, const char *kind, const char *text)
{
    if (times_logged(fn, kind) < MAX_REPEATS) {
        g_autofree char *addresses =
            describe_addresses(fn, NULL, (SioInstruction){ .known = false });
        g_autofree char *line = g_strconcat(text, addresses, NULL);

        log_line(fn, kind, line);
    }
}

void sio_log_once(SioFunction *fn, const char *text)
{
    const char *kind = g_intern_string(text);

    if (qemu_loglevel_mask(LOG_GUEST_ERROR) && !times_logged(fn, kind)) {
        log_line(fn, kind, text);
    }
}

void sio_report_earlier_misuse(SioFunction *fn, const char *kind,
                               const char *section, const char *text,
                               const char *role, SioInstruction earlier)
{
    /* Stopping once for each kind lets "cont" get past a repeated mistake. */
    bool pause = fn->options.stop_on_misuse && runstate_is_running() &&
                 g_hash_table_add(fn->misuse_pauses, (char *)kind);
    g_autofree char *addresses = NULL;
    g_autofree char *line = NULL;

    if (!pause && times_logged(fn, kind) == MAX_REPEATS) {
        return;
    }
    addresses = describe_addresses(fn, role, earlier);
    line = section ? g_strdup_printf("%s (datasheet %s)%s", text, section,
                                     addresses) :
                     g_strconcat(text, addresses, NULL);
    log_line(fn, kind, line);
    if (pause) {
        warn_report("%s: %s; pausing the machine", fn->name, line);
        qemu_system_vmstop_request_prepare();
        qemu_system_vmstop_request(RUN_STATE_PAUSED);
        cpu_stop_current();
    }
}

void sio_report_misuse_of_kind(SioFunction *fn, const char *kind,
                               const char *section, const char *text)
{
    sio_report_earlier_misuse(fn, kind, section, text, NULL,
                              (SioInstruction){ .known = false });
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
