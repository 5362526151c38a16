# Chooses where the demo shows a guest's screen: in a window, or the terminal.
# SPDX-License-Identifier: GPL-2.0-or-later

import os
import subprocess
from pathlib import Path
from typing import NamedTuple, Optional


class Display(NamedTuple):
    arguments: list[str]    # QEMU's
    advice: str             # tells the user how to leave


CURSES = Display(['-display', 'curses'],
                 'To leave, press Alt-2 and type "quit".')

# SeaBIOS copies what is written through INT 10h to the serial port.
SERIAL = Display(['-nographic'], 'Ctrl-A x quits.')

# For scripts/build --need. Debian's QEMU opens no window without it.
WINDOW_PACKAGE = '/usr/lib/*/qemu/ui-gtk.so=qemu-system-gui'


def has_desktop() -> bool:
    return bool(os.environ.get('DISPLAY') or os.environ.get('WAYLAND_DISPLAY'))


def _offered(qemu: Path) -> list[str]:
    return subprocess.run([qemu, '-display', 'help'], text=True, check=False,
                          capture_output=True).stdout.splitlines()


def window(qemu: Path) -> Optional[Display]:
    offered = _offered(qemu)
    for kind in ('gtk', 'sdl'):
        if kind in offered:
            return Display(['-display', kind], 'Close the window to leave.')
    return None


def terminal(qemu: Path) -> Display:
    addressable = (os.isatty(0) and os.isatty(1) and
                   os.environ.get('TERM', 'dumb') != 'dumb')
    return CURSES if addressable and 'curses' in _offered(qemu) else SERIAL
