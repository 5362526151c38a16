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
