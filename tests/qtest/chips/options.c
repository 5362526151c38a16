/*
 * Command lines that cannot work are refused, with the cause and the way out.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "chips.h"

typedef struct Refusal {
    SioChip chip;
    const char *props;
    const char *args;
    const char *message;
} Refusal;

static const Refusal refusals[] = {
    { SIO_PC87334, "config-port=0x4e", "", "use 0x398, 0x26e, 0x15c or 0x2e" },
    { SIO_FDC37C669, "config-port=0x2e", "", "use 0x3f0 or 0x370" },
    { SIO_LPC47N227, "config-port=0x3f0", "", "use 0x2e or 0x4e" },
    { SIO_PC87334, "straps=32", "", "use 0 to 31" },
    { SIO_PC87334, "ecp-dma=2", "", "use 0, 1 or 3" },
    { SIO_PC87334, "timing=slow", "", "timing" },
    { SIO_PC87334, "straps=1,parallel-mode=ecp", "", "add preconfigured=on" },
    { SIO_PC87334, "parallel-mode=ecp+epp", "", "use parallel-mode=ecp or" },
    { SIO_PC87334, "serial0=nope", "", "serial0=nope: there is no chardev" },
    { SIO_PC87334, "serial0=a,serial1=a", "-chardev null,id=a", "in use" },
    { SIO_PC87334, "parallel=a", "-chardev null,id=a -device superio-loopback",
      "give only one" },
    { SIO_PC87334, "serial0-faults=smoke", "", "unknown fault 'smoke'" },
    { SIO_PC87334, "", "-M none", "No 'ISA' bus found" },
    { SIO_PC87334, "", "-device pc87334", "port 0x398 of pc87334 config" },
    { SIO_PC87334, "", "-device pc8477b,iobase=0x370", "replace-board=off" },
    { SIO_PC87334, "", "-device superio-floppy -device floppy",
      "unit 0 is given twice" },
    { SIO_PC87334, "init=FOO:1", "",
      "init: 'FOO' is not a register that can be written; use one of FER, FAR, "
      "PTR, FCR, PCR, PMC, TUP, ASC, IRC\n" },
    { SIO_PC87334, "init=SID:0x50", "", "'SID' is not a register that can be" },
    { SIO_PC87334, "init=FAR:0x100", "",
      "no bits outside 0xff; its fields are PARALLEL (0x03), UART1 (0x0c)" },
    { SIO_PC87334, "init=FAR:12h", "", "'12h' is not a value of FAR" },
    { SIO_PC87334, "init=FAR:", "", "'' is not a value of FAR" },
    { SIO_PC87334, "init=FAR:1+", "", "'' is not NAME:VALUE" },
    { SIO_PC87334, "init=FAR:1+far:2", "", "FAR is given twice" },
    { SIO_PC87334, "straps=1,init=FAR:1", "", "give preconfigured=on" },
    { SIO_LPC47N227, "init=CR24:0xff", "", "no bits outside 0xfe" },
    { SIO_FDC37C669, "irq-a=16", "", "irq-a 16 is not an ISA line" },
    { SIO_FDC37C669, "dma-c=5", "", "dma-c 5 is not an 8-bit channel" },
    { SIO_FDC37C669, "irq-f=11", "", "wired to IRQ 6" },
    { SIO_FDC37C669, "dma-b=0", "", "wired to channel 2" },
    { SIO_LPC47N227, "", "-device superio-floppy,unit=2", "only units 0 to 1" },
    { SIO_PC8477B, "iobase=0x3f4", "", "not a multiple of 8" },
    { SIO_PC8477B, "irq=16", "", "use 1 to 15" },
    { SIO_PC8477B, "dma=4", "", "use 0 to 3" },
    { SIO_PC8477B, "replace-board=off", "", "in use by the board's isa-fdc" },
    { SIO_I82078_64, "package=48", "", "use 64 or 44" },
    { SIO_I82078_44, "mode=ps2", "", "only mode=at" },
    { SIO_I82078_44, "", "-device superio-floppy,unit=3", "only units 0 to 1" },
};

static void test_refusals(SioMachine *m)
{
    for (size_t i = 0; i < ARRAY_SIZE(refusals); i++) {
        const Refusal *r = &refusals[i];

        if (r->chip == m->chip) {
            assert_has(sio_machine_refusal(m, r->props, "%s", r->args),
                       r->message);
        }
    }
}

/* What -device CHIP,help prints. */
static void test_descriptions(SioMachine *m)
{
    g_autoptr(QDict) reply = NULL;
    QObject *type;
    QListEntry *entry;

    sio_machine_start(m, "", NO_ARGS);
    type = sio_qom_get(m, "", "type");
    reply = qtest_qmp(m->qts,
                      "{'execute': 'device-list-properties',"
                      " 'arguments': {'typename': %p}}",
                      type);
    g_assert_cmpuint(qlist_size(qdict_get_qlist(reply, "return")), >, 8);
    QLIST_FOREACH_ENTRY(qdict_get_qlist(reply, "return"), entry) {
        QDict *property = qobject_to(QDict, entry->value);

        if (!qdict_haskey(property, "description") &&
            !g_str_has_prefix(qdict_get_str(property, "type"), "child<")) {
            g_error("%s has no description", qdict_get_str(property, "name"));
        }
    }
}

/* Management programs write -device in JSON, where a switch is a boolean. */
static void test_json(SioMachine *m)
{
    sio_machine_start(m, "",
                      "-device '{\"driver\": \"lpc47n227\", \"id\": \"b\","
                      " \"replace-board\": false, \"preconfigured\": false}'");
    assert_property(m, "", "preconfigured", NULL, "true");
    assert_property(m, "", "seabios-compat", NULL, "true");
    assert_property(m, "/machine/peripheral/b", "preconfigured", NULL, "false");
    assert_property(m, "/machine/peripheral/b", "seabios-compat", NULL,
                    "false");
}

static void test_fault_syntax(SioMachine *m)
{
    static const char *const mistakes[][2] = {
        { "no-track0@1/0/1", "has no place" },
        { "data-crc@1/0", "write CYLINDER/HEAD/SECTOR" },
        { "data-crc@1/0/256", "each 0 to 255" },
        { "data-crc+", "unknown fault ''" },
    };
    const char *good = "data-crc@5/*/3:once+no-track0";
    g_autoptr(GString) many = g_string_new("missing");

    start_with_disk(m, "");
    sio_qom_set(m, "floppy0", "faults", good);
    for (size_t i = 0; i < ARRAY_SIZE(mistakes); i++) {
        assert_has(
            sio_machine_hmp(m, "qom-set sio/floppy0 faults %s", mistakes[i][0]),
            mistakes[i][1]);
    }
    for (int i = 0; i < 32; i++) {
        g_string_append(many, "+missing");
    }
    assert_has(sio_machine_hmp(m, "qom-set sio/floppy0 faults %s", many->str),
               "at most 32");
    assert_has(sio_machine_hmp(m, "qom-get sio/floppy0 faults"), good);
}

void add_options_tests(void)
{
    sio_test_add("options/refusals", SIO_ALL_CHIPS, test_refusals);
    sio_test_add("options/descriptions", SIO_ALL_CHIPS & ~SIO_I82078_44,
                 test_descriptions);
    sio_test_add("options/json", SIO_PC87334, test_json);
    sio_test_add("options/fault-syntax", SIO_PC87334, test_fault_syntax);
}
