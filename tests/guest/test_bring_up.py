# Linux starts with the chip as at power-on, sets it up, and moves it about.
# SPDX-License-Identifier: GPL-2.0-or-later

import re
from dataclasses import dataclass

import pytest

from harness import at_power_on, data, floppy
from harness.linux import OWN_CLOCK, VIRTIO, Linux

DISK = data.noise(data.SIZE_1440)
PAYLOAD = data.noise(9 * 1024, seed=1)


@dataclass
class Layout:
    registers: dict
    uart: int = 0x3f8
    uart_irq: int = 4
    fdc: int = 0x3f0
    fdc_irq: int = 6
    fdc_dma: int = 2


SMSC_USUAL = Layout({0x20: 0xfc, 0x24: 0xfe, 0x26: 0x20, 0x27: 0x60,
                     0x28: 0x40})
LAYOUTS = {
    # Its FDC has one IRQ and DMA channel; COM4 is at 238h when FAR7-6 are 01.
    'pc87334': {
        'usual': Layout({1: 0x10, 0: 0x0a}),
        'moved': Layout({1: 0x4c, 0: 0x2a}, 0x238, 3, 0x370)},
    # Pins IRQ_C, IRQ_E and DMA_A, on the default board.
    'fdc37c669': {
        'usual': SMSC_USUAL,
        'moved': Layout({0x20: 0xd0, 0x24: 0xaa, 0x26: 0x10, 0x27: 0x50,
                         0x28: 0x30}, 0x2a8, 3, 0x340, 7, 1)},
    'lpc47n227': {
        'usual': SMSC_USUAL,
        'moved': Layout({0x20: 0x88, 0x24: 0x52, 0x26: 0x30, 0x27: 0x30,
                         0x28: 0x70}, 0x148, 7, 0x220, 3, 3)},
}

UART_LSR, FDC_DOR = 5, 2


@pytest.fixture(scope='module')
def guest(device, directory):
    with Linux(directory, at_power_on(device),
               [*OWN_CLOCK, '-serial', 'chardev:com1',
                '-d', 'guest_errors', '-D', directory / 'log'],
               {'payload': PAYLOAD},
               terminal=VIRTIO, channels=['com1']) as linux:
        linux.prove_chip()
        linux.answers_at_power_on = answers(linux, SMSC_USUAL)
        linux.boot_log = linux.run('dmesg')
        linux.guest_errors = linux.output('log').decode()
        yield linux


@pytest.fixture(scope='module', params=['usual', 'moved'])
def layout(request, guest, device):
    chosen = LAYOUTS[device][request.param]
    guest.configure(chosen.registers)
    return chosen


def answers(guest, layout):
    """Is there a UART, and a floppy controller, where LAYOUT has them?"""
    values = guest.access_ports([(layout.uart + UART_LSR, None),
                                 (layout.fdc + FDC_DOR, None)])
    return [value != 0xff for value in values]


def interrupts(guest, irq, owner):
    return int(re.search(rf'^ *{irq}: +(\d+) .* {owner}$',
                         guest.run('cat /proc/interrupts'), re.MULTILINE)[1])


def test_nothing_answers_at_power_on(guest):
    assert guest.answers_at_power_on == [False, False]
    assert 'is a 16550A' not in guest.boot_log


def test_probes_draw_no_dead_end(guest):
    """SeaBIOS and Linux have both looked for the ports that are not there."""
    assert not re.search('because|configuration ports|left open',
                         guest.guest_errors), guest.guest_errors


def test_answers_in_one_place_only(guest, device, layout):
    for other in LAYOUTS[device].values():
        assert answers(guest, other) == [other is layout] * 2


def test_uart_sends_and_receives(guest, layout):
    com1 = guest.channels['com1']
    description = guest.run(
        f'setserial /dev/ttyS1 port {layout.uart:#x} irq {layout.uart_irq} '
        'skip_test autoconfig && setserial /dev/ttyS1')
    assert 'UART: 16550A' in description

    guest.start('exec <>/dev/ttyS1; stty 115200 raw -echo && echo ready >&0 '
                '&& head -c 1000 >/data && cat /proc/interrupts')
    com1.expect(b'ready\n')
    com1.send(PAYLOAD[:1000])
    status, output = guest.finish()

    assert status == 0
    assert re.search(rf'^ *{layout.uart_irq}: +[1-9].* ttyS1$', output,
                     re.MULTILINE)
    assert guest.holds('/data', PAYLOAD[:1000])


def test_floppy_reads_and_writes(guest, device, layout, tmp_path):
    """To the driver, a controller that is not at 3F0h is the second."""
    first = layout.fdc == 0x3f0
    drive = '0,4,cmos' if first else f'{layout.fdc:#x},two_fdc 4,4,cmos'
    image = data.write(tmp_path / 'a.img', DISK)
    guest.insert(image)

    log = guest.logged_by(
        f'rmmod floppy; modprobe floppy floppy="{drive}" '
        f'FLOPPY_IRQ={layout.fdc_irq} FLOPPY_DMA={layout.fdc_dma}')
    assert f'FDC {int(not first)} is {floppy.NAMES[device]}' in log

    node = '/dev/fd0' if first else '/dev/fd4'
    guest.run(f'dd if={node} of=/data bs=9k count=4 && '
              f'dd if=/payload of={node} bs=9k conv=fsync')
    assert guest.holds('/data', DISK[:4 * len(PAYLOAD)])
    assert not data.difference(image.read_bytes(),
                               PAYLOAD + DISK[len(PAYLOAD):])
    assert interrupts(guest, layout.fdc_irq, 'floppy') > 0
    assert f'{layout.fdc_dma}: floppy' in guest.run('cat /proc/dma')
