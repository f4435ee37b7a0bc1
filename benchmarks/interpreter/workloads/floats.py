def escapes_after(cx: float, cy: float) -> int:
    x = y = 0.0
    turns = 0
    while turns < 100 and x * x + y * y <= 4.0:
        x, y = x * x - y * y + cx, 2.0 * x * y + cy
        turns += 1
    return turns


def main() -> None:
    total = 0
    for row in range(400):
        for column in range(400):
            total += escapes_after(column / 133.0 - 2.0, row / 200.0 - 1.0)
    print(total)


main()
