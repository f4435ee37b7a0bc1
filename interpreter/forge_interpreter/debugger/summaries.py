"""A value on one line, as Forge source would write it. The cost is that of the text shown, however large the value."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice

from forge_interpreter.rules.members import TYPE_KEY, VARIANT_KEY
from forge_interpreter.runtime.definitions import Constructor
from forge_interpreter.runtime.display import display, quote
from forge_interpreter.runtime.shapes import StructType
from forge_interpreter.runtime.values import (
    Description,
    Map,
    Namespace,
    Set,
    Value,
    Wrapper,
    from_key,
    tag_of,
    type_name,
)

SHORT = 120
WHOLE = 1_000_000


def summary(value: Value, width: int = SHORT) -> str:
    pieces: list[str] = []
    length = 0
    # A stack of generators, since a value may nest deeper than Python recurses.
    pending = [_parts(value, width)]
    while pending and length <= width:
        part = next(pending[-1], None)
        if part is None:
            pending.pop()
        elif isinstance(part, str):
            pieces.append(part)
            length += len(part)
        else:
            pending.append(_parts(part[0], width))
    text = "".join(pieces)
    return text if length <= width else text[:width] + "…"


def type_of(value: Value) -> str:
    if type(value) in (StructType, Description):
        return "Type"
    return "Module" if isinstance(value, Namespace) else tag_of(value) or type_name(value)


def fields_of(value: dict[str, Value]) -> Iterator[tuple[str, Value]]:
    hidden = (TYPE_KEY, VARIANT_KEY) if tag_of(value) else ()
    return ((key, item) for key, item in value.items() if key not in hidden)


def key_text(key: str) -> str:
    return key if key.isidentifier() else quote(key)


# Text, or a value to show in its place.
_Part = str | tuple[Value]


def _parts(value: Value, width: int) -> Iterator[_Part]:
    if type(value) is str:
        yield quote(value[: width + 1])
    elif type(value) is float:
        yield display(value) + (".0" if value.is_integer() else "")
    elif type(value) is StructType or type(value) is Description:
        yield f"<type {value.name if isinstance(value, StructType) else value['name']}>"
    elif isinstance(value, Namespace):
        yield f"<module {value.name}>"
    elif isinstance(value, Constructor):
        yield f"<variant of {value.variant_of}>"
    elif isinstance(value, dict):
        yield from _object_parts(value)
    elif isinstance(value, Wrapper):
        yield from _listed(f"{type(value).__name__}(", [value.value], ")")
    elif isinstance(value, Map):
        yield from _listed("map([", ((from_key(key), item) for key, item in value.entries.items()), "])")
    elif isinstance(value, Set):
        yield from _listed("set([", value, "])")
    elif isinstance(value, list):
        yield from _listed("[", value, "]")
    elif type(value) is tuple:
        yield from _listed("(", value, ",)" if len(value) == 1 else ")")
    else:
        yield display(value)


def _object_parts(value: dict[str, Value]) -> Iterator[_Part]:
    tag = tag_of(value)
    is_empty = not list(islice(fields_of(value), 1))
    if tag and VARIANT_KEY in value:
        yield display(value[VARIANT_KEY])
        if not is_empty:
            yield from _listed("(", (item for _, item in fields_of(value)), ")")
        return
    yield f"{tag} {{" if tag else "{"
    for index, (key, item) in enumerate(fields_of(value)):
        yield f"{',' if index else ''} {key_text(key)}: "
        yield (item,)
    yield "}" if is_empty else " }"


def _listed(opener: str, items: Iterable[Value], closer: str) -> Iterator[_Part]:
    yield opener
    for index, item in enumerate(items):
        if index:
            yield ", "
        yield (item,)
    yield closer
