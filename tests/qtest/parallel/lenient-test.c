/*
 * lenient=on, and the warning that points to it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

/* QEMU's own port prints whatever control bit 5 says. */
static void print_reversed(SioLpt lpt, const char *text)
{
    for (; *text; text++) {
        sio_lpt_out(lpt, SIO_LPT_DATA, *text);
        sio_lpt_out(lpt, SIO_LPT_CONTROL,
                    IDLE | SIO_LPT_REVERSE | SIO_LPT_STROBE);
        sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE | SIO_LPT_REVERSE);
    }
}

static void test_direction(SioMachine *m)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_BIDIRECTIONAL, "lenient=on");
    g_autofree char *log = NULL;
    char id[8];

    /* Byte mode strobes in reverse too, and means it. */
    g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_BYTE | SIO_1284_DEVICE_ID));
    g_assert_cmpuint(sio_lpt_read_bytes(lpt, id, 6), ==, 6);
    g_assert_cmpmem(id + 2, 4, "MFG:", 4);
    sio_lpt_terminate(lpt);
    assert_log_quiet(m);

    print_reversed(lpt, "ok");
    assert_printed_text(m, "ok");
    log = sio_machine_log(m);
    g_assert_nonnull(strstr(log, "control bit 5 set"));
}

static bool warned(SioMachine *m)
{
    g_autofree char *text = NULL;

    g_assert_true(
        g_file_get_contents(sio_machine_file(m, "stderr"), &text, NULL, NULL));
    return strstr(text, "control bit 5 set") && strstr(text, "lenient=on");
}

static void test_direction_warning(SioMachine *m)
{
    g_autofree char *args = g_strdup_printf("-device superio-printer 2>%s",
                                            sio_machine_file(m, "stderr"));
    SioLpt lpt = bench_start(m, SIO_LPT_BIDIRECTIONAL, "", args);

    print_reversed(lpt, "UUUUUUUUUUUUUUUU");
    g_assert_false(warned(m));
    print_reversed(lpt, "a line of text");
    g_assert_true(warned(m));
}

void add_lenient_tests(void)
{
    sio_test_add("lenient/direction", SIO_SUPERIOS, test_direction);
    sio_test_add("lenient/warning", SIO_PC87334, test_direction_warning);
}
