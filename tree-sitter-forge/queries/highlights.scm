; Capture names are Neovim's. Of the patterns that match a node, the last wins.

; Names

(identifier) @variable

((identifier) @type
  (#match? @type "^[A-Z]"))

((identifier) @constant
  (#match? @constant "^[A-Z][A-Z0-9_]+$"))

(type_identifier) @type

((type_identifier) @type.builtin
  (#any-of? @type.builtin
    "Any" "Array" "Bool" "Float" "Int" "Json" "Map" "Null" "Object" "Option" "Result" "Set" "String" "Tuple"))

[
  (field_identifier)
  (shorthand_entry)
] @variable.member

(parameter name: (identifier) @variable.parameter)

(named_type namespace: (identifier) @module)
(name_pattern namespace: (identifier) @module)
(constructor_pattern namespace: (identifier) @module)
(import_statement path: (identifier) @module)
(import_statement alias: (identifier) @module)

(struct_literal type: (member_expression receiver: (identifier) @module name: (field_identifier) @type))

((identifier) @variable.builtin
  (#eq? @variable.builtin "it"))

; Functions

(function_definition name: (identifier) @function)
(prompt_definition name: (identifier) @function)
(method_list (function_definition name: (identifier) @function.method))
(method_signature name: (identifier) @function.method)

(call_expression callee: (identifier) @function.call)
(call_expression callee: (member_expression name: (field_identifier) @function.method.call))
(pipe_expression function: (identifier) @function.call)

(decorator "@" @attribute name: (identifier) @attribute)

; Variants

(variant name: (identifier) @constructor)
(constructor_pattern name: (identifier) @constructor)

((name_pattern name: (identifier) @constructor)
  (#match? @constructor "^[A-Z]"))

((call_expression callee: (identifier) @constructor)
  (#match? @constructor "^[A-Z]"))

((identifier) @constructor
  (#eq? @constructor "None"))

; Literals

(comment) @comment
(shebang) @keyword.directive

[
  (string)
  (raw_string)
  (escaped_string)
] @string

(escape_sequence) @string.escape
(integer) @number
(float) @number.float

[
  (true)
  (false)
] @boolean

(null) @constant.builtin

; Punctuation

["(" ")" "[" "]" "{" "}"] @punctuation.bracket

["," "." ":" ";"] @punctuation.delimiter

[
  "!" "!=" "%" "%=" "&&" "*" "*=" "+" "+=" "-" "-=" "->" "..." "/" "/=" "<" "<=" "=" "==" "=>" ">" ">=" ">>" "?"
  "|" "|>" "||"
] @operator

(type_parameters ["<" ">"] @punctuation.bracket)
(named_type ["<" ">"] @punctuation.bracket)

(interpolation ["{" "}"] @punctuation.special)

; Keywords. A soft keyword has one of these nodes only inside its construct.

[
  "agent" "and" "ask" "between" "by" "change" "check" "contains" "craft" "crawl" "download" "empty" "every" "freeze"
  "from" "give" "grab" "impl" "is" "keep" "let" "not" "prompt" "say" "schedule" "set" "sort" "take" "the" "timeout"
  "to" "unpack" "wait" "watch" "where" "whisper" "with" "yell"
  (time_unit)
] @keyword

["interface" "power" "struct" "thing" "type"] @keyword.type

["has" "mut" "pub" "static"] @keyword.modifier

["define" "fn"] @keyword.function

["emit" "return" "yield"] @keyword.return

["else" "if" "match" "nah" "otherwise" "when"] @keyword.conditional

[
  "each" "for" "in" "loop" "repeat" "retry" "times" "while"
  (break_statement)
  (continue_statement)
] @keyword.repeat

["catch" "must" "safe" "try"] @keyword.exception

["async" "await" "forge" "hold" "spawn" "squad"] @keyword.coroutine

["as" "import" "native"] @keyword.import

"as?" @keyword.operator

(import_statement "from" @keyword.import)
(impl_block "for" @keyword)
