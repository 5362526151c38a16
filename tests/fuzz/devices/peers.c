/*
 * -chardev fuzz: the far end of a port, which sends, stalls and hangs up.
 *
 * One whose id starts with "host" also answers as a port of the host does.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "chardev/char-parallel.h"
#include "chardev/char-serial.h"
#include "harness.h"

#define TYPE_FUZZ_PEER "chardev-fuzz"
OBJECT_DECLARE_SIMPLE_TYPE(FuzzPeer, FUZZ_PEER)

#define ROOM_UNLIMITED 0xff

struct FuzzPeer {
    Chardev parent_obj;

    uint8_t room;  /* bytes that it takes before it stalls */
    uint8_t lines; /* of a host port */
};

static FuzzPeer *peers[PEERS];
static unsigned peer_count;

static int peer_write(Chardev *chr, const uint8_t *buf, int len)
{
    FuzzPeer *peer = FUZZ_PEER(chr);

    if (peer->room == ROOM_UNLIMITED) {
        return len;
    }
    len = MIN(len, peer->room);
    peer->room -= len;
    errno = EAGAIN;
    return len ?: -1;
}

static int peer_ioctl(Chardev *chr, int request, void *arg)
{
    FuzzPeer *peer = FUZZ_PEER(chr);

    if (!g_str_has_prefix(chr->label, "host")) {
        return -ENOTSUP;
    }
    switch (request) {
    case CHR_IOCTL_SERIAL_GET_TIOCM:
        *(int *)arg = peer->lines << 1;
        return 0;
    case CHR_IOCTL_PP_READ_DATA:
    case CHR_IOCTL_PP_READ_STATUS:
        *(uint8_t *)arg = peer->lines;
        return 0;
    default:
        return peer->room ? 0 : -EIO;
    }
}

void peer_send(unsigned index, const uint8_t *bytes, unsigned count)
{
    Chardev *chr = (Chardev *)peers[index % PEERS];
    int room = chr ? qemu_chr_be_can_write(chr) : 0;

    if (room > 0 && count) {
        qemu_chr_be_write(chr, bytes, MIN(room, (int)count));
    }
}

void peer_set(unsigned index, uint8_t room, uint8_t event, uint8_t lines)
{
    static const QEMUChrEvent events[] = { CHR_EVENT_OPENED, CHR_EVENT_BREAK,
                                           CHR_EVENT_CLOSED };
    FuzzPeer *peer = peers[index % PEERS];

    if (peer) {
        peer->room = room;
        peer->lines = lines;
        if (event < ARRAY_SIZE(events)) {
            qemu_chr_be_event(CHARDEV(peer), events[event]);
        }
    }
}

void peers_restore(void)
{
    for (unsigned i = 0; i < peer_count; i++) {
        peer_set(i, ROOM_UNLIMITED, peers[i]->parent_obj.be_open ? 0xff : 0, 0);
    }
}

static void peer_init(Object *obj)
{
    g_assert(peer_count < PEERS);
    peers[peer_count++] = FUZZ_PEER(obj);
    FUZZ_PEER(obj)->room = ROOM_UNLIMITED;
}

static void peer_class_init(ObjectClass *oc, SioClassData *data)
{
    CHARDEV_CLASS(oc)->chr_write = peer_write;
    CHARDEV_CLASS(oc)->chr_ioctl = peer_ioctl;
}

static const TypeInfo peer_types[] = {
    {
        .name = TYPE_FUZZ_PEER,
        .parent = TYPE_CHARDEV,
        .instance_size = sizeof(FuzzPeer),
        .instance_init = peer_init,
        .class_init = peer_class_init,
    },
};

DEFINE_TYPES(peer_types)
