def grid(n: int, seed: int) -> list[list[int]]:
    return [[(i * seed + j) % 10 for j in range(n)] for i in range(n)]


def multiply(a: list[list[int]], b: list[list[int]], n: int) -> list[list[int]]:
    c = grid(n, 0)
    for i in range(n):
        for j in range(n):
            for k in range(n):
                c[i][j] += a[i][k] * b[k][j]
    return c


print(sum(multiply(grid(200, 3), grid(200, 7), 200)[199]))
