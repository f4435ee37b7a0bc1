"""Python's limits never show, and Forge's give a clear error."""

import sys

import pytest

from tests.interpreter.programs import Run, outcome


def nested(opening, middle, depth, closing="}"):
    return "\n".join([*[opening.replace("#", str(level)) for level in range(depth)], middle, *[closing] * depth])


@pytest.mark.parametrize(
    ("opening", "closing"),
    [
        ("for i# in [1] {", "}"),
        ("let mut i# = 0\nwhile i# < 1 {\ni# += 1", "}"),
        ("try {", "} catch e { println(e.message) }"),
        ("retry 1 times {", "}"),
        ("timeout 1 hour {", "}"),
        ("squad {", "}"),
    ],
)
def test_deeply_nested_blocks(opening, closing):
    body = nested(opening, "xs.push(n)\ntotal += 1\nif n == 2 { return [xs, total] }", 45, closing)
    source = f"let mut total = 0\nfn f() {{\nlet mut xs = []\nfor n in range(5) {{\n{body}\n}}\n}}\nprintln(f())"
    assert outcome(source) == "[[0, 1, 2], 3]"


def test_jumps_leave_deeply_nested_blocks():
    body = nested("safe {", "if n == 1 { continue }\nif n == 3 { break }", 40)
    assert outcome(f"for n in range(9) {{\n{body}\nprint(n)\n}}") == "02"


def test_an_error_in_deeply_nested_loops_shows_one_frame_for_the_function():
    report = Run(f"fn f(xs) {{\n{nested('for i# in [1] {', 'xs[i39]', 40)}\n}}\nf([])").report
    assert "index 1 on array of length 0" in report
    assert report.endswith("  at f (main.fg:42:1)\n  at <main> (main.fg:84:1)\n")


def test_a_long_chain_of_branches():
    branches = " else ".join(f"if n == {at} {{ {at * 2} }}" for at in range(3000))
    arms = "\n".join(f"{at} => {at * 2}" for at in range(3000))
    assert (
        Run(f"fn f(n) {{ {branches} }}\nfn g(n) {{ match n {{ {arms} }} }}\nprintln(f(2999), g(2999))").outcome
        == "5998 5998"
    )


def test_each_branch_of_a_long_chain_is_taken_alone():
    branches = " else ".join(f"if n <= {at} {{ taken.push([{at}][0] + 0 * n) }}" for at in range(160))
    source = f"let mut taken = []\nfor n in range(161) {{ {branches} else {{ taken.push(160) }} }}\nprintln(taken)"
    assert outcome(source) == str(list(range(161)))


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (" + ".join(["x"] * 900), "900"),
        (" && ".join(["x > 0"] * 900), "true"),
        ("[" * 300 + "x" + "]" * 300 + "[0]" * 300, "1"),
        ("same(" * 300 + "x" + ")" * 300, "1"),
        ('"a"' + ".upper()" * 300, "A"),
        ("fn() { " * 120 + "x" + " }()" * 120, "1"),
    ],
    ids=range(6),
)
def test_long_expressions(expression, expected):
    assert outcome(f"fn same(x) {{ x }}\nfn f(x) {{ return {expression} }}\nprintln(f(1))") == expected


@pytest.mark.parametrize(
    ("definition", "call"),
    [
        ("fn down(n) { if n == 0 { 0 } else { 1 + down(n - 1) } }", "down"),
        ("struct S { }\nimpl S { fn down(it, n) { if n == 0 { 0 } else { 1 + it.down(n - 1) } } }", "S { }.down"),
    ],
)
def test_the_recursion_limit(definition, call):
    source = f"{definition}\nprintln({call}(9990))\ntry {{ {call}(10500) }} catch e {{ println(e.code) }}\n{call}(-1)"
    assert outcome(source) == "9990\nE0018\nE0018 maximum recursion depth exceeded (10000)"


@pytest.mark.parametrize("step", ["map([1], fn(x) { f() })", "sort([1, 2], fn(a, b) { f() })", "[1].stream().any(f)"])
def test_runaway_recursion_through_a_builtin_is_caught_in_a_task_too(step):
    assert Run(f"fn f() {{ {step} }}\nawait spawn {{ f() }}").error.code == "E0018"


def test_a_deep_stack_is_shortened():
    lines = Run("fn f() { f() }\nf()").report.splitlines()
    assert len(lines) < 25
    assert lines[-1] == "  at <main> (main.fg:2:1)"


@pytest.mark.parametrize("wrap", ["[v]", "{ a: v }", "Some(v)"])
def test_deeply_nested_values(wrap):
    build = f"fn build(n) {{\nlet mut v = 1\nrepeat n times {{ v = {wrap} }}\nv\n}}\n"
    deep = f"build({200 if sys.version_info[:2] == (3, 12) else 2000})"
    assert Run(build + f"println({deep} == {deep}, len(str({deep})) > 400)").outcome == "true true"
    assert (
        Run(build + "str(build(100000))").outcome == "E0018 maximum recursion depth exceeded: value nested too deeply"
    )
    assert Run(build + "let v = build(100000)\nprintln(await spawn { typeof(v) != null })").outcome == "true"
