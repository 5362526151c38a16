/*
 * The ZIP drive's newer bridge: VPI2, which Linux's imm drives.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "zip.h"

/*
 * An IEEE 1284.3 daisy-chain packet is these bytes with no change of a control
 * pin, then a command with a strobe, and then FFh.
 */
static const uint8_t preamble[] = { 0xaa, 0x55, 0x00, 0xff, 0x87, 0x78 };
#define PREAMBLE_LENGTH ARRAY_SIZE(preamble)
#define PACKET_END 0xff

#define COMMAND_CONNECT 0xe0
#define COMMAND_CONNECT_EPP 0x28
#define COMMAND_DISCONNECT 0x30

#define STATUS_PAPER_END 0x20
#define STATUS_NACK 0x40
#define STATUS_BSY 0x08

#define INITIATOR_ID_BIT 0x80
#define RESET_CODE 0x40
#define REQUEST_BYTE_MODE 0x01

/* Other commands, such as those that give out addresses, need nothing done. */
static void run_packet_command(SioZip *s, uint8_t command)
{
    switch (command) {
    case COMMAND_CONNECT:
        s->link = ZIP_CONNECTED;
        break;
    case COMMAND_CONNECT_EPP:
        s->link = ZIP_CONNECTED_EPP;
        break;
    case COMMAND_DISCONNECT:
        s->link = ZIP_DISCONNECTED;
        break;
    default:
        return;
    }
    s->direction = ZIP_FORWARD;
}

/*
 * Returns whether the change belongs to a packet's command. A sector may hold
 * the preamble, but its bytes come with strobes.
 */
static bool follow_packet(SioZip *s, ZipHost host)
{
    if (s->preamble_seen >= PREAMBLE_LENGTH) {
        if (host.set & ZIP_STROBE) {
            run_packet_command(s, host.data);
        }
        if (host.data == PACKET_END) {
            s->preamble_seen = 0;
        }
        return true;
    }
    if (!host.set && !host.cleared && host.data == preamble[s->preamble_seen]) {
        s->preamble_seen++;
    } else {
        s->preamble_seen = host.data == preamble[0];
    }
    return false;
}

static void control_scsi_bus(SioZip *s, ZipHost host)
{
    if (host.set & ZIP_AUTOFD) {
        s->direction = ZIP_FORWARD;
    }
    if (!(host.set & ZIP_STROBE)) {
        return;
    }
    if (host.data & INITIATOR_ID_BIT) {
        sio_scsi_target_select(&s->target, host.data);
    } else if (host.data == RESET_CODE) {
        sio_scsi_target_reset(&s->target);
        s->direction = ZIP_FORWARD;
    }
}

/* STROBE has changed, in nibble or byte mode. */
static void move_byte(SioZip *s, ZipHost host)
{
    bool strobe = host.control & ZIP_STROBE;

    if (host.control & ZIP_AUTOFD) {
        if (strobe) {
            s->direction = host.data == REQUEST_BYTE_MODE ? ZIP_REVERSE_BYTE :
                                                            ZIP_REVERSE_NIBBLE;
        }
    } else if (s->direction == ZIP_FORWARD) {
        sio_scsi_target_write(&s->target, host.data);
    } else if (strobe) {
        s->last_byte_in = sio_scsi_target_peek(&s->target);
        sio_scsi_target_acknowledge(&s->target);
    }
}

static void imm_host_changed(SioZip *s, ZipHost host)
{
    if (follow_packet(s, host) || s->link == ZIP_DISCONNECTED) {
        return;
    }
    if (host.control & ZIP_SELECTIN) {
        control_scsi_bus(s, host);
    } else if (s->link == ZIP_CONNECTED &&
               ((host.set | host.cleared) & ZIP_STROBE)) {
        move_byte(s, host);
    }
}

/* What a daisy-chain device answers to the preamble, or else 0. */
static uint8_t packet_status(const SioZip *s)
{
    switch (s->preamble_seen) {
    case PREAMBLE_LENGTH - 2:
        return 0xf8;
    case PREAMBLE_LENGTH - 1:
        return 0x58;
    case PREAMBLE_LENGTH:
        return s->link == ZIP_DISCONNECTED ? 0x70 : 0x78;
    default:
        return 0;
    }
}

static ZipReply imm_reply(const SioZip *s, ZipHost host)
{
    bool autofd = host.control & ZIP_AUTOFD;
    uint8_t byte = sio_scsi_target_peek(&s->target);
    ZipReply reply = { ZIP_NO_DATA, packet_status(s) };

    if (reply.status) {
        return reply;
    }
    if (s->link == ZIP_DISCONNECTED) {
        reply.status = ZIP_STATUS_PASS_THROUGH;
    } else if (host.control & ZIP_SELECTIN) {
        reply.status = zip_phase_status(s, STATUS_BSY) | STATUS_NACK;
    } else if (s->direction == ZIP_REVERSE_NIBBLE) {
        reply.status = autofd ? byte << 4 : s->last_byte_in & 0xf0;
    } else {
        /* PE says that the drive agrees to reverse the direction. */
        reply.status = STATUS_NACK | (autofd ? STATUS_PAPER_END : 0);
        if (s->direction == ZIP_REVERSE_BYTE && autofd) {
            reply.data = byte;
        }
    }
    return reply;
}

const ZipBridge sio_zip_imm = {
    .revision = "P.05",
    .host_changed = imm_host_changed,
    .reply = imm_reply,
};
