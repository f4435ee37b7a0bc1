# ruff: noqa: E501  (a row of a table is one line)
import pytest

from tests.interpreter.programs import Run, outcome, table

FILES = {
    "shapes.fg": """
        println("loading")
        type Shape = Dot | Square(Int)
        struct Point { x: Int = 4 }
        impl Point { fn twice(it) { it.x * 2 } }
        let mut made = 0
        fn make() { made += 1
            made }
        fn nudge(point) { point.move()
            point.twice() }
    """,
    "lib/again.fg": 'import { Dot, make as build } from "../shapes"\nimport "beside"\nlet own = near',
    "lib/beside.fg": "let near = 1",
    "forge_modules/kit/main.fg": "fn tool() { 9 }\nfn half(n) { n / 2 }",
    "relay.fg": 'import { half as again } from "kit"\nimport "kit" as kit',
    "one.fg": 'import "two"',
    "two.fg": 'import "one"',
    "broken.fg": "\nlet = 1",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("source", "expected"),
    table("""
    import "shapes" ; import { build, own } from "lib/again" ; println(make(), build(), made, own, Point { }.twice()) ==> loading | 1 2 0 1 8
    import "shapes.fg" as s ; println(s.Point { }.x, match s.Square(2) { s.Dot => 0, s.Square(n) => n }) ; s.nope ==> loading | 4 2 | E0013 module 'shapes.fg' has no member 'nope'
    import { Dot } from "lib/again" ; println(match 1 { Dot => "dot", _ => "other" }) ==> loading | other
    import "lib/again" ; build() ==> loading | E0003 undefined variable: 'build'
    import { tool } from "kit" ; import { sqrt as root } from "math" ; println(root(tool())) ==> 3
    import "shapes" ; impl Point { fn move(mut it) { it.x += 0.5 } } ; println(nudge(Point { })) ==> loading | 9
    import "shapes" ; impl Point { fn twice(it) { "new" } ; fn move(it) { } } ; println(nudge(Point { })) ==> loading | new
    import "shapes" as s ; s.made = 1 ==> loading | E0006 cannot reassign immutable variable 's'
    import { Point as P } from "shapes" ==> loading | E0019 cannot import 'Point' as 'P': a type keeps its name
    import { nope } from "kit" ==> E0019 import 'kit' does not export 'nope'
    import "kit" as k ; let held = [k] ; println(k.half(4), held[0].half(5.0)) ==> 2 2.5
    import "kit" as k ; println(k.half(4), map([5.0], k.half), k.half(...[7.0])) ==> 2 [2.5] 3.5
    import { half } from "kit" ; import { again } from "relay" ; println(half(4), again(5.0)) ==> 2 2.5
    import "kit" as k ; import { kit } from "relay" ; println(k.half(4), kit.half(5.0)) ==> 2 2.5
    import { half } from "kit" ; println(half(4)) ; import "kit" ; println(half(5.0)) ==> 2 | 2.5
    import "math" as m ==> E0019 cannot import 'math' under another name
    import "one" ==> E0019 circular import: one.fg -> two.fg -> one.fg
    import native "libx" as x ==> E0032 unsupported: `import native` cannot load 'libx'
    fs.write("made.fg", "let fresh = 5") ; import "made" ; println(fresh) ; fs.remove("made.fg") ==> 5
    squad { spawn { import "shapes" ; make() } ; spawn { import "shapes" } } ; import "shapes" ; println(Point { }.twice()) ==> loading | 8
    import "shapes" as s ; println(await spawn { import { make } from "shapes" ; make() ; s.make() }, s.make()) ==> loading | 2 1
    """),
)
def test_imports(source, expected):
    assert outcome(source) == expected


def test_a_missing_file_says_where_it_was_looked_for(tmp_path):
    assert outcome('import "gone"') == f"E0019 cannot import 'gone': file not found (looked for {tmp_path / 'gone.fg'})"


def test_a_syntax_error_in_a_module_is_shown_where_it_is():
    report = Run('println(1)\nimport "broken"').report
    assert report.startswith("broken.fg:2:")
    assert report.endswith("  at <main> (main.fg:2:1)\n")
