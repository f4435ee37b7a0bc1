from functools import reduce


def main() -> None:
    numbers = list(range(100000))
    total = 0
    for _ in range(30):
        squares = [n * n for n in numbers]
        even = [n for n in squares if n % 2 == 0]
        total += reduce(lambda so_far, n: so_far + n, even, 0)
    print(total)


main()
