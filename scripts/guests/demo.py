# Builds the chips and boots a guest on one of them.
# SPDX-License-Identifier: GPL-2.0-or-later

import argparse
import os
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from . import display, fat, grub, linux, picture
from .cache import SetupError
from .chips import SUPER_IOS, SuperIo

SCRIPTS = Path(__file__).resolve().parents[1]
LAUNCHER = SCRIPTS / 'qemu-superio'

FAT_TOOLS = ['mformat=mtools']
LINUX_TOOLS = ['make=make', 'xz=xz-utils',
               '/usr/lib/x86_64-linux-gnu/libelf.so.1=libelf1']

# How long the user gets to read, before a guest takes over the terminal.
READING_TIME_S = 3

GREETING = b'Hello from the floppy disk.\n'

GRUB_SCRIPT = '''\
{probe}
echo "GRUB is running from $root, and printing through the chip's first UART."
if [ {found} ]; then
    echo "Found the {name} at port {port:X}h: register {register:02X}h is $id."
    echo "Reading /hello.txt:"
    cat /hello.txt
    echo "Writing /grubenv."
    set message="Written by GRUB through the {name}."
    save_env -f /grubenv message
else
    echo "No {name} at port {port:X}h: register {register:02X}h is $id."
fi
'''

LINUX_SCRIPT = '''\
modprobe -a floppy parport_pc lp ppdev
dmesg | grep -E 'FDC|Floppy|ttyS. at|parport0' | sed 's/.*] //'
cat <<END

Try:  mdir a:
      superformat /dev/fd0 hd
      echo hello >/dev/lp0
"exit" ends the demo, and shows what was printed.

END
setsid cttyhack sh
'''

ZIP_SCRIPT = '''\
modprobe -a crct10dif_generic crc64_rocksoft_generic sd_mod
modprobe -a vfat nls_cp437 nls_ascii nls_utf8 parport_pc ppa
for try in $(seq 30); do [ -e /dev/sda ] || sleep 1; done
dmesg | grep -E 'ppa:|sda' | sed 's/.*] //'
mkdir -p /mnt
for disk in /dev/sda?* /dev/sda; do
    mount -t vfat $disk /mnt 2>/dev/null && break
done
if grep -q /mnt /proc/mounts; then
    echo 'The ZIP disk is in /mnt.'
else
    echo 'The ZIP disk is /dev/sda, and has no FAT file system.'
fi
echo '"exit" ends the demo.'
setsid cttyhack sh
umount /mnt 2>/dev/null
'''


def say(text: str) -> None:
    print(f'==> {text}', flush=True)


def try_build(needs: list[str]) -> int:
    options = [word for need in needs for word in ('--need', need)]
    return subprocess.call([str(SCRIPTS / 'build'), *options])


def build(needs: list[str]) -> None:
    status = try_build(needs)
    if status != 0:
        sys.exit(status)


def drive(options: str, image: Path) -> list[str]:
    file = str(image).replace(',', ',,')
    access = '' if os.access(image, os.W_OK) else ',readonly=on'
    return ['-drive', f'{options},format=raw,file={file}{access}']


def qemu_command(chip: SuperIo, image: Path) -> list[str]:
    return [str(LAUNCHER), '-device', chip.name, *drive('if=floppy', image),
            '-nic', 'none']


def boot(chip: SuperIo, image: Path, arguments: list[str],
         pause_s: int = 0) -> int:
    command = [*qemu_command(chip, image), *arguments]
    say(shlex.join(command))
    time.sleep(pause_s)
    return subprocess.call(command)


def show_grub(chip: SuperIo, scratch: Path) -> int:
    build(FAT_TOOLS)
    image = scratch / 'grub.img'
    script = GRUB_SCRIPT.format(
        probe=grub.port_commands(chip.read(chip.id_register), 'id'),
        found=' -o '.join(f'$id = {value:x}' for value in chip.ids),
        name=chip.name.upper(), port=chip.port, register=chip.id_register)
    grub.make_disk(image, script, {'hello.txt': GREETING})

    status = boot(chip, image, ['-display', 'none', '-serial', 'stdio',
                                '-no-reboot', '-device', grub.EXIT_DEVICE])

    for line in fat.read(image, 'grubenv').decode().splitlines():
        if status == grub.EXIT_STATUS and line.startswith('message='):
            say(f'On the host, mtools finds in /grubenv: {line}')
            return 0
    sys.exit('demo: the guest did not write its file')


def show_linux(chip: SuperIo, scratch: Path) -> int:
    build(FAT_TOOLS + LINUX_TOOLS)
    image, paper = scratch / 'floppy.img', scratch / 'paper'
    fat.create(image)
    fat.write(image, {'hello.txt': GREETING})

    status = boot(chip, image, [
        *linux.boot_arguments(scratch, LINUX_SCRIPT, {}), '-no-reboot',
        '-display', 'none', '-serial', 'mon:stdio',
        '-parallel', f'file:{paper}'])

    if paper.exists() and paper.stat().st_size:
        say('The printer received:')
        for line in paper.read_bytes().splitlines():
            print(repr(line)[2:-1])
    return status


def show_zip(chip: SuperIo, scratch: Path, disk: Path) -> int:
    build(FAT_TOOLS + LINUX_TOOLS)
    image = scratch / 'floppy.img'
    fat.create(image)
    return boot(chip, image, [
        *linux.boot_arguments(scratch, ZIP_SCRIPT, {}), '-no-reboot',
        '-display', 'none', '-serial', 'mon:stdio',
        '-global', f'{chip.name}.parallel-mode=epp',
        *drive('if=none,id=zip', disk), '-device', 'superio-zip,drive=zip'])


def save_picture(chip: SuperIo, scratch: Path, png: Path) -> int:
    build(FAT_TOOLS + LINUX_TOOLS)
    image = scratch / 'floppy.img'
    fat.create(image)
    picture.take(qemu_command(chip, image), scratch, png)
    return 0


def choose_display(in_terminal: bool) -> display.Display:
    if in_terminal or not display.has_desktop():
        return display.terminal(LAUNCHER)
    if not display.window(LAUNCHER):
        try_build([display.WINDOW_PACKAGE])
    if window := display.window(LAUNCHER):
        return window
    say('This QEMU cannot open a window, so the screen is shown here.')
    return display.terminal(LAUNCHER)


def show_image(chip: SuperIo, image: Path, in_terminal: bool) -> int:
    build([])
    screen = choose_display(in_terminal)
    say(screen.advice)
    # A PC of the period boots a disk that lacks the 55AAh signature too.
    return boot(chip, image,
                ['-boot', 'a', '-no-fd-bootchk', *screen.arguments],
                READING_TIME_S if screen is display.CURSES else 0)


def main() -> int:
    parser = argparse.ArgumentParser(
        prog='demo',
        description='Build the chips and boot a guest on one. By default the '
                    'guest is GRUB, which finds the chip, reads a file, '
                    'writes one and exits.')
    parser.add_argument('--chip', choices=SUPER_IOS, default='pc87334',
                        help='default: %(default)s')
    guest = parser.add_mutually_exclusive_group()
    guest.add_argument('--linux', action='store_true',
                       help='give a Linux shell, with the floppy and printer '
                            'drivers loaded')
    guest.add_argument('--zip', type=Path, metavar='DISK',
                       help='give a Linux shell, with this raw image in a ZIP '
                            'drive on the printer port')
    guest.add_argument('--picture', type=Path, metavar='PNG',
                       help='save the screen of a Linux that uses the chip')
    guest.add_argument('image', nargs='?', type=Path, metavar='IMAGE',
                       help='boot this floppy image, in a window or else in '
                            'the terminal; the guest can write to it')
    parser.add_argument('--terminal', action='store_true',
                        help="show IMAGE's screen in the terminal, even on a "
                             'desktop')
    options = parser.parse_args()
    chip = SUPER_IOS[options.chip]

    for file in options.image, options.zip:
        if file and not file.exists():
            parser.error(f'{file} does not exist')
    if options.image:
        return show_image(chip, options.image.resolve(), options.terminal)
    with tempfile.TemporaryDirectory(prefix='superio-demo-') as scratch:
        if options.picture:
            return save_picture(chip, Path(scratch), options.picture)
        if options.zip:
            return show_zip(chip, Path(scratch), options.zip.resolve())
        show = show_linux if options.linux else show_grub
        return show(chip, Path(scratch))


if __name__ == '__main__':
    try:
        sys.exit(main())
    except SetupError as error:
        sys.exit(f'demo: {error}')
    except KeyboardInterrupt:
        sys.exit(130)
