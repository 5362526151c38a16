/*
 * A medium on a host that can fail, and what the unit tests ask of it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef SUPERIO_UNIT_SUPPORT_H
#define SUPERIO_UNIT_SUPPORT_H

#include <errno.h>
#include <string.h>
#include "../../tools/memory-file.h"
#include "../qtest/floppy/samples-rings.h"

#define KIB(n) ((n)*1024)
#define NEVER (-1)

typedef struct Bench {
    SioHost host;
    MemoryFile *file;
    SioMedium *medium;
    SioDriveType drive;

    bool whole_blocks; /* sizes are rounded up, as in qcow2 */
    bool fixed_size;
    bool grows_only;  /* as QED */
    int bad_block;    /* that cannot be read */
    int changes_left; /* before one is cut short, and the rest fail */
    unsigned writes;
} Bench;

/* Takes @image. The medium is not open yet. */
Bench *bench_new(GByteArray *image);
void bench_free(Bench *b);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Bench, bench_free)

/* Opens the file anew, with a sound host. */
void bench_reopen(Bench *b);

/* bench_new() and bench_reopen(). */
Bench *bench_open(GByteArray *image, SioDriveType drive);

/* Replaces the medium by one resumed from @state, which this takes. */
void bench_resume(Bench *b, GBytes *state);

/* The same, from the medium's own state. */
void bench_migrate(Bench *b);

/* Asserts that @image, which it takes, is refused for such a cause. */
void assert_refused(GByteArray *image, SioImageError code, const char *pattern);

#define assert_matches(text, pattern)                                     \
    do {                                                                  \
        if (!g_pattern_match_simple(pattern, text)) {                     \
            g_assertion_message_cmpstr(G_LOG_DOMAIN, __FILE__, __LINE__,  \
                                       G_STRFUNC, #text, text, "matches", \
                                       pattern);                          \
        }                                                                 \
    } while (0)

#define assert_warned(b, pattern) \
    assert_matches((b)->file->warnings->str, pattern)

#define assert_file_is(b, expected)                                \
    g_assert_cmpmem((b)->file->bytes->data, (b)->file->bytes->len, \
                    (expected)->data, (expected)->len)

#define info_of(b) sio_medium_info((b)->medium)
#define track_at(b, position, head) \
    sio_medium_track((b)->medium, position, head)

/* The index of the first record with this R, which must be there. */
unsigned index_of(const SioTrack *track, unsigned r);

/* Asserts that a sector reads well, as sample_fill() with @seed. */
void assert_sector(Bench *b, unsigned position, unsigned head, unsigned r,
                   uint32_t seed);

/* Asserts that the image has the sectors of @disk, and no others. */
void assert_disk(const SioMedium *medium, const SampleDisk *disk);

/* Asserts that its tracks, in order, read as the raw image @raw. */
void assert_reads_as(const SioMedium *medium, const GByteArray *raw);

/* Each of these is a whole command, with its commit. */
SioWriteResult write_sector(Bench *b, unsigned position, unsigned head,
                            unsigned r, uint32_t seed, bool deleted);
SioWriteResult format_ids(Bench *b, unsigned position, unsigned head,
                          const SioTrackLayout *layout, const SioSectorId *ids,
                          unsigned count);
/* MFM sectors of 512 bytes, numbered from 1 and full of F6h. */
SioWriteResult format_plain(Bench *b, unsigned position, unsigned cylinder,
                            unsigned head, unsigned count, unsigned kbps);

SioTrackLayout mfm_layout(unsigned kbps, unsigned n, unsigned gap3);

GByteArray *copy_of(const GByteArray *bytes);

/* Runs a program in the test's own directory, and returns its exit status. */
int run(char **out, char **err, const char *format, ...) G_GNUC_PRINTF(3, 4);
/* Runs superio-image, and asserts its status and what each stream gets. */
void expect(const char *arguments, int status, const char *out_pattern,
            const char *err_pattern);
/* Runs a program, which has to succeed. */
void shell(const char *command);

/* As assert_disk(), for a file in the test's directory. */
void assert_file_has(const char *name, const SampleDisk *disk);

void put_file(const char *name, GByteArray *bytes); /* takes @bytes */
GByteArray *get_file(const char *name);

void add_cell_convert_tests(void);
void add_draw_tests(void);
void add_86f_tests(void);
void add_cell_tests(void);
void add_dsk_tests(void);
void add_flux_tests(void);
void add_floptool_tests(void);
void add_floptool_hfe_tests(void);
void add_foreign_tests(void);
void add_geometry_tests(void);
void add_hfe_tests(void);
void add_imd_tests(void);
void add_input_tests(void);
void add_journal_tests(void);
void add_libdsk_tests(void);
void add_property_tests(void);
void add_raw_tests(void);
void add_read_only_tests(void);
void add_reformat_tests(void);
void add_state_tests(void);
void add_superio_image_tests(void);
void add_td0_tests(void);
void add_track_tests(void);

#endif
