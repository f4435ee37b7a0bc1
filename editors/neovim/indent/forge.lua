-- Neovim does not read indents.scm by itself. Brackets are enough while typing, and the formatter does the rest.
vim.bo.indentexpr = [[max([0, indent(prevnonblank(v:lnum - 1)) + shiftwidth() * (]]
  .. [[(getline(prevnonblank(v:lnum - 1)) =~ '^\(\s*//\)\@!.*[[({]\s*\(//.*\)\=$')]]
  .. [[ - (getline(v:lnum) =~ '^\s*[])}]'))])]]
vim.bo.indentkeys = '0},0),0],!^F,o,O'
vim.b.undo_indent = 'setlocal indentexpr< indentkeys<'
