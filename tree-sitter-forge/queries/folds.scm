[
  (arguments)
  (array)
  (block)
  (comment)
  (entry_list)
  (field_list)
  (import_list)
  (match_body)
  (method_list)
  (object)
  (parameters)
  (prompt_definition)
  (raw_string)
  (signature_list)
  (tuple)
  (type_definition)
  (when_body)
] @fold

(import_statement)+ @fold
