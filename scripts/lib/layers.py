# SPDX-License-Identifier: GPL-2.0-or-later
"""The layers of hw/superio: none may include a header of a higher one."""

import re
from pathlib import Path
from typing import List, Optional

# From the bottom up. The directories of one layer may not see each other.
LAYERS = [
    ["media"],
    ["qemu-internals"],
    ["function"],
    ["floppy", "parallel-peripherals"],
    ["chip-select", "config", "fdc", "ide", "option-rom", "parallel",
     "runtime", "uart"],
    ["board"],
    ["chip-base"],
    ["chips"],
]
RANK = {name: rank for rank, layer in enumerate(LAYERS) for name in layer}

# A public header belongs to the directory with a source of the same name, or
# whose name starts its own. These are the others.
HEADER_HOMES = {
    "compat": "qemu-internals",
    "resources": "board",
    "lenient": "function",
    "medium-types": "media",
    "vmstate-names": "function",
    "track": "media",
}

INCLUDE = re.compile(r'^\s*#\s*include\s+"([^"]+)"', re.MULTILINE)


def home(top: Path, path: str) -> Optional[str]:
    """Return the directory that a source or public header belongs to."""
    parts = Path(path).parts
    if parts[0] == "hw":
        return parts[2] if parts[2] in RANK else None
    stem = Path(path).stem
    if stem in HEADER_HOMES:
        return HEADER_HOMES[stem]
    twins = {twin.parent.name for twin in top.glob(f"hw/superio/*/{stem}.c")}
    if len(twins) == 1:
        return twins.pop()
    prefix = stem.split("-")[0]
    return prefix if prefix in RANK else None


def objection(top: Path, ours: str, header: str) -> Optional[str]:
    """Say why a file of the directory @ours may not include @header."""
    if ".." in header or re.match(r"hw/superio/.*/|plugin/|tests/", header):
        return "is private to another directory"
    if not header.startswith("hw/superio/"):
        if ours == "media" and "/" in header:
            return "is QEMU's, and media is plain C and GLib"
        return None
    theirs = home(top, "include/" + header)
    if theirs and theirs != ours and RANK[theirs] >= RANK[ours]:
        return f"belongs to {theirs}, which is not below {ours}"
    return None


def is_own_file(top: Path, path: str, header: str) -> bool:
    """Say if @header is a relative path within the directory of @path."""
    directory = top.joinpath(*Path(path).parts[:3]).resolve()
    target = (top / path).parent.joinpath(header).resolve()
    return target.is_file() and directory in target.parents


def check(top: Path, path: str) -> List[str]:
    """Return the faults of one file of hw/ or include/."""
    ours = home(top, path)
    if ours is None:
        return [f"{path}: is in no layer; see scripts/lib/layers.py"]
    faults = []
    for header in INCLUDE.findall((top / path).read_text()):
        if is_own_file(top, path, header):
            continue
        reason = objection(top, ours, header)
        if reason:
            faults.append(f"{path}: {header} {reason}")
    return faults
