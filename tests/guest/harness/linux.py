# A Linux guest whose shell runs the tests' commands.
# SPDX-License-Identifier: GPL-2.0-or-later

import hashlib
import re
import shlex
from dataclasses import dataclass

from guests import linux
from guests.chips import SUPER_IOS

from .qemu import BUILD, Machine

PROGRAMS = ['ioctls', 'open-for-commands.so']

# The shell's terminal: its device, and what QEMU and the guest need for it.
COM1 = ('/dev/ttyS0', ['-serial', 'chardev:shell'], '')
VIRTIO = ('/dev/hvc0',
          ['-device', 'virtio-serial', '-device', 'virtconsole,chardev=shell'],
          'modprobe -a virtio_pci virtio_console')

# The guest's clock counts its instructions and skips its waits.  So it is
# never late for the chip, and a slow disk costs the test no time.
OWN_CLOCK = ['-icount', 'shift=3,sleep=off']

_SHELL = '''\
{setup}
until (: <{terminal}) 2>/dev/null; do sleep 0.1; done
exec <{terminal} >{terminal} 2>&1
stty raw -echo
while echo "@status $?"; read -r command; do
    (eval "$command") </dev/null
done
'''
_STATUS = rb'@status (\d+)\n'


@dataclass
class RawResult:
    """What the floppy controller answered to a raw command."""
    result: list
    untransferred: int

    @property
    def status(self):
        """ST0, ST1 and ST2."""
        return bytes(self.result[:3]).hex(' ')


class Linux(Machine):
    """Boots with DEVICE, as "chip", and with FILES in its root directory."""

    def __init__(self, directory, device, arguments=(), files=None,
                 terminal=COM1, channels=(), pass_fds=()):
        path, terminal_arguments, setup = terminal
        self.directory = directory
        self.chip = SUPER_IOS.get(device.split(',')[0])
        programs = {f'bin/{name}': (BUILD / 'tests/guest' / name).read_bytes()
                    for name in PROGRAMS}
        boot = linux.boot_arguments(
            directory, _SHELL.format(terminal=path, setup=setup),
            {**programs, **(files or {})}, 'loglevel=1')
        super().__init__(['-device', f'{device},id=chip', *boot,
                          *terminal_arguments, *arguments],
                         ['shell', *channels], pass_fds)
        self._booted = False

    def start(self, command):
        shell = self.channels['shell']
        if not self._booted:
            shell.expect(_STATUS)
            self._booted = True
        shell.send(command.encode() + b'\n')

    def finish(self):
        """Wait for the started command; return its status and output."""
        match = self.channels['shell'].expect(_STATUS)
        return int(match[2]), match[1].decode(errors='replace')

    def attempt(self, command):
        self.start(command)
        return self.finish()

    def run(self, command):
        status, output = self.attempt(command)
        assert status == 0, (f'{command}\n{output}\n' +
                             self.attempt('dmesg | tail -20')[1])
        return output

    def logged_by(self, command):
        """Return what the kernel printed during COMMAND."""
        return self.run(f'dmesg -c >/dev/null; {command} && dmesg')

    def holds(self, path, data):
        digest = self.run(f'md5sum <{path}').split()[0]
        return digest == hashlib.md5(data).hexdigest()

    def output(self, name):
        """Return a file that QEMU writes.  A pause flushes the ports."""
        with self.paused():
            return (self.directory / name).read_bytes()

    def access_ports(self, accesses):
        """Make ACCESSES, and return the bytes that were read."""
        words = (f'{port:x}' if value is None else f'{port:x}={value:x}'
                 for port, value in accesses)
        return bytes.fromhex(self.run('ioctls ports ' + ' '.join(words)))

    def configure(self, registers):
        self.access_ports(self.chip.write(registers))

    def register(self, index):
        return self.access_ports(self.chip.read(index))[0]

    def prove_chip(self):
        assert self.register(self.chip.id_register) in self.chip.ids

    def raw_command(self, words, data='/dev/null'):
        """Run fdrawcmd, which takes DATA and puts what it reads in /data."""
        output = self.run('floppycontrol --resetnow 2 && '
                          f'fdrawcmd {words} <{shlex.quote(data)} >/data')
        left = re.search(r'remaining= *(\d+)', output)
        return RawResult([int(byte, 16) for byte in
                          re.findall(r'^\d+: (\w+)$', output, re.MULTILINE)],
                         int(left[1]) if left else 0)
