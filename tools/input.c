/*
 * Opening whatever the user gives: an image, an archive or a flux capture
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "../hw/superio/media/formats/table.h"
#include "complain.h"
#include "files.h"
#include "flux/capture.h"
#include "flux/readers.h"
#include "flux/stream-set.h"
#include "input.h"
#include "unpack.h"

/* Enough of a file to hold any signature. */
#define SIGNATURE_SIZE 512

/* A message names this many of a zip's members. */
#define MAX_NAMES 8

#define EIGHT_INCH_SIZE (77 * 26 * 128)

typedef struct FluxFormat {
    SioImageOps names;
    const char *variant;
    bool (*probe)(const uint8_t *file, size_t size);
    bool (*read)(SioReader *reader, FluxSink *sink);
} FluxFormat;

static const FluxFormat flux_files[] = {
    { { "scp", "an SCP capture" }, "SuperCard Pro flux", scp_probe, scp_read },
    { { "mfi", "an MFI image" }, "MAME flux", mfi_probe, mfi_read },
};

static const FluxFormat kryoflux = { { "kryoflux", "a KryoFlux set" },
                                     "KryoFlux streams" };

static const FluxFormat *probe_flux(const uint8_t *file, size_t size,
                                    const InputOptions *options)
{
    for (unsigned i = 0; i < G_N_ELEMENTS(flux_files); i++) {
        if (options->format == SIO_IMAGE_AUTO &&
            flux_files[i].probe(file, size)) {
            return &flux_files[i];
        }
    }
    return NULL;
}

static const char *probe_archive(const uint8_t *file, size_t size,
                                 const InputOptions *options)
{
    return options->format == SIO_IMAGE_RAW ? NULL : archive_probe(file, size);
}

static bool check_image_size(const GByteArray *start, uint64_t size,
                             const InputOptions *options, GError **error)
{
    if (probe_flux(start->data, start->len, options)) {
        return flux_check_size(size, error);
    }
    if (size > SIO_IMAGE_MAX_SIZE) {
        g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_TOO_LARGE,
                    "the limit for a floppy image is %d MiB; is it a hard "
                    "disk's?",
                    SIO_IMAGE_MAX_MIB);
        return false;
    }
    return true;
}

static bool check_file_size(const GByteArray *start, uint64_t size,
                            const void *options, GError **error)
{
    if (!probe_archive(start->data, start->len, options)) {
        return check_image_size(start, size, options, error);
    }
    if (size > FLUX_MAX_SIZE) {
        g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_TOO_LARGE,
                    "the limit for an archive is %d MiB; unpack it first",
                    FLUX_MAX_MIB);
        return false;
    }
    return true;
}

static Capture *start_capture(Input *input, const FluxFormat *format)
{
    Capture *capture;

    input->flux = true;
    g_clear_pointer(&input->file, memory_file_free);
    input->file = memory_file_new(NULL, 0);
    capture = capture_new(&format->names, &input->file->host);
    capture->medium->info.variant = format->variant;
    return capture;
}

static SioMedium *load_as_drive(Input *input, GBytes *file,
                                const InputOptions *options, GError **error)
{
    gsize size;
    const uint8_t *data = g_bytes_get_data(file, &size);
    uint8_t start[SIO_PROBE_SIZE] = { 0 };
    bool raw = options->format == SIO_IMAGE_RAW;

    g_clear_pointer(&input->file, memory_file_free);
    input->file = memory_file_new(data, size);
    memcpy(start, input->file->bytes->data, MIN(size, sizeof(start)));
    raw |= sio_image_probe(start, size) == SIO_IMAGE_RAW;
    return sio_medium_load(
        &input->file->host, options->format, SIO_DRIVE_AUTO,
        raw || !options->raw_output ? &options->geometry : NULL, error);
}

/*
 * A whole raw disk may start like something else: Linux's root disks are gzip
 * files. The drive knows how to tell. Returns whether it has loaded one.
 */
static bool load_whole_disk(Input *input, GBytes *file,
                            const InputOptions *options)
{
    gsize size = g_bytes_get_size(file);

    if (size <= SIO_IMAGE_MAX_SIZE &&
        (sio_geometry_is_usual_size(size) ||
         (options->geometry.given &&
          size == sio_geometry_size(&options->geometry)))) {
        input->medium = load_as_drive(input, file, options, NULL);
    }
    return input->medium;
}

static SioMedium *load_image(Input *input, GBytes *file,
                             const InputOptions *options, GError **error)
{
    gsize size;
    const uint8_t *data = g_bytes_get_data(file, &size);
    const FluxFormat *flux = probe_flux(data, size, options);

    if (flux) {
        g_autoptr(Capture) capture = start_capture(input, flux);
        SioReader reader = { .data = data, .size = size, .error = error };

        return flux->read(&reader, &capture->sink) ?
                   capture_finish(capture, error) :
                   NULL;
    }
    if (options->format == SIO_IMAGE_AUTO && kryoflux_probe(data, size)) {
        g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_UNSUPPORTED,
                    "this is one track of a KryoFlux set; give the set's "
                    "directory or zip file, with names such as track00.0.raw");
        return NULL;
    }
    return load_as_drive(input, file, options, error);
}

/*
 * A gzip file's last bytes give the size that it inflates to, modulo 4 GiB. In
 * a file that is cut short they are data, so the message allows for both.
 */
static bool check_gzip_size(GBytes *file, GError **error)
{
    gsize size;
    const uint8_t *data = g_bytes_get_data(file, &size);

    if (!flux_check_size(sio_le32(data + size - 4), error)) {
        g_prefix_error(error, "the gzip file is cut short, or too large: ");
        return false;
    }
    return true;
}

/* Inflates the first member, whose size is @listed unless that is 0. */
static GBytes *inflate_image(GBytes *file, uint64_t listed,
                             const InputOptions *options, GError **error)
{
    g_autoptr(Archive) archive = archive_open(file, error);
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    bool flux;

    if (!archive || !archive_next(archive, error) ||
        !archive_inflate(archive, bytes, SIGNATURE_SIZE, error) ||
        !check_image_size(bytes, listed, options, error)) {
        return NULL;
    }
    flux = probe_flux(bytes->data, bytes->len, options);
    if (listed) {
        if (!archive_inflate_all(archive, bytes, error)) {
            return NULL;
        }
    } else if ((flux && !check_gzip_size(file, error)) ||
               !archive_inflate(archive, bytes,
                                1 + (flux ? FLUX_MAX_SIZE : SIO_IMAGE_MAX_SIZE),
                                error) ||
               !check_image_size(bytes, bytes->len, options, error)) {
        return NULL;
    }
    return g_byte_array_free_to_bytes(g_steal_pointer(&bytes));
}

static void refuse_members(const GArray *members, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);

    for (unsigned i = 0; i < MIN(members->len, MAX_NAMES); i++) {
        g_string_append_printf(names, "%s%.200s", i ? ", " : " (",
                               g_array_index(members, Member, i).name);
    }
    if (members->len) {
        g_string_append(names, members->len > MAX_NAMES ? ", ...)" : ")");
    }
    g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_UNSUPPORTED,
                "this zip file has %u files%s, not one image or a KryoFlux "
                "set; unpack it, and give one image",
                members->len, names->str);
}

static SioMedium *load_archive(Input *input, GBytes *file,
                               const InputOptions *options, GError **error)
{
    g_autoptr(GBytes) image = NULL;
    uint64_t listed = 0;

    if (g_str_equal(input->archive, "zip")) {
        g_autoptr(GArray) members = archive_list(file, error);

        if (!members) {
            return NULL;
        }
        if (options->format == SIO_IMAGE_AUTO && stream_set_is_among(members)) {
            g_autoptr(Capture) capture = start_capture(input, &kryoflux);

            return stream_set_read_zip(file, members, &capture->sink, error) ?
                       capture_finish(capture, error) :
                       NULL;
        }
        if (members->len != 1) {
            refuse_members(members, error);
            return NULL;
        }
        listed = g_array_index(members, Member, 0).size;
    }
    image = inflate_image(file, listed, options, error);
    if (!image || load_whole_disk(input, image, options)) {
        return input->medium;
    }
    if (archive_probe(g_bytes_get_data(image, NULL), g_bytes_get_size(image))) {
        g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_UNSUPPORTED,
                    "this archive holds another; unpack it first");
        return NULL;
    }
    return load_image(input, image, options, error);
}

Input *input_load(GBytes *file, const InputOptions *options, GError **error)
{
    g_autoptr(Input) input = g_new0(Input, 1);
    gsize size;
    const uint8_t *data = g_bytes_get_data(file, &size);

    if (!load_whole_disk(input, file, options)) {
        input->archive = probe_archive(data, size, options);
        input->medium = input->archive ?
                            load_archive(input, file, options, error) :
                            load_image(input, file, options, error);
    }
    return input->medium ? g_steal_pointer(&input) : NULL;
}

static Input *load_directory(const char *directory, const char *prefix,
                             GError **error)
{
    g_autoptr(Input) input = g_new0(Input, 1);
    g_autoptr(Capture) capture = start_capture(input, &kryoflux);

    if (stream_set_read_directory(directory, prefix, &capture->sink, error)) {
        input->medium = capture_finish(capture, error);
    }
    return input->medium ? g_steal_pointer(&input) : NULL;
}

/* One stream of a KryoFlux set stands for all those beside it. */
static Input *load_file(const char *path, GBytes *file,
                        const InputOptions *options, GError **error)
{
    g_autofree char *directory = g_path_get_dirname(path);
    g_autofree char *name = g_path_get_basename(path);
    g_autofree char *prefix = stream_set_prefix(name);
    gsize size;
    const uint8_t *data = g_bytes_get_data(file, &size);

    if (prefix && options->format == SIO_IMAGE_AUTO &&
        kryoflux_probe(data, size)) {
        return load_directory(directory, prefix, error);
    }
    return input_load(file, options, error);
}

static void warn_of_geometry(Input *input, const InputOptions *options)
{
    const SioGeometry *geometry = &input->medium->geometry;
    GString *warnings = input->file->warnings;
    uint32_t size = input->file->bytes->len;

    if (input->flux && options->geometry.given && !options->raw_output) {
        g_string_append(warnings, "a flux capture has a geometry of its own, "
                                  "so --geometry is ignored\n");
    }
    if (!input->medium->ops->has_geometry) {
        return;
    }
    if (!size) {
        g_string_append(warnings, "the file is empty, so every sector is "
                                  "zeros; create makes a new disk\n");
    }
    if (geometry->guessed) {
        g_string_append_printf(
            warnings,
            "neither its size (%u bytes) nor a BPB gives the geometry, so %s "
            "is a guess; give --geometry=" SIO_GEOMETRY_SYNTAX "%s\n",
            size, geometry->name,
            size == EIGHT_INCH_SIZE ?
                ", which is 77x1x26x128/fm/500 for an 8-inch disk" :
                "");
    } else if (geometry->given && size && size < sio_geometry_size(geometry)) {
        g_string_append_printf(warnings,
                               "the file has only %u of that geometry's %u "
                               "bytes; the rest reads as zeros\n",
                               size, sio_geometry_size(geometry));
    }
}

Input *input_open(const char *path, const InputOptions *options)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Input) input = NULL;

    if (options->format == SIO_IMAGE_AUTO &&
        g_file_test(path, G_FILE_TEST_IS_DIR)) {
        input = load_directory(path, NULL, &error);
    } else {
        g_autoptr(GBytes) file =
            read_file(path, options->shared, check_file_size, options);

        input = file ? load_file(path, file, options, &error) : NULL;
    }
    if (error) {
        complain(0, "%s: %s", path, error->message);
    }
    if (!input) {
        return NULL;
    }
    warn_of_geometry(input, options);
    complain_lines(path, "warning: ", input->file->warnings);
    return g_steal_pointer(&input);
}

void input_free(Input *input)
{
    sio_medium_free(input->medium);
    g_clear_pointer(&input->file, memory_file_free);
    g_free(input);
}

/* Whether reading @path would read @other, perhaps as part of its set. */
static bool includes(const char *path, const char *other)
{
    g_autofree char *directory = g_path_get_dirname(path);
    g_autofree char *other_directory = g_path_get_dirname(other);
    g_autofree char *prefix = stream_set_prefix(path);
    g_autofree char *other_prefix = stream_set_prefix(other);

    return same_file(path, other) ||
           (other_prefix &&
            same_file(prefix ? directory : path, other_directory));
}

bool input_check_output(const char *path, const char *output, bool force)
{
    if (includes(path, output)) {
        complain(0, "%s is the input; give another OUTPUT", output);
        return false;
    }
    if (!force && g_file_test(output, G_FILE_TEST_IS_REGULAR)) {
        complain(0, "%s exists; --force replaces it", output);
        return false;
    }
    return true;
}
