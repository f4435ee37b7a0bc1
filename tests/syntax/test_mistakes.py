"""One problem for each mistake, on the token at fault, in words that say what to do."""

import pytest

from forge_interpreter.syntax.lowering import MAX_NESTING
from forge_interpreter.syntax.parse import parse_program

# The source, with the range of its one problem between ⟦ and ⟧, and the message.
MISTAKES = [
    ("say 1\n\nthing A {\n    x: ⟦Int⟧\n\nthing B { y: Int }", "expected `}` to close the `thing` on line 3"),
    ("thing A {\nx: ⟦Int⟧\nthing B {\ny: Int\n}", "expected `}` to close the `thing` on line 1"),
    ("give A {\ndefine f(it) {\nreturn 1\n⟦}⟧\nthing B { }", "expected `}` to close the `give` on line 1"),
    ("fn f(a) {\n    if a {\n        say ⟦1⟧\n    say 2\n}\nfn g() { }", "expected `}` to close the `if` on line 2"),
    ("fn f(a) {\n    foo(a, ⟦b⟧\n    bar()\n}", "expected `)` to close the `(` on line 2"),
    ("if foo(⟦a⟧ {\n    say 1\n}", "expected `)` to close the `(` on line 1"),
    ("foo(a⟦]⟧", "expected `)` to close the `(` on line 1"),
    ("foo()⟦)⟧\nsay 1", "this `)` closes nothing; remove it"),
    ("fn f(a) {\n    if ⟦a⟧\n        say 1\n    }\n    say 2\n}", "expected `{` after `a`"),
    ("let ⟦=⟧ 1", "expected a name after `let`, found `=`"),
    ("let x = ⟦*⟧ 2", "expected a value after `=`, found `*`"),
    ("let x ⟦=⟧\nlet y = 2", "expected a value after `=`"),
    ("fn f(a: ⟦)⟧ {}", "expected a type after `:`, found `)`"),
    ("fn f() {\n    emp⟦.⟧\n    total = 1\n}", "expected a member's name after `.`"),
    ('say "{emp.⟦}⟧"', "expected a member's name after `.`, found `}`"),
    ("say [1, 2 ⟦3⟧]", "expected `,` after `2`, found `3`"),
    ("thing A { name ⟦String⟧ }", "expected `:` after `name`, found `String`"),
    ("try { a ⟦}⟧\nsay 1", "expected `catch` after `}`"),
    ("try { a } ⟦e⟧ {\n    say e\n}", "expected `catch` after `}`, found `e`"),
    ("fn f() {\n    return ⟦ok⟧: true }\n}", "expected `{` before `ok`"),
    ("give A {\n    ⟦area⟧(it) {\n        return 1\n    }\n}", "expected `fn` before `area`"),
    ("if a ⟦=⟧ 1 { }", "expected `==`, found `=`"),
    ("match x {\n  1 ⟦->⟧ 2\n  2 => 3\n}", "expected `=>`, found `->`"),
    ("let ⟦if⟧ = 3", "`if` is a reserved word; choose another name"),
    ("let ⟦Int⟧ = 3", "`Int` is a built-in type; choose another name"),
    ("⟦1⟧ = 2", "only a variable, a field or an element can be assigned to"),
    ("match x { Ok(a) | ⟦Err(b)⟧ => 1 }", "every alternative of this pattern must bind `a`"),
    ("let y = xs\n    ⟦.⟧map(f)", "a line cannot start with `.`; keep the chain on one line"),
    ("if a { 1 } ⟦elif⟧ b { 2 }", "Forge has no `elif`; write `else if`"),
    ("give A {\n    define f(it) { }\n    ⟦def⟧ g(it) { }\n}", "write `fn` instead of `def`"),
    ("map(xs, x ⟦=>⟧ x * 2)", "write a function as `fn(x) { return x }`"),
    ("for i in 0⟦..⟧10 { say i }", "Forge has no `..`; write `range(start, end)`"),
    ("⟦switch⟧ x { case 1: say 1 }", "Forge has no `switch`; write `match`"),
    ("try { a } catch e { } ⟦finally⟧ { b() }", "Forge has no `finally`; put its statements after the `catch` block"),
    ("if ⟦let⟧ Some(x) = y { say x }", "Forge has no `if let` or `while let`; write a `match`"),
    ("for ⟦(⟧k, v) in pairs { say k }", "write the two names with no parentheses: `for key, value in`"),
    ("for ⟦(⟧let i = 0; i < 3; i += 1) { }", "write `for item in items`, or `for i in range(start, end)`"),
    ("try { a } catch ⟦(⟧e) { say e }", "write the name with no parentheses: `catch e {`"),
    ('say "{total⟦:.2f⟧}"', "Forge has no format specs; write `to_fixed(x, 2)` or `pad_start(text, 5)`"),
    ('say "{a} {name⟦:>10⟧} b"', "Forge has no format specs; write `to_fixed(x, 2)` or `pad_start(text, 5)`"),
    ("println(pair⟦.0⟧)", "an item of a tuple is read by index, as in `pair[0]`"),
    ('println("{f(a)} {pair⟦.1⟧}")', "an item of a tuple is read by index, as in `pair[0]`"),
    ("let x = ⟦.5⟧", "a number starts with a digit, as in `0.5`"),
    ("let x = ⟦0xff⟧", "Forge has only decimal numbers"),
    ("say Color⟦::⟧Red", "Forge has no `::`; write `Type.method()`, and a variant's name alone"),
    ("say xs[1⟦:⟧n - 1]", "Forge has no slices; write `slice(items, start, end)` or `substring(text, start, end)`"),
    ("match xs { ⟦[⟧a] => 1 }", "a `match` has no array or tuple patterns; take the value apart with `let` first"),
    (
        "match p {\n  ⟦(⟧a, b) => 1\n}",
        "a `match` has no array or tuple patterns; take the value apart with `let` first",
    ),
    ("sort(xs, (a, b) ⟦=>⟧ a - b)", "write a function as `fn(x) { return x }`"),
    ("if x ⟦in⟧ xs { }", "`in` is not an operator; write `contains(items, value)`"),
    ("let x = n ⟦as⟧ Float", "write `int(value)`, `float(value)` or `str(value)` to convert a value"),
    ("let x = 1 ⟦<<⟧ 2", "Forge has no bit operators; for a power, write `math.pow(base, exponent)`"),
    ("if a ⟦and⟧ b { }", "write `&&` instead of `and`"),
    (
        'println(⟦"abc)⟧\nsay 2',
        'this string does not end on its line; close it with `"`, or use `"""` for several lines',
    ),
    ("say 1\n⟦/*⟧ abc\ndef", "expected `*/` to end this comment"),
    (
        "say ⟦“hi”⟧ + 1",
        'a curly quote (U+201C left double quotation mark); a string takes straight double quotes: "like this"',
    ),
    ("let x =⟦\u00a0⟧1", "this is not a plain space but U+00A0 no-break space; replace it"),
    ("let⟦\u00a0⟧x = 1", "this is not a plain space but U+00A0 no-break space; replace it"),
    ("say⟦\u00a0⟧1", "this is not a plain space but U+00A0 no-break space; replace it"),
    ("say 1\n⟦# note⟧", "a comment starts with `//`, not `#`"),
    ('say "⟦\\d⟧"', "unknown escape `\\d`; write `\\\\d` for a backslash and `d`"),
    ('say "⟦\\uD83D⟧"', "`\\uD83D` is half of a surrogate pair; write the whole character, as in `\\u{1F600}`"),
    ("say ⟦9223372036854775808⟧", "this number is too large for an Int; add `.0` to make it a Float"),
]


def shown(text, **dialect):
    data = text.encode()
    return [
        (
            (data[: one.start] + "⟦".encode() + data[one.start : one.end] + "⟧".encode() + data[one.end :]).decode(),
            one.message,
        )
        for one in parse_program(data, **dialect).problems
    ]


@pytest.mark.parametrize(("marked", "message"), MISTAKES)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_one_mistake(marked, message, line_end):
    marked = marked.replace("\n", line_end)
    assert shown(marked.replace("⟦", "").replace("⟧", "")) == [(marked, message)]


def test_several_mistakes_in_one_function_each_get_their_own():
    found = shown("fn f(a) {\n    foo(a, b\n    let x =\n    let y = [1 2]\n}\nfn g() { }")
    assert [message.split()[1] for _, message in found] == ["`)`", "a", "`,`"]


def test_edition_2027_refuses_natural_statements_and_reads_their_words_as_names():
    assert shown("say 1", edition=2027) == [("⟦say⟧ 1", "`say` was removed in edition 2027; write `println(value)`")]
    [statement] = parse_program(b"check(1, 2)", edition=2027).statements
    assert repr(statement) == "ExpressionStatement(Call(Name('check'), [Literal(1), Literal(2)]))"


@pytest.mark.parametrize("source", ["(" * 5000 + "1" + ")" * 5000, "1" + " + 1" * 5000, "if a {" * 5000 + "}" * 5000])
def test_nesting_past_the_limit_is_refused(source):
    [problem] = parse_program(source.encode()).problems
    assert f"more than {MAX_NESTING} levels" in problem.message


@pytest.mark.parametrize(
    ("source", "value"),
    [
        (r'"\u{e9}\u00e9\uD83D\uDE00"', "éé😀"),
        (r'"\{x\} {} {4} {2,} \\p{L} {"', r"{x} {} {4} {2,} \p{L} {"),
        ('"""\r\na\r\n{b}\\n"""', "a\n{b}\\n"),
        ("1_000e1_0", 1e13),
        ("007", 7),
    ],
)
def test_literals(source, value):
    parsed = parse_program(source.encode())
    assert (parsed.problems, parsed.statements[0].value.value) == ([], value)


def test_a_name_may_hold_a_combining_accent():
    assert shown("let cafe\u0301 = 1\nsay cafe\u0301") == []
