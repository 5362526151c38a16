# Assembles our own real-mode programs.
# SPDX-License-Identifier: GPL-2.0-or-later

import tempfile
from pathlib import Path

from guests.cache import run

SOURCES = Path(__file__).resolve().parents[1] / 'programs'


def assemble(source, chip=None):
    """Return a flat binary.  CHIP says where com1.inc finds the ID."""
    defines = [f'-DCONFIG_PORT={chip.port}', f'-DKEYS={chip.keys}',
               f'-DID_REGISTER={chip.id_register}'] if chip else []
    with tempfile.NamedTemporaryFile() as binary:
        run('nasm', '-Werror', f'-I{source.parent}/', *defines,
            '-o', binary.name, source)
        return Path(binary.name).read_bytes()


def source_line(source, offset):
    """Return the routine and the line of SOURCE that has OFFSET, as
    docs/debugging.md finds them."""
    with tempfile.NamedTemporaryFile() as symbols:
        run('nasm', '-f', 'elf64', '-g', '--before', 'bits 16',
            f'-I{source.parent}/', '-o', symbols.name, source)
        routine, place = run('addr2line', '-f', '-e', symbols.name,
                             hex(offset)).splitlines()
    path, number = place.rsplit(':', 1)
    line = Path(path).read_text().splitlines()[int(number) - 1]
    return routine.split('.')[0], line
