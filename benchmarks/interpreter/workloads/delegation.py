from dataclasses import dataclass


@dataclass
class Address:
    city: str
    zone: int

    def postage(self, grams: int) -> int:
        return self.zone * 2 + grams


@dataclass
class Meter:
    ticks: int

    def tick(self) -> None:
        self.ticks += 1


@dataclass
class Employee:
    name: str
    addr: Address
    meter: Meter


def main() -> None:
    emp = Employee("Ann", Address("Oslo", 3), Meter(0))
    total = 0
    for i in range(4000000):
        total += emp.addr.zone + emp.addr.postage(i) + len(emp.addr.city)
        emp.meter.tick()
    print(total, emp.meter.ticks)


main()
