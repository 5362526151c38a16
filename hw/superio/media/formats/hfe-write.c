/*
 * Writing HFE images, of version 1
 *
 * The two tracks of a cylinder have one length, in whole bytes. FM is stored at
 * the rate of MFM. There are no masks, so weak cells are stored as no flux.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "hfe.h"

#define MAX_CELLS (8 * (UINT16_MAX / 2))
#define MAX_CYLINDERS UINT8_MAX

/* A reversal in every second cell, so that it has no marks and no noise. */
#define FILLER 0xaa

enum {
    ENCODING_MFM = 0,
    ENCODING_FM = 2,
    INTERFACE_PC_DD = 0,
    INTERFACE_PC_HD = 1,
};

static bool is_narrow_fm(const SioTrack *track)
{
    return track->layout.encoding == SIO_ENCODING_FM && track->cell_width != 2;
}

/* The track's length, with FM at the rate of MFM. */
static uint64_t cell_count(const SioTrack *track)
{
    uint64_t count = track->cells ? track->cells->count :
                                    (uint64_t)track->length * SIO_BYTE_CELLS;

    return count << is_narrow_fm(track);
}

/* Can the shorter be made as long as the other, and keep its data rate? */
static bool lengths_agree(const SioTrack *a, const SioTrack *b)
{
    return !a || !b || !a->count || !b->count ||
           (cell_count(a) * 8 < cell_count(b) * 9 &&
            cell_count(b) * 8 < cell_count(a) * 9);
}

static bool suits_other_side(const SioMedium *medium, unsigned phys_cyl,
                             unsigned head, const SioTrack *track)
{
    return phys_cyl >= SIO_MAX_CYLINDERS ||
           (lengths_agree(track, medium->slots[phys_cyl][!head].in_file) &&
            lengths_agree(track, medium->slots[phys_cyl][!head].staged));
}

static bool starts_weak_run(const SioCells *cells, uint32_t pos)
{
    return sio_cells_bit(cells, cells->weak, pos) &&
           !sio_cells_bit(cells, cells->weak, pos + cells->count - 1);
}

/* Too few weak cells in a row cannot be told from sound ones. */
static bool has_short_weak_run(const SioTrack *track)
{
    const SioCells *cells = track->cells;
    unsigned least = SIO_NO_FLUX_CELLS * track->cell_width;

    for (uint32_t pos = 0; cells->weak && pos < cells->count; pos++) {
        if (starts_weak_run(cells, pos) &&
            ~sio_cells_peek(cells, cells->weak, pos) >> (64 - least)) {
            return true;
        }
    }
    return false;
}

unsigned sio_hfe_losses(const SioMedium *medium, unsigned cylinder,
                        unsigned head, const SioTrack *track)
{
    unsigned losses = sio_track_rendering_losses(track);

    if (cylinder >= MAX_CYLINDERS) {
        losses |= SIO_LOSS(LOCATION);
    }
    if (cell_count(track) > MAX_CELLS ||
        !suits_other_side(medium, cylinder * medium->stride, head, track)) {
        losses |= SIO_LOSS(RATE);
    }
    if (track->cells) {
        losses |= (track->cells->holes ? SIO_LOSS(HOLES) : 0) |
                  (has_short_weak_run(track) ? SIO_LOSS(WEAK) : 0);
    }
    return losses;
}

/*
 * Stores bytes @start to @end of a ring in the file's layout, where the two
 * heads alternate every HFE_PIECE bytes. @pieces points at byte @start.
 */
static void store_cells(const SioCells *cells, uint32_t start, uint32_t end,
                        uint8_t *pieces)
{
    for (uint32_t i = start; i < end; i++) {
        pieces[sio_hfe_place(i) - sio_hfe_place(start)] = sio_reverse_bits(
            cells->flux[i] & ~(cells->weak ? cells->weak[i] : 0));
    }
}

/*
 * Saves the changed range with one write to the host. The other head's bytes
 * are interleaved with it, so those are read first and written back.
 */
static SioWriteResult save_in_place(SioStore *store, const SioSlot *slot)
{
    const uint8_t *old = slot->in_file->cells->flux;
    const SioCells *cells = slot->staged->cells;
    uint32_t start = 0, end = sio_cells_bytes(cells), offset, length;
    g_autofree uint8_t *pieces = NULL;
    SioWriteResult result;

    while (start < end && old[start] == cells->flux[start]) {
        start++;
    }
    while (start < end && old[end - 1] == cells->flux[end - 1]) {
        end--;
    }
    if (start == end) {
        return SIO_WRITE_OK;
    }
    offset = slot->offset + sio_hfe_place(start);
    length = sio_hfe_place(end - 1) + 1 - sio_hfe_place(start);
    pieces = g_malloc(length);
    result = sio_store_read(store, offset, pieces, length);
    if (result != SIO_WRITE_OK) {
        return result;
    }
    store_cells(cells, start, end, pieces);
    return sio_store_write(store, offset, pieces, length);
}

SioWriteResult sio_hfe_save(SioMedium *medium, const SioLocation *places,
                            unsigned count)
{
    SioWriteResult result = SIO_WRITE_OK;

    if (!sio_container_fits_in_place(medium, places, count)) {
        return sio_container_rewrite(medium, places, count);
    }
    for (unsigned i = 0; result == SIO_WRITE_OK && i < count; i++) {
        result = save_in_place(&medium->store, SIO_SLOT(medium, places[i]));
        if (i && result == SIO_WRITE_REFUSED) {
            result = SIO_WRITE_HOST_ERROR; /* the file has the earlier tracks */
        }
    }
    return result;
}

/*
 * The guest has formatted both sides of a cylinder at a new data rate. Neither
 * could be saved alone, since HFE gives them one length. Save them together.
 */
static SioWriteResult save_cylinder(SioMedium *medium, unsigned phys_cyl)
{
    const SioLocation places[] = { { phys_cyl, 0 }, { phys_cyl, 1 } };
    SioSlot *slots = medium->slots[phys_cyl];
    SioWriteResult result;

    slots[0].staged = slots[0].unsaved;
    slots[1].staged = slots[1].unsaved;
    result = sio_container_rewrite(medium, places, 2);
    for (unsigned head = 0; head < 2; head++) {
        slots[head].staged = NULL;
        if (result == SIO_WRITE_OK) {
            sio_track_free(slots[head].in_file);
            slots[head].in_file = g_steal_pointer(&slots[head].unsaved);
        }
    }
    return result;
}

SioWriteResult sio_hfe_reformat(SioMedium *medium)
{
    SioWriteResult result = SIO_WRITE_OK;

    for (unsigned i = 0; result == SIO_WRITE_OK && i < MAX_CYLINDERS; i++) {
        const SioTrack *a = medium->slots[i][0].unsaved;
        const SioTrack *b = medium->slots[i][1].unsaved;

        if (a && b && a->cells->count == b->cells->count &&
            a->cells->count <= MAX_CELLS) {
            result = save_cylinder(medium, i);
        }
    }
    return result;
}

void sio_hfe_prepare(SioMedium *medium, const SioMedium *source)
{
    uint8_t header[HFE_BLOCK];

    memset(header, 0xff, sizeof(header));
    memcpy(header, HFE_SIGNATURE, HFE_SIGNATURE_SIZE);
    header[HFE_REVISION] = 0;
    header[HFE_KBPS] = header[HFE_KBPS + 1] = 0;
    medium->header = g_bytes_new(header, sizeof(header));
}

static void put_le16(uint8_t *bytes, uint16_t value)
{
    bytes[0] = value;
    bytes[1] = value >> 8;
}

/* An emulator plays the file at the header's rate, so that has to be right. */
static void encode_header(const SioAssembly *assembly,
                          const SioTrackLayout *layout)
{
    uint8_t *header = sio_put_fill(assembly->file, 0, HFE_BLOCK);
    bool high = layout->rate_kbps >= 500;
    unsigned kbps;

    memcpy(header, g_bytes_get_data(assembly->medium->header, NULL), HFE_BLOCK);
    header[HFE_CYLINDERS] = assembly->cylinders;
    header[HFE_HEADS] = assembly->heads;
    put_le16(header + HFE_TABLE, 1);
    kbps = sio_le16(header + HFE_KBPS);
    if (!kbps || (kbps > 400) != high) {
        header[HFE_ENCODING] =
            layout->encoding == SIO_ENCODING_FM ? ENCODING_FM : ENCODING_MFM;
        put_le16(header + HFE_KBPS, layout->rate_kbps);
        put_le16(header + HFE_RPM, layout->rpm);
        header[HFE_INTERFACE] = high ? INTERFACE_PC_HD : INTERFACE_PC_DD;
    }
}

/* The track in a ring of @count cells. One with no records is simply cut. */
static SioCells *cells_to_store(const SioTrack *track, uint32_t count)
{
    g_autoptr(SioCells) cells = sio_track_to_cells(track, 2);
    g_autoptr(SioTrack) decoded = NULL;

    if (is_narrow_fm(track) && 2 * cells->count <= count) {
        SioCells *wide = sio_cells_widen(cells);

        sio_cells_unref(cells);
        cells = wide;
    }
    if (cells->count == count) {
        return g_steal_pointer(&cells);
    }
    if (!track->count || cells->count > count) {
        return sio_cells_copy(cells, 0, count);
    }
    decoded = sio_track_from_cells(g_steal_pointer(&cells));
    return sio_track_lengthen(decoded, count);
}

/* Drops from @tracks what cannot be stored. Returns the length of the rest. */
static uint32_t choose_length(const SioAssembly *assembly,
                              const SioTrack **tracks, uint32_t usual)
{
    uint32_t formatted = 0, any = 0;

    if (!assembly->compact && tracks[0] && tracks[1] &&
        tracks[0]->cells->count == tracks[1]->cells->count &&
        tracks[0]->cells->count <= MAX_CELLS) {
        return sio_round_up(tracks[0]->cells->count, 8);
    }
    for (unsigned head = 0; head < 2; head++) {
        const SioTrack *track = tracks[head];

        if (!track || cell_count(track) > MAX_CELLS ||
            !lengths_agree(track, tracks[0])) {
            tracks[head] = NULL;
        } else if (track->count) {
            formatted = MAX(formatted, cell_count(track));
        } else {
            any = MAX(any, cell_count(track));
        }
    }
    return sio_round_up(formatted ? formatted : any ? any : usual, 8);
}

static void encode_cylinder(SioAssembly *assembly, size_t cylinder,
                            uint32_t usual)
{
    const SioTrack *tracks[] = { assembly->tracks[cylinder][0],
                                 assembly->tracks[cylinder][1] };
    uint32_t length = choose_length(assembly, tracks, usual) / 8;
    GByteArray *file = assembly->file;
    uint32_t start = file->len;
    uint8_t *entry;

    sio_put_fill(file, FILLER, 2 * sio_round_up(length, HFE_PIECE));
    entry = file->data + HFE_BLOCK + cylinder * HFE_ENTRY_SIZE;
    put_le16(entry, start / HFE_BLOCK);
    put_le16(entry + 2, 2 * length);
    for (unsigned head = 0; head < 2; head++) {
        uint32_t offset = start + head * HFE_PIECE;
        g_autoptr(SioCells) cells =
            tracks[head] ? cells_to_store(tracks[head], 8 * length) : NULL;

        if (cells) {
            store_cells(cells, 0, length, file->data + offset);
        }
        if (cells && cells == tracks[head]->cells) {
            assembly->offsets[cylinder][head] = offset;
        }
    }
}

void sio_hfe_assemble(SioAssembly *assembly)
{
    SioTrackLayout layout = sio_assembly_layout(assembly);
    uint32_t usual = layout.rate_kbps * 2 * 60000 / layout.rpm;

    assembly->heads = MAX(assembly->heads, 1);
    assembly->cylinders = MIN(assembly->cylinders, MAX_CYLINDERS);
    encode_header(assembly, &layout);
    sio_put_fill(assembly->file, 0xff,
                 sio_round_up(assembly->cylinders * HFE_ENTRY_SIZE, HFE_BLOCK));
    for (unsigned i = 0; i < assembly->cylinders; i++) {
        encode_cylinder(assembly, i, MIN(usual, MAX_CELLS));
    }
}
