# Makes disks that boot SYSLINUX and run a boot sector, with COM1 as terminal.
# SPDX-License-Identifier: GPL-2.0-or-later

import shutil
from pathlib import Path

from . import fat
from .cache import cached, run
from .debian import Archive

_CONFIGURATION = b'''\
SERIAL 0 115200
DEFAULT program
LABEL program
    BOOT program.bin
'''


def _make(kit: Path, scratch: Path) -> None:
    Archive(scratch).unpack(scratch / 'root', 'syslinux')
    shutil.copy(scratch / 'root/usr/bin/syslinux', kit)


def make_disk(image: Path, boot_sector: bytes) -> None:
    fat.create(image)
    run(cached('syslinux', [Path(__file__)], _make) / 'syslinux',
        '--install', image)
    fat.write(image, {'syslinux.cfg': _CONFIGURATION,
                      'program.bin': boot_sector})
