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

/* Once it has skipped every number on both sides, a scan is in a loop. */
#define MAX_SKIPS 512

static uint32_t sector_size(const SioFdc *s)
{
    return sio_sector_size(s->args[ARG_N]);
}

/* How many bytes of each sector the host moves. */
uint32_t sio_fdc_host_bytes(const SioFdc *s)
{
    if (sio_fdc_job_formats(s)) {
        return s->args[ARG_FORMAT_SC] ? sizeof(s->job.ids[0]) : 0;
    }
    if (s->command->action == FDC_ACTION_VERIFY) {
        return 0;
    }
    if (s->args[ARG_N] == 0 && !sio_fdc_job_scans(s)) {
        return MIN(s->args[ARG_DTL], sector_size(s));
    }
    return sector_size(s);
}

static bool multi_track(const SioFdc *s)
{
    return (s->args[ARG_OPCODE] & OPCODE_MT) &&
           s->command->action != FDC_ACTION_READ_TRACK;
}

static bool at_end_of_track(const SioFdc *s)
{
    if (s->command->action == FDC_ACTION_READ_TRACK) {
        return (uint8_t)s->job.sectors == s->args[ARG_EOT];
    }
    return s->job.id.r == s->args[ARG_EOT];
}

/* With ETR, its top half belongs to the track number. */
static void set_head_byte(SioFdc *s, bool side)
{
    s->job.id.h &= FIELD_EX8(s->mode[0], MODE0, ETR) ? 0xf0 : 0;
    s->job.id.h |= side;
}

/* PC87334 table 4-10; 82078 table 6-7 */
static void advance_id(SioFdc *s)
{
    SioSectorId *id = &s->job.id;
    bool extended = FIELD_EX8(s->mode[0], MODE0, ETR);

    if (!at_end_of_track(s)) {
        id->r += sio_fdc_job_scans(s) ? s->args[ARG_DTL] : 1;
        return;
    }
    id->r = 1;
    if (multi_track(s) && s->family->head_byte_is_set) {
        set_head_byte(s, !s->head);
    } else if (multi_track(s)) {
        id->h ^= 1;
    }
    if (!multi_track(s) || s->head) {
        id->c++;
        id->h += extended && id->c == 0 ? 0x10 : 0;
    }
}

static bool verify_counts(const SioFdc *s)
{
    return s->command->action == FDC_ACTION_VERIFY &&
           FIELD_EX8(s->args[ARG_SELECT], SELECT, EC);
}

/* There are no more sectors, and there was no terminal count. */
static bool end_of_cylinder(SioFdc *s)
{
    uint8_t st2 = 0;

    if (sio_fdc_job_scans(s)) {
        bool hit = s->job.sectors == 0 && s->family->empty_scan_hits;

        st2 = hit ? ST2_SCAN_HIT : ST2_SCAN_NOT_MET;
    } else if (s->command->action != FDC_ACTION_VERIFY || verify_counts(s)) {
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

    if (side_done && !terminal_count && (!multi_track(s) || s->head)) {
        terminal_count = sio_fdc_lenient_terminal_count(s);
        if (!terminal_count) {
            return end_of_cylinder(s);
        }
    }
    advance_id(s);
    if (terminal_count) {
        if (!side_done && multi_track(s) && s->variant->result_names_side) {
            set_head_byte(s, s->head);
        }
        return sio_fdc_job_end(s, 0,
                               sio_fdc_job_scans(s) ? ST2_SCAN_NOT_MET : 0);
    }
    s->head |= side_done;
    s->job.step = s->job.skipped > MAX_SKIPS ? FDC_STEP_STUCK : FDC_STEP_SEARCH;
    return true;
}

static bool has_other_mark(const SioFdc *s, const SioRecord *record)
{
    bool deleted = record->flags & SIO_RECORD_DELETED;

    return s->command->action != FDC_ACTION_READ_TRACK &&
           deleted != (s->command->action == FDC_ACTION_READ_DELETED);
}

static void read_field(SioFdc *s, SioFloppy *drive, const SioTrack *track)
{
    uint32_t base = sio_fdc_job_scans(s) ? SCAN_BASE : 0;
    const SioSectorId *id = &track->records[s->job.record].id;

    s->buffer_used = MAX(s->buffer_used, base + sector_size(s));
    s->job.bad_crc =
        !sio_track_read(track, s->job.record, s->buffer + base, sector_size(s));
    s->job.bad_crc |= sio_floppy_fault(drive, SIO_FLOPPY_FAULT_DATA_CRC, id);
}

/* An injected overrun strikes half-way through. */
static void inject_overrun(SioFdc *s, SioFloppy *drive, const SioSectorId *id)
{
    FdcStream *stream = &s->stream;

    if (stream->length &&
        sio_floppy_fault(drive, SIO_FLOPPY_FAULT_OVERRUN, id)) {
        s->job.injected = true;
        stream->length = MAX(stream->length / 2, stream->limit);
    }
}

/* The ID field of record job.record has passed, at job.spin_ns. */
bool sio_fdc_sector_begin(SioFdc *s, const SioTrack *track)
{
    FdcJob *job = &s->job;
    SioFloppy *drive = sio_fdc_drive(s, job->drive);
    const SioRecord *record = &track->records[job->record];
    uint32_t id_end = sio_track_id_end(track, record);
    uint32_t gap = MAX(record->data_pos, id_end) - id_end;
    int64_t start_ns = job->spin_ns + sio_floppy_bytes_ns(drive, track, gap);
    bool writes = sio_fdc_job_writes(s);

    if (!writes && (record->flags & SIO_RECORD_NO_DATA)) {
        job->spin_ns = start_ns;
        return sio_fdc_job_end(s, ST1_MISSING_MARK, ST2_MISSING_DATA_MARK);
    }
    if (!writes && has_other_mark(s, record)) {
        job->st2 |= ST2_CONTROL_MARK;
        if (s->args[ARG_OPCODE] & OPCODE_SK) {
            job->skipped++;
            return next_sector(s, false);
        }
        job->last_sector = true;
    }

    job->skipped = 0;
    job->byte_ns = MAX(sio_floppy_bytes_ns(drive, track, 1024) / 1024, 1);
    job->spin_ns =
        start_ns + (int64_t)(sector_size(s) + CRC_BYTES) * job->byte_ns;
    job->step = FDC_STEP_DATA_FIELD;
    if (writes) {
        s->data_latches |= R_SRB_WGATE_MASK | R_SRB_WDATA_MASK;
    } else {
        read_field(s, drive, track);
    }
    sio_fdc_stream_open(s, !writes && !sio_fdc_job_scans(s), 0,
                        sio_fdc_host_bytes(s), start_ns);
    inject_overrun(s, drive, &record->id);
    return true;
}

/* Returns whether the command can go on. */
static bool write_field(SioFdc *s)
{
    SioFloppy *drive = sio_fdc_drive(s, s->job.drive);
    const SioTrack *track;

    if (s->job.cut || sio_fdc_write_protected(s)) {
        return sio_fdc_job_wrote(s, SIO_WRITE_REFUSED);
    }
    if (s->job.injected) {
        return true; /* a fault never touches the image */
    }
    track = sio_floppy_track(drive, s->head);
    if (!track || s->job.record >= track->count) {
        return sio_fdc_job_wrote(s, SIO_WRITE_HOST_ERROR);
    }
    sio_fdc_stream_pad(s, sector_size(s));
    return sio_fdc_job_wrote(
        s, sio_floppy_write(drive, s->head, s->job.record, s->buffer,
                            sector_size(s),
                            s->command->action == FDC_ACTION_WRITE_DELETED));
}

/* Disk less host, for the first of @count bytes that differ. */
static int compare_field(const SioFdc *s, uint32_t count)
{
    bool wildcards = !FIELD_EX8(s->mode[2], MODE2, WLD);

    for (uint32_t i = 0; i < MIN(count, SIO_MAX_SECTOR_SIZE); i++) {
        uint8_t disk = s->buffer[SCAN_BASE + i], host = s->buffer[i];

        if (disk != host &&
            !(wildcards && (disk == WILDCARD || host == WILDCARD))) {
            return disk - host;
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
    const SioTrack *track =
        sio_floppy_track(sio_fdc_drive(s, s->job.drive), s->head);
    SioSectorId id = s->job.id;

    id.r = s->args[ARG_EOT];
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

/* The data field has passed, and the host has done its part of @stream. */
static bool sector_done(SioFdc *s, const FdcStream *stream)
{
    FdcJob *job = &s->job;
    bool scans = sio_fdc_job_scans(s);

    /* After an overrun too, the CRC is checked (82078 6.1.1). */
    if (job->bad_crc || (job->cut && !stream->overrun)) {
        job->st1 |= ST1_CRC;
        job->st2 |= ST2_DATA_CRC;
    }
    if (stream->overrun || job->injected) {
        return sio_fdc_job_end(s, ST1_OVERRUN, 0);
    }
    if (job->cut ||
        (job->bad_crc && s->command->action != FDC_ACTION_READ_TRACK)) {
        return sio_fdc_job_end(s, 0, 0);
    }
    job->sectors++;
    if (scans && scan_met(s, stream->pos)) {
        return true;
    }
    if (job->last_sector) {
        return sio_fdc_job_end(s, 0, scans ? ST2_SCAN_NOT_MET : 0);
    }
    if (verify_counts(s) && (uint8_t)job->sectors == s->args[ARG_DTL]) {
        return end_of_count(s);
    }
    return next_sector(s, stream->terminal_count);
}

bool sio_fdc_data_field(SioFdc *s)
{
    FdcStream stream;

    if (!sio_fdc_stream_run(s) || !sio_fdc_spin_reached(s, s->job.spin_ns)) {
        return false;
    }
    if (sio_fdc_job_writes(s) && !write_field(s)) {
        return true;
    }
    s->data_toggles ^=
        sio_fdc_job_writes(s) ? R_SRB_WDATA_MASK : R_SRB_RDATA_MASK;
    stream = s->stream;
    sio_fdc_stream_close(s);
    return sector_done(s, &stream);
}
