# Linux's parport_pc drives the port in ECP mode.
# SPDX-License-Identifier: GPL-2.0-or-later

import pytest

from harness import data
from harness.linux import Linux

PAYLOAD = data.noise(1 << 20)
DEVICE_ID = 'MFG:Acme;MDL:Inkwell 3;CMD:TEXT;CLS:PRINTER;'

# Bytes free, or waiting, at which the FIFO asks for service.  The PC87334's
# is fixed (7.7).  SMSC's is 16 - (CR0A + 1), and we set CR0A.
SMSC_CR0A = 0x03
THRESHOLD = {'pc87334': 8, 'fdc37c669': 12, 'lpc47n227': 12}


@pytest.fixture(scope='module')
def guest(device, directory):
    with Linux(directory, f'{device},parallel-mode=ecp',
               ['-parallel', 'none',
                '-chardev', f'file,id=paper,path={directory}/paper',
                '-device',
                f'superio-printer,chardev=paper,device-id={DEVICE_ID}'],
               {'payload': PAYLOAD}) as linux:
        linux.prove_chip()
        yield linux


def load(guest, options=''):
    return guest.logged_by(
        'for module in lp parport_pc; do rmmod $module 2>/dev/null; done; '
        f'modprobe parport_pc {options} && modprobe lp')


def test_acpi_describes_the_ecp(guest, device):
    epp = '' if device == 'pc87334' else 'EPP,'     # its ECP has no EPP mode
    assert ('parport0: PC-style at 0x378 (0x778), irq 7, dma 3 '
            f'[PCSPP,TRISTATE,COMPAT,{epp}ECP,DMA]') in load(guest)


def test_fifo_depth_and_thresholds(guest, device):
    if device != 'pc87334':
        guest.configure({0x0a: SMSC_CR0A})
    log = load(guest, 'io=0x378 io_hi=0x778 irq=7 dma=3 verbose_probing=1')

    assert '0x378: FIFO is 16 bytes' in log
    assert f'0x378: writeIntrThreshold is {THRESHOLD[device]}\n' in log
    assert f'0x378: readIntrThreshold is {THRESHOLD[device]}\n' in log
    assert '0x378: PWord is 8 bits' in log


def test_reads_the_device_id(guest):
    assert 'parport0: Printer, Acme Inkwell 3' in load(guest)
    assert 'COMMAND SET:TEXT;' in guest.run(
        'cat /proc/sys/dev/parport/parport0/autoprobe')


@pytest.mark.parametrize('dma, method', [('none', 'using FIFO'),
                                         ('3', 'dma 3')], ids=['FIFO', 'DMA'])
def test_prints_a_megabyte(guest, dma, method):
    assert method in load(guest, f'io=0x378 io_hi=0x778 irq=7 dma={dma}')
    before = len(guest.output('paper'))

    log = guest.logged_by('cat /payload >/dev/lp0')

    assert not data.difference(guest.output('paper')[before:], PAYLOAD)
    assert log.endswith('lp0: ECP mode\n') and log.count('\n') == 1


def test_data_lines_turn_round(guest):
    """The printer drives nothing, so the released lines read high."""
    load(guest)
    assert guest.run('modprobe ppdev && ioctls turn 5a') == 'ff 5a '
