/*
 * The table of image formats
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "formats.h"
#include "table.h"

/* A file is probed for each in this order. */
static const SioImageOps *const formats[SIO_IMAGE__MAX] = {
    [SIO_IMAGE_RAW] = &sio_raw_ops,
    [SIO_IMAGE_IMD] = &sio_imd_ops,
    [SIO_IMAGE_EDSK] = &sio_dsk_ops,
    [SIO_IMAGE_TD0] = &sio_td0_ops,
    [SIO_IMAGE_HFE] = &sio_hfe_ops,
    [SIO_IMAGE_86F] = &sio_86f_ops,
    [SIO_IMAGE_COPYQM] = &sio_copyqm_ops,
    [SIO_IMAGE_SAVEDSKF] = &sio_savedskf_ops,
    [SIO_IMAGE_DISKDUPE] = &sio_diskdupe_ops,
    [SIO_IMAGE_PSI] = &sio_psi_ops,
    [SIO_IMAGE_PRI] = &sio_pri_ops,
    [SIO_IMAGE_HXC_MFM] = &sio_hxc_mfm_ops,
    [SIO_IMAGE_TRANSCOPY] = &sio_transcopy_ops,
    [SIO_IMAGE_FDI] = &sio_fdi_ops,
};

#define FIRST_FORMAT (SIO_IMAGE_AUTO + 1)

const SioImageOps *sio_image_ops(SioImageFormat format)
{
    return formats[format];
}

const char *sio_image_format_name(SioImageFormat format)
{
    return format == SIO_IMAGE_AUTO ? "auto" : formats[format]->name;
}

SioImageFormat sio_image_probe(const uint8_t *file, uint32_t size)
{
    for (SioImageFormat i = FIRST_FORMAT; i < SIO_IMAGE__MAX; i++) {
        if (formats[i]->probe && formats[i]->probe(file, size)) {
            return i;
        }
    }
    return SIO_IMAGE_RAW;
}

SioImageFormat sio_image_format_for_path(const char *path)
{
    g_autofree char *name = g_ascii_strdown(path, -1);

    for (SioImageFormat i = FIRST_FORMAT; i < SIO_IMAGE__MAX; i++) {
        for (const char *const *end = formats[i]->extensions; *end; end++) {
            if (g_str_has_suffix(name, *end)) {
                return i;
            }
        }
    }
    return SIO_IMAGE_RAW;
}

char *sio_image_list_formats(SioFormatFilter *filter, const void *opaque,
                             bool capitals)
{
    const char *names[SIO_IMAGE__MAX];
    GString *list = g_string_new(NULL);
    unsigned count = 0;

    for (SioImageFormat i = FIRST_FORMAT; i < SIO_IMAGE__MAX; i++) {
        if (!filter || filter(formats[i], opaque)) {
            names[count++] = formats[i]->name;
        }
    }
    for (unsigned i = 0; i < count; i++) {
        g_autofree char *upper = g_ascii_strup(names[i], -1);

        g_string_append(list, i == 0 ? "" : i + 1 < count ? ", " : " or ");
        g_string_append(list, capitals ? upper : names[i]);
    }
    return g_string_free(list, false);
}
