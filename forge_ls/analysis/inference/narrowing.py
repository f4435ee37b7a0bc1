"""What a condition proves, on each of its two ways out."""

from __future__ import annotations

from collections.abc import Callable

from forge_interpreter.rules.members import TYPE_KEY
from forge_interpreter.syntax import nodes
from forge_ls.analysis.annotations import GENERIC_TYPES, PLAIN_TYPES, instance_of
from forge_ls.analysis.inference.result import Local, is_interface
from forge_ls.analysis.inference.walk import Flow, Place, Walk
from forge_ls.analysis.model import Kind, Symbol
from forge_ls.analysis.names import resolve_type
from forge_ls.analysis.relations import Fit, fit
from forge_ls.analysis.types import (
    ANY,
    BOOL,
    FUNCTION,
    NEVER,
    NULL,
    Builtin,
    Instance,
    Overloads,
    Signature,
    Type,
    TypeValue,
    is_builtin,
    is_unknown,
    options_of,
    union_of,
    without,
)

# Given one option of a value's type: what it is if the test holds, and what if not.
Test = Callable[[Type], tuple[Type, Type]]


def place_of(walk: Walk, node: nodes.Expression) -> Place | None:
    """The expression has been inferred."""
    if type(node) is nodes.Member:
        outer = place_of(walk, node.receiver)
        return None if outer is None else (*(outer if isinstance(outer, tuple) else (outer,)), node.name.text)
    target = walk.found.targets.get(node) if type(node) is nodes.Name else None
    return (
        target if isinstance(target, Local) or (isinstance(target, Symbol) and target.kind == Kind.VARIABLE) else None
    )


def branch_on(walk: Walk, condition: nodes.Expression) -> tuple[Flow, Flow]:
    """Infers the condition. Gives the flow where it holds, and where it does not."""
    if type(condition) is nodes.Unary and condition.operator == "!":
        walk.found.types[condition] = BOOL
        holds, fails = branch_on(walk, condition.operand)
        return fails, holds
    if type(condition) is nodes.Binary and condition.operator in ("&&", "||"):
        walk.found.types[condition] = BOOL
        left_holds, left_fails = branch_on(walk, condition.left)
        walk.flow = left_holds if condition.operator == "&&" else left_fails
        holds, fails = branch_on(walk, condition.right)
        if condition.operator == "&&":
            return holds, walk.joined([left_fails, fails])
        return walk.joined([left_holds, holds]), fails
    walk.infer(condition)
    return flows_after(walk, condition)


def flows_after(walk: Walk, condition: nodes.Expression) -> tuple[Flow, Flow]:
    """For a condition that has been inferred, and is no `!`, `&&` or `||`."""
    if type(condition) is nodes.Binary and condition.operator in ("==", "!="):
        value, other = condition.left, condition.right
        holds, fails = compared(walk, *((other, value) if type(value) is nodes.Literal else (value, other)))
        return (holds, fails) if condition.operator == "==" else (fails, holds)
    if (
        builtin_called(walk, condition) == "satisfies"
        and type(condition) is nodes.Call
        and len(condition.arguments) == 2
    ):
        required = walk.found.types[condition.arguments[1]]
        if type(required) is TypeValue:
            return _split(walk, condition.arguments[0], _is_a(walk, instance_of(required.symbol)))
    test = builtin_called(walk, condition)
    if test in ("is_some", "is_none") and type(condition) is nodes.Call and condition.arguments:
        condition = condition.arguments[0]
    present, absent = _split(walk, condition, lambda option: (NEVER if option == NULL else option, option))
    return (absent, present) if test == "is_none" else (present, absent)


def compared(walk: Walk, value: nodes.Expression, other: nodes.Expression) -> tuple[Flow, Flow]:
    """The flow where `value == other`, and where not."""
    if type(other) is nodes.Name and other.text == "None":
        return _split(walk, value, lambda option: (option, NEVER if option == NULL else option))
    if type(other) is not nodes.Literal:
        return walk.flow, walk.flow
    if other.value is None:
        return _split(walk, value, _is_null)
    if isinstance(other.value, str):
        if builtin_called(walk, value) in ("typeof", "type") and type(value) is nodes.Call and value.arguments:
            return _split(walk, value.arguments[0], _has_type_name(other.value))
        if type(value) is nodes.Member and value.name.text == TYPE_KEY:
            symbol = resolve_type(walk.part, None, nodes.Name(other.start, other.end, other.value))
            return _split(walk, value.receiver, _is_tagged(instance_of(symbol) if symbol else ANY, other.value))
    return walk.flow, walk.flow


def builtin_called(walk: Walk, node: nodes.Expression) -> str | None:
    target = (
        walk.found.targets.get(node.callee) if type(node) is nodes.Call and type(node.callee) is nodes.Name else None
    )
    return target.name if isinstance(target, Symbol) and target.module.stub_name else None


def _split(walk: Walk, value: nodes.Expression, test: Test) -> tuple[Flow, Flow]:
    flow, place = walk.flow, place_of(walk, value)
    if flow is None or place is None:
        return flow, flow
    whole = flow.get(place) or walk.found.types[value]
    outcomes = [test(option) for option in options_of(whole)]
    holds, fails = (union_of([outcome[side] for outcome in outcomes]) for side in (0, 1))
    return flow if holds == whole else flow | {place: holds}, flow if fails == whole else flow | {place: fails}


def _is_null(option: Type) -> tuple[Type, Type]:
    # An unknown value stays unknown: `if x == null { x = [] }` should not leave it "null or unknown".
    return (
        (NULL, NEVER)
        if option == NULL
        else (option if is_unknown(option) or is_builtin(option, "Option") else NEVER, option)
    )


def _has_type_name(name: str) -> Test:
    if name in ("Function", "Lambda", "BuiltIn"):
        named: Type = FUNCTION
    else:
        named = Builtin(name, (ANY,) * GENERIC_TYPES[name]) if name in GENERIC_TYPES else PLAIN_TYPES.get(name, ANY)

    def test(option: Type) -> tuple[Type, Type]:
        if is_unknown(option) or named == ANY:
            return named, option
        if isinstance(option, Signature | Overloads) or option == FUNCTION:
            return option if named == FUNCTION else NEVER, option
        is_it = (option.name if type(option) is Builtin else "Object") == name
        return (option, NEVER) if is_it else (NEVER, option)

    return test


def _is_tagged(tagged: Type, name: str) -> Test:
    def test(option: Type) -> tuple[Type, Type]:
        if type(option) is Instance and option.symbol.name == name:
            return option, NEVER
        return NEVER if type(option) is Builtin and option.name not in ("Any", "Object") else tagged, option

    return test


def _is_a(walk: Walk, required: Type) -> Test:
    def test(option: Type) -> tuple[Type, Type]:
        verdict = fit(walk.module, option, required)
        if verdict is Fit.YES:
            return option, option if is_interface(option) or walk.module.manifest.extensions else NEVER
        return required if verdict is Fit.MAYBE or is_interface(option) else NEVER, option

    return test


def not_null(whole: Type) -> Type:
    return without(whole, lambda option: option == NULL)
