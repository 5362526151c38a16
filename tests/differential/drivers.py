# Drivers that keep to the datasheets, and so suit both kinds of device.
# SPDX-License-Identifier: GPL-2.0-or-later

import hashlib
import struct

from machine import wait_for

COM1, COM2, COM3, LPT1, LPT2 = 0x3f8, 0x2f8, 0x3e8, 0x378, 0x278


class Uart:
    IER, FCR, LCR, MCR, LSR, MSR = range(1, 7)
    DATA_READY, BREAK, THR_EMPTY, ALL_SENT = 0x01, 0x10, 0x20, 0x40

    def __init__(self, machine, base=COM1, baud=115200, lcr=0x03):
        self.machine, self.base = machine, base
        self.set(self.LCR, 0x80)
        self.set(0, 115200 // baud)
        self.set(1, 0)
        self.set(self.LCR, lcr)
        self.set(self.FCR, 0xc1)
        self.set(self.MCR, 0x0b)

    def set(self, register, value):
        self.machine.outb(self.base + register, value)

    def get(self, register):
        return self.machine.inb(self.base + register)

    def wait(self, status):
        wait_for(lambda: self.get(self.LSR) & status)

    def send(self, data):
        for byte in data:
            self.wait(self.THR_EMPTY)
            self.set(0, byte)
        self.wait(self.ALL_SENT)

    def receive(self, count):
        return bytes(self.wait(self.DATA_READY) or self.get(0)
                     for _ in range(count))


class Printer:
    def __init__(self, machine, base=LPT1):
        self.machine, self.base = machine, base
        machine.outb(base + 2, 0x0c)

    def wait_until_ready(self):
        wait_for(lambda: self.machine.inb(self.base + 1) & 0x80)

    def send(self, data):
        for byte in data:
            self.wait_until_ready()
            self.machine.outb(self.base, byte)
            self.machine.outb(self.base + 2, 0x0d, 0x0c)
        self.wait_until_ready()


class Floppy:
    """One drive. It moves the sectors of cylinder 1 by DMA."""

    DOR, MSR, FIFO, DIR = 0x3f2, 0x3f4, 0x3f5, 0x3f7
    RATE_500K, RATE_300K, RATE_250K, RATE_1M = range(4)
    BUFFER = 0x1000

    def __init__(self, machine, unit=0, rate=RATE_500K):
        self.machine, self.unit = machine, unit
        machine.outb(self.DOR, 0, 0x0c | unit | 0x10 << unit)
        self.wait_for_interrupt()
        for _ in range(4):
            self.command(0x08, results=2)
        machine.outb(self.DIR, rate)
        self.command(0x03, 0xdf, 0x02)

    def wait_for_interrupt(self):
        """See IRQ 6 in the 8259's IRR, which follows a level-triggered pin."""
        self.machine.outb(0x4d0, 0x40)
        self.machine.outb(0x20, 0x0a)
        wait_for(lambda: self.machine.inb(0x20) & 0x40)

    def command(self, *command, results=0):
        for byte in command:
            wait_for(lambda: self.machine.inb(self.MSR) & 0xc0 == 0x80)
            self.machine.outb(self.FIFO, byte)
        return [self._result() for _ in range(results)]

    def _result(self):
        wait_for(lambda: self.machine.inb(self.MSR) & 0xe0 == 0xc0)
        return self.machine.inb(self.FIFO)

    def seek(self):
        for command in (0x07, self.unit), (0x0f, self.unit, 1):
            self.command(*command)
            self.wait_for_interrupt()
            self.command(0x08, results=2)

    def disk_changed(self):
        return bool(self.machine.inb(self.DIR) & 0x80)

    def write_protected(self):
        return bool(self.command(0x04, self.unit, results=1)[0] & 0x40)

    def _transfer(self, opcode, dma_mode):
        self.seek()
        for port, *values in ((0x0a, 0x06), (0x0c, 0), (0x0b, dma_mode),
                              (0x04, *struct.pack('<H', self.BUFFER)),
                              (0x81, 0), (0x05, 0xff, 0x01), (0x0a, 0x02)):
            self.machine.outb(port, *values)
        result = self.command(opcode, self.unit, 1, 0, 2, 2, 9, 0x1b, 0xff,
                              results=7)
        return result[0] & 0xc0 == 0

    def read(self):
        """Return the first bytes of a sector and its digest, or None."""
        self.machine.qtest('memset', self.BUFFER, 512, 0)
        if not self._transfer(0x46, 0x46):
            return None
        data = bytes.fromhex(self.machine.qtest('read', self.BUFFER, 512)[2:])
        return data[:8], digest(data)

    def write(self, byte):
        """Fill that sector with BYTE, and return whether that succeeded."""
        self.machine.qtest('memset', self.BUFFER, 512, byte)
        return self._transfer(0x45, 0x4a)


def digest(data):
    return hashlib.sha1(data).hexdigest()[:12]


def make_disk(machine, name, kib=1440):
    """Each sector starts with the disk's name and its own number."""
    machine.write(name, b''.join(
        (b'%c%7d' % (ord(name[0]), sector)).ljust(512, b'.')
        for sector in range(2 * kib)))


def cmos(machine, index, value=None):
    machine.outb(0x70, index)
    if value is not None:
        machine.outb(0x71, value)
    return machine.inb(0x71)


def boot_order(machine):
    """The file of that name in QEMU's firmware configuration device."""
    def read(count):
        return bytes(machine.inb(0x511) for _ in range(count))

    machine.qtest('outw', 0x510, 0x19)
    for _ in range(int.from_bytes(read(4), 'big')):
        size, key, name = struct.unpack('>IH2x56s', read(64))
        if name.rstrip(b'\0') == b'bootorder':
            machine.qtest('outw', 0x510, key)
            return read(size)
    raise AssertionError('there is no boot order')


def suspend(machine):
    """Enter S3 through the power management function of the PIIX4."""
    for register, value in (0x40, 0x601), (0x80, 1):
        machine.qtest('outl', 0xcf8, 0x80000b00 | register)
        machine.qtest('outl', 0xcfc, value)
    machine.qtest('outw', 0x604, 0x2400)
    machine.wait_event('SUSPEND')
