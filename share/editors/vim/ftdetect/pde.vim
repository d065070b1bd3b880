" Vim takes .pde for Arduino by itself.
autocmd BufRead,BufNewFile *.pde set filetype=pde
