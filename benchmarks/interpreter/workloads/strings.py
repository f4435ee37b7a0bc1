def main() -> None:
    text = ""
    for i in range(1000000):
        text += "item" + str(i % 1000) + " "
    vowels = 0
    loud = []
    for word in text.strip().split(" "):
        if word.startswith("item9"):
            loud.append(word.upper())
        for letter in word:
            if letter == "e" or letter == "i":
                vowels += 1
    print(len(text), vowels, len(",".join(loud)))


main()
