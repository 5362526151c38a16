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

static MemoryFile *read_stream(const char *path, FILE *stream)
{
    g_autofree uint8_t *buf = g_malloc(SIO_IMAGE_MAX_SIZE + 1);
    size_t size = fread(buf, 1, SIO_IMAGE_MAX_SIZE + 1, stream);

    if (ferror(stream)) {
        complain(0, "%s: %s", path, g_strerror(errno));
        return NULL;
    }
    if (size > SIO_IMAGE_MAX_SIZE) {
        complain(
            0,
            "%s: the limit for a floppy image is %d MiB; is it a hard disk's?",
            path, SIO_IMAGE_MAX_MIB);
        return NULL;
    }
    return memory_file_new(buf, size);
}

MemoryFile *read_file(const char *path, bool shared)
{
    FILE *stream = fopen(path, "rb");
    MemoryFile *file = NULL;

    if (!stream) {
        complain(0, "%s: %s", path, g_strerror(errno));
        return NULL;
    }
    if (shared || image_lock(fileno(stream), IMAGE_LOCK_READ)) {
        file = read_stream(path, stream);
    } else {
        complain(0,
                 "%s is in use by QEMU or another program, which has locked "
                 "it for writing; eject it there, or give --force-share",
                 path);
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
