/*
 * The PC's joystick port, as a board builds it behind the game chip select.
 *
 * A write starts four one-shot timers, each of which runs for as long as its
 * axis's resistance says. A read shows them in bits 3-0, and the buttons,
 * active low, in bits 7-4. The guest measures those times, so they are the
 * same with timing=fast.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/select.h"
#include "qapi/error.h"
#include "qapi/visitor.h"

OBJECT_DECLARE_SIMPLE_TYPE(SioGamePort, SIO_GAME_PORT)

#define AXES 4
#define BUTTONS 4
#define UNPLUGGED (-1)

/* IBM's Game Control Adapter: 24.2 us, and 11 ns for each ohm. */
#define ONE_SHOT_BASE_NS 24200
#define ONE_SHOT_NS_PER_OHM 11
#define MAX_OHMS 100000

struct SioGamePort {
    SioSelect parent_obj;

    int32_t ohms[AXES];
    bool pressed[BUTTONS];
    bool started[AXES];
    int64_t start_ns[AXES];
};

/* Without a joystick nothing charges its capacitor, and a timer never ends. */
static bool one_shot_running(SioGamePort *s, int axis, int64_t now_ns)
{
    int64_t length_ns =
        ONE_SHOT_BASE_NS + (int64_t)ONE_SHOT_NS_PER_OHM * s->ohms[axis];

    if (s->ohms[axis] != UNPLUGGED && now_ns - length_ns >= s->start_ns[axis]) {
        s->started[axis] = false;
    }
    return s->started[axis];
}

static uint8_t game_port_read(SioSelect *select, unsigned offset)
{
    SioGamePort *s = SIO_GAME_PORT(select);
    int64_t now_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
    uint8_t value = 0;

    for (int i = 0; i < AXES; i++) {
        value |= one_shot_running(s, i, now_ns) << i;
    }
    for (int i = 0; i < BUTTONS; i++) {
        value |= !s->pressed[i] << (AXES + i);
    }
    return value;
}

/* The 558 timer ignores a trigger while it runs. */
static void game_port_write(SioSelect *select, unsigned offset, uint8_t value)
{
    SioGamePort *s = SIO_GAME_PORT(select);
    int64_t now_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);

    for (int i = 0; i < AXES; i++) {
        if (!one_shot_running(s, i, now_ns)) {
            s->started[i] = true;
            s->start_ns[i] = now_ns;
        }
    }
}

static bool ohms_valid(int32_t ohms)
{
    return ohms >= UNPLUGGED && ohms <= MAX_OHMS;
}

bool sio_game_port_has_joystick(SioSelect *select)
{
    SioGamePort *s = SIO_GAME_PORT(select);

    for (size_t axis = 0; axis < ARRAY_SIZE(s->ohms); axis++) {
        if (s->ohms[axis] != UNPLUGGED) {
            return true;
        }
    }
    return false;
}

static void axis_get(Object *obj, Visitor *v, const char *name, void *opaque,
                     Error **errp)
{
    visit_type_int32(v, name, opaque, errp);
}

static void axis_set(Object *obj, Visitor *v, const char *name, void *opaque,
                     Error **errp)
{
    SioGamePort *s = SIO_GAME_PORT(obj);
    int axis = (int)((int32_t *)opaque - s->ohms);
    int32_t ohms;

    if (!visit_type_int32(v, name, &ohms, errp)) {
        return;
    }
    if (!ohms_valid(ohms)) {
        error_setg(errp, "%s must be 0 to %d ohms, or -1 for no joystick", name,
                   MAX_OHMS);
        return;
    }
    /* Note first whether the timer has ended, or more ohms would restart it. */
    one_shot_running(s, axis, qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL));
    s->ohms[axis] = ohms;
}

static void button_access(Object *obj, Visitor *v, const char *name,
                          void *opaque, Error **errp)
{
    visit_type_bool(v, name, opaque, errp);
}

static void game_port_init(Object *obj)
{
    SioGamePort *s = SIO_GAME_PORT(obj);

    for (int i = 0; i < AXES; i++) {
        g_autofree char *name = g_strdup_printf("axis%d", i);

        s->ohms[i] = UNPLUGGED;
        object_property_add(obj, name, "int32", axis_get, axis_set, NULL,
                            &s->ohms[i]);
        object_property_set_description(
            obj, name, "Resistance in ohms, 0 to 100000; -1 is unplugged");
    }
    for (int i = 0; i < BUTTONS; i++) {
        g_autofree char *name = g_strdup_printf("button%d", i);

        object_property_add(obj, name, "bool", button_access, button_access,
                            NULL, &s->pressed[i]);
        object_property_set_description(obj, name, "The button is pressed");
    }
}

static int game_port_post_load(void *opaque, int version_id)
{
    SioGamePort *s = opaque;

    for (int i = 0; i < AXES; i++) {
        if (!ohms_valid(s->ohms[i])) {
            return -EINVAL;
        }
    }
    return 0;
}

static const VMStateDescription game_port_vmstate = {
    .name = TYPE_SIO_GAME_PORT,
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = game_port_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_INT32_ARRAY(ohms, SioGamePort, AXES),
            VMSTATE_BOOL_ARRAY(pressed, SioGamePort, BUTTONS),
            VMSTATE_BOOL_ARRAY(started, SioGamePort, AXES),
            VMSTATE_INT64_ARRAY(start_ns, SioGamePort, AXES),
            VMSTATE_END_OF_LIST(),
        },
};

static void game_port_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);
    SioSelectClass *sc = SIO_SELECT_CLASS(oc);

    dc->desc = "Super I/O game port";
    dc->vmsd = &game_port_vmstate;
    sc->read = game_port_read;
    sc->write = game_port_write;
}

static const TypeInfo game_port_types[] = {
    {
        .name = TYPE_SIO_GAME_PORT,
        .parent = TYPE_SIO_SELECT,
        .instance_size = sizeof(SioGamePort),
        .instance_init = game_port_init,
        .class_init = game_port_class_init,
    },
};

DEFINE_TYPES(game_port_types)
