# A Linux guest for floppy work, on any of the controllers.
# SPDX-License-Identifier: GPL-2.0-or-later

from contextlib import contextmanager

from guests.cache import run

from . import data
from .linux import OWN_CLOCK, Linux

# What the driver calls each controller, going by its answer to command 18h.
NAMES = {
    'pc87334': 'a National Semiconductor PC87306',
    'fdc37c669': 'a post-1991 82077',
    'lpc47n227': 'a post-1991 82077',
    'pc8477b': 'a National Semiconductor PC87306',
    'i82078,package=64': 'an 82078.',
    'i82078,package=44': 'a S82078B',
}

# fdrawcmd's parameters for a transfer from the first sector of cylinder 5.
CYLINDER_5 = '0 5 0 1 2 18 0x1b 0xff cylinder=5'


@contextmanager
def boot(directory, device, files=None, arguments=(), options=''):
    """The driver is loaded, and has named the controller rightly."""
    with Linux(directory, device + options, [*OWN_CLOCK, *arguments],
               files) as guest:
        if guest.chip:
            guest.prove_chip()
        else:
            guest.prove_controller()
        log = guest.logged_by('modprobe floppy')
        assert f'FDC 0 is {NAMES[device]}' in log
        yield guest


@contextmanager
def fault(guest, faults):
    """Inject FAULTS; gives a function that returns those still set."""
    path, = (block['qdev'] for block in guest.qmp('query-block')
             if block['device'] == 'floppy0')
    drive = {'path': path, 'property': 'faults'}
    guest.qmp('qom-set', **drive, value=faults)
    try:
        yield lambda: guest.qmp('qom-get', **drive)
    finally:
        guest.qmp('qom-set', **drive, value='')


def superformat(guest, medium):
    output = guest.run(f'superformat /dev/fd0 {medium}')
    assert 'Measuring drive 0' in output


def check_empty_fat_disk(image, size):
    contents = image.read_bytes()
    assert len(contents) == size
    assert 'No files' in run('mdir', '-i', image)
    assert len(set(contents[-data.SECTOR:])) == 1   # the format's filler
