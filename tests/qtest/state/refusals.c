/*
 * Saved states that must be refused: another chip's, and damaged ones.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "state.h"

#define SMALL "-m 2 -drive if=floppy,driver=null-co,size=1440k,read-zeroes=on"

/* QEMU must end with an error that holds @cause, and not by a signal. */
static void assert_refused(SioMachine *m, const char *path, const char *cause)
{
    g_autofree char *message = sio_machine_load_refusal(m, path);

    if (!strstr(message, cause)) {
        g_assert_cmpstr(message, ==, cause);
    }
}

static void assert_other_refuses(SioChip chip, const char *props,
                                 const char *path, const char *cause)
{
    g_autoptr(SioMachine) m = sio_machine_new(chip);

    sio_machine_start(m, props, SMALL);
    sio_machine_stop(m);
    assert_refused(m, path, cause);
}

static const char *save(SioMachine *m)
{
    const char *path = sio_machine_file(m, "state");

    sio_machine_save(m, path);
    return path;
}

static void test_another_chip(SioMachine *m)
{
    static const SioChip next[] = {
        [SIO_PC87334] = SIO_FDC37C669, [SIO_FDC37C669] = SIO_LPC47N227,
        [SIO_LPC47N227] = SIO_PC8477B, [SIO_PC8477B] = SIO_I82078_64,
        [SIO_I82078_64] = SIO_PC87334,
    };

    sio_machine_start(m, "", SMALL);
    assert_other_refuses(next[m->chip], "", save(m), "load");
}

static void test_another_package(SioMachine *m)
{
    sio_machine_start(m, "", SMALL);
    assert_other_refuses(m->chip ^ SIO_INTEL, "", save(m),
                         m->chip == SIO_I82078_64 ? "package=64" :
                                                    "package=44");
}

static void test_another_timing(SioMachine *m)
{
    bool real = m->chip & SIO_SUPERIOS;

    sio_machine_start(m, real ? "timing=real" : "timing=fast", SMALL);
    assert_other_refuses(m->chip, real ? "timing=fast" : "timing=real", save(m),
                         "timing");
}

static size_t find(const GByteArray *stream, const void *bytes, size_t size)
{
    const uint8_t *found = memmem(stream->data, stream->len, bytes, size);

    g_assert_nonnull(found);
    return found - stream->data;
}

/*
 * The other functions' tests damage their own states. These offsets count from
 * the bytes of the command, in version 1 of superio-fdc.
 */
enum {
    PHASE = -1,
    ARG_COUNT = 17,
    RESULT_COUNT = ARG_COUNT + 1 + 16,
    RESULT_POSITION,
};

static void test_fdc_index(SioMachine *m)
{
    static const uint8_t command[] = { 0x46, 0, 0x4b, 1, 0x6d, 2, 0x6e, 0x5a };
    static const int damage[][2] = {
        { PHASE, 5 },
        { ARG_COUNT, 18 },
        { RESULT_COUNT, 17 },
        { RESULT_POSITION, 7 },
    };
    SioFd fd = sio_fd_new(m);
    const char *path;

    sio_machine_start(m, "", SMALL);
    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_send(&fd, "46 00 4B 01 6D 02 6E 5A FF");
    sio_fd_wait_irq(&fd);
    path = save(m);

    for (size_t i = 0; i < ARRAY_SIZE(damage); i++) {
        GByteArray *stream = get_file(path);

        stream->data[find(stream, command, sizeof(command)) + damage[i][0]] =
            damage[i][1];
        assert_refused(m, put_file(m, "damaged", stream), "superio-fdc'");
    }
}

void add_refusal_tests(void)
{
    sio_test_add("refusal/chip", SIO_ALL_CHIPS & ~SIO_I82078_44,
                 test_another_chip);
    sio_test_add("refusal/package", SIO_INTEL, test_another_package);
    sio_test_add("refusal/timing", SIO_LPC47N227 | SIO_PC8477B,
                 test_another_timing);
    sio_test_add("refusal/fdc-index", SIO_I82078_64, test_fdc_index);
}
