#!/usr/bin/env bash
# Lints and builds the playground, and drives it in Chromium. Screenshots go to editors/web/out/screenshots.
. "$(dirname "$0")/common.sh"
need_packages chromium fonts-dejavu-core

cd "$EDITORS/web"
npm ci --no-audit --no-fund
# With the profile of the build, the two share their macros and build scripts.
bash scripts/wasm-cargo.sh clippy --locked --profile web --package lamlens-web -- --deny warnings
npm run --silent build
npm run --silent check
CHROMIUM=$(command -v chromium) npm test
