[
  (block)
  (for_statement)
  (function_definition)
  (lambda)
  (match_arm)
  (method_signature)
  (prompt_definition)
  (try_statement)
] @local.scope

(parameter name: (identifier) @local.definition)
(let_statement target: (identifier) @local.definition)
(key_binding name: (identifier) @local.definition)
(key_binding key: (field_identifier) @local.definition !name)
(array_target (identifier) @local.definition)
(tuple_target (identifier) @local.definition)
(for_statement first: (identifier) @local.definition)
(for_statement second: (identifier) @local.definition)
(try_statement error: (identifier) @local.definition)
(grab_statement name: (identifier) @local.definition)

; A capital letter is taken to name a variant.
((name_pattern !namespace name: (identifier) @local.definition)
  (#match? @local.definition "^[a-z_]"))

[
  (identifier)
  (shorthand_entry)
] @local.reference
