# Prepares guest material once, in the user's cache directory.
# SPDX-License-Identifier: GPL-2.0-or-later

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Callable, Mapping, Optional, Sequence, Union

Argument = Union[str, Path]


class SetupError(Exception):
    """A guest cannot be prepared; the text says why."""


def run(*argv: Argument, cwd: Optional[Path] = None,
        env: Optional[Mapping[str, str]] = None) -> str:
    """Run a host program, with ENV added, and return its output."""
    try:
        done = subprocess.run(argv, cwd=cwd, stdin=subprocess.DEVNULL,
                              env={**os.environ, 'LC_ALL': 'C', **(env or {})},
                              capture_output=True, text=True,
                              errors='replace')
    except FileNotFoundError as error:
        raise SetupError(f'{argv[0]} is missing: install it') from error
    if done.returncode != 0:
        command = ' '.join(map(str, argv))
        raise SetupError(f'{command} failed:\n{done.stdout}{done.stderr}')
    return done.stdout


def cached(name: str, recipe: Sequence[Path],
           make: Callable[[Path, Path], None]) -> Path:
    """Return the directory that make(directory, scratch) fills.

    It is made again only when a file of RECIPE changes.  Processes that
    ask for it at the same time wait for the first.
    """
    digest = hashlib.sha256(b''.join(path.read_bytes() for path in recipe))
    home = Path(os.environ.get('XDG_CACHE_HOME') or Path.home() / '.cache')
    guests = home / 'qemu-superio' / 'guests'
    target = guests / f'{name}-{digest.hexdigest()[:12]}'
    if target.is_dir():
        return target

    guests.mkdir(parents=True, exist_ok=True)
    with open(guests / f'{name}.lock', 'w') as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not target.is_dir():
            print(f'Preparing {name} in {target}', file=sys.stderr)
            _make_atomically(target, guests / f'{name}.partial', make)
    return target


def _make_atomically(target: Path, staging: Path,
                     make: Callable[[Path, Path], None]) -> None:
    shutil.rmtree(staging, ignore_errors=True)
    try:
        (staging / 'result').mkdir(parents=True)
        (staging / 'scratch').mkdir()
        make(staging / 'result', staging / 'scratch')
        (staging / 'result').rename(target)
    finally:
        shutil.rmtree(staging, ignore_errors=True)
