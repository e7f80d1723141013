#!/usr/bin/env bash
# Lints and builds the playground, and drives it in Chromium. Screenshots go to editors/web/out/screenshots.
. "$(dirname "$0")/common.sh"
need_packages chromium fonts-dejavu-core

cd "$EDITORS/web"
npm ci --no-audit --no-fund
bash scripts/wasm-cargo.sh clippy --locked --package lamlens-web -- --deny warnings
npm run --silent build
npm run --silent check
CHROMIUM=$(command -v chromium) npm test
