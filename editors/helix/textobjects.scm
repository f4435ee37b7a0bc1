(function_definition body: (block) @function.inside) @function.around
(lambda body: (block) @function.inside) @function.around

((function_definition decorator: (decorator name: (identifier) @_name) body: (block) @test.inside) @test.around
  (#eq? @_name "test"))

(struct_definition body: (_) @class.inside) @class.around
(interface_definition body: (_) @class.inside) @class.around
(impl_block body: (_) @class.inside) @class.around
(type_definition) @class.around

(parameters ((_) @parameter.inside . ","? @parameter.around) @parameter.around)
(arguments ((_) @parameter.inside . ","? @parameter.around) @parameter.around)

(entry value: (_) @entry.inside) @entry.around
(field_list (_) @entry.around)
(array (_) @entry.around)

(comment) @comment.inside
(comment)+ @comment.around
