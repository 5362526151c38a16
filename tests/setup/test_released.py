# What a release has had, every later version has: its names and saved states.
# SPDX-License-Identifier: GPL-2.0-or-later

import gzip
import json
import re

import pytest

from public_names import public_names
from support import HERE, LAUNCHER, TOP, output

KINDS = ['device', 'property', 'path', 'trace']


@pytest.fixture(scope='module')
def names():
    return public_names()


@pytest.mark.parametrize('kind', KINDS)
@pytest.mark.parametrize('release', sorted(HERE.glob('released/*.txt')),
                         ids=lambda path: path.stem)
def test_no_name_has_disappeared(names, release, kind):
    released = [line for line in release.read_text().splitlines()
                if line.startswith(f'{kind} ')]
    assert released
    assert [name for name in released if name not in names] == []


def test_this_version_has_a_list():
    version = re.search(r" version: '(.*)'", (TOP / 'meson.build').read_text())
    assert (HERE / f'released/{version[1]}.txt').exists()


def subsections(description):
    """Yield the name of each subsection in a part of -dump-vmstate's JSON."""
    for field in description.get('Fields', []):
        yield from subsections(field.get('Description', {}))
    for subsection in description.get('Subsections', []):
        yield subsection['name']
        yield from subsections(subsection)


def test_every_subsection_is_in_a_fixture(tmp_path):
    output(LAUNCHER, '-M', 'pc', '-display', 'none',
           '-dump-vmstate', tmp_path / 'vmstate.json')
    devices = json.loads((tmp_path / 'vmstate.json').read_text())
    wanted = {name for device in devices.values()
              for name in subsections(device.get('Description', {}))
              if name.startswith('superio-')}
    streams = [gzip.decompress(path.read_bytes())
               for path in TOP.glob('tests/qtest/**/fixtures/*.gz')]

    def saved(name):
        header = bytes([0x05, len(name)]) + name.encode()  # QEMU_VM_SUBSECTION
        return any(header in stream for stream in streams)

    assert 'superio-function/terminal-count' in wanted
    assert sorted(name for name in wanted if not saved(name)) == []
