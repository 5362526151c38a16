/*
 * What the image fuzzers do with an input
 *
 * They open the file, convert it, and read, write and format as the script
 * says. After that, the file must open again and show the same disk.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "../../tools/export.h"
#include "../../tools/memory-file.h"
#include "../unit/read-only-samples.h"
#include "../qtest/floppy/samples-rings.h"
#include "image-target.h"

enum {
    SCRIPT_DRIVE,
    SCRIPT_VARIANT,
    SCRIPT_STEPS
};
enum {
    STEP_KIND,
    STEP_PLACE,
    STEP_WHICH,
    STEP_HOW,
    STEP_SIZE
};

/* Larger disks are only opened, or the fuzzer would spend its time on them. */
#define MAX_EXPANDED (1 << 20)
#define MAX_CELL_CYLINDERS 4 /* of a disk that is converted to cells */

/* The format that a script's variant converts to, or has a saved state of. */
static SioImageFormat format_of_variant(unsigned variant)
{
    if ((variant & 0x60) == 0x60) {
        return variant % 2 ? SIO_IMAGE_HFE : SIO_IMAGE_86F;
    }
    return SIO_IMAGE_RAW + variant % 4;
}

static bool is_hfe_or_86f(SioImageFormat format)
{
    return format == SIO_IMAGE_HFE || format == SIO_IMAGE_86F;
}

const char *image_target_name(SioImageFormat target)
{
    return target == IMAGE_TARGET_STATE ? "state" :
                                          sio_image_format_name(target);
}

static bool is_torn(const uint8_t *step)
{
    return step[STEP_KIND] >= 0xe0;
}

static void format_step(SioMedium *medium, unsigned position, unsigned head,
                        const uint8_t *step)
{
    static const uint16_t rates[] = { 250, 500, 300, 1000 };
    unsigned how = step[STEP_HOW], count = step[STEP_WHICH] & 0x3f;
    SioTrackLayout layout = sio_layout_standard(
        how & 0x80 ? SIO_ENCODING_FM : SIO_ENCODING_MFM, rates[how >> 3 & 3]);
    SioSectorId ids[0x40];

    layout.n = how & 7;
    layout.gap3 = step[STEP_KIND];
    for (unsigned i = 0; i < count; i++) {
        ids[i] = (SioSectorId){ position, head, how & 0x20 ? count - i : i + 1,
                                layout.n + (how & 0x40 ? i % 3 : 0) };
    }
    sio_medium_format_track(
        medium, position, head,
        &(SioFormatWrite){ layout, ids, count, NULL, is_torn(step),
                           step[STEP_WHICH] * step[STEP_HOW] / 4 + 1 });
}

static void run_step(SioMedium *medium, const uint8_t *step)
{
    static uint8_t buf[SIO_MAX_SECTOR_SIZE];
    unsigned position = step[STEP_PLACE] / 2 % 43, head = step[STEP_PLACE] % 2;
    const SioTrack *track = sio_medium_track(medium, position, head);
    unsigned how = step[STEP_HOW], index, length;

    if (step[STEP_KIND] % 4 == 0) {
        format_step(medium, position, head, step);
    }
    if (step[STEP_KIND] % 4 == 0 || !track || !track->count) {
        return;
    }
    index = step[STEP_WHICH] % track->count;
    length = sio_sector_size(how & 0x10 ? how & 7 : track->records[index].id.n);
    if (step[STEP_KIND] % 4 != 1) {
        const SioFieldWrite write = {
            .encoding = track->layout.encoding,
            .index = index,
            .gap2 = track->layout.gap2,
            .deleted = how > 0xc0,
            .data = buf,
            .length = length,
            .torn = is_torn(step),
            .written = step[STEP_WHICH] * length / 256,
        };

        sample_fill(buf, length, step[STEP_KIND] * step[STEP_WHICH]);
        sio_medium_write_field(medium, position, head, &write);
    } else if (!(track->records[index].flags & SIO_RECORD_NO_DATA)) {
        sio_track_read(track, index, buf, length);
    }
}

static void run_script(SioMedium *medium, const uint8_t *script)
{
    for (unsigned at = SCRIPT_STEPS; at < IMAGE_SCRIPT_SIZE; at += STEP_SIZE) {
        run_step(medium, script + at);
        if (script[at + STEP_KIND] & 0x0c) {
            g_assert(sio_medium_commit(medium) != SIO_WRITE_HOST_ERROR);
        }
    }
}

static void check_same_sectors(const SioTrack *a, const SioTrack *b)
{
    g_assert_cmpuint(a ? a->count : 0, ==, b ? b->count : 0);
    for (unsigned i = 0; a && b && i < a->count; i++) {
        const SioRecord *x = &a->records[i], *y = &b->records[i];

        g_assert_true(sio_sector_id_equal(x->id, y->id));
        /* Cells do not show that they are as a format left them. */
        g_assert_cmphex(
            (x->flags ^ y->flags) & ~(a->cells ? SIO_RECORD_BLANK : 0), ==, 0);
        g_assert_cmpmem(x->data, MIN(x->stored, y->stored), y->data,
                        MIN(x->stored, y->stored));
    }
}

/* Saved tracks that the file contradicts are dropped, so this checks both. */
static void check_resumes(const SioMedium *medium, MemoryFile *file)
{
    g_autoptr(GBytes) state = sio_medium_save_state(medium);
    g_autoptr(GBytes) fingerprint = sio_medium_fingerprint(medium);
    g_autoptr(GError) error = NULL;
    g_autoptr(SioMedium) again =
        sio_medium_resume(&file->host, medium->info.format, medium->info.drive,
                          state, fingerprint, &error);
    SioStateSummary summary;

    g_assert_no_error(error);
    g_assert_true(sio_medium_check_state(state, &summary));
    g_assert_cmpuint(summary.unsaved_tracks, ==,
                     sio_medium_unsaved_tracks(medium));
    for (unsigned i = 0; i < 2 * SIO_MAX_CYLINDERS; i++) {
        check_same_sectors(sio_slot_track(&medium->slots[i / 2][i % 2]),
                           sio_slot_track(&again->slots[i / 2][i % 2]));
    }
}

static void check_converts(const SioMedium *medium, SioImageFormat format)
{
    g_autoptr(GString) losses = g_string_new(NULL);
    g_autoptr(GByteArray) bytes = NULL;
    g_autoptr(MemoryFile) file = NULL;
    g_autoptr(GError) error = NULL;
    g_autoptr(SioMedium) copy = NULL;

    if (is_hfe_or_86f(format) && medium->info.cylinders > MAX_CELL_CYLINDERS) {
        return;
    }
    bytes = export_medium(medium, sio_image_ops(format), losses);
    file = memory_file_new(bytes->data, bytes->len);
    if (format != SIO_IMAGE_RAW || !losses->len) {
        copy = sio_medium_open(&file->host, format, SIO_DRIVE_AUTO, &error);
        g_assert_true(copy || error->code == SIO_IMAGE_ERROR_TOO_LARGE);
    }
}

static void run_image(SioImageFormat format, const uint8_t *script,
                      const uint8_t *data, size_t size)
{
    g_autoptr(MemoryFile) file = memory_file_new(data, size);
    g_autoptr(GError) error = NULL;
    g_autoptr(SioMedium) medium = NULL;
    unsigned variant = script[SCRIPT_VARIANT];

    if (format == SIO_IMAGE_TD0 && size >= 12) {
        sample_seal_td0(file->bytes->data);
    }
    sample_seal(file->bytes, format);
    if (format == SIO_IMAGE_RAW && (variant & 0x80)) {
        file->host.resize(&file->host,
                          sio_geometry_size(&sio_geometries[variant % 32]) +
                              size % 8 * 1152);
    }
    medium = sio_medium_open(&file->host, format,
                             script[SCRIPT_DRIVE] % SIO_DRIVE__MAX, &error);
    g_assert_true(!medium != !error);
    if (!medium || medium->expanded > MAX_EXPANDED) {
        return;
    }
    if (format_of_variant(variant) != SIO_IMAGE_TD0) {
        check_converts(medium, format_of_variant(variant));
    }
    run_script(medium, script);
    check_resumes(medium, file);
}

/* The disk that a saved state belongs to. */
static MemoryFile *state_file(const uint8_t *script)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 2, 3, 1, 250);
    SioImageFormat format = format_of_variant(script[SCRIPT_VARIANT]);
    g_autoptr(GByteArray) bytes = NULL;

    if (format == SIO_IMAGE_RAW) {
        bytes = sample_raw(512);
        sample_set_bpb(bytes, 2, 2, 3);
    } else if (is_hfe_or_86f(format)) {
        g_autoptr(RingDisk) rings = ring_disk_of(disk);

        bytes = ring_image(rings, format);
    } else {
        bytes = sample_image(disk, format);
    }
    return memory_file_new(bytes->data, bytes->len);
}

static void run_state(const uint8_t *script, const uint8_t *data, size_t size)
{
    g_autoptr(MemoryFile) file = state_file(script);
    g_autoptr(GBytes) state = g_bytes_new(data, size);
    g_autoptr(SioMedium) medium = NULL;
    SioStateSummary summary;

    if (sio_medium_check_state(state, &summary)) {
        medium =
            sio_medium_resume(&file->host, SIO_IMAGE_AUTO,
                              1 + script[SCRIPT_DRIVE] % 5, state, NULL, NULL);
    }
    if (medium) {
        run_script(medium, script);
        g_clear_pointer(&medium, sio_medium_free);
        /* No state may lead to a file that cannot be opened. */
        medium =
            sio_medium_open(&file->host, SIO_IMAGE_AUTO, SIO_DRIVE_AUTO, NULL);
        g_assert_true(medium || format_of_variant(script[SCRIPT_VARIANT]) ==
                                    SIO_IMAGE_RAW);
    }
}

void image_target_run(SioImageFormat target, const uint8_t *data, size_t size)
{
    if (size < IMAGE_SCRIPT_SIZE) {
        return;
    }
    size -= IMAGE_SCRIPT_SIZE;
    if (target == IMAGE_TARGET_STATE) {
        run_state(data, data + IMAGE_SCRIPT_SIZE, size);
    } else {
        run_image(target, data, data + IMAGE_SCRIPT_SIZE, size);
    }
}

static GByteArray *seed_state(const uint8_t *script)
{
    g_autoptr(MemoryFile) file = state_file(script);
    g_autoptr(SioMedium) medium = sio_medium_open(
        &file->host, SIO_IMAGE_AUTO, 1 + script[SCRIPT_DRIVE] % 5, NULL);
    uint32_t size = medium->store.size;

    run_script(medium, script);
    medium->store.size = size; /* or the state would be another disk's */
    return g_bytes_unref_to_array(sio_medium_save_state(medium));
}

static GByteArray *seed_read_only(SioImageFormat format, GRand *rand)
{
    g_autoptr(SampleDisk) disk = sample_read_only_disk(rand, format);

    /* A track of cells is long, and one shows all that the fuzzer needs. */
    if (format == SIO_IMAGE_PRI || format == SIO_IMAGE_HXC_MFM ||
        format == SIO_IMAGE_TRANSCOPY) {
        g_array_set_size(disk, 1);
    }
    return sample_read_only_image(rand, disk, format);
}

/* An Extended DSK image with positions, some of which are impossible. */
static GByteArray *seed_positions(SampleDisk *disk, GRand *rand)
{
    for (unsigned i = 0; i < disk->len; i++) {
        SampleTrack *track = sample_track(disk, i);
        uint32_t position = g_rand_int_range(rand, 1, 500);

        for (unsigned s = 0; s < track->count; s++) {
            track->sectors[s].position = position;
            position += sio_sector_size(track->sectors[s].id.n) +
                        g_rand_int_range(rand, 45, 100);
        }
    }
    return sample_add_offsets(sample_dsk(disk, true), disk,
                              25 * sample_track(disk, 0)->kbps);
}

/* One cylinder at the lowest rate, since cells take much room. */
static GByteArray *seed_cells(SioImageFormat format, GRand *rand)
{
    static const unsigned layouts[] = {
        RING_86F_WHOLE_COUNTS, RING_86F_WHOLE_COUNTS | RING_86F_MASKS,
        RING_86F_WHOLE_COUNTS | RING_86F_SWAPPED, RING_86F_COUNTS, 0
    };
    unsigned layout = g_rand_int_range(rand, 0, G_N_ELEMENTS(layouts));
    g_autoptr(SampleDisk) disk = NULL;
    g_autoptr(RingDisk) rings = NULL;
    GByteArray *bytes;
    Ring *first;

    while (!disk || sample_track(disk, 0)->kbps != 250) {
        g_clear_pointer(&disk, g_array_unref);
        disk = sample_random_disk(rand, SIO_IMAGE_EDSK);
    }
    g_array_set_size(disk, format == SIO_IMAGE_86F && layout ?
                               1 :
                               sample_track(disk, disk->len - 1)->head + 1);
    rings = ring_disk_of(disk);
    first = rings->rings->pdata[0];
    if (layouts[layout] & RING_86F_MASKS) {
        ring_damage(first, 1800, 100, RING_WEAK);
        ring_damage(first, 9000, 100, RING_HOLE);
    }
    ring_turn(first, g_rand_int_range(rand, 0, 5000));
    if (format == SIO_IMAGE_86F) {
        return ring_86f(rings, layouts[layout], layout == 3 ? 777 : 0);
    }
    bytes = ring_hfe(rings);
    if (!layout) {
        memcpy(bytes->data, "HXCHFEV3", 8);
        memcpy(bytes->data + 1100, "\x0f\x8f\x4f\x12\xcf\xc0\x55\x2f", 8);
    }
    return bytes;
}

static GByteArray *seed_image(SioImageFormat format, GRand *rand)
{
    g_autoptr(SampleDisk) disk = sample_random_disk(rand, format);
    bool other_form = g_rand_int_range(rand, 0, 3) == 0;
    g_autoptr(GByteArray) bytes = NULL;

    if (format == SIO_IMAGE_RAW) {
        bytes = sample_raw(1024);
        sample_set_bpb(bytes, g_rand_int_range(rand, 1, 4), 2, 9);
    } else if (is_hfe_or_86f(format)) {
        bytes = seed_cells(format, rand);
    } else if (format == SIO_IMAGE_EDSK && other_form) {
        g_autoptr(SampleDisk) plain = sample_disk(2, 2, 4, 1, 0);

        bytes = sample_dsk(plain, false);
    } else if (format == SIO_IMAGE_EDSK && g_rand_boolean(rand)) {
        bytes = seed_positions(disk, rand);
    } else if (sample_is_read_only(format)) {
        bytes = seed_read_only(format, rand);
    } else {
        bytes = sample_image(disk, format);
    }
    return format == SIO_IMAGE_TD0 && other_form ? sample_compress_td0(bytes) :
                                                   g_steal_pointer(&bytes);
}

GByteArray *image_target_seed(SioImageFormat target, GRand *rand)
{
    uint8_t script[IMAGE_SCRIPT_SIZE];

    sample_fill(script, sizeof(script), g_rand_int(rand) | 0x100);
    for (unsigned at = SCRIPT_STEPS; at < IMAGE_SCRIPT_SIZE; at += STEP_SIZE) {
        script[at + STEP_PLACE] %= 6;
        script[at + STEP_HOW] &= g_rand_boolean(rand) ? 0xff : 0x0b;
    }
    script[SCRIPT_VARIANT] &= g_rand_int_range(rand, 0, 8) ? 0x7f : 0xff;
    return g_byte_array_prepend(target == IMAGE_TARGET_STATE ?
                                    seed_state(script) :
                                    seed_image(target, rand),
                                script, sizeof(script));
}
