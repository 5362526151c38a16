/*
 * Reading and replacing the user's files
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include "complain.h"
#include "files.h"
#include "image-lock.h"

#define CHUNK_SIZE (1 << 20)

static void set_error(GError **error)
{
    g_set_error_literal(error, G_FILE_ERROR, g_file_error_from_errno(errno),
                        g_strerror(errno));
}

static GBytes *map_file(FILE *stream, GError **error)
{
    g_autoptr(GMappedFile) file =
        g_mapped_file_new_from_fd(fileno(stream), false, error);

    return file ? g_mapped_file_get_bytes(file) : NULL;
}

static GBytes *read_stream(FILE *stream, SizeCheck *check, const void *opaque,
                           GError **error)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    struct stat st;
    uint64_t size =
        !fstat(fileno(stream), &st) && S_ISREG(st.st_mode) ? st.st_size : 0;

    while (!feof(stream)) {
        uint32_t start = bytes->len;

        g_byte_array_set_size(bytes, start + CHUNK_SIZE);
        g_byte_array_set_size(
            bytes, start + fread(bytes->data + start, 1, CHUNK_SIZE, stream));
        if (ferror(stream)) {
            set_error(error);
            return NULL;
        }
        if (!check(bytes, MAX(size, bytes->len), opaque, error)) {
            return NULL;
        }
        /* QEMU opens no file this large, so it will not shrink under us. */
        if (size > SIO_IMAGE_MAX_SIZE) {
            return map_file(stream, error);
        }
    }
    return g_byte_array_free_to_bytes(g_steal_pointer(&bytes));
}

GBytes *read_file(const char *path, bool shared, SizeCheck *check,
                  const void *opaque)
{
    g_autoptr(GError) error = NULL;
    FILE *stream = fopen(path, "rb");
    GBytes *file = NULL;

    if (!stream) {
        complain(0, "%s: %s", path, g_strerror(errno));
        return NULL;
    }
    if (shared || image_lock(fileno(stream), IMAGE_LOCK_READ)) {
        file = read_stream(stream, check, opaque, &error);
    } else {
        complain(0,
                 "%s is in use by QEMU or another program, which has locked "
                 "it for writing; eject it there, or give --force-share",
                 path);
    }
    if (error) {
        complain(0, "%s: %s", path, error->message);
    }
    fclose(stream);
    return file;
}

/* Puts a whole new file in place of @path, or leaves it alone. Sets errno. */
static bool replace_file(const char *path, const GByteArray *bytes,
                         const struct stat *old)
{
    g_autofree char *temporary = g_strconcat(path, ".XXXXXX", NULL);
    int fd = g_mkstemp_full(temporary, O_WRONLY, old ? 0600 : 0666);
    FILE *stream = fd < 0 ? NULL : fdopen(fd, "wb");
    bool written;
    int error;

    if (!stream) {
        return false;
    }
    written = fwrite(bytes->data, 1, bytes->len, stream) == bytes->len &&
              !fflush(stream) && !(old && fchmod(fd, old->st_mode & 0777)) &&
              !fsync(fd);
    error = written ? 0 : errno;
    if ((fclose(stream) && written) || (written && rename(temporary, path))) {
        error = errno;
    }
    if (error) {
        unlink(temporary);
    }
    errno = error;
    return !error;
}

int write_file(const char *path, const GByteArray *bytes, bool force)
{
    g_autofree char *target = realpath(path, NULL);
    struct stat st;
    bool exists = lstat(target ? target : path, &st) == 0;
    int status = EXIT_SUCCESS, old;

    if (exists && !S_ISREG(st.st_mode)) {
        return complain(EXIT_FAILURE, "%s: not a regular file", path);
    }
    if (exists && !force) {
        return complain(EXIT_FAILURE, "%s exists; --force replaces it", path);
    }

    /* If QEMU had it open, the guest would go on writing the old file. */
    old = exists ? open(path, O_RDONLY) : -1;
    if (old >= 0 && !image_lock(old, IMAGE_LOCK_REPLACE)) {
        status = complain(EXIT_FAILURE,
                          "%s is in use by QEMU or another program, which has "
                          "locked it; eject it there first; nothing is written",
                          path);
    } else if ((exists && old < 0) ||
               !replace_file(target ? target : path, bytes,
                             exists ? &st : NULL)) {
        status = complain(EXIT_FAILURE, "%s: %s; nothing is written", path,
                          g_strerror(errno));
    }
    if (old >= 0) {
        close(old);
    }
    return status;
}

bool same_file(const char *first, const char *second)
{
    struct stat a, b;

    return !stat(first, &a) && !stat(second, &b) && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}
