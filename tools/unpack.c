/*
 * Zip and gzip files, through libarchive
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <archive.h>
#include <archive_entry.h>
#include <string.h>
#include <zlib.h>
#include "../hw/superio/media/bytes.h"
#include "hw/superio/medium.h"
#include "unpack.h"

#define CHUNK_SIZE (256 << 10)

/* A gzip file ends with the CRC and the length of what it holds. */
#define GZIP_TRAILER_SIZE 8

struct Archive {
    struct archive *reader;
    struct archive_entry *entry;
    GBytes *file;
    bool gzip;
};

static void clear_member(void *member)
{
    g_free(((Member *)member)->name);
}

GArray *members_new(void)
{
    GArray *members = g_array_new(false, false, sizeof(Member));

    g_array_set_clear_func(members, clear_member);
    return members;
}

const char *archive_probe(const uint8_t *file, size_t size)
{
    if (size < 4) {
        return NULL;
    }
    if (!memcmp(file, "PK\3\4", 4) || !memcmp(file, "PK\5\6", 4)) {
        return "zip";
    }
    return memcmp(file, "\x1f\x8b\x08", 3) ? NULL : "gzip";
}

/* How far into the file libarchive has read. */
static uint32_t file_offset(Archive *archive)
{
    return CLAMP(archive_filter_bytes(archive->reader, -1), 0,
                 (int64_t)g_bytes_get_size(archive->file));
}

static bool damaged(Archive *archive, uint32_t offset, const char *fault,
                    GError **error)
{
    SioReader reader = { .name = archive->gzip ? "gzip file" : "zip file",
                         .error = error };
    g_autofree char *line = g_strdup(fault ? fault : "it cannot be unpacked");

    return sio_damaged(&reader, offset, "%s", g_strchomp(line));
}

static bool fail(Archive *archive, GError **error)
{
    return damaged(archive, file_offset(archive),
                   archive_error_string(archive->reader), error);
}

Archive *archive_open(GBytes *file, GError **error)
{
    g_autoptr(Archive) archive = g_new0(Archive, 1);
    gsize size;
    const uint8_t *data = g_bytes_get_data(file, &size);

    archive->reader = archive_read_new();
    archive->file = g_bytes_ref(file);
    archive->gzip = !g_strcmp0(archive_probe(data, size), "gzip");
    if (archive->gzip) {
        /* Once only: the disk inside may itself start with a gzip file. */
        archive_read_append_filter(archive->reader, ARCHIVE_FILTER_GZIP);
        archive_read_support_format_empty(archive->reader);
        archive_read_support_format_raw(archive->reader);
    } else {
        /* This reader has every member's size from the central directory. */
        archive_read_support_format_zip_seekable(archive->reader);
    }
    if (archive_read_open_memory(archive->reader, data, size) == ARCHIVE_OK) {
        return g_steal_pointer(&archive);
    }
    if (archive->gzip) {
        damaged(archive, 0, "its data does not inflate", error);
    } else {
        damaged(archive, size, "the file ends with no list of members", error);
    }
    return NULL;
}

void archive_close(Archive *archive)
{
    archive_read_free(archive->reader);
    g_bytes_unref(archive->file);
    g_free(archive);
}

/* libarchive gives no name if the locale has no characters for it. */
static const char *member_name(const Archive *archive)
{
    const char *name = archive_entry_pathname(archive->entry);

    return name ? name : "?";
}

static bool is_clutter(const Archive *archive)
{
    g_autofree char *base = g_path_get_basename(member_name(archive));

    return archive_entry_filetype(archive->entry) != AE_IFREG ||
           g_str_has_prefix(base, "._") || g_str_equal(base, ".DS_Store");
}

/* At the end this returns false with no error. */
static bool step(Archive *archive, GError **error)
{
    do {
        int status = archive_read_next_header(archive->reader, &archive->entry);

        if (status == ARCHIVE_EOF) {
            return false;
        }
        if (status < ARCHIVE_WARN) {
            return fail(archive, error);
        }
    } while (!archive->gzip && is_clutter(archive));

    if (archive_entry_is_encrypted(archive->entry)) {
        g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_UNSUPPORTED,
                    "this zip file needs a password; unpack it first");
        return false;
    }
    return true;
}

bool archive_next(Archive *archive, GError **error)
{
    GError *fault = NULL;

    if (step(archive, &fault)) {
        return true;
    }
    if (fault) {
        g_propagate_error(error, fault);
        return false;
    }
    return damaged(archive, file_offset(archive), "it holds nothing", error);
}

GArray *archive_list(GBytes *file, GError **error)
{
    g_autoptr(Archive) archive = archive_open(file, error);
    g_autoptr(GArray) members = members_new();
    GError *fault = NULL;

    if (!archive) {
        return NULL;
    }
    while (step(archive, &fault)) {
        Member member = { g_strdup(member_name(archive)),
                          archive_entry_size(archive->entry) };

        g_array_append_val(members, member);
    }
    if (fault) {
        g_propagate_error(error, fault);
        return NULL;
    }
    return g_steal_pointer(&members);
}

/* libarchive checks the CRC of a zip's member, but skips a gzip file's. */
static bool check_gzip_trailer(Archive *archive, const GByteArray *out,
                               GError **error)
{
    const uint8_t *file = g_bytes_get_data(archive->file, NULL);
    uint32_t end = file_offset(archive);
    uint32_t length = end < GZIP_TRAILER_SIZE ? 0 : sio_le32(file + end - 4);

    if (end < GZIP_TRAILER_SIZE || length > out->len ||
        crc32(0, out->data + out->len - length, length) !=
            sio_le32(file + end - GZIP_TRAILER_SIZE)) {
        return damaged(archive, end - MIN(end, GZIP_TRAILER_SIZE),
                       "the CRC is not that of the data", error);
    }
    return true;
}

bool archive_inflate(Archive *archive, GByteArray *out, uint32_t length,
                     GError **error)
{
    while (out->len < length) {
        uint32_t start = out->len, room = MIN(length - start, CHUNK_SIZE);
        ssize_t got;

        g_byte_array_set_size(out, start + room);
        got = archive_read_data(archive->reader, out->data + start, room);
        g_byte_array_set_size(out, start + MAX(got, 0));
        if (got < 0) {
            return fail(archive, error);
        }
        if (!got) {
            return !archive->gzip || check_gzip_trailer(archive, out, error);
        }
    }
    return true;
}

bool archive_inflate_all(Archive *archive, GByteArray *out, GError **error)
{
    uint32_t size = archive_entry_size(archive->entry);

    return archive_inflate(archive, out, size + 1, error) &&
           (out->len == size ||
            damaged(archive, file_offset(archive),
                    "a member is not of the size that is listed", error));
}
