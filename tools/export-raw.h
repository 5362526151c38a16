/*
 * Making a raw image of any disk, with the geometry that suits it best
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_EXPORT_RAW_H
#define TOOLS_EXPORT_RAW_H

#include "hw/superio/medium.h"

/* As export_medium(). The file has the @given geometry, if any. */
GByteArray *export_raw(const SioMedium *medium, const SioGeometry *given,
                       GString *losses);

#endif
