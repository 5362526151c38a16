# A driver that lives on the printer's /ACK interrupt gets one for each byte.
# SPDX-License-Identifier: GPL-2.0-or-later

import pytest

from guests.chips import SUPER_IOS
from harness import data, programs, qemu

pytestmark = pytest.mark.chips(*SUPER_IOS)

NOT_BUSY, TIME_OUT = 0x80, 0x01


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


def test_status_after_a_strobe(tmp_path, device):
    """BUSY goes with /ACK, but is over when the interrupt's handler looks."""
    chip = SUPER_IOS[device]
    boot = data.write(tmp_path / 'a.img', programs.assemble(
        programs.SOURCES / 'printer-status.asm', chip))

    with qemu.Machine(['-device', device, '-serial', 'chardev:com1',
                       '-parallel', 'null', *qemu.floppy(boot)],
                      ['com1']) as machine:
        com1 = machine.channels['com1']
        com1.expect(b'\n')
        polled, from_bios, in_handler = bytes.fromhex(
            com1.expect(b'\n')[1].decode())

    # The PC87334's three unused bits read 1 (7.3), for all but SeaBIOS.
    assert polled == (0x1f if device == 'pc87334' else 0x18)
    assert not from_bios & TIME_OUT
    assert in_handler & NOT_BUSY
