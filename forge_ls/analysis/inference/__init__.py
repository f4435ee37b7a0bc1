"""Infers one unit at a time: what each name means, and the type of each expression."""

from __future__ import annotations

from forge_ls.analysis.inference.result import Inference, is_interface
from forge_ls.analysis.model import Unit
from forge_ls.analysis.queries import query

__all__ = ["Inference", "infer", "is_interface"]


@query(initial=Inference(), fallback=Inference(gave_up=True), agree=Inference.agrees_with)
def infer(unit: Unit, guess: int) -> Inference:
    """With `guess` at 0 it holds only what is certain. Above, see `symbol_types`."""
    # Its rules ask for the types of symbols, which in turn ask here.
    from forge_ls.analysis.inference.declarations import infer_unit

    return infer_unit(unit, guess)
