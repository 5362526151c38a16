# Real guests boot from bit-level images, and weak bits can be replayed.
# SPDX-License-Identifier: GPL-2.0-or-later

import pytest

from guests import grub, syslinux
from guests.cache import run
from harness import data, programs, qemu

BIOS_CRC_ERROR = '10'

# In a 1.44M HFE image, these are 128 bytes in the middle of sector 2.
IN_SECTOR_2 = slice(10 * 512, 10 * 512 + 256)


def convert(image, suffix):
    copy = image.with_suffix(suffix)
    run(qemu.BUILD / 'tools/superio-image', 'convert', image, copy)
    return copy


def boot(device, *arguments):
    process = qemu.run('-device', device, '-device', grub.EXIT_DEVICE,
                       '-display', 'none', '-monitor', 'none',
                       '-serial', 'stdio', *arguments)
    assert process.returncode == grub.EXIT_STATUS, process.stderr
    return qemu.lines(process.stdout)


@pytest.mark.parametrize('suffix', ['.hfe', '.86f'])
def test_syslinux_boots(chip, tmp_path, suffix):
    image = tmp_path / 'a.img'
    syslinux.make_disk(image, programs.assemble(
        programs.SOURCES / 'identify.asm', chip))

    lines = boot(chip.name, *qemu.floppy(convert(image, suffix)))

    assert lines[0].startswith('SYSLINUX')
    assert int(lines[-1], 16) in chip.ids


@pytest.mark.parametrize('timing', ['fast', 'real'])
def test_weak_bits_are_replayed(chip, tmp_path, timing):
    code = programs.assemble(programs.SOURCES / 'read-thrice.asm', chip)
    image = convert(data.write(tmp_path / 'a.img',
                               code.ljust(data.SIZE_1440, b'\0')), '.hfe')
    cells = bytearray(image.read_bytes())
    cells[IN_SECTOR_2] = bytes(256)
    image.write_bytes(cells)

    recorded, replayed = [
        boot(f'{chip.name},timing={timing}',
             *qemu.floppy(image, ',readonly=on'), '-icount',
             f'shift=7,rr={mode},rrfile={tmp_path}/events')
        for mode in ('record', 'replay')]

    chip_id, *reads = recorded
    assert int(chip_id, 16) in chip.ids
    assert [read[:2] for read in reads] == [BIOS_CRC_ERROR] * 3
    assert len(set(reads)) == 3
    assert replayed == recorded
