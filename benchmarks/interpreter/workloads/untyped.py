import json

ORDERS = '[{"count": 3, "price": 2.5, "sizes": [4, 7]}, {"count": 8, "price": 0.25, "sizes": [9, 2]}]'


def main() -> None:
    orders = json.loads(ORDERS)
    items = 0
    cost = 0.0
    for _ in range(2000000):
        for order in orders:
            if order["sizes"][0] < order["sizes"][1]:
                items += order["count"]
            cost += order["price"] * order["count"]
    print(items, int(cost))


main()
