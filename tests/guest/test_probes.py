# Programs that look for Super I/Os find what they would find in silicon.
# SPDX-License-Identifier: GPL-2.0-or-later

import re

import pytest

from harness.linux import VIRTIO, Linux

# superiotool has two chips with ID 03h, and does not know the PC87334.
FOUND = {
    'pc87334': [],
    'fdc37c669': ['Found SMSC FDC37C93xFR (id=0x03, rev=0x02) at 0x3f0'],
    'lpc47n227': ['Found SMSC LPC47N227 (id=0x5a, rev=0x00) at 0x2e'],
}

# Table 55 of the LPC47N227's datasheet, strapped to 4Eh.  CR14 to CR16 are
# other functions' registers.
LPC47N227_DEFAULTS = {
    **dict.fromkeys([*range(0x14), *range(0x17, 0x3a)], 0x00),
    0x00: 0x28, 0x01: 0x9c, 0x02: 0x08, 0x03: 0x70, 0x06: 0xff, 0x0c: 0x02,
    0x0d: 0x5a, 0x11: 0x80, 0x12: 0x4e, 0x17: 0x03, 0x20: 0x3c, 0x29: 0x80,
    0x2d: 0x03, 0x39: 0x80,
}

SENSOR_DRIVERS = 'smsc47m1 smsc47b397 dme1737 pc87360 pc87427'.split()


@pytest.fixture(scope='module')
def guest(device, directory):
    """Its shell is not on COM1, which superiotool can switch off.
    It has no ACPI, since parport_pc does not probe ports that are reserved.
    """
    with Linux(directory, device, ['-M', 'acpi=off'],
               terminal=VIRTIO) as linux:
        linux.prove_chip()
        yield linux


def found(output):
    return [line for line in output.splitlines() if line.startswith('Found')]


def test_parport_pc(guest, device):
    log = guest.logged_by('modprobe parport_pc verbose_probing=1')
    if device == 'fdc37c669':
        assert ('SMSC chip at EFER=0x3f0 key=0x55 devid=03 devrev=02 '
                'type=37c669') in log
        assert 'SMSC LPT Config: io=0x0378, irq=E, dma=C' in log
        assert 'SMSC LPT Config: enabled=yes power=yes' in log
    else:
        assert 'chip at EFER' not in log
    assert 'parport0: PC-style at 0x378' in log


def test_other_chips_drivers_find_nothing(guest):
    before = guest.qmp('qom-get', path='chip', property='registers')
    for driver in SENSOR_DRIVERS:
        guest.attempt(f'modprobe {driver}')
    assert guest.run('ls /sys/class/hwmon') == ''
    assert guest.qmp('qom-get', path='chip', property='registers') == before


def test_superiotool(guest, device):
    assert found(guest.run('superiotool')) == FOUND[device]

    if device == 'lpc47n227':
        # The key for ITE's chips holds 55h, and their exit writes 02h to 02h.
        assert guest.register(0x02) == 0x00
        assert not guest.qmp('qom-get', path='chip',
                             property='resources')['serial0']['enabled']


@pytest.mark.chips('lpc47n227')
def test_superiotool_dumps_the_defaults(device, tmp_path):
    with Linux(tmp_path, f'{device},preconfigured=off,config-port=0x4e',
               terminal=VIRTIO) as guest:
        output = guest.run('superiotool -d')

    assert found(output) == [FOUND[device][0].replace('0x2e', '0x4e')]
    indices, values = (
        bytes.fromhex(''.join(re.findall(f'^{row} (.*)', output, re.M)))
        for row in ('idx', 'val'))
    dump = dict(zip(indices, values))
    assert {index: dump[index] for index in LPC47N227_DEFAULTS
            if index in dump} == {index: value for index, value in
                                  LPC47N227_DEFAULTS.items() if index in dump}
    assert len(dump) >= 50
