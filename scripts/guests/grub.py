# Makes disks that boot GRUB and run a script, with COM1 as the terminal.
# SPDX-License-Identifier: GPL-2.0-or-later

import shutil
from pathlib import Path
from typing import Iterable, Mapping

from . import fat
from .cache import cached, run
from .chips import Access
from .debian import Archive, find

SECTOR_SIZE = 512

# The QEMU device behind the script's last line.
EXIT_DEVICE = 'isa-debug-exit,iobase=0xf4'
EXIT_COMMAND = 'outb 0xf4 0x10'
EXIT_STATUS = 2 * 0x10 + 1

_MODULES = ('biosdisk fat serial terminal terminfo normal configfile echo '
            'test cat iorw loadenv hashsum gcry_sha256').split()

# GRUB sets $root to the drive that it was booted from.
_EARLY_SCRIPT = '''\
serial --speed=115200
terminfo serial dumb
terminal_output serial
configfile /grub.cfg
'''


def _make(kit: Path, scratch: Path) -> None:
    root = scratch / 'root'
    Archive(scratch).unpack(root, 'grub-pc-bin', 'grub-common',
                            'libdevmapper1.02.1')
    env = {'LD_LIBRARY_PATH': str(find(root, 'libdevmapper.so.*').parent)}
    modules = root / 'usr/lib/grub/i386-pc'
    (scratch / 'early.cfg').write_text(_EARLY_SCRIPT)
    run(root / 'usr/bin/grub-mkimage', '-d', modules, '-O', 'i386-pc',
        '-p', '/', '-c', scratch / 'early.cfg', '-o', kit / 'core.img',
        *_MODULES, env=env)
    run(root / 'usr/bin/grub-editenv', kit / 'grubenv', 'create', env=env)
    shutil.copy(modules / 'boot.img', kit)


def prepare() -> Path:
    return cached('grub', [Path(__file__)], _make)


def port_commands(accesses: Iterable[Access], variable: str = 'value') -> str:
    """Return GRUB commands for ACCESSES.  A read sets VARIABLE, in hex."""
    return '\n'.join(f'inb -v {variable} {port:#x}' if value is None else
                     f'outb {port:#x} {value:#x}' for port, value in accesses)


def make_disk(image: Path, script: str, files: Mapping[str, bytes],
              kilobytes: int = 1440) -> None:
    """Write a FAT disk whose GRUB runs SCRIPT and then ends QEMU.

    Besides FILES it holds /grubenv, the one file that GRUB can write.
    """
    kit = prepare()
    core = (kit / 'core.img').read_bytes()
    run('mformat', '-C', '-f', str(kilobytes), '-B', kit / 'boot.img',
        '-R', str(len(core) // SECTOR_SIZE + 2), '-i', image, '::')
    with open(image, 'r+b') as disk:
        disk.seek(SECTOR_SIZE)
        disk.write(core)

    fat.write(image, {'grub.cfg': f'{script}\n{EXIT_COMMAND}\n'.encode(),
                      'grubenv': (kit / 'grubenv').read_bytes(), **files})
