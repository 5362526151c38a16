# GRUB boots through the chip, however the command line is written.
# SPDX-License-Identifier: GPL-2.0-or-later

import hashlib
import shlex

import pytest

from guests import fat, grub
from guests.cache import run
from harness import data, qemu

BLOB = data.noise(100_000)
EXIT = ['-device', grub.EXIT_DEVICE]
COM1 = ['-display', 'none', '-serial', 'stdio']


class Disk:
    """Its GRUB prints the chip's ID, hashes a file and writes another."""

    def __init__(self, image, chip, kilobytes=1440):
        self.image = image
        self._chip = chip
        grub.make_disk(image, f'''
            {grub.port_commands(chip.read(chip.id_register), 'id')}
            echo id=$id root=$root
            sha256sum /blob
            set result=written
            save_env -f /grubenv result''', {'blob': BLOB}, kilobytes)

    def check_read(self, process, root='fd0'):
        assert process.returncode == grub.EXIT_STATUS, process.stderr
        assert any(f'id={value:x} root={root}' in process.stdout
                   for value in self._chip.ids), process.stdout
        assert f'{hashlib.sha256(BLOB).hexdigest()}  /blob' in process.stdout

    def check(self, process, root='fd0'):
        self.check_read(process, root)
        assert b'result=written' in fat.read(self.image, 'grubenv')


@pytest.fixture
def disk(tmp_path, chip):
    return Disk(tmp_path / 'a.img', chip)


def boot(chip, *arguments, **options):
    return qemu.run('-device', chip.name, *EXIT, *arguments, **options)


@pytest.mark.parametrize('target', ['i386', 'x86_64'])
@pytest.mark.parametrize('machine', ['isapc', 'pc', 'q35'])
def test_launcher(chip, disk, machine, target):
    disk.check(boot(chip, '-M', machine, *COM1, *qemu.floppy(disk.image),
                    env={'SUPERIO_QEMU': f'qemu-system-{target}'}))


@pytest.mark.parametrize('target', ['i386', 'x86_64'])
def test_plugin(chip, disk, target):
    disk.check(boot(chip, '-plugin', qemu.PLUGIN, *COM1, '-fda', disk.image,
                    program=f'qemu-system-{target}'))


def test_nographic(chip, disk):
    disk.check(boot(chip, '-nographic', '-fda', disk.image))


def test_real_timing(chip, disk):
    disk.check(boot(chip, '-global', f'{chip.name}.timing=real', *COM1,
                    '-icount', 'shift=10,sleep=off', *qemu.floppy(disk.image)))


@pytest.mark.parametrize('kilobytes', [360, 1200, 2880])
def test_other_sizes(chip, tmp_path, kilobytes):
    disk = Disk(tmp_path / 'a.img', chip, kilobytes)
    disk.check(boot(chip, *COM1, *qemu.floppy(disk.image)))


def test_720k(chip, tmp_path):
    """GRUB takes the drive's geometry for the disk's, so they must agree."""
    disk = Disk(tmp_path / 'a.img', chip, 720)
    disk.check(boot(chip, *COM1,
                    '-drive', f'if=none,id=a,format=raw,file={disk.image}',
                    '-device', 'superio-floppy,drive=a,drive-type=720'))


@pytest.mark.parametrize('kind', ['imd', 'edsk', 'tele'])
def test_other_image_formats(chip, disk, tmp_path, kind):
    image = tmp_path / f'a.{kind}'
    run('dsktrans', '-itype', 'raw', '-otype', kind, '-format', 'pcw1440',
        disk.image, image)
    disk.check_read(boot(chip, *COM1, '-fda', image))


@pytest.mark.parametrize('place', ['first', 'last'])
@pytest.mark.parametrize('machine, controller',
                         [('pc', ''), ('q35', '-device isa-fdc')],
                         ids=['pc', 'q35'])
def test_libvirt_arguments(chip, disk, machine, controller, place):
    arguments = shlex.split(f'''
        -M {machine} -nodefaults -no-user-config -display none -boot strict=on
        {controller}
        -blockdev driver=file,filename={disk.image},node-name=storage
        -blockdev driver=raw,file=storage,node-name=format
        -device floppy,unit=0,drive=format,id=fdc0-0-0
        -global isa-fdc.bootindexA=1
        -chardev stdio,id=charserial0
        -device isa-serial,chardev=charserial0,id=serial0,index=0''')
    ours = ['-device', chip.name]
    disk.check(qemu.run(*EXIT, *(ours + arguments if place == 'first' else
                                 arguments + ours)))


@pytest.mark.parametrize('floppy_index, root', [(1, 'fd0'), (3, 'hd0')])
def test_bootindex(chip, disk, tmp_path, floppy_index, root):
    hard_disk = Disk(tmp_path / 'c.img', chip)
    process = boot(
        chip, *COM1,
        '-drive', f'if=none,id=a,format=raw,file={disk.image}',
        '-device', f'superio-floppy,unit=0,drive=a,bootindex={floppy_index}',
        '-drive', f'if=none,id=c,format=raw,file={hard_disk.image}',
        '-device', 'ide-hd,bus=ide.0,drive=c,bootindex=2')
    (disk if root == 'fd0' else hard_disk).check(process, root)


def test_empty_drive_gives_way_to_the_hard_disk(chip, disk):
    disk.check(boot(chip, *COM1, '-boot', 'order=ac',
                    '-drive', f'format=raw,file={disk.image}'), 'hd0')


def test_draws_no_guest_error(chip, disk, tmp_path):
    log = tmp_path / 'log'
    disk.check(boot(chip, *COM1, *qemu.floppy(disk.image),
                    '-d', 'guest_errors,unimp', '-D', log))
    assert log.read_text() == ''
