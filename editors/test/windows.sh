#!/usr/bin/env bash
# windows.sh [ARGUMENT…] builds for Windows and runs `cargo test ARGUMENT…` under Wine: by default, the tests of the binary and
# of the editor's features. The other crates' tests touch no file, and the theorems would take far longer.
. "$(dirname "$0")/common.sh"
need_packages gcc-mingw-w64-x86-64-win32 wine wine64

target=x86_64-pc-windows-gnu
cd "$EDITORS/.."
[ $# -gt 0 ] || set -- --test binary --test ide
# The released binary has the stack that Microsoft's linker gives, which is half of MinGW's.
flags='-C link-arg=-Wl,--stack,1048576'

# Where rustup can't have the target, the standard library is built from conda-forge's copy of its source, which is unstable.
standard_library=()
if ! { [ -d "$(rustc --print sysroot)/lib/rustlib/$target" ] || rustup target add "$target" 2>/dev/null; }; then
  version=$(rustc --version | cut -d' ' -f2)
  need_from_conda_forge "rust-src=$version"
  source=$CACHE/rust-src-$version
  library=$source/lib/rustlib/src/rust/library
  export RUSTC_BOOTSTRAP=1 __CARGO_TESTS_ONLY_SRC_ROOT=$library
  # Cargo doesn't build these two, which every program is linked with.
  for object in rsbegin rsend; do
    rustc --target "$target" --emit obj -o "$source/$object.o" "$library/rtstartup/$object.rs"
  done
  flags+=" -L $source"
  standard_library=(-Zbuild-std)
fi

export WINEPREFIX=$SCRATCH/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml=' LC_ALL=C.UTF-8
trap 'wineserver --kill || true; rm -rf "$SCRATCH"' EXIT
wineboot --init
# Rust's standard library takes its random numbers from a library that Wine 8 lacks.
random=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
[ -e "$random" ] || x86_64-w64-mingw32-gcc -shared -o "$random" -x c - <<'C'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *bytes, SIZE_T length) { return RtlGenRandom(bytes, length); }
C

export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUSTFLAGS=$flags CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine
CARGO_PROFILE_DEV_DEBUG=false CARGO_INCREMENTAL=0 \
  cargo test --locked --no-fail-fast --target "$target" "${standard_library[@]}" "$@"
