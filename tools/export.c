/*
 * Making a new image file, from a disk or from a geometry
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "../hw/superio/media/formats/container.h"
#include "disk.h"
#include "export.h"
#include "export-raw.h"
#include "memory-file.h"
#include "tally.h"

#define FORMAT_FILLER 0xf6

/* A copy without what only its own format can make sense of. */
static SioTrack *plain_copy(const SioTrack *track, bool blank)
{
    SioTrack *copy =
        blank ? sio_track_new(&track->layout) : sio_track_copy(track);

    copy->format_data = 0;
    return copy;
}

/*
 * Chooses the cylinders to copy. From one sector image to another, all are
 * kept. If either image is bit-level, a 40-cylinder disk that was captured in
 * 80 steps is reduced to its own 40, and the output format lays those out.
 */
static Disk disk_to_export(const SioMedium *medium, const SioImageOps *ops)
{
    const SioTrack *first = sio_medium_image_track(medium, 0, 0);

    if (ops->holds_cells || !first || first->cells) {
        return disk_of(medium);
    }
    return (Disk){ medium, medium->info.cylinders, medium->info.heads, 1 };
}

static GByteArray *export_container(const SioMedium *medium,
                                    const SioImageOps *ops, bool blank,
                                    GString *losses)
{
    g_autoptr(SioMedium) target = sio_medium_new();
    g_autofree SioAssembly *assembly = g_new0(SioAssembly, 1);
    Disk disk = disk_to_export(medium, ops);
    Tally tally = { 0 };

    target->ops = ops;
    target->comment = g_strdup(medium->comment);
    target->info.heads = disk.heads;
    ops->prepare(target, medium);
    assembly->medium = target;
    assembly->compact = true;
    assembly->cylinders = disk.cylinders;
    assembly->heads = disk.heads;
    assembly->file = g_byte_array_new();

    for (unsigned i = 0; i < 2 * disk.cylinders; i++) {
        const SioTrack *track = disk_track(&disk, i / 2, i % 2);

        if (track) {
            target->slots[i / 2][i % 2].in_file = plain_copy(track, blank);
            assembly->tracks[i / 2][i % 2] =
                target->slots[i / 2][i % 2].in_file;
        }
        if (track && track->count) {
            tally_track(&tally, i, ops->losses(target, i / 2, i % 2, track));
        }
        if (track && !ops->holds_cells) {
            tally_track(&tally, i, sio_cell_losses(track));
        }
    }
    ops->assemble(assembly);
    tally_report(&tally, losses);
    return assembly->file;
}

bool export_is_possible(const SioImageOps *ops)
{
    return ops->has_geometry || ops->assemble;
}

GByteArray *export_medium(const SioMedium *medium, const SioImageOps *ops,
                          GString *losses)
{
    if (medium->duplicate_track) {
        g_string_append(losses, "the second copy of a track\n");
    }
    return ops->has_geometry ? export_raw(medium, NULL, losses) :
                               export_container(medium, ops, false, losses);
}

GByteArray *export_new_disk(const SioGeometry *geometry, const SioImageOps *ops,
                            bool blank, GString *losses)
{
    g_autoptr(MemoryFile) raw =
        memory_file_new(NULL, sio_geometry_size(geometry));
    g_autoptr(SioMedium) medium = NULL;

    if (!blank) {
        memset(raw->bytes->data, FORMAT_FILLER, raw->bytes->len);
    }
    if (ops->has_geometry) {
        return g_byte_array_ref(raw->bytes);
    }
    medium = sio_medium_load(&raw->host, SIO_IMAGE_RAW, SIO_DRIVE_AUTO,
                             geometry, NULL);
    return export_container(medium, ops, blank, losses);
}
