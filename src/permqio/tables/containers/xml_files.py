"""XML, and the points of KML and GPX files as the rows of a table."""

import re
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from permqio.decoding import File
from permqio.errors import InputError
from permqio.tables.containers.json_files import point_record

_XML_START = re.compile(r"\s*<(\?xml|!|(\w+:)?(kml|gpx|html)\b)", re.IGNORECASE)
_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]{0,50}encoding=["']([\w-]+)""")


def is_xml(text: str) -> bool:
    return _XML_START.match(text) is not None


def declared_encoding(content: bytes) -> str | None:
    return declared[1].decode() if (declared := _DECLARED_ENCODING.match(content)) else None


def parse_xml(file: File, text: str | bytes) -> Element:
    """Names lose their prefixes. Only a DOCTYPE declares entities, so without one none is expanded or fetched."""

    def refuse_doctype(*_: object) -> None:
        raise InputError(f"{file} has a DOCTYPE, which is not read. No list of stops needs one, so delete it.")

    def local(name: str) -> str:
        return name.rpartition(":")[2]

    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse_doctype
    parser.StartElementHandler = lambda tag, marks: builder.start(local(tag), {local(k): v for k, v in marks.items()})
    parser.EndElementHandler = lambda tag: builder.end(local(tag))
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        why = expat.ErrorString(error.code)
        raise InputError(f"{file}, line {error.lineno}: the XML is cut off or broken ({why}).") from error
    return builder.close()


def point_records(file: File, text: str) -> list[dict[str, object]]:
    """For each placemark or waypoint, what is said of it and its coordinates."""
    root = parse_xml(file, text)
    if root.tag == "kml":
        records = [_placemark(mark, file, number) for number, mark in enumerate(root.iter("Placemark"), 1)]
    elif root.tag == "gpx":
        records = [_waypoint(point) for point in root.findall("wpt") or root.findall("rte/rtept")]
    else:
        raise InputError(f"{file} is XML or a web page, but not KML or GPX. Save it as CSV or xlsx.")
    if not records:
        raise InputError(f"{file} has no placemarks or waypoints. A track or a link to another file is no list.")
    if not any(record.get("elevation") for record in records):  # A height of 0 throughout is padding.
        return [{title: value for title, value in record.items() if title != "elevation"} for record in records]
    return records


def _placemark(mark: Element, file: File, number: int) -> dict[str, object]:
    place = f"{file}, point {number}"
    points = mark.findall("Point") + mark.findall("MultiGeometry/Point")
    if len(points) != 1:
        why = f"the placemark {mark.findtext('name', '')!r} is not one Point, as a stop must be"
        raise InputError(f"{place}: {why}.", code="bad_row", row=number)
    properties = {tag: mark.findtext(tag) for tag in ("name", "address", "description") if mark.findtext(tag)}
    properties |= {data.get("name", ""): data.findtext("value") for data in mark.findall("ExtendedData/Data")}
    properties |= {data.get("name", ""): data.text for data in mark.findall("ExtendedData/SchemaData/SimpleData")}
    parts = points[0].findtext("coordinates", "").strip().split(",")
    if len(parts) not in (2, 3):
        raise InputError(f"{place} has no point with a longitude and a latitude.", code="bad_row", row=number)
    # In any other mode, the default too, the third number counts from the ground or means nothing.
    heights = parts[2:] if points[0].findtext("altitudeMode", "").strip() == "absolute" else []
    return point_record(properties, [*parts[:2], *(height if height.strip("0. ") else 0 for height in heights)])


def _waypoint(point: Element) -> dict[str, object]:
    fields = [child for child in point if child.tag in ("name", "cmt", "desc", "type")] + point.findall("extensions/*")
    height = point.findtext("ele", "")
    position = [point.get("lon"), point.get("lat"), height if height.strip("0. ") else 0]
    return point_record({child.tag: child.text for child in fields}, position if height else position[:2])
