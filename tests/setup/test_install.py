# What a clone installs, by meson or as a package, outlives the clone.
# SPDX-License-Identifier: GPL-2.0-or-later

import shlex
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from support import BOOTED, HERE, QEMU, TOP, boot, output, run, series


def clone_working_tree(scratch):
    """Clone what a commit of the working tree would hold."""
    git = ['git', f'--git-dir={scratch}/origin', f'--work-tree={TOP}',
           '-c', 'user.name=test', '-c', 'user.email=test@localhost',
           '-c', 'commit.gpgsign=false']
    output('git', 'init', '--bare', scratch / 'origin')
    output(*git, 'add', '--all')
    output(*git, 'commit', '--no-verify', '-m', 'Test')
    output('git', 'clone', f'file://{scratch}/origin', scratch / 'a clone')
    return scratch / 'a clone'


def dpkg_install(package, root, status):
    """Install under ROOT, on a machine whose packages are those of STATUS."""
    admin = root / 'var/lib/dpkg'
    for name in 'info', 'updates':
        (admin / name).mkdir(parents=True)
    (admin / 'status').write_text(status)
    return run('dpkg', f'--root={root}', f'--log={root}/log',
               '--force-not-root', '--force-bad-path', '--install', package)


@pytest.fixture(scope='module')
def made(tmp_path_factory):
    scratch = tmp_path_factory.mktemp('install')
    clone = clone_working_tree(scratch)
    options = {'cwd': clone, 'env': {'SUPERIO_BUILD': ''}}
    output('scripts/build', f'-Dprefix={scratch}/meson', '-Dbuildtype=plain',
           **options)
    output('meson', 'install', '-C', 'build', **options)
    path = output('scripts/package', **options).splitlines()[-1]
    package = shutil.copy(path, scratch)
    shutil.rmtree(clone)

    status = Path('/var/lib/dpkg/status').read_text()
    result = dpkg_install(package, scratch / 'root', status)
    assert result.returncode == 0, result.stderr[-2000:]
    return SimpleNamespace(package=package, status=status, prefixes={
        'meson': scratch / 'meson', 'package': scratch / 'root/usr'})


@pytest.fixture(params=['meson', 'package'])
def prefix(request, made):
    return made.prefixes[request.param]


def test_launcher_boots_a_floppy(prefix, tmp_path):
    assert boot(tmp_path, prefix / 'bin/qemu-superio',
                '-device', 'pc87334') == (BOOTED, '')


def test_plugin_boots_a_floppy(prefix, tmp_path):
    plugin, = prefix.rglob('libqemu-superio.so')
    assert boot(tmp_path, QEMU, '-plugin', plugin,
                '-device', 'pc87334') == (BOOTED, '')


def test_each_program_runs_and_has_a_manual_page(prefix):
    for name in 'qemu-superio', 'superio-image':
        assert output(prefix / 'bin' / name, '--help')
        assert list(prefix.glob(f'share/man/man1/{name}.1*'))


def test_a_test_builds_on_the_qtest_library(prefix, tmp_path):
    pc_file, = prefix.rglob('superio-qtest.pc')
    flags = output('pkg-config', '--cflags', '--libs', pc_file)
    output('cc', '-o', tmp_path / 'test', HERE / 'outside-test.c',
           *shlex.split(flags))
    assert '\nok 1 ' in output(tmp_path / 'test', '--tap', env={
        'QTEST_QEMU_BINARY': str(prefix / 'bin/qemu-superio')})


def test_lintian_finds_no_error(made):
    output('lintian', '--allow-root', '--fail-on', 'error', made.package)


def test_package_refuses_another_qemu(made, tmp_path):
    major, minor = series(QEMU)
    upgraded = made.status.replace(f'Version: 1:{major}.{minor}',
                                   f'Version: 1:{major}.{minor + 1}')
    result = dpkg_install(made.package, tmp_path, upgraded)
    assert result.returncode != 0
    assert 'depends on qemu-system-x86 (<<' in result.stderr
