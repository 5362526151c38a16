# What the guest tests share.
# SPDX-License-Identifier: GPL-2.0-or-later

import pytest

pytest.register_assert_rewrite('harness.bios', 'harness.floppy',
                               'harness.linux', 'harness.qemu')

CONTROLLERS = ['pc87334', 'fdc37c669', 'lpc47n227', 'pc8477b',
               'i82078,package=64', 'i82078,package=44']


def at_power_on(device):
    """The PC87334's straps can enable functions; 31 enables none."""
    straps = ',straps=31' if device == 'pc87334' else ''
    return f'{device},preconfigured=off{straps}'
