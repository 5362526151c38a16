/*
 * Looking into a chip, and being told of mistakes in its configuration.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "chips.h"
#include "qemu/timer.h"

static void test_resources(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    assert_property(m, "", "resources", "fdc",
                    "{'enabled': true, 'base': 1008, 'irq': 6, 'dma': 2}");
    if (sio_chip_has(m->chip, SIO_HAS_CONFIG)) {
        assert_property(m, "", "resources", "serial1",
                        "{'enabled': true, 'base': 760, 'irq': 3}");
        assert_property(m, "", "resources", "parallel",
                        "{'enabled': true, 'base': 888, 'irq': 7}");
    }
}

/* Looking disturbs neither the ID nor half of a double write. */
static void test_registers(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    assert_property(m, "", "registers", "FAR",
                    "{'index': 1, 'value': 16, 'fields':"
                    " {'PARALLEL': 0, 'UART1': 0, 'UART2': 1, 'COM34': 0}}");
    assert_port(m, 0x398, 0x88);
    sio_outb(m, 0x399, 0x0d);
    qobject_unref(sio_qom_get(m, "", "registers"));
    sio_outb(m, 0x399, 0x0d);
    assert_property(m, "", "resources", "serial0",
                    "{'enabled': false, 'base': 1016, 'irq': 4}");
}

static void test_monitor(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    assert_has(sio_machine_hmp(m, "info qtree"), "\"3F0h IRQ 6 DMA 2\"");
    assert_has(sio_machine_hmp(m, "info mtree"), "pc87334 serial1");
    sio_config_set(m, SIO_FER, 0x07);
    assert_property(m, "fdc", "route", NULL, "'off'");
}

static void test_trace(SioMachine *m)
{
    g_autofree char *log = NULL;

    sio_machine_start(m, "", "-trace 'superio_config_*' -trace superio_route");
    sio_config_update(m, 0x24, 0xff, 0xfa);
    log = sio_machine_log(m);
    assert_has(g_strdup(log), "entered the configuration state");
    assert_has(g_strdup(log), "CR24 reads 0xfe");
    assert_has(g_strdup(log), "CR24 0xfe -> 0xfa ADR=125");
    assert_has(g_strdup(log), "serial0: enabled 1, base 0x3e8, IRQ 4");
}

static void test_trace_fdc_registers(SioMachine *m)
{
    sio_machine_start(m, "", "-trace 'superio_fdc_*'");
    sio_outb(m, 0x3f2, 0x2d);
    assert_has(sio_machine_log(m),
               "DOR 0x2d drive=1 reset=0 DMAEN=1 motors=0x2\n");
    sio_outb(m, 0x3f4, 0x89);
    assert_has(sio_machine_log(m),
               "DSR 0x89 DRATE=1 PRECOMP=2 low-power=0 reset=1\n");
    sio_outb(m, 0x3f7, 0x03);
    assert_has(sio_machine_log(m), "CCR 0x03 DRATE=3\n");
}

static void test_trace_lines(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);
    g_autofree char *log = NULL;

    start_with_disk(m, "");
    sio_fd_init(&fd, SIO_FD_500K);
    g_free(sio_machine_hmp(m, "trace-event superio_irq on"));
    g_free(sio_machine_hmp(m, "trace-event superio_drq on"));
    g_free(sio_machine_hmp(m, "log guest_errors,trace:superio_dma_cycles"));
    assert_reads_disk(&fd);
    log = sio_machine_log(m);
    g_assert_true(g_pattern_match_simple(
        "*fdc: DRQ 2 level 1\n*fdc: DMA 2 ran * cycles, terminal count 1\n"
        "*fdc: DRQ 2 level 0\n*: IRQ 6 level 1\n*: IRQ 6 level 0\n",
        log));
}

static void test_national_writes(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    sio_config_update(m, SIO_TUP, 0x08, 0x08);
    sio_config_update(m, SIO_ASC, 0x01, 0x01);
    sio_config_set(m, SIO_FAR, 0x20);
    assert_lacks(sio_machine_log(m), "pc87334");

    sio_outb(m, 0x399, 0x11);
    sio_outb(m, 0x398, SIO_FAR);
    assert_has(sio_machine_log(m),
               "pc87334 config: 11h written to FAR only once, where two "
               "consecutive writes are needed; the register is unchanged "
               "(datasheet 2.2)\n");
    sio_outb(m, 0x399, 0x11);
    sio_outb(m, 0x399, 0x10);
    assert_has(sio_machine_log(m), "differ, 11h and then 10h");
    sio_config_set(m, SIO_SID, 0x00);
    assert_has(sio_machine_log(m), "SID, which is read-only; it stays 50h");
    sio_config_set(m, SIO_PCR, 0x80);
    assert_has(sio_machine_log(m), "reserved bits 80h; they are stored");
    sio_config_set(m, 0x05, 0x01);
    assert_has(sio_machine_log(m), "index 05h, which has no register");
    sio_config_set(m, SIO_PMC, 0x20);
    sio_config_set(m, SIO_FER, 0x1f);
    assert_has(sio_machine_log(m), "FER, whose bits 10h are locked");
}

/* No later access shows this mistake. It is told once. */
static void test_last_write_is_single(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    sio_config_set(m, SIO_FAR, 0x10);
    sio_clock_step(m, 2 * NANOSECONDS_PER_SECOND);
    sio_outb(m, 0x399, 0x11);
    assert_lacks(sio_machine_log(m), "only once");
    sio_clock_step(m, NANOSECONDS_PER_SECOND);
    assert_has(sio_machine_log(m), "11h written to FAR only once");
    assert_config(m, SIO_FAR, 0x10);
    assert_lacks(sio_machine_log(m), "only once");
}

static void test_reserved_codes(SioMachine *m)
{
    static const struct {
        unsigned chips;
        uint8_t index, mask, legal, reserved;
        const char *line;
    } rows[] = {
        { SIO_PC87334, SIO_FAR, 0x03, 0x02, 0x03, "PARALLEL of FAR set to 3" },
        { SIO_PC87334, SIO_ASC, 0xc0, 0x40, 0x80, "MODE of ASC set to 2" },
        { SIO_PC87334, SIO_IRC, 0x0c, 0x0c, 0x08, "PINS of IRC set to 2" },
        { SIO_SMSC, 0x03, 0x60, 0x20, 0x40, "IDENT_MFM of CR03 set to 2" },
        { SIO_SMSC, 0x04, 0x0c, 0x08, 0x0c, "PARALLEL_FDC of CR04 set to 3" },
        { SIO_SMSC, 0x05, 0x18, 0x10, 0x08, "DENSEL of CR05 set to 1" },
        { SIO_SMSC, 0x0c, 0x38, 0x10, 0x18, "UART2_MODE of CR0C set to 3" },
        { SIO_SMSC, 0x26, 0xf0, 0x30, 0x40, "FDC_DMA of CR26 set to 4" },
        { SIO_FDC37C669, 0x00, 0x03, 0x03, 0x01, "IDE_PINS of CR00 set to 1" },
        { SIO_FDC37C669, 0x27, 0x0f, 0x08, 0x07, "IRQ of CR27 set to 7" },
        { SIO_FDC37C669, 0x28, 0x0f, 0x0f, 0x0e, "IRQ of CR28 set to 14" },
        { SIO_LPC47N227, 0x0a, 0xc0, 0xc0, 0x80, "IR_MUX of CR0A set to 2" },
        { SIO_LPC47N227, 0x21, 0x03, 0x02, 0x03, "FDC_PP of CR21 set to 3" },
        { SIO_LPC47N227, 0x2c, 0x0f, 0x0f, 0x0e, "DMA of CR2C set to 14" },
    };

    sio_machine_start(m, "", NO_ARGS);
    for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
        if (rows[i].chips & m->chip) {
            sio_config_update(m, rows[i].index, rows[i].mask, rows[i].legal);
            assert_lacks(sio_machine_log(m), "reserved");
            sio_config_update(m, rows[i].index, rows[i].mask, rows[i].reserved);
            assert_has(sio_machine_log(m), rows[i].line);
            sio_config_update(m, rows[i].index, 0, 0);
            assert_lacks(sio_machine_log(m), "reserved");
        }
    }
}

static void test_smsc_writes(SioMachine *m)
{
    uint16_t index = m->config_port;

    sio_machine_start(m, "", NO_ARGS);
    sio_config_set(m, 0x00, 0x88);
    sio_outb(m, index, 0xaa);
    assert_lacks(sio_machine_log(m), "config");

    sio_outb(m, index, 0x87);
    assert_has(sio_machine_log(m), "87h written to the index port is not the");
    sio_outb(m, index + 1, 0x01);
    assert_has(sio_machine_log(m), "data port without the key");
    if (m->chip == SIO_FDC37C669) {
        sio_outb(m, index, 0x55);
        sio_outb(m, index, 0x0d);
        assert_has(sio_machine_log(m), "the key was broken by 0Dh");
    }
    sio_config_set(m, 0x24, 0xff);
    assert_has(sio_machine_log(m), "reserved bits 01h; they are ignored");
    sio_config_set(m, 0x01, 0x1c);
    sio_config_set(m, 0x02, 0x00);
    assert_has(sio_machine_log(m), "CR02, whose bits 88h are locked");
}

static void test_conflicts(SioMachine *m)
{
    sio_machine_start(m, "parallel-mode=ecp",
                      "-device isa-serial,iobase=0x3e8,irq=11 "
                      "-audiodev none,id=mute -device sb16,audiodev=mute");
    assert_lacks(sio_machine_log(m), "lpc47n227");
    sio_config_set(m, 0x25, 0xfe);
    assert_has(sio_machine_log(m), "serial1: as configured, port 3F8h is also "
                                   "that of lpc47n227 serial0");
    sio_config_set(m, 0x25, 0xfa);
    assert_has(sio_machine_log(m), "3E8h is also that of the board's isa-ser");
    sio_config_set(m, 0x25, 0xbe);
    sio_config_set(m, 0x28, 0x46);
    assert_has(sio_machine_log(m), "IRQ 6 is also that of lpc47n227 fdc");
    sio_config_set(m, 0x28, 0x4b);
    assert_has(sio_machine_log(m), "IRQ 11 is also that of isa-serial");
    sio_config_set(m, 0x26, 0x22);
    assert_has(sio_machine_log(m), "DMA channel 2 is also that of lpc47n227");
    sio_config_set(m, 0x26, 0x21);
    assert_has(sio_machine_log(m), "DMA channel 1 is also that of sb16");
}

/* The board's IDE counts, unless the chip has taken it over. */
static void test_conflict_with_ide(SioMachine *m)
{
    sio_machine_start(m, "", "-M isapc -cpu 486");
    assert_lacks(sio_machine_log(m), "isa-ide");
    if (m->chip == SIO_LPC47N227) {
        sio_config_set(m, 0x28, 0x4e);
        assert_has(sio_machine_log(m), "IRQ 14 is also that of isa-ide");
    } else {
        sio_config_update(m, SIO_FER, 0x80, 0x80);
        assert_lacks(sio_machine_log(m), "isa-ide");
    }
}

/* Table 2-1: with its straps open the chip enables IDE, where pc has its own. */
static void test_conflict_after_reset(SioMachine *m)
{
    g_autofree char *log = NULL;

    sio_machine_start(m, "preconfigured=off", NO_ARGS);
    sio_machine_reset(m);
    sio_machine_reset(m);
    log = sio_machine_log(m);
    assert_has(g_strdup(log), "pc87334 ide: after reset, port 1F0h is also");
    g_assert_cmpstr(strchr(log, '\n'), ==, "\n");
}

static void test_moved_while_busy(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);

    start_with_disk(m, "");
    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_send(&fd, "46 00");
    sio_config_set(m, SIO_FER, 0x2f);
    assert_has(sio_machine_log(m), "fdc: moved from 3F0h IRQ 6 DMA 2 to 370h "
                                   "IRQ 6 DMA 2 while it was busy");
    sio_config_set(m, SIO_FER, 0x07);
    assert_has(sio_machine_log(m), "pc87334 fdc: disabled while it was busy");
}

static void test_repeats_are_limited(SioMachine *m)
{
    g_autofree char *log = NULL;
    g_auto(GStrv) lines = NULL;

    sio_machine_start(m, "", NO_ARGS);
    for (int i = 0; i < 100; i++) {
        sio_config_set(m, SIO_SID, i);
    }
    log = sio_machine_log(m);
    lines = g_strsplit(g_strchomp(log), "\n", -1);
    g_assert_cmpuint(g_strv_length(lines), ==, 10);
    assert_has(g_strdup(lines[9]), "no more of these");
}

static void test_repeats_hide_no_other_kind(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    for (int i = 0; i < 20; i++) {
        sio_config_set(m, 0x25, i % 2 ? 0xbe : 0xfe);
    }
    assert_has(sio_machine_log(m), "no more of these");
    sio_config_set(m, 0x28, 0x46);
    assert_has(sio_machine_log(m), "IRQ 6 is also that of lpc47n227 fdc");
}

/* Also with no log. "cont" gets past the same mistake until a reset. */
static void test_stop_on_misuse(SioMachine *m)
{
    const char *errors = sio_machine_file(m, "stderr");
    char *text;

    sio_machine_start(m, "stop-on-misuse=on", "-d unimp 2>%s", errors);
    sio_config_set(m, SIO_SID, 0x00);
    qtest_qmp_eventwait(m->qts, "STOP");
    g_assert_true(g_file_get_contents(errors, &text, NULL, NULL));
    assert_has(text, "SID, which is read-only");

    qtest_qmp_assert_success(m->qts, "{'execute': 'cont'}");
    sio_config_set(m, SIO_SID, 0x00);
    assert_has(sio_machine_hmp(m, "info status"), "running");

    sio_machine_reset(m);
    sio_config_set(m, SIO_SID, 0x00);
    qtest_qmp_eventwait(m->qts, "STOP");
}

void add_diagnostics_tests(void)
{
    sio_test_add("inspect/resources", SIO_ALL_CHIPS, test_resources);
    sio_test_add("inspect/registers", SIO_PC87334, test_registers);
    sio_test_add("inspect/monitor", SIO_PC87334, test_monitor);
    sio_test_add("inspect/trace", SIO_SMSC, test_trace);
    sio_test_add("inspect/trace-fdc", SIO_PC8477B, test_trace_fdc_registers);
    sio_test_add("inspect/trace-lines", SIO_PC87334, test_trace_lines);
    sio_test_add("misuse/writes", SIO_PC87334, test_national_writes);
    sio_test_add("misuse/writes", SIO_SMSC, test_smsc_writes);
    sio_test_add("misuse/conflicts", SIO_LPC47N227, test_conflicts);
    sio_test_add("misuse/last-write", SIO_PC87334, test_last_write_is_single);
    sio_test_add("misuse/reserved-codes", SIO_SUPERIOS, test_reserved_codes);
    sio_test_add("misuse/ide", SIO_PC87334 | SIO_LPC47N227,
                 test_conflict_with_ide);
    sio_test_add("misuse/after-reset", SIO_PC87334, test_conflict_after_reset);
    sio_test_add("misuse/kinds", SIO_LPC47N227,
                 test_repeats_hide_no_other_kind);
    sio_test_add("misuse/moved-while-busy", SIO_PC87334, test_moved_while_busy);
    sio_test_add("misuse/repeats", SIO_PC87334, test_repeats_are_limited);
    sio_test_add("misuse/stop", SIO_PC87334, test_stop_on_misuse);
}
