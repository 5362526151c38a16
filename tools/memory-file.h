/*
 * A file in memory, as the host of a medium
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_MEMORY_FILE_H
#define TOOLS_MEMORY_FILE_H

#include "hw/superio/medium.h"

typedef struct MemoryFile {
    SioHost host;
    GByteArray *bytes;
    GString *warnings; /* a line each */
} MemoryFile;

/* A copy of @data, or zeros if that is NULL. */
MemoryFile *memory_file_new(const void *data, size_t size);
void memory_file_free(MemoryFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MemoryFile, memory_file_free)

#endif
