/*
 * The machine under the fuzzer: its ports, its clock, and a watchdog.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "harness.h"
#include "qemu/main-loop.h"
#include "qemu/units.h"

#define SIO_COMPAT_ACCEL
#include "hw/superio/compat.h"

/* No access, timer or load may take twice this much CPU time. */
#define WATCHDOG_SECONDS 2

/* A clock step ends early after so many timers. */
#define MAX_TIMERS 400

SioChip *fuzz_chip;
GPtrArray *fuzz_devices;
int64_t fuzz_now_ns;

static bool progress; /* atomic */

void fuzz_fail(const char *fmt, ...)
{
    va_list ap;

    va_start(ap, fmt);
    fprintf(stderr, "FINDING: %s\n", g_strdup_vprintf(fmt, ap));
    va_end(ap);
    abort();
}

static void watchdog_tick(int signal)
{
    if (!qatomic_xchg(&progress, false)) {
        fputs("FINDING: a handler hangs\n", stderr);
        abort();
    }
}

/* It counts CPU time, so a busy host does not trip it. */
void machine_watch(bool on)
{
    struct timeval period = { .tv_sec = on ? WATCHDOG_SECONDS : 0 };
    struct itimerval timer = { period, period };

    qatomic_set(&progress, true);
    setitimer(ITIMER_VIRTUAL, &timer, NULL);
}

uint32_t port_in(uint16_t port, unsigned size)
{
    const MemTxAttrs attrs = MEMTXATTRS_UNSPECIFIED;

    qatomic_set(&progress, true);
    switch (size) {
    case 4:
        return address_space_ldl_le(&address_space_io, port, attrs, NULL);
    case 2:
        return address_space_lduw_le(&address_space_io, port, attrs, NULL);
    default:
        return address_space_ldub(&address_space_io, port, attrs, NULL);
    }
}

/* As a CPU does it: the region of the first byte gets the whole access. */
void port_out(uint16_t port, unsigned size, uint32_t value)
{
    const MemTxAttrs attrs = MEMTXATTRS_UNSPECIFIED;

    qatomic_set(&progress, true);
    switch (size) {
    case 4:
        address_space_stl_le(&address_space_io, port, value, attrs, NULL);
        break;
    case 2:
        address_space_stw_le(&address_space_io, port, value, attrs, NULL);
        break;
    default:
        address_space_stb(&address_space_io, port, value, attrs, NULL);
    }
}

/* Runs the bottom halves. One that reschedules itself trips the watchdog. */
void machine_settle(void)
{
    qatomic_set(&progress, true);
    while (aio_bh_poll(qemu_get_aio_context())) {
        /* The condition does the work. */
    }
}

void machine_reset(void)
{
    blk_drain_all();
    qemu_system_reset(SHUTDOWN_CAUSE_NONE);
    machine_settle();
}

/* No CPU runs under qtest, so there is none to pause. */
void machine_set_running(bool running)
{
    RunState state = running ? RUN_STATE_RUNNING : RUN_STATE_PAUSED;

    qatomic_set(&progress, true);
    runstate_set(state);
    vm_state_notify(running, state);
    if (!running) {
        blk_drain_all();
    }
}

bool clock_run_next_timer(int64_t limit_ns)
{
    int64_t wait_ns;

    machine_settle();
    wait_ns =
        qemu_clock_deadline_ns_all(QEMU_CLOCK_VIRTUAL, QEMU_TIMER_ATTR_ALL);
    if (wait_ns < 0 || wait_ns > limit_ns) {
        return false;
    }
    fuzz_now_ns += wait_ns;
    qemu_clock_run_timers(QEMU_CLOCK_VIRTUAL);
    return true;
}

/* With @late, the timers fire only at the end, as on a host that was busy. */
void clock_advance(int64_t ns, bool late)
{
    int64_t start_ns = fuzz_now_ns;
    int64_t end_ns = start_ns + ns;

    if (late) {
        fuzz_now_ns = end_ns;
    }
    for (int timers = 0; timers < MAX_TIMERS; timers++) {
        if (!clock_run_next_timer(end_ns - fuzz_now_ns)) {
            fuzz_now_ns = end_ns;
            return;
        }
    }
    if (fuzz_now_ns - start_ns < MAX_TIMERS * INT64_C(10)) {
        fuzz_fail("%d timers fired in %" PRId64 " ns", MAX_TIMERS,
                  fuzz_now_ns - start_ns);
    }
}

static int64_t clock_read(void)
{
    return fuzz_now_ns;
}

static void note_device(DeviceListener *listener, DeviceState *dev)
{
    if (object_dynamic_cast(OBJECT(dev), TYPE_SIO_CHIP)) {
        fuzz_chip = SIO_CHIP(dev);
    } else if (!g_str_has_prefix(object_get_typename(OBJECT(dev)),
                                 "superio-")) {
        return;
    }
    if (qdev_get_vmsd(dev)) {
        g_ptr_array_add(fuzz_devices, object_ref(dev));
    }
}

static void forget_device(DeviceListener *listener, DeviceState *dev)
{
    g_ptr_array_remove(fuzz_devices, dev);
}

/* Unlike qtest's clock, ours can go back, so each input starts at zero. */
void machine_attach(DeviceState *fuzzer)
{
    static DeviceListener listener = {
        .realize = note_device,
        .unrealize = forget_device,
    };
    static MemoryRegion ports;
    const struct sigaction action = {
        .sa_handler = watchdog_tick,
        .sa_flags = SA_RESTART,
    };
    AccelOpsClass *ops =
        ACCEL_OPS_CLASS(object_class_by_name(ACCEL_OPS_NAME("qtest")));

    ops->get_virtual_clock = clock_read;
    sigaction(SIGVTALRM, &action, NULL);
    fuzz_devices = g_ptr_array_new();
    device_listener_register(&listener);

    memory_region_init_alias(&ports, OBJECT(fuzzer), "fuzzer-ports",
                             get_system_io(), 0, 64 * KiB);
    memory_region_add_subregion_overlap(get_system_memory(), PAGE_PORTS << 16,
                                        &ports, 2);
}
