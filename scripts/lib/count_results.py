# SPDX-License-Identifier: GPL-2.0-or-later
"""Count the TAP cases that scripts/test left in a directory.

A skipped case fails, and so does a program that ends badly or early.
"""

import json
import re
import sys
from pathlib import Path
from typing import Iterator, List, NamedTuple, Tuple

CASE = re.compile(r"^(not )?ok\b *\d* *(?:- )?(.*)$", re.MULTILINE)
PLAN = re.compile(r"^1\.\.(\d+)", re.MULTILINE)
EXCUSE = re.compile(r"# *(SKIP|TODO)", re.IGNORECASE)
ROUTINE = re.compile(r"ok\b|# (starting QEMU|Start of|End of|GLib-DEBUG)")
LOG_LINES = 40


class Run(NamedTuple):
    name: str
    tap: str
    errors: str = ""
    succeeded: bool = True


def read_runs(results: Path) -> Iterator[Run]:
    for path in sorted(results.glob("*.tap")):
        log = path.with_suffix(".log")
        yield Run(path.stem, path.read_text(errors="replace"),
                  log.read_text(errors="replace") if log.exists() else "")
    for path in sorted(results.glob("*.json")):
        for line in path.read_text().splitlines():
            test = json.loads(line)
            yield Run(f"{path.stem}: {test['name']}", test.get("stdout", ""),
                      test.get("stderr", ""), test["result"] == "OK")


def judge(run: Run) -> Tuple[int, List[str]]:
    """Return how many cases passed, and the names of those that failed."""
    cases = CASE.findall(run.tap)
    failed = [f"{run.name}: {name}" for negation, name in cases
              if negation or EXCUSE.search(name)]
    passed = len(cases) - len(failed)
    plan = PLAN.search(run.tap)
    complete = cases and plan and int(plan[1]) == len(cases)
    if not failed and not (complete and run.succeeded):
        failed.append(f"{run.name}: stopped after {len(cases)} cases")
    return passed, failed


def show_log(run: Run) -> None:
    print(f"\n--- {run.name}")
    notes = [line for line in run.tap.splitlines()
             if not ROUTINE.match(line) or EXCUSE.search(line)]
    for line in notes[-LOG_LINES:] + run.errors.splitlines()[-LOG_LINES:]:
        print("   ", line)


def main() -> None:
    results = Path(sys.argv[1])
    passed = 0
    failed: List[str] = []
    for run in read_runs(results):
        good, bad = judge(run)
        passed += good
        failed += bad
        if bad:
            show_log(run)
    if (results / "broken").exists():
        failed += [f"stage '{stage}' did not succeed" for stage
                   in (results / "broken").read_text().splitlines()]
    for name in failed:
        print("FAILED", name)
    print(f"{passed} passed, {len(failed)} failed")
    sys.exit(1 if failed or not passed else 0)


if __name__ == "__main__":
    main()
