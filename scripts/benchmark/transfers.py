# The workloads that the guest times itself, and the host's end of each.
# SPDX-License-Identifier: GPL-2.0-or-later

import socket
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Callable, Optional

from .machine import (DISK_BYTES, Bench, BenchError, Command, drive, pattern)
from .report import Row, at_most, faster, interleave

PORT_BYTES = 128 * 1024

# Bases that no device of the pc machine claims.
UNCLAIMED = ('FDC=0x360', 'UART=0x2e8', 'LPT=0x278')

ZIP_DRIVE = ['-global', 'pc87334.parallel-mode=epp',
             *drive('disk,id=zip', 'none'), '-device', 'superio-zip,drive=zip']

# Ten times the data may take ten times as long, and a tenth more for noise.
MANY_PASSES = 10
GROWTH_TARGET = 11
DIAGNOSTICS_TARGET = 1.05

# Runs QEMU on a guest of so many passes. Returns its time in ms, and whether
# the data was wrong.
Outcome = tuple[float, bool]
Host = Callable[[Bench, Command, Command, int], Outcome]


def unattended(bench: Bench, qemu: Command, arguments: Command) -> Outcome:
    with bench.run(qemu, arguments) as guest:
        guest.wait_for(b'B')
        return guest.result()


def from_disk(bench: Bench, qemu: Command, boot: Command, _: int) -> Outcome:
    (bench.scratch / 'disk').write_bytes(pattern(DISK_BYTES))
    return unattended(bench, qemu, [*boot, *drive('disk')])


def to_disk(bench: Bench, qemu: Command, boot: Command, _: int) -> Outcome:
    disk = bench.scratch / 'disk'
    disk.write_bytes(bytes(DISK_BYTES))
    ms, wrong = unattended(bench, qemu, [*boot, *drive('disk')])
    return ms, wrong or disk.read_bytes() != pattern(DISK_BYTES)


def from_zip(bench: Bench, qemu: Command, boot: Command, _: int) -> Outcome:
    (bench.scratch / 'disk').write_bytes(pattern(DISK_BYTES))
    return unattended(bench, qemu,
                      boot if qemu is bench.stock else [*boot, *ZIP_DRIVE])


def to_file(option: str, bench: Bench, qemu: Command, boot: Command,
            passes: int) -> Outcome:
    ms, _ = unattended(bench, qemu, [*boot, option, 'file:output'])
    output = (bench.scratch / 'output').read_bytes()
    return ms, output != pattern(PORT_BYTES) * passes


def serial_socket(end: socket.socket) -> list[str]:
    return ['-chardev', f'socket,id=line,fd={end.fileno()}',
            '-serial', 'chardev:line']


def to_socket(bench: Bench, qemu: Command, boot: Command,
              passes: int) -> Outcome:
    ours, theirs = socket.socketpair()
    with ours, theirs, bench.run(qemu, [*boot, *serial_socket(theirs)],
                                 [theirs.fileno()]) as guest:
        theirs.close()
        guest.wait_for(b'B')
        with ours.makefile('rb') as stream:
            output = stream.read()
        return guest.result()[0], output != pattern(PORT_BYTES) * passes


def from_socket(bench: Bench, qemu: Command, boot: Command,
                passes: int) -> Outcome:
    data = pattern(PORT_BYTES) * passes
    ours, theirs = socket.socketpair()
    with ours, theirs, ThreadPoolExecutor() as sender:
        with bench.run(qemu, [*boot, *serial_socket(theirs)],
                       [theirs.fileno()]) as guest:
            theirs.close()
            guest.wait_for(b'B')
            guest.wait_for(b'R')
            # At the floor nobody reads, and this fails when QEMU has gone.
            sender.submit(ours.sendall, data)
            return guest.result()


@dataclass(frozen=True)
class Transfer:
    title: str
    routine: str  # its label in the guest
    host: Host
    times_faster: Optional[float]  # None if QEMU has no such device
    over_floor: Optional[float] = None  # for those that go byte by byte

    def time(self, bench: Bench, qemu: Command, passes: int = 1) -> float:
        boot = bench.hard_disk(self.routine, passes)
        ms, wrong = self.host(bench, qemu, boot, passes)
        if wrong:
            raise BenchError(f'wrong data from {" ".join(qemu)}')
        return ms

    def time_floor(self, bench: Bench) -> float:
        boot = bench.hard_disk(self.routine, defines=UNCLAIMED)
        ms, wrong = self.host(bench, bench.stock, boot, 1)
        if not wrong:
            raise BenchError('the data check passed with no device there')
        return ms

    def __call__(self, bench: Bench, runs: int) -> list[Row]:
        trials: dict[str, Callable[[], float]] = {
            'chip': partial(self.time, bench, bench.chip),
            'many': partial(self.time, bench, bench.chip, MANY_PASSES)}
        if self.times_faster:
            trials['stock'] = partial(self.time, bench, bench.stock)
        if self.over_floor:
            trials['floor'] = partial(self.time_floor, bench)
            trials['bare'] = partial(self.time, bench, bench.bare)
        ms = interleave(runs, trials)

        rows = []
        if self.times_faster:
            rows += [faster(self.title, ms['chip'], ms['stock'],
                            self.times_faster)]
        if self.over_floor:
            subject = '…' if rows else f'{self.title},'
            rows += [at_most(f'{subject} over the floor', ms['chip'], 'floor',
                             ms['floor'], self.over_floor),
                     at_most('… diagnostics off', ms['chip'], 'compiled out',
                             ms['bare'], DIAGNOSTICS_TARGET)]
        return rows + [at_most('… ten times the data', ms['many'], 'once',
                               ms['chip'], GROWTH_TARGET)]


TRANSFERS = {
    'dma-read': Transfer('Floppy read by DMA', 'dma_read', from_disk, 25),
    'dma-write': Transfer('Floppy write by DMA', 'dma_write', to_disk, 12),
    'bios-read': Transfer('Floppy read through INT 13h', 'bios_read',
                          from_disk, 15),
    'bios-write': Transfer('Floppy write through INT 13h', 'bios_write',
                           to_disk, 5),
    'polled-read': Transfer('Floppy read without DMA', 'polled_read',
                            from_disk, 1.5, 1.3),
    'serial-file': Transfer('Serial out, to a file', 'serial_out',
                            partial(to_file, '-serial'), 20, 1.4),
    'serial-socket': Transfer('Serial out, to a socket', 'serial_out',
                              to_socket, 20, 1.4),
    'serial-in': Transfer('Serial in, from a socket', 'serial_in',
                          from_socket, 25, 1.4),
    'printer': Transfer('Printer out', 'printer_out',
                        partial(to_file, '-parallel'), 7, 1.3),
    'zip-read': Transfer('ZIP read by EPP', 'zip_read', from_zip, None, 1.5),
}
