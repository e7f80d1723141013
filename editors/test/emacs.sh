#!/usr/bin/env bash
# Runs Emacs with Eglot in batch mode, with the shipped major mode.
. "$(dirname "$0")/common.sh"
need_packages emacs-nox elpa-eglot

cp "$TESTS/sample.lam" "$EDITORS/emacs/lamlens-mode.el" "$SCRATCH"
cd "$SCRATCH"
PATH=$(dirname "$LAMLENS"):$PATH HOME=$SCRATCH LC_ALL=C.UTF-8 timeout 300 emacs --batch -f package-initialize -L . \
  --eval '(let ((byte-compile-error-on-warn t)) (or (byte-compile-file "lamlens-mode.el") (kill-emacs 1)))' \
  -l lamlens-mode -l "$TESTS/emacs.el" </dev/null
