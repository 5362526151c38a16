# Takes interleaved samples, and turns them into the rows of a Markdown table.
# SPDX-License-Identifier: GPL-2.0-or-later

import math
import statistics
from dataclasses import dataclass
from typing import Callable, Mapping, Sequence

Samples = Sequence[float]

HEADER = ('| Workload | `pc87334` | Compared with | Result | Target | Met '
          '| Quickest runs |\n' + '| --- ' * 7 + '|')


@dataclass(frozen=True)
class Row:
    title: str
    measured: str
    reference: str
    result: str
    target: str
    met: bool
    quickest: str = ''  # the same ratio, of the least times

    def __str__(self) -> str:
        cells = [self.title, self.measured, self.reference, self.result,
                 self.target, 'yes' if self.met else '**no**', self.quickest]
        return f'| {" | ".join(cells)} |'


def interleave(runs: int, trials: Mapping[str, Callable[[], float]]
               ) -> dict[str, list[float]]:
    """Run each trial RUNS times, in rounds that each begin with another."""
    names = list(trials)
    samples: dict[str, list[float]] = {name: [] for name in names}
    for turn in range(runs):
        first = turn % len(names)
        for name in names[first:] + names[:first]:
            samples[name].append(trials[name]())
    return samples


def number(value: float) -> str:
    """Three significant digits, and never an exponent."""
    if not value:
        return '0'
    return f'{value:.{max(2 - math.floor(math.log10(abs(value))), 0)}f}'


def spread(samples: Samples, unit: str = 'ms') -> str:
    return (f'{number(statistics.median(samples))} {unit} '
            f'({number(min(samples))}–{number(max(samples))})')


def faster(title: str, chip: Samples, stock: Samples, target: float) -> Row:
    ratio = statistics.median(stock) / statistics.median(chip)
    return Row(title, spread(chip), f'QEMU: {spread(stock)}',
               f'{number(ratio)}× faster', f'≥ {target:g}', ratio >= target,
               f'{number(min(stock) / min(chip))}×')


def at_most(title: str, chip: Samples, name: str, other: Samples,
            target: float) -> Row:
    ratio = statistics.median(chip) / statistics.median(other)
    return Row(title, spread(chip), f'{name}: {spread(other)}',
               f'{number(ratio)}× the time', f'≤ {target:g}', ratio <= target,
               f'{number(min(chip) / min(other))}×')
