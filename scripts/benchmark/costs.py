# What the host measures from outside: start-up, latency, wake-ups and memory.
# SPDX-License-Identifier: GPL-2.0-or-later

import re
import socket
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median
from typing import Callable, Iterator

from .machine import (DISK_BYTES, Bench, BenchError, Command, drive, pattern)
from .report import Row, at_most, interleave, number, spread
from .transfers import serial_socket

START_TARGET = 1.1
LAST_LINE_TARGET_MS = 10
MEMORY_TARGET_MIB = 12

LAST_LINE = b'The last line.\n'

# An idle QEMU hardly varies, so a few slow runs are enough.
IDLE_RUNS = 3
SETTLE_S = 1.2  # the RTC wakes QEMU once, within its first second
IDLE_S = 1


def start(bench: Bench, runs: int) -> list[Row]:
    def trial(qemu: Command) -> float:
        arguments = [*drive(bench.assemble('quit')), '-boot', 'a']
        with bench.run(qemu, arguments) as guest:
            return (guest.wait_for(b'B') - guest.started) * 1000

    ms = interleave(runs, {'stock': partial(trial, bench.stock),
                           'chip': partial(trial, bench.chip)})
    return [at_most('Start to boot sector', ms['chip'], 'QEMU', ms['stock'],
                    START_TARGET)]


def last_line(bench: Bench, runs: int) -> list[Row]:
    def trial(ending: str) -> float:
        ours, theirs = socket.socketpair()
        arguments = [*bench.hard_disk(ending), *serial_socket(theirs)]
        with ours, theirs, bench.run(bench.chip, arguments,
                                     [theirs.fileno()]) as guest:
            theirs.close()
            guest.wait_for(b'B')
            began = guest.wait_for(b'R')
            if ours.recv(len(LAST_LINE), socket.MSG_WAITALL) != LAST_LINE:
                raise BenchError(f'the line before a {ending} was lost')
            return (time.perf_counter() - began) * 1000

    samples = interleave(runs, {ending: partial(trial, ending)
                                for ending in ('hang', 'crash')})
    return [Row(f'Last console line before a {ending}', spread(ms), '',
                f'{number(max(ms))} ms at worst', f'≤ {LAST_LINE_TARGET_MS}',
                max(ms) <= LAST_LINE_TARGET_MS)
            for ending, ms in samples.items()]


def two_drives(bench: Bench, _: Command,
               disk_bytes: int = 2 * DISK_BYTES) -> list[str]:
    for name in 'a', 'b':
        (bench.scratch / name).write_bytes(pattern(disk_bytes))
    return [*drive('a'), *drive('b')]


@contextmanager
def idle_qemu(bench: Bench, qemu: Command, drives: Command) -> Iterator[Path]:
    """Give the /proc directory of a QEMU whose guest has gone idle."""
    arguments = [*bench.hard_disk('idle'), *drives,
                 '-serial', 'file:output', '-parallel', 'file:paper']
    with bench.run(qemu, arguments) as guest:
        guest.wait_for(b'B')
        guest.wait_for(b'R')
        yield Path(f'/proc/{guest.pid}')


def status_field(directory: Path, name: str) -> int:
    status = (directory / 'status').read_text()
    return int(re.findall(rf'^{name}:\s*(\d+)', status, re.MULTILINE)[0])


def sleeps(process: Path) -> int:
    """How often the threads have gone to sleep, and so had been awake."""
    return sum(status_field(task, 'voluntary_ctxt_switches')
               for task in (process / 'task').iterdir())


def idle(bench: Bench, runs: int) -> list[Row]:
    def trial(qemu: Command) -> float:
        drives = two_drives(bench, qemu, DISK_BYTES)
        with idle_qemu(bench, qemu, drives) as process:
            time.sleep(SETTLE_S)
            before = sleeps(process)
            time.sleep(IDLE_S)
            return (sleeps(process) - before) / IDLE_S

    rates = interleave(min(runs, IDLE_RUNS), {
        'stock': partial(trial, bench.stock),
        'fast': partial(trial, bench.chip),
        'real': partial(trial, [*bench.chip,
                                '-global', 'pc87334.timing=real'])})
    stock = rates.pop('stock')
    return [Row(f'Idle wake-ups, `timing={timing}`', spread(chip, 'a second'),
                f'QEMU: {spread(stock, "a second")}',
                f'{number(median(chip) - median(stock))} more', '0',
                median(chip) <= median(stock))
            for timing, chip in rates.items()]


def added_memory(bench: Bench, runs: int, title: str, field: str,
                 wait_s: float,
                 drives: Callable[[Bench, Command], Command] = two_drives,
                 target_mib: int = MEMORY_TARGET_MIB) -> Row:
    def trial(qemu: Command) -> float:
        with idle_qemu(bench, qemu, drives(bench, qemu)) as process:
            time.sleep(wait_s)
            return status_field(process, field) / 1024

    mib = interleave(runs, {'stock': partial(trial, bench.stock),
                            'chip': partial(trial, bench.chip)})
    added = median(mib['chip']) - median(mib['stock'])
    return Row(title, spread(mib['chip'], 'MiB'),
               f'QEMU: {spread(mib["stock"], "MiB")}',
               f'{number(added)} MiB more', f'< {target_mib}',
               added < target_mib)


def memory(bench: Bench, runs: int) -> list[Row]:
    return [added_memory(bench, min(runs, IDLE_RUNS),
                         'Memory with two 2.88M disks', 'VmRSS', SETTLE_S),
            added_memory(bench, runs, '… at its peak', 'VmHWM', 0)]


COSTS = {'start': start, 'last-line': last_line, 'idle': idle,
         'memory': memory}
