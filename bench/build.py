#!/usr/bin/env python3
"""Times the README's first two commands in clean clones: build.py [REVISION]

It compares the last commit with REVISION, which is the last release unless it is given. Each figure is processor
time, without the download of the crates. The exit status is 1 if a ratio misses its target.
"""
import os
import pathlib
import subprocess
import sys
import tempfile
import time

ROOT = pathlib.Path(__file__).resolve().parents[1]
LAST_RELEASE = "41657e3"
COMMANDS = [["cargo", "run", "--", "run", "test-data/tour.lam"], ["cargo", "test"]]


def processor_seconds(revision: str) -> list[float]:
    """Of each command, with all that it starts."""
    with tempfile.TemporaryDirectory() as folder:
        def run(command: list[str]) -> None:
            environment = {**os.environ, "CARGO_TARGET_DIR": f"{folder}/target"}
            done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)
            if done.returncode:
                sys.exit(f"{' '.join(command)} failed at {revision}:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")

        for command in (["git", "clone", str(ROOT), "."], ["git", "checkout", revision], ["cargo", "fetch", "--locked"]):
            run(command)
        seconds = []
        for command in COMMANDS:
            before, start = os.times(), time.monotonic()
            run(command)
            after = os.times()
            seconds.append(after.children_user + after.children_system - before.children_user - before.children_system)
            print(f"{revision:10}{' '.join(command[:2]):14}{seconds[-1]:6.0f} s, and {time.monotonic() - start:.0f} s by the clock", flush=True)
        return seconds


def main() -> int:
    if len(sys.argv) > 2 or sys.argv[-1].startswith("-"):
        sys.exit(__doc__)
    earlier, now = processor_seconds(sys.argv[1] if sys.argv[1:] else LAST_RELEASE), processor_seconds("HEAD")
    ratios = [("the first command", now[0] / earlier[0], 0.6), ("both", sum(now) / sum(earlier), 1)]
    for name, ratio, target in ratios:
        print(f"{name:24}{ratio:6.2f}   (target {target})")
    return int(any(ratio > target for _, ratio, target in ratios))


if __name__ == "__main__":
    sys.exit(main())
