# A guest that makes whatever BIOS calls the test asks for.
# SPDX-License-Identifier: GPL-2.0-or-later

import base64
import struct
import time
from functools import lru_cache
from types import SimpleNamespace

from . import data, programs, qemu

# INT 13h's functions and status codes, from IBM's BIOS interface reference.
RESET, LAST_STATUS, READ, WRITE, VERIFY, FORMAT = range(6)
GET_PARAMETERS = 0x08
GET_TYPE, CHANGE_LINE, SET_DISK_TYPE, SET_MEDIA_TYPE = range(0x15, 0x19)
OK, BAD_CALL, NO_ADDRESS_MARK, WRITE_PROTECTED, NOT_FOUND = range(5)
CHANGED, OVERRUN, DMA_BOUNDARY, UNSUPPORTED = 0x06, 0x08, 0x09, 0x0c
CRC_ERROR, SEEK_FAILED, TIMEOUT = 0x10, 0x40, 0x80

MOTOR_STATUS, MEDIA_STATE = 0x43f, 0x490

MAILBOX = 0x1000
STACK_TOP = 0x7000
OWN_TABLE = 0x2000
BUFFER = 0x10000
NAMES = 'di si bp sp bx dx cx ax ds es flags'.split()
LAYOUT = struct.Struct('<8I3H')
HALT = b'\xf4\x90'


@lru_cache
def boot_sector():
    return programs.assemble(programs.SOURCES / 'call-server.asm')


def disk(path, kilobytes=1440, seed=0):
    """Write a bootable raw image of noise, and return its contents."""
    contents = boot_sector() + data.noise(kilobytes * 1024 - data.SECTOR, seed)
    path.write_bytes(contents)
    return contents


def id_list(cylinder, head, sectors, size_code=2):
    return b''.join(bytes([cylinder, head, number, size_code])
                    for number in sectors)


class Guest(qemu.Machine):
    """The test reaches its memory through QEMU's qtest server."""

    def __init__(self, device, *arguments):
        super().__init__(
            ['-device', device, '-accel', 'tcg', '-d', 'guest_errors',
             '-qtest', 'chardev:qtest', '-qtest-log', 'none',
             '-device', 'isa-debugcon,chardev=done', *arguments],
            ['qtest', 'done'])

    def __enter__(self):
        try:
            self.wait_until_ready()
        except BaseException:
            self.close()
            raise
        return self

    def wait_until_ready(self):
        self.channels['done'].expect(b'.')

    def _qtest(self, command):
        self.channels['qtest'].send(command.encode() + b'\n')
        status, *rest = self.channels['qtest'].expect(b'\n')[1].split()
        assert status == b'OK'
        return rest

    def peek(self, address, size=1):
        return base64.b64decode(self._qtest(f'b64read {address} {size}')[0])

    def poke(self, address, contents):
        self._qtest(f'b64write {address} {len(contents)} '
                    f'{base64.b64encode(contents).decode()}')

    def execute(self, instruction, **registers):
        """Run two bytes of code, and return the registers after them."""
        self.poke(MAILBOX, LAYOUT.pack(*(registers.get(name, 0)
                                         for name in NAMES)) + instruction)
        self.poke(MAILBOX + LAYOUT.size + 2, b'\1')
        self.wait_until_ready()
        after = SimpleNamespace(**dict(zip(
            NAMES, LAYOUT.unpack(self.peek(MAILBOX, LAYOUT.size)))))
        after.al, after.ah = after.ax & 0xff, after.ax >> 8 & 0xff
        after.carry = after.flags & 1
        return after

    def interrupt(self, number, **registers):
        return self.execute(bytes([0xcd, number]), **registers)

    def input(self, port):
        return self.execute(b'\xec\x90', dx=port).al

    def output(self, port, value):
        self.execute(b'\xee\x90', dx=port, ax=value)

    def int13(self, function, count=0, at=(0, 0, 1), drive=0, buffer=BUFFER):
        cylinder, head, sector = at
        after = self.interrupt(
            0x13, ax=function << 8 | count, cx=cylinder << 8 | sector,
            dx=head << 8 | drive, es=buffer >> 4, bx=buffer & 15)
        assert after.carry == (after.ah != OK and function != GET_TYPE)
        return after

    def status(self, *arguments, **options):
        return self.int13(*arguments, **options).ah

    def read(self, at, count=1, drive=0, size=data.SECTOR):
        self.poke(BUFFER, bytes(count * size))
        after = self.int13(READ, count, at, drive)
        assert (after.ah, after.al) == (OK, count)
        return self.peek(BUFFER, count * size)

    def write(self, at, contents, drive=0, size=data.SECTOR):
        self.poke(BUFFER, contents)
        return self.status(WRITE, len(contents) // size, at, drive)

    def format(self, cylinder, head, sectors, al=1, drive=0):
        self.poke(BUFFER, id_list(cylinder, head, sectors))
        return self.status(FORMAT, al, (cylinder, head, 1), drive)

    def table_at(self, registers):
        """The diskette parameter table at ES:DI."""
        return self.peek(16 * registers.es + (registers.di & 0xffff), 11)

    def set_table(self, table):
        self.poke(OWN_TABLE, bytes(table))
        self.poke(4 * 0x1e, struct.pack('<2H', OWN_TABLE, 0))

    def set_faults(self, faults):
        path, = (block['qdev'] for block in self.qmp('query-block')
                 if block['device'] == 'floppy0')
        self.qmp('qom-set', path=path, property='faults', value=faults)

    def save(self, path):
        self.qmp('migrate', uri=f'exec:cat > {path}')
        while self.qmp('query-status')['status'] != 'postmigrate':
            time.sleep(0.01)

    def wait_until_running(self):
        while not self.qmp('query-status')['running']:
            time.sleep(0.01)

    def complaints(self):
        """The chip's lines in -d guest_errors."""
        return [line for line in self.stderr().splitlines()
                if '(datasheet' in line or 'seabios-compat' in line]
