#!/usr/bin/env bash
# Builds the release binary for a Linux target so that it starts with glibc 2.28, the oldest that VS Code runs on.
# A binary needs the glibc that it was linked against, and Zig's linker can stand in for an old one.
set -euo pipefail

target=$1
glibc=2.28
tools=$(mktemp -d)
trap 'rm -rf "$tools"' EXIT

python3 -m venv "$tools"
"$tools/bin/pip" install -q --disable-pip-version-check "cargo-zigbuild==0.24.1" "ziglang==0.15.2"
PATH=$tools/bin:$PATH cargo zigbuild --release --locked --target "$target.$glibc"

binary=${CARGO_TARGET_DIR:-target}/$target/release/lamlens
needed=$(objdump -T "$binary" | grep -o 'GLIBC_[0-9.]*' | cut -d_ -f2 | sort -V | tail -n 1)
echo "$binary needs glibc $needed"
[ "$(printf '%s\n' "$needed" "$glibc" | sort -V | tail -n 1)" = "$glibc" ]
[ "$(echo 'succ 41;' | "$binary" run -)" = '42 : Nat' ]
