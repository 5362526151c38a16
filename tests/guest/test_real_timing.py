# Linux works with timing=real, and finds that things take their time.
# SPDX-License-Identifier: GPL-2.0-or-later

import pytest

from guests.chips import SUPER_IOS
from harness import CONTROLLERS, data, floppy

pytestmark = pytest.mark.chips(*CONTROLLERS)


@pytest.fixture(scope='module')
def guest(device, directory):
    with floppy.boot(directory, device, options=',timing=real',
                     arguments=['-serial', f'file:{directory}/com2']) as linux:
        yield linux


def guest_seconds(guest, command):
    """By the guest's clock, which does not depend on the host."""
    times = guest.run(f'cut -d" " -f1 /proc/uptime; {command} && '
                      'cut -d" " -f1 /proc/uptime').split()
    return float(times[-1]) - float(times[0])


def test_superformat_measures_the_drive(guest, tmp_path):
    image = data.write(tmp_path / 'a.img', data.noise(data.SIZE_1440))
    guest.insert(image)
    floppy.superformat(guest, 'hd')
    floppy.check_empty_fat_disk(image, data.SIZE_1440)


def test_ten_tracks_take_ten_turns_or_more(guest, tmp_path):
    disk = data.noise(data.SIZE_1440)
    guest.insert(data.write(tmp_path / 'a.img', disk))
    seconds = guest_seconds(
        guest, 'dd if=/dev/fd0u1440 of=/data bs=9k count=10')
    assert guest.holds('/data', data.sector(disk, 0, 0, 1, count=180))
    assert seconds >= 10 * 0.2


@pytest.mark.chips(*SUPER_IOS)
def test_300_bytes_at_300_baud_take_ten_seconds(guest):
    seconds = guest_seconds(guest, 'stty -F /dev/ttyS1 300 raw && '
                                   'head -c 300 /dev/zero >/dev/ttyS1')
    assert guest.output('com2') == bytes(300)
    assert seconds == pytest.approx(10, abs=0.2)
