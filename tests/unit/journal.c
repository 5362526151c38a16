/*
 * A kill at each change to the file, while a command moves its records
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "support.h"

typedef struct Case {
    const char *name;
    SioImageFormat format;
    unsigned sectors; /* that the command formats, where there were 6 */
    bool whole_blocks, grows_only;
} Case;

static const Case cases[] = {
    { "imd-grows", SIO_IMAGE_IMD, 9, false },
    { "imd-shrinks", SIO_IMAGE_IMD, 2, false },
    { "imd-grows-in-blocks", SIO_IMAGE_IMD, 9, true },
    { "imd-shrinks-in-blocks", SIO_IMAGE_IMD, 2, true },
    { "edsk-grows", SIO_IMAGE_EDSK, 9, false },
    { "edsk-shrinks", SIO_IMAGE_EDSK, 2, false },
    { "edsk-shrinks-in-blocks", SIO_IMAGE_EDSK, 2, true },
    { "imd-grows-on-qed", SIO_IMAGE_IMD, 9, true, true },
    { "imd-shrinks-on-qed", SIO_IMAGE_IMD, 2, true, true },
    { "edsk-shrinks-on-qed", SIO_IMAGE_EDSK, 2, true, true },
};

static void format_sample(SampleTrack *track, unsigned count)
{
    track->count = count;
    for (unsigned i = 0; i < count; i++) {
        track->sectors[i] =
            (SampleSector){ .id = { 1, 0, i + 1, 2 }, .seed = 0xf6 };
    }
}

/* The first kill strikes the command, and the second the repair. */
static SioWriteResult run_killed(const Case *c, int first, int second,
                                 bool *took_effect)
{
    g_autoptr(SampleDisk) disk = sample_disk(4, 1, 6, 2, 250);
    g_autoptr(Bench) b = bench_new(sample_image(disk, c->format));
    SioWriteResult result;

    b->whole_blocks = c->whole_blocks;
    bench_reopen(b);
    b->grows_only = c->grows_only;
    b->changes_left = first;
    result = format_plain(b, 1, 1, 0, c->sectors, 250);

    bench_reopen(b);
    *took_effect = track_at(b, 1, 0)->count == c->sectors;
    if (*took_effect) {
        format_sample(sample_track(disk, 1), c->sectors);
    }
    assert_disk(b->medium, disk);

    b->changes_left = second;
    sio_medium_repair(b->medium);
    bench_reopen(b);
    assert_disk(b->medium, disk);

    /* No journal that is left may undo a later write. */
    g_assert_cmpint(write_sector(b, 3, 0, 1, 1000, false), ==, SIO_WRITE_OK);
    sample_track(disk, 3)->sectors[0].seed = 1000;
    bench_reopen(b);
    assert_disk(b->medium, disk);
    return result;
}

static void test_kill(const void *data)
{
    SioWriteResult result = SIO_WRITE_HOST_ERROR;
    bool took_effect = false;
    unsigned replayed = 0;

    for (int first = 0; result != SIO_WRITE_OK; first++) {
        for (int second = 0; second < 5; second++) {
            result = run_killed(data, first, second, &took_effect);
            replayed += result != SIO_WRITE_OK && took_effect;
        }
    }
    g_assert_true(took_effect);
    g_assert_cmpuint(replayed, >, 0);
}

static void test_repair_leaves_an_ordinary_file(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 2, 2, 250);
    g_autoptr(GByteArray) expected = sample_imd(disk, "");
    g_autoptr(Bench) b = NULL;

    sample_track(disk, 0)->sectors[0].seed = 0;
    b = bench_open(sample_imd(disk, ""), SIO_DRIVE_AUTO);
    b->changes_left = 3; /* the file has grown, and has footer and patch */
    g_assert_cmpint(write_sector(b, 0, 0, 1, 256, false), ==,
                    SIO_WRITE_HOST_ERROR);

    bench_reopen(b);
    g_assert_cmpuint(b->file->bytes->len, >, expected->len);
    sio_medium_repair(b->medium);
    assert_file_is(b, expected);
}

static void test_guest_cannot_forge_a_journal(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 2, 2, 250);
    g_autoptr(Bench) b = bench_open(sample_dsk(disk, true), SIO_DRIVE_AUTO);
    const uint8_t footer[512] = "superio journal\n";

    sio_medium_write(b->medium, 0, 0, 0, footer, 512, false);
    g_assert_cmpint(sio_medium_commit(b->medium), ==, SIO_WRITE_OK);
    sio_medium_write(b->medium, 0, 0, 1, footer, 512, false);
    g_assert_cmpint(sio_medium_commit(b->medium), ==, SIO_WRITE_REFUSED);
    assert_sector(b, 0, 0, 2, 257);
}

static void test_padding_is_used_again(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(4, 1, 6, 2, 250);
    g_autoptr(Bench) b = bench_new(sample_imd(disk, ""));
    unsigned size = 0;

    b->whole_blocks = b->grows_only = true;
    for (unsigned i = 0; i < 8; i++) {
        bench_reopen(b);
        g_assert_cmpint(format_plain(b, 1, 1, 0, i % 2 ? 6 : 9, 250), ==,
                        SIO_WRITE_OK);
        g_assert_true(sio_medium_matches_file(b->medium));
        size = i < 2 ? b->file->bytes->len : size;
    }
    g_assert_cmpuint(b->file->bytes->len, ==, size);
}

/* The drive's time stamps missed it, and the size is the same. */
static void test_file_changed_unnoticed(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 6, 2, 250);
    g_autoptr(Bench) b = bench_open(sample_imd(disk, "ab"), SIO_DRIVE_AUTO);
    g_autoptr(GByteArray) other = sample_imd(disk, "a");

    g_byte_array_append(other, (const uint8_t[]){ 0 }, 1);
    g_assert_cmpuint(other->len, ==, b->file->bytes->len);
    memcpy(b->file->bytes->data, other->data, other->len);

    g_assert_cmpint(write_sector(b, 1, 0, 1, 1000, false), ==,
                    SIO_WRITE_HOST_ERROR);
    g_assert_cmpint(format_plain(b, 1, 1, 0, 9, 250), ==, SIO_WRITE_HOST_ERROR);
    g_assert_false(sio_medium_matches_file(b->medium));
    assert_file_is(b, other);
}

void add_journal_tests(void)
{
    for (unsigned i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path = g_strdup_printf("/journal/%s", cases[i].name);

        g_test_add_data_func(path, &cases[i], test_kill);
    }
    g_test_add_func("/journal/repair", test_repair_leaves_an_ordinary_file);
    g_test_add_func("/journal/padding", test_padding_is_used_again);
    g_test_add_func("/journal/changed", test_file_changed_unnoticed);
    g_test_add_func("/journal/forgery", test_guest_cannot_forge_a_journal);
}
