# Two Linux guests, on different chips, pass a file to each other.
# SPDX-License-Identifier: GPL-2.0-or-later

import socket
from contextlib import ExitStack

import pytest

from guests.chips import SUPER_IOS
from harness import data
from harness.linux import Linux

PAYLOAD = data.noise(20_000)

# Every nibble on the cable is a round trip between the two QEMUs.
CABLE_BYTES = 1000

# UART2 in IrDA SIR mode, half duplex, on the infrared pins.
INFRARED = {
    'pc87334': {0x0e: 0x07},
    'fdc37c669': {0x0c: 0x0c},
    'lpc47n227': {0x0c: 0x0e, 0x0a: 0x40},
}


def start(directory, device, cable, air):
    directory.mkdir()
    return Linux(directory, f'{device},infrared=air',
                 ['-chardev', f'socket,id=cable,fd={cable.fileno()}',
                  '-chardev', f'socket,id=air,fd={air.fileno()}',
                  '-device', 'superio-laplink,chardev=cable'],
                 {'payload': PAYLOAD}, pass_fds=[cable.fileno(), air.fileno()])


@pytest.fixture(scope='module')
def guests(device, directory):
    """This chip sends to the next, so each chip does both in some run."""
    names = list(SUPER_IOS)
    devices = device, names[(names.index(device) + 1) % len(names)]
    with ExitStack() as stack:
        cable, air = (map(stack.enter_context, socket.socketpair())
                      for _ in range(2))
        pair = [stack.enter_context(start(directory / name, name, *ends))
                for name, *ends in zip(devices, cable, air)]
        for guest in pair:
            guest.prove_chip()
        yield pair


def test_laplink(guests):
    sender, receiver = guests
    for guest in guests:
        guest.run('modprobe -a parport_pc ppdev')
        guest.access_ports([(0x378, 0)])

    receiver.start(f'ioctls laplink-receive {CABLE_BYTES:x} >/data')
    sender.run(f'head -c {CABLE_BYTES} /payload | ioctls laplink-send')

    assert receiver.finish() == (0, '')
    assert receiver.holds('/data', PAYLOAD[:CABLE_BYTES])


def test_infrared(guests):
    sender, receiver = guests
    for guest in guests:
        guest.configure(INFRARED[guest.chip.name])
        guest.run('stty -F /dev/ttyS1 115200 raw -echo clocal')

    receiver.start('exec </dev/ttyS1; echo listening; '
                   f'head -c {len(PAYLOAD)} >/data')
    receiver.channels['shell'].expect(b'listening\n')
    sender.run('cat /payload >/dev/ttyS1')

    assert receiver.finish() == (0, '')
    assert receiver.holds('/data', PAYLOAD)
