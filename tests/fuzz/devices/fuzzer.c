/*
 * -device fuzzer: takes over QEMU's main loop, runs inputs and exits.
 *
 * It has to be the first device, so that it sees the others come.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "harness.h"
#include "qapi/error.h"

#define TYPE_FUZZER "fuzzer"
OBJECT_DECLARE_SIMPLE_TYPE(Fuzzer, FUZZER)

struct Fuzzer {
    DeviceState parent_obj;

    char *scratch;   /* a directory */
    char *libfuzzer; /* its options */
    char *replay;    /* a file with one input */
    uint32_t seed;
    uint32_t inputs; /* how many to generate from the seed */
    Menu menu;
};

static void replay(Fuzzer *s)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *data = NULL;
    size_t size;

    if (!g_file_get_contents(s->replay, &data, &size, &error)) {
        fuzz_fail("%s", error->message);
    }
    run_input((uint8_t *)data, size, &s->menu);
}

/* Each input is stored first, so that the one that fails is left there. */
static void run_generated(Fuzzer *s)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(s->seed);
    g_autofree char *path = g_build_filename(s->scratch, "input", NULL);
    int fd = qemu_create(path, O_WRONLY, 0644, &error_fatal);

    for (uint32_t i = 0; i < s->inputs; i++) {
        g_autoptr(GArray) steps = g_array_new(false, false, sizeof(Step));
        ssize_t size;

        generate_input(steps, rand, &s->menu);
        size = (ssize_t)(steps->len * sizeof(Step));
        if (pwrite(fd, steps->data, size, 0) != size || ftruncate(fd, size)) {
            fuzz_fail("cannot write %s: %s", path, strerror(errno));
        }
        run_input((uint8_t *)steps->data, size, &s->menu);
    }
    close(fd);
}

static Peripheral find_peripheral(void)
{
    Object *zip = object_resolve_path_type("", "superio-zip", NULL);
    g_autofree char *protocol = NULL;

    if (zip) {
        protocol = object_property_get_str(zip, "protocol", &error_abort);
        return g_str_equal(protocol, "ppa") ? PERIPHERAL_ZIP_PPA :
                                              PERIPHERAL_ZIP_IMM;
    }
    return object_resolve_path_type("", "superio-dac", NULL) ? PERIPHERAL_DAC :
                                                               PERIPHERAL_OTHER;
}

static gboolean fuzzer_main(void *opaque)
{
    Fuzzer *s = opaque;

    s->menu.superio = fuzz_chip->function[SIO_SLOT_CONFIG];
    s->menu.peripheral = find_peripheral();
    disks_init(s->scratch);
    machine_reset();
    state_init();
    run_input(NULL, 0, &s->menu);

    if (s->libfuzzer) {
        exit(run_libfuzzer(s->libfuzzer, &s->menu));
    }
    if (s->replay) {
        replay(s);
    }
    run_generated(s);
    exit(EXIT_SUCCESS);
}

static void fuzzer_realize(DeviceState *dev, Error **errp)
{
    machine_attach(dev);
    g_idle_add(fuzzer_main, dev);
}

static SioProperty fuzzer_properties[] = {
    DEFINE_PROP_STRING("scratch", Fuzzer, scratch),
    DEFINE_PROP_STRING("libfuzzer", Fuzzer, libfuzzer),
    DEFINE_PROP_STRING("replay", Fuzzer, replay),
    DEFINE_PROP_UINT32("seed", Fuzzer, seed, 0),
    DEFINE_PROP_UINT32("inputs", Fuzzer, inputs, 0),
    DEFINE_PROP_BOOL("damage", Fuzzer, menu.damage, false),
    SIO_PROP_END
};

static void fuzzer_class_init(ObjectClass *oc, SioClassData *data)
{
    DEVICE_CLASS(oc)->realize = fuzzer_realize;
    device_class_set_props(DEVICE_CLASS(oc), fuzzer_properties);
}

static const TypeInfo fuzzer_types[] = {
    {
        .name = TYPE_FUZZER,
        .parent = TYPE_DEVICE,
        .instance_size = sizeof(Fuzzer),
        .class_init = fuzzer_class_init,
    },
};

DEFINE_TYPES(fuzzer_types)
