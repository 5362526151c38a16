# Linux's ppdev reaches an EPP peripheral.
# SPDX-License-Identifier: GPL-2.0-or-later

import pytest

from harness import data
from harness.linux import Linux

PAYLOAD = data.noise(256)


@pytest.fixture(scope='module')
def guest(device, directory):
    with Linux(directory, f'{device},parallel-mode=epp',
               ['-device', 'superio-epp-registers'],
               {'payload': PAYLOAD}) as linux:
        linux.prove_chip()
        linux.probe_log = linux.logged_by('modprobe -a parport_pc ppdev')
        yield linux


def test_driver_finds_epp(guest, device):
    # The PC87334 takes its direction from each access, not from a bit (7.5).
    tristate = '' if device == 'pc87334' else 'TRISTATE,'
    assert (f'parport0: PC-style at 0x378, irq 7 [PCSPP,{tristate}EPP]'
            in guest.probe_log)


def test_reads_back_what_it_wrote(guest):
    guest.run('ioctls epp-write 0 </payload && ioctls epp-read 0 100 >/data')
    assert guest.holds('/data', PAYLOAD)

    guest.run('ioctls epp-read 41 7 >/data')
    assert guest.holds('/data', PAYLOAD[0x41:0x48])
