# Every service of the option ROM, on each chip, machine and timing.
# SPDX-License-Identifier: GPL-2.0-or-later
#
# Expected values are those of IBM's PS/2 and PC BIOS interface reference.

import pytest

from guests.chips import SUPER_IOS
from harness import CONTROLLERS, bios, data, qemu
from harness.bios import OK

pytestmark = pytest.mark.chips(*CONTROLLERS)

# The guest's own clock skips the time for which the ROM halts.
TIMINGS = {'fast': [], 'real': ['-icount', 'shift=8,sleep=off']}

PRINT, INITIALIZE, PRINTER_STATUS = range(3)
SELECTED, NOT_BUSY, ACKNOWLEDGE = 0x10, 0x80, 0x40
LCR = 0x3fb


def check_parameters(guest):
    after = guest.int13(bios.GET_PARAMETERS)
    assert (after.ax, after.bx, after.cx, after.dx) == (
        0, 4, 79 << 8 | 18, 1 << 8 | 1)
    assert guest.table_at(after)[3:9] == b'\x02\x12\x1b\xff\x6c\xf6'
    assert guest.status(bios.GET_TYPE) == 2     # it has a change line


def check_transfers(guest, image, disk):
    assert guest.status(bios.RESET) == OK
    assert guest.read((3, 1, 2), 17) == data.sector(disk, 3, 1, 2, 17)

    written = data.noise(2 * data.SECTOR, seed=1)
    assert guest.write((79, 1, 17), written) == OK
    assert not data.difference(image.read_bytes(),
                               disk[:-len(written)] + written)

    assert guest.status(bios.VERIFY, 18, (7, 0, 1)) == OK
    assert guest.peek(bios.BUFFER, len(written)) == written

    assert guest.status(bios.READ, 1, (7, 0, 19)) == bios.NOT_FOUND
    assert guest.status(bios.LAST_STATUS) == bios.NOT_FOUND


def check_change_line(guest, path):
    assert guest.status(bios.CHANGE_LINE) == OK
    other = bios.disk(path, 720, seed=2)
    guest.insert(path)
    assert guest.status(bios.CHANGE_LINE) == bios.CHANGED
    assert guest.read((0, 1, 1)) == other[9 * data.SECTOR:][:data.SECTOR]
    assert guest.status(bios.CHANGE_LINE) == OK


def check_format(guest, image):
    """IMAGE is the 720K disk that is in the drive."""
    assert guest.status(bios.SET_DISK_TYPE, 4) == OK
    after = guest.int13(bios.SET_MEDIA_TYPE, at=(79, 0, 9))
    assert after.ah == OK
    assert guest.peek(bios.MEDIA_STATE) == b'\x97'
    table = guest.table_at(after)
    assert (table[4], table[7]) == (9, 0x50)

    before = image.read_bytes()
    track = before[-9 * data.SECTOR:]
    guest.set_table(table[:8] + b'\xe5' + table[9:])
    assert guest.format(79, 1, range(1, 10)) == OK
    assert not data.difference(image.read_bytes(),
                               before.replace(track, b'\xe5' * len(track)))


def check_ports(guest, paper):
    def printer(function, byte=0):
        return guest.interrupt(0x17, ax=function << 8 | byte).ah

    text = b'on paper\r\n'
    statuses = [printer(INITIALIZE), *(printer(PRINT, byte) for byte in text),
                printer(PRINTER_STATUS)]
    assert {status & ~(NOT_BUSY | ACKNOWLEDGE)
            for status in statuses} == {SELECTED}
    with guest.paused():
        assert paper.read_bytes() == text
    assert guest.input(LCR) == 0x03


@pytest.mark.parametrize('timing', TIMINGS)
@pytest.mark.parametrize('machine', ['isapc', 'pc', 'q35'])
def test_every_function(tmp_path, device, machine, timing):
    image, paper = tmp_path / 'a.img', tmp_path / 'paper'
    disk = bios.disk(image)
    with bios.Guest(f'{device},timing={timing},seabios-compat=off',
                    '-M', machine, '-parallel', f'file:{paper}',
                    *qemu.floppy(image), *TIMINGS[timing]) as guest:
        check_parameters(guest)
        check_transfers(guest, image, disk)
        check_change_line(guest, tmp_path / 'b.img')
        check_format(guest, tmp_path / 'b.img')
        check_ports(guest, paper)
        assert guest.complaints() == []


@pytest.mark.chips('pc87334', 'pc8477b', 'i82078,package=64')
@pytest.mark.parametrize('mode', ['ps2', 'model30'])
def test_change_line_in_the_other_modes(tmp_path, device, mode):
    bios.disk(tmp_path / 'a.img')
    with bios.Guest(f'{device},mode={mode}',
                    *qemu.floppy(tmp_path / 'a.img')) as guest:
        check_change_line(guest, tmp_path / 'b.img')


def test_formats_2880_with_the_perpendicular_gap(tmp_path, device):
    image = tmp_path / 'a.img'
    bios.disk(image, 2880)
    with bios.Guest(device, *qemu.floppy(image),
                    '-trace', 'superio_fdc_command') as guest:
        after = guest.int13(bios.SET_MEDIA_TYPE, at=(79, 0, 36))
        guest.set_table(guest.table_at(after))
        assert guest.format(5, 0, range(1, 37)) == OK
        assert guest.read((5, 0, 1), 36) == data.FORMAT_FILL * 36 * data.SECTOR
        modes = [line for line in guest.stderr().splitlines()
                 if 'PERPENDICULAR' in line]
        assert modes[-1].endswith('flags=03')


@pytest.mark.chips(*SUPER_IOS)
def test_printer_that_is_out_of_paper(tmp_path, device):
    paper_out, timed_out = 0x20, 0x01
    bios.disk(tmp_path / 'a.img')
    with bios.Guest(device, '-global', 'superio-printer.faults=paper-out',
                    '-parallel', f'file:{tmp_path}/paper',
                    *qemu.floppy(tmp_path / 'a.img')) as guest:
        status = guest.interrupt(0x17, ax=PRINT << 8 | ord('x')).ah
        assert status & (paper_out | timed_out) == paper_out | timed_out
    assert (tmp_path / 'paper').read_bytes() == b''
