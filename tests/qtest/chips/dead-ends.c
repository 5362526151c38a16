/*
 * Each way to leave a function unusable draws a line that names the register,
 * once the guest uses the function.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "chips.h"
#include "qemu/timer.h"

/*
 * A script is a list of words, with numbers in hex. "24=fe" sets a register,
 * "3f8<41" writes a port, "3f5>" reads one, "3f4?" reads one as often as a
 * driver that waits, and "wait" lets four seconds pass.
 */
#define FDC_START "3f2<08 3f2<1c wait "
#define FDC_SENSE "3f5<08 3f5> 3f5> "
#define FDC_READY FDC_START FDC_SENSE FDC_SENSE FDC_SENSE FDC_SENSE "3f7<00 "
#define FDC_READ \
    FDC_READY "3f5<46 3f5<0 3f5<0 3f5<0 3f5<1 3f5<2 3f5<12 3f5<1b 3f5<ff wait"
#define SEEK(dor) FDC_READY "3f2<" dor " 3f5<0f 3f5<00 3f5<01 wait"
#define COM1_SEND "3fb<83 3f8<01 3f9<00 3fb<03 3f8<41"
#define COM2_SEND "2fb<83 2f8<01 2f9<00 2fb<03 2f8<41"
#define COM1_IRQ "3fc<08 3f9<02"
#define COM2_IRQ "2fc<08 2f9<02"
#define PRINT "37a<0c 378<41 37a<0d 37a<0c"
#define PRINT_IRQ "37a<1c 378<41 37a<1d 37a<1c 379> 379> wait"
#define ECP_SEND "37a<0c 77a<34 77a<54 778<41"
#define ECP_DMA "37a<0c 77a<34 77a<58"
#define EPP_SEND "37a<04 37c<41"
#define IDE_IDENTIFY "1f6<a0 1f7<ec"
#define SMI(way) "30=80 31=01 80a<01 80b<" way " 80c<01 80c<00 80c<01"

#define ECP "parallel-mode=ecp"
#define EPP "parallel-mode=epp"

/* The board has a disk in drive 0, a printer, and on q35 an IDE disk. */
typedef struct DeadEnd {
    unsigned chips;
    const char *props;
    const char *mistake; /* a script; NULL if the properties are the mistake */
    const char *use;
    const char *line; /* a pattern */
} DeadEnd;

/* clang-format off */
static const DeadEnd fdc_dead_ends[] = {
    { SIO_PC87334, "", "0=07", FDC_START,
      "fdc: 1Ch written to a DOR at 3F2h; nothing answers there, because FDC "
      "of FER is 0, which disables it (datasheet 2.5.1)" },
    { SIO_PC87334, "", "0=07", "3f2<08 3f2<0c", "FDC of FER is 0" },
    { SIO_PC87334, "", "0=07", "3f4?", "MSR was read 1000 times*FDC of FER" },
    { SIO_PC87334, "", "0=2f", FDC_START, "FDC_SECONDARY of FER is 1*370h" },
    { SIO_PC87334, "", "2=09", FDC_START, "no clock*POWER_DOWN of PTR is 1" },
    { SIO_PC87334, "pwdn=off", "3=40", FDC_START, "PWDN_PIN of FCR is 1" },
    { SIO_PC87334, "", "3=10", SEEK("1c"), "to unit 1*EXCHANGE of FCR is 1" },
    { SIO_PC87334, "", "9=c4 3f3<04", SEEK("1c"), "the TDR exchanges them" },
    { SIO_SMSC, "", "20=3c", FDC_START, "DOR at 3F2h*CR20 is 3Ch*below 100h" },
    { SIO_SMSC, "", "20=dc", "3f2<0c 3f5<03", "FIFO at 3F5h*CR20 is DCh*370h" },
    { SIO_SMSC, "", "0=20", FDC_START, "no clock*FDC_POWER of CR00 is 0" },
    { SIO_SMSC, "", "0=20", "3f4?", "MSR was read*FDC_POWER of CR00 is 0" },
    { SIO_SMSC, "", "3f2<0c 0=20", "3f5<03", "the FIFO*FDC_POWER of CR00" },
    { SIO_SMSC, "", "27=00", FDC_START,
      "fdc: it asks for an interrupt; no IRQ line rises, because FDC_IRQ of "
      "CR27 is 0, which selects no IRQ" },
    { SIO_SMSC, "", "26=03", FDC_READ, "READ DATA*FDC_DMA of CR26 is 0" },
    { SIO_SMSC, "", "5=20", SEEK("1c"), "to unit 1*SWAP of CR05 is 1" },
    { SIO_FDC37C669, "", "10=10", FDC_START, "PLL_STOP of CR10 is 1" },
    { SIO_FDC37C669, "", "27=25", FDC_START, "ADRX_PIN of CR03 is 0*IRQ_B" },
    { SIO_FDC37C669, "", "3=f0 27=25", FDC_START, "IRQ_B_PIN of CR03 is 0" },
    { SIO_FDC37C669, "", "27=85", FDC_START, "IDE_PINS of CR00 is 0*IRQ_H" },
    { SIO_FDC37C669, "irq-a=0,dma-a=-1", "27=15", FDC_START,
      "FDC_IRQ of CR27 is 1, which selects IRQ_A*not wired (irq-a=0)" },
    { SIO_FDC37C669, "irq-a=0,dma-a=-1", "26=13", FDC_READ,
      "FDC_DMA of CR26 is 1, which selects DRQ_A*not wired (dma-a=-1)" },
    { SIO_FDC37C669, "pwrgd=off", NULL, FDC_START, "fdc: *PWRGD pin is low" },
    { SIO_FDC37C669, "pwrgd=off", NULL, "3f0<55", "config: *PWRGD pin is low" },
    { SIO_LPC47N227, "", "29=00", FDC_START, "SIRQ_CLKRUN_EN of CR29 is 0" },
    { SIO_LPC47N227, "", "5=02", SEEK("1c"), "OUTPUTS_FLOAT of CR05 is 1" },
    { SIO_LPC47N227, "preconfigured=off", NULL, "20=fc 26=2f " FDC_START,
      "FDC_IRQ of CR27 is 0*; the guest has not written CR27" },
    { SIO_PC8477B | SIO_I82078_64, "iobase=0x370", NULL, FDC_START,
      "DOR at 3F2h*because the property iobase puts it at 370h" },
    { SIO_ALL_CHIPS, "", "3f2<18", "3f5<03", "DOR bit 2 holds" },
    { SIO_ALL_CHIPS, "", "3f2<18", "3f4? wait 3f4>", "RQM*DOR bit 2 holds" },
    { SIO_ALL_CHIPS, "", FDC_READY "3f2<14", "3f5<07 3f5<00 wait",
      "an interrupt has been pending*DMAEN is clear in the DOR" },
    { SIO_ALL_CHIPS, "", "3f2<14", "wait", "DMAEN is clear in the DOR" },
    { SIO_INTEL, "", FDC_READY "3f4<40", "3f5<03", "DSR bit 6" },
    { 0 },
};

/* There are drives on units 0 and 1, and on 2 if the chip has that. */
static const DeadEnd drive_dead_ends[] = {
    { SIO_PC87334, "", "0=0f", SEEK("4e"), "drive 2*FOUR_DRIVES of FER is 0" },
    { SIO_PC87334, "", "6=10", SEEK("2d"), "drive 1*PD_IDLE_PINS of PMC is 1" },
    { SIO_PC87334, "pnf=off", "3=0c", SEEK("2d"), "PPM_FLOAT of FCR is 1" },
    { SIO_FDC37C669, "", "5=00", SEEK("4e"), "FOUR_DRIVES of CR05 is 0" },
    { SIO_I82078_44, "", FDC_READY "3f5<17 3f5<10 3f5>",
      "3f2<2d 3f5<0f 3f5<00 3f5<01", "drive 1*because 44PD EN is set" },
    { 0 },
};

static const DeadEnd uart_dead_ends[] = {
    { SIO_PC87334, "", "0=0d", COM1_SEND,
      "serial0: 41h written to a THR at 3F8h*UART1 of FER is 0" },
    { SIO_PC87334, "", "0=0b", COM2_SEND, "serial1: 41h*UART2 of FER is 0" },
    { SIO_PC87334, "", "1=18", COM1_SEND, "UART1 of FAR is 2*at 3E8h" },
    { SIO_PC87334, "", "1=30", COM2_SEND, "UART2 of FAR is 3*at 2E8h" },
    { SIO_PC87334, "", "0=0d 1=18", "3e8<41", "at 3E8h*UART1 of FER is 0" },
    { SIO_PC87334, "", "2=09", COM1_SEND, "no clock*POWER_DOWN of PTR is 1" },
    { SIO_SMSC, "", "24=00", COM1_SEND, "serial0: 41h*CR24 is 00h*below 100h" },
    { SIO_SMSC, "", "25=ba", COM2_SEND, "serial1: 41h*CR25 is BAh*at 2E8h" },
    { SIO_SMSC, "", "2=80", COM1_SEND, "serial0: *UART1_POWER of CR02 is 0" },
    { SIO_SMSC, "", "2=08", COM2_SEND, "serial1: *UART2_POWER of CR02 is 0" },
    { SIO_SMSC, "", "28=03", COM1_IRQ, "serial0: *UART1_IRQ of CR28 is 0" },
    { SIO_SMSC, "", "28=40", COM2_IRQ, "serial1: *UART2_IRQ of CR28 is 0" },
    { SIO_FDC37C669, "", "28=0f", COM2_IRQ, "serial1: *UART1_IRQ of CR28 is 0" },
    { SIO_FDC37C669, "", "10=20", COM1_SEND, "ACE_STOP of CR10 is 1" },
    { SIO_FDC37C669, "", "10=10", COM1_SEND, "PLL_STOP of CR10 is 1" },
    { SIO_FDC37C669, "", "c=08 4=80", COM2_SEND, "no pin*IDE_PINS of CR00" },
    { SIO_LPC47N227, "", "a=c0", COM2_SEND, "no pin*IR_MUX of CR0A is 3" },
    { SIO_LPC47N227, "", "29=00", COM1_IRQ, "SIRQ_CLKRUN_EN of CR29 is 0" },
    { 0 },
};

static const DeadEnd parallel_dead_ends[] = {
    { SIO_PC87334, "", "0=0e", PRINT, "printer at 378h*PARALLEL of FER is 0" },
    { SIO_PC87334, "", "1=12", PRINT, "PARALLEL of FAR is 2*at 278h" },
    { SIO_PC87334, "", "1=13", PRINT, "PARALLEL of FAR is 3*reserved" },
    { SIO_PC87334, "", "3=08", PRINT, "strobed*PPM_FLOAT of FCR is 1" },
    { SIO_PC87334, "", "3=08", "379?", "status register was read*PPM_FLOAT" },
    { SIO_PC87334, "", "2=09 6=40", PRINT, "PPM_FLOAT of PMC is 1" },
    { SIO_PC87334, "pnf=off", "3=04", PRINT, "PPM of FCR is 1*PNF pin" },
    { SIO_PC87334, EPP, "4=00", EPP_SEND, "at 37Ch*EPP of PCR is 0" },
    { SIO_PC87334, EPP, "4=05", EPP_SEND, "ECP of PCR is 1" },
    { SIO_PC87334, EPP, "3=08", EPP_SEND, "EPP register*PPM_FLOAT of FCR" },
    { SIO_PC87334, ECP, "4=00", ECP_SEND, "FIFO at 778h*ECP of PCR is 0" },
    { SIO_PC87334, ECP, "6=00", ECP_DMA, "ECP_DMA of PMC is 0" },
    { SIO_PC87334, ECP, "2=09", ECP_SEND, "no clock*POWER_DOWN of PTR is 1" },
    { SIO_SMSC, "", "23=00", PRINT, "CR23 is 00h*below 100h" },
    { SIO_SMSC, "", "23=9e", PRINT, "CR23 is 9Eh*at 278h" },
    { SIO_SMSC, "", "1=98", PRINT, "strobed*PARALLEL_POWER of CR01 is 0" },
    { SIO_SMSC, "", "4=04", PRINT, "PARALLEL_FDC of CR04 is 1" },
    { SIO_SMSC, "", "27=60", PRINT_IRQ, "PARALLEL_IRQ of CR27 is 0" },
    { SIO_SMSC, EPP, "1=9c", EPP_SEND, "PRINTER_MODE of CR01 is 1" },
    { SIO_SMSC, EPP, "4=00", EPP_SEND, "PARALLEL_MODE of CR04 is 0*EPP" },
    { SIO_SMSC, ECP, "4=01", ECP_SEND, "PARALLEL_MODE of CR04 is 1*ECP" },
    { SIO_SMSC, ECP, "26=20", ECP_DMA, "PARALLEL_DMA of CR26 is 0" },
    { SIO_SMSC, ECP, "1=90", ECP_SEND, "the FIFO*PARALLEL_POWER of CR01 is 0" },
    { SIO_LPC47N227, EPP, "23=9f", "27f<41", "CR23 is 9Fh*no room" },
    { SIO_LPC47N227, "", "33=40 21=01", PRINT, "FDC_PP of CR21 is 1" },
    { 0 },
};

static const DeadEnd other_dead_ends[] = {
    { SIO_PC87334, "", "0=0f", IDE_IDENTIFY, "ide: *ECh*IDE of FER is 0" },
    { SIO_PC87334, "", "0=cf", "1f7?", "IDE_SECONDARY of FER is 1*at 170h" },
    { SIO_PC87334, "", "6=01 2=09", IDE_IDENTIFY, "IDE_FLOAT of PMC is 1" },
    { SIO_FDC37C669, "", "0=28", IDE_IDENTIFY, "IDE_PINS of CR00 is 0" },
    { SIO_FDC37C669, "", "21=00", IDE_IDENTIFY, "CR21 is 00h" },
    { SIO_FDC37C669, "", "22=00", "3f6<04", "ide-control: *CR22 is 01h" },
    { SIO_FDC37C669, "ide-on-irqin=on,irq-a=14", "29=00", IDE_IDENTIFY,
      "ide: it asks for an interrupt*IRQIN_IRQ of CR29 is 0" },
    { SIO_FDC37C669, "init=CR03:0x71+CR1E:0x81", "3=70", "201<00",
      "game-port: *GAMECS_PIN of CR03 is 0" },
    { SIO_FDC37C669, "init=CR03:0x71+CR1E:0x81", "1e=80", "201<00",
      "GAMECS_SIZE of CR1E is 0" },
    { SIO_FDC37C669, "init=CR03:0x71+CR1E:0x81", "1e=85", "201<00",
      "CR1E is 85h*at 211h" },
    { SIO_LPC47N227, "", "29=00", SMI("40"), "SMI*SIRQ_CLKRUN_EN of CR29" },
    { SIO_LPC47N227, "", NULL, SMI("80"), "nIO_SMI*GP12_SMI of CR33 is 0" },
    { SIO_LPC47N227, "", NULL, "33=80 " SMI("80"), "CR31 is 01h*GP12 an input" },
    { 0 },
};

static const DeadEnd config_dead_ends[] = {
    { SIO_PC87334, "", NULL, "2e<00 2f<0f 2f<0f",
      "config: a register was written at 2Eh, but the chip's configuration "
      "ports are at 398h" },
    { SIO_FDC37C669, "", NULL, "370<55 370<55 370<24 371<fe",
      "a register was written at 370h*are at 3F0h" },
    { SIO_FDC37C669, "config-port=0x370", NULL, "3f0<55 3f0<55 3f0<aa wait",
      "the key was written at 3F0h*are at 370h" },
    { SIO_LPC47N227, "", NULL, "4e<55 4e<0d 4f> 4e<aa wait",
      "the key was written at 4Eh*are at 2Eh" },
    { SIO_LPC47N227, "", NULL, "2e<55 2e<0d 2f> wait", "mode was left open" },
    { SIO_FDC37C669, "", NULL, "3f0<55 3f0<55 wait", "mode was left open" },
    { 0 },
};
/* clang-format on */

static void run_script(SioMachine *m, const char *script)
{
    g_auto(GStrv) words = g_strsplit(script, " ", -1);

    for (char **word = words; *word; word++) {
        char *sign;
        unsigned target = g_ascii_strtoull(*word, &sign, 16);

        if (g_str_equal(*word, "wait")) {
            sio_clock_step(m, 4 * NANOSECONDS_PER_SECOND);
        } else if (*sign == '=') {
            sio_config_set(m, target, g_ascii_strtoull(sign + 1, NULL, 16));
        } else if (*sign == '<') {
            sio_outb(m, target, g_ascii_strtoull(sign + 1, NULL, 16));
        } else if (*sign) {
            for (int i = 0; i < (*sign == '?' ? 1000 : 1); i++) {
                sio_inb(m, target);
            }
        }
    }
}

/* A new machine, or a reset if the one that runs has these properties. */
static void start_row(SioMachine *m, const DeadEnd *row, const char **running,
                      const char *args)
{
    if (g_strcmp0(*running, row->props) == 0) {
        sio_machine_reset(m);
    } else {
        if (*running) {
            sio_machine_stop(m);
        }
        sio_machine_start(m, row->props, "%s 2>%s", args,
                          sio_machine_file(m, "stderr"));
        *running = row->props;
        if (m->chip == SIO_FDC37C669) {
            g_free(sio_machine_hmp(m, "qom-set sio/game-port axis0 0"));
        }
    }
    g_free(sio_machine_log(m));
}

/* With the mistake the line comes at the use, and without it there is none. */
static void check_dead_ends(SioMachine *m, const DeadEnd *rows,
                            const char *more_args)
{
    g_autofree char *args =
        g_strdup_printf("-drive if=floppy,format=raw,file=%s -parallel null %s",
                        make_disk(m, "a.img", DISK_144), more_args);
    const char *running = NULL;

    for (const DeadEnd *row = rows; row->chips; row++) {
        g_autofree char *pattern = g_strdup_printf("*%s*", row->line);
        g_autofree char *log = NULL;

        if (!(row->chips & m->chip)) {
            continue;
        }
        start_row(m, row, &running, args);
        if (row->mistake) {
            run_script(m, row->mistake);
            assert_lacks(sio_machine_log(m), "because");
        }
        run_script(m, row->use);
        log = sio_machine_log(m);
        if (!g_pattern_match_simple(pattern, log)) {
            g_error("after '%s', '%s' is missing from:\n%s", row->mistake ?: "",
                    row->line, log);
        }
        if (row->mistake && !strchr(row->mistake, '<')) {
            start_row(m, row, &running, args);
            run_script(m, row->use);
            assert_lacks(sio_machine_log(m), "because");
        }
    }
}

static void test_fdc(SioMachine *m)
{
    check_dead_ends(m, fdc_dead_ends, "");
}

static void test_drives(SioMachine *m)
{
    check_dead_ends(m, drive_dead_ends,
                    sio_chip_has(m->chip, SIO_HAS_FOUR_DRIVES) ?
                        "-device superio-floppy,unit=1 "
                        "-device superio-floppy,unit=2" :
                        "-device superio-floppy,unit=1");
}

static void test_uarts(SioMachine *m)
{
    check_dead_ends(m, uart_dead_ends, "");
}

static void test_parallel(SioMachine *m)
{
    check_dead_ends(m, parallel_dead_ends, "");
}

static void test_others(SioMachine *m)
{
    check_dead_ends(
        m, other_dead_ends,
        sio_chip_has(m->chip, SIO_HAS_IDE) ?
            "-M q35 -drive if=none,id=hd,file=null-co://,format=raw "
            "-device ide-hd,bus=superio-ide-bus.0,drive=hd" :
            "-M smm=off");
}

static void test_config(SioMachine *m)
{
    check_dead_ends(m, config_dead_ends, "");
}

/* What SeaBIOS and Linux do to see whether a port is there. */
static void test_probes_are_silent(SioMachine *m)
{
    g_autofree char *log = NULL;

    sio_machine_start(
        m, m->chip == SIO_PC87334 ? "straps=31" : "preconfigured=off", NO_ARGS);
    run_script(m, "3f9<02 3f9> 3fa> 3f9<00 3fb<80 3f8<01 3fb<03 "
                  "37a> 37a<df 378<aa 378> 37a<0c 37a<0e 77a<34 77a> "
                  "3f2<08 3f2<0c 3f4> 1f7> 1f6<a0 1f2<55 3f6<04 201<00 "
                  "4e<87 4e<01 4e<55 4e<55 4e<20 4f> 4e<02 4f<02 wait");
    /* The wrong configuration ports come first, and then the right ones. */
    run_script(m, "370<55 370<55 370<0d 371> 370<aa 4e<aa 4e<55 4e<0d 4e<aa");
    sio_config_get(m, 0x00);
    run_script(m, "wait");
    log = sio_machine_log(m);
    g_assert_cmpstr(log, ==, "");
}

/* Award's and AMI's BIOSes turn the functions off, and look for cards. */
static void test_card_probes_are_silent(SioMachine *m)
{
    g_autofree char *log = NULL;

    start_with_disk(m, "");
    run_script(m, "20=00 23=00 378<ff 37a> 37a<df 378<5a 378> 3f2<00 3f2<04");
    log = sio_machine_log(m);
    g_assert_cmpstr(log, ==, "");
}

/* One line is enough, until the guest has tried another configuration. */
static void test_reported_once(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    run_script(m, "24=00 3f8<41");
    assert_has(sio_machine_log(m), "CR24 is 00h");
    run_script(m, "3f8<42");
    assert_lacks(sio_machine_log(m), "CR24");
    run_script(m, "24=fa 3f8<43");
    assert_has(sio_machine_log(m), "CR24 is FAh");
}

void add_dead_end_tests(void)
{
    sio_test_add("dead-ends/fdc", SIO_ALL_CHIPS, test_fdc);
    sio_test_add("dead-ends/drives",
                 SIO_PC87334 | SIO_FDC37C669 | SIO_I82078_44, test_drives);
    sio_test_add("dead-ends/uarts", SIO_SUPERIOS, test_uarts);
    sio_test_add("dead-ends/parallel", SIO_SUPERIOS, test_parallel);
    sio_test_add("dead-ends/others", SIO_SUPERIOS, test_others);
    sio_test_add("dead-ends/config", SIO_SUPERIOS, test_config);
    sio_test_add("dead-ends/probes", SIO_SUPERIOS, test_probes_are_silent);
    sio_test_add("dead-ends/card-probes", SIO_FDC37C669,
                 test_card_probes_are_silent);
    sio_test_add("dead-ends/once", SIO_LPC47N227, test_reported_once);
}
