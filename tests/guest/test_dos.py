# The user's FreeDOS disk, given with --dos, boots and uses all three ports.
# SPDX-License-Identifier: GPL-2.0-or-later

import shutil
from types import SimpleNamespace

import pytest

from guests import fat, grub
from harness import programs, qemu

CONFIG_SYS = b'SHELL=A:\\COMMAND.COM /E:512 /P\r\n'
AUTOEXEC_BAT = b'''\
@echo off
echo to the disk> A:\\OUT.TXT
echo to the printer> LPT1
echo to the serial port> COM1
A:\\IDENTIFY.COM
'''.replace(b'\n', b'\r\n')


@pytest.fixture(scope='module')
def dos(request, chip, directory):
    """Runs the batch file, on a copy of the disk."""
    original = request.config.getoption('dos')
    if not original:
        pytest.skip('needs a FreeDOS boot disk: --dos IMAGE')
    image = shutil.copyfile(original, directory / 'dos.img')
    fat.write(image, {
        'FDCONFIG.SYS': CONFIG_SYS,
        'AUTOEXEC.BAT': AUTOEXEC_BAT,
        'IDENTIFY.COM': programs.assemble(programs.SOURCES / 'identify.asm',
                                          chip)})

    process = qemu.run('-device', chip.name, '-device', grub.EXIT_DEVICE,
                       '-display', 'none', '-serial', 'stdio',
                       '-parallel', f'file:{directory}/lpt1',
                       *qemu.floppy(image))

    assert process.returncode == grub.EXIT_STATUS, process.stderr
    *com1, chip_id = qemu.lines(process.stdout)
    assert int(chip_id, 16) in chip.ids
    return SimpleNamespace(image=image, com1=com1,
                           lpt1=(directory / 'lpt1').read_bytes())


def test_writes_a_file(dos):
    assert fat.read(dos.image, 'OUT.TXT') == b'to the disk\r\n'


def test_writes_to_com1(dos):
    assert dos.com1 == ['to the serial port']


def test_prints(dos):
    assert dos.lpt1 == b'to the printer\r\n'
