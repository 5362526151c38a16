# The plugin fits qemu-system-i386 too, which in Debian 12 is a shell script.
# SPDX-License-Identifier: GPL-2.0-or-later

from support import BOOTED, LAUNCHER, PLUGIN, QEMU, boot, qmp

I386 = QEMU.with_name('qemu-system-i386')


def test_by_the_launcher(tmp_path):
    choice = {'SUPERIO_QEMU': str(I386)}
    assert qmp([LAUNCHER], 'query-target', env=choice) == {'arch': 'i386'}
    assert boot(tmp_path, LAUNCHER, '-device', 'pc87334',
                env=choice) == (BOOTED, '')


def test_by_plugin(tmp_path):
    assert boot(tmp_path, I386, '-plugin', PLUGIN,
                '-device', 'pc87334') == (BOOTED, '')
