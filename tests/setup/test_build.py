# scripts/build names the cause and the way out of whatever stops it.
# SPDX-License-Identifier: GPL-2.0-or-later

import shutil

import pytest

from support import QEMU, TOP, run


def refusal(tmp_path, *options, **environment):
    result = run(TOP / 'scripts/build', '--build-dir', tmp_path / 'build',
                 *options, env=environment)
    assert (result.returncode, result.stdout) == (1, '')
    line, = result.stderr.splitlines()
    return line


def test_without_apt_it_names_what_is_missing(tmp_path):
    for tool in 'cat', 'dirname', 'mkdir', 'readlink', 'realpath':
        (tmp_path / tool).symlink_to(shutil.which(tool))
    line = refusal(tmp_path, PATH=str(tmp_path))
    assert 'please install' in line
    assert {'meson', 'glib-2.0', 'qemu-system-x86_64'} <= set(line.split())


def test_qemu_from_no_package(tmp_path):
    wrapper = tmp_path / 'qemu'
    wrapper.write_text(f'#!/bin/sh\nexec {QEMU} "$@"\n')
    wrapper.chmod(0o755)
    assert '--qemu-source DIR' in refusal(tmp_path, '--qemu', wrapper)


def test_source_of_another_version(tmp_path):
    (tmp_path / 'VERSION').write_text('2.12.0\n')
    assert 'is QEMU 2.12.0, but' in refusal(tmp_path,
                                            '--qemu-source', tmp_path)


@pytest.mark.parametrize('options, complaint', [
    (['--qemu', '/bin/true'], 'is not QEMU'),
    (['--qemu-source', '/'], 'is not a QEMU source tree'),
    (['--qemu-build', '/'], 'was not configured'),
    (['--bogus'], 'unknown option'),
], ids=['qemu', 'source', 'build', 'option'])
def test_bad_option(tmp_path, options, complaint):
    assert complaint in refusal(tmp_path, *options)
