[(parentheses) (braces) (square_brackets) (blank)] @indent

[")" "}" "]" "⟧" "|]"] @outdent
