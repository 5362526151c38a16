/*
 * The floppy controller's misuse lines, trace events and state properties.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

#define READ_ONE "46 00 00 00 01 02 12 1B FF"

static void test_handshake(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);
    const char *section = m->chip == SIO_PC87334   ? "3.1.5" :
                          m->chip == SIO_PC8477B   ? "3.5" :
                          m->chip == SIO_I82078_64 ? "2.1.10" :
                          m->chip == SIO_I82078_44 ? "2.1.5" :
                                                     "Main Status Register";
    g_autofree char *line = g_strdup_printf(
        "* fdc: read of the FIFO while the MSR has RQM=1 DIO=0; it gave 00h "
        "(datasheet %s)\n",
        section);

    sio_fd_seek(&fd, 1);
    read_dma(&fd, SECTOR, "46 00 01 00 01 02 12 1B FF");
    assert_log(m, "");

    sio_fd_in(&fd, SIO_FD_FIFO);
    assert_log(m, line);
    sio_fd_send(&fd, "10");
    sio_fd_out(&fd, SIO_FD_FIFO, 0x08);
    assert_log(m, "*write to the FIFO while the MSR has RQM=1 DIO=1; the byte "
                  "was ignored*");
    sio_fd_expect(sio_fd_result(&fd), "90");
}

static void test_wrong_place(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_720);

    read_dma(&fd, SECTOR, "46 00 09 00 01 02 09 1B FF");
    assert_log(m, "*READ DATA of cylinder 9 with the head over cylinder 0*");

    sio_fd_out(&fd, SIO_FD_CCR, SIO_FD_500K);
    sio_fd_command(&fd, "4A 00");
    assert_log(m, "");
    read_dma(&fd, SECTOR, READ_ONE);
    assert_log(m, "*READ DATA at 500 kb/s MFM on a track that passes at 250 "
                  "kb/s MFM*");

    sio_fd_out(&fd, SIO_FD_DOR, 0x0c);
    sio_fd_send(&fd, READ_ONE);
    assert_log(m,
               "*READ DATA with DOR=0Ch, which has the motor of drive 0 off*");
}

static void test_dma(SioMachine *m)
{
    static const struct {
        uint8_t opcode, mode;
        const char *line;
    } rows[] = {
        { 0x46, SIO_8237_FROM_MEMORY, "*READ DATA*set to read memory*" },
        { 0x45, SIO_8237_TO_MEMORY, "*WRITE DATA*set to write memory*" },
        { 0x45, SIO_8237_VERIFY, "*WRITE DATA*set to verify*" },
        { 0x46, SIO_8237_VERIFY, "" },
    };
    SioFd fd = start(m, "", DISK_1440);

    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        sio_8237_start(m, 2, rows[i].mode, SIO_8237_BUFFER, SECTOR);
        sio_fd_command(&fd, "%02X 00 00 00 01 02 12 1B FF", rows[i].opcode);
        assert_log(m, rows[i].line);
    }
    sio_fd_send(&fd, READ_ONE);
    assert_log(m, "*READ DATA with DMA channel 2 masked*");

    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_out(&fd, SIO_FD_DOR, 0x14);
    sio_fd_send(&fd, READ_ONE);
    assert_log(m, "*READ DATA with DMAEN clear*");

    if (m->chip & SIO_SMSC) {
        sio_fd_init(&fd, SIO_FD_500K);
        sio_config_update(m, 0x26, 0xf0, 0x00);
        sio_fd_send(&fd, READ_ONE);
        assert_log(m, "*READ DATA with no DMA channel assigned*");
    }
}

static void test_seeks(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_1440);

    sio_fd_send(&fd, "CF 00 05  0F 01 00");
    assert_log(m, m->chip & SIO_NATIONAL ?
                      "*SEEK while drive 0 is still seeking; it went ahead*" :
                      "");
    sio_fd_sense(&fd);
    sio_fd_send(&fd, "CF 01 01");
    assert_log(m, "*RELATIVE SEEK while drive 0 is in another*");
    sio_fd_command(&fd, "4A 00");
    assert_log(m, "*READ ID while drive 0 is still seeking; it waits*");
    sio_fd_command(&fd, "4A 00");
    assert_log(m,
               "*READ ID with no SENSE INTERRUPT after the seek of drive 0*");

    sio_fd_out(&fd, SIO_FD_DSR, 0x80);
    sio_fd_wait_irq(&fd);
    sio_fd_send(&fd, "07 00");
    assert_log(m, "*RECALIBRATE with no SENSE INTERRUPT after a reset*");
}

static void test_overrun(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_1440);

    sio_fd_set_non_dma(&fd, true);
    sio_fd_send(&fd, READ_ONE);
    sio_fd_pio_read(&fd, data, 3);
    sio_clock_step(m, MS);
    assert_log(m, "*READ DATA left the FIFO unserved for over 14000 ns at byte "
                  "3; it ends with an overrun (datasheet 3.1.7)\n");
}

/* 82078 2.1.9 */
static void test_pdosc(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_NONE);

    sio_fd_out(&fd, SIO_FD_DSR, 0x60);
    sio_fd_out(&fd, SIO_FD_DSR, 0x80);
    assert_log(m, "");
    sio_fd_out(&fd, SIO_FD_DSR, 0x20);
    assert_log(m, "*DSR sets PDOSC outside power-down*");
}

static void test_trace(SioMachine *m)
{
    g_autofree char *drive = drive_options(m, 0, DISK_1440, "");
    SioFd fd = sio_fd_new(m);

    sio_machine_start(m, "", "%s -trace 'superio_fdc_*'", drive);
    sio_fd_init(&fd, SIO_FD_500K);
    assert_log(m, "*superio_fdc_reset*"
                  "superio_fdc_result pc87334 fdc: SENSE INTERRUPT gives "
                  "ST0=C0 PCN=00\n*");
    read_dma(&fd, SECTOR, "C6 00 09 00 01 02 12 1B FF");
    assert_log(m, "*superio_fdc_command pc87334 fdc: READ DATA (0xc6) MT MFM "
                  "select=00 C=09 H=00 R=01 N=02 EOT=12 GPL=1B DTL=FF\n*"
                  "superio_fdc_result pc87334 fdc: READ DATA gives ST0=40 "
                  "ST1=04 ST2=10 C=09 H=00 R=01 N=02 no-data wrong-cylinder\n");
    sio_fd_command(&fd, "10");
    assert_log(m, "*VERSION (0x10)\n*VERSION gives 90\n");
}

static void assert_property(SioMachine *m, const char *name, const char *value)
{
    g_autofree char *text =
        sio_machine_hmp(m, "qom-get " SIO_CHIP_PATH "/fdc %s", name);
    g_auto(GStrv) words = g_strsplit_set(text, "\" \r\n", -1);
    g_autofree char *bare = g_strjoinv("", words);

    g_assert_cmpstr(bare, ==, value);
}

static void test_properties(SioMachine *m)
{
    SioFd fd = power_on(m, "", DISK_1440);

    assert_property(m, "phase", "reset");
    sio_fd_init(&fd, SIO_FD_500K);
    assert_property(m, "phase", "idle");
    assert_property(m, "command", "");

    sio_fd_send(&fd, "0F 01");
    assert_property(m, "phase", "command");
    assert_property(m, "command", "SEEK");
    sio_fd_send(&fd, "07  08");
    assert_property(m, "phase", "result");
    assert_property(m, "present-cylinders", "[0,7,0,0]");
    assert_property(m, "head-positions", "[7,-1,-1,-1]");
    sio_fd_expect(sio_fd_result(&fd), "21 07");

    sio_fd_send(&fd, "46 00 07 00 01 02 12 1B FF");
    assert_property(m, "phase", "execution");
}

void add_diagnostics_tests(void)
{
    sio_test_add("misuse/handshake", SIO_ALL_CHIPS, test_handshake);
    sio_test_add("misuse/wrong-place", ONE_CHIP, test_wrong_place);
    sio_test_add("misuse/dma", FAMILIES, test_dma);
    sio_test_add("misuse/seeks", FAMILIES, test_seeks);
    sio_test_add("misuse/overrun", SIO_PC87334, test_overrun);
    sio_test_add("misuse/pdosc", SIO_I82078_44, test_pdosc);
    sio_test_add("inspect/trace", SIO_PC87334, test_trace);
    sio_test_add("inspect/properties", ONE_CHIP, test_properties);
}
