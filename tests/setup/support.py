# Where things are, and the ways that these tests run them.
# SPDX-License-Identifier: GPL-2.0-or-later

import json
import os
import re
import subprocess
from pathlib import Path

HERE = Path(__file__).resolve().parent
TOP = HERE.parent.parent
BUILD = Path(os.environ.get('SUPERIO_BUILD', TOP / 'build'))
PLUGIN = BUILD / 'libqemu-superio.so'
LAUNCHER = TOP / 'scripts/qemu-superio'
QEMU = Path(os.environ.get('SUPERIO_PLAIN_QEMU',
                           '/usr/bin/qemu-system-x86_64'))

CHIPS = ['pc87334', 'fdc37c669', 'lpc47n227', 'pc8477b', 'i82078']
HEADLESS = ['-display', 'none', '-nic', 'none', '-monitor', 'none']

# What boot.asm prints on a PC87334, whose ID is 88h (datasheet 2.2).
BOOTED = b'\x88booted'


def run(*command, env=None, **options):
    return subprocess.run([str(word) for word in command], timeout=800,
                          capture_output=True, text=True, errors='replace',
                          env={**os.environ, **(env or {})}, **options)


def output(*command, **options):
    result = run(*command, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def series(qemu):
    version = re.search(r'version (\d+)\.(\d+)', output(qemu, '--version'))
    return int(version[1]), int(version[2])


def qmp(command_line, command, arguments=None, **options):
    """Start a paused QEMU, and return its answer to one command."""
    script = [{'execute': 'qmp_capabilities'},
              {'execute': command, 'arguments': arguments or {}, 'id': 1},
              {'execute': 'quit'}]
    replies = output(*command_line, *HEADLESS, '-S', '-qmp', 'stdio',
                     input='\n'.join(map(json.dumps, script)), **options)
    return next(reply for reply in map(json.loads, replies.splitlines())
                if 'id' in reply)['return']


def make_floppy(directory):
    output('nasm', '-o', directory / 'boot.img', HERE / 'boot.asm')
    return directory / 'boot.img'


def boot(directory, *command_line, **options):
    """Boot boot.asm. Return what it sent to COM1, and QEMU's errors."""
    com1 = directory / 'com1'
    result = run('timeout', '120', *command_line, *HEADLESS,
                 '-serial', f'file:{com1}', '-no-reboot',
                 '-device', 'isa-debug-exit,iobase=0xf4', '-drive',
                 f'if=floppy,format=raw,file={make_floppy(directory)}',
                 **options)
    assert com1.exists(), result.stderr
    return com1.read_bytes(), result.stderr
