# A QEMU whose ports, memory and monitor a test drives. The CPU only halts.
# SPDX-License-Identifier: GPL-2.0-or-later

import json
import os
import shlex
import socket
import subprocess
import time

from harness.qemu import LAUNCHER, PATIENCE_S

PLAIN_QEMU = os.environ.get('SUPERIO_PLAIN_QEMU',
                            '/usr/bin/qemu-system-x86_64')

HALT = b'\xf4\xeb\xfd'
JUMP_TO_START = b'\xe9\x0d\x00'


def wait_for(condition):
    """Poll until CONDITION returns something true, and return that."""
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, 'waited in vain'
        time.sleep(0.001)
    return result


class Machine:
    """Plain QEMU if CHIP is None. It runs in DIRECTORY, with its files."""

    def __init__(self, directory, chip):
        self.directory = directory
        self.chip = chip
        self.process = None
        self._passed = []
        self._to_close = []

    def keep(self, resource):
        """Close RESOURCE along with the machine."""
        self._to_close.append(resource)
        return resource

    def pass_on(self, resource):
        """Let the next QEMU inherit RESOURCE, and return its descriptor."""
        self._passed.append(resource)
        return resource.fileno()

    def socket_chardev(self, name, options='', small=False):
        """Return our end of a new socket chardev, and QEMU's option."""
        ours, theirs = socket.socketpair()
        ours.settimeout(PATIENCE_S)
        if small:   # it is full after a few writes
            theirs.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1)
        return (self.keep(ours), f'-chardev socket,id={name},'
                f'fd={self.pass_on(theirs)}{options}')

    def launch(self, arguments, code=b'', **streams):
        """Start QEMU with a ROM that runs CODE, or else with its own BIOS."""
        command = ([LAUNCHER, '-device', self.chip] if self.chip
                   else [PLAIN_QEMU])
        if code is not None:
            self.write('rom', (code + HALT).ljust(0xfff0, b'\0') +
                       JUMP_TO_START.ljust(16, b'\0'))
            command += ['-bios', 'rom']
        command += shlex.split('-display none -vga none -nic none -m 16 '
                               '-accel tcg,tb-size=8 ' + arguments)
        with open(self.directory / 'stderr', 'a') as stderr:
            self.process = subprocess.Popen(
                command, cwd=self.directory, stderr=stderr,
                pass_fds=[resource.fileno() for resource in self._passed],
                **{'stdin': subprocess.DEVNULL, **streams})
        while self._passed:
            self._passed.pop().close()

    def start(self, arguments, **streams):
        """Launch QEMU, and connect to its monitor and its qtest server."""
        qmp, qmp_option = self.socket_chardev('qmp')
        qtest, qtest_option = self.socket_chardev('qtest')
        self.launch(f'{qmp_option} -mon qmp,mode=control {qtest_option} '
                    '-object qtest,id=server,chardev=qtest,log=none ' +
                    arguments, **streams)
        self._qmp = self.keep(qmp.makefile('rw'))
        self._qtest = self.keep(qtest.makefile('rw'))
        self.events = []
        self.qmp('qmp_capabilities')

    def exit_status(self):
        return self.process.wait(PATIENCE_S)

    def quit(self):
        self.process.terminate()
        assert self.exit_status() == 0

    def close(self):
        if self.process:
            self.process.kill()
            self.process.wait()
        while self._to_close:
            try:
                self._to_close.pop().close()
            except BrokenPipeError:
                pass    # a command that QEMU's exit left unsent

    def read(self, name):
        return (self.directory / name).read_bytes()

    def write(self, name, data):
        (self.directory / name).write_bytes(data)

    def messages(self):
        """What QEMU has printed, except about our signal."""
        return [line for line in self.read('stderr').decode().splitlines()
                if 'terminating on signal' not in line]

    def _next_reply(self):
        line = self._qmp.readline()
        if not line:
            raise ConnectionError(self.messages())
        reply = json.loads(line)
        if 'event' in reply:
            self.events.append(reply['event'])
        return reply

    def try_qmp(self, command, /, **arguments):
        """Return the whole reply, which may be an error."""
        print(json.dumps({'execute': command, 'arguments': arguments}),
              file=self._qmp, flush=True)
        while not {'return', 'error'} & (reply := self._next_reply()).keys():
            pass
        return reply

    def qmp(self, command, /, **arguments):
        reply = self.try_qmp(command, **arguments)
        assert 'error' not in reply, reply
        return reply['return']

    def hmp(self, command):
        return self.qmp('human-monitor-command', **{'command-line': command})

    def wait_event(self, name):
        while name not in self.events:
            self._next_reply()
        self.events.remove(name)

    def reset(self):
        self.qmp('system_reset')
        self.wait_event('RESET')

    def qtest(self, *words):
        print(*words, file=self._qtest, flush=True)
        reply = self._qtest.readline().split()
        if reply[:1] != ['OK']:
            raise ConnectionError(reply, self.messages())
        return reply[-1]

    def inb(self, port):
        return int(self.qtest('inb', port), 16)

    def outb(self, port, *values):
        for value in values:
            self.qtest('outb', port, value)
