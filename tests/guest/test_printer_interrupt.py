# A driver that lives on the printer's /ACK interrupt gets one for each byte.
# SPDX-License-Identifier: GPL-2.0-or-later

import pytest

from guests.chips import SUPER_IOS
from harness import data, programs, qemu

pytestmark = pytest.mark.chips(*SUPER_IOS)


@pytest.mark.parametrize('mode, timing', [('spp', 'fast'), ('spp', 'real'),
                                          ('ecp', 'fast')])
def test_prints_from_the_interrupt(tmp_path, device, mode, timing):
    """PC87334 7.4 and 7.12; the others' Control Port, bit 4."""
    chip = SUPER_IOS[device]
    boot = data.write(tmp_path / 'a.img', programs.assemble(
        programs.SOURCES / 'print-on-ack.asm', chip))
    paper = tmp_path / 'paper'

    with qemu.Machine(
            ['-device', f'{device},parallel-mode={mode},timing={timing}',
             '-serial', 'chardev:com1', '-parallel', f'file:{paper}',
             *qemu.floppy(boot)], ['com1']) as machine:
        com1 = machine.channels['com1']
        assert int(com1.expect(b'\n')[1], 16) in chip.ids
        assert com1.expect(b'\n')[1] == b'00'
        with machine.paused():
            assert paper.read_bytes() == bytes(range(256))
