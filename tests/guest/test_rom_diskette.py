# The option ROM's INT 13h with unusual disks, errors and careless callers.
# SPDX-License-Identifier: GPL-2.0-or-later

import pytest

from harness import bios, data, qemu
from harness.bios import OK
from harness.data import SECTOR

# The ROM is the same for every chip.
pytestmark = pytest.mark.chips('pc87334')

TABLE_1440 = [0xdf, 0x02, 0x25, 2, 18, 0x1b, 0xff, 0x6c, 0xf6, 15, 8]
DOR = 0x3f2


def table(size_code=2, sectors=18):
    return [*TABLE_1440[:3], size_code, sectors, *TABLE_1440[5:]]


@pytest.fixture
def guest(tmp_path, device):
    image = tmp_path / 'a.img'
    contents = bios.disk(image)
    with bios.Guest(device, *qemu.floppy(image)) as machine:
        machine.image, machine.disk = image, contents
        yield machine


def insert(guest, kilobytes):
    image = guest.image.with_name(f'{kilobytes}.img')
    contents = bios.disk(image, kilobytes, seed=kilobytes)
    guest.insert(image)
    return contents


# Kilobytes, and cylinders, heads and sectors.
GEOMETRIES = {160: (40, 1, 8), 180: (40, 1, 9), 360: (40, 2, 9),
              720: (80, 2, 9), 1200: (80, 2, 15), 1440: (80, 2, 18),
              1680: (80, 2, 21), 2880: (80, 2, 36)}


@pytest.mark.parametrize('first', [360, 1200, 1440, 2880])
def test_reads_any_disk_after_any_other(tmp_path, device, first):
    """Each read is the first call after the change, and has no retry."""
    bios.disk(tmp_path / 'a.img', first)
    with bios.Guest(device, *qemu.floppy(tmp_path / 'a.img')) as guest:
        guest.image = tmp_path / 'a.img'
        for kilobytes, (cylinders, heads, sectors) in GEOMETRIES.items():
            disk = insert(guest, kilobytes)
            last = (cylinders - 1, heads - 1, sectors)
            assert guest.read(last) == disk[-SECTOR:]
            assert guest.read((0, 0, 2), 128) == disk[SECTOR:129 * SECTOR]
        assert guest.complaints() == []


@pytest.mark.parametrize('kilobytes, state', [(360, 0x7), (720, 0x5)])
def test_1200k_drive_stays_one(tmp_path, device, kilobytes, state):
    """Linux, told of a 1.2M drive, tries only 300 kb/s for these disks."""
    bios.disk(tmp_path / 'a.img', 1200)
    with bios.Guest(device, *qemu.floppy(tmp_path / 'a.img')) as guest:
        guest.image = tmp_path / 'a.img'
        disk = insert(guest, kilobytes)
        assert guest.read((1, 0, 1)) == disk[18 * SECTOR:19 * SECTOR]
        assert guest.peek(bios.MEDIA_STATE)[0] >> 4 == state


def test_boots_360k_in_a_1200k_drive(tmp_path, device):
    image = tmp_path / 'a.img'
    disk = bios.disk(image, 360)
    with bios.Guest(device, '-drive', f'if=none,id=a,format=raw,file={image}',
                    '-device', 'floppy,drive=a,drive-type=120') as guest:
        assert guest.read((39, 1, 9)) == disk[-SECTOR:]
        assert guest.peek(bios.MEDIA_STATE) == b'\x74'

        assert guest.status(bios.SET_DISK_TYPE, 2) == OK
        guest.set_table(table(sectors=9)[:7] + [0x50, 0xf6, 15, 8])
        assert guest.format(39, 1, range(1, 10)) == OK
        assert image.read_bytes() == (disk[:-9 * SECTOR] +
                                      data.FORMAT_FILL * 9 * SECTOR)


def test_takes_the_sector_size_from_the_table(guest):
    disk = insert(guest, 1232)
    guest.set_table(table(size_code=3, sectors=8))
    assert guest.read((76, 1, 1), 8, size=1024) == disk[-8 * 1024:]


def test_passes_on_sector_numbers_above_63(guest):
    """XDF's 8 KiB sector is number 86h."""
    disk = insert(guest, 1840)
    guest.set_table(table(size_code=6, sectors=0x86))
    cylinder = disk[46 * SECTOR:][:46 * SECTOR]
    assert guest.read((1, 0, 0x86), size=8192) in cylinder


@pytest.mark.parametrize('contents', [
    bytes(11), b'\xff' * 11, b'\xb8\x00\xb8\x01\xc0\x31\xff\xb9\xd0\x07\xf3',
    table(sectors=9), table(sectors=36),
], ids=['zeros', 'ones', 'code', 'too few sectors', 'too many sectors'])
def test_crosses_tracks_whatever_the_table(guest, contents):
    guest.set_table(contents)
    assert guest.read((0, 0, 2), 128) == data.sector(guest.disk, 0, 0, 2, 128)

    written = data.noise(40 * SECTOR, seed=1)
    assert guest.write((70, 1, 15), written) == OK
    assert guest.image.read_bytes() == guest.disk.replace(
        data.sector(guest.disk, 70, 1, 15, 40), written)


def test_ends_at_the_end_of_the_disk(guest):
    after = guest.int13(bios.READ, 4, (79, 1, 17))
    assert (after.ah, after.al) == (bios.NO_ADDRESS_MARK, 2)
    assert guest.read((40, 0, 1)) == data.sector(guest.disk, 40, 0, 1)


@pytest.mark.parametrize('fault, sector, status', [
    ('missing', 5, bios.NOT_FOUND), ('missing', 18, bios.NOT_FOUND),
    ('id-crc', 5, bios.CRC_ERROR), ('data-crc', 5, bios.CRC_ERROR),
    ('overrun', 5, bios.OVERRUN)])
def test_errors_have_their_own_codes(guest, fault, sector, status):
    """A damaged sector must not be taken for the end of its track."""
    guest.set_faults(f'{fault}@2/0/{sector}')
    for function in bios.READ, bios.VERIFY:
        after = guest.int13(function, 20, (2, 0, 1))
        assert (after.ah, after.al) == (status, sector - 1)


def test_seek_failure(guest):
    guest.set_faults('no-track0')
    assert guest.status(bios.RESET) == OK
    assert guest.status(bios.READ, 1) == bios.SEEK_FAILED


def test_bad_calls(guest):
    assert guest.status(bios.READ, 0) == bios.BAD_CALL
    assert guest.status(0x41) == bios.BAD_CALL
    assert guest.status(bios.SET_DISK_TYPE, 9) == bios.BAD_CALL
    assert guest.status(bios.READ, 1, drive=1) == bios.BAD_CALL
    assert guest.status(bios.READ, 2, buffer=0x1fe00) == bios.DMA_BOUNDARY
    assert guest.status(bios.SET_MEDIA_TYPE, at=(79, 0, 36)) == (
        bios.UNSUPPORTED)


def test_protected_disk(guest):
    guest.insert(data.write(guest.image.with_name('b.img'), guest.disk),
                 read_only=True)
    assert guest.write((3, 0, 1), bytes(SECTOR)) == bios.WRITE_PROTECTED
    assert guest.format(3, 0, range(1, 19)) == bios.WRITE_PROTECTED


def test_empty_drive(guest):
    assert guest.monitor('eject floppy0') == ''
    assert guest.status(bios.READ, 1) == bios.TIMEOUT
    assert guest.status(bios.SET_MEDIA_TYPE, at=(79, 0, 18)) == bios.TIMEOUT
    assert guest.status(bios.CHANGE_LINE) == bios.CHANGED
    assert guest.complaints() == []


def test_a_read_does_not_hide_a_change_from_dos(guest):
    assert guest.status(bios.CHANGE_LINE) == OK
    disk = insert(guest, 1440)
    assert guest.read((1, 0, 1)) == data.sector(disk, 1, 0, 1)
    assert guest.status(bios.CHANGE_LINE) == bios.CHANGED
    assert guest.status(bios.CHANGE_LINE) == OK


@pytest.mark.parametrize('asks, status', [(True, bios.CHANGED), (False, OK)])
def test_write_after_an_unnoticed_change(guest, asks, status):
    """Only a program that uses the change line can be expected to retry."""
    if asks:
        guest.status(bios.CHANGE_LINE)
    disk = insert(guest, 1440)
    assert guest.write((1, 0, 1), bytes(SECTOR)) == status
    assert (guest.image.with_name('1440.img').read_bytes() == disk) == asks
    assert guest.write((1, 0, 1), bytes(SECTOR)) == OK


@pytest.mark.parametrize('kilobytes, sectors, al', [
    (1440, 18, 1), (1440, 18, 18), (1440, 18, 0xff), (720, 9, 9),
    (2880, 36, 36)])
def test_format_without_a_table(guest, kilobytes, sectors, al):
    """A period BIOS ignores AL, and SeaBIOS goes by it."""
    disk = insert(guest, kilobytes)
    size = sectors * SECTOR
    assert guest.format(79, 1, range(1, sectors + 1), al) == OK
    assert guest.image.with_name(f'{kilobytes}.img').read_bytes() == (
        disk[:-size] + data.FORMAT_FILL * size)


@pytest.mark.parametrize('sectors', [9, 21])
def test_formats_a_whole_disk_to_another_size(guest, sectors):
    after = guest.int13(bios.SET_MEDIA_TYPE, at=(79, 0, sectors))
    guest.set_table(guest.table_at(after))
    assert guest.status(bios.CHANGE_LINE) == OK
    for track in range(160):
        assert guest.format(track // 2, track % 2, range(1, sectors + 1)) == OK
    assert guest.image.read_bytes() == (
        data.FORMAT_FILL * 160 * sectors * SECTOR)
    assert guest.complaints() == []


def test_motor_stops_after_the_table_s_ticks(guest):
    guest.set_table([*TABLE_1440[:2], 3, *TABLE_1440[3:]])
    guest.read((1, 0, 1))
    for _ in range(4):
        guest.execute(bios.HALT)
    assert guest.input(DOR) == 0x0c
    assert guest.peek(bios.MOTOR_STATUS)[0] & 0x0f == 0
    assert guest.read((2, 0, 1)) == data.sector(guest.disk, 2, 0, 1)


def test_recovers_from_another_driver(guest):
    guest.read((20, 0, 1))
    guest.output(DOR, 0x00)
    assert guest.read((21, 0, 1)) == data.sector(guest.disk, 21, 0, 1)


def test_keeps_the_caller_s_registers_and_stack(guest):
    """Old kernels leave a BIOS little stack, and SeaBIOS needs little."""
    guard = b'\xa5' * 200
    marks = {'si': 0x11112222, 'di': 0x33334444, 'bp': 0x55556666,
             'cx': 0x77770101, 'dx': 0x88880000, 'bx': 0x99990000,
             'ds': 0x1234, 'es': 0x2000}
    guest.poke(bios.STACK_TOP - 32 - len(guard), guard)
    after = guest.interrupt(0x13, ax=0xaaaa0201, **marks)
    assert after.ax == 0xaaaa0001
    assert {name: getattr(after, name) for name in marks} == marks
    assert guest.peek(bios.STACK_TOP - 32 - len(guard), len(guard)) == guard
