#!/usr/bin/env bash
# Installs the Helix support by the manual's steps, tests the grammar, and drives Helix in tmux.
. "$(dirname "$0")/common.sh"
need_packages tmux gcc libc6-dev
need_from_conda_forge helix=25.07.1
need_from_conda_forge tree-sitter-cli=0.26.7

ROOT=$(dirname "$EDITORS")
PATH=$(cd "$(dirname "$LAMLENS")" && pwd):$CACHE/helix-25.07.1/bin:$CACHE/tree-sitter-cli-0.26.7/bin:$PATH
export HOME=$SCRATCH TMPDIR=$SCRATCH LC_ALL=C.UTF-8 COLORTERM=truecolor
unset XDG_CONFIG_HOME XDG_CACHE_HOME HELIX_RUNTIME TMUX

fail() {
  echo "helix: $1" >&2
  exit 1
}

# The code block in a language, from the manual's section on Helix.
from_manual() {
  sed -n '/^## Helix$/,/^## /p' "$ROOT/docs/editors.md" | sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/p" | sed '/^```/d'
}

install_by_manual() {
  mkdir "$SCRATCH/editors"
  cp -R "$EDITORS/helix" "$SCRATCH/editors"
  (cd "$SCRATCH" && bash -e <(from_manual sh))
  tree-sitter init-config >/dev/null 2>&1
}

with_grammar() {
  tree-sitter "$1" --lib-path "$HOME/.config/helix/runtime/grammars/lamlens.so" --lang-name lamlens "${@:2}"
}

# The tokens of a text that end up with a highlight, on one line.
coloured() {
  printf '%s\n' "$2" >"$SCRATCH/text.lam"
  with_grammar query --captures "$EDITORS/helix/queries/lamlens/highlights.scm" "$SCRATCH/text.lam" |
    sed -n "s/.* - $1, .*text: \`\(.*\)\`\$/\1/p" | paste -s -d ' '
}

has_colour() {
  local found
  found=$(coloured "$1" "$2")
  [ "$found" = "$3" ] || fail "in '$2', the tokens that are $1 are '$found', and not '$3'"
}

test_grammar() {
  find "$ROOT/test-data" "$ROOT/docs" -name '*.lam' >"$SCRATCH/programs"
  with_grammar parse --quiet --paths "$SCRATCH/programs" || fail 'the grammar has an error in a program'

  # The grammar takes any text, so a token that it lacks, or a bracket that it can't pair, is no error. The cases in
  # test-data have such things on purpose.
  cat >"$SCRATCH/unread.scm" <<'QUERY'
(stray) @unread
((parentheses) @unread (#not-match? @unread "\\)$"))
((braces) @unread (#not-match? @unread "\\}$"))
((square_brackets) @unread (#not-match? @unread "\\]$"))
((blank) @unread (#not-match? @unread "(⟧|\\|\\])$"))
QUERY
  printf '$ (a {b [c ⟦d' >"$SCRATCH/text.lam"
  [ "$(with_grammar query "$SCRATCH/unread.scm" "$SCRATCH/text.lam" | grep -c capture:)" = 5 ] || fail 'unread text goes unnoticed'
  find "$ROOT/test-data/examples" "$ROOT/test-data/cases/generated" "$ROOT/docs" -name '*.lam' >"$SCRATCH/programs"
  with_grammar query "$SCRATCH/unread.scm" --paths "$SCRATCH/programs" >"$SCRATCH/unread"
  if grep -B2 capture: "$SCRATCH/unread"; then fail 'the grammar left part of an example unread'; fi
  echo 'ok: helix: the grammar reads every program'

  while read -r count text; do
    [ "$(coloured keyword "$text" | grep -ow and | wc -l)" = "$count" ] || fail "the wrong \`and\` is a keyword in $text"
  done <"$TESTS/and.txt"
  has_colour keyword 'ΛX. λx. letter lambdax (Some 1) as All Y. Y; a by T-Var; b by ⟦?⟧; by c;' 'Λ λ as All by by'
  has_colour operator 'a || b -->* c |-> d \\ e <: f ≠ g' '|| -->* |-> \\ <: ≠'
  has_colour special '[|a|] || ⟦?b⟧ [c]' '[| |] ⟦ ?b ⟧'
  has_colour function.builtin '[not a, model, fold [T], fold f]' 'not fold'
  has_colour variable '/* a /* " // */ b */ c; "d;\"" e; // f' 'c e'
  has_colour variable $'"a; b;\nc "d";' 'b c'
  echo 'ok: helix: the colours of `and`, operators, comments and strings'
}

terminal() { tmux -u -f /dev/null -S "$SCRATCH/tmux" "$@"; }
press() { terminal send-keys "$@"; }
write() { terminal send-keys -l -- "${1/%;/\\;}"; }
run() { write ":$1" && press Enter; }
shows() { grep -qF -- "$1" <<<"$(terminal capture-pane -p)"; }
lacks() { ! shows "$1"; }

eventually() {
  local deadline=$((SECONDS + 30))
  until "$@"; do
    if ((SECONDS > deadline)); then
      terminal capture-pane -p >&2
      fail "never true: $*"
    fi
    sleep 0.02
  done
}

# Helix asks for hints only after a change, so each try makes one, and gives it a second.
shows_with_digit() {
  write "r$1"
  for _ in {1..50}; do shows "$2" && return; sleep 0.02; done
  return 1
}

# A key that follows Escape at once would be read as Alt and that key.
escape() { press Escape && eventually shows ' NOR '; }

has_own_colour() { grep -qP "\e\[38;[0-9;]+m(\e\[[0-9;]+m)*$1\e" <<<"$(terminal capture-pane -p -e)"; }
row_of() { terminal capture-pane -p | grep -nF -- "$1" | sed -n '1s/:.*//p'; }

# Opens the code actions, of which the first is $1, and chooses $2.
choose() {
  press Space a
  eventually shows "$1"
  eventually shows "$2"
  for _ in $(seq $(($(row_of "$2") - $(row_of "$1")))); do press Down; done
  press Enter
}

close_document() {
  run buffer-close
  eventually shows 'NOR   main.lam'
}

test_editor() {
  mkdir "$SCRATCH/work"
  cd "$SCRATCH/work"
  echo 'twice = λn:Nat. n + n;' >numbers.lam
  printf '%s\n' 'import "numbers.lam";' '(λx:Nat. succ x) 2;' 'twcie 4;' '⟦?⟧ + 1;' >main.lam
  # Helix may still be writing there as it ends.
  trap 'terminal kill-server 2>/dev/null || true; rm -rf "$SCRATCH" || true' EXIT
  terminal new-session -d -x 120 -y 30 hx main.lam

  eventually has_own_colour λ
  eventually has_own_colour Nat
  echo 'ok: helix: colours'

  write 3gg
  eventually shows 'did you mean `twice`?'
  choose 'Change `twcie` to `twice`' 'Change `twcie` to `twice`'
  eventually shows '3  twice 4;'
  eventually lacks 'did you mean'
  echo 'ok: helix: a diagnostic and its fix'

  write 3gg && press Space k
  eventually shows 'twice : Nat → Nat'
  press Escape && eventually lacks 'twice : Nat → Nat'
  echo 'ok: helix: a hover'

  write 2gg
  choose 'Erase the annotations' 'Show the derivation'
  eventually shows 'derivation.txt'
  eventually shows '1  T-App  ⊢ (λx:Nat. succ x) 2 : Nat'
  eventually shows '4  │     └─ T-Var'
  close_document
  choose 'Erase the annotations' 'Show the steps'
  eventually shows 'steps.txt'
  eventually shows '1. E-AppAbs'
  close_document
  echo "ok: helix: the item's derivation and steps, as documents"

  write gg
  choose 'Convert the file to ASCII' 'Go to the next open blank'
  eventually shows '1 sel  4:2'
  write c5 && eventually shows '⟦5⟧ + 1;' && escape
  echo 'ok: helix: the next blank'

  write 2ggo{ && press Enter && write 'f = \lamb'
  eventually shows '\lambda'
  press Tab && write 'y. y'
  eventually shows '4    f = λy. y'
  escape
  write 'jA;' && eventually shows '5  };' && escape
  echo 'ok: helix: indentation and a symbol, in the middle of a program'

  write 6gg && press Space r
  eventually shows 'rename-to:twice'
  press C-u && write double && press Enter
  eventually shows '6  double 4;'
  run write-all
  eventually grep -q '^double = ' numbers.lam
  echo 'ok: helix: a rename, in two files'

  run 'open numbers.lam'
  run 'move arithmetic.lam'
  eventually shows 'NOR   arithmetic.lam'
  close_document
  eventually shows 'import "arithmetic.lam";'
  echo 'ok: helix: a move mends an import'

  from_manual toml >"$HOME/.config/helix/config.toml"
  run config-reload
  eventually shows 'Config refreshed'
  write '6ggf4;'
  eventually shows_with_digit 4 'double 4; ⇒ 8 : Nat'
  eventually shows_with_digit 7 'double 7; ⇒ 14 : Nat'
  echo 'ok: helix: results in the text'
}

install_by_manual
test_grammar
test_editor
