# Writes the "newc" archives that Linux takes as an initramfs.
# SPDX-License-Identifier: GPL-2.0-or-later

import stat
from pathlib import PurePosixPath
from typing import Mapping


def _padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % 4)


def _entry(name: str, mode: int, data: bytes = b'') -> bytes:
    path = name.encode() + b'\0'
    # inode, mode, owner, group, links, time, size, two pairs of device
    # numbers, length of the name, checksum
    fields = (0, mode, 0, 0, 1, 0, len(data), 0, 0, 0, 0, len(path), 0)
    header = b'070701' + b''.join(b'%08x' % field for field in fields)
    return _padded(header + path) + _padded(data)


def archive(files: Mapping[str, bytes]) -> bytes:
    """Pack FILES, all executable, and the directories that lead to them.

    Linux unpacks archives that follow each other, so these can be joined.
    """
    directories = {str(parent) for name in files
                   for parent in PurePosixPath(name).parents} - {'.'}
    return b''.join([
        *(_entry(name, stat.S_IFDIR | 0o755) for name in sorted(directories)),
        *(_entry(name, stat.S_IFREG | 0o755, data)
          for name, data in files.items()),
        _entry('TRAILER!!!', 0)])
