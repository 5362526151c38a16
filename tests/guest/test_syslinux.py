# SYSLINUX boots through the chip.
# SPDX-License-Identifier: GPL-2.0-or-later

from guests import grub, syslinux
from harness import programs, qemu


def test_loads_a_program(chip, tmp_path):
    image = tmp_path / 'a.img'
    syslinux.make_disk(image, programs.assemble(
        programs.SOURCES / 'identify.asm', chip))

    process = qemu.run('-device', chip.name, '-device', grub.EXIT_DEVICE,
                       '-display', 'none', '-serial', 'stdio',
                       *qemu.floppy(image))

    assert process.returncode == grub.EXIT_STATUS, process.stderr
    assert int(qemu.lines(process.stdout)[-1], 16) in chip.ids
    assert qemu.lines(process.stdout)[0].startswith('SYSLINUX')
