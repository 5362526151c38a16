/*
 * Trace events that show each command and result with the names of its bytes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"
#include "trace.h"

/* Appends " NAME=XX" for each byte, and " XX" once the names run out. */
static void append_bytes(GString *text, const char *names, const uint8_t *bytes,
                         unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        int length = (int)strcspn(names, " ");

        g_string_append_printf(text, " %.*s%s%02X", length, names,
                               length ? "=" : "", bytes[i]);
        names += length + (names[length] == ' ');
    }
}

/* Appends the name of each bit that is set. @names starts with bit 7. */
static void append_flags(GString *text, const char *const names[8],
                         uint8_t value)
{
    for (unsigned i = 0; i < 8; i++) {
        if (names[i] && (value & 0x80 >> i)) {
            g_string_append_printf(text, " %s", names[i]);
        }
    }
}

void sio_fdc_trace_command(const SioFdc *s)
{
    static const char *const flags[8] = { "MT", "MFM", "SK" };
    g_autoptr(GString) text = NULL;

    if (!trace_event_get_state_backends(TRACE_SUPERIO_FDC_COMMAND)) {
        return;
    }
    text = g_string_new(NULL);
    if (s->command->action) {
        append_flags(text, flags, s->params.opcode);
    }
    append_bytes(text, s->command->parameter_names, &s->args[1],
                 s->arg_count - 1);
    trace_superio_fdc_command(s->parent_obj.name, s->command->name,
                              s->params.opcode, text->str);
}

void sio_fdc_trace_result(const SioFdc *s)
{
    static const char *const st1[8] = {
        "end-of-track", NULL,      "crc-error",    "overrun",
        NULL,           "no-data", "not-writable", "missing-address-mark",
    };
    static const char *const st2[8] = {
        NULL,       "control-mark", "data-crc-error", "wrong-cylinder",
        "scan-hit", "scan-not-met", "bad-cylinder",   "missing-data-mark",
    };
    g_autoptr(GString) text = NULL;

    if (!trace_event_get_state_backends(TRACE_SUPERIO_FDC_RESULT)) {
        return;
    }
    text = g_string_new(NULL);
    append_bytes(text, s->command->result_names ?: "", s->result,
                 s->result_count);
    if (s->command->action) {
        append_flags(text, st1, s->result[1]);
        append_flags(text, st2, s->result[2]);
    }
    trace_superio_fdc_result(s->parent_obj.name, s->command->name, text->str);
}

void sio_fdc_trace_dor(const SioFdc *s, uint8_t value)
{
    trace_superio_fdc_dor(
        s->parent_obj.name, value, FIELD_EX8(value, DOR, DRIVE_SEL),
        !FIELD_EX8(value, DOR, NRESET), FIELD_EX8(value, DOR, DMAEN),
        FIELD_EX8(value, DOR, MTR));
}

void sio_fdc_trace_dsr(const SioFdc *s, uint8_t value)
{
    trace_superio_fdc_dsr(
        s->parent_obj.name, value, FIELD_EX8(value, DSR, DRATE),
        FIELD_EX8(value, DSR, PRECOMP), FIELD_EX8(value, DSR, LOW_POWER),
        FIELD_EX8(value, DSR, RESET));
}

void sio_fdc_trace_ccr(const SioFdc *s, uint8_t value)
{
    trace_superio_fdc_ccr(s->parent_obj.name, value,
                          FIELD_EX8(value, CCR, DRATE));
}
