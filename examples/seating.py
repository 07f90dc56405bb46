"""Seat twelve guests at three tables: friends together, rivals apart, and the host at the head of the first."""

import permqio

GUESTS = ["Ada", "Ben", "Cleo", "Dev", "Eli", "Fay", "Gus", "Hana", "Ivo", "Jo", "Kit", "Lena"]
FRIENDS = [{"Ada", "Kit"}, {"Kit", "Fay"}, {"Ben", "Jo"}, {"Jo", "Eli"}, {"Cleo", "Ivo"}, {"Dev", "Gus"}]
FRIENDS += [{"Hana", "Lena"}, {"Lena", "Ben"}, {"Fay", "Hana"}, {"Ivo", "Dev"}]
RIVALS = [{"Ada", "Hana"}, {"Eli", "Gus"}]
SEATS = 4


def tables(order):
    return [order[start : start + SEATS] for start in range(0, len(order), SEATS)]


def happiness(order):
    groups = [set(table) for table in tables(order)]
    together = [sum(pair <= group for pair in pairs for group in groups) for pairs in (FRIENDS, RIVALS)]
    return together[0] - 5 * together[1]


result = permqio.maximize(happiness, GUESTS, fixed={0: "Ada"})
for number, table in enumerate(tables(result.order), 1):
    print(f"Table {number}: {', '.join(table)}")
print(f"Happiness: {result.cost:g}")
