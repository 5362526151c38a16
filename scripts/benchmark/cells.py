# What a bit-level image costs, against QEMU's own controller on the raw disk.
# SPDX-License-Identifier: GPL-2.0-or-later

import os
import subprocess
from pathlib import Path

from .costs import IDLE_RUNS, SETTLE_S, added_memory
from .machine import DISK_BYTES, Bench, Command, drive, pattern
from .report import Row
from .transfers import Outcome, Transfer, unattended

TIMES_FASTER = 10
MEMORY_TARGET_MIB = 16


def hfe_drive(bench: Bench, qemu: Command) -> list[str]:
    """The options of a 1.44M HFE image, or for QEMU's drive of a raw one."""
    raw, hfe = bench.scratch / 'twin.img', bench.scratch / 'twin.hfe'
    if not hfe.exists():
        tool = Path(os.environ['SUPERIO_BUILD']) / 'tools/superio-image'
        raw.write_bytes(pattern(DISK_BYTES))
        subprocess.run([tool, 'convert', raw, hfe], check=True)
    return drive(raw.name if qemu is bench.stock else hfe.name)


def from_hfe(bench: Bench, qemu: Command, boot: Command, _: int) -> Outcome:
    return unattended(bench, qemu, [*boot, *hfe_drive(bench, qemu)])


def hfe_read(bench: Bench, runs: int) -> list[Row]:
    return Transfer('Floppy read by DMA, from HFE', 'dma_read', from_hfe,
                    TIMES_FASTER)(bench, runs)


def hfe_memory(bench: Bench, runs: int) -> list[Row]:
    return [added_memory(bench, min(runs, IDLE_RUNS),
                         'Memory with a 1.44M HFE image', 'VmRSS', SETTLE_S,
                         hfe_drive, MEMORY_TARGET_MIB),
            added_memory(bench, runs, '… at its peak', 'VmHWM', 0,
                         hfe_drive, MEMORY_TARGET_MIB)]


CELLS = {'hfe-read': hfe_read, 'hfe-memory': hfe_memory}
