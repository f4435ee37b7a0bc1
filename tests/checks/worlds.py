"""Seeded programs with random embedding graphs, name clashes and cycles.

Each member is declared on a line of its own, and its value is that line's number. So a run shows which
declaration it used.
"""

import random

MEMBERS = ["alpha", "beta", "gamma", "delta", "kappa"]
EMBEDS = ["left", "right", "inner"]
LEVELS = 7  # a value with a cycle is built this deep, which is more than any path that is offered


class World:
    def __init__(self, seed, has_extensions):
        self.rng = random.Random(seed)
        self.has_extensions = has_extensions
        self.structs = [f"S{index}" for index in range(self.rng.randint(2, 5))]
        self.interfaces = ["P0", "P1", "P2"]
        self.lines = []
        self.fields = {}  # by struct, with the inherited ones
        self.embeds = {}
        for struct in self.structs:
            self._struct(struct)
        for interface in self.interfaces:
            self._interface(interface)
        for owner in [*self.structs, *self.rng.sample(self.structs, 2), *self.interfaces[: 2 * has_extensions]]:
            self._methods(owner)
        if has_extensions:
            self._bounded_forms()
        self._values()

    def _add(self, line):
        self.lines.append(line.replace("LINE", str(len(self.lines))))

    def _some(self, names, most):
        return self.rng.sample(names, self.rng.randint(0, min(most, len(names))))

    def _struct(self, struct):
        rng = self.rng
        parent = rng.choice([None, *self.fields]) if self.has_extensions else None
        self.fields[struct], self.embeds[struct] = set(self.fields.get(parent, ())), dict(self.embeds.get(parent, {}))
        self._add(f"thing {struct}{f' : {parent}' if parent else ''} {{")
        for name in self._some([one for one in MEMBERS if one not in self.fields[struct]], 2):
            self.fields[struct].add(name)
            self._add(
                f"    {name}: Int = LINE," if rng.random() < 0.8 else f"    {name}: fn() -> Int = fn() {{ LINE }},"
            )
        for name in self._some([one for one in EMBEDS if one not in self.embeds[struct]], 2):
            self.embeds[struct][name] = rng.choice(self.structs)
            self._add(f"    has {name}: {self.embeds[struct][name]},")
        for name in self._some(MEMBERS, self.has_extensions):
            self._add(f"    static let {name} = LINE")
        self._add("}")

    def _interface(self, interface):
        parent = self.rng.choice(["", "", " : S0", " : S1"]) if self.has_extensions else ""
        if self.has_extensions and interface == "P2" and " : " not in self.lines[-1]:
            parent = " : P1"
        required = "\n".join(f"fn {name}(it)" for name in self._some(MEMBERS, 2))
        *first, last = f"power {interface}{parent} {{ {required} }}".split("\n")
        self.lines += [*first, last + f" //{parent}"]

    def _methods(self, owner):
        self._add(f"give {owner} {{")
        for name in self._some(MEMBERS, 2):
            receiver = "it" if owner in self.interfaces else self.rng.choice(["it", "it", "it", "mut it", ""])
            self._add(f"    define {name}({receiver}) {{ return LINE }}")
        self._add("}")

    def _bounded_forms(self):
        self._add("thing Box<T> { value: T }")
        self._add("give Box<T> where T: P0 { define open(it) { return LINE } }")
        for interface in self.interfaces:
            self._add(f"fn needs_{interface}<T>(value: T) where T: {interface} {{ return true }}")
            self._add(f"thing Only{interface}<T> where T: {interface} {{ value: T }}")

    def _values(self):
        for level in range(LEVELS + 1):
            for struct in self.structs:
                entries = ", ".join(
                    f"{name}: v{level - 1}{held}" for name, held in self.embeds[struct].items() if level
                )
                self._add(f"let v{level}{struct} = {struct} {{ {entries} }}")

    def variable(self, struct):
        """The top level of each program declares these, as `let mut`."""
        return f"let mut {struct.lower()} = v{LEVELS}{struct}"

    def receivers(self):
        values = [struct.lower() for struct in self.structs]
        inner = [f"{struct.lower()}.{embed}" for struct in self.structs for embed in self.embeds[struct]]
        return [*values, *self._some(inner, 2), *self._some(self.structs, 2)]

    def other_uses(self):
        """Claims, and with the extensions, bounds and conditional methods."""
        pairs = [(struct, interface) for struct in self.structs for interface in self.interfaces]
        uses = [f"give {struct} the power {interface} {{ }}" for struct, interface in pairs]
        if self.has_extensions:
            uses += [f"needs_{interface}({struct.lower()})" for struct, interface in pairs]
            uses += [f"Only{interface} {{ value: {struct.lower()} }}" for struct, interface in pairs]
            uses += [f"Box {{ value: {struct.lower()} }}.open()" for struct in self.structs]
        return uses
