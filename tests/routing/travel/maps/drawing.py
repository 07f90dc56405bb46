"""Small maps drawn as text, on the equator. A letter is a node, and letters stand 100 m a character apart."""

import itertools
from xml.sax.saxutils import quoteattr

import numpy as np

from permqio.routing import Monitor, Stop, read_vehicle
from permqio.routing.travel.maps.source import MapSource

DEGREES_PER_METRE = 180 / np.pi / 6_371_008.8
VAN, LORRY, BIKE = map(read_vehicle, ("e-van", "truck", "cargo-bike"))
_FILES = itertools.count()


def tags_of(text):
    """From "key=value key=value". A space within a value is written as ~."""
    return dict(tag.replace("~", " ").split("=") for tag in text.split())


def osm_xml(nodes, ways, node_tags=(), restrictions=()):
    """Nodes are {id: (lat, lon)}, ways {id: (nodes, tags)}, and restrictions (members, tags)."""

    def tagged(tags):
        return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in tags.items())

    lines = [
        f'<node id="{node}" lat="{lat:.7f}" lon="{lon:.7f}">{tagged(dict(node_tags).get(node, {}))}</node>'
        for node, (lat, lon) in nodes.items()
    ]
    for way, (refs, tags) in ways.items():
        lines.append(f'<way id="{way}">' + "".join(f'<nd ref="{ref}"/>' for ref in refs) + f"{tagged(tags)}</way>")
    for number, (members, tags) in enumerate(restrictions, 1):
        listed = "".join(f'<member type="{kind}" ref="{ref}" role="{role}"/>' for kind, ref, role in members)
        lines.append(f'<relation id="{number}">{listed}{tagged({"type": "restriction", **tags})}</relation>')
    return '<osm version="0.6">\n' + "\n".join(lines) + "\n</osm>"


def metres_between(table, count):
    nodes = np.arange(count)
    return table.between(nodes[:, None], nodes)[0]


class Drawing:
    """Ways are {letters: tags}, residential by default. A restriction is {"from via... to": tags}. Digits are stops."""

    def __init__(self, folder, picture, ways, nodes=None, restrictions=None, *, scale=100, **options):
        self.positions = {
            letter: ((-row * scale) * DEGREES_PER_METRE, column * scale * DEGREES_PER_METRE)
            for row, line in enumerate(picture.split("/"))
            for column, letter in enumerate(line)
            if letter.isalnum()
        }
        ids, relations = {name: number for number, name in enumerate(ways, 1)}, []
        for text, tags in (restrictions or {}).items():
            names = text.split()
            roles = ["from", *["via"] * (len(names) - 2), "to"]
            members = [("way", ids[name]) if name in ids else ("node", ord(name)) for name in names]
            relations.append(([(*member, role) for member, role in zip(members, roles, strict=True)], tags_of(tags)))
        usual = {
            name: {} if "route=" in tags or "waterway" in tags else {"highway": "residential"}
            for name, tags in ways.items()
        }
        self.path = folder / f"drawing{next(_FILES)}.osm"
        self.path.write_text(
            osm_xml(
                {ord(letter): position for letter, position in self.positions.items()},
                {ids[name]: (map(ord, name), usual[name] | tags_of(tags)) for name, tags in ways.items()},
                {ord(letter): tags_of(tags) for letter, tags in (nodes or {}).items()},
                relations,
            )
        )
        self.source, self.monitor = MapSource(self.path, **options), Monitor()

    def stops(self, letters):
        return [Stop(letter, *np.round(self.positions[letter], 7)) for letter in letters]

    def table(self, letters, vehicle=VAN):
        return self.source.tables(self.stops(letters), [vehicle], self.monitor)[0]

    def metres(self, leg, vehicle=VAN):
        return np.round(self.table(leg, vehicle).between(0, 1)[0])

    def seconds(self, leg, vehicle=VAN):
        return self.table(leg, vehicle).between(0, 1)[1]

    @property
    def warnings(self):
        return {warning.code: warning.message for warning in self.monitor.diagnostics}
