# Both ways of loading give QEMU the chips, and change nothing else.
# SPDX-License-Identifier: GPL-2.0-or-later

import shutil

import pytest

from support import (BOOTED, BUILD, CHIPS, HEADLESS, LAUNCHER, PLUGIN, QEMU,
                     boot, output, qmp, run)

CHIP = ['-device', 'pc87334']
BY_PLUGIN = [QEMU, '-plugin', PLUGIN]

each_way = pytest.mark.parametrize(
    'qemu', [[LAUNCHER], BY_PLUGIN, [LAUNCHER, '-plugin', PLUGIN]],
    ids=['launcher', 'plugin', 'both'])


@each_way
def test_boots_through_the_chip(qemu, tmp_path):
    assert boot(tmp_path, *qemu, *CHIP) == (BOOTED, '')


@each_way
def test_has_every_chip(qemu):
    types = qmp(qemu, 'qom-list-types', {'implements': 'isa-device'})
    assert set(CHIPS) <= {entry['name'] for entry in types}


@each_way
def test_with_no_chip_the_machine_is_unchanged(qemu):
    for view in 'info qtree', 'info mtree':
        question = 'human-monitor-command', {'command-line': view}
        # The order of the address spaces differs from run to run.
        assert (sorted(qmp(qemu, *question).splitlines())
                == sorted(qmp([QEMU], *question).splitlines()))


def test_with_no_chip_nothing_answers_at_its_port(tmp_path):
    assert boot(tmp_path, LAUNCHER) == (b'\xffbooted', '')


@pytest.mark.parametrize('arguments', [['--version'], ['-no-such-option']])
def test_output_and_status_are_qemus(arguments):
    ours, theirs = run(LAUNCHER, *arguments), run(QEMU, *arguments)
    assert (ours.returncode, ours.stdout, ours.stderr) == (
        theirs.returncode, theirs.stdout, theirs.stderr)


def test_launcher_becomes_qemu(tmp_path):
    script = 'echo $$; exec "$@"'
    pids = output('sh', '-c', script, 'sh', LAUNCHER, *HEADLESS, '-S',
                  '-pidfile', tmp_path / 'pid', '-monitor', 'stdio',
                  input=f'migrate "exec:cp {tmp_path}/pid {tmp_path}/seen;'
                        'cat >/dev/null"\nquit\n')
    assert pids.split()[0] == (tmp_path / 'seen').read_text().strip()


@pytest.mark.parametrize('other', ['', 'libz.so.1'])
def test_children_inherit_only_other_preloads(other, tmp_path):
    output(LAUNCHER, *HEADLESS, '-S', '-monitor', 'stdio',
           input=f'migrate "exec:echo $LD_PRELOAD >{tmp_path}/seen;'
                 'cat >/dev/null"\nquit\n', env={'LD_PRELOAD': other})
    assert (tmp_path / 'seen').read_text().strip() == other


def test_help_lists_the_chips():
    listing = output(LAUNCHER, '-device', 'help')
    assert all(f'name "{chip}"' in listing for chip in CHIPS)


def test_qtest_accelerator():
    replies = run('timeout', '60', LAUNCHER, *HEADLESS, *CHIP,
                  '-accel', 'qtest', '-qtest', 'stdio',
                  '-device', 'isa-debug-exit,iobase=0xf4',
                  input='inb 0x398\nclock_step 1000\noutb 0xf4 0\n').stdout
    assert [int(line.split()[1], 0)
            for line in replies.splitlines()[:2]] == [0x88, 1000]


def test_from_any_directory_and_through_a_link(tmp_path):
    (tmp_path / 'link').symlink_to(LAUNCHER)
    for command, cwd in [(['./link'], tmp_path),
                         (['sh', LAUNCHER.name], LAUNCHER.parent),
                         ([LAUNCHER], '/')]:
        assert 'config-port' in output(*command, '-device', 'pc87334,help',
                                       cwd=cwd)


@pytest.mark.parametrize('name', ['a b', 'a:b', "a'$LIB"])
def test_from_a_directory_that_ld_preload_cannot_name(name, tmp_path):
    (tmp_path / name).mkdir()
    for file in PLUGIN, BUILD / 'qemu-superio':
        shutil.copy(file, tmp_path / name)
    assert boot(tmp_path, tmp_path / name / 'qemu-superio',
                *CHIP) == (BOOTED, '')


def test_before_any_build_it_says_what_to_run(tmp_path):
    result = run(LAUNCHER, env={'SUPERIO_BUILD': str(tmp_path)})
    assert (result.returncode, result.stdout) == (1, '')
    assert 'scripts/build' in result.stderr


@each_way
@pytest.mark.parametrize('option', ['-trace superio_*',
                                    '--trace enable=superio_*',
                                    '-trace events=list',
                                    '-d trace:superio_*'])
def test_tracing(qemu, option, tmp_path):
    (tmp_path / 'list').write_text('superio_*\n')
    _, log = boot(tmp_path, *qemu, *CHIP, *option.split(), cwd=tmp_path)
    assert 'superio_fdc' in log


@each_way
def test_later_trace_patterns_win(qemu, tmp_path):
    _, log = boot(tmp_path, *qemu, *CHIP, '-trace', 'superio_*',
                  '-trace', '-superio_fdc*')
    assert 'superio_' in log and 'superio_fdc' not in log
