(method_list (function_definition name: (identifier) @name) @definition.method)
(method_signature name: (identifier) @name) @definition.method

(source_file (function_definition name: (identifier) @name) @definition.function)
(block (function_definition name: (identifier) @name) @definition.function)
(prompt_definition name: (identifier) @name) @definition.function

(struct_definition name: (type_identifier) @name) @definition.class
(interface_definition name: (type_identifier) @name) @definition.interface
(type_definition name: (type_identifier) @name) @definition.type
(variant name: (identifier) @name) @definition.constructor

(field name: (field_identifier) @name) @definition.field
(embedded_field name: (field_identifier) @name) @definition.field
(static_field name: (field_identifier) @name) @definition.field

(call_expression callee: (identifier) @name) @reference.call
(call_expression callee: (member_expression name: (field_identifier) @name)) @reference.call

(struct_literal type: (type_identifier) @name) @reference.class
(struct_literal type: (member_expression name: (field_identifier) @name)) @reference.class

(impl_block interface: (named_type name: (type_identifier) @name)) @reference.implementation
(named_type name: (type_identifier) @name) @reference.type
