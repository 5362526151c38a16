/*
 * Decoding flux: SCP, KryoFlux and MFI, the PLL, and the merging of turns
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "../../tools/flux/flux.h"
#include "../../tools/input.h"
#include "flux-samples.h"
#include "support.h"

#define SCP_TRACK_0 0x2b0

/* These take @file. */
static Input *try_load(GByteArray *file, GError **error)
{
    g_autoptr(GBytes) bytes = g_byte_array_free_to_bytes(file);

    return input_load(bytes, &(InputOptions){ SIO_IMAGE_AUTO }, error);
}

static Input *load(GByteArray *file)
{
    g_autoptr(GError) error = NULL;
    Input *input = try_load(file, &error);

    g_assert_no_error(error);
    return input;
}

static void assert_loads_as(GByteArray *file, const SampleDisk *disk)
{
    g_autoptr(Input) input = load(file);

    assert_disk(input->medium, disk);
    g_assert_cmpstr(input->file->warnings->str, ==, "");
}

static void assert_load_fails(GByteArray *file, const char *pattern)
{
    g_autoptr(GError) error = NULL;

    g_assert_null(try_load(file, &error));
    assert_matches(error->message, pattern);
}

static GByteArray *scp_of(const SampleDisk *disk, const CaptureSpec *spec)
{
    g_autoptr(SampleCapture) capture = capture_disk(disk, spec);

    return sample_scp(capture);
}

static GByteArray *mfi_of(const SampleCapture *capture)
{
    g_autoptr(GByteArray) words = sample_mfi_words(sample_flux(capture, 0));

    return sample_mfi(words->data, words->len);
}

static GByteArray *patched(const GByteArray *file, uint32_t at, uint32_t value,
                           unsigned width)
{
    GByteArray *copy = copy_of(file);

    for (unsigned i = 0; i < width; i++) {
        copy->data[at + i] = value >> 8 * i;
    }
    return copy;
}

static GByteArray *cut(const GByteArray *file, uint32_t size)
{
    return g_byte_array_set_size(copy_of(file), size);
}

/* One track of any rate and encoding, with faults and with uniform data. */
static SampleDisk *random_track(GRand *rand)
{
    static const unsigned rates[] = { 250, 250, 500, 1000 };
    static const uint8_t fillers[] = { 0x00, 0xff, 0xaa, 0xf6, 0xe5 };
    static const unsigned flags[] = { SIO_RECORD_DELETED, SIO_RECORD_DATA_CRC,
                                      SIO_RECORD_ID_CRC, SIO_RECORD_NO_DATA };
    unsigned kbps = rates[g_rand_int_range(rand, 0, 4)];
    bool fm = kbps < 1000 && g_rand_int_range(rand, 0, 4) == 0;
    unsigned n = g_rand_int_range(rand, 0, 4);
    unsigned most = (kbps * 25 / (1 + fm) - 200) / (sio_sector_size(n) + 80);
    unsigned count = MIN(most, SAMPLE_MAX_SECTORS);
    SampleDisk *disk = sample_disk(1, 1, count, n, kbps);
    SampleTrack *track = sample_track(disk, 0);
    unsigned filler = g_rand_int_range(rand, 0, 2 * sizeof(fillers));

    track->fm = fm;
    for (unsigned i = 0; i < count; i++) {
        unsigned fault = g_rand_int_range(rand, 0, 30);

        track->sectors[i].seed =
            filler < sizeof(fillers) ? fillers[filler] : g_rand_int(rand);
        track->sectors[i].flags = fault < 4 ? flags[fault] : 0;
    }
    return disk;
}

static void test_random_tracks(void)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(17);

    for (unsigned i = 0; i < 60; i++) {
        g_autoptr(SampleDisk) disk = random_track(rand);
        CaptureSpec spec = {
            .turns = g_rand_int_range(rand, 1, 4),
            .slow = g_rand_double_range(rand, -0.2, 0.08),
            .wobble = g_rand_double_range(rand, 0, 0.03),
            .jitter_ns = 30000.0 / sample_track(disk, 0)->kbps,
            .index_jitter_ns = 5000,
            .seed = i,
        };
        g_autoptr(SampleCapture) capture = capture_disk(disk, &spec);

        g_test_message("track %u", i);
        assert_loads_as(i % 3 == 0 ? sample_scp(capture) :
                        i % 3 == 1 ? sample_kryoflux_zip(capture) :
                                     mfi_of(capture),
                        disk);
    }
}

/* No one setting of the PLL can read both of these. */
static void test_jitter_and_wobble(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 2, 9, 2, 250);

    assert_loads_as(scp_of(disk, &(CaptureSpec){ 1, .jitter_ns = 260 }), disk);
    assert_loads_as(scp_of(disk, &(CaptureSpec){ 1, .wobble = 0.08 }), disk);
}

static void test_high_density_at_360_rpm(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 15, 2, 500);
    g_autoptr(SampleCapture) capture = capture_empty();
    g_autoptr(Recording) r = recording_new(false);
    g_autoptr(Input) input = NULL;

    for (unsigned i = 0; i < 15; i++) {
        record_sector(r, &sample_track(disk, 0)->sectors[i], 512);
        record_gap(r, 84);
    }
    recording_finish(r, 166667);
    capture_track(capture, 0, r, &(CaptureSpec){ 2, .slow = -1 / 6.0 });
    input = load(sample_scp(capture));
    assert_disk(input->medium, disk);
    g_assert_cmpint(input->medium->info.best_drive, ==, SIO_DRIVE_120);
}

/* The index wanders by tens of cells, inside a sector that repeats itself. */
static void test_sector_across_index(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 9, 2, 250);
    g_autoptr(Recording) r = NULL;

    sample_track(disk, 0)->sectors[8].seed = 0xf6;
    r = record_track(sample_track(disk, 0));
    for (unsigned i = 0; i < 9; i++) {
        CaptureSpec spec = { 2, .jitter_ns = 100, .index_jitter_ns = 50000,
                             .index_cell = r->data[8] + 4000 + i, .seed = i };
        g_autoptr(SampleCapture) capture = capture_empty();
        g_autoptr(Input) input = NULL;

        g_test_message("case %u", i);
        spec.index_jitter_ns *= i % 3 != 2;
        capture_track(capture, 0, r, &spec);
        input = load(i % 3 == 0 ? sample_scp(capture) :
                     i % 3 == 1 ? sample_kryoflux_zip(capture) :
                                  mfi_of(capture));
        assert_disk(input->medium, disk);
        g_assert_cmpuint(
            sio_medium_image_track(input->medium, 0, 0)->cells->count, ==,
            100000);
    }
}

/* Each turn has only every third sector, and has lost the IDs of some. */
static void spoil_two_thirds(GByteArray *cells, const Recording *r,
                             unsigned track, unsigned turn, GRand *rand)
{
    for (unsigned i = r->count; i--;) {
        if (i % 3 != turn) {
            uint32_t at = i % 2 ? r->data[i] + 320 : r->ids[i] - 64;

            record_noise(cells, at, 8, rand);
            g_byte_array_remove_range(cells, at + 50, 3);
        }
    }
}

static void test_good_sectors_are_merged(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 9, 1, 250);
    CaptureSpec spec = { 3, .jitter_ns = 100, .damage = spoil_two_thirds };

    sample_track(disk, 1)->fm = true;
    sample_track(disk, 0)->sectors[4].flags = SIO_RECORD_DELETED;
    assert_loads_as(scp_of(disk, &spec), disk);
}

static void weaken(GByteArray *cells, const Recording *r, unsigned track,
                   unsigned turn, GRand *rand)
{
    record_noise(cells, r->data[2] + 16 * 100, 64, rand);
}

static void test_differing_turns_are_weak(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 9, 2, 250);
    CaptureSpec spec = { 3, .jitter_ns = 100, .damage = weaken };
    SampleSector *sectors = sample_track(disk, 0)->sectors;
    uint8_t expected[512], first[512], second[512];
    g_autoptr(Input) input = NULL;
    const SioTrack *track;

    sectors[5].flags = SIO_RECORD_DATA_CRC;
    input = load(scp_of(disk, &spec));
    track = sio_medium_image_track(input->medium, 0, 0);
    g_assert_cmpuint(sio_track_good_records(track), ==, 7);

    sample_fill(expected, 512, sectors[2].seed);
    g_assert_false(sio_track_read_on(track, 2, first, 512, 1));
    g_assert_false(sio_track_read_on(track, 2, second, 512, 2));
    g_assert_cmpmem(first, 100, expected, 100);
    g_assert_cmpint(memcmp(first + 100, second + 100, 64), !=, 0);
    g_assert_cmpmem(first + 165, 347, expected + 165, 347);

    /* A sector that is bad in the same way on each turn stays steady. */
    sample_fill(expected, 512, sectors[5].seed);
    g_assert_false(sio_track_read_on(track, 5, first, 512, 1));
    g_assert_cmpmem(first, 512, expected, 512);
    g_assert_cmpuint(track->records[5].copies, ==, 1);
}

/* Longer than 16 bits of either format's ticks, and across the index. */
static void erase_end(GByteArray *cells, const Recording *r, unsigned track,
                      unsigned turn, GRand *rand)
{
    memset(cells->data + 96000, 0, 4000);
    memset(cells->data, 0, 500);
}

static void test_no_flux(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 4, 2, 250);
    g_autoptr(SampleCapture) capture =
        capture_disk(disk, &(CaptureSpec){ 2, .damage = erase_end });
    GByteArray *files[] = { sample_scp(capture), sample_kryoflux_zip(capture),
                            mfi_of(capture) };

    for (unsigned i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autoptr(Input) input = load(files[i]);
        const SioTrack *track = sio_medium_image_track(input->medium, 0, 0);

        assert_disk(input->medium, disk);
        g_assert_cmpfloat_with_epsilon(track->cells->count, 100000, 20);
        g_assert_cmpfloat_with_epsilon(track->records[0].id_pos, 92, 1.5);
    }
}

/* Most of the track is noise with shorter intervals than its sector's. */
static void test_sector_amid_noise(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 1, 2, 250);
    g_autoptr(SampleCapture) capture = capture_disk(disk, &(CaptureSpec){ 1 });
    GArray *reversals = sample_flux(capture, 0)->reversals;
    g_autoptr(GRand) rand = g_rand_new_with_seed(1);
    double ns;

    g_array_set_size(reversals, reversals->len / 5);
    ns = g_array_index(reversals, double, reversals->len - 1);
    while (ns < 200e6) {
        ns += g_rand_double_range(rand, 2200, 3300);
        g_array_append_val(reversals, ns);
    }
    assert_loads_as(sample_scp(capture), disk);
}

static void test_mfi_hole(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 9, 2, 250);
    g_autoptr(SampleCapture) capture = capture_disk(disk, &(CaptureSpec){ 1 });
    g_autoptr(GByteArray) words = sample_mfi_words(sample_flux(capture, 0));
    g_autoptr(Input) input = NULL;
    const SioTrack *track;

    /* These two reversals are in the first sector's data. */
    words->data[4 * 2000 + 3] |= 0x20;
    words->data[4 * 2001 + 3] |= 0x30;
    input = load(sample_mfi(words->data, words->len));
    track = sio_medium_image_track(input->medium, 0, 0);
    g_assert_true(sio_cell_losses(track) & SIO_LOSS(HOLES));
    g_assert_true(track->records[0].flags & SIO_RECORD_DATA_CRC);
    g_assert_cmpuint(sio_track_good_records(track), ==, 8);
}

static void test_scp_quirks(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 9, 2, 250);
    g_autoptr(SampleCapture) capture = capture_disk(disk, &(CaptureSpec){ 2 });
    g_autoptr(GByteArray) summed = sample_scp(capture);
    g_autoptr(GByteArray) file = patched(summed, 0x0c, 0, 4);
    g_autoptr(Input) input = load(patched(summed, 0x0c, 1, 4));
    GByteArray *other;

    assert_disk(input->medium, disk);
    assert_matches(input->file->warnings->str, "*checksum is wrong*");

    /* An empty last turn; and turns that do not start at the index. */
    assert_loads_as(patched(file, SCP_TRACK_0 + 20, 0, 4), disk);
    assert_loads_as(patched(file, 0x08, 0, 1), disk);

    /* A table of 166 entries, with the first track in place of the others. */
    other = patched(file, 0x10, SCP_TRACK_0 - 8, 4);
    g_byte_array_remove_range(other, SCP_TRACK_0 - 8, 8);
    assert_loads_as(patched(other, 0x18, sio_le32(other->data + 0x18) - 8, 4),
                    disk);
    g_byte_array_unref(other);

    /* One side, with its tracks numbered 0 and 1. */
    sample_flux(capture, 1)->track = 1;
    other = sample_scp(capture);
    other->data[0x0a] = 1;
    assert_loads_as(other, disk);
}

static void test_scp_damage(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 2, 9, 2, 250);
    g_autoptr(GByteArray) file = scp_of(disk, &(CaptureSpec){ 1 });
    uint32_t turn = SCP_TRACK_0 + 4;

    assert_load_fails(cut(file, 9), "damaged SCP*offset 0:*inside the header*");
    assert_load_fails(cut(file, 100), "*offset 16: *ends before track 0*");
    assert_load_fails(cut(file, file->len - 1), "*inside turn 1 of track 1*");
    assert_load_fails(patched(file, 0x05, 0, 1), "*offset 5: *no turns*");
    assert_load_fails(patched(file, 0x08, 0x41, 1), "*tape or a hard disk*");
    assert_load_fails(patched(file, 0x09, 8, 1), "*samples of 8 bits*");
    assert_load_fails(patched(file, SCP_TRACK_0 + 3, 7, 1),
                      "*offset 688: track 0 does not start here*");
    assert_load_fails(patched(file, turn + 8, UINT32_MAX, 4),
                      "*offset 692: *inside turn 1 of track 0*");
    assert_load_fails(patched(file, turn + 4, file->len / 2 - 400, 4),
                      "*track 1 shares its samples*");
}

static GByteArray *zip_of_stream(GByteArray *stream)
{
    static const char *const names[] = { "t00.0.raw", NULL };
    GByteArray *zip = sample_zip(names, &stream);

    g_byte_array_unref(stream);
    return zip;
}

static void test_kryoflux_damage(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 9, 2, 250);
    g_autoptr(SampleCapture) capture = capture_disk(disk, &(CaptureSpec){ 1 });
    g_autoptr(GByteArray) file = sample_kryoflux(sample_flux(capture, 0));
    uint32_t first_index = 36, last_index = file->len - 32;

    assert_load_fails(copy_of(file), "*one track of a KryoFlux set*");
    assert_load_fails(zip_of_stream(cut(file, 5000)),
                      "t00.0.raw: damaged KryoFlux stream at offset 5000: *");
    assert_load_fails(zip_of_stream(cut(file, 20)), "*ends inside a block*");
    assert_load_fails(zip_of_stream(patched(file, last_index + 1, 1, 1)),
                      "*ends before a whole turn*");
    assert_load_fails(zip_of_stream(patched(file, first_index + 2, 4, 1)),
                      "*offset 36: an index block is too short*");
    assert_load_fails(zip_of_stream(patched(file, first_index + 7, 1, 1)),
                      "*an index comes before the last*");
}

static void test_mfi_damage(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 9, 2, 250);
    g_autoptr(SampleCapture) capture = capture_disk(disk, &(CaptureSpec){ 1 });
    g_autoptr(GByteArray) file = mfi_of(capture);
    GByteArray *old = copy_of(file), *many = cut(file, 0x20);

    memcpy(old->data, "MESS", 4);
    assert_load_fails(old, "*old MESSFLOPPYIMAGE layout*");
    assert_load_fails(cut(file, 40), "damaged MFI*offset 32: *table*");
    assert_load_fails(cut(file, 100), "*inside cylinder 0 head 0*");
    assert_load_fails(patched(file, 0x14, 3, 4), "*offset 16: *3 heads*");
    assert_load_fails(patched(file, 200, 0, 4), "*offset 48: *not inflate*");
    assert_load_fails(sample_mfi((const uint8_t *)"\xff\xff\xff\x0f", 4),
                      "*longer than a turn*");
    assert_load_fails(patched(file, 0x28, FLUX_TRACK_MAX_SIZE + 4, 4),
                      "the limit for one track's flux is 32 MiB*");

    /* The sizes are added up before anything is inflated. */
    many->data[0x10] = 40;
    for (unsigned i = 0; i < 4 * 40; i++) {
        sio_put(many, i % 4 == 2 ? FLUX_TRACK_MAX_SIZE : 0, 4);
    }
    assert_load_fails(many, "the limit for a flux capture is 1024 MiB*");
}

void add_flux_tests(void)
{
    g_test_add_func("/flux/random-tracks", test_random_tracks);
    g_test_add_func("/flux/jitter-and-wobble", test_jitter_and_wobble);
    g_test_add_func("/flux/360-rpm", test_high_density_at_360_rpm);
    g_test_add_func("/flux/across-index", test_sector_across_index);
    g_test_add_func("/flux/merge", test_good_sectors_are_merged);
    g_test_add_func("/flux/weak", test_differing_turns_are_weak);
    g_test_add_func("/flux/no-flux", test_no_flux);
    g_test_add_func("/flux/noise", test_sector_amid_noise);
    g_test_add_func("/flux/scp/quirks", test_scp_quirks);
    g_test_add_func("/flux/scp/damage", test_scp_damage);
    g_test_add_func("/flux/kryoflux/damage", test_kryoflux_damage);
    g_test_add_func("/flux/mfi/hole", test_mfi_hole);
    g_test_add_func("/flux/mfi/damage", test_mfi_damage);
}
