# SYSLINUX boots through the chip.
# SPDX-License-Identifier: GPL-2.0-or-later

import shutil
from pathlib import Path

from guests import fat, grub
from guests.cache import cached, run
from guests.debian import Archive
from harness import programs, qemu

CONFIGURATION = b'''\
SERIAL 0 115200
DEFAULT identify
LABEL identify
    BOOT identify.bin
'''


def make_installer(kit, scratch):
    Archive(scratch).unpack(scratch / 'root', 'syslinux')
    shutil.copy(scratch / 'root/usr/bin/syslinux', kit)


def test_loads_a_program(chip, tmp_path):
    image = tmp_path / 'a.img'
    fat.create(image)
    run(cached('syslinux', [Path(__file__)], make_installer) / 'syslinux',
        '--install', image)
    fat.write(image, {
        'syslinux.cfg': CONFIGURATION,
        'identify.bin': programs.assemble(programs.SOURCES / 'identify.asm',
                                          chip)})

    process = qemu.run('-device', chip.name, '-device', grub.EXIT_DEVICE,
                       '-display', 'none', '-serial', 'stdio',
                       *qemu.floppy(image))

    assert process.returncode == grub.EXIT_STATUS, process.stderr
    assert int(qemu.lines(process.stdout)[-1], 16) in chip.ids
    assert qemu.lines(process.stdout)[0].startswith('SYSLINUX')
