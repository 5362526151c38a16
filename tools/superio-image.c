/*
 * superio-image: describes, creates, converts and draws floppy images
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <errno.h>
#include <getopt.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "complain.h"
#include "convert.h"
#include "draw.h"
#include "export.h"
#include "files.h"
#include "info.h"

static const char help[] =
    "Usage: superio-image info [OPTION]... IMAGE\n"
    "       superio-image create [OPTION]... IMAGE [GEOMETRY]\n"
    "       superio-image convert [OPTION]... IMAGE OUTPUT\n"
    "       superio-image draw [OPTION]... IMAGE OUTPUT.svg\n"
    "\n"
    "  info     shows the format, the geometry, the drive, and a map of the "
    "tracks\n"
    "  create   makes a disk whose sectors are full of F6h, with no file "
    "system\n"
    "  convert  copies a disk to another format, unless something would be "
    "lost\n"
    "  draw     draws both surfaces of the disk, with each sector in its "
    "place\n"
    "\n"
    "IMAGE may be in a zip, IMZ or gzip file. It may be a flux capture: SCP, "
    "MFI, or\n"
    "a KryoFlux set (its directory, its zip file, or any one of its files).\n"
    "To use a capture in QEMU: superio-image convert game.scp game.86f\n"
    "\n"
    "  -f, --input-format=FORMAT   the format of IMAGE (default: by content)\n"
    "  -O, --output-format=FORMAT  that of the new file (default: by its "
    "extension,\n"
    "                              otherwise raw)\n"
    "      --geometry=GEOMETRY     the geometry of a raw IMAGE, or else of a "
    "raw\n"
    "                              OUTPUT\n"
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
    InputOptions input;
    SioImageFormat output;
    bool blank, force;
    const char *command;
    GPtrArray *operands;
} Options;

static const char *operand(const Options *options, unsigned index)
{
    return g_ptr_array_index(options->operands, index);
}

static void print_formats(void)
{
    printf("FORMAT is one of these:\n");
    for (SioImageFormat i = SIO_IMAGE_AUTO + 1; i < SIO_IMAGE__MAX; i++) {
        const SioImageOps *ops = sio_image_ops(i);

        printf("  %-9s %s", ops->name, ops->description);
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
    printf("GEOMETRY is " SIO_GEOMETRY_SYNTAX ", such as 77x1x26x128/fm/500, "
           "or one\nof these, or its size in KiB (create's default is "
           "1.44M):\n ");
    for (const SioGeometry *row = sio_geometries; row->name; row++) {
        printf("%s %s", column++ == 10 ? "\n " : "", row->name);
    }
    printf("\n");
    return EXIT_SUCCESS;
}

static bool can_write(const SioImageOps *ops, const void *unused)
{
    return export_is_possible(ops);
}

/* @choices are separated by "|". */
static bool has_extension(const char *path, const char *choices)
{
    g_autofree char *pattern = g_strdup_printf("\\.(%s)$", choices);

    return g_regex_match_simple(pattern, path, G_REGEX_CASELESS | G_REGEX_RAW,
                                0);
}

/* Returns SIO_IMAGE_AUTO, having complained, if that one cannot be written. */
static SioImageFormat output_format(const Options *options, const char *path)
{
    SioImageFormat format = options->output != SIO_IMAGE_AUTO ?
                                options->output :
                                sio_image_format_for_path(path);
    g_autofree char *others = sio_image_list_formats(can_write, NULL, false);

    /* Such a name would otherwise get a raw image, which no program expects. */
    if (options->output == SIO_IMAGE_AUTO &&
        has_extension(path, "scp|mfi|zip|imz|gz")) {
        complain(EXIT_USAGE, "%s: flux and archives are read only; choose %s",
                 path, others);
        return SIO_IMAGE_AUTO;
    }
    if (!export_is_possible(sio_image_ops(format))) {
        complain(EXIT_USAGE, "%s is read only; choose %s",
                 sio_image_ops(format)->description, others);
        return SIO_IMAGE_AUTO;
    }
    return format;
}

/* Like qemu-img info, info and draw look at an image whoever is using it. */
static Input *look_at(const Options *options)
{
    InputOptions shared = options->input;

    shared.shared = true;
    return input_open(operand(options, 0), &shared);
}

static int run_info(const Options *options)
{
    g_autoptr(Input) input = look_at(options);

    if (!input) {
        return EXIT_FAILURE;
    }
    info_print(input->medium, input->archive);
    return EXIT_SUCCESS;
}

static int run_draw(const Options *options)
{
    const char *from = operand(options, 0), *to = operand(options, 1);
    g_autofree char *title = g_path_get_basename(from);
    g_autoptr(GByteArray) svg = NULL;
    g_autoptr(Input) input = NULL;
    Disk disk;

    if (!has_extension(to, "svg")) {
        return complain(
            EXIT_USAGE,
            "%s: draw makes only SVG; give a name that ends in .svg", to);
    }
    if (!input_check_output(from, to, options->force)) {
        return EXIT_FAILURE;
    }
    input = look_at(options);
    if (!input) {
        return EXIT_FAILURE;
    }
    disk = disk_of(input->medium);
    svg = draw_disk(&disk, title);
    return write_file(to, svg, options->force);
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

static bool parse_geometry(SioGeometry *geometry, const char *text)
{
    const SioGeometry *row = find_geometry(text);
    g_autoptr(GError) error = NULL;

    if (!sio_geometry_parse(geometry, row ? row->name : text, &error)) {
        complain(EXIT_USAGE, "%s", error->message);
    }
    return !error;
}

static int run_create(const Options *options)
{
    const char *path = operand(options, 0);
    SioImageFormat format = output_format(options, path);
    SioGeometry geometry = options->input.geometry;
    bool has_operand = options->operands->len > 1;
    g_autoptr(GString) losses = g_string_new(NULL);
    g_autoptr(GByteArray) bytes = NULL;

    if (format == SIO_IMAGE_AUTO) {
        return EXIT_USAGE;
    }
    if (has_operand && geometry.given) {
        return complain(EXIT_USAGE, "give GEOMETRY or --geometry, not both");
    }
    if (!geometry.given &&
        !parse_geometry(&geometry,
                        has_operand ? operand(options, 1) : "1.44M")) {
        return EXIT_USAGE;
    }
    bytes = export_new_disk(&geometry, sio_image_ops(format), options->blank,
                            losses);
    if (losses->len) {
        return complain(EXIT_FAILURE,
                        "%s: %s cannot hold a disk of this geometry; choose "
                        "another format",
                        path, sio_image_ops(format)->description);
    }
    return write_file(path, bytes, options->force);
}

static int run_convert(const Options *options)
{
    SioImageFormat format = output_format(options, operand(options, 1));

    if (format == SIO_IMAGE_AUTO) {
        return EXIT_USAGE;
    }
    return convert_image(operand(options, 0), &options->input,
                         operand(options, 1), format, options->force);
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
    unsigned min, max;
    int (*run)(const Options *options);
} commands[] = {
    { "info", "fGU", "IMAGE", 1, 1, run_info },
    { "create", "OGBF", "IMAGE, and a GEOMETRY at most", 1, 2, run_create },
    { "convert", "fOGFU", "IMAGE and OUTPUT", 2, 2, run_convert },
    { "draw", "fGFU", "IMAGE and OUTPUT.svg", 2, 2, run_draw },
};

static const struct option long_options[] = {
    { "input-format", required_argument, NULL, 'f' },
    { "output-format", required_argument, NULL, 'O' },
    { "geometry", required_argument, NULL, 'G' },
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

static int run_command(const Options *options, const char *given)
{
    for (unsigned i = 0; i < G_N_ELEMENTS(commands); i++) {
        const struct Command *command = &commands[i];
        const char *stray = given + strspn(given, command->takes);
        unsigned count = options->operands->len;

        if (g_strcmp0(command->name, options->command)) {
            continue;
        }
        if (*stray) {
            return complain(EXIT_USAGE, "%s does not take --%s", command->name,
                            long_name(*stray));
        }
        if (count < command->min || count > command->max) {
            return complain(EXIT_USAGE, "%s needs %s", command->name,
                            command->operands);
        }
        return command->run(options);
    }
    return complain(EXIT_USAGE,
                    "give a command: info, create, convert or draw");
}

static void add_word(Options *options, char *word)
{
    if (options->command) {
        g_ptr_array_add(options->operands, word);
    } else {
        options->command = word;
    }
}

/* getopt would take "-hd.img" for -h, and "-first.imd" for a format. */
static bool is_file_name(const char *word)
{
    return word[0] == '-' && word[1] != '-' && strpbrk(word, "./");
}

/* getopt_long() returns this for a word that is no option. */
#define OPERAND 1

/* @word is the argument that @option is in. Complains if it is bad. */
static bool set_option(Options *options, int option, const char *word)
{
    if (option == '?' || is_file_name(word)) {
        complain(EXIT_USAGE, "%s is no option; if it is a file, write ./%s",
                 word, word);
        return false;
    }
    if (option == ':') {
        complain(EXIT_USAGE, "%s needs a value", word);
        return false;
    }
    if ((option == 'f' && !parse_format(optarg, &options->input.format)) ||
        (option == 'O' && !parse_format(optarg, &options->output))) {
        complain(EXIT_USAGE, "there is no format %s", optarg);
        return false;
    }
    options->blank |= option == 'B';
    options->force |= option == 'F';
    options->input.shared |= option == 'U';
    return option != 'G' || parse_geometry(&options->input.geometry, optarg);
}

static int run(int argc, char **argv)
{
    g_autoptr(GString) given = g_string_new(NULL);
    g_autoptr(GPtrArray) operands = g_ptr_array_new();
    Options options = { .operands = operands };

    while (optind < argc) {
        /* With the leading "-", getopt takes the arguments in their order. */
        const char *word = argv[optind];
        int option = getopt_long(argc, argv, "-:f:O:Uh", long_options, NULL);

        if (option < 0) {
            break;
        }
        if (option == OPERAND) {
            add_word(&options, optarg);
            continue;
        }
        if (!set_option(&options, option, word)) {
            return EXIT_USAGE;
        }
        if (option == 'h') {
            return print_help();
        }
        if (option == 'V') {
            printf("superio-image " SUPERIO_VERSION "\n");
            return EXIT_SUCCESS;
        }
        g_string_append_c(given, option);
    }
    while (optind < argc) {
        add_word(&options, argv[optind++]);
    }
    return run_command(&options, given->str);
}

int main(int argc, char **argv)
{
    int status;

    /* So that a limit on file sizes is an error that we can clean up after. */
    signal(SIGXFSZ, SIG_IGN);
    /* libarchive gives the names in a zip file in the locale's encoding. */
    setlocale(LC_CTYPE, "");
    status = run(argc, argv);
    if (fflush(stdout) || ferror(stdout)) {
        return complain(EXIT_FAILURE, "cannot write the output: %s",
                        g_strerror(errno));
    }
    return status;
}
