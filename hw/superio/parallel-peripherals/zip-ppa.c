/*
 * The ZIP drive's older bridge: VPI0, which Linux's ppa drives.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "zip.h"

/*
 * The host connects and disconnects the drive with a key of four bytes, and
 * sends each byte by setting SELECTIN. In a key to connect, it also pulses
 * AUTOFD before each byte, while SELECTIN is clear. Reading data makes such
 * pulses too. The key to disconnect has none, so data cannot be mistaken for
 * it.
 */
#define KEY_CONNECT 0x003c208f
#define KEY_CONNECT_EPP 0x003c20cf
#define KEY_DISCONNECT 0x003c200f
#define KEY_ALL_PULSES 0x0f

#define STATUS_BSY 0x40
#define STATUS_AUTOFD_ECHO 0x08
#define INITIATOR_ID_BIT 0x80

static void take_key_byte(SioZip *s, uint8_t byte)
{
    s->key = s->key << 8 | byte;
    s->key_pulses = (s->key_pulses << 1 | s->autofd_pulsed) & KEY_ALL_PULSES;
    s->autofd_pulsed = false;

    if (s->key == KEY_DISCONNECT && !s->key_pulses) {
        s->link = ZIP_DISCONNECTED;
    } else if (s->link == ZIP_DISCONNECTED && s->key_pulses == KEY_ALL_PULSES) {
        s->link = s->key == KEY_CONNECT     ? ZIP_CONNECTED :
                  s->key == KEY_CONNECT_EPP ? ZIP_CONNECTED_EPP :
                                              ZIP_DISCONNECTED;
    }
}

/* The end of a pulse of AUTOFD moves a byte: out if SELECTIN was set. */
static void end_autofd_pulse(SioZip *s, ZipHost host)
{
    bool out = zip_selectin_was_set(host);

    s->latch = host.data;
    s->autofd_pulsed |= !out;
    if (s->link != ZIP_CONNECTED) {
        return;
    }
    if (out) {
        sio_scsi_target_write(&s->target, host.data);
    } else {
        sio_scsi_target_acknowledge(&s->target);
    }
}

/*
 * /INIT selects if one target's ID is latched and the host's is on the data
 * pins. Otherwise it resets: Linux does that with data 40h, and FreeBSD with
 * 80h and the end of the key still in the latch.
 */
static void select_or_reset(SioZip *s, uint8_t data)
{
    if (data == INITIATOR_ID_BIT && is_power_of_2(s->latch)) {
        sio_scsi_target_select(&s->target, s->latch);
    } else {
        sio_scsi_target_reset(&s->target);
    }
}

static void ppa_host_changed(SioZip *s, ZipHost host)
{
    if (host.cleared & ZIP_AUTOFD) {
        end_autofd_pulse(s, host);
    }
    if (host.set & ZIP_SELECTIN) {
        take_key_byte(s, host.data);
    }
    if (s->link != ZIP_DISCONNECTED && (host.cleared & ZIP_NINIT) &&
        (host.control & ZIP_SELECTIN)) {
        select_or_reset(s, host.data);
    }
}

static ZipReply ppa_reply(const SioZip *s, ZipHost host)
{
    bool autofd = host.control & ZIP_AUTOFD;
    uint8_t echo = autofd ? STATUS_AUTOFD_ECHO : 0;
    uint8_t byte = sio_scsi_target_peek(&s->target);

    if (s->link == ZIP_DISCONNECTED) {
        return (ZipReply){ ZIP_NO_DATA, ZIP_STATUS_PASS_THROUGH };
    }
    if (host.control & ZIP_SELECTIN) {
        return (ZipReply){ ZIP_NO_DATA,
                           zip_phase_status(s, STATUS_BSY) | echo };
    }
    return (ZipReply){
        .data = host.control & ZIP_STROBE ? byte : ZIP_NO_DATA,
        .status = (autofd ? byte << 4 : byte & 0xf0) | echo,
    };
}

const ZipBridge sio_zip_ppa = {
    .revision = "D.17",
    .host_changed = ppa_host_changed,
    .reply = ppa_reply,
};
