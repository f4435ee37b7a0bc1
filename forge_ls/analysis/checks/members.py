"""`receiver.name`, where the receiver has no such member, or not in that way."""

from __future__ import annotations

from forge_interpreter.syntax import nodes
from forge_ls.analysis.checks.findings import Checker, checks
from forge_ls.analysis.checks.remedies import Replace
from forge_ls.analysis.checks.wording import short_source, suggestion
from forge_ls.analysis.members import Outcome
from forge_ls.analysis.shapes import Reach, shape_of, slots
from forge_ls.analysis.types import Instance


@checks(nodes.Member)
def _member(checker: Checker, node: nodes.Member) -> None:
    use = checker.found.members.get(node.name)
    if use is None or use.is_write or len(use.found) != 1:
        return
    found, name = use.found[0], node.name
    if type(found.receiver) is not Instance:
        return
    owner = found.receiver.symbol
    if found.outcome is Outcome.OUT_OF_REACH and found.slot:
        way = ".".join([*found.slot.way, name.text])
        path = f"{short_source(checker.part, node.receiver)}.{way}"
        problem = f"`{name.text}` is in `{'.'.join(found.slot.embeds)}`, and delegation reaches only one level"
        fix = Replace(f"Change to `{path}`", name.start, name.end, way, True)
        checker.report(
            "C0001", "error", name, problem, f"write `{path}`", [(found.slot.symbol, "declared here")], [fix]
        )
    elif found.outcome is Outcome.MISSING:
        table = slots(shape_of(checker.module, owner))
        names = [key for key, same in table.items() if same[0].reach is Reach.REACHABLE]
        hint, fixes = suggestion(name, name.text, names, "declare it")
        problem = f"`{owner.name}` has no {'method' if use.is_call else 'field'} `{name.text}`"
        checker.report("T0007", "error", name, problem, hint, [(owner, "declared here")], fixes)
