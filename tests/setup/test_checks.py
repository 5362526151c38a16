# The project's own checks can fail: layers, circles and the test count.
# SPDX-License-Identifier: GPL-2.0-or-later

import sys

import pytest

import circles
import layers
from count_results import Run, judge
from support import TOP, run


@pytest.mark.parametrize('directory, header, allowed', [
    ('chips', 'hw/superio/fdc.h', True),
    ('fdc', 'hw/superio/floppy.h', True),
    ('floppy', 'hw/superio/track.h', True),
    ('floppy', 'hw/superio/fdc.h', False),
    ('uart', 'hw/superio/fdc.h', False),
    ('media', 'hw/superio/compat.h', False),
    ('media', 'qemu/osdep.h', False),
    ('chips', '../fdc/internal.h', False),
    ('chips', 'hw/superio/fdc/internal.h', False),
])
def test_layering(directory, header, allowed):
    assert (layers.objection(TOP, directory, header) is None) == allowed


@pytest.mark.parametrize('files, found', [('abc', []), ('abcd', ['abcd'])])
def test_circles(tmp_path, files, found):
    """Each file calls the next, and one outside the circle calls in."""
    objects = {}
    for name, callee in zip(files + 'z', files[1:] + 'aa'):
        source = tmp_path / f'{name}.c'
        source.write_text(
            f'void {callee}(void); void {name}(void) {{ {callee}(); }}')
        objects[name] = source.with_suffix('.o')
        assert run('cc', '-c', '-o', objects[name], source).returncode == 0
    assert circles.large_circles(circles.graph_of(objects)) == [
        list(group) for group in found]


@pytest.mark.parametrize('tap, succeeded, passed, failed', [
    ('1..2\nok 1 a\nok 2 b\n', True, 2, 0),
    ('ok 1 a\nnot ok 2 b\n1..2\n', False, 1, 1),
    ('1..2\nok 1 a\nok 2 b # SKIP no tool\n', True, 1, 1),
    ('1..3\nok 1 a\n', True, 1, 1),
    ('1..1\nok 1 a\n', False, 1, 1),
    ('1..0\n', True, 0, 1),
    ('', True, 0, 1),
], ids=['clean', 'failure', 'skip', 'cut short', 'bad exit', 'no cases',
        'silent'])
def test_counting(tap, succeeded, passed, failed):
    good, bad = judge(Run('test', tap, '', succeeded))
    assert (good, len(bad)) == (passed, failed)


def test_a_broken_stage_fails_the_run(tmp_path):
    (tmp_path / 'lint.tap').write_text('1..1\nok 1 a\n')
    (tmp_path / 'broken').write_text('unit\n')
    result = run(sys.executable, TOP / 'scripts/lib/count_results.py',
                 tmp_path)
    assert result.returncode == 1
    assert result.stdout.splitlines()[-1] == '1 passed, 1 failed'
