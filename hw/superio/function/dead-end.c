/*
 * Reports that the guest uses a function that cannot work, and says why.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/dead-end.h"

/* This many reads are a wait, and no longer a probe. */
#define WAITING_POLLS 1000

void sio_report_dead_end(SioFunction *fn, SioNeed need, const char *fmt, ...)
{
    g_autoptr(GString) text = NULL;
    g_autofree char *role = NULL;
    SioObstacle obstacle;
    va_list ap;

    if (fn->needs_reported & BIT(need)) {
        return;
    }
    fn->needs_reported |= BIT(need);
    text = g_string_new(NULL);
    va_start(ap, fmt);
    g_string_append_vprintf(text, fmt, ap);
    va_end(ap);

    obstacle = fn->diagnosis->find_obstacle(fn, need);
    if (obstacle.cause) {
        g_string_append_printf(text, ", because %s", obstacle.cause);
        g_free(obstacle.cause);
    }
    role = g_strconcat(obstacle.register_name ?: "", " written", NULL);
    sio_report_earlier_misuse(fn, fmt, obstacle.section, text->str, role,
                              obstacle.written);
}

void sio_dead_end_poll(SioFunction *fn, SioNeed need, const char *register_name)
{
    if (sio_misuse_wanted(fn) && ++fn->futile_polls == WAITING_POLLS) {
        sio_report_dead_end(fn, need,
                            "%s was read %u times; it will not change",
                            register_name, WAITING_POLLS);
    }
}
