/*
 * Files that are mistaken for disks: archives, and images that we cannot read
 *
 * These are refused by name. Two things keep a real disk from being taken for
 * one. A short signature counts only if the header behind it makes sense. And a
 * whole disk may start with an archive or a text: Linux's root disks are gzip
 * files.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "foreign.h"

#define LARGEST_RAW_SIZE (80 * 2 * SIO_RAW_MAX_TRACK_SIZE)
#define ZIP_END_SIGNATURE "PK\5\6"
#define ZIP_END_SIZE 22

/* What the user can do with a file. */
typedef enum Remedy {
    CONVERT_ARCHIVE, /* these three with superio-image */
    CONVERT_FLUX,
    CONVERT_DIRECTORY,
    UNPACK,
    DOWNLOAD,
    OTHER_TOOL,
    OTHER_COPY,
    BLOCK_DRIVER,
} Remedy;

typedef struct Kind {
    const char *signature; /* may have zeros in it */
    size_t length;
    const char *name;
    Remedy remedy;
    /* For a signature that proves too little: whether the rest agrees. */
    bool (*confirm)(const SioFileEnds *ends);
} Kind;

static bool head_contains(const SioFileEnds *ends, const char *text)
{
    size_t length = strlen(text);

    for (size_t at = 0; at + length <= sizeof(ends->head); at++) {
        if (!memcmp(ends->head + at, text, length)) {
            return true;
        }
    }
    return false;
}

/* It has some revolutions, of tracks up to 167, with 8 or 16 bits a sample. */
static bool confirm_scp(const SioFileEnds *ends)
{
    const uint8_t *h = ends->head;

    return h[5] && h[6] <= h[7] && h[7] < 168 && h[9] <= 16 && h[9] % 8 == 0 &&
           h[10] <= 2;
}

static bool confirm_kryoflux(const SioFileEnds *ends)
{
    return head_contains(ends, "sck=");
}

static bool confirm_bzip2(const SioFileEnds *ends)
{
    return !memcmp(ends->head + 4, "1AY&SY", 6);
}

/* The version, the data rate and the heads are ones that Teledisk writes. */
static bool confirm_teledisk(const SioFileEnds *ends)
{
    const uint8_t *h = ends->head;

    return h[4] >= 10 && h[4] <= 21 && !(h[5] & 0x7c) && h[9] >= 1 && h[9] <= 2;
}

/* The signature is followed by DOS's media descriptor, in 16 bits. */
static bool confirm_savedskf(const SioFileEnds *ends)
{
    return ends->head[2] >= 0xf0 && !ends->head[3];
}

/* The first track follows a table of 160 or 164; 1Ch has the disk's size. */
static bool confirm_d88(const SioFileEnds *ends)
{
    const uint8_t *h = ends->head;
    uint32_t size = sio_le32(h + 0x1c), first = sio_le32(h + 0x20);

    if (h[0x1b] % 0x10 || h[0x1b] > 0x40 || size < 0x2a0 ||
        size > LARGEST_RAW_SIZE) {
        return false;
    }
    return first == 0x2a0 || first == 0x2b0 ||
           (sio_round_up(size, SIO_BLOCK_SIZE) ==
                sio_round_up(ends->size, SIO_BLOCK_SIZE) &&
            !sio_geometry_is_usual_size(ends->size));
}

/* A header of 16 bytes gives the number of tracks and their length. */
static bool confirm_dmk(const SioFileEnds *ends)
{
    const uint8_t *h = ends->head;
    uint32_t length = sio_le16(h + 2), heads = h[4] & 0x10 ? 1 : 2;

    return (h[0] == 0 || h[0] == 0xff) && h[1] && length >= 0xc00 &&
           !sio_le32(h + 8) && !sio_le32(h + 12) &&
           sio_round_up(16 + h[1] * heads * length, SIO_BLOCK_SIZE) ==
               sio_round_up(ends->size, SIO_BLOCK_SIZE) &&
           !sio_geometry_is_usual_size(ends->size);
}

/* A file that had the rest of such a header would have opened in its format. */
static bool unconfirmed(const SioFileEnds *ends)
{
    return false;
}

#define KIND(text, name, remedy, confirm)             \
    {                                                 \
        text, sizeof(text) - 1, name, remedy, confirm \
    }

static const Kind kinds[] = {
    KIND("\x1f\x8b\x08", "a gzip file", CONVERT_ARCHIVE, NULL),
    KIND("PK\x03\x04", "a zip or IMZ file", CONVERT_ARCHIVE, NULL),
    KIND("7z\xbc\xaf\x27\x1c", "a 7-Zip file", UNPACK, NULL),
    KIND("\3757zXZ", "an xz file", UNPACK, NULL),
    KIND("BZh", "a bzip2 file", UNPACK, confirm_bzip2),
    KIND("\x28\xb5\x2f\xfd", "a Zstandard file", UNPACK, NULL),
    KIND("Rar!\x1a\x07", "a RAR file", UNPACK, NULL),

    KIND("SCP", "a SuperCard Pro flux capture", CONVERT_FLUX, confirm_scp),
    KIND("MAMEFLOPPY", "an MFI flux image", CONVERT_FLUX, NULL),
    KIND("\x0d", "one track of a KryoFlux capture", CONVERT_DIRECTORY,
         confirm_kryoflux),

    KIND("QFI\xfb", "a qcow2 image", BLOCK_DRIVER, NULL),
    KIND("KDMV", "a VMDK image", BLOCK_DRIVER, NULL),
    KIND("conectix", "a VHD image", BLOCK_DRIVER, NULL),
    KIND("vhdxfile", "a VHDX image", BLOCK_DRIVER, NULL),
    KIND("QED\0", "a QED image", BLOCK_DRIVER, NULL),
    KIND("<<< QEMU VM", "a VDI image", BLOCK_DRIVER, NULL),
    KIND("<<< Oracle VM", "a VDI image", BLOCK_DRIVER, NULL),

    KIND("MESSFLOPPY", "an MFI image of the old layout", OTHER_TOOL, NULL),
    KIND("PFI \0", "a PFI flux image", OTHER_TOOL, NULL),
    KIND("PFDC\0", "a PFDC image", OTHER_TOOL, NULL),
    KIND("CAPS\0", "an IPF image", OTHER_TOOL, NULL),
    KIND("ACT Apricot", "an ApriDisk image", OTHER_TOOL, NULL),
    KIND("Formatted Disk Image", "a Disk2FDI image", OTHER_TOOL, NULL),
    KIND("\032FDF", "an EZ-DisKlone (FDF) image", OTHER_TOOL, NULL),
    KIND("T98FDDIMAGE", "an NFD image", OTHER_TOOL, NULL),
    KIND("VFD1.0", "a Virtual98 (FDD) image", OTHER_TOOL, NULL),
    KIND("MSD Image Version", "a DiskDupe 5 image", OTHER_TOOL, NULL),
    KIND("WC DISK IMAGE", "a d2f image", OTHER_TOOL, NULL),
    KIND("LBS\1DSK", "an LDBS image", OTHER_TOOL, NULL),
    KIND("QRST\0\0", "a Compaq QRST image", OTHER_TOOL, NULL),
    KIND("<CPM_Disk>", "a YAZE image", OTHER_TOOL, NULL),
    KIND("AARUFRMT", "an Aaru image", OTHER_TOOL, NULL),
    KIND("DICMFRMT", "an Aaru image", OTHER_TOOL, NULL),
    KIND("DFE2", "a DiscFerret flux capture", OTHER_TOOL, NULL),
    KIND("A2R2\xff", "an Applesauce flux capture", OTHER_TOOL, NULL),
    KIND("A2R3\xff", "an Applesauce flux capture", OTHER_TOOL, NULL),
    KIND("RSY\0\3", "a Pasti (STX) image", OTHER_TOOL, NULL),
    KIND("TD\0", "a damaged Teledisk image", OTHER_COPY, confirm_teledisk),
    KIND("td\0", "a damaged Teledisk image", OTHER_COPY, confirm_teledisk),
    KIND("CQ\x14", "a damaged CopyQM image", OTHER_COPY, NULL),
    KIND("\xaa\x58", "a damaged SaveDskF image", OTHER_COPY, confirm_savedskf),
    KIND("\xaa\x59", "a damaged SaveDskF image", OTHER_COPY, confirm_savedskf),
    KIND("\xaa\x5a", "a damaged SaveDskF image", OTHER_COPY, confirm_savedskf),
    KIND("\x5a\xa5", "a damaged TransCopy image", OTHER_COPY, unconfirmed),

    KIND("version https://git-lfs", "a Git LFS pointer", DOWNLOAD, NULL),
    KIND("<!DOCTYPE", "a web page", DOWNLOAD, NULL),
    KIND("<!doctype", "a web page", DOWNLOAD, NULL),
    KIND("<html", "a web page", DOWNLOAD, NULL),

    KIND("", "a D88 image", OTHER_TOOL, confirm_d88),
    KIND("", "a DMK image", OTHER_TOOL, confirm_dmk),
};

static bool has_signature(const Kind *kind, const SioFileEnds *ends)
{
    size_t at = 0;

    /* A web page may start with empty lines. */
    while (kind->remedy == DOWNLOAD && at + kind->length < sizeof(ends->head) &&
           g_ascii_isspace(ends->head[at])) {
        at++;
    }
    return at + kind->length <= ends->size &&
           !memcmp(ends->head + at, kind->signature, kind->length);
}

/* Whether a zip or gzip file ends just where the file does. */
static bool ends_as_archive(const SioFileEnds *ends)
{
    const uint8_t *end = ends->tail + sizeof(ends->tail);
    uint32_t inflated = sio_le32(end - 4);

    if (ends->head[0] == ZIP_END_SIGNATURE[0]) {
        return !memcmp(end - ZIP_END_SIZE, ZIP_END_SIGNATURE,
                       strlen(ZIP_END_SIGNATURE));
    }
    return inflated && inflated <= SIO_IMAGE_MAX_SIZE && inflated % 128 == 0;
}

static bool is_whole_disk(const SioFileEnds *ends, const SioGeometry *geometry)
{
    return sio_geometry_is_usual_size(ends->size) ||
           (geometry && geometry->given &&
            sio_geometry_size(geometry) == ends->size);
}

/* For a file that has the signature of @kind. */
static bool is_certain(const Kind *kind, const SioFileEnds *ends,
                       const SioGeometry *geometry)
{
    if (kind->confirm && !kind->confirm(ends)) {
        /* There is no other use for a file that is too large to be raw. */
        return kind->length > 1 && ends->size > LARGEST_RAW_SIZE;
    }
    switch (kind->remedy) {
    case CONVERT_ARCHIVE:
        return !is_whole_disk(ends, geometry) || ends_as_archive(ends);
    case UNPACK:
    case DOWNLOAD:
    case OTHER_COPY:
        return !is_whole_disk(ends, geometry);
    default:
        return true;
    }
}

/* Sets @resembled, if it is given, to a kind whose signature alone matches. */
static const Kind *find_kind(const SioFileEnds *ends,
                             const SioGeometry *geometry,
                             const Kind **resembled)
{
    for (const Kind *kind = kinds; kind < kinds + G_N_ELEMENTS(kinds); kind++) {
        if (!has_signature(kind, ends)) {
            continue;
        }
        if (is_certain(kind, ends, geometry)) {
            return kind;
        }
        if (resembled && kind->length > 1) {
            *resembled = kind;
        }
    }
    return NULL;
}

/* As a word of a command line. */
static char *quote_path(const char *path)
{
    static const char plain[] =
        G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "+,-./:=@_";
    g_autofree char *word = g_strconcat(*path == '-' ? "./" : "", path, NULL);

    return word[strspn(word, plain)] ? g_shell_quote(word) :
                                       g_steal_pointer(&word);
}

/* Takes the extension off @path, and returns it in lower case. */
static char *cut_extension(char *path)
{
    char *dot = strrchr(path, '.');
    bool found = dot && dot > path && dot[-1] != '/' && !strchr(dot, '/');
    char *extension = g_ascii_strdown(found ? dot : "", -1);

    if (found) {
        *dot = '\0';
    }
    return extension;
}

/* Flux needs a format with cells. "a.imd.gz" is best unpacked as "a.imd". */
static char *output_path(const Kind *kind, const SioFileEnds *ends,
                         const char *input)
{
    static const char *const flux[] = { ".scp", ".mfi", ".pri",
                                        ".tc",  ".mfm", NULL };
    static const char *const kept[] = { ".img", ".ima", ".imd", ".dsk",
                                        ".hfe", ".86f", NULL };
    g_autofree char *stem = g_strdup(input);
    g_autofree char *outer =
        kind->remedy == CONVERT_DIRECTORY ? NULL : cut_extension(stem);
    g_autofree char *bare = g_strdup(stem);
    g_autofree char *inner = cut_extension(bare);
    const char *wanted = ".86f";

    if (kind->remedy == CONVERT_ARCHIVE) {
        if (g_strv_contains(kept, inner)) {
            return g_steal_pointer(&stem);
        }
        if (g_strv_contains(flux, inner)) {
            return g_strconcat(bare, wanted, NULL);
        }
        if (!head_contains(ends, ".0.raw") && !head_contains(ends, ".1.raw") &&
            !head_contains(ends, ".scp")) {
            wanted = ".img";
        }
    }
    return g_strconcat(g_strcmp0(outer, wanted) ? stem : input, wanted, NULL);
}

static char *convert_command(SioHost *host, const Kind *kind,
                             const SioFileEnds *ends)
{
    const char *path = host->path ? host->path(host) : NULL;
    g_autofree char *input = g_strdup(path ? path : "FILE");
    g_autofree char *output = NULL, *from = NULL, *to = NULL;

    if (kind->remedy == CONVERT_DIRECTORY) {
        g_autofree char *track = g_canonicalize_filename(input, NULL);

        g_free(input);
        input = path ? g_path_get_dirname(track) : g_strdup("DIRECTORY");
    }
    output = output_path(kind, ends, input);
    from = quote_path(input);
    to = quote_path(output);
    return g_strdup_printf(
        "convert %s first: superio-image convert %s %s",
        kind->remedy == CONVERT_DIRECTORY ? "the whole set" : "it", from, to);
}

static char *advice(SioHost *host, const Kind *kind, const SioFileEnds *ends)
{
    switch (kind->remedy) {
    case UNPACK:
        return g_strdup("unpack it first");
    case DOWNLOAD:
        return g_strdup("download the image itself");
    case OTHER_TOOL:
        return g_strdup("have another program convert it to raw, IMD or HFE");
    case OTHER_COPY:
        return g_strdup("try another copy of the file");
    case BLOCK_DRIVER:
        return g_strdup("let QEMU open it in that format, not with format=raw");
    default:
        return convert_command(host, kind, ends);
    }
}

bool sio_foreign_check(SioHost *host, const SioFileEnds *ends,
                       const SioGeometry *geometry, GError **error)
{
    const Kind *resembled = NULL;
    const Kind *kind = find_kind(ends, geometry, &resembled);
    g_autofree char *text = NULL;

    if (kind) {
        text = advice(host, kind, ends);
        g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_UNSUPPORTED,
                    "this is %s, which a drive does not read%s; %s", kind->name,
                    ends->size > LARGEST_RAW_SIZE ?
                        "" :
                        " (image-format=raw takes it for plain sectors)",
                    text);
        return false;
    }
    if (resembled && !is_whole_disk(ends, geometry)) {
        text = g_strdup_printf("this starts like %s, but is read as raw "
                               "sectors; image-format=raw says that it is "
                               "meant so",
                               resembled->name);
        host->warn(host, text);
    }
    return true;
}

bool sio_foreign_is_refused(const SioFileEnds *ends,
                            const SioGeometry *geometry)
{
    return find_kind(ends, geometry, NULL);
}
