# A grafted QEMU has the chips with no plugin. SUPERIO_TREE is its build.
# SPDX-License-Identifier: GPL-2.0-or-later

import os
import re
from pathlib import Path

from support import (BOOTED, CHIPS, LAUNCHER, QEMU, TOP, boot, output, run,
                     series)

GRAFTED = Path(os.environ['SUPERIO_TREE'], 'qemu-system-x86_64')
PLAIN = GRAFTED.with_name('plain-qemu-system-x86_64')


def test_only_the_grafted_qemu_has_the_chips():
    for qemu, expected in (GRAFTED, CHIPS), (PLAIN, []):
        listing = output(qemu, '-device', 'help')
        assert [chip for chip in CHIPS if f'"{chip}"' in listing] == expected


def test_boots_through_the_chip(tmp_path):
    assert boot(tmp_path, GRAFTED, '-device', 'pc87334') == (BOOTED, '')


def test_its_own_tracing_lists_our_events():
    declared = {name for path in TOP.glob('hw/superio/*/trace-events')
                for name in re.findall(r'^(\w+)\(', path.read_text(), re.M)}
    assert declared
    assert declared <= set(output(GRAFTED, '-trace', 'help').split())


def test_the_installed_qemus_plugin_loads_only_if_it_fits():
    result = run(LAUNCHER, '-device', 'help', env={'SUPERIO_QEMU': str(PLAIN)})
    if series(PLAIN) == series(QEMU):
        assert '"pc87334"' in result.stdout
    else:
        line, = result.stderr.splitlines()
        assert result.returncode == 1 and 'run scripts/build' in line
