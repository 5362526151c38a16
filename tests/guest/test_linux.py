# Linux finds the chip's functions and does everyday work with them.
# SPDX-License-Identifier: GPL-2.0-or-later

import re

import pytest

from guests import fat
from harness import data
from harness.linux import OWN_CLOCK, Linux

PAYLOAD = data.noise(40_000)

# PTR bit 7 set, with IRQ 7 kept; CR01 bit 3 clear.
BIDIRECTIONAL = {'pc87334': {0x02: 0x88}, 'fdc37c669': {0x01: 0x94},
                 'lpc47n227': {0x01: 0x94}}

# 8250_fintek sends its own chips' keys to 2Eh, each followed by an index.
FINTEK_PROBE = re.compile('(77|A0|87|67|23)h written to the index port')

PNP_DEVICES = ('for d in /sys/bus/pnp/devices/*; do '
               'echo $(cat $d/id $d/resources); done')


@pytest.fixture(scope='module')
def guest(device, directory):
    with Linux(directory, device,
               [*OWN_CLOCK, '-serial', f'file:{directory}/com2',
                '-parallel', f'file:{directory}/lpt1',
                '-d', 'guest_errors', '-D', directory / 'log'],
               {'payload': PAYLOAD}) as linux:
        linux.prove_chip()
        linux.boot_log = linux.run(
            'modprobe -a floppy parport_pc lp ppdev && dmesg')
        yield linux


def fat_disk(path, files):
    fat.create(path)
    fat.write(path, files)
    return path


@pytest.mark.parametrize('line', [
    r'Floppy drive\(s\): fd0 is 2.88M',
    r'00:0\d: ttyS0 at I/O 0x3f8 \(irq = 4, base_baud = 115200\) is a 16550A',
    r'00:0\d: ttyS1 at I/O 0x2f8 \(irq = 3, base_baud = 115200\) is a 16550A',
    r'parport0: PC-style at 0x378, irq 7 \[PCSPP',
    r'lp0: using parport0 \(interrupt-driven\)',
], ids=['fd0', 'ttyS0', 'ttyS1', 'parport0', 'lp0'])
def test_finds(guest, line):
    assert re.search(line, guest.boot_log), guest.boot_log[-2000:]


def test_acpi_lists_each_function_once(guest):
    listing = guest.run(PNP_DEVICES).splitlines()
    ours = [line.replace(' state = active', '') for line in listing
            if re.match('PNP0(40|50|70)', line)]
    assert sorted(ours) == [
        'PNP0400 io 0x378-0x37f irq 7',
        'PNP0501 io 0x2f8-0x2ff irq 3',
        'PNP0501 io 0x3f8-0x3ff irq 4',
        'PNP0700 io 0x3f2-0x3f5 io 0x3f7-0x3f7 irq 6 dma 2']


def test_acpi_reserves_the_configuration_ports(guest):
    """Linux leaves ports below 100h out of /proc/ioports."""
    port = guest.chip.port
    assert f'PNP0c02 state = active io {port:#x}-{port + 1:#x}' in guest.run(
        PNP_DEVICES).splitlines()
    if port >= 0x100:
        assert f'{port:04x}-{port + 1:04x} : pnp 00:' in guest.run(
            'cat /proc/ioports')


def test_formats_a_disk_and_writes_a_file(guest, tmp_path):
    image = data.write(tmp_path / 'a.img', data.noise(data.SIZE_1440))
    guest.insert(image)

    guest.run('ioctls format /dev/fd0u1440')
    assert not data.difference(image.read_bytes(),
                               data.FORMAT_FILL * data.SIZE_1440)

    guest.run('mformat -f 1440 a: && mount -t vfat /dev/fd0 /mnt && '
              'cp /payload /mnt && umount /mnt')
    assert not data.difference(fat.read(image, 'payload'), PAYLOAD)


def test_follows_change_and_eject(guest, tmp_path):
    for name in 'first', 'second':
        guest.insert(fat_disk(tmp_path / name, {'name': name.encode()}))
        assert guest.run('mtype a:name') == name

    assert guest.monitor('eject floppy0') == ''
    status, output = guest.attempt('head -c 512 /dev/fd0')
    assert status != 0 and 'No such device or address' in output


def test_prints(guest):
    guest.run('head -c 5000 /payload >/dev/lp0')
    assert not data.difference(guest.output('lpt1'), PAYLOAD[:5000])


def test_data_lines_turn_round_in_bidirectional_mode(guest, device):
    """The printer drives nothing, so the released lines read high."""
    assert guest.run('ioctls turn 5a') == '5a 5a '

    guest.configure(BIDIRECTIONAL[device])
    guest.run('rmmod lp ppdev parport_pc && modprobe -a parport_pc lp ppdev')
    assert guest.run('ioctls turn 5a') == 'ff 5a '


def test_sends_on_com2(guest):
    guest.run('stty -F /dev/ttyS1 115200 raw && cat /payload >/dev/ttyS1')
    assert not data.difference(guest.output('com2'), PAYLOAD)


def test_com2_in_loopback(guest, device):
    if device == 'pc87334':
        # Its IRQ pin floats in loopback (6.8), so the driver has to poll.
        guest.run('setserial /dev/ttyS1 irq 0')
    guest.run('exec <>/dev/ttyS1; stty raw -echo && ioctls loopback && '
              '{ head -c 256 /payload >&0; head -c 256 >/data; }')
    guest.run('setserial /dev/ttyS1 irq 3')
    assert guest.holds('/data', PAYLOAD[:256])


def test_draws_no_guest_error(guest):
    """This covers the boot, and whichever of the tests above have run."""
    lines = guest.output('log').decode().splitlines()
    if guest.chip.port == 0x2e:
        lines = [line for line in lines if not FINTEK_PROBE.search(line)]
    assert lines == []
