/*
 * Reads, writes, verifies or scans the data field of a sector that has been
 * found, and chooses the next.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"

#define CRC_BYTES 2
#define WILDCARD 0xff

/* A scan's disk data is in the upper half of the buffer. */
#define SCAN_BASE SIO_MAX_SECTOR_SIZE

/* A scan that has skipped every R on both sides will never end. */
#define MAX_SKIPS 512

static uint32_t sector_size(const SioFdc *s)
{
    return sio_sector_size(s->params.n);
}

static bool at_end_of_track(const SioFdc *s)
{
    if (s->command->action == FDC_ACTION_READ_TRACK) {
        return (uint8_t)s->job.sectors_done == s->params.eot;
    }
    return s->job.id.r == s->params.eot;
}

/* Sets the ID's H. With ETR, the top half of H belongs to the track number. */
static void set_head_byte(SioFdc *s, bool side)
{
    s->job.id.h &= FIELD_EX8(s->mode[0], MODE0, ETR) ? 0xf0 : 0;
    s->job.id.h |= side;
}

/*
 * Moves the ID on to the next sector's (PC87334 table 4-10; 82078 table 6-7).
 */
static void advance_id(SioFdc *s)
{
    SioSectorId *id = &s->job.id;
    bool extended = FIELD_EX8(s->mode[0], MODE0, ETR);

    if (!at_end_of_track(s)) {
        id->r += s->params.sector_increment;
        return;
    }
    id->r = 1;
    if (s->params.multi_track && s->family->mt_sets_h_to_side) {
        set_head_byte(s, !s->head);
    } else if (s->params.multi_track) {
        id->h ^= 1;
    }
    if (!s->params.multi_track || s->head) {
        id->c++;
        id->h += extended && id->c == 0 ? 0x10 : 0;
    }
}

/* The sector at EOT is done, and there was no terminal count. */
static bool end_of_cylinder(SioFdc *s)
{
    uint8_t st2 = 0;

    if (sio_fdc_job_scans(s)) {
        bool hit = s->job.sectors_done == 0 && s->family->empty_scan_hits;

        st2 = hit ? ST2_SCAN_HIT : ST2_SCAN_NOT_MET;
    } else if (s->command->action != FDC_ACTION_VERIFY ||
               s->params.enable_count) {
        /*
         * As after any error, the ID stays at the last sector (PC87334 4.1.9).
         * Linux counts on that to know how much it has transferred.
         */
        return sio_fdc_job_end(s, ST1_END_OF_TRACK, 0);
    }
    advance_id(s);
    return sio_fdc_job_end(s, 0, st2);
}

static bool next_sector(SioFdc *s, bool terminal_count)
{
    bool side_done = at_end_of_track(s);

    if (side_done && !terminal_count && (!s->params.multi_track || s->head)) {
        terminal_count = sio_fdc_lenient_terminal_count(s);
        if (!terminal_count) {
            return end_of_cylinder(s);
        }
    }
    advance_id(s);
    if (terminal_count) {
        if (!side_done && s->params.multi_track &&
            s->variant->result_h_is_side) {
            set_head_byte(s, s->head);
        }
        return sio_fdc_job_end(s, 0,
                               sio_fdc_job_scans(s) ? ST2_SCAN_NOT_MET : 0);
    }
    s->head |= side_done;
    s->job.stage = s->job.sectors_skipped > MAX_SKIPS ? FDC_STAGE_ENDLESS_SCAN :
                                                        FDC_STAGE_SEARCH;
    return true;
}

/* Is the data deleted for a normal read, or normal for Read Deleted Data? */
static bool has_other_mark(const SioFdc *s, const SioRecord *record)
{
    bool deleted = record->flags & SIO_RECORD_DELETED;

    return s->command->action != FDC_ACTION_READ_TRACK &&
           deleted != (s->command->action == FDC_ACTION_READ_DELETED);
}

static void read_field(SioFdc *s, SioFloppy *drive, const SioTrack *track,
                       int64_t start_ns)
{
    uint32_t base = sio_fdc_job_scans(s) ? SCAN_BASE : 0;
    const SioSectorId *id = &track->records[s->job.sector.record].id;

    s->buffer_used = MAX(s->buffer_used, base + sector_size(s));
    s->job.sector.bad_crc = !sio_track_read_on(
        track, s->job.sector.record, s->buffer + base, sector_size(s),
        start_ns / sio_floppy_revolution_ns(drive));
    s->job.sector.bad_crc |=
        sio_floppy_fault(drive, SIO_FLOPPY_FAULT_DATA_CRC, id);
}

/* An injected overrun happens half-way through the sector. */
static void inject_overrun(SioFdc *s, SioFloppy *drive, const SioSectorId *id)
{
    FdcStream *stream = &s->stream;

    if (stream->length &&
        sio_floppy_fault(drive, SIO_FLOPPY_FAULT_OVERRUN, id)) {
        s->job.injected.overrun = true;
        stream->length = MAX(stream->length / 2, stream->limit);
    }
}

/* The ID field of job.sector.record has passed, at job.rotation_ns. */
bool sio_fdc_sector_begin(SioFdc *s, const SioTrack *track)
{
    FdcJob *job = &s->job;
    SioFloppy *drive = sio_fdc_job_drive(s);
    const SioRecord *record = &track->records[job->sector.record];
    uint32_t id_end = sio_track_id_end(track, record);
    bool writes = sio_fdc_job_writes(s);
    /*
     * On a bit-level track, a write starts after the controller's own gap 2,
     * wherever the old data field was.
     */
    uint32_t gap =
        writes && track->cells ?
            sio_fdc_job_gap2(s) + sio_layout_lead_in(&track->layout) :
            MAX(record->data_pos, id_end) - id_end;
    int64_t start_ns =
        job->rotation_ns + sio_floppy_bytes_ns(drive, track, gap);

    if (!writes && (record->flags & SIO_RECORD_NO_DATA)) {
        job->rotation_ns = start_ns;
        return sio_fdc_job_end(s, ST1_MISSING_MARK, ST2_MISSING_DATA_MARK);
    }
    if (!writes && has_other_mark(s, record)) {
        job->st2 |= ST2_CONTROL_MARK;
        if (s->params.skip) {
            job->sectors_skipped++;
            return next_sector(s, false);
        }
        job->sector.is_last = true;
    }

    job->sectors_skipped = 0;
    job->byte_ns = MAX(sio_floppy_bytes_ns(drive, track, 1024) / 1024, 1);
    job->rotation_ns =
        start_ns + (int64_t)(sector_size(s) + CRC_BYTES) * job->byte_ns;
    job->stage = FDC_STAGE_DATA_FIELD;
    if (writes) {
        s->data_latches |= R_SRB_WGATE_MASK | R_SRB_WDATA_MASK;
    } else {
        read_field(s, drive, track, start_ns);
    }
    sio_fdc_stream_open(s, !writes && !sio_fdc_job_scans(s), 0,
                        sio_fdc_bytes_per_sector(s), start_ns);
    inject_overrun(s, drive, &record->id);
    return true;
}

static SioFieldWrite field_write(const SioFdc *s)
{
    return (SioFieldWrite){
        .encoding = s->params.encoding,
        .index = s->job.sector.record,
        .gap2 = sio_fdc_job_gap2(s),
        .deleted = s->command->action == FDC_ACTION_WRITE_DELETED,
        .data = s->buffer,
        .length = sector_size(s),
    };
}

/*
 * A software reset closes the write gate, and what has passed the head stays on
 * the disk. With fast timing that is all that the guest has sent.
 */
void sio_fdc_sector_tear(SioFdc *s)
{
    const SioTrackLayout layout = { .encoding = s->params.encoding };
    const FdcStream *stream = &s->stream;
    SioFieldWrite write = field_write(s);
    int64_t bytes = stream->pos;

    if (sio_fdc_real_time(s)) {
        bytes = sio_fdc_job_bytes_since(s, stream->start_rotation_ns);
    } else if (!bytes) {
        return;
    }
    /*
     * The head cannot have written bytes that the guest has not sent, except
     * for the padding after its last one.
     */
    bytes =
        MIN(bytes, stream->pos < stream->length ? stream->pos : write.length);
    bytes += sio_layout_lead_in(&layout);
    if (bytes > 0 && !s->job.injected.overrun) {
        sio_fdc_stream_pad(s, write.length);
        write.torn = true;
        write.written = bytes;
        sio_floppy_write(sio_fdc_job_drive(s), s->head, &write);
    }
}

/* Writes the sector. Returns whether the command can go on. */
static bool write_field(SioFdc *s)
{
    SioFloppy *drive = sio_fdc_job_drive(s);
    const SioFieldWrite write = field_write(s);
    const SioTrack *track;

    if (s->job.disk.lost_in_field || sio_fdc_write_protected(s)) {
        return sio_fdc_job_check_write(s, SIO_WRITE_REFUSED);
    }
    if (s->job.injected.overrun) {
        return true; /* an injected fault never changes the image */
    }
    track = sio_fdc_job_track(s);
    if (!track || s->job.sector.record >= track->count) {
        return sio_fdc_job_check_write(s, SIO_WRITE_HOST_ERROR);
    }
    sio_fdc_stream_pad(s, sector_size(s));
    return sio_fdc_job_check_write(s, sio_floppy_write(drive, s->head, &write));
}

/* Compares @count bytes of the disk's with the guest's, as memcmp() does. */
static int compare_field(const SioFdc *s, uint32_t count)
{
    bool wildcards = !FIELD_EX8(s->mode[2], MODE2, WLD);

    for (uint32_t i = 0; i < MIN(count, SIO_MAX_SECTOR_SIZE); i++) {
        uint8_t disk = s->buffer[SCAN_BASE + i], guest = s->buffer[i];

        if (disk != guest &&
            !(wildcards && (disk == WILDCARD || guest == WILDCARD))) {
            return disk - guest;
        }
    }
    return 0;
}

/* Ends a scan whose condition holds, at the sector that met it. */
static bool scan_met(SioFdc *s, uint32_t count)
{
    int order = compare_field(s, count);

    if (order == 0) {
        return sio_fdc_job_end(s, 0, ST2_SCAN_HIT);
    }
    return s->command->action ==
               (order < 0 ? FDC_ACTION_SCAN_LOW : FDC_ACTION_SCAN_HIGH) &&
           sio_fdc_job_end(s, 0, 0);
}

/* Would a search on this side find the command's last sector? */
static bool eot_is_on_track(SioFdc *s)
{
    const SioTrack *track = sio_fdc_job_track(s);
    SioSectorId id = s->job.id;

    id.r = s->params.eot;
    for (unsigned i = 0; track && i < track->count; i++) {
        if (sio_sector_id_equal(track->records[i].id, id)) {
            return true;
        }
    }
    return false;
}

/* Verify's count stands in for terminal count (82078 6.1.6). */
static bool end_of_count(SioFdc *s)
{
    if (s->family->verify_needs_eot && !eot_is_on_track(s)) {
        return sio_fdc_job_end(s, ST1_NO_DATA, 0);
    }
    return next_sector(s, true);
}

/* The data field has passed, and the guest has moved its bytes of @stream. */
static bool sector_done(SioFdc *s, const FdcStream *stream)
{
    FdcJob *job = &s->job;
    bool scans = sio_fdc_job_scans(s);

    /* After an overrun too, the CRC is checked (82078 6.1.1). */
    if (job->sector.bad_crc || (job->disk.lost_in_field && !stream->overrun)) {
        job->st1 |= ST1_CRC;
        job->st2 |= ST2_DATA_CRC;
    }
    if (stream->overrun || job->injected.overrun) {
        return sio_fdc_job_end(s, ST1_OVERRUN, 0);
    }
    if (job->disk.lost_in_field ||
        (job->sector.bad_crc && s->command->action != FDC_ACTION_READ_TRACK)) {
        return sio_fdc_job_end(s, 0, 0);
    }
    job->sectors_done++;
    if (scans && scan_met(s, stream->pos)) {
        return true;
    }
    if (job->sector.is_last) {
        return sio_fdc_job_end(s, 0, scans ? ST2_SCAN_NOT_MET : 0);
    }
    if (s->params.enable_count &&
        (uint8_t)job->sectors_done == s->params.sector_count) {
        return end_of_count(s);
    }
    return next_sector(s, stream->terminal_count);
}

bool sio_fdc_data_field(SioFdc *s)
{
    FdcStream stream;

    if (!sio_fdc_stream_run(s) ||
        !sio_fdc_rotation_reached(s, s->job.rotation_ns)) {
        return false;
    }
    if (sio_fdc_job_writes(s) && !write_field(s)) {
        return true;
    }
    s->data_toggles ^=
        sio_fdc_job_writes(s) ? R_SRB_WDATA_MASK : R_SRB_RDATA_MASK;
    stream = s->stream;
    sio_fdc_job_end_field(s);
    return sector_done(s, &stream);
}
