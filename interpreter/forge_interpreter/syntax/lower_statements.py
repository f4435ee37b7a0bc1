"""Blocks, and the statements that declare no type or function."""

from __future__ import annotations

from tree_sitter import Node as TreeNode

from forge_interpreter.syntax import nodes
from forge_interpreter.syntax.lowering import Lowering, lower_name, lowers
from forge_interpreter.syntax.node import Node

# Statements whose node takes these fields, in this order.
_PLAIN: dict[str, tuple[type[Node], tuple[str, ...]]] = {
    "break_statement": (nodes.Break, ()),
    "continue_statement": (nodes.Continue, ()),
    "return_statement": (nodes.Return, ("value",)),
    "yield_statement": (nodes.Yield, ("value",)),
    "for_statement": (nodes.For, ("first", "second", "iterable", "body")),
    "while_statement": (nodes.While, ("condition", "body")),
    "loop_statement": (nodes.Loop, ("body",)),
    "repeat_statement": (nodes.Repeat, ("count", "body")),
    "retry_statement": (nodes.Retry, ("count", "body")),
    "try_statement": (nodes.Try, ("body", "error", "handler")),
    "wait_statement": (nodes.Wait, ("duration",)),
    "timeout_statement": (nodes.Timeout, ("duration", "body")),
    "schedule_statement": (nodes.Schedule, ("duration", "body")),
    "watch_statement": (nodes.Watch, ("path", "body")),
    "grab_statement": (nodes.Grab, ("name", "url", "options")),
    "download_statement": (nodes.Download, ("url", "destination")),
    "crawl_statement": (nodes.Crawl, ("url",)),
}
_CHECK_TESTS = {None: "truthy", "empty": "not empty", "contains": "contains", "between": "between"}


def lower_statements(lowering: Lowering, node: TreeNode) -> list[nodes.Statement]:
    statements: list[nodes.Statement] = []
    for child in node.named_children:
        if child.is_extra or child.type == "shebang":
            continue
        lowered = lowering.lower(child)
        if type(lowered) is list:
            statements += lowered
        elif isinstance(lowered, nodes.Expression):
            statements.append(nodes.ExpressionStatement(lowered.start, lowered.end, lowered))
        else:
            if type(lowered) is nodes.Function and lowered.decorators:
                statements += _detach_server(lowered, child)
            statements.append(lowered)
    return statements


def _detach_server(function: nodes.Function, node: TreeNode) -> list[nodes.Decorator]:
    """`@server` configures the program, whatever follows it."""
    count = max((index + 1 for index, one in enumerate(function.decorators) if one.name.text == "server"), default=0)
    detached, function.decorators = function.decorators[:count], function.decorators[count:]
    function.start = [child for child in node.children if not child.is_extra][count].start_byte
    return detached


@lowers("block")
def _block(lowering: Lowering, node: TreeNode) -> Node:
    return nodes.Block(*node.byte_range, lower_statements(lowering, node))


@lowers(*_PLAIN)
def _plain(lowering: Lowering, node: TreeNode) -> Node:
    kind, fields = _PLAIN[node.type]
    return kind(*node.byte_range, *[lowering.field(node, name) for name in fields])


@lowers("expression_statement")
def _expression_statement(lowering: Lowering, node: TreeNode) -> Node:
    return nodes.ExpressionStatement(*node.byte_range, lowering.lower(node.children[0]))


@lowers("say_statement")
def _say(lowering: Lowering, node: TreeNode) -> Node:
    call = nodes.Call(*node.byte_range, lower_name(lowering, node.children[0]), [lowering.field(node, "value")])
    return nodes.ExpressionStatement(call.start, call.end, call)


@lowers("let_statement")
def _let(lowering: Lowering, node: TreeNode) -> Node:
    target = lowering.field(node, "target")
    if type(target) is nodes.Name:
        lowering.declaring(target)
    mutable = lowering.word(node, "mutable") is not None
    return nodes.Let(*node.byte_range, mutable, target, lowering.field(node, "type"), lowering.field(node, "value"))


@lowers("object_target")
def _object_target(lowering: Lowering, node: TreeNode) -> Node:
    return nodes.ObjectTarget(*node.byte_range, lowering.contents(node))


@lowers("key_binding")
def _key_binding(lowering: Lowering, node: TreeNode) -> Node:
    name = lowering.field(node, "name") or lowering.field(node, "key")
    return nodes.KeyBinding(*node.byte_range, lowering.field(node, "key"), name)


@lowers("array_target")
def _array_target(lowering: Lowering, node: TreeNode) -> Node:
    return nodes.ArrayTarget(*node.byte_range, lowering.fields(node, "name"), lowering.field(node, "rest"))


@lowers("tuple_target")
def _tuple_target(lowering: Lowering, node: TreeNode) -> Node:
    return nodes.TupleTarget(*node.byte_range, lowering.fields(node, "name"))


@lowers("assignment")
def _assignment(lowering: Lowering, node: TreeNode) -> Node:
    target, written = lowering.field(node, "target"), lowering.word(node, "operator") or "="
    if not isinstance(target, nodes.Name | nodes.Member | nodes.Index):
        lowering.report(target.start, target.end, "only a variable, a field or an element can be assigned to")
    operator = None if written in ("=", "to") else written[0]
    return nodes.Assign(*node.byte_range, target, operator, lowering.field(node, "value"))


@lowers("check_statement")
def _check(lowering: Lowering, node: TreeNode) -> Node:
    test = _CHECK_TESTS[lowering.word(node, "test")]
    return nodes.Check(*node.byte_range, lowering.field(node, "value"), test, lowering.fields(node, "operand"))


@lowers("duration")
def _duration(lowering: Lowering, node: TreeNode) -> Node:
    unit = node.child_by_field_name("unit")
    written = "seconds" if unit is None else lowering.text[unit.start_byte : unit.end_byte].decode()
    plural = "milliseconds" if written == "ms" else written.removesuffix("s") + "s"
    return nodes.Duration(*node.byte_range, lowering.field(node, "amount"), plural)
