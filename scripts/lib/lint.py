# SPDX-License-Identifier: GPL-2.0-or-later
"""Run each linter on its files, skipping what it has found clean before."""

import argparse
import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache, partial
from pathlib import Path
from typing import Callable, Dict, List, Set

import circles
import layers

TOP = Path(__file__).resolve().parents[2]
PYTHON = [sys.executable, "-B", "-m"]

# The option ROM is not compiled by meson, but by scripts/build-rom.
ROM = "pc-bios/superio/"
ROM_COMMAND = ["-std=gnu11", "-ffreestanding"]

# A job returns its complaints: nothing, if all is well.
Job = Callable[[], str]


def run(command: List[str], cwd: Path = TOP) -> str:
    result = subprocess.run(command, cwd=cwd, stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, text=True,
                            errors="replace", check=False)
    if result.returncode == 0:
        return ""
    return result.stdout or f"{command[0]} failed\n"


@lru_cache(maxsize=None)
def version(program: str) -> bytes:
    output = subprocess.check_output([program, "--version"])
    return b"".join(line for line in output.splitlines() if b"version" in line)


@lru_cache(maxsize=None)
def digest(path: Path) -> bytes:
    return hashlib.sha256(path.read_bytes()).digest()


def project_files(names: List[str], build: Path) -> List[str]:
    """List the files under @names, relative to the top directory."""
    roots = [Path(name).resolve() for name in names] or [
        path for path in TOP.iterdir() if path.name != ".git"
        and not path.name.startswith("build") and path != build]
    found: Set[Path] = set()
    for root in roots:
        if not root.exists() or TOP not in (root, *root.parents):
            sys.exit(f"lint: {root} is not a file of this project")
        found.update(root.rglob("*") if root.is_dir() else [root])
    return sorted(str(path.relative_to(TOP)) for path in found
                  if path.is_file())


def language(name: str) -> str:
    by_suffix = {".c": "c", ".h": "c", ".py": "python", ".sh": "shell"}
    if Path(name).suffix in by_suffix:
        return by_suffix[Path(name).suffix]
    with open(TOP / name, "rb") as file:
        first = file.readline(80)
    if not first.startswith(b"#!"):
        return ""
    return "python" if b"python" in first else "shell"


class Linters:
    """Makes the jobs of each linter."""

    def __init__(self, build: Path, cache: Path) -> None:
        self.build = build
        self.cache = cache
        options = json.loads(
            (build / "meson-info/intro-buildoptions.json").read_text())
        self.qemu_source = Path(next(option["value"] for option in options
                                     if option["name"] == "qemu_source"))
        entries = json.loads((build / "compile_commands.json").read_text())
        self.compile_commands = {
            (build / entry["file"]).resolve(): shlex.split(entry["command"])
            for entry in entries}
        self.model_objects = {
            (build / entry["file"]).resolve(): build / entry["output"]
            for entry in entries if "libmodels" in entry["output"]}

    def cached(self, command: List[str], inputs: List[bytes]) -> str:
        """Run @command, unless it has passed on the same @inputs."""
        key = hashlib.sha256(b"\0".join(inputs)).hexdigest()
        stamp = self.cache / key[:2] / key[2:]
        if stamp.exists():
            return ""
        complaints = run(command)
        if not complaints:
            stamp.parent.mkdir(parents=True, exist_ok=True)
            stamp.touch()
        return complaints

    def clang_format(self, name: str) -> str:
        return self.cached(
            ["clang-format", "--dry-run", "--Werror", name],
            [version("clang-format"), digest(TOP / ".clang-format"),
             digest(TOP / name)])

    def checkpatch(self, name: str) -> str:
        script = self.qemu_source / "scripts/checkpatch.pl"
        return self.cached(
            ["perl", str(script), "--no-tree", "--terse", "--strict",
             "--no-summary", "-f", name],
            [digest(script), name.encode(), digest(TOP / name)])

    def clang_tidy(self, name: str) -> str:
        command = (ROM_COMMAND if name.startswith(ROM)
                   else self.compile_commands.get(TOP / name))
        if command is None:
            return f"{name}: no meson.build compiles it\n"
        flags = [flag if not flag.startswith("-I")
                 else "-I" + str((self.build / flag[2:]).resolve())
                 for flag in command
                 if flag.startswith(("-I", "-isystem", "-D", "-std",
                                     "-ffreestanding"))]
        # -MM leaves out QEMU's headers; their path, in flags, names a version.
        rule = subprocess.run(["cc", "-MM", *flags, name], cwd=TOP, text=True,
                              capture_output=True, check=False)
        if rule.returncode:
            return rule.stderr
        files = shlex.split(rule.stdout.replace("\\\n", " "))[1:]
        return self.cached(
            ["clang-tidy", "--quiet", name, "--", *flags,
             *(["--target=i386"] if name.startswith(ROM) else [])],
            [version("clang-tidy"), digest(TOP / ".clang-tidy"),
             *(flag.encode() for flag in flags if not flag.startswith("-I")),
             *(self.content(TOP / file) for file in files)])

    def content(self, path: Path) -> bytes:
        """Digest a file, less the paths that tracetool writes into it."""
        if self.build not in path.parents:
            return digest(path)
        return b"".join(line for line in path.read_bytes().splitlines()
                        if not line.startswith(b"#line"))

    def circles(self, names: List[str]) -> str:
        return circles.check({name: self.model_objects[TOP / name]
                              for name in names
                              if TOP / name in self.model_objects})

    def mypy(self, names: List[str]) -> str:
        # A script that is checked alone must still find its packages.
        return run(["env", "MYPYPATH=scripts:scripts/lib",
                    *PYTHON, "mypy", "--strict", "--scripts-are-modules",
                    "--no-error-summary",
                    "--cache-dir", str(self.cache / "mypy"), *names])

    def jobs(self, files: Dict[str, List[str]]) -> Dict[str, List[Job]]:
        def each(check: Callable[[str], str], names: List[str]) -> List[Job]:
            return [partial(check, name) for name in names]

        def once(check: Callable[[List[str]], str],
                 names: List[str]) -> List[Job]:
            return [partial(check, names)] if names else []

        models = [name for name in files["c"]
                  if name.startswith(("hw/", "include/"))]
        return {
            "clang-format": each(self.clang_format, files["c"]),
            "checkpatch": each(self.checkpatch, models),
            "layers": each(check_layers, models),
            "circles": once(self.circles, models),
            "stored ROM": once(
                lambda _: run([str(TOP / "scripts/build-rom"), "--check"]),
                [name for name in files["c"] if name.startswith(ROM)]),
            "shellcheck": once(lambda names: run(
                ["shellcheck", "-x", "-P", "SCRIPTDIR", "-f", "gcc", *names]),
                files["shell"]),
            "flake8": once(lambda names: run([*PYTHON, "flake8", *names]),
                           files["python"]),
            "mypy": once(self.mypy, [name for name in files["python"]
                                     if not name.startswith("tests/")]),
            "clang-tidy": each(self.clang_tidy, [name for name in files["c"]
                                                 if name.endswith(".c")]),
        }


def check_layers(name: str) -> str:
    return "".join(fault + "\n" for fault in layers.check(TOP, name))


def report(jobs: Dict[str, List[Job]], tap: bool) -> bool:
    """Run the jobs on every core, and return whether all passed."""
    clean = True
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        futures = {linter: [pool.submit(job) for job in todo]
                   for linter, todo in jobs.items() if todo}
        if tap:
            print(f"1..{len(futures)}")
        for number, linter in enumerate(futures, 1):
            complaints = "".join(job.result() for job in futures[linter])
            clean &= not complaints
            sys.stderr.write(complaints)
            if tap:
                print("not ok" if complaints else "ok", number, linter)
            else:
                print(f"{linter}:", "FAILED" if complaints else "clean")
            sys.stdout.flush()
    return clean


def main() -> None:
    parser = argparse.ArgumentParser(prog="lint")
    parser.add_argument("--build", type=Path, required=True)
    parser.add_argument("--cache", type=Path, required=True)
    parser.add_argument("--fix", action="store_true")
    parser.add_argument("--tap", action="store_true")
    parser.add_argument("paths", nargs="*")
    args = parser.parse_args()

    files: Dict[str, List[str]] = {"c": [], "python": [], "shell": [], "": []}
    for name in project_files(args.paths, args.build.resolve()):
        files[language(name)].append(name)
    if args.fix and files["c"]:
        sys.stderr.write(run(["clang-format", "-i", *files["c"]]))
    linters = Linters(args.build.resolve(), args.cache)
    sys.exit(0 if report(linters.jobs(files), args.tap) else 1)


if __name__ == "__main__":
    main()
