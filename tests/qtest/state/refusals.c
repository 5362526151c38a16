/*
 * Saved states that must be refused: another machine's, and damaged ones.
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

/* The name of the device, without its options. */
static char *device_name(SioChip chip)
{
    const char *device = sio_chip_info(chip)->device;

    return g_strndup(device, strcspn(device, ","));
}

/* A Super I/O's state starts with its registers, and then names the chip. */
static char *chip_mismatch(SioChip saved, SioChip loading)
{
    g_autofree char *saved_name = device_name(saved);
    g_autofree char *name = device_name(loading);

    if (!sio_chip_has(saved, SIO_HAS_CONFIG)) {
        return g_strdup_printf(
            "saved with the chip %s, but this machine has %s", saved_name,
            name);
    }
    if (sio_chip_has(loading, SIO_HAS_CONFIG)) {
        return g_strdup("saved with another chip");
    }
    return g_strdup_printf(
        "saved with a Super I/O chip, but this machine has %s", name);
}

static void test_another_chip(SioMachine *m)
{
    const char *path;

    sio_machine_start(m, "", SMALL);
    path = save(m);
    for (SioChip other = SIO_PC87334; other <= SIO_I82078_64; other <<= 1) {
        g_autofree char *cause = chip_mismatch(m->chip, other);

        if (other != m->chip) {
            assert_other_refuses(other, "", path, cause);
        }
    }
}

static void check_no_chip(SioMachine *m, const char *args, const char *cause)
{
    const char *path;

    sio_machine_start(m, "", "%s", args);
    sio_machine_stop(m);
    m->qts = qtest_initf("-nodefaults -m 16 %s", args);
    path = save(m);
    assert_refused(m, path, cause);
}

static void test_no_chip(SioMachine *m)
{
    check_no_chip(m, "-M pc", "saved with QEMU's own isa-fdc");
    if (sio_chip_has(m->chip, SIO_HAS_CONFIG)) {
        check_no_chip(m, "-M q35 -serial null -serial null -serial null",
                      "saved with QEMU's own isa-serial");
        check_no_chip(m, "-M q35 -parallel null",
                      "saved with QEMU's own isa-parallel");
    }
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
    bool real = sio_chip_has(m->chip, SIO_HAS_CONFIG);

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
    sio_test_add("refusal/no-chip", SIO_PC87334 | SIO_PC8477B, test_no_chip);
    sio_test_add("refusal/package", SIO_INTEL, test_another_package);
    sio_test_add("refusal/timing", SIO_LPC47N227 | SIO_PC8477B,
                 test_another_timing);
    sio_test_add("refusal/fdc-index", SIO_I82078_64, test_fdc_index);
}
