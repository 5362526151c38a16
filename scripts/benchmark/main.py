# Measures the PC87334 against QEMU's own devices, and prints a table.
# SPDX-License-Identifier: GPL-2.0-or-later

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Callable

from .cells import CELLS
from .conversion import CONVERSIONS
from .costs import COSTS
from .machine import Bench, BenchError
from .report import HEADER, Row
from .transfers import TRANSFERS

SCRIPTS = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get('SUPERIO_BUILD') or
             SCRIPTS.parent / 'build').resolve()
BARE_BUILD = BUILD / 'no-diagnostics'

WORKLOADS: dict[str, Callable[[Bench, int], list[Row]]] = {
    **TRANSFERS, **COSTS, **CELLS, **CONVERSIONS}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog='bench',
        description="Measure the PC87334 against QEMU's own devices.",
        epilog='A missed target is no error; wrong data is. '
               'docs/performance.md gives the method.')
    parser.add_argument('-n', '--runs', type=int, default=15, metavar='N',
                        help='runs behind each median (default: %(default)s)')
    parser.add_argument('workloads', nargs='*', metavar='WORKLOAD',
                        help=f'{", ".join(WORKLOADS)} (default: all)')
    args = parser.parse_args()
    if args.runs < 1:
        parser.error('--runs must be 1 or more')
    for name in args.workloads:
        if name not in WORKLOADS:
            parser.error(f'no workload is called {name!r}; choose from '
                         f'{", ".join(WORKLOADS)}')
    return args


def build(directory: Path, *options: str) -> None:
    status = subprocess.call([str(SCRIPTS / 'build'), '--build-dir',
                              str(directory), *options], stdout=sys.stderr)
    if status != 0:
        sys.exit(status)


def build_all(names: list[str]) -> str:
    """Build what these workloads need, and return QEMU's own binary."""
    build(BUILD, '--need', 'nasm=nasm')
    listing = (BUILD / 'meson-info/intro-buildoptions.json').read_text()
    option = {item['name']: item['value'] for item in json.loads(listing)}
    if any(TRANSFERS[name].over_floor for name in names if name in TRANSFERS):
        build(BARE_BUILD, '-Ddiagnostics=false', '--qemu', option['qemu'],
              '--qemu-source', option['qemu_source'],
              '--qemu-build', option['qemu_build'])
    return str(option['qemu'])


def main() -> None:
    args = parse_arguments()
    names = args.workloads or list(WORKLOADS)
    qemu = build_all(names)
    os.environ.pop('SUPERIO_QEMU', None)
    os.environ['SUPERIO_BUILD'] = str(BUILD)

    with tempfile.TemporaryDirectory(prefix='superio-bench-') as scratch:
        chip = ['-device', 'pc87334']
        bench = Bench(stock=[qemu],
                      chip=[str(SCRIPTS / 'qemu-superio'), *chip],
                      bare=[str(BARE_BUILD / 'qemu-superio'), *chip],
                      scratch=Path(scratch))
        print(HEADER, flush=True)
        for name in names:
            try:
                print(*WORKLOADS[name](bench, args.runs), sep='\n', flush=True)
            except BenchError as error:
                sys.exit(f'bench: {name}: {error}')


if __name__ == '__main__':
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
