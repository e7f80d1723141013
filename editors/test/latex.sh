#!/usr/bin/env bash
# Typesets the derivation and the trace of every item in the examples with pdfTeX. Nothing may pass the margin of an article.
# Then the whole derivations, in other fonts, must typeset too.
. "$(dirname "$0")/common.sh"
need_packages texlive-latex-base texlive-science

# typeset_example NAME EXAMPLE PREAMBLE COMMAND…
typeset_example() {
  local name=$1 example=$2 preamble=$3
  shift 3
  {
    printf '%s\n' '\documentclass{article}' '\usepackage{bussproofs}' "$preamble" '\begin{document}'
    for line in $(grep -n '^[^ /]' "$example" | cut -d: -f1); do
      # Some items have an error on purpose, and some have nothing to show.
      for command in "$@"; do
        $LAMLENS $command --latex "$example:$line" 2>/dev/null || true
        echo '\par'
      done
    done
    echo '\end{document}'
  } >"$SCRATCH/$name.tex"
  grep -q 'begin{\(prooftree\|list\)}' "$SCRATCH/$name.tex"
  (cd "$SCRATCH" && pdflatex -interaction=nonstopmode -halt-on-error "$name.tex" >/dev/null) || { tail -20 "$SCRATCH/$name.log"; exit 1; }
  [ -z "${PDFS:-}" ] || cp "$SCRATCH/$name.pdf" "$PDFS"
}

OTHER_FONTS='\newcommand{\lamKeyword}[1]{\textbf{#1}}\newcommand{\lamVariable}[1]{$\mathit{#1}$}
\newcommand{\lamType}{\textsf}\newcommand{\lamSymbol}{\textrm}\newcommand{\lamTreeSize}{\tiny}'

for example in "$EDITORS"/../test-data/examples/*.lam; do
  name=$(basename "$example" .lam)
  typeset_example "$name" "$example" '' explain 'explain --declarative' 'trace --show 100'
  if grep -A2 '^Overfull' "$SCRATCH/$name.log"; then
    echo "$name doesn't fit the page" >&2
    exit 1
  fi
  echo "$name fits, on $(grep -o '[0-9]* page' "$SCRATCH/$name.log" | tail -1)s"
  typeset_example "$name-full" "$example" "$OTHER_FONTS" 'explain --full' 'explain --full --width 110' 'trace --show 3'
done
