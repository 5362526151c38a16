# scripts/demo does its job in each of its ways.
# SPDX-License-Identifier: GPL-2.0-or-later

import os
import pty
import select
import subprocess
import termios

import pytest

from guests.cache import run
from harness import data, programs, qemu

pytestmark = pytest.mark.chips('pc87334')

DEMO = qemu.TOP / 'scripts/demo'


def converse(arguments, *dialogue):
    """Answer each prompt in turn; the demo must then end well."""
    terminal = qemu.Channel('terminal')
    with terminal.far_end as end:
        process = subprocess.Popen(
            ['timeout', str(qemu.PATIENCE_S), DEMO, *arguments],
            stdin=end, stdout=end, stderr=end)
    try:
        for prompt, answer in dialogue:
            terminal.expect(prompt)
            if answer:
                terminal.send(answer)
        assert process.wait() == 0
    finally:
        process.terminate()
        terminal.close()


def test_grub(device):
    converse([],
             (rb'Found the PC87334 at port 398h', b''),
             (rb'Hello from the floppy disk', b''),
             (rb'mtools finds .*Written by GRUB through the PC87334', b''))


def test_linux(device):
    converse(['--linux'],
             (rb'FDC 0 is a National Semiconductor PC87306.*/ # ',
              b'mtype a:hello.txt >/dev/lp0; exit\n'),
             (rb'printer received:\nHello from the floppy disk', b''))


def test_zip(device, tmp_path):
    disk = tmp_path / 'zip.img'
    run('mformat', '-C', '-i', disk, '-T', '196608', '-h', '64', '-s', '32')
    run('mcopy', '-i', disk, data.write(tmp_path / 'in', b'By ZIP'), '::')
    converse(['--zip', disk],
             (rb'disk is in /mnt.*/ # ', b'cp /mnt/in /mnt/out; exit\n'))
    assert run('mtype', '-i', disk, '::out') == 'By ZIP'


def test_image(chip, tmp_path):
    image = data.write(tmp_path / 'one, two.img', programs.assemble(
        programs.SOURCES / 'bios-calls.asm', chip))
    converse(['--terminal', image], (rb'5[0-7]\n\n', b'\x01x'))


def on_terminal(command, *dialogue):
    """As converse(), on a terminal with no desktop."""
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(ours, (25, 80))
    process = subprocess.Popen(
        command, stdin=theirs, stdout=theirs, stderr=theirs,
        env={**os.environ, 'TERM': 'vt100', 'DISPLAY': '',
             'WAYLAND_DISPLAY': ''})
    os.close(theirs)
    try:
        for prompt, answer in dialogue:
            shown = b''
            while prompt not in shown:
                assert select.select([ours], [], [], qemu.PATIENCE_S)[0], shown
                shown += os.read(ours, 4096)
            os.write(ours, answer)
        assert process.wait(qemu.PATIENCE_S) == 0
    finally:
        process.terminate()
        os.close(ours)


def test_image_on_a_terminal(device, tmp_path):
    """The disk has no boot signature, and writes straight to video memory."""
    code = bytes.fromhex('68 00 b8  07  bf 80 0c  b9 08 00'     # at line 20,
                         'b8 40 07  f3 ab  f4  eb fd')          # 8 times "@"
    image = data.write(tmp_path / 'a.img', code.ljust(data.SIZE_1440, b'\0'))
    on_terminal([DEMO, image], (b'press Alt-2', b''),
                (b'@' * 8, b'\x1b2'), (b'(qemu)', b'quit\r'))


def test_launcher_says_how_to_see_the_screen(device):
    """The last option ends QEMU before it looks for a display."""
    on_terminal([qemu.TOP / 'scripts/qemu-superio', '-dump-vmstate',
                 os.devnull], (b'add -display curses', b''))
