/*
 * MAME's floptool reads the HFE images that we make and that a guest changes
 *
 * It knows no 86F, so a disk goes through that format on its way. It refuses an
 * HFE image of 40 cylinders.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "support.h"

typedef struct Case {
    const char *name;
    unsigned sectors, kbps;
} Case;

static const Case cases[] = {
    { "/floptool/hfe-720k", 9, 250 },
    { "/floptool/hfe-1440k", 18, 500 },
};

static void change_disk(const Case *c, const char *name, GByteArray *raw,
                        unsigned cylinder)
{
    g_autoptr(Bench) b = bench_open(get_file(name), SIO_DRIVE_AUTO);
    size_t track_size = (size_t)c->sectors * 512;
    uint8_t *track = raw->data + track_size * 2 * cylinder;

    format_plain(b, cylinder, cylinder, 0, c->sectors, c->kbps);
    memset(track, 0xf6, track_size);
    write_sector(b, cylinder, 0, 1, 5000, false);
    sample_fill(track, 512, 5000);
    write_sector(b, cylinder, 1, 2, 6000, false);
    sample_fill(track + track_size + 512, 512, 6000);
    put_file(name, copy_of(b->file->bytes));
}

static void test_floptool_reads(const void *data)
{
    const Case *c = data;
    g_autoptr(GByteArray) raw = sample_raw((size_t)160 * 512 * c->sectors);
    g_autoptr(GByteArray) back = NULL;

    put_file("in.img", copy_of(raw));
    g_assert_cmpint(run(NULL, NULL, "superio-image convert in.img a.86f"), ==,
                    0);
    change_disk(c, "a.86f", raw, 10);
    g_assert_cmpint(run(NULL, NULL, "superio-image convert a.86f b.hfe"), ==,
                    0);
    change_disk(c, "b.hfe", raw, 79);

    g_assert_cmpint(run(NULL, NULL, "floptool flopconvert hfe pc b.hfe c.img"),
                    ==, 0);
    back = get_file("c.img");
    g_assert_cmpmem(back->data, back->len, raw->data, raw->len);
}

void add_floptool_hfe_tests(void)
{
    for (unsigned i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_test_add_data_func(cases[i].name, &cases[i], test_floptool_reads);
    }
}
