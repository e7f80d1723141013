#!/usr/bin/env bash
# wasm-cargo.sh COMMAND [ARGUMENT…] runs `cargo COMMAND` for WebAssembly, with rustup's target where that can be had.
#
# Otherwise it takes Debian's compiler, which needs root for `apt-get update`. That is unpacked into a cache and not
# installed, so no other build sees it. LAMLENS_WASM_TOOLCHAIN=debian chooses it even so.
set -euo pipefail
target=wasm32-unknown-unknown
command=${1:?usage: wasm-cargo.sh COMMAND [ARGUMENT…]}
shift

if [ "${LAMLENS_WASM_TOOLCHAIN:-}" != debian ] &&
  { [ -d "$(rustc --print sysroot)/lib/rustlib/$target" ] || rustup target add "$target"; }; then
  exec cargo "$command" --target "$target" "$@"
fi

command -v apt-get >/dev/null || { echo "the target $target is needed: install Rust with rustup" >&2; exit 1; }
tools=${XDG_CACHE_HOME:-$HOME/.cache}/lamlens-wasm-rust
if [ ! -e "$tools/ready" ]; then
  echo "rustup has no $target here, so Debian's compiler is used" >&2
  mkdir -p "$tools"
  debs=$(mktemp -d)
  trap 'rm -rf "$debs"' EXIT
  apt-get -qq update
  llvm=$(apt-cache depends rust-web-llvm | sed -n 's/.*Depends: llvm-\([0-9]*\)$/\1/p')
  wanted=(rustc-web cargo-web rust-web-clippy rust-web-src "lld-$llvm")
  mapfile -t lacking < <(apt-get -s install --no-install-recommends "${wanted[@]}" | awk '$1 == "Inst" { print $2 }')
  (cd "$debs" && apt-get -qq download "${wanted[@]}" "${lacking[@]}")
  for deb in "$debs"/*.deb; do dpkg-deb -x "$deb" "$tools"; done
  ln -sf "../lib/llvm-$llvm/bin/lld" "$tools/usr/bin/wasm-ld"
  touch "$tools/ready"
fi

# Debian has no standard library for this target, so that is built too, which is unstable.
PATH=$tools/usr/bin:$PATH LD_LIBRARY_PATH=$tools/usr/lib/$(gcc -print-multiarch) RUSTC_BOOTSTRAP=1 \
  CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=$tools/usr/bin/wasm-ld \
  cargo "$command" --target "$target" -Zbuild-std=std,panic_abort "$@"
