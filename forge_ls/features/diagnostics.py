"""All that is wrong with a file, as the editor and `forge-ls check` show it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from forge_interpreter.syntax.items import placed
from forge_interpreter.syntax.node import Node
from forge_ls.analysis.checks import check_unit
from forge_ls.analysis.checks.codes import NAMES, Severity
from forge_ls.analysis.checks.findings import Finding
from forge_ls.analysis.checks.remedies import Remedy
from forge_ls.analysis.model import Module, Part
from forge_ls.analysis.outline import outline, units_of
from forge_ls.analysis.targets import Span, name_span, span_of

_UNNECESSARY = ("L0001", "T0010")


@dataclass(slots=True)
class Diagnostic:
    """`problem` says what is wrong, and `hint` what to write instead. The remedies belong to `part`."""

    span: Span
    code: str
    severity: Severity
    problem: str
    hint: str = ""
    related: list[tuple[Span, str]] = field(default_factory=list)
    part: Part | None = None
    remedies: tuple[Remedy, ...] = ()

    @property
    def name(self) -> str:
        return NAMES[self.code]

    @property
    def message(self) -> str:
        return f"{self.problem}; {self.hint}" if self.hint else self.problem

    @property
    def is_unnecessary(self) -> bool:
        return self.code in _UNNECESSARY


def diagnose(module: Module) -> list[Diagnostic]:
    """In the order of the text."""
    file = module.file
    if file.read_error:
        return [Diagnostic(Span(file, 0, 0), "E0001", "error", str(file.read_error))]
    found: list[Diagnostic] = []
    for part in outline(module).parts:
        if part.parsed.problems:
            found += _syntax_errors(part)
        for unit in () if part.is_damaged else units_of(part):
            module.analysis.checkpoint()
            found += [_placed(part, finding) for finding in check_unit(unit)]
    return sorted(found, key=lambda diagnostic: diagnostic.span.start)


def _syntax_errors(part: Part) -> Iterator[Diagnostic]:
    file = part.module.file
    for relative in part.parsed.problems:
        problem = placed(relative, part.start, file.text)
        related = [] if problem.related is None else [(Span(file, problem.related, problem.related + 1), "opened here")]
        yield Diagnostic(Span(file, problem.start, problem.end), problem.code, "error", problem.message, "", related)


def _placed(part: Part, finding: Finding) -> Diagnostic:
    span = Span(part.module.file, part.start + finding.start, part.start + finding.end)
    spans = [(span_of(part, at) if isinstance(at, Node) else name_span(at), text) for at, text in finding.related]
    related = [(found, text) for found, text in spans if found]
    return Diagnostic(
        span, finding.code, finding.severity, finding.problem, finding.hint, related, part, finding.remedies
    )
