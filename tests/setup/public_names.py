# SPDX-License-Identifier: GPL-2.0-or-later
"""List the devices, properties, QOM paths and trace events of a build.

    python3 tests/setup/public_names.py > tests/setup/released/VERSION.txt

SUPERIO_BUILD names the build directory, which can be another checkout's.
"""

import json
import subprocess

from support import BUILD, CHIPS, HEADLESS, QEMU, output

# Every device or bus has these from QEMU, and they differ between versions.
QEMUS_PROPERTIES = {'type', 'realized', 'hotpluggable', 'hotplugged',
                    'parent_bus', 'hotplug-handler'}

# With these, a chip has the children that it adopts from the board.
BOARD = ['-M', 'q35', '-nodefaults', '-drive', 'if=floppy',
         '-drive', 'if=floppy,index=1', '-parallel', 'null']


class Monitor:
    """The QMP monitor of a paused QEMU."""

    def __init__(self, *command_line):
        self._process = subprocess.Popen(
            [*command_line, *HEADLESS, '-S', '-qmp', 'stdio'], text=True,
            stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self('qmp_capabilities')

    def __call__(self, command, **arguments):
        print(json.dumps({'execute': command, 'arguments': arguments}),
              file=self._process.stdin, flush=True)
        for reply in map(json.loads, self._process.stdout):
            assert 'error' not in reply, reply
            if 'return' in reply:
                return reply['return']
        raise EOFError(f'QEMU ended before it answered {command}')

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._process.communicate(json.dumps({'execute': 'quit'}))


def ours(properties):
    """Leave out QEMU's own, and the numbered wires and memory regions."""
    return [(item['name'], item['type']) for item in properties
            if item['name'] not in QEMUS_PROPERTIES
            and not item['name'].startswith('legacy-')
            and not item['name'].endswith(']')]


def device_types(qmp):
    return {item['name'] for item in qmp('qom-list-types', implements='device',
                                         abstract=True)}


def devices_and_properties(launcher):
    with Monitor(QEMU, '-M', 'none') as qmp:
        plain = device_types(qmp)
    with Monitor(launcher, '-M', 'none') as qmp:
        concrete = {item['name'] for item in qmp('qom-list-types')}
        for device in device_types(qmp) - plain:
            yield f'device {device}'
            if device in concrete:
                for name, _ in ours(qmp('device-list-properties',
                                        typename=device)):
                    yield f'property {device}.{name}'


def below(qmp, path):
    """Yield the path of each child and property under PATH."""
    for name, kind in ours(qmp('qom-list', path=path)):
        yield f'{path}/{name}'
        if kind.startswith('child<'):
            yield from below(qmp, f'{path}/{name}')


def qom_paths(launcher):
    for chip in CHIPS:
        with Monitor(launcher, *BOARD, '-device', f'{chip},id={chip}') as qmp:
            for path in below(qmp, f'/machine/peripheral/{chip}'):
                yield f'path {path}'


def trace_events(launcher):
    for event in output(launcher, '-trace', 'help').split():
        if event.startswith('superio_'):
            yield f'trace {event}'


def public_names():
    launcher = BUILD / 'qemu-superio'
    return {*devices_and_properties(launcher), *qom_paths(launcher),
            *trace_events(launcher)}


if __name__ == '__main__':
    print(*sorted(public_names()), sep='\n')
