/*
 * The FIFO: paces one field's bytes between the buffer and the host, by DMA or
 * through the data register.
 *
 * The whole field is in the buffer. What the FIFO would hold is the distance
 * between the host's position and that of the disk, which follows from the
 * time. With fast timing the disk is always just where the host needs it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"

/* With real timing, DMA that keeps up is moved this many bytes at a time. */
#define DMA_BATCH 32

/*
 * Where the virtual clock follows the host's, a guest can lose any amount of
 * time through no fault of its own. It gets this much more before an overrun.
 */
#define BUSY_HOST_NS (250 * SCALE_MS)

static bool fifo_enabled(const SioFdc *s, bool to_host)
{
    return !FIELD_EX8(s->configure, CONFIGURE, NO_FIFO) &&
           !(s->mode[1] & (to_host ? R_MODE1_FRD_MASK : R_MODE1_FWR_MASK));
}

/* PC87334 3.1.7 and 5.3.2; 82078 5.2 */
static void choose_fifo(SioFdc *s)
{
    FdcStream *stream = &s->stream;
    unsigned threshold = FIELD_EX8(s->configure, CONFIGURE, THRESH);

    stream->non_dma = FIELD_EX8(s->specify[1], SPECIFY1, NON_DMA);
    stream->strobed = true;
    if (fifo_enabled(s, stream->to_host)) {
        stream->strobed =
            s->config.non_burst || FIELD_EX8(s->mode[1], MODE1, BST);
    } else if (s->family->deep_dma_outside_at && !stream->non_dma &&
               s->config.mode != SIO_FDC_MODE_AT) {
        threshold = FDC_FIFO_SIZE - 1;
    } else {
        stream->depth = stream->burst = stream->slack = 1;
        return;
    }
    stream->depth = FDC_FIFO_SIZE;
    stream->burst =
        MAX(FDC_FIFO_SIZE - threshold - s->family->threshold_bias, 1);
    stream->slack = threshold + 1;
}

/*
 * Begins a field whose first byte comes under the head at @start_ns. A stream
 * that was opened with FDC_NEVER goes on, with the bytes that it has taken.
 */
void sio_fdc_stream_open(SioFdc *s, bool to_host, uint32_t base,
                         uint32_t length, int64_t start_ns)
{
    if (!s->stream.open) {
        s->stream = (FdcStream){
            .open = true,
            .to_host = to_host,
            .base = base,
            .length = length,
        };
        choose_fifo(s);
        s->buffer_used = MAX(s->buffer_used, base + length);
    }
    s->stream.start_ns = start_ns;
}

void sio_fdc_stream_close(SioFdc *s)
{
    s->stream = (FdcStream){ .to_host = s->stream.to_host };
    sio_dma_request(&s->parent_obj.dma, false);
    sio_fdc_update_irq(s);
}

/* Completes @size bytes from a host that stopped short. */
void sio_fdc_stream_pad(SioFdc *s, uint32_t size)
{
    const FdcStream *stream = &s->stream;
    uint8_t *field = s->buffer + stream->base;
    /* Until the host sends a byte, the field has those of the last sector. */
    uint32_t sent = stream->pos ?: s->job.sectors ? sio_fdc_host_bytes(s) : 0;
    bool repeat = stream->overrun && s->family->underrun_repeats && sent;

    if (stream->pos < size && sent <= size &&
        size <= FDC_BUFFER_SIZE - stream->base) {
        memset(field + stream->pos, repeat ? field[sent - 1] : 0,
               size - stream->pos);
    }
}

static bool dma_pins_work(const SioFdc *s)
{
    return sio_fdc_pins_enabled(s) && sio_fdc_clocked(s);
}

bool sio_fdc_drq(const SioFdc *s)
{
    return sio_fdc_requesting(s) && !s->stream.non_dma && dma_pins_work(s);
}

#define dma_misuse(s, fault, ...)                                         \
    sio_fdc_misuse(s, FDC_RULE_DMA, "%s with " fault, (s)->command->name, \
                   ##__VA_ARGS__)

/* Once a command, when it first needs the channel. */
static void check_dma(SioFdc *s)
{
    FdcStream *stream = &s->stream;
    SioDmaState state = sio_dma_state(&s->parent_obj.dma);
    int channel = s->parent_obj.dma.channel;

    s->job.dma_checked = true;
    if (!sio_fdc_pins_enabled(s)) {
        dma_misuse(s, "DMAEN clear in the DOR; no data moves");
    } else if (state == SIO_DMA_UNCONNECTED) {
        dma_misuse(s, "no DMA channel assigned; no data moves");
    } else if (state == SIO_DMA_MASKED) {
        dma_misuse(s, "DMA channel %d masked; no data moves", channel);
    } else if (state == SIO_DMA_FROM_MEMORY && stream->to_host) {
        dma_misuse(s, "DMA channel %d set to read memory; the data is lost",
                   channel);
    } else if (state == SIO_DMA_TO_MEMORY && !stream->to_host) {
        dma_misuse(s, "DMA channel %d set to write memory; it gets FFh",
                   channel);
    } else if (state == SIO_DMA_VERIFY && !stream->to_host) {
        dma_misuse(s, "DMA channel %d set to verify; it gets FFh", channel);
    } else if (state == SIO_DMA_VERIFY && s->variant->verify_needs_byte_mode &&
               stream->depth > 1) {
        dma_misuse(s,
                   "the FIFO on and DMA channel %d set to verify; it overruns",
                   channel);
        stream->overrun = true;
    }
}

static void move_by_dma(SioFdc *s)
{
    FdcStream *stream = &s->stream;
    SioDma *dma = &s->parent_obj.dma;
    uint8_t *bytes = s->buffer + stream->base + stream->pos;
    size_t count = stream->limit - stream->pos;
    bool terminal_count = false;

    if (!s->job.dma_checked &&
        (stream->start_ns != FDC_NEVER || sio_dma_remaining(dma) > 0)) {
        check_dma(s);
    }
    if (!dma_pins_work(s)) {
        return;
    }
    stream->pos += stream->to_host ?
                       sio_dma_to_memory(dma, bytes, count, &terminal_count) :
                       sio_dma_from_memory(dma, bytes, count, &terminal_count);
    if (terminal_count) {
        stream->terminal_count = true;
        stream->length = stream->limit = stream->pos;
    }
}

/* Does the disk set the pace, and not the host? */
static bool paced(const SioFdc *s)
{
    return sio_fdc_real_time(s) && s->stream.start_ns != FDC_NEVER &&
           !s->stream.overrun && !s->job.cut;
}

/*
 * The spin at which the host could have moved @count bytes. A byte that is
 * read has to pass the head first. One that is written leaves the FIFO as it
 * begins to, and makes room for another.
 */
static int64_t spin_for(const SioFdc *s, uint32_t count)
{
    const FdcStream *stream = &s->stream;
    int64_t bytes =
        stream->to_host ? count : (int64_t)count - stream->depth - 1;

    return stream->start_ns + bytes * s->job.byte_ns;
}

/* The inverse. */
static uint32_t count_at(const SioFdc *s, int64_t spin_ns)
{
    const FdcStream *stream = &s->stream;
    int64_t count = (spin_ns - spin_for(s, 0)) / s->job.byte_ns;

    count = MAX(count, stream->to_host ? 0 : stream->depth);
    return MIN(count, stream->length);
}

/* PC87334 10.3.2 gives the period of the microcode's clock. */
static int64_t service_ns(const SioFdc *s)
{
    unsigned kbps = sio_fdc_kbps(s);
    int64_t clock_ns = (kbps > 500 ? 125000 : 62500) / kbps;

    return (int64_t)s->stream.slack * s->job.byte_ns - s->family->service_ns -
           s->family->service_clocks * clock_ns;
}

static void overrun(SioFdc *s)
{
    FdcStream *stream = &s->stream;
    /* The host can still have what the FIFO holds. */
    uint32_t good = MIN(stream->length,
                        stream->pos + (stream->to_host ? stream->depth : 0));

    sio_fdc_misuse(s, FDC_RULE_SERVICE_TIME,
                   "%s left the FIFO unserved for over %" PRId64 " ns at byte "
                   "%u; it ends with an overrun",
                   s->command->name, service_ns(s), stream->pos);
    stream->overrun = true;
    if (s->family->overrun_offers_rest && stream->to_host &&
        stream->depth > 1) {
        /* PC87334 4.1.9: "the last correctly read byte is transferred" */
        uint8_t *field = s->buffer + stream->base;

        memset(field + good, field[good - 1], stream->length - good);
    } else {
        stream->length = good;
    }
    stream->limit = stream->length;
}

/* The request is up. */
static void await_service(SioFdc *s, int64_t now_ns)
{
    FdcStream *stream = &s->stream;
    int64_t asked_ns =
        MAX(spin_for(s, stream->pos + stream->burst), stream->asked_ns);

    if (now_ns > asked_ns + service_ns(s)) {
        if (stream->forgiven || !sio_clock_follows_host()) {
            overrun(s);
            return;
        }
        stream->forgiven = true;
        asked_ns = stream->asked_ns = now_ns + BUSY_HOST_NS;
    }
    sio_fdc_spin_reached(s, asked_ns + service_ns(s) + 1);
}

/* The request is down. Is it time for the next? */
static bool request_due(SioFdc *s)
{
    const FdcStream *stream = &s->stream;
    unsigned burst = stream->burst;

    if (stream->pos == 0 && !stream->to_host) {
        return true;
    }
    if (stream->pos > 0 && !stream->non_dma) {
        burst = DMA_BATCH;
    }
    return sio_fdc_spin_reached(
        s, spin_for(s, MIN(stream->pos + burst, stream->length)));
}

/* Real timing. A request lasts until the FIFO is empty, or full. */
static void run_paced(SioFdc *s)
{
    FdcStream *stream = &s->stream;
    int64_t now_ns = sio_floppy_spin_ns(sio_fdc_drive(s, s->job.drive));

    while (stream->pos < stream->length && paced(s)) {
        uint32_t pos = stream->pos;

        if (!stream->in_burst) {
            if (!request_due(s)) {
                return;
            }
            /* The clock may have moved on since we read it. */
            now_ns = sio_floppy_spin_ns(sio_fdc_drive(s, s->job.drive));
            stream->in_burst = true;
            stream->asked_ns = now_ns;
        }
        stream->limit = MAX(count_at(s, now_ns), stream->limit);
        if (!stream->non_dma && sio_fdc_requesting(s)) {
            move_by_dma(s);
            stream->forgiven &= stream->pos == pos;
        }
        if (sio_fdc_requesting(s)) {
            await_service(s, now_ns);
            return;
        }
        stream->in_burst = false;
    }
}

static void run_unpaced(SioFdc *s)
{
    FdcStream *stream = &s->stream;

    if (stream->start_ns == FDC_NEVER) {
        stream->limit = MAX(MIN(stream->depth, stream->length), stream->pos);
    } else if (!stream->non_dma) {
        stream->limit = stream->length;
    } else if (!sio_fdc_requesting(s)) {
        bool fills = stream->pos == 0 && !stream->to_host;
        unsigned count = fills ? stream->depth : stream->burst;

        stream->limit = MIN(stream->pos + count, stream->length);
    }
    if (!stream->non_dma && sio_fdc_requesting(s)) {
        move_by_dma(s);
    }
}

/*
 * After an overrun, does the command end without the bytes that are left?
 * DMA in single bytes has no FIFO to empty (PC87334 5.3.2.1).
 */
static bool abandoned(const SioFdc *s)
{
    const FdcStream *stream = &s->stream;

    return stream->overrun && (!s->family->overrun_waits ||
                               (!stream->non_dma && stream->depth == 1));
}

/* Returns whether the field can end, as far as the host's part goes. */
bool sio_fdc_stream_run(SioFdc *s)
{
    if (paced(s)) {
        run_paced(s);
    }
    if (!paced(s)) {
        run_unpaced(s);
    }
    return s->stream.pos == s->stream.length || abandoned(s);
}

/* The host has moved a byte through the data register. */
void sio_fdc_stream_served(SioFdc *s)
{
    FdcStream *stream = &s->stream;
    bool emptied = stream->pos == stream->limit;

    stream->forgiven = false;
    if (!emptied && !stream->strobed) {
        return;
    }
    if (emptied) {
        bool goes_on = stream->pos < stream->length;

        if (sio_fdc_real_time(s) || !goes_on || stream->start_ns == FDC_NEVER) {
            if (stream->strobed || !goes_on || !sio_fdc_real_time(s)) {
                sio_function_set_irq(&s->parent_obj, false);
            }
            sio_fdc_run(s);
            return;
        }
        stream->limit = MIN(stream->pos + stream->burst, stream->length);
    }
    if (sio_fdc_pins_enabled(s)) {
        sio_function_renew_irq(&s->parent_obj);
    }
}
