/*
 * Drawing the surfaces of a disk as an SVG picture
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <math.h>
#include <string.h>
#include "complain.h"
#include "draw.h"
#include "marks.h"

/* Lengths are in tenths of a pixel, so that whole numbers are exact enough. */
#define WIDTH 9600
#define MARGIN 240
#define OUTER_RADIUS 2140
#define INNER_RADIUS 640
#define CENTRE_Y 3200
#define LEGEND_Y (CENTRE_Y + OUTER_RADIUS + 400)
#define LEGEND_COLUMNS 3
#define LEGEND_ROW 240

/* A disk with fewer cylinders is drawn as the outer part of one with these. */
#define MIN_CYLINDERS 40

/* A fault is drawn over at least this part of a turn, so that it shows. */
#define LEAST_ARC (1.0 / 240)

#define MAX_TEXT_LENGTH 90

/* Besides the kinds of sector, these things have a colour. */
enum {
    INK_GAP = MARK__MAX,
    INK_UNFORMATTED,
    INK_ID,
    INK_SHARED,
    INK_WEAK_CELLS,
    INK_HOLE,
    INK__MAX,
};

typedef struct Ink {
    unsigned id;
    const char *colour;
    double width; /* as a part of the distance between tracks */
    const char *label;
} Ink;

/* From the bottom up. A bad sector may run under good ones. */
static const Ink inks[INK__MAX] = {
    { INK_UNFORMATTED, "#8d8780", 1.02, "unformatted" },
    { INK_GAP, "#e8edf1", 1.02, "gap" },
    { MARK_DATA_CRC, "#e3261b", 0.86 },
    { MARK_WEAK, "#ffb000", 0.86 },
    { MARK_ID_CRC, "#86100c", 0.86 },
    { MARK_GOOD, "#b3c7d6", 0.86 },
    { MARK_ODD_ID, "#7fcfb0", 0.86 },
    { MARK_ODD_LENGTH, "#2b9348", 0.86 },
    { MARK_OVERLAP, "#cf9bf0", 0.86 },
    { MARK_DELETED, "#0b5fe0", 0.86 },
    { INK_ID, "#55697a", 0.86, "ID field" },
    { MARK_NO_DATA, "#ff5fb0", 0.86 },
    { INK_SHARED, "#6a12c4", 0.36, "sectors overlap here" },
    { INK_WEAK_CELLS, "#7a4700", 0.5, "weak cells, or no flux" },
    { INK_HOLE, "#000000", 1.02, "hole" },
};

typedef struct Picture {
    GString *paths[INK__MAX]; /* the arcs of each colour */
    GString *tips;            /* clear arcs that name the unusual sectors */
    unsigned sectors[MARK__MAX];
    double pitch; /* from one track to the next */
} Picture;

/* Where a track is drawn. */
typedef struct Ring {
    unsigned cylinder, head;
    double radius;
} Ring;

static int centre_x(unsigned head)
{
    return WIDTH / 4 + (int)head * (WIDTH / 2);
}

static void add_point(GString *path, const Ring *ring, double turns)
{
    g_string_append_printf(
        path, "%ld %ld",
        centre_x(ring->head) + lround(ring->radius * sin(2 * G_PI * turns)),
        CENTRE_Y - lround(ring->radius * cos(2 * G_PI * turns)));
}

/* Places are in turns, clockwise from the index at the top. */
static void add_arc(GString *path, const Ring *ring, double from, double to)
{
    double length = MIN(to - from, 1);
    /* An arc near half a turn would move with the rounding of its ends. */
    unsigned pieces = ceil(length * 4);

    g_string_append_c(path, 'M');
    add_point(path, ring, from);
    for (unsigned i = 1; i <= pieces; i++) {
        g_string_append_printf(path, "A%ld %ld 0 0 1 ", lround(ring->radius),
                               lround(ring->radius));
        add_point(path, ring, from + length * i / pieces);
    }
}

static void add_tip(Picture *picture, const Ring *ring, const SioRecord *record,
                    Mark mark, double from, double to)
{
    g_string_append(picture->tips, "<path d=\"");
    add_arc(picture->tips, ring, from, to);
    g_string_append_printf(picture->tips,
                           "\"><title>Cylinder %u, head %u, ID %u/%u/%u/%u: "
                           "%s</title></path>\n",
                           ring->cylinder, ring->head, record->id.c,
                           record->id.h, record->id.r, record->id.n,
                           mark_names[mark].meaning);
}

static void draw_sector(Picture *picture, const Ring *ring,
                        const SioTrack *track, const SioRecord *record)
{
    Mark mark = mark_of(track, record, ring->cylinder, ring->head);
    double length = track->length, from = record->id_pos / length;
    double to = MAX(record_end(track, record) / length, from + LEAST_ARC);

    picture->sectors[mark]++;
    add_arc(picture->paths[mark], ring, from, to);
    add_arc(picture->paths[INK_ID], ring, from,
            sio_track_id_end(track, record) / length);
    if (mark != MARK_GOOD) {
        add_tip(picture, ring, record, mark, from, to);
    }
}

/* A turn is divided into this many parts, to find stretches of some kind. */
#define PARTS 1440

/* Draws each run of parts that have at least @least. */
static void draw_runs(GString *path, const Ring *ring, const unsigned *parts,
                      unsigned least)
{
    for (unsigned from = 0, to; from < PARTS; from = to + 1) {
        for (to = from; to < PARTS && parts[to] >= least; to++) {
            /* This finds the end of the run. */
        }
        if (to > from) {
            add_arc(path, ring, (double)from / PARTS,
                    MAX((double)to / PARTS, (double)from / PARTS + LEAST_ARC));
        }
    }
}

static void draw_overlaps(Picture *picture, const Ring *ring,
                          const SioTrack *track)
{
    unsigned sectors[PARTS] = { 0 };
    bool any = false;

    for (unsigned i = 0; i < track->count; i++) {
        const SioRecord *record = &track->records[i];
        uint64_t from = (uint64_t)record->id_pos * PARTS / track->length;
        uint64_t to =
            (uint64_t)record_end(track, record) * PARTS / track->length;

        any |= record_overlaps(track, record);
        for (uint64_t part = from; part < MIN(to, from + 2 * PARTS); part++) {
            sectors[part % PARTS]++;
        }
    }
    if (any) {
        draw_runs(picture->paths[INK_SHARED], ring, sectors, 2);
    }
}

/* A few long intervals are write splices, which every disk has. */
#define LEAST_NO_FLUX_CELLS 32

static void draw_cells(Picture *picture, const Ring *ring,
                       const SioTrack *track)
{
    const SioCells *cells = track->cells;
    unsigned weak[PARTS] = { 0 }, holes[PARTS] = { 0 };
    uint32_t bytes = cells->count / 8, blank = 0;

    for (uint32_t i = 0; i < bytes; i++) {
        unsigned part = (uint64_t)i * PARTS / bytes;
        bool hole = cells->holes && cells->holes[i];

        blank = cells->flux[i] || hole ? 0 : blank + 8;
        holes[part] |= hole;
        weak[part] |=
            (cells->weak && cells->weak[i]) || blank >= LEAST_NO_FLUX_CELLS;
    }
    draw_runs(picture->paths[INK_WEAK_CELLS], ring, weak, 1);
    draw_runs(picture->paths[INK_HOLE], ring, holes, 1);
}

static void draw_track(Picture *picture, const Disk *disk, unsigned cylinder,
                       unsigned head)
{
    const SioTrack *track = disk_track(disk, cylinder, head);
    Ring ring = { cylinder, head,
                  OUTER_RADIUS - (cylinder + 0.5) * picture->pitch };

    if (!track || !track->count) {
        add_arc(picture->paths[INK_UNFORMATTED], &ring, 0, 1);
        return;
    }
    add_arc(picture->paths[INK_GAP], &ring, 0, 1);
    if (track->cells) {
        draw_cells(picture, &ring, track);
    }
    for (; track; track = track->other) {
        for (unsigned i = 0; i < track->count; i++) {
            draw_sector(picture, &ring, track, &track->records[i]);
        }
        draw_overlaps(picture, &ring, track);
    }
}

/* The start of @text, as valid XML with no control characters. */
static char *xml_text(const char *text)
{
    g_autofree char *inert = inert_text(text, ' ');
    long length = g_utf8_strlen(inert, -1);
    g_autofree char *start =
        g_utf8_substring(inert, 0, MIN(length, MAX_TEXT_LENGTH));

    return g_markup_printf_escaped("%s%s", start,
                                   length > MAX_TEXT_LENGTH ? "..." : "");
}

static void put_heading(GString *svg, const Disk *disk, const char *title)
{
    const SioMediumInfo *info = &disk->medium->info;
    g_autofree char *name = xml_text(title);
    g_autofree char *comment = xml_text(info->comment ? info->comment : "");

    g_string_append_printf(
        svg,
        "<title>%s</title>\n"
        "<text x=\"%d\" y=\"360\" font-size=\"190\" font-weight=\"bold\">%s"
        "</text>\n"
        "<text x=\"%d\" y=\"570\" fill=\"#55606a\">%s, %u cylinder%s. Sectors "
        "run clockwise from the index, and cylinder 0 is outermost.</text>\n",
        name, MARGIN, name, MARGIN, info->variant, disk->cylinders,
        disk->cylinders == 1 ? "" : "s");
    if (*comment) {
        g_string_append_printf(
            svg, "<text x=\"%d\" y=\"760\" fill=\"#55606a\">%s</text>\n",
            MARGIN, comment);
    }
}

/* The rim, the index, the head's number and a scale of cylinders. */
static void put_labels(GString *svg, const Disk *disk, unsigned head,
                       double pitch)
{
    unsigned interval = disk->cylinders > 100 ? 50 : 10;
    int x = centre_x(head), top = CENTRE_Y - OUTER_RADIUS;

    g_string_append_printf(
        svg,
        "<circle cx=\"%d\" cy=\"%d\" r=\"%d\" fill=\"none\" stroke=\"#55606a\" "
        "stroke-width=\"8\"/>\n"
        "<path d=\"M%d %dl-55 -100h110z\"/>"
        "<text x=\"%d\" y=\"%d\">index</text>\n"
        "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\" font-size=\"190\">"
        "%s %u</text>\n",
        x, CENTRE_Y, OUTER_RADIUS + 8, x, top - 20, x + 90, top - 45, x,
        CENTRE_Y + 65, head < disk->heads ? "head" : "no head", head);
    for (unsigned c = 0; head < disk->heads && c < disk->cylinders;
         c += interval) {
        long y = lround(top + (c + 0.5) * pitch);

        g_string_append_printf(
            svg,
            "<path d=\"M%d %ldh30\" stroke=\"#1c2329\" stroke-width=\"8\"/>"
            "<text x=\"%d\" y=\"%ld\" font-size=\"90\" text-anchor=\"end\">%u"
            "</text>\n",
            x - 15, y, x - 25, y + (c ? 32 : 70), c);
    }
}

static void put_paths(GString *svg, const Picture *picture)
{
    for (const Ink *ink = inks; ink < inks + INK__MAX; ink++) {
        if (picture->paths[ink->id]->len) {
            g_string_append_printf(
                svg,
                "<path fill=\"none\" stroke=\"%s\" stroke-width=\"%ld\" "
                "d=\"%s\"/>\n",
                ink->colour, lround(ink->width * picture->pitch),
                picture->paths[ink->id]->str);
        }
    }
    g_string_append_printf(
        svg,
        "<g fill=\"none\" stroke=\"#000\" "
        "stroke-opacity=\"0\" stroke-width=\"%ld\">\n%s</g>\n",
        lround(picture->pitch), picture->tips->str);
}

static void put_key(GString *svg, const Picture *picture, unsigned id,
                    unsigned place)
{
    int x = MARGIN + place % LEGEND_COLUMNS * (WIDTH - MARGIN) / LEGEND_COLUMNS;
    int y = LEGEND_Y + place / LEGEND_COLUMNS * LEGEND_ROW;
    const Ink *ink = inks;
    long height;

    while (ink->id != id) {
        ink++;
    }
    height = lround(MIN(ink->width, 0.86) * 160);
    g_string_append_printf(
        svg,
        "<rect x=\"%d\" y=\"%ld\" width=\"220\" height=\"%ld\" fill=\"%s\"/>"
        "<text x=\"%d\" y=\"%d\" font-size=\"115\">",
        x, y - 42 - height / 2, height, ink->colour, x + 290, y);
    if (ink->label) {
        g_string_append(svg, ink->label);
    } else {
        g_string_append_printf(svg, "%s (%u)", mark_names[id].meaning,
                               picture->sectors[id]);
    }
    g_string_append(svg, "</text>\n");
}

/* Lists the colours that are in use. Returns the height of the picture. */
static int put_legend(GString *svg, const Picture *picture)
{
    unsigned count = 0;

    for (unsigned i = 0; i < INK__MAX; i++) {
        unsigned id = i < MARK__MAX ? MARK_GOOD - i : i;

        if (picture->paths[id]->len) {
            put_key(svg, picture, id, count++);
        }
    }
    return LEGEND_Y +
           (count + LEGEND_COLUMNS - 1) / LEGEND_COLUMNS * LEGEND_ROW;
}

GByteArray *draw_disk(const Disk *disk, const char *title)
{
    Picture picture = {
        .tips = g_string_new(NULL),
        .pitch = (double)(OUTER_RADIUS - INNER_RADIUS) /
                 MAX(disk->cylinders, MIN_CYLINDERS),
    };
    g_autoptr(GString) body = g_string_new(NULL);
    char *svg;
    int height;

    for (unsigned i = 0; i < INK__MAX; i++) {
        picture.paths[i] = g_string_new(NULL);
    }
    for (unsigned head = 0; head < disk->heads; head++) {
        for (unsigned cylinder = 0; cylinder < disk->cylinders; cylinder++) {
            draw_track(&picture, disk, cylinder, head);
        }
    }
    put_heading(body, disk, title);
    put_paths(body, &picture);
    put_labels(body, disk, 0, picture.pitch);
    put_labels(body, disk, 1, picture.pitch);
    height = put_legend(body, &picture);
    for (unsigned i = 0; i < INK__MAX; i++) {
        g_string_free(picture.paths[i], true);
    }
    g_string_free(picture.tips, true);

    /* It has a background of its own, so that it reads on a dark page too. */
    svg = g_strdup_printf(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
        "viewBox=\"0 0 %d %d\" font-family=\"sans-serif\" font-size=\"125\" "
        "fill=\"#1c2329\">\n"
        "<rect width=\"%d\" height=\"%d\" rx=\"120\" fill=\"#fbfbf9\"/>\n"
        "%s</svg>\n",
        WIDTH / 10, height / 10, WIDTH, height, WIDTH, height, body->str);
    return g_byte_array_new_take((uint8_t *)svg, strlen(svg));
}
