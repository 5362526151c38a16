/*
 * superio-image: describes, creates and converts floppy images
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <errno.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "complain.h"
#include "export.h"
#include "files.h"
#include "info.h"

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
    "  -f, --input-format=FORMAT   the format of IMAGE (default: by content)\n"
    "  -O, --output-format=FORMAT  that of the new file (default: by its "
    "extension,\n"
    "                              otherwise raw)\n"
    "  -U, --force-share           read an image although QEMU may be writing "
    "it\n"
    "      --blank                 leave the disk unformatted (raw: zeros)\n"
    "      --force                 accept losses, and replace an existing "
    "file\n"
    "  -h, --help                  show this text\n"
    "      --version               show the version\n"
    "\n"
    "Exit status: 0 done, 1 failed or refused, 2 bad usage.\n";

typedef struct Options {
    SioImageFormat input, output;
    bool blank, force, force_share;
    char **operands;
    int count;
} Options;

static void print_formats(void)
{
    printf("FORMAT is one of these:\n");
    for (SioImageFormat i = SIO_IMAGE_AUTO + 1; i < SIO_IMAGE__MAX; i++) {
        const SioImageOps *ops = sio_image_ops(i);

        printf("  %-6s %s", ops->name, ops->description);
        for (const char *const *end = ops->extensions; *end; end++) {
            printf(", *%s", *end);
        }
        printf("%s\n", export_is_possible(ops) ? "" : ", read only");
    }
}

static int print_help(void)
{
    unsigned column = 0;

    fputs(help, stdout);
    print_formats();
    printf("GEOMETRY is 1.44M, or another of these, or its size in KiB:\n ");
    for (const SioGeometry *row = sio_geometries; row->name; row++) {
        printf("%s %s", column++ == 10 ? "\n " : "", row->name);
    }
    printf("\n");
    return EXIT_SUCCESS;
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

static bool can_write(const SioImageOps *ops, const void *unused)
{
    return export_is_possible(ops);
}

/* Returns SIO_IMAGE_AUTO, having complained, if that one cannot be written. */
static SioImageFormat output_format(const Options *options, const char *path)
{
    SioImageFormat format = options->output != SIO_IMAGE_AUTO ?
                                options->output :
                                sio_image_format_for_path(path);
    g_autofree char *others = NULL;

    if (export_is_possible(sio_image_ops(format))) {
        return format;
    }
    others = sio_image_list_formats(can_write, NULL, false);
    complain(EXIT_USAGE, "%s is read only; choose %s",
             sio_image_ops(format)->description, others);
    return SIO_IMAGE_AUTO;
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

    if (format == SIO_IMAGE_AUTO) {
        return EXIT_USAGE;
    }
    if (!geometry) {
        return complain(EXIT_USAGE, "there is no geometry %s", name);
    }
    bytes = export_new_disk(geometry, sio_image_ops(format), options->blank);
    return write_file(path, bytes, options->force);
}

/* A raw image's trailer, or the blocks of an XDF image that no disk has. */
static bool has_bytes_outside_sectors(const SioMedium *medium,
                                      const GByteArray *source)
{
    g_autoptr(GString) losses = g_string_new(NULL);
    g_autoptr(GByteArray) flat = export_medium(medium, medium->ops, losses);

    return source->len > flat->len ||
           memcmp(source->data, flat->data, source->len);
}

static bool holds_comment(const SioImageOps *ops, const void *unused)
{
    return ops->holds_comment;
}

/* Tells the user of the differences that no guest can see. */
static void note_changes(const char *path, const SioMedium *medium,
                         const GByteArray *source, SioImageFormat format,
                         const GByteArray *bytes)
{
    g_autoptr(MemoryFile) file = memory_file_new(bytes->data, bytes->len);
    g_autoptr(SioMedium) copy =
        sio_medium_open(&file->host, format, SIO_DRIVE_AUTO, NULL);

    if (medium->comment && !sio_image_ops(format)->holds_comment) {
        g_autofree char *others =
            sio_image_list_formats(holds_comment, NULL, true);

        complain(0, "%s: note: the comment is left out; only %s holds one",
                 path, others);
    }
    if (medium->trailer || (medium->ops->has_geometry &&
                            has_bytes_outside_sectors(medium, source))) {
        complain(0, "%s: note: bytes that are in no sector are left out", path);
    }
    if (copy && copy->ops->caveat && copy->ops->caveat(copy)) {
        complain(0, "%s: note: %s", path, copy->ops->caveat(copy));
    }
}

static bool loses_nothing(const SioImageOps *ops, const void *medium)
{
    g_autoptr(GString) losses = g_string_new(NULL);

    if (!export_is_possible(ops)) {
        return false;
    }
    g_byte_array_unref(export_medium(medium, ops, losses));
    return !losses->len;
}

static int refuse_losses(const SioMedium *medium)
{
    g_autofree char *others =
        sio_image_list_formats(loses_nothing, medium, false);

    return complain(EXIT_FAILURE,
                    "nothing is written; %s%s--force accepts the loss", others,
                    *others ? " holds it all, and " : "");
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

    if (format == SIO_IMAGE_AUTO) {
        return EXIT_USAGE;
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

    bytes = export_medium(medium, sio_image_ops(format), losses);
    complain_lines(to, options->force ? "loses " : "would lose ", losses);
    if (losses->len && !options->force) {
        return refuse_losses(medium);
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
        if (!g_ascii_strcasecmp(name, sio_image_format_name(*format))) {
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
