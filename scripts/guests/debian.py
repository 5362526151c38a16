# Downloads and unpacks Debian packages without installing them.
# SPDX-License-Identifier: GPL-2.0-or-later

import re
import shutil
import tempfile
from pathlib import Path

from .cache import SetupError, run


class Archive:
    """The system's mirrors, seen through package lists of our own.

    The system's lists may be absent or name versions that have left the
    mirror, and only root could update them.
    """

    def __init__(self, scratch: Path) -> None:
        if (not shutil.which('apt-get') or
                run('dpkg', '--print-architecture').strip() != 'amd64'):
            raise SetupError("the guests are made from Debian's amd64 "
                             'packages, so they need apt-get on amd64')
        self._home = scratch / 'apt'
        (self._home / 'lists' / 'partial').mkdir(parents=True)
        self._options = [f'-oDir::State::lists={self._home}/lists',
                         f'-oDir::Cache={self._home}',
                         '-oDir::Cache::pkgcache=pkgcache.bin',
                         '-oAcquire::Languages=none',
                         '-oAcquire::Retries=3']
        run('apt-get', *self._options, 'update')

    def dependency(self, package: str, pattern: str) -> str:
        """Return the dependency of PACKAGE whose name matches PATTERN."""
        listing = run('apt-cache', *self._options, 'depends', package)
        match = re.search(f'Depends: ({pattern})$', listing, re.MULTILINE)
        if not match:
            raise SetupError(f'{package} depends on nothing like {pattern}')
        return match[1]

    def unpack(self, root: Path, *packages: str) -> None:
        with tempfile.TemporaryDirectory(dir=self._home) as downloads:
            run('apt-get', *self._options, 'download', *packages,
                cwd=Path(downloads))
            for deb in Path(downloads).iterdir():
                run('dpkg-deb', '-x', deb, root)


def find(root: Path, pattern: str) -> Path:
    """Return the file of the unpacked packages that matches PATTERN."""
    for path in root.rglob(pattern):
        return path
    raise SetupError(f"Debian's packages no longer hold {pattern}")
