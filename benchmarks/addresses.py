"""How often typed addresses are found in a map, and how often a sure match is wrong.

    python -m benchmarks.addresses MAP... [--count 500] [--seed 0] [--show KIND]

The map's own addresses are typed again in several ways. A sure match is right if it is within 50 m of an object that
has that address, on the same site. Then numbers and whole streets are taken out of a copy of the map and asked for, and
so are the other maps' addresses. There, flagged is the good answer, unless the neighbours place a number rightly.

The maps are read here with osmium alone, and the variants share no table with the matcher.
"""

import argparse
import math
import random
import re
import tempfile
import time
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import osmium
from matplotlib.path import Path as Polygon

from permqio.routing import Monitor
from permqio.routing.geocoding import Address, Match
from permqio.routing.geocoding.map_geocoder import MapGeocoder

RIGHT_METRES = 50
SITE_METRES = 150
HELD_OUT = 0.15
SHORT_FORMS = {
    r"stra(ss|ß)e\b": ["str.", "str"],
    r"Stra(ss|ß)e\b": ["Str.", "Str"],
    r"(?<=\w)platz\b": ["pl."],
    r"(?<=\w)gasse\b": ["g."],
    r"\bSankt\b": ["St."],
    r"^Avinguda\b": ["Av.", "Avda."],
    r"^Avenida\b": ["Av."],
    r"^Carrer\b": ["C/", "C."],
    r"^Carretera\b": ["Ctra."],
    r"^Plaça\b": ["Pl."],
    r"^Rua\b": ["R."],
    r"\bDoctor\b": ["Dr."],
    r"(?<=\w)katu\b": ["k."],
    r"(?<=\w)tie\b": ["t."],
    r"\bStreet\b": ["St", "St."],
    r"\bRoad\b": ["Rd"],
}
FLATS = [", 2. OG", ", Whg. 14", " Top 3", ", Apt 4B", ", 3rd floor", ", 2º 1ª", " (Hinterhaus)", ", piso 4", " as. 7"]
NAMES = ["Anna Berger, ", "Keller & Söhne GmbH, ", "Nordlicht AG ", "c/o J. Puig, ", "Café Aurora, ", "Timo Laine "]
KEYBOARD = ["qwertyuiop", "asdfghjkl", "zxcvbnm"]


class House(NamedTuple):
    street: str
    number: str
    postcode: str
    town: str
    position: tuple[float, float]


def read_houses(path: Path) -> list[House]:
    """One with no addr:city gets the municipality that it lies in, as whoever typed it would know that."""
    houses, towns = [], []
    keys = osmium.filter.KeyFilter("addr:housenumber", "admin_level")
    for entity in osmium.FileProcessor(path).with_areas().with_filter(keys):
        tags = entity.tags
        if entity.is_area():
            rings = [[(node.lat, node.lon) for node in ring] for ring in entity.outer_rings()]
            if tags.get("admin_level") in ("7", "8") and "name" in tags:
                towns += [(tags["name"], Polygon(ring)) for ring in rings]
            points = [point for ring in rings for point in ring[1:]]
        else:
            points = [(entity.lat, entity.lon)] if entity.is_node() else []
        if points and "addr:street" in tags and tags.get("addr:housenumber", "")[:1].isdigit():
            centre = tuple(sum(axis) / len(points) for axis in zip(*points, strict=True))
            labels = (tags.get(f"addr:{key}", "") for key in ("street", "housenumber", "postcode", "city"))
            houses.append(House(*labels, centre))

    def town_of(house: House) -> str:
        return house.town or next((name for name, ring in towns if ring.contains_point(house.position)), "")

    return [house._replace(town=town_of(house)) for house in houses]


def numbers_of(house: House) -> list[str]:
    return [number.strip() for number in re.split("[;,]", house.number) if number.strip()[:1].isdigit()]


def plain(text: str) -> str:
    return re.sub(r"\W|(?<=[aou])e", "", without_accents(text).lower())


def without_accents(text: str) -> str:
    return unicodedata.normalize("NFKD", text.replace("ß", "ss")).encode("ascii", "ignore").decode() or text


def metres(one: tuple[float, float], other: tuple[float, float]) -> float:
    return 111_195 * math.hypot(one[0] - other[0], (one[1] - other[1]) * math.cos(math.radians(one[0])))


def abbreviated(street: str, chance: random.Random) -> str:
    for pattern, forms in SHORT_FORMS.items():
        street = re.sub(pattern, chance.choice(forms), street)
    return street


def respaced(street: str) -> str:
    if re.search(r"[ -]Stra", street):
        return re.sub(r"[ -]Stra", "stra", street)
    return re.sub(r"(?<=\w)(stra(?:ss|ß)e|weg)$", lambda match: " " + match[0].title(), street).replace("-", " ")


def mistyped(street: str, chance: random.Random) -> str:
    """A letter is dropped, doubled, swapped with the next, or missed for a key beside it."""
    places = [place for place, letter in enumerate(street[:-1]) if letter.isalpha() and street[place + 1].isalpha()]
    if not places:
        return street
    place = chance.choice(places)
    letter, following = street[place], street[place + 1]
    row = next((row for row in KEYBOARD if letter.lower() in row), "aeiou")
    key = row.find(letter.lower())
    beside = chance.choice([row[other] for other in (key - 1, key + 1) if 0 <= other < len(row)])
    slip = chance.choice([following, letter * 2 + following, following + letter, beside + following])
    return street[:place] + slip + street[place + 2 :]


def typed(house: House, habits: set[str], chance: random.Random) -> Address:
    street, number, postcode, town = house.street, chance.choice(numbers_of(house)), house.postcode, house.town
    if "respaced" in habits:
        street, number = respaced(street), re.sub(r"(?<=\d) ?([a-zA-Z])$", lambda end: " " + end[1].upper(), number)
    if "abbreviated" in habits:
        street = abbreviated(street, chance)
    if "no accents" in habits:
        spelled = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue"})
        table, case = chance.choice([spelled, {}]), chance.choice([str.lower, str.upper])
        street, town = (case(without_accents(text.translate(table))) for text in (street, town))
    if "one typo" in habits:
        street = mistyped(street, chance)
    if "in columns" in habits:
        return Address(street=street, house_number=number, postcode=postcode, town=town)
    line = f"{number} {street}" if "number first" in habits else f"{street} {number}"
    line = (chance.choice(NAMES) if "a name in front" in habits else "") + line
    line += chance.choice(FLATS) if "a flat" in habits else ""
    if "no town" in habits:
        return Address(line)
    place = chance.choice([f"{postcode} {town}", f"{town} {postcode}", town or postcode]).strip()
    if "town first" in habits and place:
        return Address(f"{place}, {line}")
    return Address(f"{line}{chance.choice([', ', ', ', ' '])}{place}".strip(", "))


HABITS = ["abbreviated", "number first", "no accents", "respaced", "a flat", "a name in front", "one typo"]
VARIANTS = {habit: {habit} for habit in ["as mapped", "in columns", "town first", *HABITS]} | {
    "all at once": set(HABITS)
}


def copy_without(path: Path, target: Path, is_gone: Callable[[str, str], bool]) -> Path:
    """`is_gone` takes a street and a number. With no number, it is asked about the street itself."""
    with osmium.SimpleWriter(target) as writer:
        for entity in osmium.FileProcessor(path):
            tags = entity.tags
            is_address = "addr:street" in tags and is_gone(tags["addr:street"], tags.get("addr:housenumber", ""))
            is_street = "name" in tags and is_gone(tags["name"], "")
            writer.add(entity.replace(tags={}) if is_address or is_street else entity)
    return target


class Trial:
    def __init__(self, path: Path, houses: list[House], options: argparse.Namespace) -> None:
        self.path, self.houses, self.options = path, houses, options
        self.sites = defaultdict(list)
        for house in houses:
            for number in numbers_of(house):
                self.sites[plain(house.street), plain(number)].append(house.position)

    def verdict(self, house: House, match: Match) -> str:
        if not match.is_sure:
            return "flagged"
        twins = [place for number in numbers_of(house) for place in self.sites[plain(house.street), plain(number)]]
        site = [house.position, *(place for place in twins if metres(place, house.position) <= SITE_METRES)]
        found = match.best.latitude, match.best.longitude
        return "right" if any(metres(place, found) <= RIGHT_METRES for place in site) else "wrong"

    def ask(self, kind: str, geocoder: MapGeocoder, houses: list[House], habits: set[str]) -> Counter[str]:
        chance = random.Random(f"{self.options.seed} {kind}")
        houses = chance.sample(houses, min(self.options.count, len(houses)))
        addresses = [typed(house, habits, chance) for house in houses]
        verdicts = Counter()
        for house, address, match in zip(houses, addresses, geocoder.locate(addresses, Monitor()), strict=True):
            verdicts[verdict := self.verdict(house, match)] += 1
            if self.options.show in (verdict, kind) and verdict != "right":
                print(f"  {verdict}: {address} -> {match.kind} {match.best and match.best.address}. {match.doubt}")
        report(kind, verdicts)
        return verdicts

    def variants(self) -> None:
        geocoder, start = MapGeocoder(self.path), time.process_time()
        geocoder.locate([Address("a")], Monitor())
        ready = time.process_time()
        total = sum((self.ask(kind, geocoder, self.houses, habits) for kind, habits in VARIANTS.items()), Counter())
        report("**all of these**", total)
        each = 1000 * (time.process_time() - ready) / max(total.total(), 1)
        self.ask("no town", geocoder, self.houses, {"no town"})
        self.timing = f"CPU time: {ready - start:.1f} s to index or load the map, and {each:.1f} ms an address."

    def missing(self, folder: Path, foreign: list[House]) -> None:
        chance = random.Random(self.options.seed)
        numbers = {key for key in sorted(self.sites) if chance.random() < HELD_OUT}
        streets = {key for key in sorted({street for street, _ in self.sites}) if chance.random() < 2 * HELD_OUT}
        tests = {
            "number": lambda street, number: (plain(street), plain(number)) in numbers,
            "street": lambda street, _: plain(street) in streets,
        }
        for part, is_gone in tests.items():
            geocoder = MapGeocoder(copy_without(self.path, folder / f"{part}.osm.pbf", is_gone))
            gone = [house for house in self.houses if is_gone(house.street, house.number)]
            self.ask(f"missing {part}", geocoder, gone, set())
            self.ask(f"missing {part}, no town", geocoder, gone, {"no town"})
        self.ask("another map's", MapGeocoder(self.path), [house for house in foreign if house.town], set())
        # Without its town, an address that this map has too is rightly found here.
        unknown = [house for house in foreign if plain(house.street) not in {street for street, _ in self.sites}]
        self.ask("another map's street, no town", MapGeocoder(self.path), unknown, {"no town"})


def report(kind: str, verdicts: Counter[str]) -> None:
    if count := verdicts.total():
        shares = " | ".join(f"{verdicts[verdict] / count:.1%}" for verdict in ("right", "flagged", "wrong"))
        print(f"| {kind} | {count:,} | {shares} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("maps", nargs="+", type=Path, metavar="MAP")
    parser.add_argument("--count", type=int, default=500, help="addresses for each kind of variant")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--show", metavar="KIND", help='list the misses of a kind of variant, or all "wrong" ones')
    options = parser.parse_args()
    houses = {path: read_houses(path) for path in options.maps}
    for path in options.maps:
        print(f"\n{path.name}: {len(houses[path]):,} addresses\n")
        print("| Variant | Asked | Right | Flagged | Confidently wrong |\n| --- | --- | --- | --- | --- |")
        trial = Trial(path, houses[path], options)
        trial.variants()
        with tempfile.TemporaryDirectory() as folder:
            trial.missing(Path(folder), [house for other in options.maps if other != path for house in houses[other]])
        print(f"\n{trial.timing}")


if __name__ == "__main__":
    main()
