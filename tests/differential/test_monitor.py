# The monitor's commands have the same effect on a machine with a chip.
# SPDX-License-Identifier: GPL-2.0-or-later

from functools import partial

from compare import ALL_CHIPS, Case, compare, each
from drivers import Floppy, cmos, digest, make_disk
from machine import wait_for

A = '-drive if=floppy,format=raw,file=a.img'
BY_ID = ('-blockdev file,node-name=a,filename=a.img '
         '-blockdev file,node-name=b,filename=b.img '
         '-device floppy,drive=a,id=fd')


def read(m):
    return Floppy(m).read()


def write(m):
    return Floppy(m).write(0x57)


def changed(m):
    return Floppy(m).disk_changed()


def protected(m):
    return Floppy(m).write_protected()


def reset(m):
    m.reset()


def qmp(command, /, **arguments):
    return lambda m: m.try_qmp(command, **arguments)


def event(name):
    return lambda m: m.wait_event(name)


def sequence(arguments, steps, m):
    """A step is a command of the human monitor, or else a function."""
    for name in 'a.img', 'b.img':
        make_disk(m, name)
    m.start(arguments)
    seen = {}
    for number, step in enumerate(steps):
        if isinstance(step, str):
            seen[step, number] = m.hmp(step)
        else:
            seen[number] = step(m)
    m.quit()
    return {**seen, **{path.name: digest(path.read_bytes())
                       for path in m.directory.glob('*.img')}}


def case(name, *steps, arguments=A, differs={}):
    return Case(name, partial(sequence, arguments, steps), differs)


def migrate(m):
    """Go on in a new QEMU."""
    m.qmp('migrate', uri='exec:cat >part && mv part state')
    wait_for(lambda: m.qmp('query-migrate')['status'] == 'completed')
    m.quit()
    wait_for((m.directory / 'state').exists)
    m.start(f'{A} -incoming "exec:cat state"')
    wait_for(lambda: m.qmp('query-status')['running'])


def overwrite_image(m):
    with open(m.directory / 'a.img', 'r+b') as image:
        image.write(m.read('b.img'))


def set_up_cmos(m):
    cmos(m, 0x10, 0x24)
    cmos(m, 0x14, 0x47)


def show_cmos(m):
    return cmos(m, 0x10), cmos(m, 0x14)


CASES = [
    case('change', read, changed, 'change floppy0 b.img raw', changed, read,
         changed, write),
    case('change-read-only', 'change floppy0 b.img raw read-only', protected,
         write, 'change floppy0 a.img raw read-write', protected, write),
    case('change-missing-file', read, 'change floppy0 none.img raw', read),
    case('change-empty-drive', 'change floppy0 b.img raw', read, protected,
         write, arguments=''),
    case('eject', read, 'eject floppy0', changed, 'eject floppy0',
         'change floppy0 b.img raw', read),
    case('medium-by-id', read, qmp('blockdev-open-tray', id='fd'),
         qmp('blockdev-remove-medium', id='fd'), changed,
         qmp('blockdev-insert-medium', id='fd', **{'node-name': 'b'}),
         qmp('blockdev-close-tray', id='fd'), read, write,
         qmp('blockdev-del', **{'node-name': 'a'}), arguments=BY_ID),
    case('device_del', lambda m: 'error' in m.try_qmp('device_del', id='fd'),
         read, arguments=BY_ID),
    case('drive_del', write, 'drive_del floppy0', reset),
    case('stop', read, 'stop', 'cont', changed, write),
    case('reset', write, reset, read),
    case('qemu-io', read, 'qemu-io floppy0 "write -q -P 0x51 0 64k"', reset,
         read, write),
    case('host-edit', read, overwrite_image, reset, read, write),
    case('block_resize', lambda m: 'error' in m.try_qmp(
        'block_resize', device='floppy0', size=1 << 20), read),
    case('commit', write, 'commit floppy0', read, arguments=A + ' -snapshot'),
    case('savevm', read, 'savevm one', write, read, 'loadvm one', read,
         'delvm one', 'loadvm one', 'cont', read, arguments=A + ' -snapshot'),
    case('overlay', read, 'snapshot_blkdev floppy0 top.qcow2', changed, write,
         read),
    case('backup', write, 'drive_backup -f floppy0 copy.img raw',
         event('BLOCK_JOB_COMPLETED'), read),
    case('mirror', 'drive_mirror -f floppy0 copy.img raw',
         event('BLOCK_JOB_READY'), 'block_job_complete floppy0',
         event('BLOCK_JOB_COMPLETED'), write, read),
    case('throttle', 'block_set_io_throttle floppy0 0 0 0 1000 0 0', write,
         read),
    case('migrate', write, migrate, read, show_cmos),
    case('cmos-reset', set_up_cmos, reset, show_cmos),
    case('cmos-migrate', set_up_cmos, migrate, show_cmos, reset, show_cmos),
    case('cmos-loadvm', set_up_cmos, 'savevm one', 'loadvm one', reset,
         show_cmos, arguments=A + ' -snapshot'),
]


@each(CASES, ALL_CHIPS)
def test_monitor(case, chip, tmp_path):
    compare(case, chip, tmp_path)
