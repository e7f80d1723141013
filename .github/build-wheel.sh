#!/usr/bin/env bash
# build-wheel.sh TARGET PROFILE FOLDER builds the wheel for a target into a folder. If this computer can run it, it is then
# installed in a clean virtual environment, and must run the tour.
set -euo pipefail

target=$1 profile=$2 folder=$3
repository=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "$folder"
folder=$(cd "$folder" && pwd)
scratch=$(mktemp -d)
trap 'cd / && rm -rf "$scratch"' EXIT

# Makes a virtual environment, and prints the folder of its programs, whose name differs on Windows.
new_environment() {
  python3 -m venv "$scratch/$1" >&2
  if [ -d "$scratch/$1/bin" ]; then echo "$scratch/$1/bin"; else echo "$scratch/$1/Scripts"; fi
}

packages=("maturin==1.17.3")
options=(--target "$target" --profile "$profile" --out "$folder")
# The same glibc as in build-linux.sh. maturin refuses a binary that needs a later one.
if [[ $target = *-linux-gnu ]]; then
  packages+=("ziglang==0.15.2")
  options+=(--zig --compatibility manylinux_2_28)
fi
tools=$(new_environment tools)
"$tools/pip" install -q --disable-pip-version-check "${packages[@]}"
cd "$repository"
PATH=$tools:$PATH maturin build "${options[@]}"

if [ "$target" != "$(rustc --print host-tuple)" ]; then
  echo "the wheel is for another kind of computer, and is not run"
  exit
fi
student=$(new_environment student)
"$student/pip" install -q --disable-pip-version-check --no-index --find-links "$folder" lamlens
cp test-data/tour.lam "$scratch"
cd "$scratch"
PATH=$student lamlens run tour.lam >/dev/null
PATH=$student lamlens test --strict tour.lam
[[ $(PATH=$student lamlens explain type-mismatch) = *'// error'* ]]
echo "ok: the wheel runs the tour"
