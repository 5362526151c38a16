# lenient=on runs the Bochs BIOS, and makes no difference to Linux.
# SPDX-License-Identifier: GPL-2.0-or-later

import shutil
import time
from pathlib import Path

import pytest

from guests.cache import cached
from guests.debian import Archive
from harness import CONTROLLERS, data, floppy, programs, qemu

pytestmark = pytest.mark.chips(*CONTROLLERS)

BIOS = 'BIOS-bochs-legacy'
ADVICE = 'add lenient=on'


def fetch_bios(kit, scratch):
    Archive(scratch).unpack(scratch / 'root', 'bochsbios')
    shutil.copy(scratch / 'root/usr/share/bochs' / BIOS, kit)


@pytest.fixture
def disk():
    boot = programs.assemble(programs.SOURCES / 'copy-sectors.asm')
    return boot + data.noise(data.SIZE_1440 - len(boot))


@pytest.fixture
def bochs(tmp_path, disk):
    """This BIOS sets no data rate, sends no Seek and reads across tracks."""
    return ['-bios', cached('bochsbios', [Path(__file__)], fetch_bios) / BIOS,
            '-M', 'isapc', '-nodefaults', '-boot', 'a',
            '-icount', 'shift=7,sleep=off', '-device', 'isa-debug-exit',
            '-debugcon', f'file:{tmp_path}/statuses',
            *qemu.floppy(data.write(tmp_path / 'a.img', disk))]


@pytest.mark.parametrize('timing', ['fast', 'real'])
def test_bochs_bios_boots(tmp_path, device, disk, bochs, timing):
    process = qemu.run('-device', f'{device},lenient=on,timing={timing}',
                       *bochs, '-display', 'none', '-d', 'guest_errors')

    assert (tmp_path / 'statuses').read_bytes() == b'\0\0'
    assert not data.difference(
        (tmp_path / 'a.img').read_bytes(),
        disk.replace(data.sector(disk, 40, 0, 1, 50),
                     data.sector(disk, 3, 1, 2, 50)))
    for use in 'never set the data rate', 'without a seek', 'past the last':
        assert use in process.stderr
    assert ADVICE not in process.stderr


def test_bochs_bios_draws_a_warning(tmp_path, device, bochs):
    deadline = time.monotonic() + qemu.PATIENCE_S
    with qemu.Machine(['-device', device, *bochs]) as machine:
        while ADVICE not in machine.stderr():
            assert time.monotonic() < deadline
            time.sleep(0.05)
        assert 'never set the data rate' in machine.stderr()
    assert (tmp_path / 'statuses').read_bytes() == b''


@pytest.mark.chips('pc87334')
def test_linux_is_not_disturbed(tmp_path, device):
    log = tmp_path / 'log'
    with floppy.boot(tmp_path, device, options=',lenient=on',
                     arguments=['-d', 'guest_errors', '-D', log]) as guest:
        for seed, kib in enumerate([720, 1440]):
            disk = data.noise(kib * 1024, seed)
            guest.insert(data.write(tmp_path / f'{kib}.img', disk))
            assert guest.holds('/dev/fd0', disk)

        # It takes these 15 sectors a track for 18.
        guest.insert(data.write(tmp_path / 'a.img', data.noise(1200 * 1024)))
        assert guest.attempt('dd if=/dev/fd0 of=/data count=36')[0] != 0
        assert 'fdc: the guest' not in log.read_text()

        # Without DMA it has no terminal count, and takes either ending.
        guest.insert(tmp_path / '1440.img')
        guest.run('rmmod floppy && modprobe floppy floppy=nodma && '
                  'dd if=/dev/fd0u1440 of=/data bs=18k count=2')
        assert guest.holds('/data', disk[:2 * 18 * 1024])
