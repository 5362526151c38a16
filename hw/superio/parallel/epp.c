/*
 * EPP address and data cycles.
 *
 * A cycle stalls the CPU, so it runs inside the access. A peripheral that
 * has not answered by then never will, and the 10 us timeout passes at once.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "internal.h"
#include "trace.h"

#define epp_misuse(s, ...)                                            \
    sio_misuse(&(s)->parent_obj,                                      \
               (s)->config.epp_1_9 ? (s)->variant->sections.epp_1_9 : \
                                     (s)->variant->sections.epp_1_7,  \
               __VA_ARGS__)

static const char *direction_name(bool write)
{
    return write ? "write" : "read";
}

static bool nwait_high(const SioParallel *s)
{
    return s->inputs & SIO_PIN_NWAIT;
}

/*
 * During a cycle the EPP logic drives the strobes, in place of the control
 * register. On SMSC's chips the STROBE bit still asserts /WRITE (EPP 1.9
 * Operation).
 */
static uint32_t epp_idle_pins(const SioParallel *s)
{
    uint32_t kept = s->variant->epp_checks_direction ? 0 : SIO_PIN_NWRITE;

    return parallel_outputs(s) | (SIO_PINS_INVERTED & ~kept);
}

/* Only EPP 1.9 waits for the peripheral to be idle before it starts. */
static bool epp_handshake(SioParallel *s, SioEppCycle *cycle)
{
    uint32_t idle = epp_idle_pins(s);
    uint32_t strobe = cycle->address ? SIO_PIN_NADDRSTB : SIO_PIN_NDATASTB;
    uint32_t pins = idle & SIO_PINS_CONTROL;
    bool answered;

    parallel_drive(s, idle);
    if (s->config.epp_1_9 && nwait_high(s)) {
        return false;
    }
    if (cycle->write) {
        pins = (pins & ~SIO_PIN_NWRITE) | cycle->byte;
    } else {
        pins |= SIO_PINS_DATA | SIO_PINS_REVERSED;
    }
    parallel_drive(s, pins);
    parallel_drive(s, pins & ~strobe);
    answered = nwait_high(s);
    if (!cycle->write) {
        cycle->byte = s->inputs & SIO_PINS_DATA;
    }
    parallel_drive(s, pins);
    parallel_drive(s, idle);
    return answered;
}

static uint8_t epp_run_cycle(SioParallel *s, bool address, bool write)
{
    SioEppCycle cycle = { address, write, write ? s->data : SIO_PINS_DATA };
    bool answered;

    s->updating = true;
    if (s->on_connector && s->bus.peripheral && s->bus.ops->epp_cycle) {
        answered = s->bus.ops->epp_cycle(s->bus.peripheral, &cycle);
    } else {
        answered = epp_handshake(s, &cycle);
    }
    s->updating = false;

    trace_superio_parallel_epp_cycle(
        s->parent_obj.name, address ? "address" : "data", direction_name(write),
        cycle.byte, answered ? "answered" : "timed out");
    if (!answered) {
        s->epp_timed_out = true;
        if (s->config.epp_timeout_irq &&
            FIELD_EX8(s->control, LPT_CONTROL, IRQ_ENABLE)) {
            sio_parallel_irq_pulse(s);
        }
    }
    return cycle.byte;
}

/* On SMSC's chips the control register can override the access's direction. */
static bool epp_cycle_writes(const SioParallel *s, bool write)
{
    if (FIELD_EX8(s->control, LPT_CONTROL, STROBE)) {
        return true;
    }
    return !parallel_reversed(s) && (write || !s->config.epp_1_9);
}

static void epp_check_control(SioParallel *s)
{
    uint8_t forbidden = R_LPT_CONTROL_AUTOFD_MASK | R_LPT_CONTROL_SELECTIN_MASK;

    if (s->variant->epp_checks_direction || !s->config.epp_1_9) {
        forbidden |= R_LPT_CONTROL_STROBE_MASK;
    }
    if (s->control & forbidden) {
        epp_misuse(s,
                   "EPP access with control %02Xh, where bits %02Xh must be "
                   "clear; their pins stay asserted between cycles",
                   s->control, forbidden);
    }
}

void sio_epp_check_direction_change(SioParallel *s)
{
    if (parallel_in_epp(s) && s->config.epp_1_9 &&
        s->config.epp_manual_direction && s->on_connector && nwait_high(s)) {
        epp_misuse(s, "direction changed while status bit 7 is 0, outside "
                      "EPP 1.9's idle phase; the port turns at once");
    }
}

static uint8_t epp_access(SioParallel *s, bool address, bool write)
{
    bool cycle_writes = write;

    epp_check_control(s);
    if (!s->variant->epp_checks_direction) {
        cycle_writes = epp_cycle_writes(s, write);
    } else if (s->config.epp_manual_direction &&
               write == parallel_reversed(s)) {
        if (write || s->config.epp_1_9) {
            epp_misuse(s, "EPP %s against the direction bit; no cycle ran",
                       direction_name(write));
        }
        return s->data;
    }
    if (cycle_writes != write) {
        epp_misuse(s, "EPP %s with control %02Xh; the port ran a %s cycle",
                   direction_name(write), s->control,
                   direction_name(cycle_writes));
    }
    return epp_run_cycle(s, address, cycle_writes);
}

static bool epp_decodes(const SioParallel *s)
{
    return s->registers_respond && parallel_in_epp(s);
}

static bool is_address_port(hwaddr offset)
{
    return offset + A_EPP_ADDRESS < A_EPP_DATA;
}

/*
 * May the access skip the single cycles? Only if the port is idle in EPP mode,
 * its direction suits the access, and the cycles are not being traced.
 */
static inline bool epp_plain_access(const SioParallel *s, bool write)
{
    const uint8_t strobes = R_LPT_CONTROL_STROBE_MASK |
                            R_LPT_CONTROL_AUTOFD_MASK |
                            R_LPT_CONTROL_SELECTIN_MASK;

    return !(s->control & strobes) && s->on_connector && parallel_in_epp(s) &&
           (write != FIELD_EX8(s->control, LPT_CONTROL, REVERSE) ||
            (s->variant->epp_checks_direction &&
             !s->config.epp_manual_direction)) &&
           !trace_event_get_state_backends(TRACE_SUPERIO_PARALLEL_EPP_CYCLE);
}

/* Offers the peripheral a whole access at once. See its epp_burst. */
static inline uint8_t *epp_burst(SioParallel *s, hwaddr offset, bool write,
                                 unsigned size)
{
    if (s->bus.peripheral && s->bus.ops->epp_burst &&
        !is_address_port(offset) && epp_plain_access(s, write)) {
        return s->bus.ops->epp_burst(s->bus.peripheral, write, size);
    }
    return NULL;
}

/* A wide access is a cycle for each byte, the lowest first. */
static uint64_t __attribute__((noinline))
epp_read_cycles(SioParallel *s, hwaddr offset, unsigned size)
{
    uint64_t value = 0;

    if (!epp_decodes(s)) {
        return MAKE_64BIT_MASK(0, 8 * size);
    }
    for (unsigned i = 0; i < size; i++) {
        uint64_t byte = epp_access(s, is_address_port(offset + i), false);

        value |= byte << (8 * i);
        sio_parallel_update(s);
    }
    return value;
}

static uint64_t epp_read(void *opaque, hwaddr offset, unsigned size)
{
    SioParallel *s = parallel_of(opaque);
    const uint8_t *bytes = epp_burst(s, offset, false, size);

    return bytes ? ldn_le_p(bytes, (int)size) :
                   epp_read_cycles(s, offset, size);
}

static void epp_write(void *opaque, hwaddr offset, uint64_t value,
                      unsigned size)
{
    SioParallel *s = parallel_of(opaque);
    uint8_t *bytes = epp_burst(s, offset, true, size);

    if (bytes) {
        stn_le_p(bytes, (int)size, value);
        s->data = bytes[size - 1];
        sio_parallel_update(s);
        return;
    }
    if (!s->on_connector) {
        sio_parallel_disconnected_write(s, offset + A_EPP_ADDRESS, value);
    }
    for (unsigned i = 0; i < size && epp_decodes(s); i++) {
        s->data = value >> (8 * i);
        epp_access(s, is_address_port(offset + i), true);
        sio_parallel_update(s);
    }
}

const MemoryRegionOps sio_parallel_epp_ops = {
    .read = epp_read,
    .write = epp_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .impl.max_access_size = 4,
};
