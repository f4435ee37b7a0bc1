; In the conventions of nvim-treesitter.

[
  (arguments)
  (array)
  (array_target)
  (block)
  (decorator)
  (entry_list)
  (field_list)
  (import_list)
  (index_expression)
  (match_body)
  (method_list)
  (object)
  (object_target)
  (parameters)
  (parenthesized_expression)
  (prompt_definition)
  (signature_list)
  (tuple)
  (tuple_target)
  (type_definition)
  (when_body)
] @indent.begin

[")" "]" "}"] @indent.branch @indent.end

; A bracket that is not closed yet.
((ERROR ["(" "[" "{"]) @indent.begin
  (#set! indent.immediate 1))

[
  (comment)
  (raw_string)
] @indent.auto
