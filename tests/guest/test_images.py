# Linux reads and writes the image formats, with libdsk as the judge.
# SPDX-License-Identifier: GPL-2.0-or-later

import struct

import pytest

from guests.cache import run
from harness import data, floppy, qemu
from harness.floppy import CYLINDER_5

DISK = data.noise(data.SIZE_1440)
OTHER = data.noise(data.SIZE_1440, seed=1)
XDF_CYLINDER = 46 * data.SECTOR

# libdsk's name for a format, the guest's device for it, and its size.
FORMATS = {'pcw720': ('/dev/fd0u720', data.SIZE_1440 // 2),
           'pcw1440': ('/dev/fd0u1440', data.SIZE_1440)}


@pytest.fixture(scope='module')
def guest(device, directory):
    files = {'other': OTHER, 'xdf': xdf_disk(seed=1)}
    with floppy.boot(directory, device, files) as linux:
        yield linux


def from_raw(directory, kind, contents, geometry='pcw1440'):
    image = directory / f'disk.{kind}'
    run('dsktrans', '-itype', 'raw', '-otype', kind, '-format', geometry,
        data.write(directory / 'in.img', contents), image)
    return image


def to_raw(image, kind, *options):
    raw = image.with_name('out.img')
    run('dsktrans', '-itype', kind, '-otype', 'raw', *options, image, raw)
    return raw


@pytest.mark.parametrize('kind, geometry', [
    ('imd', 'pcw1440'), ('edsk', 'pcw1440'), ('dsk', 'pcw720'),
    ('tele', 'pcw720')])
def test_reads_what_libdsk_wrote(guest, tmp_path, kind, geometry):
    node, size = FORMATS[geometry]
    guest.insert(from_raw(tmp_path, kind, DISK[:size], geometry))
    assert guest.holds(node, DISK[:size])


@pytest.mark.parametrize('kind, geometry', [
    ('imd', 'pcw1440'), ('edsk', 'pcw720'), ('dsk', 'pcw720')])
def test_libdsk_reads_what_it_wrote(guest, tmp_path, kind, geometry):
    """The blank IMD file keeps one byte a sector, so it has to grow."""
    node, size = FORMATS[geometry]
    image = tmp_path / f'blank.{kind}'
    run('dskform', '-type', kind, '-format', geometry, image)
    guest.insert(image)

    guest.run(f'head -c {size} /other | dd of={node} bs=9k conv=fsync')

    assert not data.difference(
        to_raw(image, kind, '-format', geometry).read_bytes(), OTHER[:size])


def test_teledisk_is_write_protected(guest, tmp_path):
    guest.insert(from_raw(tmp_path, 'tele', DISK))
    reply = guest.raw_command(f'write {CYLINDER_5} length=512', '/other')
    assert reply.status == '40 02 00'


def test_superformat_21_sectors_on_raw(guest, tmp_path):
    image = data.write(tmp_path / 'a.img', DISK)
    guest.insert(image)
    floppy.superformat(guest, 'hd sect=21')
    floppy.check_empty_fat_disk(image, data.SIZE_1680)


def test_superformat_21_sectors_on_imd(guest, tmp_path):
    image = from_raw(tmp_path, 'imd', DISK)
    guest.insert(image)
    floppy.superformat(guest, 'hd sect=21')
    floppy.check_empty_fat_disk(to_raw(image, 'imd'), data.SIZE_1680)


def xdf_disk(seed=0, sectors=23, fat=11):
    """Noise, with the two BPBs of a disk that xdfcopy has made."""
    disk = bytearray(data.noise(160 * sectors * data.SECTOR, seed))
    small = 1 + fat
    # Bytes a sector, root entries, sectors, sectors a FAT and a track, heads.
    bpb = '<H4xHHxHHH'
    struct.pack_into(bpb, disk, 11, 512, 224, 160 * sectors, fat, sectors, 2)
    struct.pack_into(bpb, disk, small * 512 + 11, 512, 16, 8, 1, 8, 1)
    # The file has blocks that the disk lacks; xdfcopy repeats others there.
    for block, source, count in ((small + 8, 9, fat - 8),
                                 (15 + 2 * fat, small + 3, 5)):
        disk[block * 512:(block + count) * 512] = \
            disk[source * 512:(source + count) * 512]
    return disk


@pytest.mark.parametrize('sectors, fat', [(23, 11), (24, 12), (46, 22),
                                          (48, 21)])
def test_xdfcopy_reads_an_xdf_image_back(guest, tmp_path, sectors, fat):
    disk = xdf_disk(0, sectors, fat)
    guest.insert(data.write(tmp_path / 'a.xdf', disk))
    guest.run('LD_PRELOAD=/bin/open-for-commands.so xdfcopy /dev/fd0 /data')
    assert guest.holds('/data', disk)


def test_xdfcopy_writes_an_xdf_image(guest, tmp_path):
    image = data.write(tmp_path / 'a.xdf', xdf_disk())
    guest.insert(image)
    guest.run('xdfcopy -n /xdf /dev/fd0')

    # It does not write the blocks of cylinder 0 that the disk lacks.
    assert not data.difference(image.read_bytes()[XDF_CYLINDER:],
                               xdf_disk(seed=1)[XDF_CYLINDER:])


def test_deleted_data_survives_a_restart(guest, device, tmp_path):
    image = from_raw(tmp_path, 'imd', DISK)
    guest.insert(image)
    reply = guest.raw_command(f'0x49 {CYLINDER_5} write intr length=512',
                              '/other')
    assert reply.status == '00 00 00'

    # A copy of the file as it is now, with no help from an eject or an exit.
    copy = qemu.floppy(data.write(tmp_path / 'copy.imd', image.read_bytes()))
    with guest.paused(), floppy.boot(tmp_path, device, None, copy) as again:
        for opcode, st2 in (0x4c, 0x00), (0x46, 0x40):
            reply = again.raw_command(
                f'{opcode} {CYLINDER_5} read intr length=512')
            assert reply.result[1:3] == [0x00, st2]
            assert again.holds('/data', OTHER[:data.SECTOR])
