# Small programs under KVM, with both of its ways to deliver an interrupt.
# Only "scripts/test --kvm" runs these, since they need /dev/kvm.
# SPDX-License-Identifier: GPL-2.0-or-later

import pytest

from harness import CONTROLLERS, data, programs, qemu

EVERY_BYTE = bytes(range(256))


@pytest.fixture(params=['on', 'split'])
def kvm(request):
    return ['-accel', f'kvm,kernel-irqchip={request.param}']


def rom(directory, name):
    binary = programs.assemble(programs.SOURCES / f'rom-{name}.asm')
    return ['-bios', data.write(directory / 'rom', binary)]


def run_to_exit(directory, *arguments):
    """Return what the guest put on the debug console."""
    process = qemu.run(*arguments, '-display', 'none',
                       '-device', 'isa-debug-exit',
                       '-debugcon', f'file:{directory}/console')
    assert process.returncode == 1, process.stderr
    return (directory / 'console').read_bytes()


@pytest.mark.chips(*CONTROLLERS)
def test_floppy_by_dma_and_without(tmp_path, device, kvm):
    """A ROM in segment F000h that is not SeaBIOS gets no seabios-compat."""
    disk = data.noise(data.SIZE_1440)
    console = run_to_exit(tmp_path, *kvm, '-device', device,
                          *rom(tmp_path, 'floppy'),
                          *qemu.floppy(data.write(tmp_path / 'a.img', disk)))

    assert not data.difference(console, b''.join([
        bytes.fromhex('00 00 00 05 00 03 02'), data.sector(disk, 5, 0, 1, 2),
        bytes.fromhex('40 04 00 05 00 13 02'),
        data.sector(disk, 5, 0, 3), bytes.fromhex('40 80 00 05 00 03 02')]))


def test_uart_interrupts(tmp_path, device, kvm):
    with qemu.Machine([*kvm, '-device', device, *rom(tmp_path, 'uart'),
                       '-serial', 'chardev:com1'], ['com1']) as machine:
        com1 = machine.channels['com1']
        assert com1.expect(b'(.{256})')[2] == EVERY_BYTE
        com1.send(EVERY_BYTE[::-1])
        assert com1.expect(b'(.{256})')[2] == EVERY_BYTE[::-1]


def test_printer_interrupts(tmp_path, device, kvm):
    run_to_exit(tmp_path, *kvm, '-device', device, *rom(tmp_path, 'printer'),
                '-parallel', f'file:{tmp_path}/paper')
    assert (tmp_path / 'paper').read_bytes() == EVERY_BYTE


@pytest.mark.chips('pc87334')
@pytest.mark.parametrize('option_rom', ['on', 'off'])
def test_bios_reads_and_writes_across_tracks(tmp_path, device, option_rom):
    """On some hosts SeaBIOS gets no IRQ 6 from the in-kernel irqchip, even
    with QEMU's own controller."""
    boot = programs.assemble(programs.SOURCES / 'copy-sectors.asm')
    disk = boot + data.noise(data.SIZE_1440 - len(boot))
    image = data.write(tmp_path / 'a.img', disk)

    assert run_to_exit(tmp_path, '-accel', 'kvm,kernel-irqchip=split',
                       '-M', 'isapc', '-nodefaults',
                       '-device', f'{device},option-rom={option_rom}',
                       '-boot', 'a', *qemu.floppy(image)) == b'\0\0'
    assert (data.sector(image.read_bytes(), 40, 0, 1, 50) ==
            data.sector(disk, 3, 1, 2, 50))
