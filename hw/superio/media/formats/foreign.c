/*
 * Files that are mistaken for disks: archives, and images that we cannot read
 *
 * They still open as raw, since a disk may really start with one: Linux's root
 * disks are gzip files.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "raw.h"

#define UNPACK "if the disk is inside it, unpack it first"
#define CONVERT "if the disk is inside it, convert it to raw, IMD or EDSK first"
#define DOWNLOAD "download the image itself"

/* A signature may have zeros in it. */
#define KIND(text, name, advice)             \
    {                                        \
        text, sizeof(text) - 1, name, advice \
    }

typedef struct Kind {
    const char *signature;
    size_t length;
    const char *name;
    const char *advice;
} Kind;

static const Kind kinds[] = {
    KIND("\x1f\x8b\x08", "a gzip file", UNPACK),
    KIND("PK\x03\x04", "a zip or IMZ file", UNPACK),
    KIND("7z\xbc\xaf\x27\x1c", "a 7-Zip file", UNPACK),
    KIND("\3757zXZ", "an xz file", UNPACK),
    KIND("BZh", "a bzip2 file", UNPACK),
    KIND("\x28\xb5\x2f\xfd", "a Zstandard file", UNPACK),
    KIND("Rar!", "a RAR file", UNPACK),
    KIND("QFI\xfb", "a qcow2 image",
         "if the disk is inside it, let QEMU open it with format=qcow2"),
    KIND("HXCPICFE", "an HFE image", CONVERT),
    KIND("HXCHFEV3", "an HFE image", CONVERT),
    KIND("HXCMFM", "an HxC MFM image", CONVERT),
    KIND("86BF", "an 86F image", CONVERT),
    KIND("CQ\x14", "a CopyQM image", CONVERT),
    KIND("MAMEFLOPPY", "an MFI image", CONVERT),
    KIND("MESSFLOPPY", "an MFI image", CONVERT),
    KIND("PSI \0", "a PSI image", CONVERT),
    KIND("PRI \0", "a PRI image", CONVERT),
    KIND("PFI \0", "a PFI image", CONVERT),
    KIND("SCP", "a SuperCard Pro image", CONVERT),
    KIND("CAPS\0", "an IPF image", CONVERT),
    KIND("\x5a\xa5", "a TransCopy image", CONVERT),
    KIND("ACT Apricot", "an ApriDisk image", CONVERT),
    KIND("TD\0", "a damaged Teledisk image", "try another copy"),
    KIND("td\0", "a damaged Teledisk image", "try another copy"),
    KIND("version https://git-lfs", "a Git LFS pointer", DOWNLOAD),
    KIND("<!DOCTYPE", "a web page", DOWNLOAD),
    KIND("<!doctype", "a web page", DOWNLOAD),
};

static const Kind *find_kind(const uint8_t *file, uint32_t size)
{
    /* A web page may start with empty lines. */
    while (size && (*file == '\n' || *file == '\r')) {
        file++;
        size--;
    }
    for (unsigned i = 0; i < G_N_ELEMENTS(kinds); i++) {
        if (size >= kinds[i].length &&
            !memcmp(file, kinds[i].signature, kinds[i].length)) {
            return &kinds[i];
        }
    }
    return NULL;
}

void sio_raw_warn_if_foreign(SioHost *host, const uint8_t *file, uint32_t size)
{
    const Kind *kind = find_kind(file, size);

    if (kind) {
        g_autofree char *line = g_strdup_printf(
            "this looks like %s, and is read as raw sectors; %s", kind->name,
            kind->advice);

        host->warn(host, line);
    }
}

void sio_raw_explain_foreign(const uint8_t *file, uint32_t size, GError **error)
{
    const Kind *kind = find_kind(file, size);

    if (kind) {
        g_clear_error(error);
        g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_UNSUPPORTED,
                    "this looks like %s, and is too large for a raw image; %s",
                    kind->name, kind->advice);
    }
}
