# Builds the benchmark's guest, and runs it in one QEMU or another.
# SPDX-License-Identifier: GPL-2.0-or-later

import os
import struct
import subprocess
import threading
import time
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import IO, Iterator, Sequence

GUEST = Path(__file__).resolve().parents[2] / 'bench'

DISK_BYTES = 1440 * 1024
PM_TIMER_HZ = 3579545
SEED = 0x2545f491
TIME_LIMIT_S = 120

# QEMU runs in the scratch directory, so these paths need no quoting.
MACHINE = ['-machine', 'pc', '-accel', 'tcg', '-display', 'none',
           '-nic', 'none', '-monitor', 'none', '-no-reboot',
           '-debugcon', 'stdio', '-device', 'isa-debug-exit']

Command = Sequence[str]


class BenchError(Exception):
    """A run went wrong, so there is no figure."""


@lru_cache(maxsize=None)
def pattern(size: int) -> bytes:
    """The first SIZE bytes that the guest's generator makes."""
    words = []
    word = SEED
    for _ in range(size // 4):
        word ^= word << 13 & 0xffffffff
        word ^= word >> 17
        word ^= word << 5 & 0xffffffff
        words.append(word)
    return struct.pack(f'<{len(words)}I', *words)


def drive(file: str, interface: str = 'floppy') -> list[str]:
    return ['-drive', f'if={interface},format=raw,file={file}']


class Guest:
    """A running QEMU, and what its guest says on the debug console."""

    def __init__(self, pid: int, console: IO[bytes], started: float) -> None:
        self.pid = pid
        self.console = console
        self.started = started

    def wait_for(self, mark: bytes) -> float:
        """Return the host's time at the guest's next word, which is MARK."""
        if self.console.read(1) != mark:
            raise BenchError('the guest did not get to the end')
        return time.perf_counter()

    def result(self) -> tuple[float, bool]:
        """Return the guest's time in ms, and whether it saw wrong data."""
        self.wait_for(b'D')
        ticks, wrong = struct.unpack('<I?', self.console.read())
        return ticks * 1000 / PM_TIMER_HZ, wrong


@dataclass(frozen=True)
class Bench:
    """The programs to compare, and a directory for their files."""

    stock: Command  # QEMU itself
    chip: Command   # the launcher, with the chip
    bare: Command   # the same, built without diagnostics
    scratch: Path

    def assemble(self, workload: str, passes: int = 1,
                 defines: Sequence[str] = ()) -> str:
        """Return the name of a bootable image of the guest."""
        name = '-'.join([workload, str(passes), *defines]) + '.img'
        if not (self.scratch / name).exists():
            subprocess.run(
                ['nasm', '-Werror', f'-I{GUEST}/', f'-DWORKLOAD={workload}',
                 f'-DPASSES={passes}', *(f'-D{item}' for item in defines),
                 '-o', self.scratch / name, GUEST / 'guest.asm'], check=True)
            os.truncate(self.scratch / name, DISK_BYTES)
        return name

    def hard_disk(self, workload: str, passes: int = 1,
                  defines: Sequence[str] = ()) -> list[str]:
        """Arguments that boot the guest and leave the floppy drives free."""
        image = self.assemble(workload, passes, defines)
        return [*drive(image, 'ide'), '-boot', 'c']

    @contextmanager
    def run(self, qemu: Command, arguments: Command,
            fds: Sequence[int] = ()) -> Iterator[Guest]:
        """Start QEMU, and end it afterwards if the guest has not."""
        started = time.perf_counter()
        with subprocess.Popen([*qemu, *MACHINE, *arguments], cwd=self.scratch,
                              stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              pass_fds=fds) as process:
            assert process.stdout
            watchdog = threading.Timer(TIME_LIMIT_S, process.kill)
            watchdog.start()
            try:
                yield Guest(process.pid, process.stdout, started)
            finally:
                watchdog.cancel()
                process.kill()
