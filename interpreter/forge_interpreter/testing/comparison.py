"""The two sides of a failed `assert_eq`, as text that can be compared line by line."""

from __future__ import annotations

from collections.abc import Iterator
from difflib import unified_diff

from forge_interpreter.rules.members import TYPE_KEY, VARIANT_KEY
from forge_interpreter.runtime.display import display, quote
from forge_interpreter.runtime.values import Map, Set, Value, Wrapper, tag_of

LINE_WIDTH = 60
CONTEXT_LINES = 3
_DEEPEST = 40


def as_source(value: Value, width: int = LINE_WIDTH, depth: int = 0) -> str:
    """A value much as a program would write it, so that `1` and `"1"` differ. A wide one takes several lines."""
    if type(value) is str:
        return quote(value)
    if type(value) is float:
        return f"{display(value)}.0" if value.is_integer() else display(value)
    parts = _parts(value)
    if parts is None:
        return display(value)
    opening, labelled, closing = parts
    items = [label + as_source(item, width, depth + 1) for label, item in labelled] if depth < _DEEPEST else ["..."]
    gap = " " if closing == "}" and items else ""
    flat = f"{opening}{gap}{', '.join(items)}{gap}{closing}"
    if len(flat) <= width and "\n" not in flat:
        return flat
    return "".join([opening, *("\n  " + item.replace("\n", "\n  ") + "," for item in items), "\n", closing])


def _parts(value: Value) -> tuple[str, list[tuple[str, Value]], str] | None:
    if isinstance(value, dict):
        tag = tag_of(value)
        fields = [(key, item) for key, item in value.items() if not (tag and key in (TYPE_KEY, VARIANT_KEY))]
        if tag and type(value.get(VARIANT_KEY)) is str:
            name = value[VARIANT_KEY]
            return (f"{name}(", [("", item) for _, item in fields], ")") if fields else (name, [], "")
        labelled = [(f"{key if key.isidentifier() else quote(key)}: ", item) for key, item in fields]
        return f"{tag} {{" if tag else "{", labelled, "}"
    if isinstance(value, Wrapper):
        return f"{type(value).__name__}(", [("", value.value)], ")"
    if isinstance(value, Map):
        return "map([", [("", pair) for pair in value.items()], "])"
    for kind, opening, closing in ((list, "[", "]"), (tuple, "(", ")"), (Set, "set([", "])")):
        if isinstance(value, kind):
            return opening, [("", item) for item in value], closing
    return None


def sides(expected: Value, actual: Value) -> tuple[str, str]:
    if type(expected) is str and type(actual) is str and "\n" in expected and "\n" in actual:
        return "\n".join(_escaped_lines(expected)), "\n".join(_escaped_lines(actual))
    return as_source(_in_order_of(actual, expected)), as_source(actual)


def _escaped_lines(text: str) -> Iterator[str]:
    return (line.replace("\r", "\\r") for line in text.split("\n"))


def _in_order_of(model: Value, value: Value, depth: int = 0) -> Value:
    """Equality ignores the order of keys, so the diff should too."""
    if depth < _DEEPEST and isinstance(value, dict) and isinstance(model, dict):
        shared = {key: _in_order_of(model[key], value[key], depth + 1) for key in model if key in value}
        return shared | {key: item for key, item in value.items() if key not in shared}
    if depth < _DEEPEST and isinstance(value, list) and isinstance(model, list):
        return [_in_order_of(*pair, depth + 1) for pair in zip(model, value, strict=False)] + value[len(model) :]
    return value


def difference(expected: str, actual: str) -> list[str]:
    """Lines that start with `-` for the expected value, `+` for the actual one, or a space for both."""
    lines = list(unified_diff(expected.split("\n"), actual.split("\n"), lineterm="", n=CONTEXT_LINES))[3:]
    return ["  ..." if line.startswith("@@") else f"{line[0]} {line[1:]}" for line in lines]
