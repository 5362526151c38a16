/*
 * Saving to an image that is a header and a list of tracks
 *
 * Tracks whose records keep their lengths are written in place. Anything else
 * rewrites the whole file, uncompressed, so that later writes fit in place.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "container.h"

/* Would a write of @new over @old, cut short, leave a valid file? */
static bool same_lengths(const SioTrack *old, const SioTrack *new)
{
    if (old->cells) {
        return old->cells->count == new->cells->count;
    }
    if (old->count != new->count || old->layout.n != new->layout.n) {
        return false;
    }
    for (unsigned i = 0; i < old->count; i++) {
        const SioRecord *a = &old->records[i], *b = &new->records[i];

        if (a->id.n != b->id.n || a->size != b->size ||
            a->stored != b->stored || a->copies != b->copies ||
            ((a->flags ^ b->flags) & SIO_RECORD_NO_DATA)) {
            return false;
        }
    }
    return true;
}

/* Tracks that follow each other in the file, before and after. */
typedef struct Run {
    uint32_t offset;
    GByteArray *old, *new;
    bool whole; /* write all of it: the file's header may differ from @old */
} Run;

static void clear_run(void *data)
{
    Run *run = data;

    g_byte_array_unref(run->old);
    g_byte_array_unref(run->new);
}

/* Adds a staged track to @runs, if it can be written in place. */
static bool add_to_runs(const SioMedium *medium, SioLocation place,
                        GArray *runs)
{
    const SioSlot *slot = SIO_SLOT(medium, place);
    unsigned cylinder = place.phys_cyl / medium->stride;
    Run *run = runs->len ? &g_array_index(runs, Run, runs->len - 1) : NULL;

    if (!run || run->offset + run->old->len != slot->offset) {
        Run next = { slot->offset, g_byte_array_new(), g_byte_array_new(),
                     false };

        g_array_append_val(runs, next);
        run = &g_array_index(runs, Run, runs->len - 1);
    }
    medium->ops->encode(medium, cylinder, place.head, slot->in_file, run->old);
    medium->ops->encode(medium, cylinder, place.head, slot->staged, run->new);
    run->whole |= slot->formatted || slot->unsaved;
    return run->old->len == run->new->len;
}

static SioWriteResult write_run(SioStore *store, const Run *run)
{
    const uint8_t *old = run->old->data, *new = run->new->data;
    uint32_t start = 0, end = run->new->len;

    while (!run->whole && start < end && old[start] == new[start]) {
        start++;
    }
    while (!run->whole && start < end && old[end - 1] == new[end - 1]) {
        end--;
    }
    if (start == end) {
        return SIO_WRITE_OK;
    }
    return sio_store_write(store, run->offset + start, new + start,
                           end - start);
}

/*
 * Returns how many physical cylinders there are to each of the image's, once
 * the tracks at @places are saved. A 40-cylinder image has 2. It becomes one of
 * 80, with 1, if the guest writes between its cylinders or at high density.
 */
static unsigned stride_after(const SioMedium *medium, const SioLocation *places,
                             unsigned count)
{
    if (sio_drive_specs[medium->info.drive].wide_tracks) {
        return medium->stride;
    }
    for (unsigned i = 0; i < count; i++) {
        const SioSlot *slot = SIO_SLOT(medium, places[i]);

        if (places[i].phys_cyl % 2 || slot->staged->layout.rate_kbps >= 500) {
            return 1;
        }
    }
    return medium->stride;
}

static void add_track(SioAssembly *assembly, unsigned cylinder, unsigned head,
                      const SioTrack *track)
{
    if (track) {
        assembly->tracks[cylinder][head] = track;
        assembly->cylinders = MAX(assembly->cylinders, cylinder + 1);
        assembly->heads = MAX(assembly->heads, head + 1);
    }
}

SioWriteResult sio_container_rewrite(SioMedium *medium,
                                     const SioLocation *places, unsigned count)
{
    unsigned stride = stride_after(medium, places, count);
    g_autofree SioAssembly *assembly = g_new0(SioAssembly, 1);
    g_autoptr(GByteArray) file = g_byte_array_new();
    SioWriteResult result;

    assembly->medium = medium;
    assembly->file = file;
    assembly->cylinders = medium->info.cylinders;
    assembly->heads = medium->info.heads;
    for (unsigned i = 0; i < 2 * SIO_MAX_CYLINDERS; i++) {
        add_track(assembly, i / 2 / stride, i % 2,
                  medium->slots[i / 2][i % 2].in_file);
    }
    for (unsigned i = 0; i < count; i++) {
        add_track(assembly, places[i].phys_cyl / stride, places[i].head,
                  SIO_SLOT(medium, places[i])->staged);
    }
    medium->ops->assemble(assembly);

    result = sio_store_replace(&medium->store, file);
    if (result != SIO_WRITE_OK) {
        return result;
    }
    medium->stride = stride;
    medium->info.cylinders = assembly->cylinders;
    medium->info.heads = assembly->heads;
    for (unsigned i = 0; i < 2 * SIO_MAX_CYLINDERS / stride; i++) {
        SioSlot *slot = &medium->slots[i / 2 * stride][i % 2];

        slot->offset = assembly->offsets[i / 2][i % 2];
        slot->in_place = slot->offset && assembly->tracks[i / 2][i % 2];
    }
    return SIO_WRITE_OK;
}

bool sio_container_fits_in_place(const SioMedium *medium,
                                 const SioLocation *places, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        const SioSlot *slot = SIO_SLOT(medium, places[i]);

        if (!slot->in_place || !same_lengths(slot->in_file, slot->staged)) {
            return false;
        }
    }
    return stride_after(medium, places, count) == medium->stride;
}

SioWriteResult sio_container_save(SioMedium *medium, const SioLocation *places,
                                  unsigned count)
{
    g_autoptr(GArray) runs = g_array_new(false, false, sizeof(Run));
    bool in_place = sio_container_fits_in_place(medium, places, count);
    SioWriteResult result = SIO_WRITE_OK;

    g_array_set_clear_func(runs, clear_run);
    for (unsigned i = 0; in_place && i < count; i++) {
        in_place = add_to_runs(medium, places[i], runs);
    }
    if (!in_place) {
        return sio_container_rewrite(medium, places, count);
    }
    for (unsigned i = 0; result == SIO_WRITE_OK && i < runs->len; i++) {
        result = write_run(&medium->store, &g_array_index(runs, Run, i));
        if (i && result == SIO_WRITE_REFUSED) {
            result = SIO_WRITE_HOST_ERROR; /* the file has the earlier runs */
        }
    }
    return result;
}

void sio_container_forget_offsets(SioMedium *medium)
{
    for (unsigned i = 0; i < 2 * SIO_MAX_CYLINDERS; i++) {
        medium->slots[i / 2][i % 2].in_place = false;
    }
}

/* Boyer and Moore's majority vote, among the formatted tracks if any are. */
SioTrackLayout sio_assembly_layout(const SioAssembly *assembly)
{
    SioTrackLayout most = sio_layout_standard(SIO_ENCODING_MFM, 250);
    bool formatted = false;
    int lead = 0;

    for (unsigned i = 0; i < 2 * assembly->cylinders; i++) {
        const SioTrack *track = assembly->tracks[i / 2][i % 2];

        if (!track || (formatted && !track->count)) {
            continue;
        }
        if (!lead || (track->count && !formatted)) {
            most = track->layout;
            formatted = track->count;
            lead = 0;
        }
        lead +=
            sio_layout_capacity(&track->layout) == sio_layout_capacity(&most) ?
                1 :
                -1;
    }
    return most;
}
