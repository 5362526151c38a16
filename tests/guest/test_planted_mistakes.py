# Mistakes are planted in the example firmware, one at a time.  The first line
# that each draws has to name the mistake, and an instruction that leads to it.
# SPDX-License-Identifier: GPL-2.0-or-later

import re
import shutil
from dataclasses import dataclass

import pytest

from harness import at_power_on, data, programs, qemu

ROM_BASE = 0xf0000


@dataclass
class Mistake:
    chip: str
    right: str          # text of the firmware, and what replaces it
    wrong: str
    line: str           # a pattern; its group is the address to look up
    routine: str        # where that address has to be
    source: str         # and what the line of source there has to contain


AT = r' at (0x\w+)'

MISTAKES = {
    'single-write': Mistake(
        'pc87334', 'pc87334_settings, 0, 2', 'pc87334_settings, 0, 1',
        'written to FER only once.*; written' + AT,
        'superio_set_up', '.write: out dx, al'),
    'uart-disabled': Mistake(
        'pc87334', 'db 0x00, 0x0a', 'db 0x00, 0x08',
        'THR at 3F8h.*UART1 of FER is 0.*FER written' + AT,
        'superio_set_up', '.write: out dx, al'),
    'secondary-fdc': Mistake(
        'pc87334', 'db 0x00, 0x0a', 'db 0x00, 0x2a',
        'FDC_SECONDARY of FER is 1, which puts it at 370h.*instruction' + AT,
        'fdc_start', 'outb FDC_DOR'),
    'motor-off': Mistake(
        'pc87334', 'DOR_DRIVE_A     equ 0x1c', 'DOR_DRIVE_A     equ 0x0c',
        'SEEK with DOR=0Ch, which has the motor of drive 0 off.*' + AT,
        'fdc_send', 'outsb'),
    'delay-in-key': Mistake(
        'fdc37c669', '        loop .key', '        out 0x80, al\n loop .key',
        'the key was broken by a write to port 80h.*' + AT,
        'superio_enter', 'out 0x80, al'),
    'wrong-port': Mistake(
        'fdc37c669', 'dw 0x3f0, 0x370, 0', 'dw 0x370, 0',
        'the key was written at 370h, but .* are at 3F0h.*key written' + AT,
        'superio_enter', 'outb bp, SMSC_ENTRY_KEY'),
    'irq-without-a-pin': Mistake(
        'fdc37c669', 'db 0x27, 0x60', 'db 0x27, 0x80',
        'IDE_PINS of CR00 is 0, which does not give IRQ_H its pin.*' + AT,
        'fdc_start', 'outb FDC_DOR'),
    'pll-stopped': Mistake(
        'fdc37c669', 'db 0x26, 0x20', 'db 0x10, 0x10, 0x26, 0x20',
        'no clock.*PLL_STOP of CR10 is 1.*instruction' + AT,
        'print_char', 'outb COM1_THR'),
    'no-irq': Mistake(
        'lpc47n227', 'db 0x27, 0x60', '',
        'FDC_IRQ of CR27 is 0.*the guest has not written CR27.*' + AT,
        'fdc_start', 'outb FDC_DOR'),
    'dma-in-the-wrong-half': Mistake(
        'lpc47n227', 'db 0x26, 0x20', 'db 0x26, 0x02',
        'READ DATA.*FDC_DMA of CR26 is 0.*CR26 written' + AT,
        'superio_set_up', '.write: out dx, al'),
    'base-not-divided': Mistake(
        'lpc47n227', '0x3f8 / 4', '0x3f8 & 0xff',
        'THR at 3F8h.*CR24 is F8h, which puts it at 3E0h.*CR24 written' + AT,
        'superio_set_up', '.write: out dx, al'),
    'left-open': Mistake(
        'lpc47n227', 'je superio_leave', 'je superio_leave.done',
        'configuration mode was left open.*key written' + AT,
        'superio_enter', 'outb bp, SMSC_ENTRY_KEY'),
}


def plant(mistake, directory):
    shutil.copytree(qemu.TOP / 'examples/firmware', directory)
    [path] = [path for path in directory.iterdir()
              if mistake.right in path.read_text()]
    path.write_text(path.read_text().replace(mistake.right, mistake.wrong))
    return directory / 'firmware.asm'


@pytest.mark.parametrize('mistake', [
    pytest.param(mistake, id=name, marks=pytest.mark.chips(mistake.chip))
    for name, mistake in MISTAKES.items()])
def test_first_line_leads_to_it(device, mistake, tmp_path):
    source = plant(mistake, tmp_path / 'source')
    rom = data.write(tmp_path / 'rom', programs.assemble(source))
    disk = data.write(tmp_path / 'a.img', bytes(data.SIZE_1440))
    with qemu.Machine(['-device', at_power_on(device), '-bios', rom,
                       '-icount', 'shift=8,sleep=off', *qemu.floppy(disk),
                       '-d', 'guest_errors', '-D', tmp_path / 'log']):
        line = qemu.await_line(tmp_path / 'log', device)

    match = re.search(mistake.line, line)
    assert match, line
    routine, text = programs.source_line(source, int(match[1], 16) - ROM_BASE)
    assert routine == mistake.routine and mistake.source in text
