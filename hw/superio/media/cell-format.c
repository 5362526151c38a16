/*
 * Formatting a track of a bit-level image: which ring the head writes on
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "image.h"

/* A ring that is this close to the nominal length still has its data rate. */
#define LENGTH_PERCENT 8

static unsigned cell_width(const SioMedium *medium, const SioTrack *like,
                           SioEncoding encoding)
{
    if (like && like->count && like->layout.encoding == encoding) {
        return like->cell_width;
    }
    return encoding == SIO_ENCODING_FM ? medium->ops->fm_width : 1;
}

static uint32_t nominal_cells(const SioTrackLayout *layout, unsigned width)
{
    return sio_layout_capacity(layout) * SIO_BYTE_CELLS * width;
}

static bool has_density(const SioMedium *medium, const SioTrack *track,
                        const SioTrackLayout *layout)
{
    uint32_t nominal =
        nominal_cells(layout, cell_width(medium, track, layout->encoding));

    return track &&
           100 * track->cells->count >= (100 - LENGTH_PERCENT) * nominal &&
           100 * track->cells->count <= (100 + LENGTH_PERCENT) * nominal;
}

/*
 * The ring of @count cells that a format writes on. It is that of @old if the
 * length is the same, and otherwise a blank one with the holes of @old, if any.
 */
static SioCells *surface(const SioTrack *old, uint32_t count)
{
    SioCells *cells;

    if (old && old->cells->count == count) {
        return sio_cells_ref(old->cells);
    }
    cells = sio_cells_new(count);
    for (uint64_t pos = 0; old && old->cells->holes && pos < count; pos++) {
        if (sio_cells_bit(old->cells, old->cells->holes,
                          pos * old->cells->count / count)) {
            sio_cells_set_hole(cells, pos);
        }
    }
    return cells;
}

SioTrack *sio_medium_format_cells(const SioMedium *medium, SioLocation place,
                                  const SioFormatWrite *format)
{
    const SioTrackLayout *layout = &format->layout;
    const SioTrack *old = sio_slot_track(SIO_SLOT(medium, place));
    const SioTrack *like =
        sio_slot_track(&medium->slots[place.phys_cyl][!place.head]);
    g_autoptr(SioCells) cells = NULL;
    SioTrack *track;
    unsigned width;

    /*
     * Choose the track whose length the new one takes, among those that have
     * the new data rate. It is the other side's if the image format needs both
     * sides equally long, and otherwise the old track's.
     */
    if (!medium->ops->one_length || !has_density(medium, like, layout) ||
        (!like->count && has_density(medium, old, layout))) {
        like = has_density(medium, old, layout) ? old : NULL;
    }
    if (format->torn && !like && old && old->count) {
        return NULL; /* one ring cannot have two densities */
    }
    width = cell_width(medium, like, layout->encoding);
    cells =
        surface(old, like ? like->cells->count :
                            MIN(nominal_cells(layout, width), SIO_MAX_CELLS));
    track = sio_track_splice_format(cells, width, format);
    for (unsigned i = 0; !format->data && !format->torn && i < track->count;
         i++) {
        track->records[i].flags |= SIO_RECORD_BLANK;
    }
    return track;
}
