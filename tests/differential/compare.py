# Runs one case on plain QEMU and with a chip, and requires the same outcome.
# SPDX-License-Identifier: GPL-2.0-or-later

import itertools
from contextlib import closing
from dataclasses import dataclass, field
from typing import Callable

import pytest

from machine import Machine

SUPER_IOS = ['pc87334', 'fdc37c669', 'lpc47n227']
ALL_CHIPS = [*SUPER_IOS, 'pc8477b', 'i82078,package=64', 'i82078,package=44']


@dataclass
class Case:
    name: str

    # Starts the machine that it is given, and returns what it saw, by name.
    script: Callable[[Machine], dict]

    # The intended differences: what the chip gives instead, and the reason.
    differs: dict[str, tuple[object, str]] = field(default_factory=dict)

    # The start of each warning that the chip must add.
    warns: tuple[str, ...] = ()

    # The chips' options, such as ',timing=real'.
    options: str = ''


def outcome(case, directory, chip):
    directory.mkdir()
    with closing(Machine(directory, chip)) as machine:
        return case.script(machine), machine.messages()


def compare(case, chip, directory):
    expected, usual = outcome(case, directory / 'plain', None)
    seen, messages = outcome(case, directory / 'chip', chip + case.options)

    for name, (value, reason) in case.differs.items():
        assert expected[name] != value, f'no longer a difference: {reason}'
        expected[name] = value
    assert seen == expected

    added = [message for message in messages if message not in usual]
    assert len(added) == len(case.warns), added
    for start in case.warns:
        assert any('warning: ' + start in line for line in added), added


def each(cases, chips):
    """Parametrize a test. The chips share this code, so they take turns."""
    return pytest.mark.parametrize('case, chip', [
        pytest.param(case, chip, id=f'{case.name}-{chip}')
        for case, chip in zip(cases, itertools.cycle(chips))])
