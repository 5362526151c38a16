/*
 * What the fuzzers of superio-image's own parsers do with an input
 *
 * They load it, report on it and draw it. The picture must be well-formed, and
 * the disk must convert to a file that opens.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "../../tools/draw.h"
#include "../../tools/export.h"
#include "../../tools/input.h"
#include "../../tools/unrecovered.h"
#include "../unit/flux-samples.h"
#include "input-target.h"

static void check_picture(const Disk *disk)
{
    static const GMarkupParser no_callbacks;
    g_autoptr(GByteArray) svg = draw_disk(disk, "");
    g_autoptr(GMarkupParseContext) parser =
        g_markup_parse_context_new(&no_callbacks, 0, NULL, NULL);

    g_assert_true(g_markup_parse_context_parse(parser, (char *)svg->data,
                                               svg->len, NULL));
    g_assert_true(g_markup_parse_context_end_parse(parser, NULL));
}

static void check_converts(const SioMedium *medium, SioImageFormat format)
{
    g_autoptr(GString) losses = g_string_new(NULL);
    g_autoptr(GByteArray) bytes =
        export_medium(medium, sio_image_ops(format), losses);
    g_autoptr(MemoryFile) file = memory_file_new(bytes->data, bytes->len);
    g_autoptr(SioMedium) copy =
        sio_medium_open(&file->host, format, SIO_DRIVE_AUTO, NULL);

    g_assert_true(copy || losses->len || bytes->len > SIO_IMAGE_MAX_SIZE);
}

static void run_file(const uint8_t *data, size_t size)
{
    g_autoptr(GBytes) file = g_bytes_new(data, size);
    g_autoptr(GError) error = NULL;
    g_autoptr(Input) input =
        input_load(file, &(InputOptions){ SIO_IMAGE_AUTO }, &error);
    g_autoptr(GString) report = g_string_new(NULL);
    SioImageFormat format = SIO_IMAGE_IMD + size % (SIO_IMAGE__MAX - 2);
    Disk disk;

    g_assert_true(!input != !error);
    /* The fuzzer would spend its time on the blank 1.44M of any short file. */
    if (!input || (input->medium->ops->has_geometry && size % 32)) {
        return;
    }
    disk = disk_of(input->medium);
    check_picture(&disk);
    if (input->flux) {
        report_unrecovered(&disk, report);
    }
    if (input->flux && export_is_possible(sio_image_ops(format))) {
        check_converts(input->medium, format);
    }
}

static void run_made(GByteArray *file)
{
    run_file(file->data, file->len);
    g_byte_array_unref(file);
}

static void run_kryoflux(const uint8_t *data, size_t size)
{
    static const char *const names[] = { "00.0.raw", NULL };
    g_autoptr(GByteArray) stream = g_byte_array_new();

    g_byte_array_append(stream, data, size);
    run_made(sample_zip(names, &stream));
}

/* zlib's checksum would stop most changes, so an input may be a bare track. */
static void run_mfi(const uint8_t *data, size_t size)
{
    if (size && data[0] == 'M') {
        run_file(data, size);
    } else {
        run_made(sample_mfi(data, size));
    }
}

static void spoil(GByteArray *cells, const Recording *r, unsigned track,
                  unsigned turn, GRand *rand)
{
    record_noise(cells, r->data[g_rand_int_range(rand, 0, 2)] + 64, 4, rand);
}

/* To keep it small, the track has no flux after its two sectors. */
static SampleCapture *seed_capture(GRand *rand)
{
    g_autoptr(Recording) r = recording_new(g_rand_int_range(rand, 0, 4) == 0);
    SampleCapture *capture = capture_empty();
    CaptureSpec spec = { .turns = g_rand_int_range(rand, 1, 4),
                         .jitter_ns = 100,
                         .seed = g_rand_int(rand),
                         .damage = g_rand_boolean(rand) ? spoil : NULL };
    uint32_t used;

    for (unsigned i = 1; i <= 2; i++) {
        SampleSector sector = { { 0, 0, i, g_rand_int_range(rand, 0, 9) / 7 },
                                .seed = g_rand_int(rand) };

        record_sector(r, &sector, 128);
        record_gap(r, 8);
    }
    used = r->cells->len;
    memset(g_byte_array_set_size(r->cells, 100000)->data + used, 0,
           100000 - used);
    spec.index_cell = g_rand_boolean(rand) ? 0 : used / 2;
    capture_track(capture, 0, r, &spec);
    return capture;
}

static GByteArray *seed_scp(GRand *rand)
{
    g_autoptr(SampleCapture) capture = seed_capture(rand);

    return sample_scp(capture);
}

static GByteArray *seed_kryoflux(GRand *rand)
{
    g_autoptr(SampleCapture) capture = seed_capture(rand);

    return sample_kryoflux(sample_flux(capture, 0));
}

static GByteArray *seed_mfi(GRand *rand)
{
    g_autoptr(SampleCapture) capture = seed_capture(rand);
    g_autoptr(GByteArray) words = sample_mfi_words(sample_flux(capture, 0));

    return g_rand_boolean(rand) ? sample_mfi(words->data, words->len) :
                                  g_steal_pointer(&words);
}

static GByteArray *seed_member(GRand *rand)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 2, 0, 250);

    return g_rand_boolean(rand) ? sample_imd(disk, "<&>") : seed_scp(rand);
}

static GByteArray *seed_zip(GRand *rand)
{
    static const char *const names[] = { "t00.0.raw", "t00.1.raw", "._a", "a",
                                         NULL };
    unsigned first = g_rand_int_range(rand, 0, 4);
    g_autoptr(GByteArray) file =
        first < 2 ? seed_kryoflux(rand) : seed_member(rand);
    GByteArray *files[] = { file, file, file, file };

    return sample_zip(names + first, files);
}

static GByteArray *seed_gzip(GRand *rand)
{
    g_autoptr(GByteArray) file = seed_member(rand);

    return sample_gzip(file);
}

const InputTarget input_targets[] = {
    { "scp", run_file, seed_scp },
    { "kryoflux", run_kryoflux, seed_kryoflux },
    { "mfi", run_mfi, seed_mfi },
    { "zip", run_file, seed_zip },
    { "gzip", run_file, seed_gzip },
    { NULL },
};
