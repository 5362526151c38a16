# scripts/graft changes four lines, can be run twice, and can be undone.
# SPDX-License-Identifier: GPL-2.0-or-later

import os
import shutil
from pathlib import Path

import pytest

from support import TOP, output, run

GRAFT = TOP / 'scripts/graft'
HOOKED = ['meson.build', 'hw/meson.build', 'hw/Kconfig',
          'tests/qtest/meson.build']


@pytest.fixture
def tree(tmp_path):
    """As much of QEMU's source as the graft looks at."""
    for name in ['VERSION', 'include/hw/isa/isa.h', 'pc-bios/meson.build',
                 *HOOKED]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(Path(os.environ['SUPERIO_QEMU_SOURCE'], name),
                    tmp_path / name)
    return tmp_path


def contents(tree):
    return {str(path.relative_to(tree)): path.is_file() and path.read_bytes()
            for path in tree.rglob('*')}


def test_adds_one_line_to_each_of_four_files(tree):
    before = contents(tree)
    output(GRAFT, tree)
    after = contents(tree)

    assert {name for name in before
            if before[name] != after[name]} == set(HOOKED)
    for name in HOOKED:
        lines = after[name].splitlines()
        added, = [line for line in lines if b'superio' in line]
        lines.remove(added)
        assert lines == before[name].splitlines()
    assert all('superio' in name for name in after.keys() - before.keys())


def test_second_run_touches_nothing(tree):
    output(GRAFT, tree)
    for path in tree.rglob('*'):
        os.utime(path, (0, 0))
    output(GRAFT, tree)
    assert not [path for path in tree.rglob('*') if path.stat().st_mtime]


def test_second_run_brings_the_copy_up_to_date(tree):
    output(GRAFT, tree)
    fresh = contents(tree)
    (tree / 'hw/superio/function/gone.c').touch()
    (tree / 'hw/superio/Kconfig').write_text('old')
    output(GRAFT, tree)
    assert contents(tree) == fresh


def test_undo(tree):
    before = contents(tree)
    output(GRAFT, tree)
    output(GRAFT, tree)
    output(GRAFT, '--undo', tree)
    assert contents(tree) == before


@pytest.mark.parametrize('damage, complaint', [
    (lambda tree: (tree / 'VERSION').unlink(), 'not a QEMU source tree'),
    (lambda tree: (tree / 'meson.build').write_text(''), 'has no line'),
], ids=['not QEMU', 'unknown QEMU'])
def test_refusal_changes_nothing(tree, damage, complaint):
    damage(tree)
    before = contents(tree)
    result = run(GRAFT, tree)
    assert result.returncode == 1 and complaint in result.stderr
    assert contents(tree) == before
