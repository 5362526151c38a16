# scripts/demo does its job in each of its three ways.
# SPDX-License-Identifier: GPL-2.0-or-later

import subprocess

import pytest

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


def test_image(chip, tmp_path):
    image = data.write(tmp_path / 'one, two.img', programs.assemble(
        programs.SOURCES / 'bios-calls.asm', chip))
    converse([image], (rb'5[0-7]\n\n', b'\x01x'))
