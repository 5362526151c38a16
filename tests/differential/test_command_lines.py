# A command line gives the guest and the user the same machine with a chip.
# SPDX-License-Identifier: GPL-2.0-or-later

from functools import partial

from compare import ALL_CHIPS, SUPER_IOS, Case, compare, each
from drivers import (COM1, COM2, COM3, LPT1, LPT2, Floppy, Printer, Uart,
                     boot_order, cmos, digest, make_disk)

A = '-drive if=floppy,format=raw,file=a.img'
B = '-drive if=floppy,format=raw,file=b.img,index=1'
NAMED = '-drive if=none,id=d,format=raw,file=a.img'
NODE = '-blockdev file,node-name=d,filename=a.img'

DRIVE_360K = 'a 360K disk gets a 360K drive, which QEMU does not have'
FDTYPE = 'the chips honour fdtypeA and fdtypeB, which QEMU has come to ignore'
ALL_PORTS = 'a Super I/O has both UARTs and its parallel port in any case'


def block_devices(m):
    return sorted(
        (block['device'], block['removable'], 'inserted' in block and
         [block['inserted'][key] for key in ('drv', 'ro', 'cache')])
        for block in m.qmp('query-block'))


def drives(arguments, m, units=(0,), kib=1440, rate=Floppy.RATE_500K):
    """See the drives as the firmware does, then read and write UNITS."""
    for name in 'a.img', 'b.img':
        make_disk(m, name, kib)
    m.start(arguments)
    seen = {'types': cmos(m, 0x10), 'equipment': cmos(m, 0x14),
            'block': block_devices(m)}
    if 'bootindex' in arguments:
        seen['boot order'] = boot_order(m)
    for unit in units:
        drive = Floppy(m, unit, rate)
        seen[unit] = (drive.read(), drive.write_protected(), drive.write(0x57),
                      drive.read())
        assert seen[unit][0]
    m.quit()
    return {**seen, 'files': digest(m.read('a.img') + m.read('b.img'))}


def drive_case(name, arguments, differs={}, warns=(), **disk):
    return Case(name, partial(drives, arguments, **disk), differs, warns)


def refusal(arguments, m):
    make_disk(m, 'a.img')
    m.launch(arguments)
    return {'status': m.exit_status(), 'messages': len(m.messages())}


def booting(arguments, m):
    """SeaBIOS boots a sector that exits with the number of its drive."""
    make_disk(m, 'a.img')
    code = bytes.fromhex('88 d0  04 10  e6 f4')     # out F4h, DL + 10h
    m.write('a.img', code.ljust(510) + b'\x55\xaa' + m.read('a.img')[512:])
    m.launch(f'{arguments} -device isa-debug-exit,iobase=0xf4 '
             '-boot reboot-timeout=0 -no-reboot', code=None)
    assert m.exit_status() & 0x20
    return {'status': m.exit_status()}


DRIVE_CASES = [
    drive_case('pc', A),
    drive_case('isapc', f'-M isapc -cpu 486 {A}'),
    drive_case('q35', f'-M q35 {A}'),
    drive_case('old-machine', f'-M pc-i440fx-7.0 {A}'),
    drive_case('fda', '-fda a.img', units=()),
    drive_case('two-drives', f'{A} {B}', units=(0, 1)),
    drive_case('no-drive', '-nodefaults', units=()),
    drive_case('no-controller', '-M q35', units=()),
    drive_case('default-drive', '', units=()),
    drive_case('only-b', B, units=(1,)),
    drive_case('only-b-nodefaults', f'-nodefaults {B}', units=(1,)),
    drive_case('1200k', A, kib=1200),
    drive_case('1680k', A, kib=1680),
    drive_case('2880k', A, kib=2880, rate=Floppy.RATE_1M),
    drive_case('720k', A, kib=720, rate=Floppy.RATE_250K),
    drive_case('360k', A, {'types': (0x10, DRIVE_360K)}, kib=360, units=()),
    drive_case('read-only', f'{A},readonly=on'),
    drive_case('snapshot', f'{A} -snapshot'),
    drive_case('write-through', f'{A},cache=writethrough'),
    drive_case('throttled', f'{A},throttling.iops-total=1000'),
    drive_case('device', f'{NAMED} -device floppy,drive=d'),
    drive_case('device-json',
               NODE + """ -device '{"driver": "floppy", "drive": "d", """
               """"drive-type": "288"}'"""),
    drive_case('libvirt', f'-M q35 -nodefaults {NODE} '
               '-device isa-fdc,bootindexB=1 '
               '-device floppy,unit=1,drive=d,id=fdc0-0-1', units=(1,)),
    drive_case('bootindex', f'{A} {B} -global isa-fdc.bootindexA=2 '
               '-global isa-fdc.bootindexB=1'),
    drive_case('fdtype', f'{A} -global isa-fdc.fdtypeA=288',
               {'types': (0x50, FDTYPE)}),
    drive_case('fdtype-none', f'{A} {B} -global isa-fdc.fdtypeB=none',
               {'types': (0x40, FDTYPE), 'equipment': (0x07, FDTYPE)}),
    drive_case('fdtype-no-drive', f'{A} -global isa-fdc.fdtypeB=144'),
    drive_case('drive-type-global',
               '-device floppy -global floppy.drive-type=120', units=()),
    *(drive_case(f'fallback-{kind}',
                 f'-drive if=floppy -global isa-fdc.fallback={kind}', units=())
      for kind in ('120', '144', '288')),
    drive_case('fallback-device',
               '-M q35 -device isa-fdc,fallback=288 -device floppy', units=()),
    drive_case('fallback-with-disk', f'{A} -global isa-fdc.fallback=120',
               warns=('fallback=120 of isa-fdc',), kib=1200),
    drive_case('write-cache',
               f'{NODE} -device floppy,drive=d,write-cache=off'),
    drive_case('share-rw', f'{NODE} -device floppy,drive=d,share-rw=on '
               '-device floppy,drive=d,share-rw=on', units=(0, 1)),
    drive_case('block-size', f'{A} -global floppy.logical_block_size=512'),
    drive_case('block-hints', f'{NAMED} -device floppy,drive=d,'
               'min_io_size=512,opt_io_size=512,discard_granularity=512',
               warns=('min_io_size=512 of floppy', 'opt_io_size=512 of floppy',
                      'discard_granularity=512 of floppy')),
    drive_case('accounting', f'{A} -global floppy.account-failed=off '
               '-global floppy.account-invalid=off '
               '-global floppy.backend_defaults=off',
               warns=('account-failed=', 'account-invalid=',
                      'backend_defaults=')),
    drive_case('irq-and-dma', f'{A} -global isa-fdc.irq=5 '
               '-global isa-fdc.dma=1',
               warns=('irq=5 of isa-fdc', 'dma=1 of isa-fdc'), units=()),
    drive_case('secondary-address', f'{A} -global isa-fdc.iobase=0x370',
               units=()),
    Case('boot-pc', partial(booting, A)),
    Case('boot-q35', partial(booting, f'-M q35 {A}')),
    Case('boot-isapc-disk',
         partial(booting, '-M isapc -cpu 486 -drive format=raw,file=a.img')),
    Case('refused-werror', partial(refusal, f'{A},werror=stop')),
    Case('refused-unit', partial(refusal, f'{A} -device floppy,unit=0')),
]


def ports(arguments, bases, m):
    """Send its address through each port. See in which file that ends up."""
    m.start(' '.join(f'-chardev file,id={name},path={name}' for name in 'abc')
            + f' -nodefaults {arguments}')
    for base in bases:
        (Printer if base in (LPT1, LPT2) else Uart)(m, base).send(b'%x' % base)
    m.quit()
    return {name: m.read(name) for name in 'abc'}


def port_case(name, arguments, *bases, warns=()):
    return Case(name, partial(ports, arguments, bases), warns=warns)


def absent_ports(m):
    m.start('-serial none -parallel none')
    return {'answer': [m.inb(port) != 0xff
                       for port in (COM1 + Uart.LCR, COM2 + Uart.LCR, LPT1)]}


def ide_identity(arguments, m):
    make_disk(m, 'a.img')
    m.start(f'-M isapc -cpu 486 -drive format=raw,file=a.img {arguments}')
    m.outb(0x1f6, 0xa0)
    m.outb(0x1f7, 0xec)
    return {'status': m.inb(0x3f6), 'geometry': cmos(m, 0x1b),
            'identity': [m.qtest('inw', 0x1f0) for _ in range(64)]}


SERIAL = '-device isa-serial,chardev'
PORT_CASES = [
    port_case('three-uarts', '-serial chardev:a -serial chardev:b '
              '-serial chardev:c', COM1, COM2, COM3),
    port_case('only-com2', '-serial none -serial chardev:a', COM1, COM2),
    port_case('two-printers', '-parallel chardev:a -parallel chardev:b',
              LPT1, LPT2),
    port_case('index', f'{SERIAL}=a,index=1 {SERIAL}=b,index=0 '
              '-device isa-parallel,chardev=c,index=0', COM1, COM2, LPT1),
    port_case('iobase', f'{SERIAL}=a,iobase=0x3e8 '
              f'{SERIAL}=b,iobase=0x3f8,irq=4 '
              '-device isa-parallel,chardev=c,iobase=0x278', COM1, COM3, LPT2),
    port_case('chardev-global',
              '-device isa-serial -global isa-serial.chardev=a', COM1),
    port_case('irq', f'{SERIAL}=a,irq=5 -device isa-parallel,chardev=b,irq=5',
              COM1, LPT1,
              warns=('irq=5 of isa-serial', 'irq=5 of isa-parallel')),
    port_case('baudbase-global',
              '-serial chardev:a -global serial.baudbase=921600', COM1,
              warns=('baudbase=921600 of isa-serial',)),
    port_case('baudbase-device', f'{SERIAL}=a,baudbase=9600', COM1,
              warns=('baudbase=9600 of isa-serial',)),
    port_case('usual-values', f'{SERIAL}=a,irq=4,baudbase=115200,wakeup=off',
              COM1),
    Case('absent-ports', absent_ports, {'answer': ([True] * 3, ALL_PORTS)}),
    Case('ide', partial(ide_identity, '')),
    Case('ide-globals', partial(
        ide_identity, '-global isa-ide.irq=5 -global isa-ide.iobase=0x1e8 '
        '-global isa-ide.iobase2=0x3ee -global ide-hd.serial=S123')),
]


@each(DRIVE_CASES, ALL_CHIPS)
def test_drives(case, chip, tmp_path):
    compare(case, chip, tmp_path)


@each(PORT_CASES, SUPER_IOS)
def test_ports(case, chip, tmp_path):
    compare(case, chip, tmp_path)
