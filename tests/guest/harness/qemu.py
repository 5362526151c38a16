# Starts QEMU with the chips in it, and talks to its monitor and ports.
# SPDX-License-Identifier: GPL-2.0-or-later

import json
import os
import re
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

TOP = Path(__file__).resolve().parents[3]
BUILD = Path(os.environ.get('SUPERIO_BUILD', TOP / 'build'))
LAUNCHER = os.environ.get('QEMU_SUPERIO', TOP / 'scripts/qemu-superio')
PLUGIN = os.environ.get('QEMU_SUPERIO_PLUGIN', BUILD / 'libqemu-superio.so')

# Only a hung guest takes this long, however busy the host is.
PATIENCE_S = int(os.environ.get('GUEST_PATIENCE', 240))

_COMMON = ['-nic', 'none', '-no-reboot']


def floppy(image, options=''):
    return ['-drive', f'if=floppy,format=raw,file={image}{options}']


def run(*arguments, program=LAUNCHER, env=None):
    """Run a guest that ends QEMU by itself, and return the process."""
    return subprocess.run([program, *_COMMON, *map(str, arguments)],
                          env={**os.environ, **(env or {})},
                          stdin=subprocess.DEVNULL, capture_output=True,
                          text=True, errors='replace', timeout=PATIENCE_S)


def lines(text):
    """Split a guest's output, whatever it ends its lines with."""
    return re.findall(r'[^\r\n]+', text)


def await_line(path, pattern):
    """Wait until the file has a whole line with PATTERN, and return it."""
    deadline = time.monotonic() + PATIENCE_S
    while not (match := re.search(f'^(.*(?:{pattern}).*)\n', path.read_text(),
                                  re.MULTILINE)):
        assert time.monotonic() < deadline, path.read_text()
        time.sleep(0.01)
    return match[1]


class Channel:
    """Our end of a character device."""

    def __init__(self, name):
        self._socket, self.far_end = socket.socketpair()
        self._received = b''
        self.arguments = ['-chardev',
                          f'socket,id={name},fd={self.far_end.fileno()}']

    def send(self, data):
        self._socket.sendall(data)

    def expect(self, pattern):
        """Consume input up to PATTERN; group 1 is what came before it."""
        deadline = time.monotonic() + PATIENCE_S
        wanted = re.compile(b'(.*?)' + pattern, re.DOTALL)
        while not (match := wanted.match(self._received)):
            self._socket.settimeout(max(deadline - time.monotonic(), 0.001))
            try:
                data = self._socket.recv(65536)
            except (TimeoutError, ConnectionError):
                data = b''
            if not data:
                self.close()    # later tests fail at once
                raise EOFError(f'no {pattern} after '
                               f'{self._received[-2000:]!r}')
            self._received += data
        self._received = self._received[match.end():]
        return match

    def close(self):
        self._socket.close()


class Machine:
    """A running QEMU.  It has a character device for each of CHANNELS."""

    def __init__(self, arguments, channels=(), pass_fds=()):
        self.channels = {name: Channel(name) for name in ('qmp', *channels)}
        self._stderr = tempfile.TemporaryFile('a+', errors='replace')
        far_ends = [channel.far_end for channel in self.channels.values()]
        self._process = subprocess.Popen(
            [LAUNCHER, *_COMMON, '-display', 'none',
             *(word for channel in self.channels.values()
               for word in channel.arguments),
             '-mon', 'qmp,mode=control', *map(str, arguments)],
            stdin=subprocess.DEVNULL, stderr=self._stderr,
            pass_fds=[*pass_fds, *(end.fileno() for end in far_ends)])
        for end in far_ends:
            end.close()
        try:
            self.qmp('qmp_capabilities')
        except (EOFError, OSError):
            self.close()
            raise

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.close()

    def close(self):
        """Kill QEMU: what a guest has written must not need a clean end."""
        self._process.kill()
        self._process.wait()
        print(self.stderr())
        self._stderr.close()
        for channel in self.channels.values():
            channel.close()

    def stderr(self):
        self._stderr.seek(0)
        return self._stderr.read()

    def qmp(self, command, /, **arguments):
        monitor = self.channels['qmp']
        monitor.send(json.dumps({'execute': command,
                                 'arguments': arguments}).encode())
        while True:
            reply = json.loads(monitor.expect(b'\n')[1])
            assert 'error' not in reply
            if 'return' in reply:
                return reply['return']

    @contextmanager
    def paused(self):
        self.qmp('stop')
        try:
            yield
        finally:
            self.qmp('cont')

    def run_until_paused(self):
        self.qmp('cont')
        deadline = time.monotonic() + PATIENCE_S
        while self.qmp('query-status')['running']:
            assert time.monotonic() < deadline
            time.sleep(0.01)

    def monitor(self, command):
        return self.qmp('human-monitor-command', **{'command-line': command})

    def insert(self, image, read_only=False):
        mode = 'read-only' if read_only else 'read-write'
        reply = self.monitor(f'change floppy0 {image} raw {mode}')
        assert reply == '' or 'the guest knows the drive as type' in reply

    def prove_controller(self):
        """For a chip with no ID register: see that QEMU's own is gone."""
        devices = self.monitor('info qtree')
        assert 'superio-floppy' in devices and 'isa-fdc' not in devices
