/*
 * The ECP hardware: the FIFO, its handshakes with the peripheral, and DMA.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "internal.h"

/* How often to look at a peripheral that cannot tell us that it is ready. */
#define POLL_NS (100 * SCALE_US)

/*
 * Channel addresses never fill the FIFO, so a peripheral could send them for
 * ever: a printer that takes each request for a negotiation seems to. After a
 * few in a row the port pauses, in either timing.
 */
#define CHANNELS_BEFORE_PAUSE 4
#define PAUSE_NS (10 * SCALE_MS)

/*
 * The least time in each state. They add up to the 500 KB/s of mode 010 and
 * the 2 MB/s of mode 011 (FDC37C669, ECP Parallel Port Timing and Figure 19).
 */
static const uint16_t fifo_state_ns[CYCLE_STATES] = {
    [CYCLE_SETUP] = 680,
    [CYCLE_STROBE] = 660,
    [CYCLE_HOLD] = 660,
};

static const uint16_t ecp_state_ns[CYCLE_STATES] = {
    [CYCLE_SETUP] = 125,   [CYCLE_STROBE] = 250, [CYCLE_HOLD] = 125,
    [CYCLE_REQUEST] = 250, [CYCLE_ACCEPT] = 250,
};

void sio_ecp_push(SioParallel *s, uint8_t byte, bool command)
{
    s->command_tags |= command << fifo8_num_used(&s->fifo);
    fifo8_push(&s->fifo, byte);
}

uint8_t sio_ecp_pop(SioParallel *s)
{
    s->command_tags >>= 1;
    s->last_read = fifo8_pop(&s->fifo);
    return s->last_read;
}

void sio_ecp_abort_cycle(SioParallel *s)
{
    sio_pin_timer_stop(&s->timer);
    s->cycle = CYCLE_IDLE;
    s->cycle_is_command = false;
    s->run_length = 0;
    s->run_left = 0;
    s->channels_dropped = 0;
}

void sio_ecp_clear_fifo(SioParallel *s)
{
    fifo8_reset(&s->fifo);
    s->command_tags = 0;
}

static bool peripheral_polled(const SioParallel *s)
{
    return s->bus.peripheral && s->bus.ops->polled;
}

static void enter_state(SioParallel *s, EcpCycle state)
{
    const uint16_t *state_ns =
        ecr_mode(s) == ECR_FIFO ? fifo_state_ns : ecp_state_ns;

    s->cycle = state;
    if (state_ns[state] &&
        (s->parent_obj.options.real_time || peripheral_polled(s))) {
        sio_pin_timer_start(&s->timer, state_ns[state]);
    }
    parallel_drive(s, parallel_outputs(s));
}

/* A byte stays in the FIFO until its strobe ends (PC87334 7.9, note 4). */
static bool forward_step(SioParallel *s)
{
    bool busy = s->inputs & SIO_PIN_BUSY;
    bool interlocked = ecr_mode(s) == ECR_ECP;

    switch (s->cycle) {
    case CYCLE_IDLE:
        if (busy || fifo8_is_empty(&s->fifo)) {
            return false;
        }
        s->data = s->fifo.data[s->fifo.head];
        s->cycle_is_command = interlocked && (s->command_tags & 1);
        enter_state(s, CYCLE_SETUP);
        return true;
    case CYCLE_SETUP:
        if (!busy) {
            enter_state(s, CYCLE_STROBE);
        }
        return !busy;
    case CYCLE_STROBE:
        if (interlocked && !busy) {
            return false;
        }
        sio_ecp_pop(s);
        enter_state(s, CYCLE_HOLD);
        return true;
    default:
        s->cycle_is_command = false;
        enter_state(s, CYCLE_IDLE);
        return true;
    }
}

/* The byte after a count is data, whatever BUSY says (PC87334 7.9.3). */
static void reverse_receive(SioParallel *s)
{
    uint8_t byte = s->inputs & SIO_PINS_DATA;

    if (s->run_length || (s->inputs & SIO_PIN_BUSY)) {
        s->run_byte = byte;
        s->run_left = MAX(s->run_length, 1);
        s->run_length = 0;
        s->channels_dropped = 0;
    } else if (!(byte & SIO_ECP_CHANNEL)) {
        s->run_length = byte + 1;
    } else if (++s->channels_dropped >= CHANNELS_BEFORE_PAUSE) {
        s->channels_dropped = 0;
        sio_pin_timer_start(&s->timer, PAUSE_NS);
    }
}

static bool reverse_step(SioParallel *s)
{
    bool ack = !(s->inputs & SIO_PIN_NACK);

    switch (s->cycle) {
    case CYCLE_REQUEST:
        if (ack) {
            enter_state(s, CYCLE_ACCEPT);
        }
        return ack;
    case CYCLE_ACCEPT:
        if (!ack) {
            reverse_receive(s);
            enter_state(s, CYCLE_IDLE);
        }
        return !ack;
    default:
        if (fifo8_is_full(&s->fifo)) {
            return false;
        }
        if (s->run_left) {
            s->run_left--;
            sio_ecp_push(s, s->run_byte, false);
        } else {
            enter_state(s, CYCLE_REQUEST);
        }
        return true;
    }
}

static bool awaits_peripheral(SioParallel *s, bool reverse)
{
    return s->cycle != CYCLE_IDLE || (!reverse && !fifo8_is_empty(&s->fifo));
}

static void run_handshakes(SioParallel *s)
{
    bool reverse = parallel_reversed(s);
    bool polled = peripheral_polled(s);

    while (ecr_mode(s) != ECR_TEST && !sio_pin_timer_running(&s->timer)) {
        if (polled) {
            parallel_sense(s, SIO_PINS_STATUS | (reverse ? SIO_PINS_DATA : 0));
        }
        if (!(reverse ? reverse_step(s) : forward_step(s))) {
            if (polled && awaits_peripheral(s, reverse)) {
                sio_pin_timer_start(&s->timer, POLL_NS);
            }
            break;
        }
    }
}

static void request_service(SioParallel *s)
{
    s->ecr |= R_ECR_SERVICE_MASK;
    sio_parallel_irq_pulse(s);
}

/*
 * The DMA cycles that the FIFO could take now. The test FIFO does not stall, so
 * that software can time a long transfer into it (PC87334 7.10).
 */
static uint32_t dma_cycles_wanted(SioParallel *s)
{
    if (!FIELD_EX8(s->ecr, ECR, DMA_ENABLE) ||
        FIELD_EX8(s->ecr, ECR, SERVICE)) {
        return 0;
    }
    if (parallel_reversed(s)) {
        return fifo8_num_used(&s->fifo);
    }
    return ecr_mode(s) == ECR_TEST ? ECP_FIFO_SIZE : fifo8_num_free(&s->fifo);
}

static void check_dma_channel(SioParallel *s, bool reverse)
{
    SioDmaState state = sio_dma_state(&s->parent_obj.dma);

    if (state == SIO_DMA_UNCONNECTED) {
        sio_dead_end(&s->parent_obj, SIO_NEED_DMA,
                     "DMA enabled in the ECR while the port has no channel; "
                     "nothing moves");
    } else if (state == (reverse ? SIO_DMA_FROM_MEMORY : SIO_DMA_TO_MEMORY)) {
        parallel_misuse(s, ecp_dma,
                        "DMA channel %d set against the port's direction; %s",
                        s->parent_obj.dma.channel,
                        reverse ? "the bytes are lost" : "the FIFO gets FFh");
    }
}

static size_t dma_fill_fifo(SioParallel *s, size_t count, bool *tc)
{
    uint8_t buf[ECP_FIFO_SIZE];

    count = sio_dma_from_memory(&s->parent_obj.dma, buf, count, tc);
    for (size_t i = 0; i < count && !fifo8_is_full(&s->fifo); i++) {
        sio_ecp_push(s, buf[i], false);
    }
    return count;
}

static size_t dma_drain_fifo(SioParallel *s, size_t count, bool *tc)
{
    const uint8_t *head = s->fifo.data + s->fifo.head;

    count = MIN(count, ECP_FIFO_SIZE - s->fifo.head);
    count = sio_dma_to_memory(&s->parent_obj.dma, head, count, tc);
    for (size_t i = 0; i < count; i++) {
        sio_ecp_pop(s);
    }
    return count;
}

/*
 * Returns whether any bytes moved. Terminal count stops DMA even if the 8237
 * reloads itself, so the caller's loop ends.
 */
static bool run_dma(SioParallel *s)
{
    bool reverse = parallel_reversed(s);
    size_t count = dma_cycles_wanted(s);
    bool tc;

    if (!count) {
        return false;
    }
    if (sio_misuse_wanted(&s->parent_obj)) {
        check_dma_channel(s, reverse);
    }
    count =
        reverse ? dma_drain_fifo(s, count, &tc) : dma_fill_fifo(s, count, &tc);
    if (tc) {
        request_service(s);
    }
    return count;
}

/* The free bytes, or in reverse the waiting ones, for a service interrupt. */
static uint32_t service_threshold(const SioParallel *s)
{
    if (s->variant->fixed_threshold) {
        return s->variant->fixed_threshold;
    }
    /* Thresholds of 15 and 16 are the same (FDC37C669, Programmed I/O). */
    return MAX(ECP_FIFO_SIZE - (s->config.fifo_threshold + 1), 1);
}

static void check_threshold(SioParallel *s)
{
    uint32_t count = parallel_reversed(s) ? fifo8_num_used(&s->fifo) :
                                            fifo8_num_free(&s->fifo);

    if (!(s->ecr & (R_ECR_DMA_ENABLE_MASK | R_ECR_SERVICE_MASK)) &&
        count >= service_threshold(s)) {
        request_service(s);
    }
}

void sio_ecp_run(SioParallel *s)
{
    EcrMode mode = ecr_mode(s);
    bool running = (mode == ECR_FIFO || mode == ECR_ECP || mode == ECR_TEST) &&
                   s->enabled && s->config.ecp_clocked;

    if (running) {
        do {
            run_handshakes(s);
        } while (run_dma(s));
        check_threshold(s);
    }
    sio_dma_request(&s->parent_obj.dma, running && dma_cycles_wanted(s));
}
