# ruff: noqa: E501  (a row of a table is one line)
import pytest

from tests.interpreter.programs import Run, shown, table


@pytest.mark.parametrize(
    ("expression", "expected"),
    table(r"""
    len([1], [2]) ==> E0005 len() expects 1 argument, got 2
    "a".upper(1) ==> E0005 upper() expects 1 argument, got 2
    json.parse("\"a\"").upper(1) ==> E0005 upper() expects 1 argument, got 2
    len(5) ==> E0015 len() requires a String, Array, Tuple, Set, Map or Object (got Int)
    join([1], 5) ==> E0015 join() requires (Array, String) (got Array, Int)
    int("-12"), int("+007"), int(3.9), int(true), int(1e30), int(0.0 / 0), float("1e3"), float(".5") ==> -12 7 3 1 9223372036854775807 0 1000 0.5
    int("1_0") ==> E0038 cannot convert '1_0' to Int
    int("9223372036854775808") ==> E0038 cannot convert '9223372036854775808' to Int
    float(" 1") ==> E0038 cannot convert ' 1' to Float
    round(2.5), round(-2.5), round(0.49999999999999994), round(3.14159, 2), floor(-1.5), ceil(1.2), abs(-3), (2.5).round() ==> 3 -3 0 3.14 -2 2 3 3
    to_fixed(2.5, 2), to_fixed(2.5), to_fixed(1.005, 2), to_fixed(-0.001, 2), to_fixed(1.0 / 0, 2) ==> 2.50 3 1.00 0.00 inf
    min(4, 2), max([4, 9]), typeof(min(1, 2.5)), min_of([3, 1]), max_of([3, 1]), sum([]), sum([1, 2.5]) ==> 2 9 Float 1 3 0 3.5
    sum([1, true]) ==> E0015 sum() requires numbers (got Bool)
    split("a,b", ","), split("ab", ""), split(" a  b "), join([1, "a"], "-"), lines("a\r\nb\n") ==> [a, b] [a, b] [a, b] 1-a [a, b]
    substring("héllo", 1, 3), substring("ab", 5), slice("hello", -2), index_of("éa", "a"), last_index_of("aba", "a"), count("aaa", "aa") ==> él  lo 1 2 1
    pad_start("7", 3, "0"), pad_end("a", 2, "."), pad_start("ab", -1), repeat_str("ab", 2), reverse("ab"), replace("aa", "a", "b") ==> 007 a. ab abab ba bb
    title("hELLO  you"), capitalize("hELLO"), slugify("A, b!"), snake_case("myAPIKey x"), camel_case("a_b-c") ==> Hello You Hello a-b my_api_key_x aBC
    chr(233), ord("😀"), len(uuid()), trim(" a "), upper("é"), lower("É"), starts_with("ab", "a"), ends_with("ab", "a") ==> é 128512 36 a É é true false
    chr(55296) ==> E0015 chr() requires the code point of a character (got 55296)
    repeat_str("ab", 1000000000) ==> E0015 repeat_str() result size must be at most 1073741824 characters (got 2000000000)
    range(1000000000000) ==> E0015 range() count must be at most 100000000 (got 1000000000000)
    "a b".words(), "é".bytes(), "ab".chars(), "ab".char_at(2), "a b/é".encode_uri(), "%C3%A9".decode_uri() ==> [a, b] [195, 169] [a, b] null a%20b%2F%C3%A9 é
    " a ".trim_start() + " a ".trim_end(), "".is_empty(), "-1.5".is_numeric(), "a1".is_alpha(), "a1".is_alphanumeric() ==> a  a true true false true
    contains([true], 1), contains([1], 1.0), contains({ a: 1 }, "a"), contains(set([[1]]), [1]), index_of([true, 1], 1) ==> false true true true 1
    first([]), last([1, 2]), take_n([1, 2], 1), skip([1, 2], 1), compact([0, null, None, false]), unique([1, 1.0, "1", true]) ==> null 2 [1] [2] [0] [1, 1, true]
    flatten([[1], 2]), zip([1, 2], ["a"]), chunk([1, 2, 3], 2), enumerate(["a"])[0].index, frequencies([1, 1]) ==> [1, 2] [[1, a]] [[1, 2], [3]] 0 { "1": 2 }
    sort([2, 1.5, 10]), sort(["b", 1, "a"]), sort([1, 2], fn(a, b) { b - a }), sort_by(["bb", "a"], len), sort(shuffle([1, 2])), sample([4]) ==> [1.5, 2, 10] [1, a, b] [2, 1] [a, bb] [1, 2] 4
    sort([1, 2], fn(a, b) { a > b }) ==> E0015 sort() requires a comparator that returns a number (got Bool)
    filter([1, 2], fn(x) { x > 1 }), reduce([1, 2], 10, fn(a, x) { a + x }), find([1], fn(x) { x > 1 }), flat_map([1], fn(x) { [x, x] }) ==> [2] 13 null [1, 1]
    any([], len), all([], len), partition([1, 2], fn(x) { x > 1 }), group_by([1, 2, 3], fn(x) { x % 2 }), for_each([], len) ==> false true [[2], [1]] { "1": [1, 3], "0": [2] } null
    get({ a: [5] }, "a.0"), get({ "a.b": 1 }, "a.b"), get({ a: null }, "a", 1), get([1], -1, "d"), has_key({ a: 1 }, "b") ==> 5 1 null d false
    keys({ a: 1 }), values({ a: 1 }), from_entries(entries({ a: 1 })), pick({ a: 1, b: 2 }, ["b"]), omit({ a: 1, b: 2 }, ["b"]), merge({ a: 1 }, { a: 2 }) ==> [a] [1] { "a": 1 } { "b": 2 } { "a": 1 } { "a": 2 }
    diff({ a: 1, b: 1 }, { a: 2, c: 1 }), diff(1, 1) ==> { "a": { "from": 1, "to": 2 }, "b": { "removed": 1 }, "c": { "added": 1 } } null
    set([1, 1.0, true, 0.0 / 0, 0.0 / 0, { a: 1, b: 2 }, { b: 2, a: 1 }]).len(), set([1, 2]).diff(set([2])).union(set([3])).intersect(set([3, 1])) ==> 4 set(1, 3)
    map([(1, "a")]).set(1.0, "b").set([2], "c").remove(3).to_array(), map([((1, 2), 3)]).get((1, 2)), map().has(1) ==> [(1, b), ([2], c)] 3 false
    range(9).stream().map(fn(x) { 6 / (2 - x) }).skip(1).take(1).chain([0].stream()).zip("ab".stream()).enumerate().collect() ==> [(0, (6, a)), (1, (0, b))]
    [1].stream().first(), [1].stream().find(fn(x) { x > 1 }), [1, 2].stream().sum(), set([1]).stream().count() ==> Some(1) None 3 1
    unwrap(Some(1)), unwrap_or(Err(1), 2), unwrap_err(Err(1)), is_ok(Ok()), is_err(Err()), is_some(None), is_none(null) ==> 1 2 1 true true false true
    unwrap(Err("no")) ==> E0023 unwrap() called on Err: no
    assert_eq(1, "1", "kinds") ==> E0021 assertion failed: kinds: expected `"1"`, got `1`
    assert_throws(fn() { 1 / 0 }), yolo(fn() { bruh() }), ghost(fn() { 1 }), bet(1), ick(0), no_cap(1, 1.0), assert_ne(1, 2) ==> true None 1 true true true null
    assert_throws(fn() { 1 }) ==> E0021 assertion failed: expected the function to fail, but it succeeded
    """),
)
def test_builtins(expression, expected):
    assert shown(expression) == expected


def test_the_streams():
    run = Run('print(input(), 1)\nyell("a")\nwhisper("B")\neprint("x")\neprintln(sus([1]))', stdin="typed \n")
    assert run.stdout == "typed 1A\nb\n"
    assert run.stderr == "xSUS CHECK: [1] (Array)\n[1]\n"
