# SPDX-License-Identifier: GPL-2.0-or-later
"""Start QEMU with the device fuzzer in it, on each of a target's boards."""

import argparse
import json
import os
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

FINDINGS = Path(__file__).resolve().parent / "findings"
SEEDED_INPUTS = 100

# The fuzzer puts its own disks in; the drives keep the cache mode.
BLANK = "driver=null-co,size=1440k,read-zeroes=on,cache=unsafe"

PRINTER = "superio-printer,chardev=lpt"
LAPLINK = "superio-laplink,chardev=lpt"
HOST = "superio-host-parallel,chardev=host-lpt"
EPP = "superio-epp-registers"
LOOPBACK = "superio-loopback"
ZIP = "superio-zip,protocol="
DAC = "superio-dac,audiodev=snd,model="

# name: (machine, the chip's options, what is on the parallel port). The name
# gives the chip and the timing.
BOARDS = {
    "pc87334-fast-printer": ("isapc", "parallel-mode=ecp", PRINTER),
    "pc87334-real-printer": ("isapc", "parallel-mode=ecp,mode=ps2", PRINTER),
    "pc87334-fast-laplink": ("q35", "mode=model30", LAPLINK),
    "pc87334-real-epp": ("isapc", "parallel-mode=epp", EPP),
    "fdc37c669-real-printer": ("isapc", "parallel-mode=ecp", PRINTER),
    "fdc37c669-fast-loopback": ("isapc", "parallel-mode=ecp", LOOPBACK),
    "fdc37c669-fast-host": ("isapc", "parallel-mode=epp", HOST),
    "lpc47n227-fast-printer": ("isapc", "parallel-mode=ecp", PRINTER),
    "lpc47n227-real-laplink": ("isapc", "parallel-mode=ecp", LAPLINK),
    "lpc47n227-fast-epp": ("isapc", "parallel-mode=epp", EPP),
    "pc87334-fast-ppa": ("isapc", "parallel-mode=epp", ZIP + "ppa"),
    "lpc47n227-fast-imm": ("isapc", "parallel-mode=epp", ZIP + "imm"),
    "fdc37c669-fast-dss": ("isapc", "parallel-mode=spp", DAC + "dss"),
    "lpc47n227-fast-stereo": ("isapc", "parallel-mode=ecp+epp",
                              DAC + "stereo"),
    "pc8477b-fast": ("isapc", "mode=at", None),
    "pc8477b-real": ("isapc", "mode=model30", None),
    "i82078-real-64": ("isapc", "package=64,mode=ps2", None),
    "i82078-fast-44": ("isapc", "package=44", None),
}

# These run a second time, with damaged states, under the name vmstate-BOARD.
DAMAGED = ["pc87334-real-printer", "pc87334-real-epp", "fdc37c669-fast-host",
           "lpc47n227-fast-printer", "lpc47n227-real-laplink",
           "i82078-real-64", "lpc47n227-fast-imm", "fdc37c669-fast-dss"]
ALL_BOARDS = [*BOARDS, *(f"vmstate-{name}" for name in DAMAGED)]


def board_arguments(name):
    machine, options, peripheral = BOARDS[name]
    chip, timing = name.split("-")[:2]
    args = ["-machine", f"{machine},pit=off,hpet=off", "-m", "16",
            "-global", "apic-common.vapic=off",
            "-device", "isa-vga,vgamem_mb=1",
            "-drive", f"if=floppy,index=0,{BLANK}",
            "-drive", f"if=floppy,index=1,{BLANK}"]
    device = f"{chip},timing={timing},{options}"
    if not peripheral:
        return [*args, "-device", device]

    prefix = "host-" if peripheral == HOST else ""
    for peer in (f"{prefix}com1", "com2", f"{prefix}lpt", "ir"):
        args += ["-chardev", f"fuzz,id={peer}"]
    args += ["-device",
             f"{device},serial0={prefix}com1,serial1=com2,infrared=ir",
             "-device", peripheral]
    if peripheral.startswith(DAC):
        args += ["-audiodev", "none,id=snd"]
    if chip != "lpc47n227":
        bus = "ide.0" if machine == "isapc" else "superio-ide-bus.0"
        args += ["-blockdev", "null-co,node-name=hd,read-zeroes=on",
                 "-device", f"ide-hd,drive=hd,bus={bus}"]
    return args


def run_qemu(build, board, task, scratch, log, more=("-D", os.devnull),
             **options):
    """Return whether the fuzzer got through @task, its options."""
    config = json.loads((build / "config.json").read_text())
    name = board.removeprefix("vmstate-")
    fuzzer = {"driver": "fuzzer", "scratch": scratch, "damage": name != board,
              **task}
    fuzzer = ",".join(f"{key}={str(value).replace(',', ',,')}"
                      for key, value in fuzzer.items())
    env = {"ASAN_OPTIONS": "detect_leaks=0:handle_abort=1",
           "UBSAN_OPTIONS": "print_stacktrace=1",
           "G_SLICE": "always-malloc", "PATH": os.environ["PATH"],
           "LD_LIBRARY_PATH": str(build),
           "LD_PRELOAD": f"{config['runtime']} libdevice-fuzzer.so"}
    command = [config["qemu"], "-nodefaults", "-display", "none",
               "-accel", "qtest", "-d", "guest_errors", *more,
               "-device", fuzzer.replace("=True", "=on").replace("=False",
                                                                 "=off"),
               *board_arguments(name)]
    return subprocess.run(command, env=env, stdin=subprocess.DEVNULL,
                          stdout=log, stderr=log, check=False,
                          **options).returncode == 0


def board_of(finding):
    """A finding's name is BOARD.WHAT."""
    return finding.name.split(".")[0]


def check(args):
    """Replay the findings and run the seeded inputs, with TAP output."""
    cases = [(f"finding/{path.name}", board_of(path), {"replay": path})
             for path in sorted(FINDINGS.glob("*.*"))]
    cases += [(f"seeded/{board}", board,
               {"seed": args.seed + i, "inputs": args.inputs})
              for i, board in enumerate(ALL_BOARDS)]
    cases = [case for case in cases if re.search(args.only, case[0])]
    print(f"1..{len(cases)}")
    for number, (name, board, task) in enumerate(cases, 1):
        with tempfile.TemporaryDirectory() as scratch, \
                tempfile.TemporaryFile("w+", errors="replace") as log:
            ok = run_qemu(args.build, board, task, scratch, log, timeout=600)
            if not ok:
                log.seek(0)
                print(*(f"# {line}" for line in log.readlines()[-args.lines:]),
                      sep="")
            if not ok and Path(scratch, "input").exists():
                kept = args.build / f"{board}.seed-{task['seed']}"
                shutil.copy(Path(scratch, "input"), kept)
                print(f"# the input is in {kept}")
        print(f"{'ok' if ok else 'not ok'} {number} {name}", flush=True)
    return True


def fuzz(args):
    """Share the time among the target's boards, and one corpus too."""
    boards = [name for name in ALL_BOARDS if name.startswith(args.target)]
    corpus = f"corpus-{args.target}"
    (args.build / corpus).mkdir(exist_ok=True)
    for board in boards:
        options = (f"-max_total_time={-(-args.seconds // len(boards))} "
                   f"-timeout=0 -detect_leaks=0 -len_control=0 "
                   f"-artifact_prefix={board}. {corpus}")
        path = args.build / f"{board}.log"
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        with tempfile.TemporaryDirectory() as scratch, open(path, "w") as log:
            ok = run_qemu(args.build, board, {"libfuzzer": options}, scratch,
                          log, cwd=args.build)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        cpu = sum(after[:2]) - sum(before[:2])
        runs, edges = re.findall(r"^#(\d+)\s.*cov: (\d+)",
                                 "#0 cov: 0\n" + path.read_text("latin-1"),
                                 re.MULTILINE)[-1]
        print(f"{board}: {runs} inputs, {edges} edges, {cpu:.0f} s of CPU",
              flush=True)
        if not ok:
            print(f"{board}: a finding; see the end of {path}")
            return False
    return True


def replay(args):
    """Run one input, and log its steps and the models' trace events."""
    with tempfile.TemporaryDirectory() as scratch:
        return run_qemu(args.build, board_of(args.file), {"replay": args.file},
                        scratch, sys.stderr,
                        ("-d", "guest_errors,unimp,trace:superio_*"))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=lambda name: Path(name).resolve(),
                        help="the directory of libdevice-fuzzer.so")
    commands = parser.add_subparsers(required=True)

    def command(function):
        sub = commands.add_parser(function.__name__, help=function.__doc__)
        sub.set_defaults(function=function)
        return sub

    sub = command(check)
    sub.add_argument("--seed", type=int, default=1)
    sub.add_argument("--inputs", type=int, default=SEEDED_INPUTS)
    sub.add_argument("--only", default="", help="a pattern for the cases")
    sub.add_argument("--lines", type=int, default=60, help="of a failed log")
    sub = command(fuzz)
    sub.add_argument("target", choices=sorted(
        {name.split("-")[0] for name in ALL_BOARDS}))
    sub.add_argument("seconds", type=int)
    command(replay).add_argument("file", type=Path)
    args = parser.parse_args()
    return 0 if args.function(args) else 1


if __name__ == "__main__":
    sys.exit(main())
