/*
 * The convert command: copying a disk, and saying what the copy lacks
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdlib.h>
#include <string.h>
#include "complain.h"
#include "convert.h"
#include "export.h"
#include "export-raw.h"
#include "files.h"
#include "unrecovered.h"

/* A raw image's trailer, or the blocks of an XDF image that no disk has. */
static bool has_bytes_outside_sectors(const SioMedium *medium,
                                      const GByteArray *source)
{
    g_autoptr(GString) losses = g_string_new(NULL);
    g_autoptr(GByteArray) flat = export_medium(medium, medium->ops, losses);

    return source->len > flat->len ||
           memcmp(source->data, flat->data, source->len);
}

static bool holds_comment(const SioImageOps *ops, const void *unused)
{
    return ops->holds_comment;
}

/* Tells the user of the differences that no guest can see. */
static void note_changes(const char *path, const SioMedium *medium,
                         const GByteArray *source, SioImageFormat format,
                         const GByteArray *bytes)
{
    g_autoptr(MemoryFile) file = memory_file_new(bytes->data, bytes->len);
    g_autoptr(SioMedium) copy =
        sio_medium_open(&file->host, format, SIO_DRIVE_AUTO, NULL);

    if (medium->comment && !sio_image_ops(format)->holds_comment) {
        g_autofree char *others =
            sio_image_list_formats(holds_comment, NULL, true);

        complain(0, "%s: note: the comment is left out; only %s holds one",
                 path, others);
    }
    if (medium->trailer || (medium->ops->has_geometry &&
                            has_bytes_outside_sectors(medium, source))) {
        complain(0, "%s: note: bytes that are in no sector are left out", path);
    }
    if (copy && copy->ops->caveat && copy->ops->caveat(copy)) {
        complain(0, "%s: note: %s", path, copy->ops->caveat(copy));
    }
}

static bool loses_nothing(const SioImageOps *ops, const void *medium)
{
    g_autoptr(GString) losses = g_string_new(NULL);

    if (!export_is_possible(ops)) {
        return false;
    }
    g_byte_array_unref(export_medium(medium, ops, losses));
    return !losses->len;
}

static int refuse_losses(const SioMedium *medium)
{
    g_autofree char *others =
        sio_image_list_formats(loses_nothing, medium, false);

    return complain(EXIT_FAILURE,
                    "nothing is written; %s%s--force accepts the loss", others,
                    *others ? " holds it all, and " : "");
}

static bool has_sectors(const Disk *disk)
{
    for (unsigned i = 0; i < 2 * disk->cylinders; i++) {
        const SioTrack *track = disk_track(disk, i / 2, i % 2);

        if (track && track->count) {
            return true;
        }
    }
    return false;
}

/* Returns false if the copy would be of no use, and @force is not given. */
static bool report_on_capture(const char *path, const SioMedium *medium,
                              bool force)
{
    g_autoptr(GString) report = g_string_new(NULL);
    Disk disk = disk_of(medium);

    if (!has_sectors(&disk)) {
        complain(0,
                 "%s: no track has an FM or MFM sector, so the disk is blank, "
                 "or for another kind of controller%s",
                 path, force ? "" : "; --force writes an unformatted disk");
        return force;
    }
    report_unrecovered(&disk, report);
    complain_lines(path, "", report);
    return true;
}

static int write_copy(const Input *input, const SioGeometry *geometry,
                      const char *to, SioImageFormat format, bool force)
{
    const SioMedium *medium = input->medium;
    g_autoptr(GString) losses = g_string_new(NULL);
    g_autoptr(GByteArray) bytes =
        geometry ? export_raw(medium, geometry, losses) :
                   export_medium(medium, sio_image_ops(format), losses);
    int status;

    complain_lines(to, force ? "loses " : "would lose ", losses);
    if (losses->len && !force) {
        return refuse_losses(medium);
    }
    if (bytes->len > SIO_IMAGE_MAX_SIZE) {
        return complain(EXIT_FAILURE, "%s would pass the limit of %d MiB", to,
                        SIO_IMAGE_MAX_MIB);
    }
    status = write_file(to, bytes, force);
    if (status == EXIT_SUCCESS) {
        note_changes(to, medium, input->file->bytes, format, bytes);
    }
    return status;
}

int convert_image(const char *from, const InputOptions *options, const char *to,
                  SioImageFormat format, bool force)
{
    InputOptions reading = *options;
    g_autoptr(Input) input = NULL;

    if (!input_check_output(from, to, force)) {
        return EXIT_FAILURE;
    }
    reading.raw_output = sio_image_ops(format)->has_geometry;
    input = input_open(from, &reading);
    if (!input ||
        (input->flux && !report_on_capture(from, input->medium, force))) {
        return EXIT_FAILURE;
    }
    return write_copy(input,
                      reading.raw_output && options->geometry.given ?
                          &options->geometry :
                          NULL,
                      to, format, force);
}
