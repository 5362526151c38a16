# SeaBIOS's own diskette and printer services, with option-rom=off.
# SPDX-License-Identifier: GPL-2.0-or-later

import struct
from collections import namedtuple

import pytest

from guests.chips import SUPER_IOS
from harness import CONTROLLERS, data, programs, qemu

pytestmark = pytest.mark.chips(*CONTROLLERS)

RESET, READ, WRITE, VERIFY, FORMAT, CHANGE_LINE = 0, 2, 3, 4, 5, 0x16
OK, WRITE_PROTECTED, CHANGED = 0x00, 0x03, 0x06

PRINT, INITIALISE, PRINTER_STATUS = range(3)
PAPER_OUT, SELECTED, IO_ERROR, TIME_OUT = 0x20, 0x10, 0x08, 0x01

INT_13H, INT_17H, IN_AL_DX = b'\xcd\x13', b'\xcd\x17', b'\xec\x90'

Registers = namedtuple('Registers', 'al ah carry buffer')
Reply = namedtuple('Reply', 'status buffer')


class Bios(qemu.Machine):
    """Boots bios-calls.asm from a disk that is otherwise noise."""

    def __init__(self, directory, device, chip_options='', drive_options=''):
        chip = SUPER_IOS.get(device)
        boot = programs.assemble(programs.SOURCES / 'bios-calls.asm', chip)
        self.disk = boot + data.noise(data.SIZE_1440 - len(boot))
        self.image = data.write(directory / 'a.img', self.disk)
        super().__init__(['-device', f'{device},option-rom=off{chip_options}',
                          '-serial', 'chardev:com1',
                          '-parallel', f'file:{directory}/paper',
                          *qemu.floppy(self.image, drive_options)], ['com1'])
        self._chip = chip

    def __enter__(self):
        try:
            if self._chip:
                assert self._line()[0] in self._chip.ids
            else:
                self.prove_controller()
            self._line()
        except BaseException:
            self.close()
            raise
        return self

    def _line(self):
        return bytes.fromhex(self.channels['com1'].expect(b'\n')[1].decode())

    def execute(self, instruction, ax=0, cx=0, dx=0, send=b'', fetch=0):
        self.channels['com1'].send(
            struct.pack('<2s5H', instruction, ax, cx, dx, len(send), fetch) +
            send)
        line = self._line()
        return Registers(*line[:3], line[3:])

    def call(self, function, at=(0, 0, 1), count=0, send=b'', fetch=0):
        cylinder, head, sector = at
        after = self.execute(INT_13H, function << 8 | count,
                             cylinder << 8 | sector, head << 8, send, fetch)
        assert after.carry == (after.ah != OK)
        return Reply(after.ah, after.buffer)

    def printer(self, function, byte=0):
        return self.execute(INT_17H, function << 8 | byte).ah

    def input(self, port):
        return self.execute(IN_AL_DX, dx=port).al

    def read(self, at, count):
        return self.call(READ, at, count, fetch=count * data.SECTOR)

    def format(self, cylinder, head, order=range(1, 19)):
        ids = b''.join(bytes([cylinder, head, number, 2]) for number in order)
        return self.call(FORMAT, (cylinder, head, 1), 18, ids).status


@pytest.fixture
def bios(tmp_path, device):
    with Bios(tmp_path, device) as machine:
        yield machine


def test_write_reaches_the_image(bios):
    written = data.noise(2 * data.SECTOR, seed=1)
    assert bios.call(WRITE, (79, 1, 17), 2, written).status == OK
    assert not data.difference(bios.image.read_bytes(),
                               bios.disk[:-len(written)] + written)


def test_verify_leaves_the_buffer_alone(bios):
    mark = b'\x5a' * 16
    assert bios.call(VERIFY, (7, 1, 1), 18, mark, len(mark)) == (OK, mark)


@pytest.mark.parametrize('order', [range(1, 19), range(18, 0, -1)],
                         ids=['in order', 'backwards'])
def test_format_fills_one_track(bios, order):
    track = data.sector(bios.disk, 9, 1, 1, count=18)
    filled = data.FORMAT_FILL * len(track)

    assert bios.format(9, 1, order) == OK
    assert bios.read((9, 1, 1), 18) == (OK, filled)
    assert not data.difference(bios.image.read_bytes(),
                               bios.disk.replace(track, filled))


def test_protected_disk_refuses_write_and_format(tmp_path, device):
    with Bios(tmp_path, device, drive_options=',readonly=on') as bios:
        assert bios.call(WRITE, (3, 0, 1), 1).status == WRITE_PROTECTED
        assert bios.format(3, 0) == WRITE_PROTECTED


def test_change_line(bios, tmp_path):
    """SeaBIOS answers 16h without asking the chip, so watch DIR as well."""
    def changed():
        return bios.input(0x3f7) >> 7

    other = data.noise(data.SIZE_1440, seed=2)
    assert bios.read((1, 0, 1), 1).status == OK
    assert not changed()

    bios.insert(data.write(tmp_path / 'b.img', other))
    assert bios.call(CHANGE_LINE).status == CHANGED
    assert changed()

    assert bios.read((2, 0, 1), 1) == (OK, data.sector(other, 2, 0, 1))
    assert not changed()


def test_read_carries_on_past_its_track(bios):
    expected = data.sector(bios.disk, 0, 0, 2, count=50)
    assert bios.read((0, 0, 2), 50) == (OK, expected)


def test_read_stops_at_the_end_of_its_track_as_on_silicon(tmp_path, device):
    with Bios(tmp_path, device, ',seabios-compat=off') as bios:
        status, buffer = bios.read((0, 0, 2), 50)

    moved = data.sector(bios.disk, 0, 0, 2, count=17)
    assert status != OK
    assert buffer == moved.ljust(50 * data.SECTOR, b'\0')


@pytest.mark.chips(*SUPER_IOS)
def test_prints(bios, tmp_path):
    text = b'on paper\r\n'
    statuses = [bios.printer(INITIALISE),
                *(bios.printer(PRINT, byte) for byte in text),
                bios.printer(PRINTER_STATUS)]

    assert {status & (PAPER_OUT | SELECTED | IO_ERROR | TIME_OUT)
            for status in statuses} == {SELECTED}
    with bios.paused():
        assert (tmp_path / 'paper').read_bytes() == text


@pytest.mark.chips('pc87334')
@pytest.mark.parametrize('compat, from_bios', [('on', 0), ('off', TIME_OUT)])
def test_only_seabios_sees_status_bit_0_clear(tmp_path, device, compat,
                                              from_bios):
    """The bit reads 1 outside EPP (7.3), and SeaBIOS passes it on."""
    with Bios(tmp_path, device, f',seabios-compat={compat}') as bios:
        assert bios.printer(PRINTER_STATUS) & TIME_OUT == from_bios
        assert bios.input(0x379) & 1
