/*
 * Format Track, and Format and Write.
 *
 * The guest's IDs and data are collected during one revolution. Meanwhile
 * job.rotation_ns stays at the index pulse that began it. The track is written
 * as a whole at the end.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"

#define ID_BYTES 4

/* From an ID's last byte to the first of the data, apart from gap 2. */
#define MFM_ID_TO_DATA 18
#define FM_ID_TO_DATA 9

static SioTrackLayout layout(const SioFdc *s)
{
    return (SioTrackLayout){
        .encoding = s->params.encoding,
        .rate_kbps = sio_fdc_kbps(s),
        .iso = s->iso || FIELD_EX8(s->mode[0], MODE0, IAF),
        .gap2 = sio_fdc_job_gap2(s),
        .gap3 = s->params.gap3,
        .n = s->params.n,
        .filler = s->params.filler,
    };
}

static bool with_data(const SioFdc *s)
{
    return s->command->action == FDC_ACTION_FORMAT_AND_WRITE;
}

static uint32_t field_size(const SioFdc *s)
{
    return sio_sector_size(s->params.n);
}

/*
 * Where the present sector's data goes in the buffer, after that of the sectors
 * before it. Its ID is received at the same place first.
 */
static uint32_t field_base(const SioFdc *s)
{
    return with_data(s) ? s->job.sectors_done * field_size(s) : 0;
}

/* The rotation time of the byte @offset bytes after the present sector's C. */
static int64_t sector_rotation_ns(const SioFdc *s, uint32_t offset)
{
    SioTrackLayout track = layout(s);
    int64_t pos = sio_layout_id_pos(&track, s->job.sectors_done) + 1 + offset;

    return s->job.rotation_ns + pos * s->job.byte_ns;
}

static uint32_t data_offset(const SioFdc *s)
{
    bool fm = s->params.encoding == SIO_ENCODING_FM;

    return ID_BYTES + sio_fdc_job_gap2(s) +
           (fm ? FM_ID_TO_DATA : MFM_ID_TO_DATA);
}

static bool finish_track(SioFdc *s)
{
    sio_fdc_job_end_field(s);
    s->job.stage = FDC_STAGE_FORMAT_END;
    return true;
}

/*
 * Is there another sector to format? Data that would not fit in the buffer
 * would not fit in one revolution either.
 */
static bool has_next_sector(const SioFdc *s)
{
    return s->job.sectors_done < s->params.sector_count &&
           field_base(s) + field_size(s) <= FDC_BUFFER_SIZE;
}

static bool begin_id(SioFdc *s)
{
    if (!has_next_sector(s) || s->job.sector.is_last ||
        s->job.disk.lost_in_field) {
        return finish_track(s);
    }
    sio_fdc_stream_open(s, false, field_base(s), ID_BYTES,
                        sector_rotation_ns(s, 0));
    s->job.stage = FDC_STAGE_FORMAT_ID;
    return true;
}

void sio_fdc_format_begin(SioFdc *s)
{
    unsigned bits = s->params.encoding == SIO_ENCODING_FM ? 16 : 8;

    s->job.byte_ns = bits * SCALE_MS / sio_fdc_kbps(s);
    s->data_latches |= R_SRB_WGATE_MASK | R_SRB_WDATA_MASK;
    begin_id(s);
}

/* Has a field of @size bytes come from the guest, and passed the head? */
static bool field_done(SioFdc *s, uint32_t offset, uint32_t size)
{
    if (!sio_fdc_stream_run(s) ||
        !sio_fdc_rotation_reached(s, sector_rotation_ns(s, offset + size))) {
        return false;
    }
    sio_fdc_stream_pad(s, size);
    s->job.sector.is_last |= s->stream.terminal_count || s->stream.overrun;
    s->job.st1 |= s->stream.overrun ? ST1_OVERRUN : 0;
    return true;
}

bool sio_fdc_format_id(SioFdc *s)
{
    FdcJob *job = &s->job;
    const uint8_t *id = s->buffer + field_base(s);

    if (!has_next_sector(s)) {
        return finish_track(s);
    }
    if (!field_done(s, 0, ID_BYTES)) {
        return false;
    }
    if (s->stream.overrun) {
        return finish_track(s);
    }
    memcpy(job->ids[job->sectors_done], id, ID_BYTES);
    job->id = (SioSectorId){ id[0], id[1], id[2], id[3] };
    sio_fdc_job_end_field(s);

    if (!with_data(s)) {
        job->sectors_done++;
        return begin_id(s);
    }
    sio_fdc_stream_open(s, false, field_base(s),
                        job->sector.is_last ? 0 : field_size(s),
                        sector_rotation_ns(s, data_offset(s)));
    job->stage = FDC_STAGE_FORMAT_DATA;
    return true;
}

bool sio_fdc_format_data(SioFdc *s)
{
    if (!has_next_sector(s)) {
        return finish_track(s);
    }
    if (!field_done(s, data_offset(s), field_size(s))) {
        return false;
    }
    sio_fdc_job_end_field(s);
    s->job.sectors_done++;
    s->buffer_used = MAX(s->buffer_used, field_base(s));
    return begin_id(s);
}

/*
 * Formats the track with @count sectors. If @torn_at is not 0, a reset has
 * stopped the format that many bytes after the index.
 */
static SioWriteResult write_track(SioFdc *s, unsigned count, uint32_t torn_at)
{
    SioSectorId ids[SIO_TRACK_MAX_RECORDS];
    const SioFormatWrite format = {
        .layout = layout(s),
        .ids = ids,
        /* At a rate or in an encoding that the chip lacks, it only erases. */
        .count = sio_fdc_job_rate_supported(s) ? count : 0,
        .data = with_data(s) ? s->buffer : NULL,
        .torn = torn_at != 0,
        .written = torn_at,
    };

    if (s->job.disk.lost_in_field || sio_fdc_write_protected(s) ||
        (with_data(s) && count * field_size(s) > FDC_BUFFER_SIZE) ||
        count > ARRAY_SIZE(ids)) {
        return SIO_WRITE_REFUSED;
    }
    for (unsigned i = 0; i < count; i++) {
        const uint8_t *id = s->job.ids[i];

        ids[i] = (SioSectorId){ id[0], id[1], id[2], id[3] };
    }
    return sio_floppy_format(sio_fdc_job_drive(s), s->head, &format);
}

/* A format ends at the index, or after its last sector if that comes later. */
bool sio_fdc_format_end(SioFdc *s)
{
    FdcJob *job = &s->job;
    SioTrackLayout track = layout(s);

    if (!job->disk.lost_in_field) {
        int64_t revolution_ns = sio_floppy_revolution_ns(sio_fdc_job_drive(s));
        int64_t used_ns =
            (int64_t)sio_layout_end(&track, job->sectors_done) * job->byte_ns;

        if (!sio_fdc_rotation_reached(s, job->rotation_ns +
                                             MAX(revolution_ns, used_ns))) {
            return false;
        }
        sio_fdc_lenient_format(s);
    }
    s->data_toggles ^= R_SRB_WDATA_MASK;
    sio_fdc_job_check_write(s, write_track(s, job->sectors_done, 0));
    return sio_fdc_job_end(s, 0, 0);
}

/*
 * A software reset closes the write gate, and what has passed the head stays on
 * the disk. With fast timing that is all that the guest has supplied.
 */
void sio_fdc_format_tear(SioFdc *s)
{
    const FdcJob *job = &s->job;
    SioTrackLayout track = layout(s);
    unsigned count = job->sectors_done;
    int64_t written = sio_layout_end(&track, count);

    if (job->stage == FDC_STAGE_FORMAT_DATA) {
        written += sio_layout_lead_in(&track) + data_offset(s) + s->stream.pos;
        count++;
    } else if (job->stage == FDC_STAGE_FORMAT_END) {
        written = FDC_BUFFER_SIZE;
    }
    if (sio_fdc_real_time(s)) {
        written = MIN(written, sio_fdc_job_bytes_since(s, job->rotation_ns));
    } else if (!count) {
        return;
    }
    if (written > 0) {
        write_track(s, count, written);
    }
}
