#!/usr/bin/env bash
# Installs the last commit from a git URL and from a checkout without symbolic links, and runs each binary somewhere else.
# Then packages the crates as publishing would, and builds them from those packages alone.
. "$(dirname "$0")/common.sh"

repository=$(dirname "$EDITORS")
# One target folder saves building the dependencies again. In the tests' own, Cargo would take the clone's crates for theirs.
export CARGO_TARGET_DIR=$SCRATCH/target CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false CARGO_INCREMENTAL=0
cargo install --quiet --debug --locked --root "$SCRATCH/from-git" --git "file://$repository" lamlens
# As Git on Windows checks it out, with a small text file for each symbolic link.
git clone --quiet --config core.symlinks=false "file://$repository" "$SCRATCH/checkout"
cargo install --quiet --debug --locked --root "$SCRATCH/from-path" --path "$SCRATCH/checkout/crates/lamlens"

cd "$SCRATCH"
for source in path git; do
  [ "$(echo 'succ 41;' | "from-$source/bin/lamlens" run -)" = '42 : Nat' ]
  [[ $("from-$source/bin/lamlens" explain type-mismatch) = *'// error'* ]]
  echo "ok: installed from $source"
done

rm -f target/debug/lamlens
cargo package --quiet --locked --allow-dirty --manifest-path "$repository/Cargo.toml" --workspace \
  --exclude lamlens-theorems --exclude lamlens-fuzz --exclude lamlens-web --exclude lamlens-bindgen
[[ $(target/debug/lamlens explain type-mismatch) = *'// error'* ]]
echo "ok: the crates can be published"
