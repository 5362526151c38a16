# Linux's ppa and imm drive the ZIP drive, in every mode that they have.
# SPDX-License-Identifier: GPL-2.0-or-later
#
# A boot is dear, so each chip has one.  The drivers take the best mode that
# the port offers, and the tests reconfigure the port to offer each in turn.

import os
import re

import pytest

from guests import fat
from harness import data
from harness.linux import Linux

SECTORS = 196608
ECR = 0x77a
PROTOCOL = {'pc87334': 'ppa', 'fdc37c669': 'imm', 'lpc47n227': 'ppa'}

# More than QEMU's SCSI disk moves at once.
BLOCK = 132 * 1024

# What makes either bridge connect and disconnect must pass as data.
KEYS = bytes.fromhex('003c200f 003c208f 003c20cf aa5500ff877830ff')

# PTR and PCR.
NATIONAL_SPP = {0x02: 0x08, 0x04: 0x00}
NATIONAL_ECP = {0x02: 0x08, 0x04: 0x04}
NATIONAL_EPP = {0x02: 0x08, 0x04: 0x03}
NATIONAL_EPP_DIRECTION_BIT = {0x02: 0x88, 0x04: 0x03}

# CR01 and CR04.
SMSC_SPP = {0x01: 0x9c, 0x04: 0x00}
SMSC_EPP = {0x01: 0x94, 0x04: 0x01}
SMSC_EPP_1_7 = {0x01: 0x94, 0x04: 0x41}
SMSC_ECP = {0x01: 0x94, 0x04: 0x02}
SMSC_ECP_EPP = {0x01: 0x94, 0x04: 0x03}


def case(chip, name, registers, mode):
    return pytest.param(registers, mode, id=name,
                        marks=pytest.mark.chips(chip))


def make_disk(path):
    path.touch()
    os.truncate(path, SECTORS * data.SECTOR)
    return path


@pytest.fixture(scope='module')
def guest(device, directory):
    disk = make_disk(directory / 'disk')
    # With room for only one CPU, imm deadlocks at its first CHECK CONDITION.
    with Linux(directory, device,
               ['-smp', '1,maxcpus=2',
                '-drive', f'if=none,id=zip,format=raw,file={disk}',
                '-device', f'superio-zip,drive=zip,protocol={PROTOCOL[device]}'
                ]) as linux:
        linux.prove_chip()
        linux.run('modprobe -a crct10dif_generic crc64_rocksoft_generic '
                  'sd_mod parport')
        yield linux


def load_driver(guest, registers, suffix=''):
    """Configure the port, and return what the kernel says of the drive."""
    driver = PROTOCOL[guest.chip.name]
    guest.run(f'for m in {driver} {driver}16 parport_pc; '
              'do rmmod $m 2>/dev/null; done; true')
    guest.configure(registers)
    return guest.logged_by(
        'modprobe parport_pc io=0x378 io_hi=0x778 irq=7 && '
        f'modprobe {driver}{suffix} && '
        'until dmesg | grep -q "Attached SCSI\\|no devices found"; '
        'do sleep 0.1; done')


@pytest.mark.parametrize('registers, mode', [
    case('pc87334', 'nibble', NATIONAL_SPP, 'SPP'),
    case('pc87334', 'byte', NATIONAL_ECP, 'PS/2'),
    case('pc87334', 'epp', NATIONAL_EPP, 'EPP 32 bit'),
    case('pc87334', 'epp-16', NATIONAL_EPP_DIRECTION_BIT, 'EPP 16 bit'),
    case('fdc37c669', 'imm-nibble', SMSC_SPP, 'SPP'),
    case('fdc37c669', 'imm-byte', SMSC_ECP, 'PS/2'),
    case('fdc37c669', 'imm-epp', SMSC_EPP, 'EPP 32 bit'),
    case('fdc37c669', 'imm-epp-16', SMSC_EPP_1_7, 'EPP 16 bit'),
    case('lpc47n227', 'ecr-100-without-epp', SMSC_ECP, 'PS/2'),
    case('lpc47n227', 'ecr-100-with-epp', SMSC_ECP_EPP, 'EPP 32 bit'),
])
def test_reads_and_writes(guest, registers, mode):
    disk = guest.directory / 'disk'
    block = KEYS + data.noise(BLOCK - 2 * len(KEYS), mode) + KEYS
    os.truncate(disk, 0)
    with make_disk(disk).open('r+b') as image:
        image.seek(BLOCK)
        image.write(block)

    log = load_driver(guest, registers, '16' if '16' in mode else '')
    assert re.findall('established .*with ID 6 using (.*)', log) == [mode]
    if guest.chip.name == 'lpc47n227':
        assert guest.access_ports([(ECR, None)])[0] >> 5 == 0b100
    assert len(re.findall(r'Direct-Access +IOMEGA +ZIP 100 ', log)) == 1
    assert f'{SECTORS} 512-byte logical blocks' in log

    guest.run(f'dd if=/dev/sda of=/data bs={BLOCK} skip=1 count=1 '
              'iflag=direct')
    assert guest.holds('/data', block)
    guest.run(f'dd if=/data of=/dev/sda bs={BLOCK} seek=700 oflag=direct')

    expected = bytearray(SECTORS * data.SECTOR)
    for place in BLOCK, 700 * BLOCK:
        expected[place:place + BLOCK] = block
    assert data.difference(disk.read_bytes(), expected) is None


@pytest.mark.chips('lpc47n227')
def test_file_system_and_change_of_disk(guest):
    first, second = guest.directory / 'disk', guest.directory / 'second'
    payload = data.noise(50000)
    fat.create(second)
    fat.write(second, {'host.bin': payload})
    load_driver(guest, SMSC_EPP)

    guest.run('mformat -i /dev/sda -T 196608 -h 64 -s 32 :: && '
              'mount -t vfat /dev/sda /mnt && echo guest >/mnt/guest.txt')
    assert 'is locked' in guest.monitor('eject zip')
    guest.run('umount /mnt')
    assert guest.monitor('eject zip') == ''
    assert fat.read(first, 'guest.txt') == b'guest\n'
    assert 'No medium found' in guest.attempt('cat /dev/sda')[1]

    assert guest.monitor(f'change zip {second} raw') == ''
    guest.run('mount -t vfat /dev/sda /mnt')
    assert guest.holds('/mnt/host.bin', payload)
    guest.run('umount /mnt')
