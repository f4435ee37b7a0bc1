"""A program that uses most of the syntax, and seeded ways to damage it."""

SAMPLE = '''\
import { hire, Team as Team } from "people.fg"

// Where post goes.
thing Address {
    street: String,
    city: String = "Oslo"
}

struct Employee { name: String, has addr: Address }

power Named {
    fn label(it) -> String
}

give Address the power Named {
    define label(it) {
        return "{it.street}, {it.city} é😀"
    }
    define blank() { return Address { street: "" } }
}

type Shape = Circle(Float)
    | Square(Float)
    | Dot

@test
fn areas() {
    let mut total = 0.0
    for shape in [Circle(1.0), Dot] {
        total += match shape {
            Circle(r) if r > 0.0 => 3.0 * r * r,
            Square(side) => { side * side }
            _ => 0.0,
        }
    }
    assert_eq(total, 3.0)
}

fn town(emp: Employee, fallback = "none") -> String {
    if len(emp.city) > 0 {
        return emp.city
    }
    else {
        return fallback
    }
}

/* a block
   comment */
let emp = Employee { name: "Ann", addr: Address.blank() }; say emp.label()
let { name, addr: home } = emp
set note to """raw {text}
on two lines"""
try {
    say map([emp], fn(one) { return town(one) })[0]
} catch error {
    say error.message
}
'''

FRAGMENTS = [
    *'{}()[]".,;:=|@\n\n ',
    *("\r\n", "\r", "/*", "*/", "//", '"""', "é", "😀", "\u00a0", "\u2028", "\f", "\\", "x", "emp.", "it."),
    *(
        "else ",
        "fn f() {",
        "let y = ",
        "thing T {",
        "has a: Address",
        "give Employee {",
        "city",
        "\nsay 1\n",
        "return ",
    ),
]


def random_edit(text, rng):
    """(start, end, new) in characters."""
    start = rng.randint(0, len(text))
    end = min(len(text), start + rng.choice([0, 0, 0, 1, 1, 2, 5, 40]))
    return start, end, rng.choice(["", *FRAGMENTS]) if end > start else rng.choice(FRAGMENTS)
