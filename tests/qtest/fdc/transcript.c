/*
 * A sector image, and the HFE and 86F images that superio-image makes of it,
 * must give a guest the same answers to the same commands.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "floppy/files.h"
#include "floppy/samples.h"
#include "bench.h"

#define MFM 0x40

typedef struct Guest {
    SioFd fd;
    GPtrArray *lines;
    unsigned cylinder, head, mfm;
} Guest;

typedef struct Fixture {
    const char *path;
    SioFdRate rate;
    unsigned first, last; /* of the cylinders that are looked at */
    bool writable;
} Fixture;

/* Runs a command on sector @id, and notes the result and the data. */
static void transfer(Guest *g, unsigned opcode, SioSectorId id, unsigned eot)
{
    g_autofree char *command = g_strdup_printf(
        "%02X %02X %02X %02X %02X %02X %02X 1B %02X", opcode | g->mfm,
        g->head << 2, id.c, id.h, id.r, id.n, eot, opcode == 0x11 ? 1 : 0xff);
    size_t size = (size_t)(uint8_t)(eot - id.r + 1) * sio_sector_size(id.n);
    g_autofree char *sum = NULL;

    if (opcode == 0x05 || opcode == 0x11) {
        fill_data(size, id.r);
        write_dma(&g->fd, size, "%s", command);
    } else {
        read_dma(&g->fd, size, "%s", command);
    }
    sum = g_compute_checksum_for_data(G_CHECKSUM_MD5, data, g->fd.moved);
    g_ptr_array_add(g->lines,
                    g_strdup_printf("cylinder %u: %s: %s, %zu bytes %s",
                                    g->cylinder, command, g->fd.text,
                                    g->fd.moved, sum));
}

static bool read_id(Guest *g, SioSectorId *id)
{
    const uint8_t *result = g->fd.result;

    sio_fd_command(&g->fd, "%02X %02X", 0x0a | g->mfm, g->head << 2);
    g_ptr_array_add(g->lines, g_strdup_printf("cylinder %u: Read ID: %s",
                                              g->cylinder, g->fd.text));
    *id = (SioSectorId){ result[3], result[4], result[5], result[6] };
    return !result[1];
}

static void examine_track(Guest *g, bool writable)
{
    SioSectorId id, first = { g->cylinder, g->head, 1, 3 };

    /* Read Track, through gaps and marks, which also finds the index */
    transfer(g, 0x02, first, 2);
    for (unsigned i = 0; i < 6 && read_id(g, &id); i++) {
        static const uint8_t opcodes[] = { 0x06, 0x0c, 0x26, 0x06, 0x11, 0x06 };

        transfer(g, opcodes[i], id, id.r + (i % 3 == 0 ? 0 : 2) % (256 - id.r));
    }
    if (!read_id(g, &id)) {
        return;
    }
    for (SioSectorId each = { id.c, id.h, 2, id.n }; each.r <= 6; each.r += 2) {
        transfer(g, 0x06, each, each.r);
    }
    if (writable) {
        transfer(g, 0x05, id, id.r);
        transfer(g, 0x06, id, id.r);
        transfer(g, 0x02, first, 2);
    }
}

static GPtrArray *transcript_of(SioMachine *m, const Fixture *f,
                                const char *path)
{
    Guest g = { sio_fd_new(m), g_ptr_array_new_with_free_func(g_free) };

    sio_machine_start(m, "", "-drive if=floppy,format=raw,cache=unsafe,file=%s",
                      path);
    sio_fd_init(&g.fd, f->rate);
    sio_fd_command(&g.fd, "12 %02X", f->rate == SIO_FD_1M ? 3 : 0);
    for (unsigned i = 4 * f->first; i < 4 * (f->last + 1); i++) {
        g.cylinder = i / 4;
        g.head = i / 2 % 2;
        g.mfm = i % 2 ? 0 : MFM;
        sio_fd_seek(&g.fd, g.cylinder);
        examine_track(&g, f->writable);
    }
    sio_machine_stop(m);
    return g.lines;
}

static const char *convert(SioMachine *m, const char *path, const char *name)
{
    const char *argv[] = { g_getenv("SUPERIO_IMAGE"), "convert", path,
                           sio_machine_file(m, name), NULL };
    int status;

    unlink(argv[3]);
    g_assert_true(g_spawn_sync(NULL, (char **)argv, NULL,
                               G_SPAWN_STDERR_TO_DEV_NULL, NULL, NULL, NULL,
                               NULL, &status, NULL));
    g_assert_cmpint(status, ==, 0);
    return argv[3];
}

static void compare(SioMachine *m, const Fixture *f)
{
    /* HFE has no room for a 2.88M track. */
    const char *copies[] = {
        convert(m, f->path, "copy.86f"),
        f->rate == SIO_FD_1M ? NULL : convert(m, f->path, "copy.hfe"),
    };
    g_autoptr(GPtrArray) expected = transcript_of(m, f, f->path);
    g_autofree char *text = NULL;

    for (unsigned i = 0; i < ARRAY_SIZE(copies) && copies[i]; i++) {
        g_autoptr(GPtrArray) got = transcript_of(m, f, copies[i]);

        for (unsigned line = 0; line < MIN(got->len, expected->len); line++) {
            g_assert_cmpstr(got->pdata[line], ==, expected->pdata[line]);
        }
        g_assert_cmpuint(got->len, ==, expected->len);
    }

    /* Two transcripts of nothing but errors would be equal too. */
    g_ptr_array_add(expected, NULL);
    text = g_strjoinv("\n", (char **)expected->pdata);
    g_assert_true(g_regex_match_simple("FF: 0. 00 00", text, 0, 0));
}

static void test_raw(SioMachine *m)
{
    static const struct {
        unsigned kind;
        SioFdRate rate;
    } disks[] = { { DISK_360, SIO_FD_250K },
                  { DISK_720, SIO_FD_250K },
                  { DISK_1200, SIO_FD_500K },
                  { DISK_1440, SIO_FD_500K },
                  { DISK_2880, SIO_FD_1M } };

    for (unsigned i = 0; i < ARRAY_SIZE(disks); i++) {
        compare(m, &(Fixture){ make_disk(m, "raw", disks[i].kind),
                               disks[i].rate, 39, 39, true });
    }
}

static void test_odd(SioMachine *m)
{
    compare(m, &(Fixture){ make_disk(m, "odd", DISK_ODD), SIO_FD_500K, 0,
                           ODD_BLANK, true });
}

static void check_random(SioMachine *m, SioImageFormat format)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(format);
    g_autoptr(SampleDisk) disk = sample_random_disk(rand, format);
    bool high = sample_track(disk, 0)->kbps == 500;

    /* Weak sectors have no reading that could be compared. */
    for (unsigned s = 0; s < disk->len * SAMPLE_MAX_SECTORS; s++) {
        sample_track(disk, s % disk->len)->sectors[s / disk->len].stored = 0;
    }
    compare(m, &(Fixture){ put_file(m, "disk", sample_image(disk, format)),
                           high ? SIO_FD_500K : SIO_FD_250K, 0,
                           sample_track(disk, disk->len - 1)->cylinder,
                           format != SIO_IMAGE_TD0 });
}

static void test_imd(SioMachine *m)
{
    check_random(m, SIO_IMAGE_IMD);
}

static void test_edsk(SioMachine *m)
{
    check_random(m, SIO_IMAGE_EDSK);
}

static void test_teledisk(SioMachine *m)
{
    check_random(m, SIO_IMAGE_TD0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    sio_test_add("transcript/raw", ONE_CHIP, test_raw);
    sio_test_add("transcript/odd", ONE_CHIP, test_odd);
    sio_test_add("transcript/imd", ONE_CHIP, test_imd);
    sio_test_add("transcript/edsk", ONE_CHIP, test_edsk);
    sio_test_add("transcript/teledisk", ONE_CHIP, test_teledisk);
    return g_test_run();
}
