/*
 * The parallel connector, as a bus that carries one peripheral.
 *
 * The port and the peripheral each drive a word of pin levels, and are called
 * when the other's word changes. The other end may answer from inside that
 * call, so each must bring its own state up to date before it drives.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_PARALLEL_BUS_H
#define HW_SUPERIO_PARALLEL_BUS_H

#include "hw/superio/function.h"
#include "qemu/timer.h"

#define TYPE_SIO_PARALLEL_BUS "superio-parallel-bus"
OBJECT_DECLARE_SIMPLE_TYPE(SioParallelBus, SIO_PARALLEL_BUS)

#define TYPE_SIO_PERIPHERAL "superio-parallel-peripheral"
OBJECT_DECLARE_TYPE(SioPeripheral, SioPeripheralClass, SIO_PERIPHERAL)

#define TYPE_SIO_PRINTER "superio-printer"
#define TYPE_SIO_HOST_PARALLEL "superio-host-parallel"

/* Status and control pins lie in the order of their registers' bits. */
#define SIO_PINS_STATUS_SHIFT 8
#define SIO_PINS_CONTROL_SHIFT 16

/* A set bit is a high level, or a data or control pin that is not driven. */
enum {
    SIO_PINS_DATA = 0xff,

    SIO_PIN_NERROR = 1 << 11,
    SIO_PIN_SELECT = 1 << 12,
    SIO_PIN_PAPER_END = 1 << 13,
    SIO_PIN_NACK = 1 << 14,
    SIO_PIN_BUSY = 1 << 15,
    SIO_PINS_STATUS = 0xf8 << SIO_PINS_STATUS_SHIFT,

    SIO_PIN_NSTROBE = 1 << 16,
    SIO_PIN_NAUTOFD = 1 << 17,
    SIO_PIN_NINIT = 1 << 18,
    SIO_PIN_NSELECTIN = 1 << 19,
    SIO_PINS_CONTROL = 0x0f << SIO_PINS_CONTROL_SHIFT,

    /* Not a pin: the port's data pins are inputs. */
    SIO_PINS_REVERSED = 1 << 20,

    /* The control pins that a 1 in the register pulls low. */
    SIO_PINS_INVERTED = SIO_PINS_CONTROL & ~SIO_PIN_NINIT,

    /* A peripheral that drives only the status pins sets all of these. */
    SIO_PINS_RELEASED = SIO_PINS_DATA | SIO_PINS_CONTROL,

    /* The levels at an empty connector, from the port's own resistors. */
    SIO_PINS_OPEN = SIO_PINS_RELEASED | SIO_PIN_NACK | SIO_PIN_NERROR,

    /* The same pins in EPP. */
    SIO_PIN_NWAIT = SIO_PIN_BUSY,
    SIO_PIN_NWRITE = SIO_PIN_NSTROBE,
    SIO_PIN_NDATASTB = SIO_PIN_NAUTOFD,
    SIO_PIN_NADDRSTB = SIO_PIN_NSELECTIN,
};

/* An ECP command is a channel address, or else the length of a run less one. */
#define SIO_ECP_CHANNEL 0x80
#define SIO_ECP_MAX_RUN 128

/* An EPP cycle. A read fills in the byte. */
typedef struct SioEppCycle {
    bool address;
    bool write;
    uint8_t byte;
} SioEppCycle;

struct SioParallelBus {
    BusState parent_obj;

    SioFunction *port;
    void (*peripheral_changed)(void *port);

    uint32_t port_pins;            /* the port migrates this */
    SioPeripheral *peripheral;     /* NULL if the connector is empty */
    const SioPeripheralClass *ops; /* its class, without a cast for each byte */
    int64_t event_ns; /* in an SioPinTimer's callback, when it was due; or -1 */
};

struct SioPeripheral {
    DeviceState parent_obj;

    SioParallelBus *bus;
    uint32_t pins; /* change it with sio_peripheral_drive() */
};

struct SioPeripheralClass {
    DeviceClass parent_class;

    /* Realize, unrealize and reset. All but port_changed are optional. */
    bool (*plug)(SioPeripheral *p, Error **errp);
    void (*unplug)(SioPeripheral *p);
    void (*reset)(SioPeripheral *p);

    /* The port has changed the pins in @changed. */
    void (*port_changed)(SioPeripheral *p, uint32_t changed);

    /* The guest reads the pins in @mask: returns the levels that it sees. */
    uint32_t (*sense)(SioPeripheral *p, uint32_t mask);

    /* Runs a whole EPP cycle, with no pin changes. False is a timeout. */
    bool (*epp_cycle)(SioPeripheral *p, SioEppCycle *cycle);

    /*
     * A short cut for @count EPP data cycles that would all be answered, and
     * would leave the peripheral's pins as they are. The port is between cycles
     * and has every strobe high. Returns the bytes for the port to read, or to
     * fill in; or NULL, and then the port runs the cycles one by one.
     */
    uint8_t *(*epp_burst)(SioPeripheral *p, bool write, unsigned count);

    /*
     * The peripheral cannot report changes, so the port's own handshakes call
     * sense again and again, and keep to their real speed.
     */
    bool polled;
};

/* The first field of each peripheral's VMState. */
extern const VMStateDescription sio_peripheral_vmstate;
#define VMSTATE_SIO_PERIPHERAL(_state) \
    VMSTATE_STRUCT(parent_obj, _state, 1, sio_peripheral_vmstate, SioPeripheral)

/* Is the port's chip set to timing=real? */
static inline bool sio_peripheral_real_time(const SioPeripheral *p)
{
    return p->bus->port->options.real_time;
}

/* The levels that the port drives. */
static inline uint32_t sio_peripheral_inputs(const SioPeripheral *p)
{
    return p->bus->port_pins;
}

static inline void sio_peripheral_drive(SioPeripheral *p, uint32_t pins)
{
    if (p->pins != pins) {
        p->pins = pins;
        p->bus->peripheral_changed(p->bus->port);
    }
}

/* For the port. */
void sio_parallel_bus_init(SioParallelBus *bus, SioFunction *port,
                           void (*changed)(void *port));

static inline void sio_parallel_bus_drive(SioParallelBus *bus, uint32_t pins)
{
    uint32_t changed = bus->port_pins ^ pins;

    bus->port_pins = pins;
    if (changed && bus->peripheral) {
        bus->ops->port_changed(bus->peripheral, changed);
    }
}

/*
 * A delay in a handshake, on the virtual clock. One that is started from the
 * callback of another counts from when that was due, so both ends catch up
 * after the host has run a timer late.
 */
typedef struct SioPinTimer {
    SioParallelBus *bus;
    void (*expired)(void *opaque);
    void *opaque;
    QEMUTimer *timer;
    int64_t due_ns; /* -1 while stopped */
} SioPinTimer;

extern const VMStateDescription sio_pin_timer_vmstate;
#define VMSTATE_SIO_PIN_TIMER(_field, _state) \
    VMSTATE_STRUCT(_field, _state, 1, sio_pin_timer_vmstate, SioPinTimer)

void sio_pin_timer_init(SioPinTimer *t, SioParallelBus *bus,
                        void (*expired)(void *opaque), void *opaque);
void sio_pin_timer_destroy(SioPinTimer *t);
void sio_pin_timer_start(SioPinTimer *t, int64_t delay_ns);

/* Runs the callback now if it is overdue, and returns whether it was. */
bool sio_pin_timer_catch_up(SioPinTimer *t);

/* From the callback: did the host run it after it was due? */
bool sio_pin_timer_late(const SioPinTimer *t);

static inline bool sio_pin_timer_running(const SioPinTimer *t)
{
    return t->due_ns >= 0;
}

static inline void sio_pin_timer_stop(SioPinTimer *t)
{
    if (sio_pin_timer_running(t)) {
        t->due_ns = -1;
        timer_del(t->timer);
    }
}

#endif
