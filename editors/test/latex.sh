#!/usr/bin/env bash
# Typesets the derivation and the trace of every item in the examples with pdfTeX. Nothing may pass the margin of an article.
. "$(dirname "$0")/common.sh"
need_packages texlive-latex-base texlive-science

for example in "$EDITORS"/../test-data/examples/*.lam; do
  name=$(basename "$example" .lam)
  {
    printf '%s\n' '\documentclass{article}' '\usepackage{bussproofs}' '\begin{document}'
    for line in $(grep -n '^[^ /]' "$example" | cut -d: -f1); do
      # Some items have an error on purpose, and some have nothing to show.
      for command in explain 'explain --declarative' 'trace --show 100'; do
        $LAMLENS $command --latex "$example:$line" 2>/dev/null || true
        echo '\par'
      done
    done
    echo '\end{document}'
  } >"$SCRATCH/$name.tex"
  grep -q 'begin{\(prooftree\|list\)}' "$SCRATCH/$name.tex"
  (cd "$SCRATCH" && pdflatex -interaction=nonstopmode -halt-on-error "$name.tex" >/dev/null) || { tail -20 "$SCRATCH/$name.log"; exit 1; }
  if grep -A2 '^Overfull' "$SCRATCH/$name.log"; then
    echo "$name doesn't fit the page" >&2
    exit 1
  fi
  [ -z "${PDFS:-}" ] || cp "$SCRATCH/$name.pdf" "$PDFS"
  echo "$name fits, on $(grep -o '[0-9]* page' "$SCRATCH/$name.log" | tail -1)s"
done
