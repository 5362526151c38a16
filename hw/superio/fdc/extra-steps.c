/*
 * Head movements that the guest did not ask for.
 *
 * seabios-compat and lenient=on move the head during a command, as QEMU's own
 * controller would. A driver remembers where it left the head, so the PCN does
 * not change, and the head goes back when the command ends.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"

/* Returns false if the head meets its end stop first. */
bool sio_fdc_move_head(SioFdc *s, int position)
{
    SioFloppy *drive = sio_fdc_job_drive(s);
    int from = (int)sio_floppy_position(drive);

    while (from != position) {
        int to;

        sio_floppy_step(drive, position > from);
        to = (int)sio_floppy_position(drive);
        if (to == from) {
            return false;
        }
        s->job.compat.extra_steps += to - from;
        from = to;
    }
    return true;
}

void sio_fdc_return_head(SioFdc *s)
{
    if (s->job.compat.extra_steps) {
        int position = (int)sio_floppy_position(sio_fdc_job_drive(s));

        sio_fdc_move_head(s, position - s->job.compat.extra_steps);
        s->job.compat.extra_steps = 0;
    }
}

/* Does a transfer that is under way want a sector after the track's last? */
bool sio_fdc_ran_off_track(const SioFdc *s, const SioTrack *track)
{
    for (unsigned i = 0; i < track->count; i++) {
        if (track->records[i].id.r >= s->job.id.r) {
            return false;
        }
    }
    return s->job.sectors_done > 0 && s->job.id.r > 1;
}

/* Goes on at sector 1 of the other side, or else of the next cylinder. */
void sio_fdc_go_to_next_track(SioFdc *s)
{
    SioFloppy *drive = sio_fdc_job_drive(s);

    s->head = !s->head && sio_floppy_track(drive, 1);
    if (!s->head) {
        sio_fdc_move_head(s, (int)sio_floppy_position(drive) + 1);
        s->job.id.c++;
    }
    s->job.id.h = s->head;
    s->job.id.r = 1;
}
