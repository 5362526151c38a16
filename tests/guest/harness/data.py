# Contents for disks, files and ports.
# SPDX-License-Identifier: GPL-2.0-or-later

import random

SECTOR = 512
SIZE_1440 = 80 * 2 * 18 * SECTOR
SIZE_1680 = 80 * 2 * 21 * SECTOR
FORMAT_FILL = b'\xf6'


def noise(size, seed=0):
    """Bytes in which no two sectors are alike."""
    return random.Random(seed).randbytes(size)


def sector(disk, cylinder, head, number, count=1):
    """Return COUNT sectors of the contents of a 1.44 MB disk."""
    start = ((cylinder * 2 + head) * 18 + number - 1) * SECTOR
    return disk[start:start + count * SECTOR]


def write(path, contents):
    path.write_bytes(contents)
    return path


def difference(actual, expected):
    """Describe how two long strings differ; None if they do not."""
    if actual == expected:
        return None
    offset = next((i for i, (a, b) in enumerate(zip(actual, expected))
                   if a != b), min(len(actual), len(expected)))
    return (f'{len(actual)} bytes for {len(expected)}; at {offset}, '
            f'{actual[offset:offset + 16]} for {expected[offset:offset + 16]}')
