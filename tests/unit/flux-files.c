/*
 * Writing sample flux as SCP, KryoFlux and MFI, and files as zip and gzip
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <archive.h>
#include <archive_entry.h>
#include <math.h>
#include <string.h>
#include <zlib.h>
#include "flux-samples.h"

#define SCP_TICK_NS 25
#define KRYOFLUX_TICK_NS (1e9 / 24027428.57)

#define reversal(flux, i) g_array_index((flux)->reversals, double, i)

static void put(GByteArray *out, uint32_t value, unsigned width)
{
    const uint8_t bytes[] = { value, value >> 8, value >> 16, value >> 24 };

    g_byte_array_append(out, bytes, width);
}

static void put_text(GByteArray *out, const char *text, size_t size)
{
    g_byte_array_append(out, (const uint8_t *)text, size);
}

static void set32(GByteArray *out, uint32_t at, uint32_t value)
{
    for (unsigned i = 0; i < 4; i++) {
        out->data[at + i] = value >> 8 * i;
    }
}

static void put_scp_track(GByteArray *out, const SampleFlux *flux)
{
    uint32_t start = out->len, next = 0;
    long last = 0;

    put_text(out, "TRK", 3);
    put(out, flux->track, 1);
    g_byte_array_set_size(out, out->len + 12 * flux->turns);
    for (unsigned turn = 0; turn < flux->turns; turn++) {
        uint32_t entry = start + 4 + 12 * turn, first = out->len;

        for (; next < flux->reversals->len &&
               reversal(flux, next) < flux->indexes[turn + 1];
             next++) {
            long ticks =
                MAX(lround(reversal(flux, next) / SCP_TICK_NS) - last, 1);

            ticks += ticks % 0x10000 == 0;
            last += ticks;
            for (; ticks > 0xffff; ticks -= 0x10000) {
                put(out, 0, 2);
            }
            put(out, GUINT16_SWAP_LE_BE(ticks), 2);
        }
        set32(out, entry,
              lround(flux->indexes[turn + 1] / SCP_TICK_NS) -
                  lround(flux->indexes[turn] / SCP_TICK_NS));
        set32(out, entry + 4, (out->len - first) / 2);
        set32(out, entry + 8, first - start);
    }
}

GByteArray *sample_scp(const SampleCapture *capture)
{
    GByteArray *out = g_byte_array_new();
    uint32_t sum = 0;

    put_text(out, "SCP\x22\x80", 5);
    put(out, sample_flux(capture, 0)->turns, 1);
    put(out, sample_flux(capture, 0)->track, 1);
    put(out, sample_flux(capture, capture->len - 1)->track, 1);
    put(out, 1, 4); /* from the index, 16 bits, both sides, 25 ns */
    for (unsigned i = 0; i < 1 + 168; i++) {
        put(out, 0, 4);
    }
    for (unsigned i = 0; i < capture->len; i++) {
        set32(out, 0x10 + 4 * sample_flux(capture, i)->track, out->len);
        put_scp_track(out, sample_flux(capture, i));
    }
    for (uint32_t i = 0x10; i < out->len; i++) {
        sum += out->data[i];
    }
    set32(out, 0x0c, sum);
    return out;
}

/* Uses each way of writing an interval, and each kind of padding. */
static void put_kryoflux_interval(GByteArray *out, long ticks, uint32_t number)
{
    for (; ticks > 0xffff; ticks -= 0x10000) {
        put(out, 0x0b, 1);
    }
    if (ticks >= 0x800 || number % 101 == 0) {
        put(out, 0x0c, 1);
        put(out, GUINT16_SWAP_LE_BE(ticks), 2);
    } else if (ticks < 0x0e || ticks > 0xff || number % 103 == 0) {
        put(out, GUINT16_SWAP_LE_BE(ticks), 2);
    } else {
        put(out, ticks, 1);
    }
    if (number % 107 == 0) {
        put(out, 0x0d0d08 + number % 3, 1 + number % 3);
    }
}

GByteArray *sample_kryoflux(const SampleFlux *flux)
{
    static const char text[] = "name=test, sck=24027428.5714285";
    g_autoptr(GByteArray) stream = g_byte_array_sized_new(4096);
    GByteArray *out = g_byte_array_new();
    uint32_t next = 0;
    long last = 0;

    put(out, 0x040d | sizeof(text) << 16, 4);
    put_text(out, text, sizeof(text));
    for (unsigned turn = 0; turn <= flux->turns; turn++) {
        uint32_t first = stream->len;

        for (; next < flux->reversals->len &&
               reversal(flux, next) < flux->indexes[turn];
             next++) {
            long ticks =
                MAX(lround(reversal(flux, next) / KRYOFLUX_TICK_NS) - last, 1);

            put_kryoflux_interval(stream, ticks, next);
            last += ticks;
        }
        g_byte_array_append(out, stream->data + first, stream->len - first);
        put(out, 0x000c020d, 4);
        put(out, stream->len, 4);
        put(out, MAX(lround(flux->indexes[turn] / KRYOFLUX_TICK_NS) - last, 0),
            4);
        put(out, flux->indexes[turn] / KRYOFLUX_TICK_NS / 8, 4);
    }
    put(out, 0x0008030d, 4);
    put(out, stream->len, 4);
    put(out, 0, 4);
    put(out, 0x0d0d0d0d, 4);
    return out;
}

GByteArray *sample_kryoflux_zip(const SampleCapture *capture)
{
    g_auto(GStrv) names = g_new0(char *, capture->len + 1);
    g_autoptr(GPtrArray) files =
        g_ptr_array_new_with_free_func((GDestroyNotify)g_byte_array_unref);

    for (unsigned i = 0; i < capture->len; i++) {
        /* Backwards, since no order is promised. */
        const SampleFlux *flux = sample_flux(capture, capture->len - 1 - i);

        names[i] = g_strdup_printf("disk/track%02u.%u.raw", flux->track / 2,
                                   flux->track % 2);
        g_ptr_array_add(files, sample_kryoflux(flux));
    }
    return sample_zip((const char *const *)names,
                      (GByteArray *const *)files->pdata);
}

GByteArray *sample_mfi_words(const SampleFlux *flux)
{
    GByteArray *words = g_byte_array_new();
    long last = 0;

    for (uint32_t i = 0;
         i < flux->reversals->len && reversal(flux, i) < flux->indexes[1];
         i++) {
        long place = lround(reversal(flux, i) / flux->indexes[1] * 200e6);

        place = MAX(place, last);
        put(words, place - last, 4);
        last = place;
    }
    return words;
}

GByteArray *sample_mfi(const uint8_t *words, size_t size)
{
    uLongf packed_size = compressBound(size);
    g_autofree uint8_t *packed = g_malloc(packed_size);
    GByteArray *out = g_byte_array_new();

    g_assert_cmpint(compress2(packed, &packed_size, words, size, 1), ==, Z_OK);
    put_text(out, "MAMEFLOPPYIMAGE", 16);
    put(out, 1, 4);
    put(out, 1, 4);
    put_text(out, "525 SSDD", 8);
    put(out, 0x30, 4);
    put(out, packed_size, 4);
    put(out, size, 4);
    put(out, 0, 4);
    return g_byte_array_append(out, packed, packed_size);
}

static ssize_t append(struct archive *writer, void *out, const void *data,
                      size_t size)
{
    g_byte_array_append(out, data, size);
    return size;
}

static GByteArray *pack(struct archive *writer, const char *const *names,
                        const GByteArray *const *files)
{
    GByteArray *out = g_byte_array_new();

    archive_write_set_options(writer, "compression-level=1");
    archive_write_set_bytes_in_last_block(writer, 1);
    g_assert_cmpint(archive_write_open(writer, out, NULL, append, NULL), ==,
                    ARCHIVE_OK);
    for (unsigned i = 0; names[i]; i++) {
        struct archive_entry *entry = archive_entry_new();

        archive_entry_set_pathname(entry, names[i]);
        archive_entry_set_mode(entry, AE_IFREG | 0644);
        archive_entry_set_size(entry, files[i]->len);
        g_assert_cmpint(archive_write_header(writer, entry), ==, ARCHIVE_OK);
        archive_write_data(writer, files[i]->data, files[i]->len);
        archive_entry_free(entry);
    }
    g_assert_cmpint(archive_write_free(writer), ==, ARCHIVE_OK);
    return out;
}

GByteArray *sample_zip(const char *const *names, GByteArray *const *files)
{
    struct archive *writer = archive_write_new();

    archive_write_set_format_zip(writer);
    return pack(writer, names, (const GByteArray *const *)files);
}

GByteArray *sample_gzip(const GByteArray *file)
{
    static const char *const names[] = { "file", NULL };
    struct archive *writer = archive_write_new();

    archive_write_set_format_raw(writer);
    archive_write_add_filter_gzip(writer);
    return pack(writer, names, &file);
}
