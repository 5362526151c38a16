/*
 * superio-image draw, checked in the pixels that librsvg makes of its pictures
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <math.h>
#include <zlib.h>
#include "flux-samples.h"
#include "support.h"

/* The picture's layout for 40 cylinders, in pixels. */
#define OUTER_RADIUS 214
#define PITCH 3.75
#define CENTRE_X(head) (240 + 480 * (head))
#define CENTRE_Y 320

#define GOOD 0xb3c7d6
#define GAP 0xe8edf1
#define UNFORMATTED 0x8d8780
#define BAD 0xe3261b
#define BAD_ID 0x86100c
#define DELETED 0x0b5fe0
#define WEAK 0xffb000
#define WEAK_CELLS 0x7a4700
#define OVERLAP 0x6a12c4

#define ZOOM 10

/* A PNG file's first pixel is stored as it is, whatever the row's filter. */
static uint32_t first_pixel(const GByteArray *png)
{
    const uint8_t *chunk = memmem(png->data, png->len, "IDAT", 4);
    uint8_t row[5];
    uLongf size = sizeof(row);

    g_assert_nonnull(chunk);
    uncompress(row, &size, chunk + 4, png->data + png->len - chunk - 4);
    g_assert_cmpuint(size, >=, 4);
    return row[1] << 16 | row[2] << 8 | row[3];
}

/* The colour in a.svg at @byte of a track of 6,250. */
static uint32_t colour_at(unsigned cylinder, unsigned head, unsigned byte)
{
    double radius = OUTER_RADIUS - (cylinder + 0.5) * PITCH;
    double angle = 2 * G_PI * byte / 6250;
    g_autoptr(GByteArray) png = NULL;

    g_assert_cmpint(
        run(NULL, NULL,
            "rsvg-convert -z %d --page-width 1 --page-height 1 --left=-%ld "
            "--top=-%ld -o a.png a.svg",
            ZOOM, lround(ZOOM * (CENTRE_X(head) + radius * sin(angle))),
            lround(ZOOM * (CENTRE_Y - radius * cos(angle)))),
        ==, 0);
    png = get_file("a.png");
    return first_pixel(png);
}

static char *get_text(const char *name)
{
    GByteArray *file = get_file(name);

    return (char *)g_byte_array_free(
        g_byte_array_append(file, (const uint8_t *)"", 1), false);
}

/* Its sectors are 677 bytes apart, and the first one's data is at 140. */
static void test_sectors_lie_in_their_places(void)
{
    g_autoptr(SampleCapture) capture = capture_protected_disk();
    g_autofree char *svg = NULL;

    put_file("a.scp", sample_scp(capture));
    expect("draw a.scp a.svg", 0, "", "");
    g_assert_cmphex(colour_at(0, 0, 400), ==, GOOD);
    g_assert_cmphex(colour_at(0, 0, 700), ==, GAP);
    g_assert_cmphex(colour_at(5, 0, 400), ==, BAD);
    g_assert_cmphex(colour_at(5, 0, 400 + 677), ==, OVERLAP);
    g_assert_cmphex(colour_at(25, 0, 200 + 5 * 677), ==, WEAK);
    g_assert_cmphex(colour_at(25, 0, 400 + 5 * 677), ==, WEAK_CELLS);
    g_assert_cmphex(colour_at(32, 0, 400 + 7 * 677), ==, BAD_ID);
    g_assert_cmphex(colour_at(22, 1, 400 + 6 * 677), ==, DELETED);
    g_assert_cmphex(colour_at(39, 1, 3000), ==, UNFORMATTED);

    svg = get_text("a.svg");
    assert_matches(svg, "*>deleted data (8)<*>bad: data CRC error (11)<*"
                        ">weak: * (3)<*>sectors overlap here<*");
}

static void test_text_is_inert(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 1, 2, 250);
    g_autofree char *svg = NULL;

    put_file("<a&\xff>",
             sample_imd(disk, "</text><script>\033\xc3(\xef\xbf\xbe"));
    expect("draw <a&\xff> a.svg", 0, "", "");
    svg = get_text("a.svg");
    g_assert_true(g_utf8_validate(svg, -1, NULL));
    g_assert_null(strstr(svg, "<script"));
    assert_matches(svg, "*&lt;a&amp;*&lt;/text&gt;&lt;script&gt;*");
    g_assert_cmpint(run(NULL, NULL, "rsvg-convert -o a.png a.svg"), ==, 0);

    expect("draw <a&\xff> a.svg", 1, "", "*exists; --force*");
    expect("draw a.svg a.png", 2, "", "*a.png: draw makes only SVG*");
    expect("draw --force a.svg a.svg", 1, "", "*is the input*");
}

void add_draw_tests(void)
{
    g_test_add_func("/draw/places", test_sectors_lie_in_their_places);
    g_test_add_func("/draw/inert", test_text_is_inert);
}
