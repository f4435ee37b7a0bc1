import pytest

from forge_ls.features.definition import definitions

SOURCES = {
    "members": """
        thing «A»Address { «city»city: String }
        thing Employee { has «addr»addr: «to_A»Address }
        give Address { define «full»full(it) { return it.«to_city»city } define «make»make() {} }
        fn f(e: Employee) { return [e.«to_full»full(), e.«to_addr»addr, "é {e.«to_city_2»city}"] }
        Address.«to_make»make()
        let { «to_city_3»city } = «to_A_2»Address { «to_city_4»city: "Oslo" }
        fn g(all: [Employee]) { return all where «to_city_5»city == "Oslo" }
    """,
    "scopes": """
        let «outer»x = 1
        fn «f»f(«p»p) {
            let «inner»x = «to_outer»x + «to_p»p
            for «i»i in [1] { say «to_i»i + «to_inner»x }
            try { } catch «e»e { say «to_e»e }
            fn early() { return «to_late»late() }
            fn «late»late() { return { «to_inner_2»x, y: «to_f»f } }
        }
        let «again»x = «to_outer_2»x
        say «to_again»x
    """,
    "variants and type parameters": """
        type «T»Shape = «C»Circle(Float) | «D»Dot
        fn f<«U»U>(s: «to_T»Shape, u: «to_U»U) {
            match s { «to_C»Circle(«r»r) => «to_r»r, «to_D»Dot => «to_C_2»Circle(1.0) }
        }
    """,
    "keys of plain objects": """
        fn make() { return { «size»size: 1 } }
        let mut o = make()
        o.«more»more = 2
        say o.«to_size»size + o.«to_more»more
    """,
    "types inside functions": """
        fn a() { thing P { «x»x: Int }  give P { fn «m»m(it) {} }  P { x: 1 }.«to_x»x  P { x: 1 }.«to_m»m() }
        fn b() { thing P { «y»x: Int }  P { x: 1 }.«to_y»x }
    """,
    "imports": """
        import { «to_one»one, two as second } from "«to_top»lib"
        import "lib" as «ns»ns
        import "all"
        say [«to_one_2»one(), «to_two»second(), «to_ns»ns.«to_one_3»one(), «to_three»three, ns.«to_P»P {}]
//- lib.fg
«top»import { one } from "deep/core.fg"
fn «two»two() {}
thing «P»P {}
//- deep/core.fg
fn «one»one() {}
//- all.fg
let «three»three = 3
    """,
    "a method that an importer gives": """
        thing T {}
        fn f(t: T) { t.«to_extra»extra() }
//- app.fg
import "main"
give T { fn «extra»extra(it) {} }
//- unrelated.fg
thing T {}
give T { fn extra(it) {} }
    """,
}


@pytest.mark.parametrize("source", SOURCES.values(), ids=SOURCES)
def test_each_mark_named_to_x_leads_to_x(project, source):
    made = project(source)
    uses = [mark for mark in made.marks if mark.startswith("to_")]
    found = {mark: [made.mark_of(span) for span in definitions(*made.at(mark))] for mark in uses}
    assert found == {mark: [mark.split("_")[1]] for mark in uses}


def test_a_member_of_a_union_has_a_definition_for_each_option(project):
    made = project("thing A { «a»n: Int }\nthing B { «b»n: Int }\nfor x in [A { n: 1 }, B { n: 2 }] { say x.‸n }")
    assert [made.mark_of(span) for span in definitions(*made.at())] == ["a", "b"]


def test_a_builtin_leads_to_its_declaration(project):
    made = project("say math.‸sqrt(4)")
    assert [made.mark_of(span) for span in definitions(*made.at())] == ["math.fg: sqrt"]
