/*
 * KryoFlux sets: the files named PREFIX00.0.raw, PREFIX00.1.raw and so on
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_FLUX_STREAM_SET_H
#define TOOLS_FLUX_STREAM_SET_H

#include "flux.h"

/* The set's prefix if @name is that of a stream, or else NULL. */
char *stream_set_prefix(const char *name);

/* Whether any of @members, an array of Member, has a stream's name. */
bool stream_set_is_among(const GArray *members);

/* Decodes the one set in a zip file, whose members are @members. */
bool stream_set_read_zip(GBytes *zip, const GArray *members, FluxSink *sink,
                         GError **error);

/* Decodes the set with @prefix in @directory; if NULL, the only one there. */
bool stream_set_read_directory(const char *directory, const char *prefix,
                               FluxSink *sink, GError **error);

#endif
