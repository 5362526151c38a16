# The steps of docs/debugging.md: a line names the instruction, and the machine
# pauses right after it.
# SPDX-License-Identifier: GPL-2.0-or-later

import re

import pytest

from harness import data, programs, qemu

pytestmark = pytest.mark.chips('pc87334')

OUT_DX_AL = 0xee
ROM_BASE = 0xf0000


@pytest.fixture(scope='module')
def rom(directory):
    return data.write(directory / 'mistake.rom',
                      programs.assemble(qemu.TOP / 'examples/mistake.asm'))


def outs(rom):
    """The offsets of the ROM's OUT instructions."""
    return [offset for offset, byte in enumerate(rom.read_bytes())
            if byte == OUT_DX_AL]


def expected_line(rom):
    """The second OUT is the single write, and the third shows that."""
    _, single, telling, *_ = (ROM_BASE + offset for offset in outs(rom))
    return ('pc87334 config: 02h written to FER only once, where two '
            'consecutive writes are needed; the register is unchanged '
            f'(datasheet 2.2) [instruction at {telling:#x}; '
            f'written at {single:#x}]')


@pytest.mark.parametrize('clock', [[], ['-icount', 'shift=3']],
                         ids=['host-clock', 'icount'])
def test_pauses_before_the_next_instruction(rom, clock):
    with qemu.Machine(['-device', 'pc87334,straps=31,stop-on-misuse=on',
                       '-bios', rom, '-S', *clock]) as machine:
        machine.run_until_paused()
        eip = re.search(r'EIP=(\w+)', machine.monitor('info registers'))[1]
        assert int(eip, 16) == outs(rom)[2] + 1
        assert expected_line(rom) in machine.stderr()


def test_address_is_exact_inside_a_block(rom, tmp_path):
    """Without stop-on-misuse, TCG translates those OUTs as one block."""
    with qemu.Machine(['-device', 'pc87334,straps=31', '-bios', rom,
                       '-d', 'guest_errors', '-D', tmp_path / 'log']):
        assert qemu.await_line(tmp_path / 'log', 'FER') == expected_line(rom)


@pytest.mark.chips('fdc37c669')
def test_board_in_a_file(device):
    with qemu.Machine(['-readconfig', qemu.TOP / 'examples/board.cfg',
                       '-S']) as machine:
        assert [machine.qmp('qom-get', path=f'sio/{child}', property='route')
                for child in ('config', 'fdc', 'uart0', 'uart1', 'lpt')] == [
            '370h', '3F0h IRQ 6 DMA 2', '3F8h IRQ 4', '2E8h IRQ 3',
            '278h IRQ 5']
        assert machine.stderr() == ''
