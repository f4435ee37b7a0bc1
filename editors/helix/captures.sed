# Turns tree-sitter-forge/queries/highlights.scm into Helix's: the patterns are the same, and these names differ.
s/Neovim's/Helix's/
s/@boolean/@constant.builtin.boolean/g
s/@function\.call/@function/g
s/@function\.method\.call/@function.method/g
s/@keyword\.conditional/@keyword.control.conditional/g
s/@keyword\.coroutine/@keyword.control/g
s/@keyword\.exception/@keyword.control.exception/g
s/@keyword\.import/@keyword.control.import/g
s/@keyword\.modifier/@keyword.storage.modifier/g
s/@keyword\.repeat/@keyword.control.repeat/g
s/@keyword\.return/@keyword.control.return/g
s/@keyword\.type/@keyword.storage.type/g
s/@module/@namespace/g
s/@number\.float/@constant.numeric.float/g
s/@number/@constant.numeric.integer/g
s/@string\.escape/@constant.character.escape/g
s/@variable\.member/@variable.other.member/g
