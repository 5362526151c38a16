/*
 * Looks for an ID field among those that pass under the head.
 *
 * The search works out what the next two turns will bring, and waits for that.
 * It keeps nothing meanwhile, so it starts afresh whenever it is run.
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
    return track && track->count && sio_fdc_job_recordable(s) &&
           track->layout.encoding == sio_fdc_job_encoding(s) &&
           sio_floppy_track_kbps(drive, track) == sio_fdc_kbps(s);
}

static bool good_id(const SioFloppy *drive, const SioRecord *record)
{
    return !(record->flags & SIO_RECORD_ID_CRC) &&
           !sio_floppy_id_spoiled(drive, &record->id);
}

static bool wanted(const SioFdc *s, const SioFloppy *drive,
                   const SioRecord *record)
{
    if (s->job.hidden && sio_sector_id_equal(record->id, s->job.id)) {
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

/* Returns the first wanted record to come, and the spin of its mark. */
static const SioRecord *next_wanted(const SioFdc *s, const SioFloppy *drive,
                                    const SioTrack *track, int64_t *mark_ns)
{
    const SioRecord *first = NULL;

    for (unsigned i = 0; i < track->count; i++) {
        const SioRecord *record = &track->records[i];

        if (wanted(s, drive, record)) {
            int64_t ns = sio_floppy_next_byte(drive, track, record->id_pos,
                                              s->job.spin_ns);

            if (!first || ns < *mark_ns) {
                first = record;
                *mark_ns = ns;
            }
        }
    }
    return first;
}

/* Read ID is how software finds the rate, so there a wrong one is no fault. */
static void check_rate(SioFdc *s, const SioFloppy *drive, const SioTrack *track)
{
    if (s->command->action != FDC_ACTION_READ_ID && track && track->count) {
        sio_fdc_misuse(s, FDC_RULE_DATA_RATE,
                       "%s at %u kb/s %s on a track that passes at %u kb/s %s; "
                       "it found no address mark",
                       s->command->name, sio_fdc_kbps(s),
                       encoding_name(sio_fdc_job_encoding(s)),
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
        } else if (s->family->bad_is_not_wrong) {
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

/* The search ends at the second index pulse. */
static bool give_up(SioFdc *s, SioFloppy *drive)
{
    const SioTrack *track = sio_floppy_track(drive, s->head);
    int64_t end_ns = sio_floppy_next_index(drive, s->job.spin_ns) +
                     sio_floppy_turn_ns(drive);

    if (!sio_fdc_spin_reached(s, end_ns)) {
        return false;
    }
    s->job.spin_ns = end_ns;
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

/* The ID field of @record has just passed. */
static bool found(SioFdc *s, SioFloppy *drive, const SioTrack *track,
                  const SioRecord *record)
{
    FdcJob *job = &s->job;
    bool whole_track = s->command->action == FDC_ACTION_READ_TRACK;

    if (s->command->action == FDC_ACTION_READ_ID) {
        job->id = record->id;
        return sio_fdc_job_end(s, 0, 0);
    }
    if (sio_sector_id_equal(record->id, job->id) &&
        sio_floppy_fault(drive, SIO_FLOPPY_FAULT_MISSING, &record->id)) {
        job->hidden = true;
        return true;
    }
    job->hidden = false;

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
    job->record = record - track->records;
    return sio_fdc_sector_begin(s, track);
}

bool sio_fdc_search(SioFdc *s)
{
    SioFloppy *drive = sio_fdc_drive(s, s->job.drive);
    const SioTrack *track = sio_floppy_track(drive, s->head);
    const SioRecord *record = NULL;
    int64_t ns = 0;

    if (marks_readable(s, drive, track)) {
        record = next_wanted(s, drive, track, &ns);
    }
    if (!record) {
        return sio_fdc_lenient_search(s) || give_up(s, drive);
    }

    ns += sio_floppy_bytes_ns(drive, track,
                              sio_track_id_end(track, record) - record->id_pos);
    if (!sio_fdc_spin_reached(s, ns)) {
        return false;
    }
    s->job.spin_ns = ns;
    s->data_latches |= R_SRB_RDATA_MASK;
    return found(s, drive, track, record);
}
