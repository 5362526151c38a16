/*
 * Sound on the parallel port: the Covox Speech Thing, the Disney Sound Source
 * and Stereo-on-1. All play unsigned bytes, by the virtual clock, whatever the
 * chip's "timing" is.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/parallel-bus.h"
#include "speaker.h"

#define TYPE_SIO_DAC "superio-dac"
OBJECT_DECLARE_SIMPLE_TYPE(SioDac, SIO_DAC)

#define MIDDLE_LEVEL 0x80
#define PIN_D7 0x80

#define DSS_CLOCK_HZ 7000
#define DSS_FIFO_SIZE 16

/* The "model" property. */
enum {
    MODEL_COVOX,
    MODEL_DSS,
    MODEL_STEREO,
};

struct SioDac {
    SioPeripheral parent_obj;

    int model;
    SioSpeaker speaker;

    /*
     * The Sound Source's FIFO. A sample goes to the speaker at once, with the
     * time at which it will leave the FIFO. So all that is left to remember is
     * the cycle of the 7 kHz clock at which the FIFO will be empty.
     */
    uint64_t dss_empty_cycle;
};

static SioDac *dac_of(SioPeripheral *p)
{
    return container_of(p, SioDac, parent_obj);
}

static uint64_t dss_cycle_at(int64_t time_ns)
{
    return muldiv64(time_ns, DSS_CLOCK_HZ, NANOSECONDS_PER_SECOND);
}

static unsigned dss_fifo_used(SioDac *s, int64_t now_ns)
{
    uint64_t cycle = dss_cycle_at(now_ns);

    /* The upper bound matters only to a damaged saved state. */
    s->dss_empty_cycle =
        CLAMP(s->dss_empty_cycle, cycle, cycle + DSS_FIFO_SIZE);
    return s->dss_empty_cycle - cycle;
}

/* /ACK is high while the FIFO is full. */
static void dss_update_ack(SioDac *s, int64_t now_ns)
{
    bool full = dss_fifo_used(s, now_ns) == DSS_FIFO_SIZE;

    sio_peripheral_drive(&s->parent_obj,
                         SIO_PINS_OPEN & ~(full ? 0 : SIO_PIN_NACK));
}

static void dss_take_sample(SioDac *s, int64_t now_ns, uint8_t sample)
{
    dss_update_ack(s, now_ns);
    if (dss_fifo_used(s, now_ns) < DSS_FIFO_SIZE) {
        uint64_t due_ns = muldiv64(++s->dss_empty_cycle, NANOSECONDS_PER_SECOND,
                                   DSS_CLOCK_HZ);

        sio_speaker_set(&s->speaker, (int64_t)due_ns, sample, sample);
        dss_update_ack(s, now_ns);
    }
}

/* Each side has a latch. Programs detect the board by D7, which drives BUSY. */
static void stereo_port_changed(SioDac *s, int64_t now_ns, uint8_t data,
                                uint32_t rose)
{
    const uint8_t *level = s->speaker.level;

    sio_speaker_set(&s->speaker, now_ns,
                    rose & SIO_PIN_NSTROBE ? data : level[SPEAKER_LEFT],
                    rose & SIO_PIN_NAUTOFD ? data : level[SPEAKER_RIGHT]);
    sio_peripheral_drive(&s->parent_obj,
                         SIO_PINS_OPEN | (data & PIN_D7 ? SIO_PIN_BUSY : 0));
}

static void dac_port_changed(SioPeripheral *p, uint32_t changed)
{
    SioDac *s = dac_of(p);
    int64_t now_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
    uint8_t data = sio_peripheral_inputs(p) & SIO_PINS_DATA;
    uint32_t rose = changed & sio_peripheral_inputs(p);

    switch (s->model) {
    case MODEL_COVOX: /* nothing but a resistor ladder on the data pins */
        sio_speaker_set(&s->speaker, now_ns, data, data);
        break;
    case MODEL_DSS:
        if (rose & SIO_PIN_NSELECTIN) {
            dss_take_sample(s, now_ns, data);
        }
        break;
    default:
        stereo_port_changed(s, now_ns, data, rose);
        break;
    }
}

/* The FIFO drains with no timer, so /ACK is brought up to date when read. */
static uint32_t dac_sense(SioPeripheral *p, uint32_t mask)
{
    SioDac *s = dac_of(p);

    if (s->model == MODEL_DSS) {
        dss_update_ack(s, qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL));
    }
    return p->pins;
}

/* The port's own reset moves the pins, and that is not to be heard. */
static void dac_reset_exit(SIO_RESET_ARGS(obj))
{
    SioDac *s = SIO_DAC(obj);
    uint8_t data = sio_peripheral_inputs(&s->parent_obj) & SIO_PINS_DATA;

    s->dss_empty_cycle = 0;
    sio_speaker_reset(&s->speaker,
                      s->model == MODEL_COVOX ? data : MIDDLE_LEVEL);
    dac_port_changed(&s->parent_obj, 0);
}

static bool dac_plug(SioPeripheral *p, Error **errp)
{
    return sio_speaker_init(&dac_of(p)->speaker, TYPE_SIO_DAC, errp);
}

static void dac_unplug(SioPeripheral *p)
{
    sio_speaker_destroy(&dac_of(p)->speaker);
}

static const VMStateDescription dac_vmstate = {
    .name = TYPE_SIO_DAC,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_SIO_PERIPHERAL(SioDac),
            VMSTATE_SIO_SPEAKER(speaker, SioDac),
            VMSTATE_UINT64(dss_empty_cycle, SioDac),
            VMSTATE_END_OF_LIST(),
        },
};

static const char *const model_names[] = {
    [MODEL_COVOX] = "covox",
    [MODEL_DSS] = "dss",
    [MODEL_STEREO] = "stereo",
};

static const QEnumLookup model_lookup = {
    .array = model_names,
    .size = ARRAY_SIZE(model_names),
};

static SIO_ENUM_PROPERTY_INFO(
    prop_model, "SuperioDacModel",
    "covox (Speech Thing), dss (Disney Sound Source) or stereo (Stereo-on-1)",
    &model_lookup);

static SioProperty dac_properties[] = {
    DEFINE_AUDIO_PROPERTIES(SioDac, speaker.card),
    DEFINE_PROP_SIGNED("model", SioDac, model, MODEL_COVOX, prop_model, int),
    SIO_PROP_END
};

static void dac_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);
    SioPeripheralClass *pc = SIO_PERIPHERAL_CLASS(oc);

    dc->desc = "Covox, Disney Sound Source or Stereo-on-1 for a Super I/O's "
               "parallel port";
    dc->vmsd = &dac_vmstate;
    clear_bit(DEVICE_CATEGORY_MISC, dc->categories);
    set_bit(DEVICE_CATEGORY_SOUND, dc->categories);
    device_class_set_props(dc, dac_properties);
    RESETTABLE_CLASS(oc)->phases.exit = dac_reset_exit;
    pc->plug = dac_plug;
    pc->unplug = dac_unplug;
    pc->port_changed = dac_port_changed;
    pc->sense = dac_sense;
}

static const TypeInfo dac_types[] = {
    {
        .name = TYPE_SIO_DAC,
        .parent = TYPE_SIO_PERIPHERAL,
        .instance_size = sizeof(SioDac),
        .class_init = dac_class_init,
    },
};

DEFINE_TYPES(dac_types)
