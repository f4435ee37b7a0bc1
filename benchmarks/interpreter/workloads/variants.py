from __future__ import annotations


class Node:
    def __init__(self, left: Node | None, value: int, right: Node | None) -> None:
        self.left = left
        self.value = value
        self.right = right


def build(depth: int) -> Node | None:
    if depth == 0:
        return None
    return Node(build(depth - 1), depth, build(depth - 1))


def total(tree: Node | None) -> int:
    if tree is None:
        return 0
    return total(tree.left) + tree.value + total(tree.right)


print(sum(total(build(15)) for _ in range(40)))
