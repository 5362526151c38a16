# SPDX-License-Identifier: GPL-2.0-or-later
"""Calls between the files of hw/superio go one way, or in a small circle."""

import subprocess
from pathlib import Path
from typing import Dict, List, Mapping, Set

MOST_FILES = 3

# For each file, the files whose functions or variables it uses.
Graph = Mapping[str, Set[str]]


def symbols(obj: Path, kind: str) -> Set[str]:
    listing = subprocess.check_output(
        ["nm", "--extern-only", "--portability", kind, str(obj)], text=True)
    return {line.split()[0] for line in listing.splitlines()}


def graph_of(objects: Mapping[str, Path]) -> Graph:
    """Work out who uses whom, from each source file's object file."""
    home = {symbol: name for name, obj in objects.items()
            for symbol in symbols(obj, "--defined-only")}
    return {name: {home[symbol] for symbol in symbols(obj, "--undefined-only")
                   if symbol in home}
            for name, obj in objects.items()}


def reachable(graph: Graph, start: str) -> Set[str]:
    found = {start}
    todo = [start]
    while todo:
        new = graph[todo.pop()] - found
        found |= new
        todo += new
    return found


def large_circles(graph: Graph) -> List[List[str]]:
    """Return each group of too many files that can all reach each other."""
    reach: Dict[str, Set[str]] = {name: reachable(graph, name)
                                  for name in graph}
    groups = {frozenset(other for other in reach[name] if name in reach[other])
              for name in graph}
    return sorted(sorted(group) for group in groups if len(group) > MOST_FILES)


def check(objects: Mapping[str, Path]) -> str:
    return "".join(f"{len(group)} files call each other in a circle: "
                   f"{' '.join(group)}\n"
                   for group in large_circles(graph_of(objects)))
