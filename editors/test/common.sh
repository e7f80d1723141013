# Sourced by each editor's test. They run on Debian, install what they lack, and test the binary that `cargo test` built.
set -euo pipefail

TESTS=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
EDITORS=$(dirname "$TESTS")
# Editors are installed here. Delete it to start clean.
CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/lamlens-editor-tests
mkdir -p "$CACHE"

LAMLENS=${LAMLENS:-${CARGO_TARGET_DIR:-$EDITORS/../target}/debug/lamlens}
[ -x "$LAMLENS" ] || { echo "$LAMLENS is missing: run 'cargo build' first" >&2; exit 1; }
export LAMLENS TESTS EDITORS

SCRATCH=$(mktemp -d)
trap 'rm -rf "$SCRATCH"' EXIT

need_packages() {
  dpkg -s "$@" >/dev/null 2>&1 && return
  local as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get -qq update
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=180 install -y --no-install-recommends "$@" >/dev/null
}

# Installs conda-forge's NAME=VERSION, whose programs are then in $CACHE/NAME-VERSION/bin.
need_from_conda_forge() {
  local folder=$CACHE/${1/=/-}
  [ -e "$folder/installed" ] && return
  command -v micromamba >/dev/null || { echo "micromamba is needed, to install $1" >&2; exit 1; }
  rm -rf "$folder"
  micromamba create --quiet --yes --prefix "$folder" --override-channels --channel conda-forge "$1"
  touch "$folder/installed"
}
