#!/usr/bin/env python3
"""Publishes the crates, each after those that it needs. Stop it at any time, and run it again to go on.

The registry takes five new crates at once, and then one every ten minutes. `cargo publish --workspace` stops at that
limit, and then refuses to start again, since some of its crates exist.
"""

import graphlib
import json
import subprocess
import sys
import time
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parent.parent
PAUSE_MINUTES = 10


def crates_in_order():
    command = ["cargo", "metadata", "--no-deps", "--format-version", "1"]
    packages = json.loads(subprocess.check_output(command, cwd=REPOSITORY))["packages"]
    crates = {package["name"]: package for package in packages if package["publish"] != []}
    needs = {name: [it["name"] for it in crate["dependencies"] if it["name"] in crates] for name, crate in crates.items()}
    return [crates[name] for name in graphlib.TopologicalSorter(needs).static_order()]


def check_licences(crate):
    """Each is a symbolic link. In a checkout without those, it holds only a path, and Cargo would publish that."""
    for licence in REPOSITORY.glob("LICENSE-*"):
        own = Path(crate["manifest_path"]).with_name(licence.name)
        if not own.is_file() or own.read_bytes() != licence.read_bytes():
            sys.exit(f"{own} is not the licence: publish from a checkout that has symbolic links")


def publish(name):
    while True:
        print(f"publishing {name}", flush=True)
        command = ["cargo", "publish", "--locked", "--package", name]
        cargo = subprocess.run(command, cwd=REPOSITORY, stderr=subprocess.PIPE, encoding="utf-8")
        if cargo.returncode == 0:
            return
        if "already exists on" in cargo.stderr:
            print("  this version is there already")
            return
        if "429 Too Many Requests" not in cargo.stderr:
            sys.exit(cargo.stderr)
        print(f"  the registry's limit is reached: waiting for {PAUSE_MINUTES} minutes", flush=True)
        time.sleep(60 * PAUSE_MINUTES)


def main():
    crates = crates_in_order()
    for crate in crates:
        check_licences(crate)
    for crate in crates:
        publish(crate["name"])


if __name__ == "__main__":
    main()
