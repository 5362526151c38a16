# Takes the README's picture: the screen of a Linux that is using the chip.
# SPDX-License-Identifier: GPL-2.0-or-later

import shutil
import subprocess
from pathlib import Path

from . import linux
from .cache import SetupError

_READY = 'The screen is ready.'

# The commands run on the VGA console, and the last line goes to COM1.
_SCRIPT = rf'''
modprobe -a floppy parport_pc
show() {{
    printf '\033[1;32m# \033[1;37m%s\033[0m\n' "$1"
    eval "$1"
}}
{{
    printf '\033[H\033[2J\033[?25l'
    show "dmesg | grep -oE '(FDC 0|ttyS. at|parport0: ).*'"
    show 'superformat /dev/fd0 sect=21 >/dev/null 2>&1'
    show 'echo Hello | mcopy - a:hello.txt'
    show 'mdir a:'
}} >/dev/tty1 2>&1
echo '{_READY}'
sleep 600
'''

# Ctrl-A c goes from the serial port to the monitor.
_MONITOR_INPUT = '\x01cscreendump screen.png -f png\nquit\n'


def take(command: list[str], scratch: Path, png: Path) -> None:
    """Boot Linux in the QEMU that COMMAND starts, and save its screen."""
    # Only the compressed kernel has the set-up code that finds the VGA.
    kernel = linux.prepare() / 'vmlinuz'
    with subprocess.Popen(
            [*command, *linux.boot_arguments(scratch, _SCRIPT, {}),
             '-kernel', str(kernel), '-no-reboot', '-display', 'none',
             '-serial', 'mon:stdio'],
            cwd=scratch, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            text=True, errors='replace') as qemu:
        if not any(_READY in line for line in qemu.stdout or []):
            raise SetupError('the guest ended before its screen was ready')
        qemu.communicate(_MONITOR_INPUT)
    try:
        shutil.copyfile(scratch / 'screen.png', png)
    except OSError as error:
        raise SetupError(f'cannot save the picture: {error}') from error
