/*
 * A geometry as the user gives it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "geometry.h"

enum {
    GROUP_CYLINDERS = 1,
    GROUP_HEADS,
    GROUP_SECTORS,
    GROUP_BYTES,
    GROUP_RECORDING,
    GROUP_KBPS,
};

static const char pattern[] =
    "^([0-9]{1,5})x([0-9]{1,5})x([0-9]{1,5})"
    "x([0-9]{1,5})(/fm|/mfm|/xdf)?(?:/([0-9]{1,5}))?$";

static bool G_GNUC_PRINTF(3, 4)
    refuse(GError **error, const char *text, const char *format, ...)
{
    g_autofree char *why = NULL;
    va_list args;

    va_start(args, format);
    why = g_strdup_vprintf(format, args);
    va_end(args);
    g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_UNSUPPORTED,
                "there is no geometry %s: %s", text, why);
    return false;
}

/* 0 if the group is absent. */
static unsigned number(const GMatchInfo *match, int group)
{
    g_autofree char *digits = g_match_info_fetch(match, group);

    return digits ? g_ascii_strtoull(digits, NULL, 10) : 0;
}

static bool from_numbers(SioGeometry *geometry, const char *text,
                         const GMatchInfo *match, GError **error)
{
    g_autofree char *recording = g_match_info_fetch(match, GROUP_RECORDING);
    unsigned kbps = number(match, GROUP_KBPS);

    if (!sio_geometry_init(geometry, number(match, GROUP_CYLINDERS),
                           number(match, GROUP_HEADS),
                           number(match, GROUP_SECTORS),
                           number(match, GROUP_BYTES))) {
        return refuse(error, text,
                      "a disk has 1 to %d cylinders, 1 or 2 heads, and 1 to %d "
                      "sectors a track, of 128, 256, 512 and so on to %u bytes",
                      SIO_RAW_MAX_CYLINDERS, SIO_RAW_MAX_SECTORS,
                      sio_sector_size(SIO_RAW_MAX_N));
    }
    if (g_match_info_get_match_count(match) > GROUP_KBPS && kbps != 250 &&
        kbps != 300 && kbps != 500 && kbps != 1000) {
        return refuse(error, text,
                      "the rate is the controller's setting, also for FM: "
                      "250, 300, 500 or 1000");
    }
    geometry->kbps = kbps;
    geometry->fm = !g_strcmp0(recording, "/fm");
    geometry->xdf = !g_strcmp0(recording, "/xdf");
    return sio_geometry_complete_at_rate(geometry) ||
           refuse(error, text, "%s",
                  geometry->xdf ? "no XDF format has such tracks" :
                  kbps          ? "a track does not hold so much at that rate" :
                                  "a track does not hold so much");
}

static bool from_name(SioGeometry *geometry, const char *text)
{
    for (const SioGeometry *row = sio_geometries; row->name; row++) {
        if (!g_ascii_strcasecmp(text, row->name)) {
            *geometry = *row;
            return true;
        }
    }
    return false;
}

bool sio_geometry_parse(SioGeometry *geometry, const char *text, GError **error)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_RAW, 0, NULL);
    g_autofree char *lower = g_ascii_strdown(text, -1);
    g_autoptr(GMatchInfo) match = NULL;

    if (g_regex_match(regex, lower, 0, &match)) {
        if (!from_numbers(geometry, text, match, error)) {
            return false;
        }
    } else if (!from_name(geometry, text)) {
        return refuse(error, text,
                      "give " SIO_GEOMETRY_SYNTAX ", such as 80x2x9x512 or "
                      "77x1x26x128/fm/500, or a name such as 720K");
    }
    geometry->given = true;
    return true;
}
