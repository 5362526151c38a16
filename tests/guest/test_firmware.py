# The example firmware brings each chip up from power-on.
# SPDX-License-Identifier: GPL-2.0-or-later

import pytest

from harness import at_power_on, data, programs, qemu

SOURCE = qemu.TOP / 'examples/firmware/firmware.asm'

OTHER_PORT = {'pc87334': 0x2e, 'fdc37c669': 0x370, 'lpc47n227': 0x4e}


@pytest.fixture(scope='module')
def rom(directory):
    return data.write(directory / 'firmware.rom', programs.assemble(SOURCE))


def report(rom, chip, *arguments, options=''):
    with qemu.Machine(['-device', at_power_on(chip.name) + options,
                       '-bios', rom, '-icount', 'shift=8',
                       '-serial', 'chardev:com1', *arguments],
                      ['com1']) as machine:
        return qemu.lines(machine.channels['com1'].expect(b'Halted')[1]
                          .decode())


def check_report(lines, chip, port, disk):
    assert lines[:2] == [f'Found {chip.name.upper()} at {port:04X}h',
                         'Boot sector:']
    assert bytes.fromhex(''.join(lines[2:])) == disk[:data.SECTOR]


@pytest.mark.parametrize('machine', ['isapc', 'pc', 'q35'])
def test_reads_the_boot_sector(rom, chip, tmp_path, machine):
    disk = data.noise(data.SIZE_1440)
    lines = report(rom, chip, '-M', machine,
                   *qemu.floppy(data.write(tmp_path / 'a.img', disk)),
                   '-d', 'guest_errors', '-D', tmp_path / 'log')
    check_report(lines, chip, chip.port, disk)
    assert (tmp_path / 'log').read_text() == ''


def test_other_port_other_rate_and_real_timing(rom, chip, tmp_path):
    disk = data.noise(data.SIZE_1440 // 2)
    port = OTHER_PORT[chip.name]
    lines = report(rom, chip,
                   *qemu.floppy(data.write(tmp_path / 'a.img', disk)),
                   options=f',config-port={port:#x},timing=real')
    check_report(lines, chip, port, disk)


def test_empty_drive(rom, chip):
    assert report(rom, chip)[1:] == ['No readable disk in drive A']
