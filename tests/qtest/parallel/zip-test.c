/*
 * The ZIP drive. Sense codes and the layout of replies are SCSI-2's.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qemu/bswap.h"
#include "lib/zip.h"
#include "bench.h"

#define SECTOR ((size_t)512)
#define DISK_SIZE (600 * SECTOR)

#define GOOD 0x00
#define CHECK_CONDITION 0x02

#define NO_MEDIUM 0x023a00
#define BAD_OPCODE 0x052000
#define BAD_BLOCK_ADDRESS 0x052100
#define BAD_FIELD 0x052400
#define MEDIUM_CHANGED 0x062800
#define WAS_RESET 0x062900
#define WRITE_PROTECTED 0x072700
#define IO_ERROR 0x0b0006

#define TEST_UNIT_READY "00 00 00 00 00 00"
#define INQUIRY "12 00 00 00 24 00"
#define READ_SECTOR_3 "28 00 00 00 00 03 00 00 01 00"
#define WRITE_SECTOR_3 "2A 00 00 00 00 03 00 00 01 00"
#define READ_300_SECTORS "28 00 00 00 00 00 00 01 2C 00"

#define NAME "IOMEGA  ZIP 100         "

static const char *const protocol_names[] = { "ppa", "imm" };

/* Makes test_NAME, which runs NAME(m, protocol) for each bridge. */
#define WITH_BOTH_BRIDGES(name)            \
    static void test_##name(SioMachine *m) \
    {                                      \
        name(m, SIO_ZIP_PPA);              \
        sio_machine_stop(m);               \
        name(m, SIO_ZIP_IMM);              \
    }

static const uint8_t *disk_data(void)
{
    static uint8_t *data;

    if (!data) {
        data = bench_pattern(DISK_SIZE);
    }
    return data;
}

static const char *make_disk(SioMachine *m)
{
    const char *path = sio_machine_file(m, "disk");

    g_assert_true(
        g_file_set_contents(path, (const char *)disk_data(), DISK_SIZE, NULL));
    return path;
}

/* The image must be as it was made, but for @sector_3 if that is given. */
static void assert_disk(SioMachine *m, const void *sector_3)
{
    g_autofree uint8_t *expected = bench_pattern(DISK_SIZE);
    g_autofree char *image = NULL;
    size_t size;

    if (sector_3) {
        memcpy(expected + 3 * SECTOR, sector_3, SECTOR);
    }
    g_assert_true(
        g_file_get_contents(sio_machine_file(m, "disk"), &image, &size, NULL));
    g_assert_cmpmem(image, size, expected, DISK_SIZE);
}

static void assert_good(SioZipHost zip, const char *command, void *data,
                        size_t size)
{
    g_assert_cmphex(sio_zip_run(zip, command, data, size), ==, GOOD);
}

static void assert_fails(SioZipHost zip, const char *command, uint32_t sense)
{
    uint8_t sector[SECTOR] = { 0 };

    g_assert_cmphex(sio_zip_run(zip, command, sector, SECTOR), ==,
                    CHECK_CONDITION);
    g_assert_cmphex(sio_zip_sense(zip), ==, sense);
}

static void assert_sector_3(SioZipHost zip, const void *expected)
{
    uint8_t sector[SECTOR];

    assert_good(zip, READ_SECTOR_3, sector, SECTOR);
    g_assert_cmpmem(sector, SECTOR, expected, SECTOR);
}

/* Opens a drive that has just been switched on. */
static SioZipHost open_new(SioMachine *m, SioZipProtocol protocol,
                           SioZipMode mode)
{
    SioZipHost zip = sio_zip_open(m, protocol, mode);

    assert_fails(zip, TEST_UNIT_READY, WAS_RESET);
    return zip;
}

/* @options are more for -drive, and may go on to other arguments. */
static SioZipHost start(SioMachine *m, SioZipProtocol protocol, SioZipMode mode,
                        const char *options)
{
    sio_machine_start(m, "",
                      "-drive if=none,id=zip,format=raw,file=%s%s "
                      "-device superio-zip,drive=zip,protocol=%s",
                      make_disk(m), options, protocol_names[protocol]);
    return open_new(m, protocol, mode);
}

static void monitor(SioMachine *m, const char *command, const char *file)
{
    g_autofree char *error = sio_machine_hmp(m, "%s %s", command, file);

    g_assert_cmpstr(error, ==, "");
}

static void every_mode(SioMachine *m, SioZipProtocol protocol)
{
    static const char keys[] = "\x00\x3c\x20\x0f\x00\x3c\x20\x8f"
                               "\xaa\x55\x00\xff\x87\x78\x30\xff";

    start(m, protocol, SIO_ZIP_NIBBLE, "");
    for (SioZipMode mode = SIO_ZIP_NIBBLE; mode <= SIO_ZIP_EPP; mode++) {
        SioZipHost zip = sio_zip_open(m, protocol, mode);
        uint8_t sector[SECTOR];

        /* The last byte is the first of imm's preamble. */
        memcpy(sector, disk_data() + mode, SECTOR);
        memcpy(sector + SECTOR - sizeof(keys), keys, sizeof(keys));
        sector[SECTOR - 1] = 0xaa;
        assert_good(zip, WRITE_SECTOR_3, sector, SECTOR);
        assert_disk(m, sector);
        assert_sector_3(zip, sector);
    }
    assert_log_quiet(m);
}
WITH_BOTH_BRIDGES(every_mode)

static void identity(SioMachine *m, SioZipProtocol protocol)
{
    SioZipHost zip = start(m, protocol, SIO_ZIP_EPP, "");
    uint8_t reply[36];

    for (unsigned id = 0; id < SIO_ZIP_ID; id++) {
        g_assert_false(sio_zip_select(zip, id));
    }
    assert_good(zip, INQUIRY, reply, sizeof(reply));
    g_assert_cmpmem(reply, 3, "\x00\x80\x02", 3);
    g_assert_cmpmem(reply + 8, 24, NAME, 24);
    g_assert_cmpmem(reply + 32, 4, protocol == SIO_ZIP_PPA ? "D.17" : "P.05",
                    4);

    assert_good(zip, "12 20 00 00 24 00", reply, sizeof(reply));
    g_assert_cmphex(reply[0], ==, 0x7f); /* there is no LUN 1 */

    assert_good(zip, "25 00 00 00 00 00 00 00 00 00", reply, 8);
    g_assert_cmpuint(ldl_be_p(reply), ==, DISK_SIZE / SECTOR - 1);
    g_assert_cmpuint(ldl_be_p(reply + 4), ==, SECTOR);
}
WITH_BOTH_BRIDGES(identity)

/* A disconnected drive is an empty connector, and keeps its place. */
static void disconnected(SioMachine *m, SioZipProtocol protocol)
{
    SioZipHost zip = start(m, protocol, SIO_ZIP_EPP, "");
    uint8_t sector[SECTOR];

    sio_zip_start(zip, READ_SECTOR_3);
    sio_zip_begin_data(zip);
    sio_zip_receive(zip, sector, 100);
    sio_zip_disconnect(zip);
    for (unsigned control = 0; control < 0x10; control++) {
        sio_lpt_out(zip.lpt, SIO_LPT_CONTROL, control);
        assert_status(zip.lpt, 0xc8);
    }
    sio_lpt_out(zip.lpt, SIO_LPT_CONTROL, 0x24);
    sio_lpt_in(zip.lpt, SIO_LPT_EPP_DATA);
    assert_bits(zip.lpt, SIO_LPT_STATUS, SIO_LPT_TIMEOUT, SIO_LPT_TIMEOUT);

    sio_zip_connect(zip);
    sio_zip_receive(zip, sector + 100, SECTOR - 100);
    g_assert_cmpmem(sector, SECTOR, disk_data() + 3 * SECTOR, SECTOR);
}
WITH_BOTH_BRIDGES(disconnected)

/* With tracing on, the port runs every cycle on the pins. */
static void traced_epp(SioMachine *m, SioZipProtocol protocol)
{
    SioZipHost zip =
        start(m, protocol, SIO_ZIP_EPP, " -trace superio_parallel_epp_cycle");
    g_autofree char *log = NULL;
    g_auto(GStrv) reads = NULL;

    assert_good(zip, WRITE_SECTOR_3, (void *)disk_data(), SECTOR);
    assert_disk(m, disk_data());
    g_free(sio_machine_log(m));
    assert_sector_3(zip, disk_data());
    log = sio_machine_log(m);
    reads = g_strsplit(log, "data read", -1);
    g_assert_cmpuint(g_strv_length(reads) - 1, ==, SECTOR + 2);
}
WITH_BOTH_BRIDGES(traced_epp)

/* A write that has not had all its data leaves the disk alone. */
static void resets(SioMachine *m, SioZipProtocol protocol)
{
    SioZipHost zip = start(m, protocol, SIO_ZIP_EPP, "");

    for (int machine = 0; machine <= 1; machine++) {
        sio_zip_start(zip, WRITE_SECTOR_3);
        sio_zip_send(zip, disk_data(), SECTOR - 1);
        if (machine) {
            sio_machine_reset(m);
            zip = sio_zip_open(m, protocol, SIO_ZIP_EPP);
        } else {
            sio_zip_reset_bus(zip);
        }
        g_assert_cmphex(sio_zip_phase(zip), ==, SIO_ZIP_BUS_FREE);
        assert_fails(zip, TEST_UNIT_READY, WAS_RESET);
    }
    assert_disk(m, NULL);
}
WITH_BOTH_BRIDGES(resets)

/* FreeBSD resets straight after it connects, with the host's ID as data. */
static void test_freebsd_reset(SioMachine *m)
{
    SioZipHost zip = start(m, SIO_ZIP_PPA, SIO_ZIP_EPP, "");

    sio_zip_disconnect(zip);
    sio_zip_connect(zip);
    sio_lpt_out(zip.lpt, SIO_LPT_DATA, 0x80);
    sio_lpt_out(zip.lpt, SIO_LPT_CONTROL, 0x08);
    g_assert_cmphex(sio_zip_phase(zip), ==, SIO_ZIP_BUS_FREE);
    assert_fails(zip, TEST_UNIT_READY, WAS_RESET);
}

static void test_bad_commands(SioMachine *m)
{
    SioZipHost zip = start(m, SIO_ZIP_IMM, SIO_ZIP_EPP, "");

    assert_fails(zip, "E5 00 00 00 00 00 00 00 00 00", BAD_OPCODE);
    assert_fails(zip, "28 00 00 00 02 58 00 00 01 00", BAD_BLOCK_ADDRESS);

    /* READ(12), of one sector more than the drive's buffer holds. */
    monitor(m, "block_resize zip", "64M");
    sio_zip_reset_bus(zip);
    assert_fails(zip, TEST_UNIT_READY, WAS_RESET);
    assert_fails(zip, "A8 00 00 00 00 00 00 01 00 01 00 00", BAD_FIELD);
    assert_sector_3(zip, disk_data() + 3 * SECTOR);
}

static void test_read_only(SioMachine *m)
{
    SioZipHost zip = start(m, SIO_ZIP_PPA, SIO_ZIP_EPP, ",readonly=on");
    uint8_t header[4];

    assert_good(zip, "1A 00 3F 00 04 00", header, sizeof(header));
    g_assert_true(header[2] & 0x80);
    assert_fails(zip, WRITE_SECTOR_3, WRITE_PROTECTED);
    assert_disk(m, NULL);
}

/* The guest writes to a qcow2 overlay. */
static void test_snapshot_option(SioMachine *m)
{
    SioZipHost zip = start(m, SIO_ZIP_PPA, SIO_ZIP_EPP, " -snapshot");

    assert_good(zip, WRITE_SECTOR_3, (void *)disk_data(), SECTOR);
    assert_sector_3(zip, disk_data());
    assert_disk(m, NULL);
}

static void test_change_and_eject(SioMachine *m)
{
    g_autofree char *image = g_strconcat(make_disk(m), " raw", NULL);
    g_autofree char *refusal = NULL;
    SioZipHost zip;

    sio_machine_start(m, "", "-device superio-zip");
    zip = open_new(m, SIO_ZIP_PPA, SIO_ZIP_EPP);
    assert_fails(zip, READ_SECTOR_3, NO_MEDIUM);

    monitor(m, "change zip0", image);
    assert_fails(zip, TEST_UNIT_READY, MEDIUM_CHANGED);
    assert_good(zip, WRITE_SECTOR_3, (void *)disk_data(), SECTOR);

    assert_good(zip, "1E 00 00 00 01 00", NULL, 0);
    refusal = sio_machine_hmp(m, "eject zip0");
    g_assert_nonnull(strstr(refusal, "is locked"));
    assert_good(zip, "1E 00 00 00 00 00", NULL, 0);
    assert_good(zip, "1B 00 00 00 02 00", NULL, 0);
    assert_fails(zip, READ_SECTOR_3, NO_MEDIUM);
    monitor(m, "eject zip0", "");
    assert_fails(zip, TEST_UNIT_READY, NO_MEDIUM);
    assert_disk(m, disk_data());
}

/* Data that was meant for one disk must not land on the next. */
static void test_change_during_write(SioMachine *m)
{
    SioZipHost zip = start(m, SIO_ZIP_PPA, SIO_ZIP_EPP, "");
    g_autofree char *image = NULL;

    sio_zip_start(zip, WRITE_SECTOR_3);
    sio_zip_send(zip, disk_data(), 100);
    image = g_strconcat(make_disk(m), " raw", NULL);
    monitor(m, "change zip", image);
    sio_zip_send(zip, disk_data(), SECTOR - 100);
    g_assert_cmphex(sio_zip_finish(zip), ==, CHECK_CONDITION);
    assert_disk(m, NULL);
}

/* Each time that QEMU starts, its first write fails. Sector 299 is unreadable. */
static SioZipHost start_failing(SioMachine *m, const char *action)
{
    const char *rules = sio_machine_file(m, "rules");

    g_assert_true(g_file_set_contents(
        rules,
        "[set-state]\nevent = \"write_aio\"\nstate = \"1\"\n"
        "new_state = \"2\"\n"
        "[inject-error]\nevent = \"write_aio\"\nerrno = \"5\"\nstate = \"1\"\n"
        "once = \"on\"\n"
        "[inject-error]\nevent = \"read_aio\"\nerrno = \"5\"\nsector = \"299\"\n",
        -1, NULL));
    sio_machine_start(m, "",
                      "-drive if=none,id=zip,format=raw,file=blkdebug:%s:%s,"
                      "werror=%s -device superio-zip,drive=zip",
                      rules, make_disk(m), action);
    return open_new(m, SIO_ZIP_PPA, SIO_ZIP_EPP);
}

static void test_host_errors(SioMachine *m)
{
    SioZipHost zip = start_failing(m, "report");

    assert_fails(zip, WRITE_SECTOR_3, IO_ERROR);
    assert_fails(zip, READ_300_SECTORS, IO_ERROR);
    assert_disk(m, NULL);
}

/* The write is still in the queue of QEMU's disk when the state is saved. */
static void test_migrate_stopped_write(SioMachine *m)
{
    SioZipHost zip = start_failing(m, "stop");

    sio_zip_start(zip, WRITE_SECTOR_3);
    sio_zip_send(zip, disk_data(), SECTOR);
    qtest_qmp_eventwait(m->qts, "STOP");
    sio_machine_migrate(m);
    g_assert_cmphex(sio_zip_phase(zip), ==, SIO_ZIP_WORKING);

    qtest_qmp_assert_success(m->qts, "{'execute': 'cont'}");
    qtest_qmp_eventwait(m->qts, "STOP");
    assert_disk(m, NULL);
    qtest_qmp_assert_success(m->qts, "{'execute': 'cont'}");
    g_assert_cmphex(sio_zip_finish(zip), ==, GOOD);
    assert_disk(m, disk_data());
}

/* The host's disk is throttled, and is still reading when the machine stops. */
static void test_migrate_slow_read(SioMachine *m)
{
    SioZipHost zip = start(m, SIO_ZIP_PPA, SIO_ZIP_EPP, ",bps_rd=1000");
    g_autofree uint8_t *data = g_malloc(300 * SECTOR);

    sio_zip_start(zip, READ_300_SECTORS);
    sio_machine_migrate(m);
    g_assert_cmphex(sio_zip_phase(zip), ==, SIO_ZIP_WORKING);

    monitor(m, "block_set_io_throttle zip", "0 0 0 0 0 0");
    g_assert_cmphex(sio_zip_begin_data(zip), ==, SIO_ZIP_DATA_IN);
    sio_zip_receive(zip, data, 300 * SECTOR);
    g_assert_cmpmem(data, 300 * SECTOR, disk_data(), 300 * SECTOR);
    g_assert_cmphex(sio_zip_finish(zip), ==, GOOD);
}

static void migrate_each_phase(SioMachine *m, SioZipProtocol protocol)
{
    SioZipHost zip = start(m, protocol, SIO_ZIP_NIBBLE, "");
    uint8_t reply[36];

    g_assert_true(sio_zip_select(zip, SIO_ZIP_ID));
    sio_zip_send(zip, "\x0a\x00\x00\x03", 4);
    sio_machine_migrate(m);
    sio_zip_send(zip, "\x01\x00", 2);
    sio_zip_send(zip, disk_data(), 100);
    sio_machine_migrate(m);
    sio_zip_send(zip, disk_data() + 100, SECTOR - 100);
    g_assert_cmphex(sio_zip_finish(zip), ==, GOOD);
    assert_disk(m, disk_data());

    sio_zip_start(zip, INQUIRY);
    sio_zip_begin_data(zip);
    sio_zip_receive(zip, reply, 11);
    sio_machine_migrate(m);
    sio_zip_receive(zip, reply + 11, sizeof(reply) - 11);
    g_assert_cmpmem(reply + 8, 24, NAME, 24);
    g_assert_cmphex(sio_zip_finish(zip), ==, GOOD);
}
WITH_BOTH_BRIDGES(migrate_each_phase)

/* The drive's bus takes neither the name nor the disks of a real adapter. */
static void test_beside_scsi_adapter(SioMachine *m)
{
    sio_machine_start(m, "",
                      "-blockdev file,node-name=zip,filename=%s "
                      "-device superio-zip,drive=zip -device lsi53c895a "
                      "-device scsi-cd,bus=scsi.0 -device scsi-cd,scsi-id=6",
                      make_disk(m));
    assert_sector_3(open_new(m, SIO_ZIP_PPA, SIO_ZIP_EPP),
                    disk_data() + 3 * SECTOR);
}

static void test_refusals(SioMachine *m)
{
    assert_refused(m, "-device superio-zip,drive=nope", "'nope'");
    assert_refused(m, "-device superio-zip,protocol=scsi", "protocol");
    assert_refused(m,
                   "-drive id=hd,driver=null-co -device superio-zip,drive=hd",
                   "if=none");
}

void add_zip_tests(void)
{
    sio_test_add("zip/every-mode", SIO_SUPERIOS, test_every_mode);
    sio_test_add("zip/identity", SIO_PC87334, test_identity);
    sio_test_add("zip/disconnected", SIO_PC87334, test_disconnected);
    sio_test_add("zip/traced-epp", SIO_LPC47N227, test_traced_epp);
    sio_test_add("zip/resets", SIO_PC87334, test_resets);
    sio_test_add("zip/freebsd-reset", SIO_PC87334, test_freebsd_reset);
    sio_test_add("zip/bad-commands", SIO_PC87334, test_bad_commands);
    sio_test_add("zip/read-only", SIO_PC87334, test_read_only);
    sio_test_add("zip/snapshot-option", SIO_PC87334, test_snapshot_option);
    sio_test_add("zip/change-and-eject", SIO_PC87334, test_change_and_eject);
    sio_test_add("zip/change-during-write", SIO_PC87334,
                 test_change_during_write);
    sio_test_add("zip/host-errors", SIO_PC87334, test_host_errors);
    sio_test_add("zip/beside-adapter", SIO_PC87334, test_beside_scsi_adapter);
    sio_test_add("zip/refusals", SIO_PC87334, test_refusals);
    sio_test_add("migration/zip-phases", SIO_FDC37C669,
                 test_migrate_each_phase);
    sio_test_add("migration/zip-slow-read", SIO_PC87334,
                 test_migrate_slow_read);
    sio_test_add("migration/zip-stopped-write", SIO_PC87334,
                 test_migrate_stopped_write);
}
