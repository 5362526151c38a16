/*
 * superio-image: describes, creates and converts floppy images
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include "export.h"
#include "image-lock.h"
#include "info.h"
#include "memory-file.h"

#define EXIT_USAGE 2

static const char help[] =
    "Usage: superio-image info [-f FORMAT] IMAGE\n"
    "       superio-image create [-O FORMAT] [--blank] [--force] IMAGE "
    "[GEOMETRY]\n"
    "       superio-image convert [-f FORMAT] [-O FORMAT] [-U] [--force] "
    "IMAGE OUTPUT\n"
    "\n"
    "  info     shows the format, the geometry, the drive, and a map of the "
    "tracks\n"
    "  create   makes a disk whose sectors are full of F6h, with no file "
    "system\n"
    "  convert  copies a disk to another format, unless something would be "
    "lost\n"
    "\n"
    "  -f, --input-format=FORMAT   raw, imd, edsk or td0 (default: by "
    "content)\n"
    "  -O, --output-format=FORMAT  raw, imd or edsk (default: imd for *.imd, "
    "edsk\n"
    "                              for *.dsk and *.edsk, otherwise raw)\n"
    "  -U, --force-share           read an image although QEMU may be writing "
    "it\n"
    "      --blank                 leave the disk unformatted (raw: zeros)\n"
    "      --force                 accept losses, and replace an existing "
    "file\n"
    "  -h, --help                  show this text\n"
    "      --version               show the version\n"
    "\n"
    "Exit status: 0 done, 1 failed or refused, 2 bad usage.\n"
    "GEOMETRY is 1.44M, or another of these, or its size in KiB:\n ";

typedef struct Options {
    SioImageFormat input, output;
    bool blank, force, force_share;
    char **operands;
    int count;
} Options;

/* Every complaint is one line, whatever a name in it holds. */
static int G_GNUC_PRINTF(2, 3) complain(int status, const char *format, ...)
{
    g_autofree char *line = NULL;
    va_list args;

    va_start(args, format);
    line = g_strdup_vprintf(format, args);
    va_end(args);
    for (char *c = line; *c; c++) {
        *c = g_ascii_iscntrl(*c) ? '?' : *c;
    }
    fprintf(stderr, "superio-image: %s%s\n", line,
            status == EXIT_USAGE ? "; see superio-image --help" : "");
    return status;
}

static void complain_lines(const char *path, const char *lead, GString *text)
{
    g_auto(GStrv) lines = g_strsplit(text->str, "\n", -1);

    for (char **line = lines; *line && **line; line++) {
        complain(0, "%s: %s%s", path, lead, *line);
    }
}

static int print_help(void)
{
    unsigned column = 0;

    fputs(help, stdout);
    for (const SioGeometry *row = sio_geometries; row->name; row++) {
        printf("%s %s", column++ == 10 ? "\n " : "", row->name);
    }
    printf("\n");
    return EXIT_SUCCESS;
}

static MemoryFile *read_stream(const char *path, FILE *stream)
{
    g_autofree uint8_t *buf = g_malloc(SIO_IMAGE_MAX_SIZE + 1);
    size_t size = fread(buf, 1, SIO_IMAGE_MAX_SIZE + 1, stream);

    if (ferror(stream)) {
        complain(0, "%s: %s", path, g_strerror(errno));
        return NULL;
    }
    if (size > SIO_IMAGE_MAX_SIZE) {
        complain(
            0,
            "%s: the limit for a floppy image is %d MiB; is it a hard disk's?",
            path, SIO_IMAGE_MAX_MIB);
        return NULL;
    }
    return memory_file_new(buf, size);
}

/* Unless @shared, refuses a file that QEMU may be writing. */
static MemoryFile *read_file(const char *path, bool shared)
{
    FILE *stream = fopen(path, "rb");
    MemoryFile *file = NULL;

    if (!stream) {
        complain(0, "%s: %s", path, g_strerror(errno));
        return NULL;
    }
    if (shared || image_lock(fileno(stream), IMAGE_LOCK_READ)) {
        file = read_stream(path, stream);
    } else {
        complain(0,
                 "%s is in use by QEMU or another program, which has locked "
                 "it for writing; eject it there, or give --force-share",
                 path);
    }
    fclose(stream);
    return file;
}

static SioMedium *open_image(const char *path, MemoryFile *file,
                             SioImageFormat format)
{
    g_autoptr(GError) error = NULL;
    SioMedium *medium =
        sio_medium_open(&file->host, format, SIO_DRIVE_AUTO, &error);

    if (medium) {
        complain_lines(path, "warning: ", file->warnings);
    } else {
        complain(0, "%s: %s", path, error->message);
    }
    return medium;
}

/* Puts a whole new file in place of @path, or leaves it alone. Sets errno. */
static bool replace_file(const char *path, const GByteArray *bytes,
                         const struct stat *old)
{
    g_autofree char *temporary = g_strconcat(path, ".XXXXXX", NULL);
    int fd = g_mkstemp_full(temporary, O_WRONLY, old ? 0600 : 0666);
    FILE *stream = fd < 0 ? NULL : fdopen(fd, "wb");
    bool written;
    int error;

    if (!stream) {
        return false;
    }
    written = fwrite(bytes->data, 1, bytes->len, stream) == bytes->len &&
              !fflush(stream) && !(old && fchmod(fd, old->st_mode & 0777)) &&
              !fsync(fd);
    error = written ? 0 : errno;
    if ((fclose(stream) && written) || (written && rename(temporary, path))) {
        error = errno;
    }
    if (error) {
        unlink(temporary);
    }
    errno = error;
    return !error;
}

static int write_file(const char *path, const GByteArray *bytes, bool force)
{
    g_autofree char *target = realpath(path, NULL);
    struct stat st;
    bool exists = lstat(target ? target : path, &st) == 0;
    int status = EXIT_SUCCESS, old;

    if (exists && !S_ISREG(st.st_mode)) {
        return complain(EXIT_FAILURE, "%s: not a regular file", path);
    }
    if (exists && !force) {
        return complain(EXIT_FAILURE, "%s exists; --force replaces it", path);
    }

    /* The guest's later writes would go to a file that has no name. */
    old = exists ? open(path, O_RDONLY) : -1;
    if (old >= 0 && !image_lock(old, IMAGE_LOCK_REPLACE)) {
        status = complain(EXIT_FAILURE,
                          "%s is in use by QEMU or another program, which has "
                          "locked it; eject it there first; nothing is written",
                          path);
    } else if ((exists && old < 0) ||
               !replace_file(target ? target : path, bytes,
                             exists ? &st : NULL)) {
        status = complain(EXIT_FAILURE, "%s: %s; nothing is written", path,
                          g_strerror(errno));
    }
    if (old >= 0) {
        close(old);
    }
    return status;
}

static bool same_file(const char *first, const char *second)
{
    struct stat a, b;

    return !stat(first, &a) && !stat(second, &b) && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

/* TD0 if the name asks for what we cannot write. */
static SioImageFormat output_format(const Options *options, const char *path)
{
    g_autofree char *name = g_ascii_strdown(path, -1);

    if (options->output != SIO_IMAGE_AUTO) {
        return options->output;
    }
    if (g_str_has_suffix(name, ".dsk") || g_str_has_suffix(name, ".edsk")) {
        return SIO_IMAGE_EDSK;
    }
    return g_str_has_suffix(name, ".imd") ? SIO_IMAGE_IMD :
           g_str_has_suffix(name, ".td0") ? SIO_IMAGE_TD0 :
                                            SIO_IMAGE_RAW;
}

static int cannot_write_td0(void)
{
    return complain(EXIT_USAGE, "Teledisk images are read only; IMD holds all "
                                "that they do");
}

static int run_info(const Options *options)
{
    const char *path = options->operands[0];
    /* Like qemu-img info, this looks at an image whoever is using it. */
    g_autoptr(MemoryFile) file = read_file(path, true);
    g_autoptr(SioMedium) medium =
        file ? open_image(path, file, options->input) : NULL;

    if (!medium) {
        return EXIT_FAILURE;
    }
    info_print(medium);
    return EXIT_SUCCESS;
}

static const SioGeometry *find_geometry(const char *name)
{
    for (const SioGeometry *row = sio_geometries; row->name; row++) {
        g_autofree char *kib =
            g_strdup_printf("%uK", sio_geometry_size(row) / 1024);

        if (!g_ascii_strcasecmp(name, row->name) ||
            !g_ascii_strcasecmp(name, kib) ||
            !strcmp(name, g_strchomp(g_strdelimit(kib, "K", ' ')))) {
            return row;
        }
    }
    return NULL;
}

static int run_create(const Options *options)
{
    const char *path = options->operands[0];
    const char *name = options->count > 1 ? options->operands[1] : "1.44M";
    const SioGeometry *geometry = find_geometry(name);
    SioImageFormat format = output_format(options, path);
    g_autoptr(GByteArray) bytes = NULL;

    if (!geometry) {
        return complain(EXIT_USAGE, "there is no geometry %s", name);
    }
    if (format == SIO_IMAGE_TD0) {
        return cannot_write_td0();
    }
    bytes = export_new_disk(geometry, format, options->blank);
    return write_file(path, bytes, options->force);
}

/* A raw image's trailer, or the blocks of an XDF image that no disk has. */
static bool has_loose_bytes(const SioMedium *medium, const GByteArray *source)
{
    g_autoptr(GString) losses = g_string_new(NULL);
    g_autoptr(GByteArray) flat = export_medium(medium, SIO_IMAGE_RAW, losses);

    return source->len > flat->len ||
           memcmp(source->data, flat->data, source->len);
}

/* What is worth knowing, but costs a guest nothing. */
static void note_changes(const char *path, const SioMedium *medium,
                         const GByteArray *source, SioImageFormat format,
                         const GByteArray *bytes)
{
    g_autoptr(MemoryFile) file = memory_file_new(bytes->data, bytes->len);
    g_autoptr(SioMedium) copy =
        sio_medium_open(&file->host, format, SIO_DRIVE_AUTO, NULL);

    if (medium->comment && format != SIO_IMAGE_IMD) {
        complain(0, "%s: note: the comment is left out; only IMD holds one",
                 path);
    }
    if (medium->trailer || (medium->info.format == SIO_IMAGE_RAW &&
                            has_loose_bytes(medium, source))) {
        complain(0, "%s: note: bytes that are in no sector are left out", path);
    }
    if (copy && format == SIO_IMAGE_IMD && copy->extended) {
        complain(0,
                 "%s: note: few programs read an IMD image with several "
                 "sector sizes on a track; more read EDSK",
                 path);
    }
}

static int run_convert(const Options *options)
{
    const char *from = options->operands[0], *to = options->operands[1];
    SioImageFormat format = output_format(options, to);
    g_autoptr(GString) losses = g_string_new(NULL);
    g_autoptr(MemoryFile) file = NULL;
    g_autoptr(SioMedium) medium = NULL;
    g_autoptr(GByteArray) bytes = NULL;
    int status;

    if (format == SIO_IMAGE_TD0) {
        return cannot_write_td0();
    }
    if (same_file(from, to)) {
        return complain(EXIT_FAILURE, "%s is the input; give another OUTPUT",
                        to);
    }
    file = read_file(from, options->force_share);
    medium = file ? open_image(from, file, options->input) : NULL;
    if (!medium) {
        return EXIT_FAILURE;
    }

    bytes = export_medium(medium, format, losses);
    complain_lines(to, options->force ? "loses " : "would lose ", losses);
    if (losses->len && !options->force) {
        return complain(EXIT_FAILURE,
                        "nothing is written; %s--force accepts "
                        "the loss",
                        format == SIO_IMAGE_EDSK ? "" :
                                                   "edsk holds the most, and ");
    }
    if (bytes->len > SIO_IMAGE_MAX_SIZE) {
        return complain(EXIT_FAILURE, "%s would pass the limit of %d MiB", to,
                        SIO_IMAGE_MAX_MIB);
    }
    status = write_file(to, bytes, options->force);
    if (status == EXIT_SUCCESS) {
        note_changes(to, medium, file->bytes, format, bytes);
    }
    return status;
}

static bool parse_format(const char *name, SioImageFormat *format)
{
    for (*format = 0; *format < SIO_IMAGE__MAX; (*format)++) {
        if (!g_ascii_strcasecmp(name, sio_image_format_names[*format])) {
            return true;
        }
    }
    return false;
}

static const struct Command {
    const char *name;
    const char *takes; /* the short names of its options */
    const char *operands;
    int min, max;
    int (*run)(const Options *options);
} commands[] = {
    { "info", "fU", "IMAGE", 1, 1, run_info },
    { "create", "OBF", "IMAGE, and a GEOMETRY at most", 1, 2, run_create },
    { "convert", "fOFU", "IMAGE and OUTPUT", 2, 2, run_convert },
};

static const struct option long_options[] = {
    { "input-format", required_argument, NULL, 'f' },
    { "output-format", required_argument, NULL, 'O' },
    { "blank", no_argument, NULL, 'B' },
    { "force", no_argument, NULL, 'F' },
    { "force-share", no_argument, NULL, 'U' },
    { "help", no_argument, NULL, 'h' },
    { "version", no_argument, NULL, 'V' },
    { 0 },
};

static const char *long_name(int short_name)
{
    const struct option *option = long_options;

    while (option->val != short_name) {
        option++;
    }
    return option->name;
}

static int run_command(Options *options, const char *given)
{
    for (unsigned i = 0; options->count >= 0 && i < G_N_ELEMENTS(commands);
         i++) {
        const struct Command *command = &commands[i];
        const char *stray = given + strspn(given, command->takes);

        if (strcmp(command->name, options->operands[-1])) {
            continue;
        }
        if (*stray) {
            return complain(EXIT_USAGE, "%s does not take --%s", command->name,
                            long_name(*stray));
        }
        if (options->count < command->min || options->count > command->max) {
            return complain(EXIT_USAGE, "%s needs %s", command->name,
                            command->operands);
        }
        return command->run(options);
    }
    return complain(EXIT_USAGE, "give a command: info, create or convert");
}

static int run(int argc, char **argv)
{
    g_autoptr(GString) given = g_string_new(NULL);
    Options options = { 0 };
    int option;

    while ((option = getopt_long(argc, argv, ":f:O:Uh", long_options, NULL)) >
           0) {
        if (option == 'h') {
            return print_help();
        }
        if (option == 'V') {
            printf("superio-image " SUPERIO_VERSION "\n");
            return EXIT_SUCCESS;
        }
        if (option == '?' || option == ':') {
            return complain(EXIT_USAGE, "%s %s", argv[optind - 1],
                            option == ':' ? "needs a value" : "is no option");
        }
        if ((option == 'f' && !parse_format(optarg, &options.input)) ||
            (option == 'O' && !parse_format(optarg, &options.output))) {
            return complain(EXIT_USAGE, "there is no format %s", optarg);
        }
        options.blank |= option == 'B';
        options.force |= option == 'F';
        options.force_share |= option == 'U';
        g_string_append_c(given, option);
    }
    options.operands = argv + optind + 1;
    options.count = argc - optind - 1;
    return run_command(&options, given->str);
}

int main(int argc, char **argv)
{
    int status;

    /* So that a limit on file sizes is an error that we can clean up after. */
    signal(SIGXFSZ, SIG_IGN);
    status = run(argc, argv);
    if (fflush(stdout) || ferror(stdout)) {
        return complain(EXIT_FAILURE, "cannot write the output: %s",
                        g_strerror(errno));
    }
    return status;
}
