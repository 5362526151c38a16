/*
 * Zip and gzip files, through libarchive
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_UNPACK_H
#define TOOLS_UNPACK_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct Archive Archive;

/* A file in an archive or in a directory. */
typedef struct Member {
    char *name;
    uint64_t size;
} Member;

/* An empty array of Member, which frees their names. */
GArray *members_new(void);

/* "zip" or "gzip" if @file has that signature, or else NULL. */
const char *archive_probe(const uint8_t *file, size_t size);

/* Starts before the first member. A gzip file has just one. */
Archive *archive_open(GBytes *file, GError **error);
void archive_close(Archive *archive);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Archive, archive_close)

/* The members that archive_next() would step to. It inflates nothing. */
GArray *archive_list(GBytes *file, GError **error);

/* Steps to the next member, past directories and the files that macOS adds. */
bool archive_next(Archive *archive, GError **error);

/* Inflates more of the member, until it ends or @out has @length bytes. */
bool archive_inflate(Archive *archive, GByteArray *out, uint32_t length,
                     GError **error);

/* Inflates the rest of a zip's member, whose size the caller has checked. */
bool archive_inflate_all(Archive *archive, GByteArray *out, GError **error);

#endif
