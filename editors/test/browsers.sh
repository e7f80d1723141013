#!/usr/bin/env bash
# Builds the playground, and drives it in Firefox and WebKit. Screenshots go to editors/web/out/screenshots.
. "$(dirname "$0")/common.sh"
need_packages firefox-esr webkit2gtk-driver xvfb xauth fonts-dejavu-core

# Debian has no geckodriver.
GECKO=$CACHE/geckodriver-0.37.1
if ! GECKODRIVER=$(PATH=$PATH:$GECKO/bin command -v geckodriver); then
  cargo install --quiet --locked --debug --root "$GECKO" --target-dir "$SCRATCH" geckodriver@0.37.1
  GECKODRIVER=$GECKO/bin/geckodriver
fi

cd "$EDITORS/web"
npm ci --no-audit --no-fund
npm run --silent build
# WebKitGTK can't run without a display.
GECKODRIVER=$GECKODRIVER FIREFOX=$(command -v firefox-esr) WEBKIT_DRIVER=$(command -v WebKitWebDriver) \
  xvfb-run --auto-servernum --server-args="-screen 0 1280x900x24 -nolisten tcp" npm run test:other-browsers
