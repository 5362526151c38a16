# Makes a small Linux system, with the floppy and port tools, for -kernel.
# SPDX-License-Identifier: GPL-2.0-or-later

import lzma
import re
from pathlib import Path
from typing import Mapping

from . import cpio
from .cache import cached, run
from .debian import Archive, find

_INIT = Path(__file__).with_name('init.sh')

_PACKAGES = ('busybox-static fdutils mtools libdsk-utils libdsk4 setserial '
             'coreboot-utils libpci3 libudev1 zlib1g libc6').split()
_PROGRAMS = ('busybox fdrawcmd floppycontrol getfdprm setfdprm superformat '
             'xdfcopy mtools dskscan dsktrans setserial superiotool').split()
_LIBRARIES = ('libc.so.6 libm.so.6 libresolv.so.2 libz.so.1 libudev.so.1 '
              'libpci.so.3 libdsk.so.4').split()
_MODULES = ('parport ppdev lp plip fat vfat nls_cp437 nls_ascii nls_utf8 '
            'virtio virtio_ring virtio_pci virtio_pci_legacy_dev '
            'virtio_pci_modern_dev virtio_console hwmon-vid smsc47m1 '
            'smsc47b397 dme1737 pc87360 pc87427 scsi_common scsi_mod sd_mod '
            't10-pi crc-t10dif crct10dif_common crct10dif_generic crc64 '
            'crc64-rocksoft crc64_rocksoft_generic').split()

# Debian builds the first two drivers without raw floppy commands, ECP and the
# Super I/O probe, and does not build those of the ZIP drive.
_REBUILT = ('drivers/block/floppy.c', 'drivers/parport/parport_pc.c',
            'drivers/scsi/ppa.c', 'drivers/scsi/ppa.h',
            'drivers/scsi/imm.c', 'drivers/scsi/imm.h')
_KBUILD = '''\
obj-m := floppy.o parport_pc.o ppa.o imm.o ppa16.o imm16.o
ccflags-y := -DCONFIG_BLK_DEV_FD_RAWCMD -DCONFIG_PARPORT_PC_FIFO \\
             -DCONFIG_PARPORT_PC_SUPERIO
'''

# The ZIP's drivers choose the width of their EPP accesses when they are built.
_EPP_16_BIT = '#define CONFIG_SCSI_IZIP_EPP16 1\n#include "{}.c"\n'

# The last three skip self-checks: two slow the boot, and a busy host can fail
# the timer's.
_OPTIONS = ('console=ttyS0 quiet panic=-1 '
            'cryptomgr.notests rodata=off no_timer_check')

# mtools needs this code page, which glibc loads as a module.
_GCONV = 'usr/lib/x86_64-linux-gnu/gconv'
_GCONV_MODULES = b'''\
alias CP850// IBM850//
module IBM850// INTERNAL IBM850 1
module INTERNAL IBM850// IBM850 1
'''


def _unpack_kernel(vmlinuz: Path) -> bytes:
    """QEMU boots the ELF file inside in half the time."""
    image = vmlinuz.read_bytes()
    return lzma.LZMADecompressor().decompress(image[image.index(b'\xfd7zXZ'):])


def _rebuild_drivers(archive: Archive, release: str,
                     root: Path) -> dict[str, bytes]:
    headers = f'linux-headers-{release}'
    common = archive.dependency(headers, 'linux-headers-.*-common')
    source = 'linux-source-' + '.'.join(release.split('.')[:2])
    archive.unpack(root, headers, common, source,
                   archive.dependency(headers, 'linux-kbuild-.*'))

    src = root / 'usr/src'
    makefile = src / headers / 'Makefile'
    makefile.write_text(re.sub('/usr/src', str(src), makefile.read_text()))
    drivers = root / 'drivers'
    drivers.mkdir()
    (drivers / 'Kbuild').write_text(_KBUILD)
    for name in ('ppa', 'imm'):
        (drivers / f'{name}16.c').write_text(_EPP_16_BIT.format(name))
    run('tar', '-C', drivers, '-xf', src / f'{source}.tar.xz',
        '--occurrence=1', '--strip-components=3',
        *(f'{source}/{name}' for name in _REBUILT))
    run('make', '-j2', '-C', src / headers, f'M={drivers}',
        'CONFIG_DEBUG_INFO_BTF_MODULES=', 'modules')
    run('strip', '--strip-debug', *drivers.glob('*.ko'))
    return {path.name: path.read_bytes() for path in drivers.glob('*.ko')}


def _userland(root: Path) -> dict[str, bytes]:
    paths = {
        **{f'bin/{name}': f'*bin/{name}' for name in _PROGRAMS},
        **{f'lib/{name}': name for name in _LIBRARIES},
        'lib64/ld-linux-x86-64.so.2': 'x86_64-*/ld-linux-x86-64.so.2',
        'etc/mediaprm': 'etc/mediaprm',
        'etc/mtools.conf': 'etc/mtools.conf',
        f'{_GCONV}/IBM850.so': 'IBM850.so',
    }
    return {f'{_GCONV}/gconv-modules': _GCONV_MODULES,
            **{name: find(root, pattern).read_bytes()
               for name, pattern in paths.items()}}


def _make(kit: Path, scratch: Path) -> None:
    archive = Archive(scratch)
    image = archive.dependency('linux-image-amd64', 'linux-image-.*')
    release = image.removeprefix('linux-image-')
    kernel = scratch / 'kernel'
    archive.unpack(kernel, image)
    (kit / 'vmlinuz').write_bytes(find(kernel, 'vmlinuz-*').read_bytes())
    (kit / 'vmlinux').write_bytes(_unpack_kernel(kit / 'vmlinuz'))

    modules = _rebuild_drivers(archive, release, scratch / 'source')
    for name in _MODULES:
        path = find(kernel, f'{name}.ko*')
        modules[path.name] = path.read_bytes()

    archive.unpack(scratch / 'userland', *_PACKAGES)
    (kit / 'initramfs').write_bytes(cpio.archive({
        **_userland(scratch / 'userland'),
        **{f'lib/modules/{release}/{name}': data
           for name, data in modules.items()}}))


def prepare() -> Path:
    return cached('linux', [Path(__file__)], _make)


def boot_arguments(scratch: Path, script: str, files: Mapping[str, bytes],
                   options: str = '') -> list[str]:
    """Return QEMU's arguments for a Linux that runs SCRIPT and powers off.

    FILES are added to its root directory, and OPTIONS to the kernel's.
    """
    kit = prepare()
    extra = {'init': _INIT.read_bytes(), 'main': script.encode(), **files}
    initramfs = scratch / 'initramfs'
    initramfs.write_bytes((kit / 'initramfs').read_bytes() +
                          cpio.archive(extra))
    return ['-m', '256', '-kernel', str(kit / 'vmlinux'),
            '-initrd', str(initramfs),
            '-append', f'{_OPTIONS} {options}']
