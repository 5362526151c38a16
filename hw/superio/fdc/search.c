/*
 * Looks for an ID field among those that pass under the head.
 *
 * The search works out what the next two revolutions will bring, and waits for
 * that. It keeps no state meanwhile, and starts again whenever it is run.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"

static const char *encoding_name(SioEncoding encoding)
{
    return encoding == SIO_ENCODING_FM ? "FM" : "MFM";
}

static bool marks_readable(const SioFdc *s, const SioFloppy *drive,
                           const SioTrack *track)
{
    return track && track->count && sio_fdc_job_rate_supported(s) &&
           track->layout.encoding == s->params.encoding &&
           sio_floppy_track_kbps(drive, track) == sio_fdc_kbps(s);
}

static bool good_id(const SioFloppy *drive, const SioRecord *record)
{
    return !(record->flags & SIO_RECORD_ID_CRC) &&
           !sio_floppy_id_has_fault(drive, &record->id);
}

static bool wanted(const SioFdc *s, const SioFloppy *drive,
                   const SioRecord *record)
{
    if (s->job.injected.id_missing &&
        sio_sector_id_equal(record->id, s->job.id)) {
        return false;
    }
    switch (s->command->action) {
    case FDC_ACTION_READ_ID:
        return good_id(drive, record);
    case FDC_ACTION_READ_TRACK:
        return true;
    default:
        return sio_sector_id_equal(record->id, s->job.id);
    }
}

/* A search that finds nothing ends at the second index pulse. */
static int64_t search_end_ns(const SioFdc *s, const SioFloppy *drive)
{
    return sio_floppy_next_index(drive, s->job.rotation_ns) +
           sio_floppy_revolution_ns(drive);
}

/* Record @index, with its ID as it reads when its mark passes at @mark_ns. */
static SioRecord record_at(const SioFloppy *drive, const SioTrack *track,
                           unsigned index, int64_t mark_ns)
{
    if (!track->records[index].weak_id) {
        return track->records[index];
    }
    return sio_track_record_on(track, index,
                               mark_ns / sio_floppy_revolution_ns(drive));
}

/* The rotation time at which record @index is next found, or FDC_NEVER. */
static int64_t next_match_ns(const SioFdc *s, const SioFloppy *drive,
                             const SioTrack *track, unsigned index)
{
    const SioRecord *record = &track->records[index];
    int64_t ns;

    if (!record->weak_id && !wanted(s, drive, record)) {
        return FDC_NEVER;
    }
    ns = sio_floppy_next_byte(drive, track, record->id_pos, s->job.rotation_ns);
    if (!record->weak_id) {
        return ns;
    }
    for (; ns < search_end_ns(s, drive);
         ns += sio_floppy_revolution_ns(drive)) {
        SioRecord reading = record_at(drive, track, index, ns);

        if (wanted(s, drive, &reading)) {
            return ns;
        }
    }
    return FDC_NEVER;
}

/* When the next wanted ID's mark passes, or FDC_NEVER. Sets its @index. */
static int64_t next_wanted(const SioFdc *s, const SioFloppy *drive,
                           const SioTrack *track, unsigned *index)
{
    int64_t first_ns = FDC_NEVER;

    for (unsigned i = 0; i < track->count; i++) {
        int64_t ns = next_match_ns(s, drive, track, i);

        if (ns < first_ns) {
            first_ns = ns;
            *index = i;
        }
    }
    return first_ns;
}

/*
 * Reports a wrong rate or encoding, except for Read ID, with which software
 * finds the right one.
 */
static void check_rate(SioFdc *s, const SioFloppy *drive, const SioTrack *track)
{
    if (s->command->action != FDC_ACTION_READ_ID && track && track->count) {
        sio_fdc_misuse(s, FDC_RULE_DATA_RATE,
                       "%s at %u kb/s %s on a track that passes at %u kb/s %s; "
                       "it found no address mark",
                       s->command->name, sio_fdc_kbps(s),
                       encoding_name(s->params.encoding),
                       sio_floppy_track_kbps(drive, track),
                       encoding_name(track->layout.encoding));
    }
}

/* ST2 for a sector that is not on the track. */
static uint8_t cylinder_status(SioFdc *s, const SioTrack *track)
{
    SioSectorId want = s->job.id;
    uint8_t high_bits = FIELD_EX8(s->mode[0], MODE0, ETR) ? 0xf0 : 0;
    const SioSectorId *other = NULL;
    uint8_t st2 = 0;

    for (unsigned i = 0; i < track->count; i++) {
        const SioSectorId *id = &track->records[i].id;

        if (id->c == want.c && !((id->h ^ want.h) & high_bits)) {
            continue;
        }
        if (id->c != 0xff) {
            other = id;
            st2 |= ST2_WRONG_CYLINDER;
        } else if (s->family->bad_cylinder_alone) {
            st2 |= ST2_BAD_CYLINDER;
        } else {
            st2 |= ST2_BAD_CYLINDER | ST2_WRONG_CYLINDER;
        }
    }
    if (other) {
        sio_fdc_misuse(s, FDC_RULE_READ,
                       "%s of cylinder %u with the head over cylinder %u; it "
                       "found no sector",
                       s->command->name, want.c, other->c);
    }
    return st2;
}

static bool end_search(SioFdc *s, SioFloppy *drive)
{
    const SioTrack *track = sio_fdc_job_track(s);
    int64_t end_ns = search_end_ns(s, drive);

    if (!sio_fdc_rotation_reached(s, end_ns)) {
        return false;
    }
    s->job.rotation_ns = end_ns;
    if (!marks_readable(s, drive, track)) {
        check_rate(s, drive, track);
        return sio_fdc_job_end(s, ST1_MISSING_MARK, 0);
    }
    if (s->command->action == FDC_ACTION_READ_ID) {
        return sio_fdc_job_end(s, ST1_NO_DATA, 0);
    }
    return sio_fdc_seabios_continues(s, track) ||
           sio_fdc_job_end(s, ST1_NO_DATA, cylinder_status(s, track));
}

/* The ID field of record @index has just passed, and read as in @record. */
static bool found(SioFdc *s, SioFloppy *drive, const SioTrack *track,
                  unsigned index, const SioRecord *record)
{
    FdcJob *job = &s->job;
    bool whole_track = s->command->action == FDC_ACTION_READ_TRACK;

    if (s->command->action == FDC_ACTION_READ_ID) {
        job->id = record->id;
        return sio_fdc_job_end(s, 0, 0);
    }
    if (sio_sector_id_equal(record->id, job->id) &&
        sio_floppy_fault(drive, SIO_FLOPPY_FAULT_MISSING, &record->id)) {
        job->injected.id_missing = true;
        return true;
    }
    job->injected.id_missing = false;

    if ((record->flags & SIO_RECORD_ID_CRC) ||
        sio_floppy_fault(drive, SIO_FLOPPY_FAULT_ID_CRC, &record->id)) {
        if (!whole_track) {
            return sio_fdc_job_end(s, ST1_CRC, 0);
        }
        job->st1 |= ST1_CRC;
    }
    if (!sio_sector_id_equal(record->id, job->id)) {
        job->st1 |= ST1_NO_DATA; /* Read Track goes on */
    }
    job->sector.record = index;
    return sio_fdc_sector_begin(s, track);
}

bool sio_fdc_search(SioFdc *s)
{
    SioFloppy *drive = sio_fdc_job_drive(s);
    const SioTrack *track = sio_fdc_job_track(s);
    int64_t ns = FDC_NEVER;
    unsigned index = 0;
    SioRecord record;

    if (marks_readable(s, drive, track)) {
        ns = next_wanted(s, drive, track, &index);
    }
    if (ns == FDC_NEVER) {
        return sio_fdc_lenient_search(s) || end_search(s, drive);
    }

    record = record_at(drive, track, index, ns);
    ns += sio_floppy_bytes_ns(drive, track,
                              sio_track_id_end(track, &record) - record.id_pos);
    if (!sio_fdc_rotation_reached(s, ns)) {
        return false;
    }
    s->job.rotation_ns = ns;
    s->data_latches |= R_SRB_RDATA_MASK;
    return found(s, drive, track, index, &record);
}
