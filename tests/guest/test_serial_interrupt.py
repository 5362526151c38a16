# A serial driver that was written for QEMU's own UART, and leaves OUT2 clear.
# SPDX-License-Identifier: GPL-2.0-or-later

import time
from contextlib import contextmanager

import pytest

from guests.chips import SUPER_IOS
from harness import data, programs, qemu

pytestmark = pytest.mark.chips(*SUPER_IOS)


@contextmanager
def echo_guest(directory, device, options=''):
    chip = SUPER_IOS[device]
    boot = data.write(directory / 'a.img', programs.assemble(
        programs.SOURCES / 'echo-without-out2.asm', chip))
    with qemu.Machine(['-device', device + options, '-serial', 'chardev:com1',
                       *qemu.floppy(boot)], ['com1']) as machine:
        com1 = machine.channels['com1']
        assert int(com1.expect(b'\n')[1], 16) in chip.ids
        com1.expect(b'\n')
        yield machine, com1


def test_lenient_delivers_the_interrupts(tmp_path, device):
    """The handler also gets to return, however much input is waiting."""
    text = b'0123456789' * 400
    with echo_guest(tmp_path, device, ',lenient=on') as (machine, com1):
        com1.send(text + b'\n')
        assert com1.expect(b'\n')[1] == text
        assert int(com1.expect(b'\n')[1], 16) > 1
        assert machine.stderr() == ''


def test_warns_without_lenient(tmp_path, device):
    with echo_guest(tmp_path, device) as (machine, com1):
        assert machine.stderr() == ''
        com1.send(b'a')
        deadline = time.monotonic() + qemu.PATIENCE_S
        while '\n' not in machine.stderr() and time.monotonic() < deadline:
            time.sleep(0.1)
        assert 'OUT2' in machine.stderr() and 'lenient=on' in machine.stderr()
