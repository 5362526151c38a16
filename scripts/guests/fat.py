# Reads and writes the files of a FAT disk image on the host, with mtools.
# SPDX-License-Identifier: GPL-2.0-or-later

import tempfile
from pathlib import Path
from typing import Mapping

from .cache import run


def create(image: Path, kilobytes: int = 1440) -> None:
    run('mformat', '-C', '-f', str(kilobytes), '-i', image, '::')


def write(image: Path, files: Mapping[str, bytes]) -> None:
    with tempfile.NamedTemporaryFile() as copy:
        for name, data in files.items():
            Path(copy.name).write_bytes(data)
            run('mcopy', '-o', '-i', image, copy.name, f'::{name}')


def read(image: Path, name: str) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch, 'copy')
        run('mcopy', '-i', image, f'::{name}', copy)
        return copy.read_bytes()
