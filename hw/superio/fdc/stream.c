/*
 * The FIFO: streams one field's bytes between the buffer and the guest, by DMA
 * or through the data register.
 *
 * The whole field is in the buffer. What the FIFO would hold is the distance
 * between the guest's position in it and the head's, which follows from the
 * time. With fast timing the disk is always just where the guest needs it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/busy-host.h"
#include "core.h"

/* With real timing, DMA that keeps up is moved this many bytes at a time. */
#define DMA_BATCH 32

static bool fifo_enabled(const SioFdc *s, bool to_guest)
{
    return !FIELD_EX8(s->configure, CONFIGURE, NO_FIFO) &&
           !(s->mode[1] & (to_guest ? R_MODE1_FRD_MASK : R_MODE1_FWR_MASK));
}

/* Applies the FIFO's settings (PC87334 3.1.7 and 5.3.2; 82078 5.2). */
static void choose_fifo(SioFdc *s)
{
    FdcStream *stream = &s->stream;
    unsigned threshold = FIELD_EX8(s->configure, CONFIGURE, THRESH);

    stream->non_dma = sio_fdc_non_dma(s);
    stream->non_burst = true;
    if (fifo_enabled(s, stream->to_guest)) {
        stream->non_burst =
            s->config.non_burst || FIELD_EX8(s->mode[1], MODE1, BST);
    } else if (s->family->dma_fifo_outside_at_mode && !stream->non_dma &&
               s->config.mode != SIO_FDC_MODE_AT) {
        threshold = FDC_FIFO_SIZE - 1;
    } else {
        stream->depth = stream->burst = stream->service_bytes = 1;
        return;
    }
    stream->depth = FDC_FIFO_SIZE;
    stream->burst =
        MAX(FDC_FIFO_SIZE - threshold - s->family->threshold_bias, 1);
    stream->service_bytes = threshold + 1;
}

/*
 * Begins a field whose first byte reaches the head at @start_rotation_ns. A
 * stream that was opened early, with FDC_NEVER, keeps the bytes that it has
 * taken.
 */
void sio_fdc_stream_open(SioFdc *s, bool to_guest, uint32_t base,
                         uint32_t length, int64_t start_rotation_ns)
{
    if (!s->stream.open) {
        s->stream = (FdcStream){
            .open = true,
            .to_guest = to_guest,
            .base = base,
            .length = length,
        };
        choose_fifo(s);
        s->buffer_used = MAX(s->buffer_used, base + length);
    }
    s->stream.start_rotation_ns = start_rotation_ns;
}

/* Pads the field to @size bytes, if the guest has sent fewer. */
void sio_fdc_stream_pad(SioFdc *s, uint32_t size)
{
    const FdcStream *stream = &s->stream;
    uint8_t *field = s->buffer + stream->base;
    /* Until the guest sends a byte, the buffer still has the last sector's. */
    uint32_t sent = stream->pos             ?:
                        s->job.sectors_done ? sio_fdc_bytes_per_sector(s) :
                                              0;
    bool repeat = stream->overrun && s->family->underrun_repeats && sent;

    if (stream->pos < size && sent <= size &&
        size <= FDC_BUFFER_SIZE - stream->base) {
        memset(field + stream->pos, repeat ? field[sent - 1] : 0,
               size - stream->pos);
    }
}

#define dma_misuse(s, fault, ...)                                         \
    sio_fdc_misuse(s, FDC_RULE_DMA, "%s with " fault, (s)->command->name, \
                   ##__VA_ARGS__)

/* Reports a wrong set-up of the channel, when a command first needs it. */
static void check_dma(SioFdc *s)
{
    FdcStream *stream = &s->stream;
    SioDmaState state = sio_dma_state(&s->parent_obj.dma);
    int channel = s->parent_obj.dma.channel;

    s->job.dma_checked = true;
    if (!sio_fdc_pins_enabled(s)) {
        dma_misuse(s, "DMAEN clear in the DOR; no data moves");
    } else if (state == SIO_DMA_UNCONNECTED) {
        sio_dead_end(&s->parent_obj, SIO_NEED_DMA,
                     "%s with no DMA channel assigned; no data moves",
                     s->command->name);
    } else if (state == SIO_DMA_MASKED) {
        dma_misuse(s, "DMA channel %d masked; no data moves", channel);
    } else if (state == SIO_DMA_FROM_MEMORY && stream->to_guest) {
        dma_misuse(s, "DMA channel %d set to read memory; the data is lost",
                   channel);
    } else if (state == SIO_DMA_TO_MEMORY && !stream->to_guest) {
        dma_misuse(s, "DMA channel %d set to write memory; it gets FFh",
                   channel);
    } else if (state == SIO_DMA_VERIFY && !stream->to_guest) {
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

    if (!s->job.dma_checked && (stream->start_rotation_ns != FDC_NEVER ||
                                sio_dma_remaining(dma) > 0)) {
        check_dma(s);
    }
    if (!sio_fdc_dma_connected(s)) {
        return;
    }
    stream->pos += stream->to_guest ?
                       sio_dma_to_memory(dma, bytes, count, &terminal_count) :
                       sio_dma_from_memory(dma, bytes, count, &terminal_count);
    if (terminal_count) {
        stream->terminal_count = true;
        stream->length = stream->limit = stream->pos;
    }
}

/* Does the disk set the pace, and not the guest? */
static bool disk_sets_pace(const SioFdc *s)
{
    return sio_fdc_real_time(s) && s->stream.start_rotation_ns != FDC_NEVER &&
           !s->stream.overrun && !s->job.disk.lost_in_field;
}

/*
 * The rotation time at which the guest could have moved @count bytes. A byte
 * that is read has to pass the head first. One that is written leaves the FIFO
 * as it reaches the head, and makes room for another.
 */
static int64_t rotation_for_count(const SioFdc *s, uint32_t count)
{
    const FdcStream *stream = &s->stream;
    int64_t bytes =
        stream->to_guest ? count : (int64_t)count - stream->depth - 1;

    return stream->start_rotation_ns + bytes * s->job.byte_ns;
}

/* The inverse: how many bytes the guest could have moved by @rotation_ns. */
static uint32_t count_at_rotation(const SioFdc *s, int64_t rotation_ns)
{
    const FdcStream *stream = &s->stream;
    int64_t count = (rotation_ns - rotation_for_count(s, 0)) / s->job.byte_ns;

    count = MAX(count, stream->to_guest ? 0 : stream->depth);
    return MIN(count, stream->length);
}

/*
 * How long the guest has to answer a request. PC87334 10.3.2 gives the period
 * of the controller's clock.
 */
static int64_t service_ns(const SioFdc *s)
{
    unsigned kbps = sio_fdc_kbps(s);
    int64_t clock_ns = (kbps > 500 ? 125000 : 62500) / kbps;

    return (int64_t)s->stream.service_bytes * s->job.byte_ns -
           s->family->service_ns - s->family->service_clocks * clock_ns;
}

static void overrun(SioFdc *s)
{
    FdcStream *stream = &s->stream;
    /* The guest can still read what the FIFO holds. */
    uint32_t good = MIN(stream->length,
                        stream->pos + (stream->to_guest ? stream->depth : 0));

    sio_fdc_misuse(s, FDC_RULE_SERVICE_TIME,
                   "%s left the FIFO unserved for over %" PRId64 " ns at byte "
                   "%u; it ends with an overrun",
                   s->command->name, service_ns(s), stream->pos);
    stream->overrun = true;
    if (s->family->overrun_offers_rest && stream->to_guest &&
        stream->depth > 1) {
        /* PC87334 4.1.9: "the last correctly read byte is transferred" */
        uint8_t *field = s->buffer + stream->base;

        memset(field + good, field[good - 1], stream->length - good);
    } else {
        stream->length = good;
    }
    stream->limit = stream->length;
}

/* The request is active. Waits for its deadline, and then overruns. */
static void await_service(SioFdc *s, int64_t rotation_ns)
{
    FdcStream *stream = &s->stream;
    int64_t request_rotation_ns =
        MAX(rotation_for_count(s, stream->pos + stream->burst),
            stream->request_rotation_ns);

    if (rotation_ns > request_rotation_ns + service_ns(s)) {
        int64_t allowance_ns =
            sio_busy_host_allowance_ns(SIO_DEADLINE_FDC_FIFO);

        if (stream->deadline_extended || !allowance_ns) {
            overrun(s);
            return;
        }
        stream->deadline_extended = true;
        request_rotation_ns = stream->request_rotation_ns =
            rotation_ns + allowance_ns;
    }
    sio_fdc_rotation_reached(s, request_rotation_ns + service_ns(s) + 1);
}

/* The request is inactive. Is it time for the next? */
static bool request_due(SioFdc *s)
{
    const FdcStream *stream = &s->stream;
    unsigned burst = stream->burst;

    if (stream->pos == 0 && !stream->to_guest) {
        return true;
    }
    if (stream->pos > 0 && !stream->non_dma) {
        burst = DMA_BATCH;
    }
    return sio_fdc_rotation_reached(
        s, rotation_for_count(s, MIN(stream->pos + burst, stream->length)));
}

/* Real timing. A request lasts until the FIFO is empty, or full. */
static void run_at_disk_pace(SioFdc *s)
{
    FdcStream *stream = &s->stream;
    int64_t rotation_ns = sio_floppy_rotation_ns(sio_fdc_job_drive(s));

    while (stream->pos < stream->length && disk_sets_pace(s)) {
        uint32_t pos = stream->pos;

        if (!stream->in_burst) {
            if (!request_due(s)) {
                return;
            }
            /* The clock may have moved on since we read it. */
            rotation_ns = sio_floppy_rotation_ns(sio_fdc_job_drive(s));
            stream->in_burst = true;
            stream->request_rotation_ns = rotation_ns;
        }
        stream->limit = MAX(count_at_rotation(s, rotation_ns), stream->limit);
        if (!stream->non_dma && sio_fdc_requesting(s)) {
            move_by_dma(s);
            stream->deadline_extended &= stream->pos == pos;
        }
        if (sio_fdc_requesting(s)) {
            await_service(s, rotation_ns);
            return;
        }
        stream->in_burst = false;
    }
}

/* Moves the part of a batch of DMA cycles that a real chip has done by now. */
void sio_fdc_stream_catch_up(SioFdc *s)
{
    FdcStream *stream = &s->stream;

    if (stream->open && !stream->non_dma && disk_sets_pace(s)) {
        stream->limit = MAX(
            count_at_rotation(s, sio_floppy_rotation_ns(sio_fdc_job_drive(s))),
            stream->limit);
        if (stream->pos < stream->limit) {
            move_by_dma(s);
        }
    }
}

static void run_at_guest_pace(SioFdc *s)
{
    FdcStream *stream = &s->stream;

    if (stream->start_rotation_ns == FDC_NEVER) {
        stream->limit = MAX(MIN(stream->depth, stream->length), stream->pos);
    } else if (!stream->non_dma) {
        stream->limit = stream->length;
    } else if (!sio_fdc_requesting(s)) {
        bool fills = stream->pos == 0 && !stream->to_guest;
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
static bool ends_without_remaining_bytes(const SioFdc *s)
{
    const FdcStream *stream = &s->stream;

    return stream->overrun && (!s->family->overrun_waits ||
                               (!stream->non_dma && stream->depth == 1));
}

/* Moves what can be moved. Returns whether the guest has done its part. */
bool sio_fdc_stream_run(SioFdc *s)
{
    if (disk_sets_pace(s)) {
        run_at_disk_pace(s);
    }
    if (!disk_sets_pace(s)) {
        run_at_guest_pace(s);
    }
    return s->stream.pos == s->stream.length || ends_without_remaining_bytes(s);
}

/*
 * The guest has moved a byte through the data register. Returns whether the
 * controller has to run.
 */
bool sio_fdc_stream_served(SioFdc *s)
{
    FdcStream *stream = &s->stream;
    bool emptied = stream->pos == stream->limit;

    stream->deadline_extended = false;
    if (!emptied && !stream->non_burst) {
        return false;
    }
    if (emptied) {
        bool goes_on = stream->pos < stream->length;

        if (sio_fdc_real_time(s) || !goes_on ||
            stream->start_rotation_ns == FDC_NEVER) {
            if (stream->non_burst || !goes_on || !sio_fdc_real_time(s)) {
                sio_function_set_irq(&s->parent_obj, false);
            }
            return true;
        }
        stream->limit = MIN(stream->pos + stream->burst, stream->length);
    }
    if (sio_fdc_pins_enabled(s)) {
        sio_function_renew_irq(&s->parent_obj);
    }
    return false;
}
