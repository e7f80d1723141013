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
call s:words('lamlensPredefined', 'unit succ pred iszero timesfloat fix ref raise error inl inr id not div mod')
syntax match lamlensKeyword /[λμµ∀∃\\]/
" These are names, unless they bind a type variable or take a type.
execute 'syntax match lamlensKeyword /\%(Λ\|\%(All\|Some\|Rec\)\s\)\ze\s*\u' . s:rest . '*\s*\%([.,]\|<:\|::\)/'
" `and` is a name, unless a binding follows it. A pattern can't count, so brackets nest only so deep.
let s:keyword = '\%(and\|as\|case\|else\|if\|in\|lambda\|let\|letrec\|of\|then\|try\|with\)' . s:rest . '\@!'
let s:name = '\%([λμµ]\|' . s:keyword . '\)\@![[:lower:]_]' . s:rest . '*' . s:rest . '\@!'
let s:brackets = '[({][^(){};]*[)}]'
for s:depth in range(3)
  let s:brackets = '[({]\%([^(){};]\|' . s:brackets . '\)*[)}]'
endfor
let s:head = '\s\+' . s:name . '\%(\s*\%(' . s:name . '\|' . s:brackets . '\)\)*\s*\%(:[:=]\@![^=;]*\)\?'
execute 'syntax match lamlensKeyword /\%(\<\%(let\|rec\|letrec\)\s\)\@7<!and\ze' . s:head . '=[=>]\@!/'
" `by` is a name, unless a rule's follows it.
syntax match lamlensKeyword /by\ze\s\+\%(\%(⟦\|\[|\)\s*\)\?\%(?\|\a[-_]\a\|Eta\|Beta\)/ nextgroup=lamlensRule,lamlensBlankOfRule skipwhite
syntax match lamlensRule /\a\%(\w\|-\w\)*/ contained
syntax match lamlensPredefined /\%(un\)\?fold\ze\s*\[/
syntax match lamlensOperator /\\\\\|-->\||->\?\|\.\.\.\|[⟶⊢↦…∅]\|==>\|=>\|->\|:=\|==\|!=\|<=\|>=\|<:\|::\|&&\|\s\@1<=[<>]\ze\s\|[→⇒∘@·∖×≤≥≠+*!|-]/
syntax match lamlensBlank /[⟦⟧]\|\[|\||\]/
syntax match lamlensBlankOfRule /\%(⟦\|\[|\)\ze\s*\a/ contained nextgroup=lamlensRule skipwhite
syntax match lamlensOpenBlank /⟦\s*\%(⟶\s*\)\??\w*\s*⟧\|\[|\s*\%(-->\s*\)\??\w*\s*|\]/
syntax match lamlensNumber /\d\+\%(\.\d\+\)\?/
syntax match lamlensDirective /#\a\+/
syntax match lamlensEscape /\\\%([nt\\"']\|\d\d\d\)/ contained
syntax region lamlensString start=/"/ skip=/\\./ end=/"/ end=/\ze;[^"]*$/ contains=lamlensEscape
syntax match lamlensComment "//.*" contains=@Spell
syntax match lamlensExpectation "//[:=?!>^].*" contains=lamlensBlank,lamlensOpenBlank
syntax region lamlensBlockComment start="/\*" end="\*/" contains=lamlensBlockComment,@Spell
syntax sync minlines=200

highlight default link lamlensType Type
highlight default link lamlensTypeVariable Type
highlight default link lamlensHole Todo
highlight default link lamlensBlank Special
highlight default link lamlensBlankOfRule lamlensBlank
highlight default link lamlensOpenBlank Search
highlight default link lamlensKeyword Keyword
highlight default link lamlensBoolean Boolean
highlight default link lamlensPredefined Function
highlight default link lamlensRule Function
highlight default link lamlensOperator Operator
highlight default link lamlensNumber Number
highlight default link lamlensDirective PreProc
highlight default link lamlensEscape SpecialChar
highlight default link lamlensString String
highlight default link lamlensComment Comment
highlight default link lamlensExpectation Comment
highlight default link lamlensBlockComment Comment

let b:current_syntax = 'lamlens'
