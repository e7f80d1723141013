if exists('b:current_syntax')
  finish
endif

" Vim counts λ as a letter, so words are matched whole, and `:syntax keyword` is of no use.
let s:rest = '\%([λμµ]\@!\k\)'

function! s:words(group, words) abort
  execute 'syntax match' a:group '/\%(' . join(split(a:words), '\|') . '\)' . s:rest . '\@!/'
endfunction

" Of two matches at one place, the later wins.
execute 'syntax match lamlensName /\K' . s:rest . '*/'
execute 'syntax match lamlensType /\u' . s:rest . '*/'
execute 'syntax match lamlensTypeVariable /\%(''\a\|[α-κν-ω]\)' . s:rest . '*/'
execute 'syntax match lamlensHole /?' . s:rest . '*/'
call s:words('lamlensKeyword', 'lambda letrec let rec in as if then else case of try with inert import')
call s:words('lamlensBoolean', 'true false')
call s:words('lamlensPredefined', 'unit succ pred iszero timesfloat fix ref raise error inl inr id')
syntax match lamlensKeyword /[λμµ∀∃\\]/
" These are names, unless they bind a type variable or take a type.
execute 'syntax match lamlensKeyword /\%(Λ\|\%(All\|Some\|Rec\)\s\)\ze\s*\u' . s:rest . '*\s*\%([.,]\|<:\|::\)/'
syntax match lamlensPredefined /\%(un\)\?fold\ze\s*\[/
syntax match lamlensOperator /\\\\\|==>\|=>\|->\|:=\|==\|<=\|<:\|::\|[→⇒∘@·∖×≤+*!|-]/
syntax match lamlensNumber /\d\+\%(\.\d\+\)\?/
syntax match lamlensDirective /#\a\+/
syntax match lamlensEscape /\\\%([nt\\"']\|\d\d\d\)/ contained
syntax region lamlensString start=/"/ skip=/\\./ end=/"/ end=/\ze;[^"]*$/ contains=lamlensEscape
syntax match lamlensComment "//.*" contains=@Spell
syntax region lamlensBlockComment start="/\*" end="\*/" contains=lamlensBlockComment,@Spell
syntax sync minlines=200

highlight default link lamlensType Type
highlight default link lamlensTypeVariable Type
highlight default link lamlensHole Todo
highlight default link lamlensKeyword Keyword
highlight default link lamlensBoolean Boolean
highlight default link lamlensPredefined Function
highlight default link lamlensOperator Operator
highlight default link lamlensNumber Number
highlight default link lamlensDirective PreProc
highlight default link lamlensEscape SpecialChar
highlight default link lamlensString String
highlight default link lamlensComment Comment
highlight default link lamlensBlockComment Comment

let b:current_syntax = 'lamlens'
