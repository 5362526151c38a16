/*
 * Making a new image file, from a disk or from a geometry
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_EXPORT_H
#define TOOLS_EXPORT_H

#include "../hw/superio/media/formats/table.h"

/* Whether a new file of this format can be made. */
bool export_is_possible(const SioImageOps *ops);

/*
 * The file that holds @medium in the format @ops, or as much of it as that can.
 * Adds to @losses a line for each kind of thing that a guest would miss.
 */
GByteArray *export_medium(const SioMedium *medium, const SioImageOps *ops,
                          GString *losses);

/* A new disk, its sectors full of F6h; or if @blank, with none. Likewise. */
GByteArray *export_new_disk(const SioGeometry *geometry, const SioImageOps *ops,
                            bool blank, GString *losses);

#endif
