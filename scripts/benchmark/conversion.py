# How long superio-image takes to convert a flux capture.
# SPDX-License-Identifier: GPL-2.0-or-later

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from .machine import Bench, BenchError
from .report import Row, number, spread

TARGET_MS = 1000
MAKE_CAPTURE = 'tests/unit/make-capture'


def flux(bench: Bench, runs: int) -> list[Row]:
    build = Path(os.environ['SUPERIO_BUILD'])
    tool = build / 'tools/superio-image'
    capture, image = bench.scratch / 'disk.scp', bench.scratch / 'disk.86f'

    def trial() -> float:
        image.unlink(missing_ok=True)
        began = time.perf_counter()
        subprocess.run([tool, 'convert', capture, image], check=True)
        ms = (time.perf_counter() - began) * 1000
        info = subprocess.check_output([tool, 'info', image])
        if b' 720 good\n' not in info:
            raise BenchError('the copy does not have 720 good sectors')
        return ms

    subprocess.run(['ninja', '-C', build, MAKE_CAPTURE], check=True,
                   stdout=sys.stderr)
    subprocess.run([build / MAKE_CAPTURE, 'plain', capture], check=True)
    ms = [trial() for _ in range(runs)]
    return [Row('Convert a three-turn 360K capture to 86F', spread(ms), '',
                f'{number(median(ms))} ms', f'< {TARGET_MS}',
                median(ms) < TARGET_MS)]


CONVERSIONS = {'flux': flux}
