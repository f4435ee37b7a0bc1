"""The query engine against a plain recomputation, on random graphs with cycles."""

import random

import pytest

from forge_ls.analysis.queries import Database, Memo, query


class Graph:
    def __init__(self, edges):
        self.database, self.memos, self.edges = Database(), {}, edges
        self.inputs = [Memo() for _ in edges]


@query(initial=frozenset(), fallback=None)
def reachable(graph, node):
    graph.database.read_input(graph.inputs[node])
    return frozenset([node]).union(*(reachable(graph, other) for other in graph.edges[node]))


def reachable_by_search(edges, node):
    found = [node]
    for current in found:
        found += [other for other in edges[current] if other not in found]
    return set(found)


@pytest.mark.parametrize("seed", range(40))
def test_answers_do_not_depend_on_earlier_questions_or_edits(seed):
    rng = random.Random(seed)
    graph = Graph([rng.sample(range(7), rng.randint(0, 2)) for _ in range(7)])
    for _ in range(120):
        node = rng.randrange(7)
        if rng.random() < 0.4:
            graph.edges[node] = rng.sample(range(7), rng.randint(0, 2))
            graph.database.change_inputs([graph.inputs[node]])
        else:
            assert reachable(graph, node) == reachable_by_search(graph.edges, node)
