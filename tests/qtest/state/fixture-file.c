/*
 * Saves and loads the states in the directory "fixtures".
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "fixture-file.h"
#include "state.h"

#define BIOS_SIZE (128 * SECTOR)

/* The BIOS is blank, so that the stream holds nobody else's code. */
const char *fixture_start_with(SioMachine *m, const char *props,
                               const char *args, GByteArray *image)
{
    const char *disk = put_file(m, "disk", image);

    sio_machine_start(
        m, props,
        "-M pc-i440fx-7.2,hpet=off,vmport=off -m 2 -bios %s "
        "-global apic-common.vapic=off -drive if=floppy,format=raw,file=%s %s",
        put_file(m, "bios",
                 g_byte_array_new_take(g_malloc0(BIOS_SIZE), BIOS_SIZE)),
        disk, args);
    return disk;
}

const char *fixture_start(SioMachine *m, const char *props, const char *args)
{
    return fixture_start_with(m, props, args, sample_raw(SIZE_1440K));
}

static const char *fixture_path(const char *name)
{
    return g_test_get_filename(G_TEST_DIST, "state", "fixtures", name, NULL);
}

bool fixture_is_to_be_made(const char *name)
{
    return g_getenv("SUPERIO_MAKE_FIXTURES") &&
           !g_file_test(fixture_path(name), G_FILE_TEST_EXISTS);
}

static void shell(char *script)
{
    char *argv[] = { (char *)"/bin/sh", (char *)"-ec", script, NULL };
    int status;

    g_assert_true(g_spawn_sync(NULL, argv, NULL, G_SPAWN_DEFAULT, NULL, NULL,
                               NULL, NULL, &status, NULL));
    g_assert_cmpint(status, ==, 0);
    g_free(script);
}

void fixture_save(SioMachine *m, const char *name)
{
    const char *state = sio_machine_file(m, "state");

    sio_machine_save(m, state);
    shell(g_strdup_printf("(echo %" PRId64 "; cat '%s') | gzip -9n > '%s'",
                          m->now_ns, state, fixture_path(name)));
}

void fixture_load(SioMachine *m, const char *name)
{
    const char *path = sio_machine_file(m, "fixture");
    GByteArray *stream;
    int64_t now_ns;
    char *end;

    shell(g_strdup_printf("gzip -dc '%s' > '%s'", fixture_path(name), path));
    stream = get_file(path);
    now_ns = g_ascii_strtoll((char *)stream->data, &end, 10);
    g_byte_array_remove_range(stream, 0, end + 1 - (char *)stream->data);
    sio_machine_load(m, put_file(m, "state", stream), now_ns);
}
