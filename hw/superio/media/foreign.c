/*
 * Files that are mistaken for disks: archives, and images that we cannot read
 *
 * They still open as raw, since a disk may really start with one: Linux's root
 * disks are gzip files.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "image.h"

#define UNPACK "unpack it first"
#define CONVERT "convert it to raw, IMD or EDSK first"

static const struct {
    const char *signature;
    const char *name;
    const char *way_out;
} kinds[] = {
    { "\x1f\x8b\x08", "a gzip file", UNPACK },
    { "PK\x03\x04", "a zip or IMZ file", UNPACK },
    { "7z\xbc\xaf\x27\x1c", "a 7-Zip file", UNPACK },
    { "\3757zXZ", "an xz file", UNPACK },
    { "QFI\xfb", "a qcow2 image", "let QEMU open it with format=qcow2" },
    { "HXCPICFE", "an HFE image", CONVERT },
    { "86BF", "an 86F image", CONVERT },
    { "CQ\x14", "a CopyQM image", CONVERT },
};

void sio_raw_warn_if_foreign(SioHost *host, const uint8_t *file, uint32_t size)
{
    for (unsigned i = 0; i < G_N_ELEMENTS(kinds); i++) {
        size_t length = strlen(kinds[i].signature);

        if (size >= length && !memcmp(file, kinds[i].signature, length)) {
            g_autofree char *line = g_strdup_printf(
                "this looks like %s, and is read as raw sectors; if the disk "
                "is inside it, %s",
                kinds[i].name, kinds[i].way_out);

            host->warn(host, line);
        }
    }
}
