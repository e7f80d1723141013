#!/usr/bin/env python3
"""Times lamlens beside its peers in one run: compare.py [check|edit|worksheet|eval|untyped|scenarios]... [--bin PATH]

With no job it runs them all, and with no binary it builds the release one.

Peers: `ty` (pip install ty), `ocamlc` (Debian's ocaml-nox), and the Python that runs this.
Each figure is a median. The exit status is 1 if a ratio misses its target.
"""
import argparse
import itertools
import os
import pathlib
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

import scenarios
from client import PULLING, Client
from workloads import (
    PROGRAMS,
    UNTYPED_RECORDS,
    definitions,
    polymorphic,
    untyped,
    worksheet,
)

RUNS = 11
KEYSTROKES = 40

# Each with its name and its target.
Ratios = list[tuple[str, float, float]]


def written(folder: pathlib.Path, name: str, text: str) -> str:
    (folder / name).write_text(text)
    return str(folder / name)


def seconds(commands: dict[str, list], answer: str = "") -> list[float]:
    """The median time of each command. They take turns on one core, so that a slow spell of the machine falls on all alike."""
    times, core = {label: [] for label in commands}, {min(os.sched_getaffinity(0))}
    for _, (label, command) in itertools.product(range(RUNS), commands.items()):
        start = time.perf_counter()
        done = subprocess.run(command, capture_output=True, text=True, check=True, preexec_fn=lambda: os.sched_setaffinity(0, core))
        times[label].append(time.perf_counter() - start)
        assert answer in done.stdout, f"{label}: wrong answer"
    medians = [statistics.median(runs) for runs in times.values()]
    for label, median in zip(commands, medians):
        print(f"{label:36}{median * 1000:10.1f} ms")
    return medians


def check(binary: str, folder: pathlib.Path) -> Ratios:
    ocaml, ty, small, large, few, many = seconds({
        "ocamlc -i, 10,000 lines": ["ocamlc", "-i", written(folder, "a.ml", definitions("ml", 10_000))],
        "ty check, 10,000 lines": ["ty", "check", written(folder, "a.py", definitions("py", 10_000))],
        **{f"lamlens check, {n:,} lines": [binary, "check", written(folder, f"a{n}.lam", definitions("lam", n))] for n in (10_000, 100_000)},
        **{f"lamlens check, {n:,} polymorphic": [binary, "check", written(folder, f"p{n}.lam", polymorphic(n))] for n in (2000, 20_000)},
    })
    return [("check / fastest peer", small / min(ty, ocaml), 0.3), ("check, ten times the lines", large / small, 20),
            ("polymorphic, ten times the lines", many / few, 20)]


class Slip(NamedTuple):
    """A keystroke that makes one error: `typed`, after the first `after` in the second half of a file."""
    after: str
    typed: str


WRONG_LABEL = Slip("p.y", "y")


def session(label: str, command: list[str], file: pathlib.Path, text: str, slip: Slip = WRONG_LABEL) -> tuple[float, float]:
    """Time from a keystroke to its diagnostics: they make the slip and mend it in turn. Also the peak memory."""
    lines, times = text.split("\n"), []
    uri = pathlib.Path(written(file.parent, file.name, text)).as_uri()
    line = next(line for line in range(len(lines) // 2, len(lines)) if slip.after in lines[line])
    start, end = [(line, lines[line].rindex(slip.after) + len(slip.after) + offset) for offset in (0, len(slip.typed))]
    with Client(command, PULLING, file.parent) as client:
        client.open(uri, text, {".py": "python", ".lam": "lamlens"}[file.suffix])
        assert not client.ask("diagnostic", uri, seconds=50)["items"]
        for turn in range(KEYSTROKES):
            broken = turn % 2 == 0
            began = time.perf_counter()
            client.change(uri, *((slip.typed, start) if broken else ("", start, end)))
            found = client.ask("diagnostic", uri)["items"]
            times.append(time.perf_counter() - began)
            assert [d["range"]["start"]["line"] for d in found] == [line] * broken, f"{label}: wrong diagnostics: {found}"
        memory = client.peak_megabytes()
    print(f"{label:36}{statistics.median(times) * 1000:10.2f} ms{memory:8.0f} MB")
    return statistics.median(times), memory


def edit(binary: str, folder: pathlib.Path) -> Ratios:
    server, file = [binary, "lsp"], folder / "edit.lam"
    ty = session("ty server, 10,000 lines", ["ty", "server"], folder / "edit.py", definitions("py", 10_000))
    small, large = [session(f"lamlens lsp, {n:,} lines", server, file, definitions("lam", n)) for n in (10_000, 100_000)]
    realistic = session("lamlens lsp, 2,000 polymorphic", server, file, polymorphic(2000))
    return [("keystroke / ty", small[0] / ty[0], 0.002), ("memory / ty", small[1] / ty[1], 0.3),
            ("keystroke, polymorphic / ty", realistic[0] / ty[0], 0.002),
            ("keystroke, ten times the lines", large[0] / small[0], 4), ("memory, ten times the lines", large[1] / small[1], 10),
            *[(f"{request} / ty", wait / ty[0], 0.02) for request, wait in scenarios.requests(binary, 10_000).items()]]


def by_hand(binary: str, folder: pathlib.Path) -> Ratios:
    """A worksheet with 20 derivations and 20 chains, beside as many lines of definitions."""
    server, file, text = [binary, "lsp"], folder / "edit.lam", worksheet(20)
    plain, _ = session("a plain file", server, file, definitions("lam", text.count("\n")))
    slips = {"a derivation": Slip("by T-Var", "s"), "a chain": Slip("else 0) (iszero 0", "1")}
    return [(f"{name} / plain file", session(f"a worksheet, in {name}", server, file, text, slip)[0] / plain, 2) for name, slip in slips.items()]


def evaluate(binary: str, folder: pathlib.Path) -> Ratios:
    ratios = []
    for name, (answer, sources) in PROGRAMS.items():
        subprocess.run(["ocamlc", written(folder, f"{name}.ml", sources["ml"]), "-o", folder / name], check=True)
        ocaml, _, ours = seconds({
            f"OCaml bytecode, {name}": [folder / name],
            f"CPython, {name}": [sys.executable, written(folder, f"{name}.py", sources["py"])],
            f"lamlens run, {name}": [binary, "run", written(folder, f"{name}.lam", sources["lam"])],
        }, answer)
        ratios.append((f"{name} / OCaml bytecode", ours / ocaml, 1.2))
    return ratios


def without_types(binary: str, folder: pathlib.Path) -> Ratios:
    """Factorial on Church numerals, records, and the merge sort. Only the sort needs more than the default limits."""
    def run(n: int, strategy: str) -> list[str]:
        return [binary, "run", written(folder, f"{strategy}.lam", untyped("lam", n, strategy))]

    python, value, need = seconds({
        "CPython, factorial 9": [sys.executable, written(folder, "a.py", untyped("py", 9))],
        "lamlens by value, factorial 9": run(9, "value"),
        "lamlens by need, factorial 9": run(9, "need"),
    }, "362880")
    seconds({"lamlens in normal order, factorial 7": run(7, "normal")}, "5040")
    peer, records = seconds({
        "CPython, records": [sys.executable, written(folder, "records.py", UNTYPED_RECORDS["py"])],
        "lamlens, records": [binary, "run", written(folder, "records.lam", UNTYPED_RECORDS["lam"])],
    }, "500000")
    answer, sources = PROGRAMS["sort"]
    seconds({
        "CPython, sort": [sys.executable, written(folder, "sort.py", sources["py"])],
        "lamlens, sort without types": [binary, "run", "--fuel", "0", written(folder, "sort.lam", "#untyped;\n" + sources["lam"])],
    }, answer)
    return [("by value / CPython", value / python, 1.5), ("by need / CPython", need / python, 3), ("records / CPython", records / peer, 1.5)]


def built() -> str:
    root = pathlib.Path(__file__).resolve().parents[1]
    subprocess.run(["cargo", "build", "--release"], cwd=root, check=True)
    return str(root / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "lamlens")


def main() -> int:
    jobs = {"check": check, "edit": edit, "worksheet": by_hand, "eval": evaluate, "untyped": without_types, "scenarios": scenarios.report}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("jobs", nargs="*")
    parser.add_argument("--bin")
    options = parser.parse_args()
    if unknown := set(options.jobs) - set(jobs):
        parser.error(f"there is no job {unknown.pop()}")
    needs_peers = set(options.jobs or jobs) & {"check", "edit", "eval"}
    if needs_peers and (missing := [peer for peer in ("ty", "ocamlc") if not shutil.which(peer)]):
        sys.exit(f"not on PATH: {', '.join(missing)}")
    binary = os.path.abspath(options.bin or built())
    ratios: Ratios = []
    for job in options.jobs or jobs:
        # A server reads its whole folder, so no job may leave files for the next.
        with tempfile.TemporaryDirectory() as folder:
            ratios += jobs[job](binary, pathlib.Path(folder))
    for name, ratio, target in ratios:
        print(f"{name:36}{ratio:10.3g}   (target {target})")
    return int(any(ratio > target for _, ratio, target in ratios))


if __name__ == "__main__":
    sys.exit(main())
