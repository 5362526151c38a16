/*
 * A developer's own board: the properties init and configuration.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "chips.h"

static char *configuration(SioMachine *m)
{
    QObject *value = sio_qom_get(m, "", "configuration");
    char *text = g_strdup(qstring_get_str(qobject_to(QString, value)));

    qobject_unref(value);
    return text;
}

/* The other registers stay preconfigured, and each reset loads it again. */
static void test_replaces_values(SioMachine *m)
{
    bool national = m->chip == SIO_PC87334;

    sio_machine_start(m, national ? "init=FAR:0x12" : "init=cr23:158", NO_ARGS);
    for (int pass = 0; pass < 2; pass++) {
        g_assert_true(lpt_at(m, 0x278));
        g_assert_false(lpt_at(m, 0x378));
        g_assert_true(uart_at(m, 0x3f8) && fdc_at(m, 0x3f0));
        sio_config_set(m, national ? SIO_FAR : 0x23, national ? 0x10 : 0xde);
        g_assert_true(lpt_at(m, 0x378));
        sio_machine_reset(m);
    }
}

static void test_form(SioMachine *m)
{
    g_autofree char *text = NULL;

    sio_machine_start(m, "straps=3", NO_ARGS);
    text = configuration(m);
    g_assert_cmpstr(text, ==,
                    "FER:0x4f+FAR:0x39+PTR:0x00+FCR:0x00+PCR:0x00+PMC:0x00+"
                    "TUP:0x00+ASC:0xc0+IRC:0x00");
}

/* Whatever a guest has left in the registers, init brings it back. */
static void test_replay(SioMachine *m)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(m->chip);
    g_autofree char *recorded = NULL;
    g_autofree char *replayed = NULL;
    g_autofree char *props = NULL;
    QObject *resources[2];

    sio_machine_start(m, "preconfigured=off", NO_ARGS);
    for (int index = m->chip == SIO_PC87334 ? 0x0e : 0x39; index >= 0;
         index--) {
        uint8_t value = g_rand_int(rand);

        /* The PC87334's locks would end the test early. CR13 moves the ports. */
        if (m->chip == SIO_PC87334) {
            value &= index == SIO_PTR ? ~0x40 : index == SIO_PMC ? ~0x20 : 0xff;
        }
        if (index != 0x12 && index != 0x13) {
            sio_config_set(m, index, value);
        }
    }
    recorded = configuration(m);
    resources[0] = sio_qom_get(m, "", "resources");
    sio_machine_stop(m);

    props = g_strconcat("init=", recorded, NULL);
    sio_machine_start(m, props, "2>%s", sio_machine_file(m, "stderr"));
    replayed = configuration(m);
    resources[1] = sio_qom_get(m, "", "resources");
    g_assert_cmpstr(replayed, ==, recorded);
    g_assert_true(qobject_is_equal(resources[0], resources[1]));
    qobject_unref(resources[0]);
    qobject_unref(resources[1]);
}

/* Table 74: CR12 and CR13 place the configuration ports. */
static void test_moves_config_ports(SioMachine *m)
{
    sio_machine_start(m, "init=CR12:0x60+CR13:0x01", NO_ARGS);
    assert_config(m, 0x0d, 0xff);
    m->config_port = 0x160;
    assert_config(m, 0x0d, 0x5a);
}

/* A board of the user's own need not have all of the PC's usual lines. */
static void test_other_wiring(SioMachine *m)
{
    sio_machine_start(m, "irq-f=11,init=CR27:0x65", NO_ARGS);
    assert_property(m, "fdc", "route", NULL, "'3F0h IRQ 11 DMA 2'");
}

void add_init_tests(void)
{
    sio_test_add("init/replaces-values", SIO_SUPERIOS, test_replaces_values);
    sio_test_add("init/form", SIO_PC87334, test_form);
    sio_test_add("init/replay", SIO_SUPERIOS, test_replay);
    sio_test_add("init/config-ports", SIO_LPC47N227, test_moves_config_ports);
    sio_test_add("init/other-wiring", SIO_FDC37C669, test_other_wiring);
}
