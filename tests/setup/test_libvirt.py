# The manual's libvirt fragment works among the arguments that libvirt writes.
# SPDX-License-Identifier: GPL-2.0-or-later

import json
import re

import pytest

from support import BOOTED, PLUGIN, QEMU, TOP, make_floppy, run


def device(driver, **properties):
    return ['-device', json.dumps({'driver': driver, **properties})]


# What libvirt 9.0's domxml-to-native gives for a boot floppy, a serial port
# and a parallel port, less its monitor and the devices on PCI.
CONTROLLERS = {'pc': ['-global', 'isa-fdc.bootindexA=1'],
               'q35': device('isa-fdc', bootindexA=1)}
BEFORE = ['-accel', 'tcg', '-cpu', 'qemu64', '-m', '64', '-display', 'none',
          '-no-user-config', '-nodefaults', '-boot', 'strict=on']
DEVICES = [
    '-blockdev', json.dumps({
        'driver': 'file', 'filename': 'boot.img', 'discard': 'unmap',
        'node-name': 'libvirt-1-storage', 'auto-read-only': True}),
    '-blockdev', json.dumps({
        'node-name': 'libvirt-1-format', 'read-only': False, 'driver': 'raw',
        'file': 'libvirt-1-storage'}),
    *device('floppy', unit=0, drive='libvirt-1-format', id='fdc0-0-0'),
    '-chardev', 'file,id=charserial0,path=com1',
    *device('isa-serial', chardev='charserial0', id='serial0', index=0),
    '-chardev', 'file,id=charparallel0,path=lpt1',
    *device('isa-parallel', chardev='charparallel0', id='parallel0')]
AFTER = ['-sandbox', 'on,obsolete=deny,elevateprivileges=deny,spawn=deny,'
         'resourcecontrol=deny', '-msg', 'timestamp=on']


def fragment():
    manual = (TOP / 'docs/install.md').read_text()
    return [PLUGIN if value.endswith(PLUGIN.name) else value
            for value in re.findall(r"<qemu:arg value='(.*)'/>", manual)]


@pytest.mark.parametrize('machine', CONTROLLERS)
def test_boots_through_the_chip(machine, tmp_path):
    make_floppy(tmp_path)
    result = run('timeout', '120', QEMU, '-machine', f'{machine},usb=off',
                 *BEFORE, *CONTROLLERS[machine], *DEVICES, *fragment(), *AFTER,
                 *device('isa-debug-exit', iobase=0xf4), cwd=tmp_path)
    assert ((tmp_path / 'com1').read_bytes(), result.stderr) == (BOOTED, '')
