#!/usr/bin/env bash
# Installs from the checkout and from a git URL of its last commit, and runs each binary somewhere else. Then packages the
# crates as publishing would, and builds them from those packages alone.
. "$(dirname "$0")/common.sh"

repository=$(dirname "$EDITORS")
# Sharing a target folder and a profile with the tests saves building the dependencies again.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$repository/target}
cargo install --quiet --debug --locked --root "$SCRATCH/from-path" --path "$repository/crates/lamlens"
cargo install --quiet --debug --locked --root "$SCRATCH/from-git" --git "file://$repository" lamlens

cd "$SCRATCH"
for source in path git; do
  [ "$(echo 'succ 41;' | "from-$source/bin/lamlens" run -)" = '42 : Nat' ]
  echo "ok: installed from $source"
done

cargo package --quiet --locked --allow-dirty --manifest-path "$repository/Cargo.toml" --workspace \
  --exclude lamlens-theorems --exclude lamlens-fuzz --exclude lamlens-web --exclude lamlens-bindgen \
  --target-dir "$SCRATCH/packages"
echo "ok: the crates can be published"
