" The .pde language of pdec.
if exists("b:current_syntax")
  finish
endif

" No keyword is reserved, so a statement counts only at the start of a line, and a function only
" before a bracket.
syntax match pdeStatement /\v^\s*\zs(param|let|axis|time|field|data|table|operator|equation)>(\s*[=[])@!/
syntax match pdeStatement /\v^\s*\zs(initial|boundary|split|solve|start|constraint|event)>(\s*[=[])@!/
syntax match pdeStatement /\v^\s*\zs(assert|exact|print|save|plot|import|scheme|needs|first)>(\s*[=[])@!/
syntax match pdeStatement /\v^\s*\zs(for)>(\s*[=[])@!/
syntax match pdeFunction /\v<(d|div|laplace|h|delta|average|harmonic|lower|upper|at)\ze\s*[([]/
syntax match pdeFunction /\v<(integral|maximum|minimum|flux|sum|if|min|max|sin|cos)\ze\s*[([]/
syntax match pdeFunction /\v<(tan|asin|acos|atan|atan2|sinh|cosh|tanh|asinh|exp|log)\ze\s*[([]/
syntax match pdeFunction /\v<(log10|sqrt|abs|sign|floor|ceil|erf|erfc|j0|j1|expint|F)\ze\s*[([]/
syntax match pdeFunction /\v<(M|damping|norm|maxdiag)\ze\s*[([]/
syntax keyword pdeKeyword in nodes cells periodic cluster map spectral galerkin cylindrical
syntax keyword pdeKeyword spherical steps step substeps every with where free to and or not
syntax keyword pdeKeyword steady
syntax keyword pdeConstant pi dt next prev velocity normal forward backward upwind upwind2
syntax keyword pdeConstant central4 true false
syntax match pdeNumber /\v<\d+(\.\.@!\d*)?([eE][-+]?\d+)?/
syntax match pdeString /"[^"]*"/
syntax match pdeComment /#.*/ contains=@Spell

highlight default link pdeStatement Statement
highlight default link pdeFunction Function
highlight default link pdeKeyword Keyword
highlight default link pdeConstant Constant
highlight default link pdeNumber Number
highlight default link pdeString String
highlight default link pdeComment Comment

let b:current_syntax = "pde"
