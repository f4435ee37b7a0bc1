import random

import pytest

from forge_interpreter.syntax.file import SyntaxFile
from forge_interpreter.syntax.items import ABANDONED, MAX_DAMAGED_ITEMS
from tests.support.programs import SAMPLE, random_edit


def fresh(text):
    file = SyntaxFile(text.encode())
    file.refresh()
    return file


def outline(file):
    return [(start, item.kind, item.text) for start, item in zip(file.starts, file.items, strict=True)]


def edit(file, text, start, end, new):
    file.edit(len(text[:start].encode()), len(text[:end].encode()), new.encode())
    return text[:start] + new + text[end:]


@pytest.mark.parametrize("seed", range(12))
def test_items_after_edits_equal_those_of_a_fresh_file(seed):
    rng, text = random.Random(seed), SAMPLE.replace("\n", ["\n", "\r\n", "\r"][seed % 3])
    file, undo = fresh(text), []
    for _ in range(30):
        if undo and rng.random() < 0.45:
            text = edit(file, text, *undo.pop())
        else:
            start, end, new = random_edit(text, rng)
            undo.append((start, start + len(new), text[start:end]))
            text = edit(file, text, start, end, new)
        if rng.random() < 0.7:
            file.refresh()
            assert outline(file) == outline(fresh(text))
            for item in file.damaged:
                assert item.parsed(2026, False).problems


def test_an_edit_keeps_every_other_item():
    file = fresh(SAMPLE)
    before = list(file.items)
    at = SAMPLE.index("return fallback")
    edit(file, SAMPLE, at, at, "{ emp.")
    file.refresh()
    assert [old.name for old, new in zip(before, file.items, strict=True) if old is not new] == ["town"]


def test_text_that_is_not_forge_is_given_up_on():
    file = fresh("let = 1\n" * 5000)
    assert len(file.items) == MAX_DAMAGED_ITEMS + 1
    assert file.items[-1].kind == ABANDONED
