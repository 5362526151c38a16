/*
 * The readers of flux captures
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_FLUX_READERS_H
#define TOOLS_FLUX_READERS_H

#include "flux.h"

/* Each probe says whether @file has the format's signature. */

bool scp_probe(const uint8_t *file, size_t size);
bool scp_read(SioReader *reader, FluxSink *sink);

bool mfi_probe(const uint8_t *file, size_t size);
bool mfi_read(SioReader *reader, FluxSink *sink);

/* A KryoFlux capture is a set of files, each with the stream of one track. */
bool kryoflux_probe(const uint8_t *file, size_t size);
FluxTrack *kryoflux_read(SioReader *reader, unsigned cylinder, unsigned head);

#endif
