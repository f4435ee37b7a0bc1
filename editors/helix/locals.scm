; Helix colours a use of a name as the suffix of its definition says.

[
  (block)
  (function_definition)
  (lambda)
  (method_signature)
  (prompt_definition)
] @local.scope

((parameter name: (identifier) @local.definition.variable.parameter)
  (#not-eq? @local.definition.variable.parameter "it"))

(let_statement target: (identifier) @local.definition.variable)

(identifier) @local.reference
