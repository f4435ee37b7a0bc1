from __future__ import annotations

from collections.abc import Iterator, Sequence

from lsprotocol import types

from forge_ls.analysis.model import Module
from forge_ls.features.diagnostics import Diagnostic, diagnose
from forge_ls.features.edits import Change
from forge_ls.features.quick_fixes import quick_fixes, safe_fixes
from forge_ls.server.handlers.diagnostics import converted
from forge_ls.server.routes import handles
from forge_ls.server.session import Json, Session

QUICK_FIX, REFACTOR, FIX_ALL = "quickfix", "refactor", "source.fixAll.forge"
MAX_DIAGNOSTICS_FIXED = 20  # a selection of the whole file would fill the menu
_OPTIONS = types.CodeActionOptions([QUICK_FIX, REFACTOR, FIX_ALL], resolve_provider=False)


@handles(types.TEXT_DOCUMENT_CODE_ACTION, _OPTIONS, gives_way=True)
def code_actions(session: Session, params: types.CodeActionParams) -> list[Json]:
    module = session.module(params.text_document.uri)
    start, end = session.offsets(module.file, params.range)
    only = params.context.only
    actions: list[Json] = []
    if _is_wanted(QUICK_FIX, only):
        here = [one for one in diagnose(module) if one.span.start <= end and start <= one.span.end]
        actions += [action for one in here[:MAX_DIAGNOSTICS_FIXED] for action in _fixes(session, module, one)]
    if only and _is_wanted(FIX_ALL, only) and (changes := safe_fixes(module, diagnose(module))):
        whole = Change("Make every safe fix", [edit for change in changes for edit in change.edits])
        actions.append(_action(session, whole, FIX_ALL))
    return actions


def _is_wanted(kind: str, only: Sequence[str] | None) -> bool:
    return not only or any(
        not wanted or f"{kind}.".startswith(f"{getattr(wanted, 'value', wanted)}.") for wanted in only
    )


def _fixes(session: Session, module: Module, diagnostic: Diagnostic) -> Iterator[Json]:
    for change in quick_fixes(module, diagnostic):
        if session.can_create_files or not change.new_files:
            action = _action(session, change, QUICK_FIX)
            yield action | {"diagnostics": [converted(session, diagnostic)], "isPreferred": change.is_preferred}


def _action(session: Session, change: Change, kind: str) -> Json:
    return {"title": change.title, "kind": kind, "edit": session.workspace_edit(change.edits, change.new_files)}
