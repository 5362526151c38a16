# Booting with the option ROM: loaders, El Torito, drive numbers and options.
# SPDX-License-Identifier: GPL-2.0-or-later

import hashlib

import pytest

from guests import fat, grub, syslinux
from guests.cache import run
from harness import bios, data, programs, qemu
from harness.bios import OK

ONE_CHIP = pytest.mark.chips('lpc47n227')
BLOB = data.noise(100_000)
FIRST_BIOS_SEGMENT = 0xf000


def make_cd(image):
    """A CD that boots IMAGE by El Torito's floppy emulation."""
    iso = image.with_suffix('.iso')
    run('genisoimage', '-quiet', '-b', image.name, '-o', iso, image)
    return ['-cdrom', iso, '-boot', 'd']


def boot(device, *arguments):
    process = qemu.run('-device', device, '-device', grub.EXIT_DEVICE,
                       '-display', 'none', '-serial', 'stdio',
                       '-d', 'guest_errors', *arguments)
    assert process.returncode == grub.EXIT_STATUS, process.stderr
    assert process.stderr == ''
    return process.stdout


def test_grub_from_a_cd_reads_the_real_floppy(tmp_path, device):
    fat.create(tmp_path / 'real.img')
    fat.write(tmp_path / 'real.img', {'blob': BLOB})
    grub.make_disk(tmp_path / 'cd.img', 'sha256sum (fd1)/blob', {})

    output = boot(device, *make_cd(tmp_path / 'cd.img'),
                  *qemu.floppy(tmp_path / 'real.img'))
    assert hashlib.sha256(BLOB).hexdigest() in output


def test_syslinux_from_a_cd_beside_a_floppy(tmp_path, chip):
    syslinux.make_disk(tmp_path / 'cd.img', programs.assemble(
        programs.SOURCES / 'identify.asm', chip))
    fat.create(tmp_path / 'real.img')

    output = boot(chip.name, *make_cd(tmp_path / 'cd.img'),
                  *qemu.floppy(tmp_path / 'real.img'))
    assert int(qemu.lines(output)[-1], 16) in chip.ids


def drive_contents(guest, count):
    return [guest.read((1, 0, 1), drive=drive) for drive in range(count)]


def disks(tmp_path, *names):
    """Paths of 1.44M disks, and what drive_contents() reads from each."""
    paths = [tmp_path / f'{name}.img' for name in names]
    return paths, [data.sector(bios.disk(path, seed=seed), 1, 0, 1)
                   for seed, path in enumerate(paths)]


def served_by_rom(guest, drive):
    """SeaBIOS has no function 18h."""
    return guest.status(bios.SET_MEDIA_TYPE, at=(79, 0, 18), drive=drive) == OK


@ONE_CHIP
def test_drives_move_up_for_a_cd_and_back(tmp_path, device):
    """The ROM has served drive 0 before: the floppy is tried first."""
    (cd, a, b), sectors = disks(tmp_path, 'cd', 'a', 'b')
    a.write_bytes(bytes(data.SECTOR) + a.read_bytes()[data.SECTOR:])
    with bios.Guest(device, *make_cd(cd), '-boot', 'ad', *qemu.floppy(a),
                    *qemu.floppy(b)) as guest:
        assert drive_contents(guest, 3) == sectors
        assert [served_by_rom(guest, i) for i in range(3)] == [0, 1, 1]

        assert guest.interrupt(0x13, ax=0x4b00, ds=0x2000).ah == OK
        assert drive_contents(guest, 2) == sectors[1:]
        assert guest.complaints() == []


@ONE_CHIP
def test_boot_order_numbers_the_drives(tmp_path, device):
    (a, b), sectors = disks(tmp_path, 'a', 'b')
    with bios.Guest(device, *qemu.floppy(a), *qemu.floppy(b),
                    '-global', 'isa-fdc.bootindexB=0') as guest:
        assert drive_contents(guest, 2) == sectors[::-1]
        assert served_by_rom(guest, 0)


@ONE_CHIP
def test_ram_disk_from_fw_cfg(tmp_path, device):
    (ram, a), sectors = disks(tmp_path, 'ram', 'a')
    with bios.Guest(device, *qemu.floppy(a), '-fw_cfg',
                    f'name=floppyimg/ram.img,file={ram}') as guest:
        contents = drive_contents(guest, 2)
        assert sorted(contents) == sorted(sectors)
        assert served_by_rom(guest, contents.index(sectors[1]))
        assert not served_by_rom(guest, contents.index(sectors[0]))


@ONE_CHIP
def test_hard_disk_is_left_to_seabios(tmp_path, device):
    """It boots once the empty floppy drive has been tried."""
    disk = bios.disk(tmp_path / 'hd.img', 4096)
    with bios.Guest(device, '-boot', 'ac', '-drive',
                    f'format=raw,file={tmp_path}/hd.img') as guest:
        assert guest.read((0, 0, 2), drive=0x80) == disk[512:1024]
        assert guest.complaints() == []


def rom_is_running(guest):
    return int.from_bytes(guest.peek(4 * 0x13 + 2, 2),
                          'little') < FIRST_BIOS_SEGMENT


@pytest.mark.chips('pc87334')
@pytest.mark.parametrize('options, running', [
    ('', True), (',option-rom=off', False), (',preconfigured=off', False),
    (',preconfigured=off,option-rom=on', True)])
def test_option(tmp_path, device, options, running):
    """With its default straps, the PC87334 starts with its FDC at 3F0h."""
    bios.disk(tmp_path / 'a.img')
    with bios.Guest(device + options, '-boot', 'a',
                    *qemu.floppy(tmp_path / 'a.img')) as guest:
        assert rom_is_running(guest) == running


@pytest.mark.chips('pc87334')
def test_second_controller_brings_no_rom(tmp_path, device):
    bios.disk(tmp_path / 'a.img')
    with bios.Guest('pc8477b,iobase=0x370,irq=5,dma=1,replace-board=off',
                    *qemu.floppy(tmp_path / 'a.img')) as guest:
        assert not rom_is_running(guest)


@pytest.mark.chips('pc87334')
@pytest.mark.parametrize('arguments, message', [
    (['-device', 'pc8477b,iobase=0x370,option-rom=on'], '3F0h'),
    (['-device', 'pc87334', '-device', 'fdc37c669,option-rom=on,'
      'preconfigured=off,replace-board=off,config-port=0x370'],
     'replace-board=on')])
def test_refusals(device, arguments, message):
    process = qemu.run('-display', 'none', *arguments)
    assert process.returncode == 1
    assert message in process.stderr


@pytest.mark.chips('pc87334')
@pytest.mark.parametrize('saved_with', ['on', 'off'])
def test_a_saved_guest_keeps_its_bios(tmp_path, device, saved_with):
    """Either way, a read across tracks goes on working."""
    disk = bios.disk(tmp_path / 'a.img')
    with bios.Guest(f'{device},option-rom={saved_with}', '-m', '2',
                    *qemu.floppy(tmp_path / 'a.img')) as guest:
        guest.save(tmp_path / 'state')

    guest = bios.Guest(device, '-m', '2', *qemu.floppy(tmp_path / 'a.img'),
                       '-incoming', f'exec:cat {tmp_path}/state')
    try:
        guest.wait_until_running()
        assert rom_is_running(guest) == (saved_with == 'on')
        assert guest.read((0, 0, 2), 50) == data.sector(disk, 0, 0, 2, 50)
    finally:
        guest.close()
