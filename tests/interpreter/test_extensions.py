# ruff: noqa: E501  (a row of a table is one line)
from pathlib import Path

import pytest

from forge_interpreter.rules.manifest import manifest_for
from tests.interpreter.programs import outcome, table

EXAMPLES = Path(__file__).parents[2] / "examples" / "extensions"
KEYS = """power Hashable { fn hash(it) } ; thing Key { } ; thing Rock { } ; give Key { define hash(it) { 1 } } ; """
BOX = KEYS + "thing Box<T> { items: [T] } ; "


@pytest.mark.parametrize(
    ("source", "expected"),
    table(f"""
    thing A {{ x = 1 }} ; thing B : A {{ y = 2 }} ; thing C : B {{ }} ; give A {{ define m(it) {{ it.x }} ; define s() {{ 0 }} }} ; println(C {{ }}.m(), C {{ }}.y, C.s()) ==> 1 2 0
    thing E {{ n }} ; thing A {{ has e: E }} ; thing B : A {{ }} ; give E {{ define m(mut it) {{ it.n += 1 }} }} ; let mut b = B {{ e: E {{ n: 1 }} }} ; b.m() ; println(b.n) ==> 2
    thing B : A {{ }} ; thing A {{ x = 1 }} ; println(B {{ }}.x) ==> 1
    thing A {{ }} ; thing B {{ }} ; thing C : A, B {{ }} ==> E0017 'C' may extend only one struct
    thing A : A {{ }} ==> E0017 'A' extends itself, through 'A'
    thing A : B {{ }} ; thing B : A {{ }} ==> E0017 'B' extends itself, through 'A'
    thing A : Gone {{ }} ==> E0003 'A' extends 'Gone', which is not defined
    power P {{ }} ; thing A : P {{ }} ==> E0017 'A' can only extend a struct, and 'P' is not one
    thing A {{ x }} ; thing B : A {{ }} ; thing C : B {{ x }} ==> E0017 'C' declares the field 'x' again; it has it from 'A'
    thing S {{ }} ; power P {{ }} ; power Q : P, S {{ }} ==> E0017 'Q' may extend one struct, listed first, and then interfaces; not 'S'
    thing S {{ }} ; power P : S {{ }} ; power Q : P {{ }} ==> E0017 'Q' must first extend 'S' or a substruct of it, as 'P' does
    thing S {{ }} ; thing F {{ }} ; power P : S {{ }} ; println(satisfies(F {{ }}, P)) ; give F the power P {{ }} ==> false | E0017 'F' cannot have the power 'P': it does not extend 'S'
    thing F {{ }} ; power P {{ fn a(it) }} ; power Q : P {{ }} ; give F the power Q {{ }} ==> E0000 'F' does not implement 'a' (from P) required by power 'Q'
    {KEYS}give Hashable {{ define bucket(it) {{ it.hash() + 1 }} }} ; println(Key {{ }}.bucket(), {{ hash: fn() {{ 4 }} }}.bucket()) ; Rock {{ }}.bucket() ==> 2 5 | E0013 no method 'bucket' on Rock
    {KEYS}thing Ring {{ has key: Key }} ; give Hashable {{ define m(it) {{ "shared" }} }} ; give Key {{ define m(it) {{ "own" }} }} ; println(Ring {{ key: Key {{ }} }}.m()) ==> own
    {KEYS}give Hashable {{ define mark(mut it) {{ it.seen = true }} }} ; let mut k = Key {{ }} ; k.mark() ; println(k.seen) ==> true
    {KEYS}fn f<T>(all: [T]) where T: Hashable {{ len(all) }} ; println(f([Key {{ }}])) ; f([Key {{ }}, Rock {{ }}]) ==> 1 | E0017 type error: in a call of 'f', T must satisfy Hashable, and Rock does not
    {KEYS}thing Slot<T> where T: Hashable {{ value: T }} ; Slot {{ value: Key {{ }} }} ; Slot {{ value: 1 }} ==> E0017 type error: in a 'Slot', T must satisfy Hashable, and Int does not
    {BOX}give Box<T> where T: Hashable {{ define m(it) {{ 1 }} }} ; for x in [Key {{ }}, Rock {{ }}] {{ println(Box {{ items: [x] }}.m()) }} ==> 1 | E0013 no method 'm' on Box
    {BOX}give Box {{ define hash(it) {{ 0 }} }} ; give Box<T> the power Hashable where T: Hashable {{ }} ; println(satisfies(Box {{ items: [Rock {{ }}] }}, Hashable)) ==> false
    {BOX}power Holder<T> {{ }} ; give Box<E> the power Holder<E> {{ }} ; give Holder<T> where T: Hashable {{ define m(it) {{ 1 }} }} ; for x in [Key {{ }}, Rock {{ }}] {{ println(Box {{ items: [x] }}.m()) }} ==> 1 | E0013 no method 'm' on Box
    thing C {{ static let mut all = [] }} ; thing D : C {{ }} ; let before = C.all ; C.all.push(1) ; D.all[0] += 1 ; println(C.all, before, await spawn {{ C.all.push(3) }}, C.all) ==> [2] [] [2, 3] [2]
    thing C {{ static let n = 1 }} ; C.n = 2 ==> E0006 cannot reassign immutable static field 'C.n'
    thing C {{ static let xs = [] }} ; C.xs.push(2) ==> E0006 cannot reassign immutable variable 'C.xs'
    thing C {{ static let n = C.n }} ; C.n ==> E0003 static field 'C.n' is used by its own initializer
    {KEYS}thing Sub : Key {{ }} ; println(is_some(Sub {{ }} as? Key), Key {{ }} as? Sub, is_some(Sub {{ }} as? Hashable), 1 as? Key, 1 as? Int) ==> true None true None Some(1)
    {KEYS}thing Sub : Key {{ }} ; println(is_parent(Key, Sub), is_parent(Sub, Key), is_parent(Hashable, Sub), is_parent(Hashable, Rock)) ==> true false true false
    """),
)
def test_extensions(source, expected):
    assert outcome(source, extensions=True) == expected


def test_a_substruct_is_accepted_for_its_parent():
    source = "struct A { }\nstruct B : A { }\nfn f(a: A) { }\nfn g(b: B) { }\nf(B { })\ng(A { })"
    assert outcome(source, extensions=True, edition=2027).endswith("of 'g' must be B, got A")


def test_they_are_off_by_default():
    assert outcome("thing A { }\nthing B : A { }").startswith("L0003")
    assert outcome("is_parent(1, 2)") == "E0003 undefined variable: 'is_parent'"
    given = "power P { }\nthing A { }\ngive P { fn m(it) { 1 } }\nsay 0\nsay A { }.m()"
    assert outcome(given) == "0\nE0013 no method 'm' on A"
    assert outcome(given, extensions=True) == "0\n1"


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.fg")), ids=lambda path: path.name)
def test_an_example_prints_what_its_comments_say(path):
    source = path.read_text(encoding="utf-8")
    expected = [line.partition("// prints: ")[2] for line in source.splitlines() if "// prints: " in line]
    assert expected
    assert outcome(source, extensions=manifest_for(str(EXAMPLES)).extensions).splitlines() == expected
