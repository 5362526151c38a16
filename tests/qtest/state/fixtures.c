/*
 * States that an earlier build saved, which every later one must carry on from.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "lib/uart.h"
#include "fixture-file.h"
#include "state.h"

#define REAL_CHIPS (SIO_FDC37C669 | SIO_PC8477B | SIO_I82078_44)
#define CYLINDER 3
#define PART 700 /* bytes of two sectors are written before the save */
#define SEED 1000

#define COM1 0x3f8
#define MOVED_COM2 0x2e8
#define RECEIVED "uart"
#define IN_ECP_FIFO "parallel"

static const char *start(SioMachine *m)
{
    g_autofree char *props =
        g_strconcat(m->chip & REAL_CHIPS ? "timing=real" : "timing=fast",
                    m->chip & SIO_SUPERIOS ? ",parallel-mode=ecp" : "", NULL);

    return fixture_start(m, props, "");
}

static void make_ports_busy(SioMachine *m)
{
    SioCom com = { m, COM1 };

    sio_config_set(m, com2_register(m), com2_value(m, MOVED_COM2));
    sio_outb(m, MOVED_COM2 + 7, 0xa5);

    sio_com_setup(com, 3, 0x1b);
    sio_outb(m, COM1 + 2, 0x01);
    sio_outb(m, COM1 + 1, 0x01);
    sio_outb(m, COM1 + 4, 0x10);
    sio_com_write(com, RECEIVED, strlen(RECEIVED));

    sio_outb(m, LPT_ECR, 0x34);
    sio_outb(m, LPT_ECR, 0xd4);
    for (const char *p = IN_ECP_FIFO; *p; p++) {
        sio_outb(m, LPT_FIFO, *p);
    }
}

static void check_ports(SioMachine *m)
{
    g_assert_cmphex(sio_config_get(m, com2_register(m)), ==,
                    com2_value(m, MOVED_COM2));
    g_assert_cmphex(sio_inb(m, MOVED_COM2 + 7), ==, 0xa5);
    g_assert_cmphex(sio_inb(m, 0x2f8 + 7), ==, 0xff);

    g_assert_cmphex(sio_inb(m, COM1 + 3), ==, 0x1b);
    g_assert_cmphex(sio_inb(m, COM1 + 2) & 0xf7, ==, 0xc4);
    for (const char *p = RECEIVED; *p; p++) {
        g_assert_cmphex(sio_inb(m, COM1), ==, *p);
    }
    g_assert_cmphex(sio_inb(m, COM1 + 5), ==, 0x60);

    for (const char *p = IN_ECP_FIFO; *p; p++) {
        g_assert_cmphex(sio_inb(m, LPT_FIFO), ==, *p);
    }
    g_assert_cmphex(sio_inb(m, LPT_ECR), ==, 0xd5);
}

/* A track is held in memory, and a write is in its second sector. */
static void make_fdc_busy(SioMachine *m, const uint8_t *data)
{
    SioFd fd = sio_fd_new(m);

    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_seek(&fd, CYLINDER);
    sio_fd_expect(sio_fd_format(&fd, CYLINDER, 1, 21, 2, 8), ENDS_WELL);
    sio_fd_command(&fd, "13 00 17 2A");
    sio_fd_set_non_dma(&fd, true);
    sio_fd_send(&fd, "45 00 %02X 00 01 02 02 1B FF", CYLINDER);
    g_assert_cmpuint(sio_fd_pio_write(&fd, data, PART), ==, PART);
}

static void check_fdc(SioMachine *m, const uint8_t *data)
{
    SioFd fd = sio_fd_new(m);
    uint8_t sector[SECTOR], filled[SECTOR];

    sio_fd_pio_write(&fd, data + PART, 2 * SECTOR - PART);
    sio_fd_expect(sio_fd_result(&fd), ENDS_AT_EOT);
    sio_fd_expect(sio_fd_command(&fd, "0E"), "%02X ?? ?? ?? ?? ?? ?? ?? 17 2A",
                  CYLINDER);

    sio_fd_set_non_dma(&fd, false);
    sio_fd_expect(sio_fd_dma_in(&fd, sector, SECTOR,
                                "46 04 %02X 01 15 02 15 1B FF", CYLINDER),
                  ENDS_WELL);
    memset(filled, 0xf6, SECTOR);
    g_assert_cmpmem(sector, SECTOR, filled, SECTOR);
}

static const char *fixture_name(SioChip chip)
{
    static const char *const names[] = {
        [SIO_PC87334] = "pc87334-1.gz",     [SIO_FDC37C669] = "fdc37c669-1.gz",
        [SIO_LPC47N227] = "lpc47n227-1.gz", [SIO_PC8477B] = "pc8477b-1.gz",
        [SIO_I82078_64] = "i82078-64-1.gz", [SIO_I82078_44] = "i82078-44-1.gz",
    };

    return names[chip];
}

static void test_fixture(SioMachine *m)
{
    const char *fixture = fixture_name(m->chip);
    const char *disk = start(m);
    g_autoptr(GByteArray) image = sample_raw(SIZE_1440K);
    uint8_t *data = image->data + SECTOR * 36 * CYLINDER;

    sample_fill(data, 2 * SECTOR, SEED);
    if (fixture_is_to_be_made(fixture)) {
        if (m->chip & SIO_SUPERIOS) {
            make_ports_busy(m);
        }
        make_fdc_busy(m, data);
        fixture_save(m, fixture);
    }
    fixture_load(m, fixture);
    check_fdc(m, data);
    if (m->chip & SIO_SUPERIOS) {
        check_ports(m);
    }
    assert_file_is(disk, g_byte_array_ref(image));
}

void add_fixture_tests(void)
{
    sio_test_add("fixture", SIO_ALL_CHIPS, test_fixture);
}
