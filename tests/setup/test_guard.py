# A QEMU that the plugin does not fit stops with one line on what to run.
# SPDX-License-Identifier: GPL-2.0-or-later

import shutil
from pathlib import Path

import pytest

from support import BUILD, HEADLESS, LAUNCHER, QEMU, run, series

MAJOR, MINOR = series(QEMU)


def refusal(result):
    assert (result.returncode, result.stdout) == (1, '')
    line, = result.stderr.splitlines()
    return line


def launch_other_qemu(major, minor):
    return run(LAUNCHER, env={
        'SUPERIO_QEMU': str(BUILD / 'tests/setup/other-qemu'),
        'MAJOR': str(major), 'MINOR': str(minor)})


@pytest.mark.parametrize('major, minor', [(MAJOR + 1, MINOR),
                                          (MAJOR - 1, MINOR),
                                          (MAJOR, MINOR + 1)])
def test_another_version(major, minor):
    assert (f'built for QEMU {MAJOR}.{MINOR}, but this is QEMU '
            f'{major}.{minor}; run scripts/build'
            in refusal(launch_other_qemu(major, minor)))


def test_same_version_without_a_symbol():
    line = refusal(launch_other_qemu(MAJOR, MINOR))
    assert 'this QEMU lacks' in line and 'run scripts/build' in line


def test_qemu_that_exports_nothing(tmp_path):
    program = shutil.copy('/bin/true', tmp_path / 'qemu-system-x86_64')
    assert '--enable-modules' in refusal(
        run(LAUNCHER, env={'SUPERIO_QEMU': str(program)}))


@pytest.mark.parametrize('preload', [True, False])
def test_parent_type_of_another_size(preload):
    packed = BUILD / 'tests/setup/libpacked.so'
    command = [QEMU, *HEADLESS, '-device', 'no-such-device']
    line = refusal(
        run(*command, env={'LD_PRELOAD': f'./{packed.name}'},
            cwd=packed.parent)
        if preload else run(*command, '-plugin', packed))
    assert 'is not the size' in line and 'run scripts/build' in line
    for name in 'chardev', 'chardev-mux', 'cpu', 'BlockDriver':
        assert f"'{name}'" in line


def test_fields_in_other_places():
    line = refusal(run(QEMU, *HEADLESS, '-device', 'isa-debug-exit',
                       '-device', 'no-such-device',
                       '-plugin', BUILD / 'tests/setup/libpacked-fields.so'))
    for name in 'CPUState', 'BlockDriverState', 'BdrvChild', 'Job':
        assert f"'{name}'" in line
    assert 'run scripts/build' in line


@pytest.mark.parametrize('symbol, lost, kept', [
    (b'scsi_req_new', 'superio-zip', 'superio-dac'),
    (b'qdev_prop_audiodev', 'superio-dac', 'superio-zip')])
def test_qemu_without_scsi_or_audio(tmp_path, symbol, lost, kept):
    """A copy of QEMU in which a symbol has another name lacks that symbol."""
    program = Path(shutil.copy(QEMU, tmp_path / 'qemu-system-x86_64'))
    program.write_bytes(program.read_bytes().replace(
        symbol + b'\0', symbol.upper() + b'\0'))
    result = run(LAUNCHER, '-device', 'help',
                 env={'SUPERIO_QEMU': str(program)})
    assert result.returncode == 0
    assert '"pc87334"' in result.stdout and kept in result.stdout
    assert lost not in result.stdout
