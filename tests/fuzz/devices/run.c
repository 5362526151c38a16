/*
 * Runs one input of the device fuzzer, from the same start as every other.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "harness.h"
#include "qemu/rcu.h"
#include "qemu/units.h"

#define OUT_BYTES 6 /* where they start in OP_OUT's arguments */
#define IDE_COMMAND 7

/* An input is cut short after about so many port accesses. */
#define WORK_LIMIT 20000

static unsigned work;

static int64_t pause_ns(uint8_t code)
{
    return code ? INT64_C(1) << code % 26 : 0;
}

/* Up to 127 as it stands, and then in strides, to fill the largest buffer. */
static unsigned repeats(uint8_t code)
{
    unsigned count = code < 128 ? code + 1 : (code - 123) * 32;

    work += count;
    return count;
}

/* The drives are QEMU's. These make them interrupt and move data. */
static uint8_t plain_ide_command(uint8_t byte)
{
    static const uint8_t commands[] = { 0xec, 0x90, 0xe5, 0x00 };

    return commands[byte % ARRAY_SIZE(commands)];
}

static void op_out(const uint8_t *arg)
{
    unsigned size = 1 << arg[2] % 3;
    unsigned bytes = arg[5] % (STEP_ARGS - OUT_BYTES) + 1;
    unsigned count = repeats(arg[3]);

    for (unsigned i = 0; i < count; i++) {
        uint8_t byte = arg[OUT_BYTES + i % bytes];

        if (arg[0] % SIO_SLOTS == SIO_SLOT_IDE &&
            arg[1] % 8 + size > IDE_COMMAND) {
            byte = plain_ide_command(byte);
        }
        port_out(guest_port(arg[0], arg[1]), size, byte * 0x01010101U);
        if (arg[4]) {
            clock_advance(pause_ns(arg[4]), false);
        }
    }
}

static void op_in(const uint8_t *arg)
{
    for (unsigned count = repeats(arg[3]); count; count--) {
        port_in(guest_port(arg[0], arg[1]), 1 << arg[2] % 3);
        if (arg[4]) {
            clock_advance(pause_ns(arg[4]), false);
        }
    }
}

static void op_handshake(const uint8_t *arg)
{
    const uint8_t *bytes = &arg[STEP_ARGS - HANDSHAKE_BYTES];

    for (unsigned count = repeats(arg[0]); count; count--) {
        for (unsigned i = 0; i < arg[1] % (HANDSHAKE_BYTES + 1); i++, work++) {
            unsigned offset = lduw_le_p(&arg[2]) & BIT(i) ? 0 : 2;

            port_out(guest_port(SIO_SLOT_PARALLEL, offset), 1, bytes[i]);
        }
    }
}

static void op_config(const uint8_t *arg)
{
    if (fuzz_chip->function[SIO_SLOT_CONFIG]) {
        guest_config(arg[0], arg[1], arg[2]);
    }
}

static void op_fdc_send(const uint8_t *arg)
{
    guest_fdc_send(&arg[1], arg[0] % STEP_ARGS);
}

static void op_fdc_resend(const uint8_t *arg)
{
    for (unsigned i = 0; i < arg[0] % (FDC_RESULT_MAX + 1); i++) {
        uint8_t byte = guest_result[(arg[1] + i) % FDC_RESULT_MAX] ^
                       (i == arg[2] ? arg[3] : 0);

        guest_fdc_send(&byte, 1);
    }
}

static void op_fdc_move(const uint8_t *arg)
{
    unsigned count = lduw_le_p(arg) % (4 * KiB);

    work += count / 4;
    guest_fdc_move(count, pause_ns(arg[2]));
}

static void op_fdc_wait(const uint8_t *arg)
{
    guest_fdc_wait(repeats(arg[0]));
}

static void op_dma(const uint8_t *arg)
{
    guest_dma(arg[0], arg[1], arg[2] << 16 | lduw_le_p(&arg[3]),
              lduw_le_p(&arg[5]));
}

static void op_ids(const uint8_t *arg)
{
    guest_fill_buffer(arg, &arg[4]);
}

static void op_clock(const uint8_t *arg)
{
    clock_advance((int64_t)arg[0] << arg[1] % 32, arg[2] & 1);
}

static void op_timers(const uint8_t *arg)
{
    for (unsigned i = 0; i <= arg[0]; i++) {
        clock_run_next_timer(NANOSECONDS_PER_SECOND);
    }
}

/* Our shortest timers on the host's clock are all due by then. */
static void op_host_time(const uint8_t *arg)
{
    g_usleep(1100);
    qemu_clock_run_timers(QEMU_CLOCK_REALTIME);
}

static void op_busy_host(const uint8_t *arg)
{
    qtest_allowed = !(arg[0] & 1);
}

static void op_disk(const uint8_t *arg)
{
    work += 1000;
    disks_change(arg[0], arg[1], arg[2] & 1);
}

static void op_zip_disk(const uint8_t *arg)
{
    work += 1000;
    disks_change_zip(arg[0] & 1, arg[1] & 1);
}

static void op_peer_send(const uint8_t *arg)
{
    for (unsigned count = repeats(arg[1]); count; count--) {
        peer_send(arg[0], &arg[3], arg[2] % (STEP_ARGS - 2));
    }
}

static void op_peer_state(const uint8_t *arg)
{
    peer_set(arg[0], arg[1], arg[2], arg[3]);
}

static void op_inspect(const uint8_t *arg)
{
    work += 500;
    knobs_inspect(arg[0]);
}

static void op_reset(const uint8_t *arg)
{
    work += 1000;
    machine_reset();
}

static void op_migrate(const uint8_t *arg)
{
    work += 1000;
    state_migrate();
}

static void op_snapshot(const uint8_t *arg)
{
    work += 1000;
    state_snapshot(arg[0] & 1);
}

static void (*const operations[OP_COUNT])(const uint8_t *arg) = {
    [OP_OUT] = op_out,
    [OP_IN] = op_in,
    [OP_CONFIG] = op_config,
    [OP_FDC_SEND] = op_fdc_send,
    [OP_FDC_RESEND] = op_fdc_resend,
    [OP_FDC_MOVE] = op_fdc_move,
    [OP_FDC_WAIT] = op_fdc_wait,
    [OP_DMA] = op_dma,
    [OP_IDS] = op_ids,
    [OP_CLOCK] = op_clock,
    [OP_TIMERS] = op_timers,
    [OP_HOST_TIME] = op_host_time,
    [OP_BUSY_HOST] = op_busy_host,
    [OP_DISK] = op_disk,
    [OP_PEER_SEND] = op_peer_send,
    [OP_PEER_STATE] = op_peer_state,
    [OP_PROPERTY] = knob_turn,
    [OP_INSPECT] = op_inspect,
    [OP_RESET] = op_reset,
    [OP_MIGRATE] = op_migrate,
    [OP_SNAPSHOT] = op_snapshot,
    [OP_HANDSHAKE] = op_handshake,
    [OP_ZIP_DISK] = op_zip_disk,
};

static void log_step(const Step *step)
{
    g_autoptr(GString) line = g_string_new(NULL);

    for (int i = 0; i < STEP_ARGS; i++) {
        g_string_append_printf(line, " %02x", step->arg[i]);
    }
    qemu_log("fuzzer: at %" PRId64 " ns, op %u:%s\n", fuzz_now_ns, step->op,
             line->str);
}

/* Returns how many steps it took: a run of OP_DAMAGE makes one load. */
static size_t run_step(const Step *steps, size_t count, const Menu *menu)
{
    size_t damages = 0;

    if (qemu_loglevel_mask(LOG_UNIMP)) {
        log_step(steps);
    }
    while (damages < count && steps[damages].op == OP_DAMAGE) {
        damages++;
    }
    if (damages && menu->damage) {
        work += 1000;
        state_load_damaged(steps, damages);
    } else if (!damages && steps->op < OP_COUNT) {
        operations[steps->op](steps->arg);
    }
    machine_settle();
    return MAX(damages, 1);
}

/* QEMU frees old memory maps only when it gets the lock that we hold. */
static void let_qemu_free_memory(void)
{
    static unsigned inputs;

    if (++inputs % 16 == 0) {
        drain_call_rcu();
    }
}

void run_input(const uint8_t *data, size_t size, const Menu *menu)
{
    static const uint8_t first_id[] = { 0, 0, 1, 2 };
    static const uint8_t next_id[] = { 0, 0, 1, 0 };
    const Step *steps = (const Step *)data;
    size_t count = size / sizeof(Step);

    machine_watch(true);
    state_restore();
    address_space_set(&address_space_memory, PAGE_BUFFER << 16, 0, 64 * KiB,
                      MEMTXATTRS_UNSPECIFIED);
    guest_fill_buffer(first_id, next_id);
    memset(guest_result, 0, sizeof(guest_result));

    work = 0;
    for (size_t i = 0; i < count && work < WORK_LIMIT;) {
        i += run_step(&steps[i], count - i, menu);
    }

    qtest_allowed = true;
    peers_restore();
    knobs_restore();
    disks_restore();
    machine_reset();
    guest_check_chip();
    machine_watch(false);
    let_qemu_free_memory();
}
