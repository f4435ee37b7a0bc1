def steps(n: int) -> int:
    count = 0
    while n != 1:
        n = n // 2 if n % 2 == 0 else 3 * n + 1
        count += 1
    return count


def main() -> None:
    longest = 0
    for start in range(1, 50000):
        found = steps(start)
        if found > longest:
            longest = found
    digest = 7
    for i in range(3000000):
        digest = (digest * 31 + i) % 1000000007
    print(longest, digest)


main()
