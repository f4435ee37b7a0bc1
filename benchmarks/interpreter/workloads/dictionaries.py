def main() -> None:
    counts: dict[str, int] = {}
    for i in range(2500000):
        word = f"w{i * 7919 % 5003}"
        counts[word] = counts.get(word, 0) + 1
    most = 0
    for count in counts.values():
        if count > most:
            most = count
    print(len(counts), most)


main()
