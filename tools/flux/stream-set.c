/*
 * KryoFlux sets: the files named PREFIX00.0.raw, PREFIX00.1.raw and so on
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include <sys/stat.h>
#include "../unpack.h"
#include "readers.h"
#include "stream-set.h"

#define SUFFIX_LENGTH (sizeof("00.0.raw") - 1)

static bool parse_name(const char *name, unsigned *cylinder, unsigned *head)
{
    size_t length = strlen(name);
    const char *end = name + length - MIN(length, SUFFIX_LENGTH);

    if (length < SUFFIX_LENGTH || !g_ascii_isdigit(end[0]) ||
        !g_ascii_isdigit(end[1]) || end[2] != '.' ||
        (end[3] != '0' && end[3] != '1') ||
        g_ascii_strcasecmp(end + 4, ".raw")) {
        return false;
    }
    *cylinder = (end[0] - '0') * 10 + end[1] - '0';
    *head = end[3] - '0';
    return true;
}

char *stream_set_prefix(const char *name)
{
    unsigned cylinder, head;

    return parse_name(name, &cylinder, &head) ?
               g_strndup(name, strlen(name) - SUFFIX_LENGTH) :
               NULL;
}

bool stream_set_is_among(const GArray *members)
{
    unsigned cylinder, head;

    for (unsigned i = 0; i < members->len; i++) {
        if (parse_name(g_array_index(members, Member, i).name, &cylinder,
                       &head)) {
            return true;
        }
    }
    return false;
}

/* Counts the streams, which must be of one disk and within the limits. */
static unsigned check_set(const GArray *members, const char *advice,
                          GError **error)
{
    bool seen[SIO_MAX_CYLINDERS][2] = { 0 };
    unsigned count = 0, cylinder, head;
    const char *first = NULL;
    uint64_t size = 0;

    for (unsigned i = 0; i < members->len; i++) {
        const Member *member = &g_array_index(members, Member, i);

        if (!parse_name(member->name, &cylinder, &head)) {
            continue;
        }
        first = first ? first : member->name;
        if (seen[cylinder][head] || strlen(first) != strlen(member->name) ||
            strncmp(first, member->name, strlen(first) - SUFFIX_LENGTH)) {
            g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_UNSUPPORTED,
                        "%s and %s belong to different KryoFlux sets; %s",
                        first, member->name, advice);
            return 0;
        }
        if (!flux_check_track_size(member->size, error)) {
            g_prefix_error(error, "%s: ", member->name);
            return 0;
        }
        seen[cylinder][head] = true;
        size += member->size;
        count++;
    }
    if (!count) {
        g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_UNSUPPORTED,
                    "there is no KryoFlux set here, with files such as "
                    "track00.0.raw; give an image file");
    }
    return flux_check_size(size, error) ? count : 0;
}

static bool read_stream(const char *name, const void *data, uint32_t size,
                        unsigned total, FluxSink *sink, GError **error)
{
    SioReader reader = { .data = data, .size = size, .error = error };
    g_autoptr(FluxTrack) flux = NULL;
    unsigned cylinder = 0, head = 0;

    parse_name(name, &cylinder, &head);
    flux = kryoflux_read(&reader, cylinder, head);
    if (!flux) {
        g_prefix_error(error, "%s: ", name);
        return false;
    }
    sink->add(sink, flux, total);
    return true;
}

bool stream_set_read_zip(GBytes *zip, const GArray *members, FluxSink *sink,
                         GError **error)
{
    unsigned total = check_set(
        members, "unpack the zip file, and give one file of a set", error);
    g_autoptr(Archive) archive = total ? archive_open(zip, error) : NULL;

    for (unsigned i = 0; archive && i < members->len; i++) {
        const Member *member = &g_array_index(members, Member, i);
        g_autofree char *prefix = stream_set_prefix(member->name);
        g_autoptr(GByteArray) bytes = g_byte_array_new();

        if (!archive_next(archive, error)) {
            return false;
        }
        if (prefix && !(archive_inflate_all(archive, bytes, error) &&
                        read_stream(member->name, bytes->data, bytes->len,
                                    total, sink, error))) {
            return false;
        }
    }
    return archive;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(((const Member *)a)->name, ((const Member *)b)->name);
}

/* The streams in @directory, only those with @prefix unless that is NULL. */
static GArray *list_streams(const char *directory, const char *prefix,
                            GError **error)
{
    g_autoptr(GDir) dir = g_dir_open(directory, 0, error);
    GArray *members = dir ? members_new() : NULL;
    const char *name;

    while (dir && (name = g_dir_read_name(dir))) {
        g_autofree char *path = g_build_filename(directory, name, NULL);
        g_autofree char *own = stream_set_prefix(name);
        struct stat st;

        if (own && (prefix ? g_str_equal(own, prefix) : name[0] != '.') &&
            !stat(path, &st) && S_ISREG(st.st_mode)) {
            Member member = { g_strdup(name), st.st_size };

            g_array_append_val(members, member);
        }
    }
    if (members) {
        g_array_sort(members, compare_names);
    }
    return members;
}

bool stream_set_read_directory(const char *directory, const char *prefix,
                               FluxSink *sink, GError **error)
{
    g_autoptr(GArray) members = list_streams(directory, prefix, error);
    unsigned total =
        members ? check_set(members, "give one file of a set", error) : 0;

    for (unsigned i = 0; i < total; i++) {
        const char *name = g_array_index(members, Member, i).name;
        g_autofree char *path = g_build_filename(directory, name, NULL);
        g_autofree char *data = NULL;
        gsize size;

        if (!g_file_get_contents(path, &data, &size, error) ||
            !flux_check_track_size(size, error) ||
            !read_stream(name, data, size, total, sink, error)) {
            return false;
        }
    }
    return total;
}
