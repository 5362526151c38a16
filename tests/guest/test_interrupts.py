# Interrupts on their way through QEMU's own controllers to a real CPU.
# SPDX-License-Identifier: GPL-2.0-or-later

import pytest

from harness import CONTROLLERS, data, programs, qemu

pytestmark = pytest.mark.chips(*CONTROLLERS)


def test_each_byte_without_dma_interrupts(tmp_path, device):
    """Also after edges that nobody took, which the chip need not pass on."""
    boot = programs.assemble(programs.SOURCES / 'byte-interrupts.asm')
    disk = boot + data.noise(data.SIZE_1440 - len(boot))
    image = data.write(tmp_path / 'a.img', disk)

    qemu.run('-device', device, *qemu.floppy(image), '-display', 'none',
             '-debugcon', f'file:{tmp_path}/read', '-device', 'isa-debug-exit')
    assert (tmp_path / 'read').read_bytes() == data.sector(disk, 0, 0, 2,
                                                           count=2)
