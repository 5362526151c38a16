/*
 * The tricks of copy protection, on tracks of cells
 *
 * Each test puts its track in an 86F image and in an HFE image. The status bits
 * are those that sections 4.1.9 to 4.1.12 give for what passes the head.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "floppy/files.h"
#include "floppy/samples-rings.h"
#include "bench.h"

#define GOOD "00 00 00 *"
#define BAD_DATA "40 20 20 *"
#define BAD_ID "40 20 00 *"
#define NOT_FOUND "40 04 00 *"

#define SEED(r) (1000 + (r))
#define ID(r, n) ((SioSectorId){ 0, 0, r, n })

/* A machine, and the disk that it gets in one format after the other. */
typedef struct Trial {
    SioFd fd;
    const char *props;
    RingDisk *disk;
    SioImageFormat format;
} Trial;

static void clear_trial(Trial *t)
{
    ring_disk_free(t->disk);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Trial, clear_trial)

/* Takes @ring, which is closed. */
static Trial trial_of(SioMachine *m, const char *props, Ring *ring)
{
    return (Trial){ sio_fd_new(m), props, ring_disk_with(ring) };
}

static bool next_format(Trial *t)
{
    SioMachine *m = t->fd.m;
    const char *path;

    if (t->format == SIO_IMAGE_HFE) {
        return false;
    }
    t->format = t->format == SIO_IMAGE_86F ? SIO_IMAGE_HFE : SIO_IMAGE_86F;
    path = put_file(m, sio_image_format_name(t->format),
                    ring_image(t->disk, t->format));
    if (t->format == SIO_IMAGE_86F) {
        sio_machine_start(m, t->props,
                          "-drive if=none,id=d0,format=raw,file=%s "
                          "-device superio-floppy,id=fd0,drive=d0",
                          path);
        sio_fd_init(&t->fd, SIO_FD_250K);
    } else {
        insert(m, path);
        sio_fd_seek(&t->fd, 1);
        sio_fd_seek(&t->fd, 0);
    }
    return true;
}

static uint32_t add_sector(Ring *ring, unsigned r, unsigned flags)
{
    return ring_sector(ring, &(SampleSector){ ID(r, 2), flags, SEED(r) });
}

/* Ordinary sectors up to @last, and the end of the track. */
static Ring *finish(Ring *ring, unsigned first, unsigned last)
{
    for (unsigned r = first; r <= last; r++) {
        add_sector(ring, r, 0);
    }
    ring_close(ring, RING_DD);
    return ring;
}

static const char *read_sector(Trial *t, unsigned r, unsigned n)
{
    return read_dma(&t->fd, 128 << n, "46 00 00 00 %02X %02X %02X 1B FF", r, n,
                    r);
}

static const char *write_sector(Trial *t, unsigned r, uint32_t seed)
{
    sample_fill(data, SECTOR, seed);
    return write_dma(&t->fd, SECTOR, "45 00 00 00 %02X 02 %02X 1B FF", r, r);
}

static const char *read_track(Trial *t, unsigned n)
{
    return read_dma(&t->fd, 128 << n, "42 00 00 00 01 %02X 01 1B FF", n);
}

static void assert_data(size_t size, uint32_t seed)
{
    uint8_t expected[SECTOR];

    sample_fill(expected, size, seed);
    g_assert_cmpmem(data, size, expected, size);
}

static void assert_good(Trial *t, unsigned r, uint32_t seed)
{
    sio_fd_expect(read_sector(t, r, 2), GOOD);
    assert_data(SECTOR, seed);
}

/* The guest got every second cell from @first on. */
static void assert_cells(Trial *t, uint32_t first, size_t size)
{
    g_autofree uint8_t *expected = g_malloc(size);

    g_assert_cmpuint(t->fd.moved, ==, size);
    ring_read(t->disk->rings->pdata[0], first, expected, size);
    g_assert_cmpmem(data, size, expected, size);
}

/* The time from the end of ID @r to the end of the next ID. */
static int64_t time_to_next_id(Trial *t, unsigned r)
{
    int64_t ns;

    turn_to(&t->fd, r);
    sio_fd_send(&t->fd, "4A 00");
    ns = sio_fd_wait_irq(&t->fd);
    sio_fd_expect(sio_fd_result(&t->fd), GOOD);
    return ns;
}

/* Formaster Copy-Lock */
static void test_short_id_on_long_field(SioMachine *m)
{
    Ring *ring = ring_new(false);
    g_auto(Trial) t = { 0 };

    ring_id(ring, ID(1, 1), false);
    ring_field(ring, SECTOR, 0xf7, 0);
    t = trial_of(m, "", finish(ring, 2, 8));
    while (next_format(&t)) {
        sio_fd_expect(read_sector(&t, 1, 2), NOT_FOUND);
        sio_fd_expect(read_sector(&t, 1, 1), BAD_DATA);
        assert_data(SECTOR / 2, 0xf7);
        sio_fd_expect(read_track(&t, 2), NOT_FOUND);
        assert_data(SECTOR, 0xf7);
    }
}

/* Softguard Superlok */
static void test_sector_longer_than_track(SioMachine *m)
{
    Ring *ring = ring_new(false);
    g_auto(Trial) t = { 0 };
    uint32_t first;

    ring_id(ring, ID(1, 6), false);
    first = ring_field(ring, SECTOR, SEED(1), 0);
    t = trial_of(m, "", finish(ring, 2, 9));
    while (next_format(&t)) {
        sio_fd_expect(read_sector(&t, 1, 6), BAD_DATA);
        assert_cells(&t, first, 8192);
        g_assert_cmpmem(data + SECTOR + 14, 8, "\xa1\xa1\xa1\xfe\0\0\2\2", 8);
        g_assert_cmpmem(data + RING_DD, SECTOR, data, SECTOR);
        assert_good(&t, 2, SEED(2));
    }
}

/* MicroProse. The clocks of a gap's 4Eh read as 90h. */
static void test_overlap_with_splice(SioMachine *m)
{
    Ring *ring = ring_new(false);
    g_auto(Trial) t = { 0 };
    uint32_t first;

    ring_id(ring, ID(1, 3), false);
    first = ring_field(ring, SECTOR, SEED(1), 0);
    ring_gap(ring, 10);
    ring_slip(ring);
    ring_gap(ring, 30);
    t = trial_of(m, "", finish(ring, 2, 8));
    while (next_format(&t)) {
        sio_fd_expect(read_sector(&t, 1, 3), BAD_DATA);
        assert_cells(&t, first, 2 * SECTOR);
        assert_filled(data + SECTOR + 2, 11, 0x4e);
        assert_filled(data + SECTOR + 14, 28, 0x90);
        assert_good(&t, 2, SEED(2));
    }
}

static void test_nested_sectors(SioMachine *m)
{
    Ring *ring = ring_new(false);
    g_auto(Trial) t = { 0 };
    uint32_t outer;

    ring_id(ring, ID(1, 2), false);
    outer = ring_mark(ring, 0xfb);
    ring_gap(ring, 50);
    ring_sector(ring, &(SampleSector){ ID(1, 0), 0, SEED(1) });
    ring_gap(ring, SECTOR - (ring->cells->len - outer) / RING_BYTE);
    ring_crc(ring, outer, false);
    t = trial_of(m, "", finish(ring, 2, 3));
    while (next_format(&t)) {
        sio_fd_expect(read_sector(&t, 1, 2), GOOD);
        assert_cells(&t, outer, SECTOR);
        sio_fd_expect(read_sector(&t, 1, 0), GOOD);
        assert_data(128, SEED(1));

        /* One good field in place of another leaves the outer CRC good. */
        memset(data, 0x33, 128);
        sio_fd_expect(write_dma(&t.fd, 128, "45 00 00 00 01 00 01 1B FF"),
                      GOOD);
        sio_fd_expect(read_sector(&t, 1, 2), GOOD);
        assert_filled(data + 50 + 60, 128, 0x33);

        /* A write to the outer one erases the inner one. */
        sio_fd_expect(write_sector(&t, 1, 7), GOOD);
        assert_good(&t, 1, 7);
        sio_fd_expect(read_sector(&t, 1, 0), NOT_FOUND);
    }
}

/*
 * Electronic Arts Interlock. The IDs are 64 bytes apart, so each field's CRC is
 * among the first bytes of the eighth field after it.
 */
static void test_crowded_track(SioMachine *m)
{
    const uint32_t length = RING_DD * 105 / 100;
    Ring *ring = ring_new(false);
    g_auto(Trial) t = { 0 };
    uint32_t first[97];

    for (unsigned r = 1; r <= 96; r++) {
        ring_id(ring, ID(r, 2), r == 30);
        first[r] = ring_mark(ring, r == 20 ? 0xf8 : 0xfb);
        if (r > 8) {
            ring_crc(ring, first[r - 8], r - 8 == 10);
        }
        ring_gap(ring, r > 8 ? 2 : 4);
    }
    ring_close(ring, length);
    t = trial_of(m, "timing=real", ring);
    while (next_format(&t)) {
        sio_fd_expect(read_sector(&t, 88, 2), GOOD);
        assert_cells(&t, first[88], SECTOR);
        sio_fd_expect(read_sector(&t, 10, 2), BAD_DATA);
        sio_fd_expect(read_sector(&t, 20, 2), "?0 00 40 *");
        assert_cells(&t, first[20], SECTOR);
        sio_fd_expect(read_sector(&t, 30, 2), BAD_ID);
        assert_about(time_to_next_id(&t, 40), 64 * 200.0 * MS / length);
    }
}

static void test_bad_id_crc(SioMachine *m)
{
    Ring *ring = ring_new(false);
    g_auto(Trial) t = { 0 };

    add_sector(ring, 1, 0);
    add_sector(ring, 2, SIO_RECORD_ID_CRC);
    t = trial_of(m, "", finish(ring, 3, 9));
    while (next_format(&t)) {
        sio_fd_expect(read_sector(&t, 2, 2), BAD_ID);
        g_assert_cmpuint(t.fd.moved, ==, 0);
        assert_good(&t, 1, SEED(1));
        assert_good(&t, 3, SEED(3));
    }
}

static void test_id_with_no_data(SioMachine *m)
{
    Ring *ring = ring_new(false);
    g_auto(Trial) t = { 0 };

    add_sector(ring, 1, SIO_RECORD_NO_DATA);
    t = trial_of(m, "", finish(ring, 2, 9));
    while (next_format(&t)) {
        sio_fd_expect(read_sector(&t, 1, 2), "40 01 01 *");
        sio_fd_expect(write_sector(&t, 1, 7), GOOD);
        assert_good(&t, 1, 7);
        assert_good(&t, 2, SEED(2));
    }
}

static void test_duplicate_ids(SioMachine *m)
{
    Ring *ring = ring_new(false);
    g_auto(Trial) t = { 0 };

    add_sector(ring, 1, 0);
    add_sector(ring, 2, 0);
    ring_sector(ring, &(SampleSector){ ID(5, 2), 0, 0x55 });
    t = trial_of(m, "", finish(ring, 3, 5));
    while (next_format(&t)) {
        assert_good(&t, 1, SEED(1));
        assert_good(&t, 5, 0x55);
        assert_good(&t, 3, SEED(3));
        assert_good(&t, 5, SEED(5));
    }
}

static void test_bytes_in_gap(SioMachine *m)
{
    Ring *ring = ring_new(false);
    g_auto(Trial) t = { 0 };

    add_sector(ring, 1, 0);
    ring_bytes(ring, "KEY!", 4);
    t = trial_of(m, "", finish(ring, 2, 9));
    while (next_format(&t)) {
        assert_good(&t, 1, SEED(1));

        /* A write leaves them where they are. */
        sio_fd_expect(write_sector(&t, 1, 7), GOOD);
        sio_fd_expect(read_track(&t, 3), "40 24 20 *");
        assert_data(SECTOR, 7);
        g_assert_cmpmem(data + SECTOR + 2 + 20, 4, "KEY!", 4);
    }
}

static void test_foreign_ids(SioMachine *m)
{
    Ring *ring = ring_new(false);
    g_auto(Trial) t = { 0 };

    ring_sector(ring, &(SampleSector){ { 0x7b, 0x46, 1, 2 }, 0, SEED(1) });
    ring_close(ring, RING_DD);
    t = trial_of(m, "", ring);
    while (next_format(&t)) {
        sio_fd_expect(read_dma(&t.fd, SECTOR, "46 00 7B 46 01 02 01 1B FF"),
                      GOOD);
        assert_data(SECTOR, SEED(1));
        sio_fd_expect(read_sector(&t, 1, 2), "40 04 10 *");
    }
}

/* The index is in the data of sector 1. */
static void test_long_track(SioMachine *m)
{
    Ring *ring = ring_new(false);
    g_auto(Trial) t = { 0 };

    for (unsigned r = 1; r <= 10; r++) {
        add_sector(ring, r, 0);
    }
    ring_close(ring, 6400);
    ring_turn(ring, 300 * RING_BYTE);
    t = trial_of(m, "timing=real", ring);
    while (next_format(&t)) {
        int64_t start_ns;

        sio_fd_expect(write_sector(&t, 1, 7), GOOD);
        for (unsigned r = 2; r <= 10; r++) {
            assert_good(&t, r, SEED(r));
        }
        assert_good(&t, 1, 7);
        turn_to(&t.fd, 5);
        start_ns = m->now_ns;
        turn_to(&t.fd, 5);
        assert_about(m->now_ns - start_ns, 200 * MS);
    }
}

/* Softlock. At 250 kb/s a byte takes 32 us. */
static void test_positions(SioMachine *m)
{
    Ring *ring = ring_new(false);
    g_auto(Trial) t = { 0 };

    add_sector(ring, 1, 0);
    ring_close(ring, 32 + 4000);
    t = trial_of(m, "timing=real", finish(ring, 2, 2));
    while (next_format(&t)) {
        assert_about(time_to_next_id(&t, 1), 4000 * 32 * US);
        assert_about(time_to_next_id(&t, 2), (RING_DD - 4000) * 32 * US);
    }
}

/* Sector 1 reads as @seed, apart from 64 bytes from byte 256 that vary. */
static void assert_varies(Trial *t, uint32_t seed)
{
    uint8_t before[SECTOR], expected[SECTOR];

    sample_fill(expected, SECTOR, seed);
    for (unsigned turn = 0; turn < 4; turn++) {
        memcpy(before, data, SECTOR);
        sio_fd_expect(read_sector(t, 1, 2), BAD_DATA);
        g_assert_cmpmem(data, 256, expected, 256);
        g_assert_cmpmem(data + 320, 192, expected + 320, 192);
        g_assert_cmpint(memcmp(data + 256, before + 256, 64), !=, 0);
    }
}

static Ring *ring_with_damage(RingCell kind)
{
    Ring *ring = ring_new(false);
    uint32_t first = add_sector(ring, 1, 0);

    ring_damage(ring, first + 256 * RING_BYTE, 64 * RING_BYTE, kind);
    return finish(ring, 2, 9);
}

/* Mindscape. The 86F image has weak cells, and the HFE image has no flux. */
static void test_weak_bits(SioMachine *m)
{
    g_auto(Trial) t = trial_of(m, "", ring_with_damage(RING_WEAK));

    while (next_format(&t)) {
        assert_varies(&t, SEED(1));
        sio_fd_expect(write_sector(&t, 2, 7), GOOD);
        insert(m, sio_machine_file(m, sio_image_format_name(t.format)));
        sio_fd_seek(&t.fd, 1);
        sio_fd_seek(&t.fd, 0);
        assert_varies(&t, SEED(1));
        sio_fd_expect(write_sector(&t, 1, 7), GOOD);
        assert_good(&t, 1, 7);
    }
}

/* Bit 1 of an R of 1 is weak, so on some turns it is a 3 with a bad CRC. */
static void test_weak_id(SioMachine *m)
{
    Ring *ring = ring_new(false);
    uint32_t r_cell = ring->cells->len + (12 + 4 + 2) * RING_BYTE;
    unsigned found = 0, missed = 0, misread = 0;
    g_auto(Trial) t = { 0 };

    add_sector(ring, 1, 0);
    ring_damage(ring, r_cell + 13, 1, RING_WEAK);
    t = trial_of(m, "", finish(ring, 2, 2));
    next_format(&t);
    for (unsigned i = 0; i < 20; i++) {
        found += g_pattern_match_simple(GOOD, read_sector(&t, 1, 2));
        missed += g_pattern_match_simple(NOT_FOUND, t.fd.text);
        misread += g_pattern_match_simple(BAD_ID, read_sector(&t, 3, 2));
    }
    g_assert_cmpuint(found + missed, ==, 20);
    g_assert_true(found && missed && misread);
}

/* Vault Prolok. Only 86F can hold a hole. */
static void test_laser_hole(SioMachine *m)
{
    g_auto(Trial) t = trial_of(m, "", ring_with_damage(RING_HOLE));

    next_format(&t);
    sio_fd_expect(write_sector(&t, 1, 7), GOOD);
    assert_varies(&t, 7);
    sio_fd_expect(sio_fd_format(&t.fd, 0, 0, 9, 2, 0x50), GOOD);
    sio_fd_expect(read_sector(&t, 1, 2), BAD_DATA);
    assert_good(&t, 2, 0xf6);
}

/* Each encoding finds its own sectors, and a write keeps the other's. */
static void test_two_encodings(SioMachine *m)
{
    g_autoptr(Ring) fm = ring_new(true);
    Ring *ring = ring_new(false);
    g_auto(Trial) t = { 0 };

    ring_sector(fm, &(SampleSector){ ID(1, 0), 0, SEED(0) });
    for (unsigned i = 0; i < fm->cells->len; i++) {
        g_byte_array_append(ring->cells, (uint8_t[]){ 0, fm->cells->data[i] },
                            2);
    }
    t = trial_of(m, "", finish(ring, 1, 4));
    while (next_format(&t)) {
        sio_fd_expect(read_dma(&t.fd, 128, "06 00 00 00 01 00 01 07 80"), GOOD);
        assert_data(128, SEED(0));
        sio_fd_expect(read_sector(&t, 1, 0), NOT_FOUND);

        sample_fill(data, 128, 7);
        sio_fd_expect(write_dma(&t.fd, 128, "05 00 00 00 01 00 01 07 80"),
                      GOOD);
        assert_good(&t, 1, SEED(1));
        sio_fd_expect(read_dma(&t.fd, 128, "06 00 00 00 01 00 01 07 80"), GOOD);
        assert_data(128, 7);
    }
}

/* A machine that is migrated in mid-read gets what it would have got. */
static void test_weak_bits_migrate(SioMachine *m)
{
    g_auto(Trial) t = trial_of(m, "timing=real", ring_with_damage(RING_WEAK));
    uint8_t got[2][2 * SECTOR];

    for (unsigned migrate = 0; migrate < 2; migrate++) {
        t.format = SIO_IMAGE_AUTO;
        next_format(&t);
        sio_fd_set_non_dma(&t.fd, true);
        sio_fd_send(&t.fd, "46 00 00 00 01 02 01 1B FF");
        sio_fd_pio_read(&t.fd, got[migrate], 280);
        if (migrate) {
            sio_machine_migrate(m);
        }
        sio_fd_pio_read(&t.fd, got[migrate] + 280, SECTOR - 280);
        sio_fd_expect(sio_fd_result(&t.fd), BAD_DATA);
        sio_fd_expect(sio_fd_pio_in(&t.fd, got[migrate] + SECTOR, SECTOR,
                                    "46 00 00 00 01 02 01 1B FF"),
                      BAD_DATA);
        sio_machine_stop(m);
    }
    g_assert_cmpmem(got[0], sizeof(got[0]), got[1], sizeof(got[1]));
    g_assert_cmpint(memcmp(got[0], got[0] + SECTOR, SECTOR), !=, 0);
}

void add_protection_tests(void)
{
    /* Read Track differs from maker to maker. */
    sio_test_add("cells/short-id", FAMILIES, test_short_id_on_long_field);
    sio_test_add("cells/bytes-in-gap", FAMILIES, test_bytes_in_gap);

    sio_test_add("cells/long-sector", ONE_CHIP, test_sector_longer_than_track);
    sio_test_add("cells/overlap", ONE_CHIP, test_overlap_with_splice);
    sio_test_add("cells/nested", ONE_CHIP, test_nested_sectors);
    sio_test_add("cells/crowded", ONE_CHIP, test_crowded_track);
    sio_test_add("cells/bad-id-crc", ONE_CHIP, test_bad_id_crc);
    sio_test_add("cells/no-data", ONE_CHIP, test_id_with_no_data);
    sio_test_add("cells/duplicate-ids", ONE_CHIP, test_duplicate_ids);
    sio_test_add("cells/foreign-ids", ONE_CHIP, test_foreign_ids);
    sio_test_add("cells/long-track", ONE_CHIP, test_long_track);
    sio_test_add("cells/positions", ONE_CHIP, test_positions);
    sio_test_add("cells/weak-bits", ONE_CHIP, test_weak_bits);
    sio_test_add("cells/weak-id", ONE_CHIP, test_weak_id);
    sio_test_add("cells/laser-hole", ONE_CHIP, test_laser_hole);
    sio_test_add("cells/two-encodings", ONE_CHIP, test_two_encodings);
    sio_test_add("cells/weak-bits-migrate", ONE_CHIP, test_weak_bits_migrate);
}
