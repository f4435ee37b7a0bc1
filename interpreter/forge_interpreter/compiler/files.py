"""A file's way through the compiler."""

from __future__ import annotations

import _thread
import ast
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from types import CodeType, FunctionType
from typing import Any

from forge_interpreter import stdlib

# Each of these registers its rules.
from forge_interpreter.compiler import calls, declarations, literals, nesting, patterns, tasks  # noqa: F401
from forge_interpreter.compiler.bindings import Binding
from forge_interpreter.compiler.catalog import Catalog
from forge_interpreter.compiler.context import Code, Context
from forge_interpreter.compiler.flow import Flow
from forge_interpreter.compiler.functions import declarations as scope_declarations
from forge_interpreter.compiler.inference import infer
from forge_interpreter.compiler.resolver import Offers, Resolver
from forge_interpreter.compiler.specs import all_specs
from forge_interpreter.compiler.survey import Survey
from forge_interpreter.rules import library
from forge_interpreter.runtime.dispatch import selector
from forge_interpreter.runtime.tasks import current
from forge_interpreter.runtime.units import MAIN_NAME, PIECE_NAME, UNIT_KEY, Unit
from forge_interpreter.runtime.values import Value
from forge_interpreter.syntax import nodes

# The compiler recurses over the AST, and Python's own over the deeper tree that it is given.
_RECURSION_ROOM = 60_000
_compiling = _thread.allocate_lock()


class Options:
    def __init__(self, edition: int, extensions: bool, *, is_entry: bool, filename: str, folder: str | None) -> None:
        self.edition = edition
        self.extensions = extensions
        self.is_entry = is_entry
        self.filename = filename
        self.folder = folder
        self.earlier: dict[str, Binding] = {}

    def builtin(self, name: str) -> Value:
        if (self.edition >= library.REMOVING_EDITION and library.removal(name)) or (
            name == "is_parent" and not self.extensions
        ):
            return None
        return stdlib.find_global(name)


class Compiled:
    def __init__(self, code: CodeType, cx: Context) -> None:
        self.code = code
        self.top_level = {binding.name: binding for binding in cx.resolution.declared[None]}
        self._unit = cx.unit
        self._links = cx.links
        self._selectors = cx.selectors

    def run(self, scope: dict[str, Any]) -> Value:
        """Runs the top level in the current task, and gives the value of its last expression."""
        types = current().types
        scope.update(self._links, __builtins__={})
        scope.update({f"$.{name}": selector(types, name) for name in self._selectors})
        scope.setdefault(UNIT_KEY, {}).update(dict.fromkeys(_identities(self.code), self._unit))
        return FunctionType(self.code, scope)()


@contextmanager
def room_to_recurse() -> Iterator[None]:
    with _compiling:
        limit = sys.getrecursionlimit()
        sys.setrecursionlimit(limit + _RECURSION_ROOM)
        try:
            yield
        finally:
            sys.setrecursionlimit(limit)


def compile_file(
    unit: Unit, statements: list[nodes.Statement], survey: Survey, offers: Offers, options: Options
) -> Compiled:
    with room_to_recurse():
        return _compile(unit, statements, survey, offers, options)


def _compile(
    unit: Unit, statements: list[nodes.Statement], survey: Survey, offers: Offers, options: Options
) -> Compiled:
    statements = _parents_first(statements) if options.extensions else statements
    resolver = Resolver(survey, offers, options.builtin, options.edition)
    resolution = resolver.resolve_file(statements, options.earlier, len(unit.text))
    unit.scopes = resolution.scopes
    for binding in resolution.declared[None]:
        # Locals are faster, and serve where nothing else will look for the variable.
        binding.is_global = binding.captured or not (survey.is_whole and options.is_entry)
        binding.exposed |= not survey.is_whole
    specs = all_specs(statements) if options.edition >= 2027 or options.extensions else {}
    flow = Flow(resolution, survey, Catalog(statements, survey, resolution), specs, options.edition)
    if survey.is_whole:
        infer(flow, statements, not options.is_entry)
    cx = Context(unit, flow, specs, options.builtin)
    cx.is_entry, cx.folder = options.is_entry, options.folder
    main = _top_level(cx, statements)
    nesting.split_deep_blocks(cx, main)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SyntaxWarning)  # such as for `1()`, which is an error only if it runs
        module = compile(ast.Module([main], []), options.filename, "exec", dont_inherit=True)
    return Compiled(_titled(next(one for one in module.co_consts if type(one) is CodeType), MAIN_NAME), cx)


def _top_level(cx: Context, statements: list[nodes.Statement]) -> ast.FunctionDef:
    def give(code: Code) -> None:
        if not code.is_null:
            cx.give_back(code)

    main = cx.definition(MAIN_NAME, [], [])
    with cx.writing_to(main.body):
        for function in cx.resolution.hoisted:
            cx.move_to(function.start)
            declarations.define_function(cx, function)
        cx.statements(None, statements, give)
    main.body[:0] = scope_declarations(cx)
    if cx.method_variables:
        main.body.insert(0, ast.Global(cx.method_variables, **cx.at))
    return main


def _titled(code: CodeType, parent: str) -> CodeType:
    """Gives each function its Forge name: `co_name` is `area`, and `co_qualname` is `Shape.area`."""
    title = code.co_name.partition("#")[0]
    qualified = parent if title == PIECE_NAME else title
    constants = tuple(_titled(one, qualified) if type(one) is CodeType else one for one in code.co_consts)
    return code.replace(co_name=title.rpartition(".")[2], co_qualname=qualified, co_consts=constants)


def _identities(code: CodeType) -> list[int]:
    return [id(code), *[found for one in code.co_consts if type(one) is CodeType for found in _identities(one)]]


def _parents_first(statements: list[nodes.Statement]) -> list[nodes.Statement]:
    """A type may extend one that the file declares further down."""
    declared = {one.name.text: one for one in statements if isinstance(one, (nodes.Struct, nodes.Interface))}
    ordered: dict[nodes.Statement, None] = {}
    seen: set[nodes.Statement] = set()

    def place(statement: nodes.Statement) -> None:
        if statement not in seen:
            seen.add(statement)
            for parent in getattr(statement, "parents", ()):
                if parent.name.text in declared and parent.namespace is None:
                    place(declared[parent.name.text])
            ordered[statement] = None

    for statement in statements:
        place(statement)
    return list(ordered)
