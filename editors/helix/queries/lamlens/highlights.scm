; Of two patterns that match, the later wins.

(name) @variable
(type) @type
(type_variable) @type.parameter
(hole) @special
(rule) @function
[(keyword) (binder)] @keyword
(directive) @keyword.directive
(boolean) @constant.builtin.boolean
(number) @constant.numeric
(string) @string
(line_comment) @comment.line
(block_comment) @comment.block
(operator) @operator
(punctuation) @punctuation.delimiter
["(" ")" "{" "}" "[" "]"] @punctuation.bracket
["⟦" "⟧" "[|" "|]"] @special

((name) @function.builtin
  (#any-of? @function.builtin
    "unit" "succ" "pred" "iszero" "timesfloat" "fix" "ref" "raise" "error" "inl" "inr" "id" "not" "div" "mod"))

; The rest are names, but for what follows them.

((name) @keyword.control.import . (string)
  (#eq? @keyword.control.import "import"))

((name) @keyword . (square_brackets)
  (#eq? @keyword "inert"))

((name) @function.builtin . (square_brackets)
  (#any-of? @function.builtin "fold" "unfold"))

((name) @keyword . [(rule) (hole) (blank . [(rule) (hole)])]
  (#eq? @keyword "by"))

((name) @keyword . (type) @function
  (#eq? @keyword "by")
  (#any-of? @function "Beta" "Eta"))

((type) @keyword . (type) . [(punctuation) (operator)] @_sign
  (#any-of? @keyword "Λ" "All" "Some" "Rec")
  (#any-of? @_sign "." "," "<:" "::"))
