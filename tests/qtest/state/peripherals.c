/*
 * Fixtures for the ZIP drive and the DACs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "lib/zip.h"
#include "fixture-file.h"
#include "state.h"

#define ZIP_SIZE (8 * SECTOR)
#define PART 100 /* bytes of a sector that move before the save */

#define DSS_FIFO_SIZE 16
#define DSS_SAMPLE_NS 143000

static SioZipHost start_zip(SioMachine *m, SioZipProtocol protocol,
                            SioZipMode mode)
{
    g_autofree char *args =
        g_strdup_printf("-drive if=none,id=zip,format=raw,file=%s "
                        "-device superio-zip,drive=zip,protocol=%s",
                        put_file(m, "zip", sample_raw(ZIP_SIZE)),
                        protocol == SIO_ZIP_PPA ? "ppa" : "imm");
    SioZipHost zip;

    fixture_start(m, "", args);
    zip = sio_zip_open(m, protocol, mode);
    sio_zip_run(zip, "00 00 00 00 00 00", NULL, 0); /* the unit attention */
    return zip;
}

/* The guest has sent a part of sector 1, by EPP. */
static void test_zip_write(SioMachine *m)
{
    SioZipHost zip = start_zip(m, SIO_ZIP_PPA, SIO_ZIP_EPP);
    GByteArray *image = sample_raw(ZIP_SIZE);
    uint8_t *sector = image->data + SECTOR;

    sample_fill(sector, SECTOR, 100);
    if (fixture_is_to_be_made("zip-ppa-1.gz")) {
        sio_zip_start(zip, "0A 00 00 01 01 00");
        sio_zip_send(zip, sector, PART);
        fixture_save(m, "zip-ppa-1.gz");
    }
    fixture_load(m, "zip-ppa-1.gz");
    sio_zip_send(zip, sector + PART, SECTOR - PART);
    g_assert_cmphex(sio_zip_finish(zip), ==, 0);
    assert_file_is(sio_machine_file(m, "zip"), image);
}

/* The guest has received a part of sector 1, in nibbles. */
static void test_zip_read(SioMachine *m)
{
    SioZipHost zip = start_zip(m, SIO_ZIP_IMM, SIO_ZIP_NIBBLE);
    g_autoptr(GByteArray) image = sample_raw(ZIP_SIZE);
    uint8_t data[SECTOR];

    if (fixture_is_to_be_made("zip-imm-1.gz")) {
        sio_zip_start(zip, "08 00 00 01 01 00");
        sio_zip_begin_data(zip);
        sio_zip_receive(zip, data, PART);
        fixture_save(m, "zip-imm-1.gz");
    }
    fixture_load(m, "zip-imm-1.gz");
    sio_zip_receive(zip, data, SECTOR - PART);
    g_assert_cmpmem(data, SECTOR - PART, image->data + SECTOR + PART,
                    SECTOR - PART);
    g_assert_cmphex(sio_zip_finish(zip), ==, 0);
}

/* The Sound Source's FIFO is full, which /ACK shows until a sample has left. */
static void test_sound_source(SioMachine *m)
{
    SioLpt lpt = { m, SIO_LPT_BASE };

    fixture_start(m, "",
                  "-audiodev none,id=snd "
                  "-device superio-dac,audiodev=snd,model=dss");
    if (fixture_is_to_be_made("dac-1.gz")) {
        for (int i = 0; i < DSS_FIFO_SIZE; i++) {
            sio_lpt_out(lpt, SIO_LPT_DATA, i);
            sio_lpt_update_control(lpt, SIO_LPT_SELECTIN, SIO_LPT_SELECTIN);
            sio_lpt_update_control(lpt, SIO_LPT_SELECTIN, 0);
        }
        fixture_save(m, "dac-1.gz");
    }
    fixture_load(m, "dac-1.gz");
    g_assert_true(sio_lpt_in(lpt, SIO_LPT_STATUS) & SIO_LPT_NACK);
    sio_clock_step(m, DSS_SAMPLE_NS);
    g_assert_false(sio_lpt_in(lpt, SIO_LPT_STATUS) & SIO_LPT_NACK);
}

void add_peripheral_tests(void)
{
    sio_test_add("fixture-zip-write", SIO_PC87334, test_zip_write);
    sio_test_add("fixture-zip-read", SIO_FDC37C669, test_zip_read);
    sio_test_add("fixture-sound-source", SIO_LPC47N227, test_sound_source);
}
