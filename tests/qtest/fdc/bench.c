/*
 * What the floppy controller's tests share: machines, disks and assertions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

/* The Extended DSK format */
#define BLOCK 256
#define DISK_CYLINDERS 0x30
#define DISK_HEADS 0x31
#define DISK_TRACK_SIZES 0x34
#define TRACK_CYLINDER 0x10
#define TRACK_SECTORS 0x18

uint8_t data[65536];

/* ST1 and ST2 of a sector of DISK_ODD, as the format records them. */
static uint16_t odd_status(unsigned cylinder, unsigned r)
{
    static const uint16_t errors[10] = {
        [2] = 0x2020, [4] = 0x2000, [6] = 0x0101
    };

    switch (cylinder) {
    case ODD_MARKS:
        return r == 3 || r == 4 ? 0x0040 : 0;
    case ODD_ERRORS:
        return errors[r];
    case ODD_NO_IDS:
        return 0x2000;
    default:
        return 0;
    }
}

static void append_filled(GByteArray *image, size_t size, uint8_t value)
{
    g_byte_array_set_size(image, image->len + size);
    memset(image->data + image->len - size, value, size);
}

static void append_odd_track(GByteArray *image, uint8_t cylinder)
{
    static const uint8_t shuffled[] = { 1, 4, 2, 5, 3 };
    bool fm = cylinder == ODD_FM;
    uint8_t n = fm ? 0 : 2;
    uint8_t count = fm ? 26 : cylinder == ODD_SHUFFLED ? sizeof(shuffled) : 9;
    uint8_t info[] = { cylinder, 0, 2, fm ? 1 : 2, n, count, 0x1b, 0xe5 };
    size_t start = image->len;

    append_filled(image, BLOCK, 0);
    g_strlcpy((char *)image->data + start, "Track-Info\r\n", BLOCK);
    memcpy(image->data + start + TRACK_CYLINDER, info, sizeof(info));
    for (size_t i = 0; i < count; i++) {
        uint8_t r = cylinder == ODD_SHUFFLED ? shuffled[i] : i + 1;
        uint16_t status = odd_status(cylinder, r);
        unsigned size = status & 1 ? 0 : 128 << n;
        uint8_t c = cylinder == ODD_BAD ? 0xff : cylinder;
        uint8_t entry[] = { c, 0, r, n, status >> 8, status, size, size >> 8 };

        memcpy(image->data + start + TRACK_SECTORS + i * sizeof(entry), entry,
               sizeof(entry));
        append_filled(image, size, r);
    }
    image->data[DISK_TRACK_SIZES + 2 * cylinder] = (image->len - start) / BLOCK;
}

static void append_odd_disk(GByteArray *image)
{
    append_filled(image, BLOCK, 0);
    g_strlcpy((char *)image->data, "EXTENDED CPC DSK File\r\nDisk-Info\r\n",
              BLOCK);
    image->data[DISK_CYLINDERS] = 80;
    image->data[DISK_HEADS] = 2;
    for (unsigned cylinder = 0; cylinder < ODD_BLANK; cylinder++) {
        append_odd_track(image, cylinder);
    }
}

const char *make_disk(SioMachine *m, const char *name, unsigned kind)
{
    g_autoptr(GByteArray) image = g_byte_array_new();
    const char *path = sio_machine_file(m, name);
    uint32_t state = g_str_hash(name);

    if (kind == DISK_ODD) {
        append_odd_disk(image);
    } else {
        g_byte_array_set_size(image, kind * 1024);
        for (size_t i = 0; i < image->len; i += sizeof(state)) {
            state = state * 1664525 + 1013904223;
            memcpy(image->data + i, &state, sizeof(state));
        }
    }
    g_assert_true(
        g_file_set_contents(path, (char *)image->data, image->len, NULL));
    return path;
}

char *drive_options(SioMachine *m, unsigned unit, unsigned kind,
                    const char *props)
{
    g_autofree char *name = g_strdup_printf("%u", unit);

    if (kind == DISK_NONE) {
        return g_strdup_printf("-device superio-floppy,id=fd%u,unit=%u%s ",
                               unit, unit, props);
    }
    return g_strdup_printf(
        "-drive if=none,id=d%u,format=raw,cache=unsafe,file=%s "
        "-device superio-floppy,id=fd%u,unit=%u,drive=d%u%s ",
        unit, make_disk(m, name, kind), unit, unit, unit, props);
}

SioFd power_on(SioMachine *m, const char *props, unsigned kind)
{
    g_autofree char *drive = drive_options(m, 0, kind, "");

    sio_machine_start(m, props, "%s", drive);
    return sio_fd_new(m);
}

SioFd start(SioMachine *m, const char *props, unsigned kind)
{
    SioFd fd = power_on(m, props, kind);
    bool low = kind == DISK_360 || kind == DISK_720;

    sio_fd_init(&fd, kind == DISK_2880 ? SIO_FD_1M :
                     low               ? SIO_FD_250K :
                                         SIO_FD_500K);
    return fd;
}

SioFd power_on_drives(SioMachine *m, const char *props, unsigned count)
{
    g_autoptr(GString) drives = g_string_new(NULL);

    for (unsigned unit = 0; unit < count; unit++) {
        g_autofree char *drive = drive_options(m, unit, DISK_1440, "");

        g_string_append(drives, drive);
    }
    sio_machine_start(m, props, "%s", drives->str);
    if (m->chip == SIO_LPC47N227 && count > 1) {
        /* Its second drive is on the parallel port: PPFD1, in CR04. */
        sio_config_update(m, 0x04, 0x0c, 0x04);
    }
    return sio_fd_new(m);
}

SioFd power_on_in_mode(SioMachine *m, const char *props, const char *mode)
{
    g_autofree char *all =
        g_strdup_printf("mode=%s%s%s", mode, *props ? "," : "", props);
    SioFd fd = power_on(m, m->chip & SIO_SMSC ? props : all, DISK_1440);

    if (m->chip & SIO_SMSC) {
        /* IDENT and MFM, in CR03 */
        sio_config_update(m, 0x03, 0x60, g_str_equal(mode, "ps2") ? 0x20 : 0);
    }
    return fd;
}

void eject(SioMachine *m)
{
    qtest_qmp_assert_success(
        m->qts, "{'execute': 'eject', 'arguments': {'id': 'fd0'}}");
}

void insert(SioMachine *m, const char *path)
{
    qtest_qmp_assert_success(
        m->qts,
        "{'execute': 'blockdev-change-medium', 'arguments':"
        " {'id': 'fd0', 'filename': %s, 'format': 'raw'}}",
        path);
}

void inject(SioMachine *m, const char *faults)
{
    sio_qom_set(m, "/machine/peripheral/fd0", "faults", faults);
}

GBytes *file_bytes(SioMachine *m, const char *name)
{
    char *bytes;
    size_t size;

    g_assert_true(
        g_file_get_contents(sio_machine_file(m, name), &bytes, &size, NULL));
    return g_bytes_new_take(bytes, size);
}

void assert_on_disk(SioMachine *m, const char *name, size_t offset,
                    const void *bytes, size_t size)
{
    g_autofree uint8_t *found = g_malloc(size);
    int file = open(sio_machine_file(m, name), O_RDONLY);

    g_assert_cmpint(pread(file, found, size, (off_t)offset), ==, size);
    close(file);
    g_assert_cmpmem(found, size, bytes, size);
}

void assert_unchanged(SioMachine *m, const char *name, GBytes *before)
{
    g_autoptr(GBytes) after = file_bytes(m, name);

    g_assert_true(g_bytes_equal(before, after));
}

void assert_filled(const uint8_t *bytes, size_t size, uint8_t value)
{
    for (size_t i = 0; i < size; i++) {
        g_assert_cmphex(bytes[i], ==, value);
    }
}

void assert_log(SioMachine *m, const char *pattern)
{
    g_autofree char *log = sio_machine_log(m);

    if (!g_pattern_match_simple(pattern, log)) {
        g_error("the log has \"%s\", and not \"%s\"", log, pattern);
    }
}

int head_position(SioMachine *m, unsigned unit)
{
    g_autofree char *path = g_strdup_printf("/machine/peripheral/fd%u", unit);
    g_autoptr(QDict) status = qobject_to(QDict, sio_qom_get(m, path, "status"));

    return (int)qdict_get_int(status, "position");
}

void turn_to(SioFd *fd, unsigned r)
{
    for (unsigned tries = 0; tries == 0 || fd->result[5] != r; tries++) {
        g_assert_cmpuint(tries, <, 64);
        sio_fd_send(fd, "4A %02X", fd->unit);
        sio_fd_wait_irq(fd);
        sio_fd_expect(sio_fd_result(fd), "0? 00 00 *");
    }
}

void assert_reaches(SioFd *fd, unsigned unit, const char *disk)
{
    sio_fd_select(fd, unit);
    sio_fd_expect(read_dma(fd, SECTOR, "46 00 00 00 01 02 12 1B FF"),
                  "00 00 00 *");
    assert_on_disk(fd->m, disk, 0, data, SECTOR);
}

void assert_asleep(SioMachine *m, bool asleep)
{
    g_autofree char *phase =
        sio_machine_hmp(m, "qom-get " SIO_CHIP_PATH "/fdc phase");

    g_assert_cmpint(!!strstr(phase, "power-down"), ==, asleep);
    if (m->chip == SIO_PC87334) {
        g_assert_cmphex(sio_config_get(m, SIO_TUP) & 0x20, ==,
                        asleep ? 0x20 : 0);
    }
}

void assert_sleeps_after(SioMachine *m, int64_t ns)
{
    sio_clock_step(m, ns - MS);
    assert_asleep(m, false);
    sio_clock_step(m, 2 * MS);
    assert_asleep(m, true);
}

void fill_data(size_t size, unsigned seed)
{
    for (size_t i = 0; i < size; i++) {
        data[i] = (i * 7 + i / SECTOR + seed) % 251 + 1;
    }
}
