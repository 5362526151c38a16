# Intel's iasl reads the DSDT that SeaBIOS has loaded, and compiles it again.
# SPDX-License-Identifier: GPL-2.0-or-later

import re
import subprocess

import pytest

from guests.cache import run
from harness import qemu

MEMORY = 16 << 20

# Everything that the chip has is turned on.
EVERYTHING = {
    'pc87334': ',parallel-mode=ecp,mode=ps2,init=FER:0x5f',
    'fdc37c669': ',parallel-mode=ecp,'
                 'init=CR00:0x2a+CR21:0x7c+CR22:0xfd+CR03:0x71+CR1E:0x81',
    'lpc47n227': ',parallel-mode=ecp,init=CR30:0x80+CR2B:0x26',
}
DRIVES = {'pc87334': ['288', '120', '720', '360'], 'lpc47n227': ['144']}

COMMON = {
    'PNP0700': ['io 3F2+4 io 3F7+1 irq 6 dma 2'],
    'PNP0501': ['io 3F8+8 irq 4', 'io 2F8+8 irq 3'],
    'PNP0401': ['io 378+8 io 778+3 irq 7 dma 3'],
}
IDE = {'PNP0600': ['io 1F0+8 io 3F6+1 irq 14']}
DEVICES = {
    'pc87334': {**COMMON, **IDE, 'PNP0C02': ['io 398+2 io 3F0+2']},
    'fdc37c669': {**COMMON, **IDE, 'PNPB02F': ['io 201+1'],
                  'PNP0C02': ['io 3F0+2']},
    'lpc47n227': {**COMMON, 'PNP0C02': ['io 2E+2 io 800+10 io 130+8']},
}

# The last cylinder and sector, and the two gaps of IBM's parameter tables.
FORMATS = {'360': [39, 9, 0x2a, 0x50], '120': [79, 15, 0x1b, 0x54],
           '720': [79, 9, 0x2a, 0x50], '144': [79, 18, 0x1b, 0x6c],
           '288': [79, 36, 0x1b, 0x53]}


def disassemble(directory, *arguments):
    """Return the DSDT as ASL, with no comments and single spaces."""
    with qemu.Machine([*arguments, '-nodefaults', '-m', f'{MEMORY}B',
                       '-device', 'isa-debugcon,iobase=0x402,chardev=log'],
                      ['log']) as machine:
        machine.channels['log'].expect(b'Booting from')
        machine.qmp('pmemsave', val=MEMORY - (1 << 20), size=1 << 20,
                    filename=str(directory / 'memory'))
    memory = (directory / 'memory').read_bytes()
    header = re.search(b'DSDT(.{4})..BOCHS', memory, re.DOTALL)
    length = int.from_bytes(header[1], 'little')
    (directory / 'dsdt.aml').write_bytes(memory[header.start():][:length])
    run('iasl', '-d', directory / 'dsdt.aml')
    text = (directory / 'dsdt.dsl').read_text()
    return ' '.join(re.sub(r'//.*|/\*[\s\S]*?\*/', '', text).split())


def complaints(directory):
    """Return the numbers of iasl's messages about that table."""
    output = subprocess.run(['iasl', directory / 'dsdt.dsl'], text=True,
                            stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT).stdout
    assert ' 0 Errors' in output, output
    return sorted(re.findall(r'^(?:Error|Warning|Remark) +\d+', output, re.M))


def numbers(text):
    text = text.replace('Zero', '0').replace('One', '1')
    return [int(word, 0) for word in text.split(',') if word.strip()]


def resources(template):
    words = []
    for kind, arguments, choice in re.findall(
            r'(IO|IRQNoFlags|DMA) \((.*?)\)(?: \{(\d+)\})?', template):
        if kind == 'IO':
            base, _, _, count = numbers(arguments.split(',', 1)[1])
            words.append(f'io {base:X}+{count:X}')
        else:
            words.append(f'{kind[:3].lower()} {choice}')
    return ' '.join(words)


def our_devices(asl):
    """Return the resources of the chip's devices, by their _HID."""
    devices = {}
    for hid, template in re.findall(
            r'Device \((?:FD|UA|UB|PP|HD|GM|MB)00\) \{ '
            r'Name \(_HID, EisaId \("(\w+)"\).*?'
            r'ResourceTemplate \(\) \{(.*?) \}\)', asl):
        devices.setdefault(hid, []).append(resources(template))
    return devices


@pytest.fixture(scope='module')
def stock_complaints(tmp_path_factory):
    directory = tmp_path_factory.mktemp('stock')
    disassemble(directory, '-M', 'q35')
    return complaints(directory)


def test_describes_every_function(device, tmp_path, stock_complaints):
    asl = disassemble(tmp_path, '-M', 'q35',
                      '-device', device + EVERYTHING[device],
                      '-device', 'superio-floppy')
    assert our_devices(asl) == DEVICES[device]
    assert complaints(tmp_path) == stock_complaints


@pytest.mark.chips('pc87334')
def test_leaves_out_ide_that_the_board_hides(device, tmp_path):
    asl = disassemble(tmp_path, '-M', 'pc',
                      '-device', f'{device},init=FER:0x4f')
    assert sorted(our_devices(asl)) == ['PNP0400', 'PNP0501', 'PNP0700',
                                        'PNP0C02']


@pytest.mark.chips(*DRIVES)
def test_drive_parameters(device, tmp_path):
    asl = disassemble(
        tmp_path, '-device', device,
        *(word for kind in DRIVES[device]
          for word in ('-device', f'superio-floppy,drive-type={kind}')))
    tables = map(numbers,
                 re.findall(r'_FDI, Package \(0x10\) \{(.*?)\}', asl))
    assert [[table[i] for i in (2, 3, 10, 12)] for table in tables] == [
        FORMATS[kind] for kind in DRIVES[device]]
