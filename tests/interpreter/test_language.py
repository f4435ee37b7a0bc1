# ruff: noqa: E501  (a row of a table is one line)
import pytest

from tests.interpreter.programs import outcome, shown, table


@pytest.mark.parametrize(
    ("expression", "expected"),
    table(r"""
    -7 / 2, 7 / -2, -7 % 2, 7 % -2, 7.0 / 2, -5.5 % 2 ==> -3 -3 -1 1 3.5 -1.5
    9223372036854775807 + 1, typeof(-9223372036854775807 - 2), typeof(3037000500 * 3037000500) ==> 9223372036854776000 Float Float
    (-9223372036854775807 - 1) / -1, -(-9223372036854775807 - 1) ==> 9223372036854776000 9223372036854776000
    1.0 / 0, -1 / 0.0, 0.0 / 0, 1 / -0.0, 5.5 % 0 ==> inf -inf NaN -inf NaN
    4.0, 1e21, 1.5e-7, 0.1 + 0.2 ==> 4 1000000000000000000000 0.00000015 0.30000000000000004
    1 % 0 ==> E0008 modulo by zero
    true == 1, [true] == [1], { a: 0 } == { a: false }, [2] == [2.0], Ok(1) == Ok(true), null == None ==> false false false true false false
    2 || 0, 0 && 1, !"", !Err(1), !Some(0), !{}, !set() ==> true false true true false true true
    "a" + 1 + null, 1.0 + "a", [1] + [2] ==> a1null 1a [1, 2]
    true + 1 ==> E0007 cannot apply `+` to Bool and Int
    "a" * 2 ==> E0007 cannot apply `*` to String and Int
    [1] < [2] ==> E0007 cannot apply `<` to Array and Array
    -"a" ==> E0007 cannot negate String
    [1, "a", { b: "c\n", d: [Some(1), None, (1, 2)] }], Ok("x"), (1,) ==> [1, a, { "b": "c\n", "d": [1, null, [1, 2]] }] Ok(x) (1,)
    len, fn() { 1 }, typeof(len), typeof(fn() { 1 }), typeof(math) ==> <builtin len> <lambda> BuiltIn Lambda Object
    [1, 2][-1], (1, 2)[0], { a: 1 }["a"], "é😀".len, [1].len ==> 2 1 1 2 1
    [1][1] ==> E0009 index out of bounds: index 1 on array of length 1
    [1, 2][true] ==> E0011 cannot index Array with Bool
    [1, 2][0.0] ==> E0011 cannot index Array with Float
    json.parse("\"ab\"")[0] ==> E0011 cannot index String with Int
    { a: 1 }["b"] ==> E0010 key 'b' not found
    { a: 1 }.b ==> E0013 no field 'b' on object
    null.a ==> E0012 cannot access field 'a' on Null
    (5).a ==> E0014 cannot access field 'a' on Int
    (5)() ==> E0004 cannot call a value of type Int
    "a".nope() ==> E0013 no method 'nope' on String
    math.nope(1) ==> E0013 module 'math' has no member 'nope'
    nope ==> E0003 undefined variable: 'nope'
    [0, ...[1, 2], ...(3, 4)], { ...{ a: 1 }, b: 2 }, max(...[1, 5]) ==> [0, 1, 2, 3, 4] { "a": 1, "b": 2 } 5
    when 15 { < 13 -> "child", < 20 -> "teen", else -> "adult" }, when "a" { < 1 -> 1 } ==> teen null
    match Ok(Some(2)) { Ok(Some(1 | 3)) => "odd", Ok(Some(n)) if n > 5 => "big", Ok(x) => x } ==> Some(2)
    match 3.0 { 3 => "three", _ => "other" }, match true { 1 => "one", _ => "other" } ==> three other
    match 1 { 2 => 2 } ==> E0026 non-exhaustive match: no arm takes 1
    [{ n: 2 }, { n: 1 }, { m: 0 }] >> keep where n > 0 >> sort by n >> take 1, 4 |> str |> len ==> [{ "n": 1 }] 1
    must Ok(1), must 2, await 3, freeze [4] ==> 1 2 3 [4]
    must Err("no") ==> E0023 must failed: no
    """),
)
def test_expressions(expression, expected):
    assert shown(expression) == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    table("""
    let x = 1 ; x = 2 ==> E0006 cannot reassign immutable variable 'x'
    x = 2 ==> E0003 undefined variable: 'x'
    fn f() { late = 2 } ; f() ; let mut late = 1 ==> E0003 undefined variable: 'late'
    fn f() { late } ; let late = 1 ; println(f()) ; let late = 2 ; println(f()) ==> 1 | 2
    let x = 1 ; if true { let f = fn() { x } ; let x = 2 ; println(f(), x) } ==> 1 2
    fn total(xs) { sum(xs) } ; println(total([1, 2])) ; let sum = 5 ; println(sum) ==> 3 | 5
    println(len("ab")) ; fn len(x) { 0 } ; println(len("ab")) ==> 2 | 0
    fn f() { fn even(n) { n == 0 || odd(n - 1) } ; fn odd(n) { n != 0 && even(n - 1) } ; even(4) } ; println(f()) ==> true
    let mut fs = [] ; for i in range(2) { let mut n = i ; fs.push(fn() { n += 10 ; n }) } ; println(fs[0](), fs[0](), fs[1]()) ==> 10 20 11
    let mut fs = [] ; for i in range(2) { fn down(n) { if n == 0 { i } else { down(n - 1) } } ; fs.push(down) } ; println(fs[0](2)) ==> 0
    let mut fs = [] ; let mut i = 0 ; while i < 2 { let [a] = [i] ; fs.push(fn() { fn() { a } }) ; i += 1 } ; println(fs[0]()()) ==> 0
    for i in [1] { let f = fn() { later } ; safe { f() ; println("early") } ; let later = i ; println(f()) } ==> 1
    fn f(a, b = a + 1) { [a, b] } ; println(f(1), f(1, null)) ; f() ==> [1, 2] [1, null] | E0005 fn f expects 1 to 2 arguments, got 0
    println(map([1], fn(x, missing) { missing }), map([1], fn() { 2 }), map([1], str)) ==> [null] [2] [1]
    let o = { f: fn(x) { x } } ; println(o.f(1)) ; o.f() ==> 1 | E0005 fn <lambda> expects 1 argument, got 0
    fn f() { let x = 1 } ; fn g() { safe { 1 / 0 } } ; fn h() { safe { 2 } } ; println(f(), g(), h()) ==> null null 2
    let { a, b: c, d } = { a: 1, b: 2 } ; let [x, y, ...rest] = [3] ; let (p, q) = (4, 5) ; println(a, c, d, x, y, rest, p, q) ==> 1 2 null 3 null [] 4 5
    let [a] = 1 ==> E0028 cannot destructure Int as an array
    for k, v in map([(1, 2)]) { println(k, v) } ; for k in { a: 1 } { println(k) } ; for x in 1 { } ==> 1 2 | a | E0000 cannot iterate over Int
    for i in range(5, 0, -2) { print(i) } ; repeat 2 times { print("r") } ; for i in range(1.5) { } ==> 531rrE0015 range() requires integer arguments (got Float)
    for i in range(9) { let x = if i == 2 { break } else { i } ; print(x) } ==> 01
    fn stop() { break } ; for i in [1] { stop() } ==> E0027 break outside of loop
    for i in range(4) { retry 2 times { if i == 1 { continue } ; if i == 3 { break } } ; print(i) } ==> 02
    retry 2 times { print("x") ; 1 / 0 } ==> xxE0041 retry failed after 2 attempts: division by zero
    fn f(r) { try { Ok(r? + 1) } catch e { } ; return Ok(r? + 1) } ; println(f(Ok(1)), f(Err("e"))) ; f(Err("top"))? ==> Ok(2) Err(e) | E0024 unhandled error: top
    try { [1][2] } catch e { println(e.type, e.code, e.hint) } ==> IndexError E0009 valid indices are 0 to 0 (or -1 to -1 from the end)
    check "a@b" contains "@" ; check 5 is between 1 and 9 ; check [] is not empty ==> E0022 check failed: [] did not pass validation
    fn f() { yield 1 } ; f() ==> E0032 yield/emit is not supported yet
    println(1) ; return 2 ; println(3) ==> 1
    let mut xs = [1] ; push(xs, 2) ; println(pop(xs), pop(xs), pop(xs)) ==> 2 1 null
    let mut xs = [1] ; xs[1] = 2 ==> E0009 index out of bounds: index 1 on array of length 1
    let mut n = 1 ; n.a = 2 ==> E0014 cannot set field 'a' on Int
    let class = 1 ; let __builtins__ = 2 ; let __debug__ = 3 ; fn True() { 4 } ; println(class + __builtins__ + __debug__ + True()) ==> 10
    println(len.__class__) ==> E0014 cannot access field '__class__' on BuiltIn
    [1].append(2) ==> E0013 no method 'append' on Array
    eval("1") ==> E0003 undefined variable: 'eval'
    """),
)
def test_statements(source, expected):
    assert outcome(source) == expected


PEOPLE = """
    thing Geo { lat: Float }
    thing Address { city: String, has geo: Geo }
    thing Badge { city: String = "none", id }
    thing Employee { name: String, has addr: Address, has badge: Badge }
    give Geo { define north(it) { return it.lat > 0 } }
    give Address {
        define full(it, sep) { return it.city + sep }
        define len(it) { return 99 }
        define unknown() { return "?" }
    }
    give Badge { define full(it) { return "badge" } }
    power Postal { fn full(it, sep) }
    let mut emp = Employee { name: "Ann", addr: Address { city: "Oslo", geo: Geo { lat: 1.5 } }, badge: Badge { id: 7 } }
    let opaque = json.parse(json.stringify(emp))
"""


@pytest.mark.parametrize("receiver", ["emp", "opaque"])
@pytest.mark.parametrize(
    ("source", "expected"),
    table("""
    println(X.city, X.id, X.badge.city, X.geo.lat, X.addr.lat) ==> Oslo 7 none 1.5 1.5
    println(X.full("!"), X.len(), X.addr.north(), satisfies(X, Postal), satisfies(X.geo, Postal)) ==> Oslo! 99 true true false
    X.lat ==> E0013 no field 'lat' on Employee
    X.north() ==> E0013 no method 'north' on Employee
    X["city"] ==> E0010 key 'city' not found
    X.full() ==> E0005 method full expects 1 argument, got 0
    X.name() ==> E0004 cannot call a value of type String
    X.unknown() ==> E0013 no method 'unknown' on Employee
    let mut e = X ; e.city = "Rome" ; println(e.city, e.addr.city, e.full("")) ==> Rome Oslo Oslo
    let mut e = X ; e.full = fn(x) { x } ; println(e.full(1)) ==> 1
    let { city } = X ; println(city, [X] where city == "Oslo" >> take 0) ==> Oslo []
    give Employee the power Postal { } ; give Employee { define full(it) { "own" } } ; println(X.full()) ==> own
    """),
)
def test_delegation(receiver, source, expected):
    assert outcome(PEOPLE + source.replace("X", receiver)) == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    table("""
    let mut n = 1 ; struct S { a, b = n } ; n = 2 ; println(S { __type__: "T", a: 0 }, S { a: 1, b: 5 }) ==> { "b": 1, "a": 0, "__type__": "S" } { "b": 5, "a": 1, "__type__": "S" }
    struct S { } ; impl S { fn make() { S { } } ; fn get(it) { 1 } } ; println(S.make().get()) ; S.get() ==> 1 | E0013 no static method 'get' on S
    struct S { } ; safe { S { }.m() ; println("early") } ; impl S { fn m(it) { 1 } } ; println(S { }.m()) ==> 1
    struct S { } ; impl S { fn m(it) { 1 } } ; print(S { }.m()) ; impl S { fn m(it) { 2 } } ; print(S { }.m()) ==> 12
    interface I { fn m() } ; struct S { } ; impl I for S { } ==> E0000 'S' does not implement 'm' required by power 'I'
    struct S { n } ; impl S { fn set(it) { it.n = 1 } } ; S { n: 0 }.set() ==> E0006 cannot reassign immutable variable 'it'
    struct S { n } ; impl S { fn set(mut it) { it.n = 1 } } ; S { n: 0 }.set() ==> E0006 cannot update a temporary value with 'set'
    type T = A(Int) | B ; impl T { fn zero() { A(0) } } ; println(T.zero()._0, B == B, T.variants) ; A() ==> 0 true [A, B] | E0005 A() expects 1 argument, got 0
    type Maybe = Some(Int) | None ; println(match Some(1) { None => 0, Some(n) => n }, match None { Some(n) => n, None => 0 }) ==> 1 0
    """),
)
def test_types(source, expected):
    assert outcome(source) == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    table("""
    println("a" + 1) ==> E0034 cannot add String and Int
    fn f(x) { let mut s = "a" ; s += x } ; f("b") ; f(1) ==> E0034 cannot add String and Int
    let mut xs = [1] ; let ys = push(xs, 2) ; xs = push(xs, 3) ; println(xs, ys) ==> [1, 3] [1, 2]
    bruh("x") ==> E0003 undefined variable: 'bruh'
    fn f(n: Int) { n } ; f("2") ==> E0017 type error: argument 'n' of 'f' must be Int, got String
    fn f(n) -> Int { if n > 0 { n } } ; f(1) ; f(0) ==> E0017 type error: the result of 'f' must be Int, got Null
    fn f(xs: [?Int]) { xs } ; f([1, null, Some(2), None]) ; f([true]) ==> E0017 type error: argument 'xs' of 'f' must be [?Int], got Array
    fn f(o: Object<Int>, g: fn(Int) -> Int, r: Result<Int, String>) { 1 } ; f({ a: 1 }, len, Err("e")) ; f({}, len, Ok("e")) ==> E0017 type error: argument 'r' of 'f' must be Result<Int, String>, got Result
    fn half(x: Float) -> Float { x / 2 } ; let y: Float = 7 ; println(half(3), y / 2) ==> 1.5 3.5
    fn f(xs: [Float], t: (Int, ?Float)) { xs[0] / 2 + t[1] / 2 } ; println(f([1], (1, 1))) ==> 1
    struct P { a: Float = 1, b: [Float] } ; let p = P { b: [3] } ; println(p.a / 2, p.b[0] / 2) ==> 0.5 1.5
    fn pair<T>(a: T, b: T) { } ; pair(1, 2.5) ; pair(1, "x") ==> E0017 type error: argument 'b' of 'pair' must be Int like argument 'a' (type parameter T), got String
    interface I { fn m() } ; struct A { } ; struct B { has a: A } ; struct C { } ; impl A { fn m(it) { } } ; fn f(i: I) { } ; f(B { a: A { } }) ; f(C { }) ==> E0017 type error: argument 'i' of 'f' must be I, got C
    """),
)
def test_edition_2027(source, expected):
    assert outcome(source, edition=2027) == expected


def test_edition_2026_ignores_annotations():
    assert outcome("fn half(x: Float) -> String { x / 2 }\nprintln(half(3))") == "1"
