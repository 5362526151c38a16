/*
 * What holds for every image of cells: splices, conversions, kills and drives
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "../../tools/export.h"
#include "support.h"

#define ROUNDS 40

static const SioImageFormat formats[] = { SIO_IMAGE_HFE, SIO_IMAGE_86F };

/* Takes @ring. */
static Bench *open_ring(Ring *ring, SioImageFormat format)
{
    g_autoptr(RingDisk) disk = ring_disk_with(ring);

    return bench_open(ring_image(disk, format), SIO_DRIVE_144);
}

static Bench *convert(const Bench *b, SioImageFormat format, const char *lost)
{
    g_autoptr(GString) losses = g_string_new(NULL);
    GByteArray *file = export_medium(b->medium, sio_image_ops(format), losses);

    assert_matches(losses->str, lost);
    return bench_open(file, SIO_DRIVE_AUTO);
}

/* Each sector has an R of its own. Fields lie anywhere, even over the index. */
static Ring *random_ring(GRand *rand, SampleTrack *track)
{
    static const uint8_t flags[8] = { SIO_RECORD_DELETED, SIO_RECORD_DATA_CRC,
                                      SIO_RECORD_ID_CRC, SIO_RECORD_NO_DATA };
    bool fm = g_rand_int_range(rand, 0, 3) == 0;
    unsigned kbps = g_rand_boolean(rand) ? 250 : 500;
    uint32_t length = RING_DD * kbps / (fm ? 500 : 250) *
                      g_rand_int_range(rand, 97, 106) / 100;
    Ring *ring = ring_new(fm);

    *track = (SampleTrack){ .fm = fm, .kbps = kbps };
    while (ring->cells->len / RING_BYTE + 1200 < length) {
        SampleSector *sector = &track->sectors[track->count++];

        sector->id =
            (SioSectorId){ g_rand_int(rand), g_rand_int(rand), track->count,
                           g_rand_int_range(rand, 0, 4) };
        sector->flags = flags[g_rand_int_range(rand, 0, 8)];
        sector->seed = g_rand_int(rand) >> (g_rand_boolean(rand) ? 24 : 0);
        ring_sector(ring, sector);
        ring_gap(ring, g_rand_int_range(rand, 0, 60));
        if (!fm && g_rand_boolean(rand)) {
            ring_slip(ring);
        }
    }
    ring_close(ring, length);
    ring_turn(ring, g_rand_int_range(rand, 0, ring->cells->len));
    return ring;
}

static void assert_track(const Bench *b, const SampleTrack *sample)
{
    const SioTrack *track = sio_medium_image_track(b->medium, 0, 0);

    g_assert_cmpuint(track->count, ==, sample->count);
    g_assert_cmpuint(track->layout.rate_kbps, ==, sample->kbps);
    g_assert_cmpint(track->layout.encoding == SIO_ENCODING_FM, ==, sample->fm);
    for (unsigned i = 0; i < sample->count; i++) {
        const SampleSector *sector = &sample->sectors[i];
        unsigned index = index_of(track, sector->id.r);
        uint32_t size = sio_sector_size(sector->id.n);
        uint8_t got[1024], expected[1024];

        g_assert_cmpmem(&track->records[index].id, 4, &sector->id, 4);
        g_assert_cmphex(track->records[index].flags, ==, sector->flags);
        if (!(sector->flags & SIO_RECORD_NO_DATA)) {
            sample_fill(expected, size, sector->seed);
            g_assert_cmpint(sio_track_read(track, index, got, size), ==,
                            !(sector->flags & SIO_RECORD_DATA_CRC));
            g_assert_cmpmem(got, size, expected, size);
        }
    }
}

static void test_random_tracks(void)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(17);

    for (unsigned i = 0; i < ROUNDS; i++) {
        SampleTrack track;
        g_autoptr(Bench) b =
            open_ring(random_ring(rand, &track), formats[i % 2]);

        assert_track(b, &track);
        for (unsigned j = 0; j < 3; j++) {
            SampleSector *sector =
                &track.sectors[g_rand_int_range(rand, 0, track.count)];

            sector->seed = g_rand_int(rand);
            sector->flags &= SIO_RECORD_ID_CRC;
            sector->flags |= j ? 0 : SIO_RECORD_DELETED;
            g_assert_cmpint(
                write_sector(b, 0, 0, sector->id.r, sector->seed, !j), ==,
                SIO_WRITE_OK);
        }
        bench_reopen(b);
        assert_track(b, &track);
        for (unsigned j = 0; j < G_N_ELEMENTS(formats); j++) {
            g_autoptr(Bench) copy = convert(b, formats[j], "");

            assert_track(copy, &track);
        }
    }
}

static void test_random_sector_images(void)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(18);

    for (unsigned i = 0; i < ROUNDS; i++) {
        g_autoptr(SampleDisk) disk = sample_random_disk(rand, SIO_IMAGE_IMD);
        g_autoptr(Bench) b = bench_open(sample_imd(disk, ""), SIO_DRIVE_AUTO);
        g_autoptr(Bench) cells = convert(b, formats[i % 2], "");
        g_autoptr(Bench) back = convert(cells, SIO_IMAGE_EDSK, "");

        assert_disk(back->medium, disk);
    }
}

static bool cell_at(const SioTrack *track, uint32_t pos)
{
    return sio_cells_bit(track->cells, track->cells->flux, pos);
}

/* The reversals of MFM are 2, 3 or 4 cells apart. */
static void assert_valid_mfm(const SioTrack *track)
{
    uint32_t last = 0;

    for (uint32_t pos = 0; pos < track->cells->count + 8; pos++) {
        if (cell_at(track, pos)) {
            g_assert_true(!last || (pos - last >= 2 && pos - last <= 4));
            last = pos;
        }
    }
}

/* The old field is out of step with its ID, by any part of a byte. */
static void test_splice(void)
{
    for (unsigned shift = 0; shift < 2 * RING_BYTE; shift++) {
        Ring *ring = ring_new(false);
        g_autoptr(SioTrack) old = NULL;
        g_autoptr(Bench) b = NULL;
        const SioTrack *new;
        uint32_t start, end;

        ring_id(ring, (SioSectorId){ 0, 0, 1, 2 }, false);
        start = ring->cells->len;
        end = start + (12 + 4 + 512 + 2 + 1) * RING_BYTE;
        for (unsigned i = 0; i < shift / 2; i++) {
            ring_slip(ring);
        }
        ring_field(ring, 512, 5000, 0);
        ring_close(ring, RING_DD);
        b = open_ring(ring, formats[shift % 2]);
        old = sio_track_copy(track_at(b, 0, 0));

        write_sector(b, 0, 0, 1, 6000 + shift, false);
        bench_reopen(b);
        assert_sector(b, 0, 0, 1, 6000 + shift);
        new = track_at(b, 0, 0);
        for (uint32_t pos = end + 1; pos < RING_DD * RING_BYTE + start; pos++) {
            g_assert_true(cell_at(new, pos) == cell_at(old, pos));
        }
        /* The splice may leave an interval that is too long, but none short. */
        for (uint32_t pos = start - 1; pos <= end; pos++) {
            g_assert_false(cell_at(new, pos) && cell_at(new, pos + 1));
        }
    }
}

static void test_format_is_valid_mfm(void)
{
    for (unsigned i = 0; i < G_N_ELEMENTS(formats); i++) {
        Ring *ring = ring_new(false);
        g_autoptr(Bench) b = NULL;

        ring_close(ring, RING_DD + 7);
        ring_damage(ring, 0, ring->cells->len, RING_WEAK);
        b = open_ring(ring, formats[i]);
        g_assert_cmpuint(track_at(b, 0, 0)->count, ==, 0);
        format_plain(b, 0, 0, 0, 9, 250);
        write_sector(b, 0, 0, 5, 5000, false);

        /* It makes the disk two-sided, and longer. */
        format_plain(b, 2, 2, 1, 18, 500);
        bench_reopen(b);
        assert_sector(b, 0, 0, 5, 5000);
        assert_sector(b, 2, 1, 18, 0xf6);
        assert_valid_mfm(track_at(b, 0, 0));
        assert_valid_mfm(track_at(b, 2, 1));
    }
}

static void test_format_of_many_turns(void)
{
    SioTrackLayout layout = mfm_layout(250, 2, 40);
    Ring *ring = ring_new(false);
    g_autoptr(Bench) b = NULL;
    SioSectorId ids[255];

    for (unsigned i = 0; i < G_N_ELEMENTS(ids); i++) {
        ids[i] = (SioSectorId){ 0, 0, i + 1, 2 };
    }
    ring_close(ring, RING_DD);
    b = open_ring(ring, SIO_IMAGE_HFE);
    format_ids(b, 0, 0, &layout, ids, G_N_ELEMENTS(ids));
    bench_reopen(b);

    /* Each takes 614 bytes of the 6,250. */
    g_assert_cmpuint(track_at(b, 0, 0)->count, ==, 10);
    for (unsigned r = 246; r <= 255; r++) {
        assert_sector(b, 0, 0, r, 0xf6);
    }
}

typedef enum Feature {
    GAP_DATA,
    OVERLAP,
    WEAK,
    HOLE,
    ONE_WEAK_CELL,
} Feature;

static Bench *open_feature(Feature feature)
{
    Ring *ring = ring_new(false);

    for (unsigned r = 1; r <= 9; r++) {
        uint32_t first;

        ring_id(ring, (SioSectorId){ 0, 0, r, 2 }, false);
        first = ring_field(ring, feature == OVERLAP ? 256 : 512, 5000 + r, 0);
        if (feature == GAP_DATA) {
            ring_bytes(ring, "The key", 7);
        } else if (feature != OVERLAP && r == 1) {
            ring_damage(ring, first + 801, feature == ONE_WEAK_CELL ? 1 : 400,
                        feature == HOLE ? RING_HOLE : RING_WEAK);
        }
        ring_gap(ring, 40);
    }
    ring_close(ring, RING_DD);
    return open_ring(ring, SIO_IMAGE_86F);
}

static void test_losses(void)
{
    static const struct {
        Feature feature;
        SioImageFormat format;
        const char *lost;
    } cases[] = {
        { GAP_DATA, SIO_IMAGE_EDSK, "data in the gaps*" },
        { GAP_DATA, SIO_IMAGE_RAW, "*data in the gaps*" },
        { GAP_DATA, SIO_IMAGE_HFE, "" },
        { OVERLAP, SIO_IMAGE_IMD, "sectors that overlap*" },
        { WEAK, SIO_IMAGE_IMD, "a weak sector*" },
        { WEAK, SIO_IMAGE_EDSK, "" },
        { WEAK, SIO_IMAGE_HFE, "" },
        { ONE_WEAK_CELL, SIO_IMAGE_HFE, "a weak sector*" },
        { HOLE, SIO_IMAGE_EDSK, "a hole*" },
        { HOLE, SIO_IMAGE_HFE, "a hole*" },
        { HOLE, SIO_IMAGE_86F, "" },
    };

    for (unsigned i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Bench) b = open_feature(cases[i].feature);

        bench_free(convert(b, cases[i].format, cases[i].lost));
    }
}

/* A sector is still weak after it has been through every format that can. */
static void test_weak_sector_survives(void)
{
    static const SioImageFormat chain[] = { SIO_IMAGE_EDSK, SIO_IMAGE_86F,
                                            SIO_IMAGE_HFE, SIO_IMAGE_86F };
    g_autoptr(Bench) b = open_feature(WEAK);
    uint8_t expected[512], reads[2][512];

    sample_fill(expected, sizeof(expected), 5001);
    for (unsigned i = 0; i < G_N_ELEMENTS(chain); i++) {
        g_autoptr(Bench) last = b;

        b = convert(last, chain[i], "");
        for (unsigned turn = 0; turn < 2; turn++) {
            g_assert_false(sio_track_read_on(track_at(b, 0, 0), 0, reads[turn],
                                             512, turn));
            g_assert_cmpmem(reads[turn], 50, expected, 50);
            g_assert_cmpmem(reads[turn] + 76, 436, expected + 76, 436);
        }
        g_assert_cmpint(memcmp(reads[0], reads[1], 512), !=, 0);
    }
}

/* Each file ends in more blank cylinders than it has others, at a high rate. */
static void test_best_drive(void)
{
    static const struct {
        uint32_t length;
        unsigned cylinders, step;
        SioDriveType drive;
    } cases[] = {
        { RING_DD, 2, 1, SIO_DRIVE_360 },  { RING_DD, 40, 1, SIO_DRIVE_360 },
        { RING_DD, 80, 2, SIO_DRIVE_360 }, { RING_DD, 80, 1, SIO_DRIVE_144 },
        { 5208, 2, 1, SIO_DRIVE_120 },     { 10416, 2, 1, SIO_DRIVE_120 },
        { 12500, 2, 1, SIO_DRIVE_144 },    { 25000, 2, 1, SIO_DRIVE_288 },
    };

    for (unsigned i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(RingDisk) disk = ring_disk_new(1);
        unsigned step = cases[i].step, last = (cases[i].cylinders - 1) / step;
        g_autoptr(Bench) b = NULL;

        g_ptr_array_set_size(disk->rings, cases[i].cylinders);
        for (unsigned c = 0; c <= last; c += last) {
            Ring *ring = disk->rings->pdata[(size_t)c * step] = ring_new(false);

            ring_sector(ring, &(SampleSector){ { c, 0, 1, 2 }, 0, 5000 + c });
            ring_close(ring, cases[i].length);
        }
        for (unsigned c = 0; c < 3; c++) {
            Ring *ring = ring_new(false);

            ring_close(ring, 10375);
            g_ptr_array_add(disk->rings, ring);
        }
        b = bench_open(ring_image(disk, SIO_IMAGE_86F), SIO_DRIVE_AUTO);
        g_assert_cmpint(info_of(b)->drive, ==, cases[i].drive);
        assert_sector(b, last, 0, 1, 5000 + last);
    }
}

typedef struct Kill {
    const char *name;
    SioImageFormat format;
    unsigned position; /* of a track to format, or 0 to write a sector */
    uint32_t index;    /* if not 0, the first write rewrites an 86F file */
    SioDriveType drive;
} Kill;

static const Kill kills[] = {
    { "hfe-write", SIO_IMAGE_HFE, 0, 0, SIO_DRIVE_144 },
    { "hfe-format", SIO_IMAGE_HFE, 1, 0, SIO_DRIVE_144 },
    { "hfe-grows", SIO_IMAGE_HFE, 3, 0, SIO_DRIVE_144 },
    { "86f-write", SIO_IMAGE_86F, 0, 0, SIO_DRIVE_144 },
    { "86f-format", SIO_IMAGE_86F, 1, 0, SIO_DRIVE_144 },
    { "86f-grows", SIO_IMAGE_86F, 3, 0, SIO_DRIVE_360 },
    { "86f-rewrite", SIO_IMAGE_86F, 0, 999, SIO_DRIVE_144 },
};

/* The sector in mid-write is old, new or unreadable, but never quietly wrong. */
static void assert_old_or_new(Bench *b, bool must_be_new)
{
    uint8_t got[512], old[512], new[512];
    bool good = sio_track_read(track_at(b, 0, 0), 2, got, 512);

    sample_fill(old, 512, 256 + 2);
    sample_fill(new, 512, 5000);
    g_assert_true(good || !must_be_new);
    g_assert_true(!good || !memcmp(got, new, 512) ||
                  (!must_be_new && !memcmp(got, old, 512)));
}

static bool run_killed(const Kill *k, int changes)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 2, 6, 2, 250);
    g_autoptr(RingDisk) rings = ring_disk_of(disk);
    g_autoptr(Bench) b = bench_open(k->index ? ring_86f(rings, 0, k->index) :
                                               ring_image(rings, k->format),
                                    k->drive);
    bool done;

    if (!k->index) {
        write_sector(b, 0, 0, 2, 6000, false);
        sample_track(disk, 0)->sectors[1].seed = 6000;
    }
    b->changes_left = changes;
    done =
        (k->position ? format_plain(b, k->position, k->position, 0, 9, 250) :
                       write_sector(b, 0, 0, 3, 5000, false)) == SIO_WRITE_OK;
    bench_reopen(b);

    for (unsigned i = 0; i < 4 * 6; i++) {
        unsigned c = i / 12, head = i / 6 % 2, r = i % 6 + 1;

        if (head || c != k->position || (!c && r != 3)) {
            assert_sector(b, c, head, r,
                          sample_track(disk, i / 6)->sectors[r - 1].seed);
        }
    }
    if (!k->position) {
        assert_old_or_new(b, done);
    } else if (done) {
        assert_sector(b, k->position, 0, 9, 0xf6);
    }

    /* No journal that is left may undo a later write. */
    write_sector(b, 0, 0, 3, 7000, false);
    bench_reopen(b);
    assert_sector(b, 0, 0, 3, 7000);
    return done;
}

static void test_kill(const void *data)
{
    int changes = 0;

    while (!run_killed(data, changes)) {
        changes++;
    }
    g_assert_cmpint(changes, >, 0);
}

void add_cell_tests(void)
{
    g_test_add_func("/cells/random-tracks", test_random_tracks);
    g_test_add_func("/cells/random-sector-images", test_random_sector_images);
    g_test_add_func("/cells/splice", test_splice);
    g_test_add_func("/cells/format", test_format_is_valid_mfm);
    g_test_add_func("/cells/many-turns", test_format_of_many_turns);
    g_test_add_func("/cells/losses", test_losses);
    g_test_add_func("/cells/weak-sector-survives", test_weak_sector_survives);
    g_test_add_func("/cells/best-drive", test_best_drive);
    for (unsigned i = 0; i < G_N_ELEMENTS(kills); i++) {
        g_autofree char *path =
            g_strconcat("/cells/kill/", kills[i].name, NULL);

        g_test_add_data_func(path, &kills[i], test_kill);
    }
}
