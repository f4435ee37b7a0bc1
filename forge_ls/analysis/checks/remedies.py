"""What would mend a finding. These are only notes: the edits are worked out when a fix is asked for.

Nodes and offsets belong to the finding's part.
"""

from __future__ import annotations

from dataclasses import dataclass


class Remedy:
    __slots__ = ()


@dataclass(slots=True)
class Replace(Remedy):
    title: str
    start: int
    end: int
    text: str
    is_safe: bool = False
