# Linux's floppy driver and fdutils get the answers that the datasheets give.
# SPDX-License-Identifier: GPL-2.0-or-later

import re

import pytest

from guests import fat
from harness import CONTROLLERS, data, floppy
from harness.floppy import CYLINDER_5

pytestmark = pytest.mark.chips(*CONTROLLERS)

DISK = data.noise(data.SIZE_1440)
OTHER = data.noise(data.SIZE_1680, seed=1)
IDS = b''.join(bytes([5, 0, number, 2]) for number in range(1, 19))

# SMSC's two chips have no Scan commands.
WITHOUT_SCAN = ('fdc37c669', 'lpc47n227')


@pytest.fixture(scope='module')
def guest(device, directory):
    with floppy.boot(directory, device, {
            'other': OTHER, 'ids': IDS,
            'same': data.sector(DISK, 5, 0, 1)}) as linux:
        yield linux


@pytest.fixture
def image(guest, tmp_path):
    guest.insert(data.write(tmp_path / 'a.img', DISK))
    return tmp_path / 'a.img'


@pytest.fixture
def protected_image(guest, tmp_path):
    guest.insert(data.write(tmp_path / 'a.img', DISK), read_only=True)
    return tmp_path / 'a.img'


def test_reads_a_ready_made_1680k_disk(guest, tmp_path):
    guest.insert(data.write(tmp_path / 'a.img', OTHER))
    assert guest.holds('/dev/fd0u1680', OTHER)


def test_wrong_guess_at_the_format_gives_no_wrong_data(guest, tmp_path):
    """Linux reads 18 sectors of these 15 with SeaBIOS's very command."""
    disk = data.noise(1200 * 1024, seed=2)
    guest.insert(data.write(tmp_path / 'a.img', disk))

    status, _ = guest.attempt('dd if=/dev/fd0 of=/data count=36')
    size = int(guest.run('wc -c </data'))
    assert status != 0 or size == 36 * data.SECTOR
    assert guest.holds('/data', disk[:size])


def test_trying_formats_draws_no_warning(guest, tmp_path):
    disk = data.noise(720 * 1024, seed=3)
    guest.insert(data.write(tmp_path / 'a.img', disk))
    assert guest.holds('/dev/fd0', disk)
    guest.run('sleep 5')
    assert 'lenient' not in guest.stderr()


def test_protected_disk_refuses_a_write(guest, protected_image):
    reply = guest.raw_command(f'write {CYLINDER_5} length=512', '/other')
    assert reply.status == '40 02 00'


def test_protected_disk_refuses_a_format(guest, protected_image):
    reply = guest.raw_command('format 0 2 18 0x6c 0xf6 cylinder=5', '/ids')
    assert reply.status == '40 02 00'


def test_format_erases(guest, image):
    erased = data.FORMAT_FILL * data.SIZE_1440
    guest.run('ioctls format /dev/fd0u1440')
    assert guest.holds('/dev/fd0u1440', erased)
    assert not data.difference(image.read_bytes(), erased)


def test_reformatted_1440k_image_holds_1680k(guest, image):
    guest.run('ioctls format /dev/fd0u1680 && '
              'dd if=/other of=/dev/fd0u1680 bs=21k conv=fsync')
    assert not data.difference(image.read_bytes(), OTHER)


def test_superformat_measures_the_drive(guest, image):
    floppy.superformat(guest, 'hd')
    floppy.check_empty_fat_disk(image, data.SIZE_1440)


def test_superformat_with_a_known_drive(guest, image):
    output = guest.run('echo drive0: deviation=0 >/etc/driveprm; '
                       'trap "rm /etc/driveprm" EXIT; superformat /dev/fd0 hd')
    assert 'Measuring' not in output
    floppy.check_empty_fat_disk(image, data.SIZE_1440)


def test_mounts_and_writes(guest, tmp_path):
    fat.create(tmp_path / 'a.img')
    guest.insert(tmp_path / 'a.img')
    guest.run('mount -t vfat /dev/fd0 /mnt && cp /same /mnt && umount /mnt')
    assert fat.read(tmp_path / 'a.img', 'same') == data.sector(DISK, 5, 0, 1)


def test_read_id_as_fdutils_sends_it(guest, image):
    reply = guest.raw_command('readid 0 rate=0 cylinder=5')
    cylinder, head, number, size = reply.result[3:]
    assert reply.status == '00 00 00'
    assert (cylinder, head, size) == (5, 0, 2) and 1 <= number <= 18


def test_read_id_walks_round_the_track(guest, image):
    reply = guest.raw_command('0x4a 0 intr rate=0 repeat=20')
    numbers = reply.result[5::7]
    assert numbers == [(numbers[0] + i - 1) % 18 + 1 for i in range(20)]


def test_dskscan_lists_the_sectors(guest, tmp_path):
    fat.create(tmp_path / 'a.img')
    guest.insert(tmp_path / 'a.img')
    listing = guest.run('dskscan -type floppy -last 1 /dev/fd0')
    found = re.findall(r'Cyl +(\d+) +Head +(\d+) +Sec +(\d+) +size +512',
                       listing)
    assert {tuple(map(int, place)) for place in found} == {
        (cylinder, head, number) for cylinder in range(2)
        for head in range(2) for number in range(1, 19)}


@pytest.mark.parametrize('words, status', [
    (f'{CYLINDER_5} fm', '40 01 00'),
    ('0 9 0 1 2 18 0x1b 0xff cylinder=5', '40 04 10'),
    ('0 5 0 1 3 18 0x1b 0xff cylinder=5', '40 04 00'),
    ('0 5 0 19 2 19 0x1b 0xff cylinder=5', '40 04 00'),
    (f'{CYLINDER_5} rate=2', '40 01 00'),
], ids=['FM', 'cylinder 9', '1024 bytes', 'sector 19', '250 kb/s'])
def test_read_of_what_is_not_there(guest, image, words, status):
    reply = guest.raw_command(f'read {words} length=512')
    assert (reply.status, reply.untransferred) == (status, 512)


def test_read_past_eot_with_no_terminal_count(guest, image):
    reply = guest.raw_command(
        'read 0 5 0 18 2 18 0x1b 0xff cylinder=5 no-mt length=1024')
    assert (reply.status, reply.untransferred) == ('40 80 00', 512)


def test_read_deleted_meets_ordinary_data(guest, image):
    reply = guest.raw_command(f'0x4c {CYLINDER_5} read intr length=512')
    assert reply.result[1:3] == [0x00, 0x40]
    assert guest.holds('/data', data.sector(DISK, 5, 0, 1))


def test_raw_image_refuses_deleted_data(guest, image):
    reply = guest.raw_command(f'0x49 {CYLINDER_5} write intr length=512',
                              '/other')
    assert reply.status == '40 02 00'
    assert not data.difference(image.read_bytes(), DISK)


def test_verify(guest, image):
    assert guest.raw_command(f'0x56 {CYLINDER_5} intr').status == '00 00 00'


@pytest.mark.parametrize('against, st2', [('/same', 0x08), ('/other', 0x04)],
                         ids=['hit', 'miss'])
def test_scan_equal(guest, device, image, against, st2):
    if device in WITHOUT_SCAN:
        assert guest.raw_command('0x51').result == [0x80]
    else:
        reply = guest.raw_command(
            '0x51 0 5 0 1 2 1 0x1b 1 cylinder=5 write intr length=512',
            against)
        assert reply.result[2] == st2


def test_driver_retries_and_reports_a_bad_sector(guest, image):
    with floppy.fault(guest, 'data-crc@5/0/3'):
        status, log = guest.attempt(
            'dmesg -c >/dev/null; dd if=/dev/fd0u1440 of=/data skip=182 '
            'count=1 || { dmesg; false; }')

    assert status != 0
    assert log.count('data CRC error: track 5, head 0, sector 3') > 1
    assert re.search(r'I/O error, dev fd0\w*, sector 182 ', log)
    assert not data.difference(image.read_bytes(), DISK)


def test_driver_gets_over_a_sector_that_fails_once(guest, image):
    with floppy.fault(guest, 'data-crc@5/0/3:once') as pending:
        guest.run('dd if=/dev/fd0u1440 of=/data skip=182 count=1')
        assert pending() == ''
    assert guest.holds('/data', data.sector(DISK, 5, 0, 3))


def test_driver_works_without_dma(guest, image):
    guest.run('rmmod floppy && modprobe floppy floppy=nodma')
    try:
        log = guest.logged_by(
            'dd if=/dev/fd0u1440 of=/data bs=18k count=2 && '
            'dd if=/other of=/dev/fd0u1440 bs=18k count=2 conv=fsync')
    finally:
        guest.run('rmmod floppy && modprobe floppy')

    size = 2 * 18 * 1024
    assert 'floppy0:' not in log
    assert guest.holds('/data', DISK[:size])
    assert not data.difference(image.read_bytes(), OTHER[:size] + DISK[size:])
