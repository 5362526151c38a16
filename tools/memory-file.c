/*
 * A file in memory, as the host of a medium
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <errno.h>
#include <string.h>
#include "memory-file.h"

static GByteArray *bytes_of(SioHost *host)
{
    return ((MemoryFile *)host)->bytes;
}

static int64_t file_size(SioHost *host)
{
    return bytes_of(host)->len;
}

static int file_read(SioHost *host, uint32_t offset, uint32_t length, void *buf)
{
    if ((int64_t)offset + length > file_size(host)) {
        return -EIO;
    }
    memcpy(buf, bytes_of(host)->data + offset, length);
    return 0;
}

static int file_write(SioHost *host, uint32_t offset, uint32_t length,
                      const void *buf)
{
    if ((int64_t)offset + length > file_size(host)) {
        return -EIO;
    }
    memcpy(bytes_of(host)->data + offset, buf, length);
    return 0;
}

static int file_resize(SioHost *host, uint32_t size)
{
    GByteArray *bytes = bytes_of(host);
    uint32_t old = bytes->len;

    g_byte_array_set_size(bytes, size);
    if (size > old) {
        memset(bytes->data + old, 0, size - old);
    }
    return 0;
}

static int file_flush(SioHost *host)
{
    return 0;
}

static void file_warn(SioHost *host, const char *line)
{
    GString *warnings = ((MemoryFile *)host)->warnings;

    if (!strstr(warnings->str, line)) {
        g_string_append_printf(warnings, "%s\n", line);
    }
}

MemoryFile *memory_file_new(const void *data, size_t size)
{
    MemoryFile *file = g_new(MemoryFile, 1);

    *file = (MemoryFile){
        .host = { file_size, file_read, file_write, file_resize, file_flush,
                  file_warn },
        .bytes = g_byte_array_sized_new(size + 1),
        .warnings = g_string_new(NULL),
    };
    file_resize(&file->host, size);
    if (data) {
        file_write(&file->host, 0, size, data);
    }
    return file;
}

void memory_file_free(MemoryFile *file)
{
    g_byte_array_unref(file->bytes);
    g_string_free(file->warnings, true);
    g_free(file);
}
