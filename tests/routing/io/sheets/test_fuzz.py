"""Whatever the bytes, a reader gives a result or an InputError."""

import contextlib
import io
import json
import os
import random
import re
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from permqio.diagnostics import Diagnostics
from permqio.errors import InputError
from permqio.routing import Stop, read_fleet, read_stops, read_vehicle
from permqio.routing.io.sheets.lists import StopTable
from permqio.routing.io.sheets.matrix_files import read_matrix

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 100))
PIECES = [
    *("", "-", "0", "-1", "1e999", "1e-400", "nan", "9" * 25, "²", "٣", "1,250", "1.2.3", "#N/A", "POINT(1 2)", "\0"),
    *("[]", "{}", "null", "true", "<a>", "&amp;", "sep=", "pickup", "depot", "Total", "P", "x", "am", "min", "t"),
    *("24:61", "2024-02-30 9:00", "0000-00-00", "99/99/99 1:00", "1.1.2024", "12h", "8-12", *'.,;:"[]{}\n'),
]
STOPS = [Stop("depot", 50, 6), Stop("A", 50.01, 6)]
LEG = {"distance": 1.2, "time": 99, "from_index": 0, "to_index": 1}


def matrix(path):
    return read_matrix(path, STOPS, StopTable.of(STOPS), None, 1000, Diagnostics())


def saved(save, value):
    save(content := io.BytesIO(), value)
    return content.getvalue()


POINT = {"type": "Point", "coordinates": [6, 50, 1]}
DAY = """id,lat,lon,kg,type,window,service_min,priority,skills,pair,m3
depot,50.1,6.1,,,,,,,,
A,50.2,6.2,5,pickup,8:00-9:00,00:05,high,cold,p,1
B,50.3,6.3,5,drop,2024-05-01T10:00:00Z-11:00,5,low,,p,1
Total,,,10"""
GERMAN = "Kunde;GPS;Gewicht;Einheit;von;bis;Datum;Dauer\nA;[50.2001, 96.2001];1,5;t;8.30;9 Uhr;1.5.2024;1h30"
KML = """<?xml version="1.0" encoding="UTF-8"?>
<kml><Placemark><name>A</name><Point><coordinates>6,50,1</coordinates></Point></Placemark></kml>"""
FLEET = """id,count,capacity,shift,max_time,range,start,end,reloads,cost_per_km,available
V,2,900,8:00-9:00,8,90,"50.1, 6.1",open,1,0.4,yes"""
SEEDS = [
    (read_stops, DAY),
    (read_stops, GERMAN),
    (read_stops, "id,pick_y,pick_x,del_y,del_x,pieces,ele\nA,50.1001,6.1001,50°12'N,6.2001,a=1,7\n"),
    (read_stops, {"features": [{"id": 1, "properties": {"kg": 5}, "geometry": POINT}]}),
    (read_stops, KML),
    (read_stops, '<gpx><wpt lat="50" lon="6"><ele>3</ele><name>A</name></wpt></gpx>'),
    (read_stops, Path(__file__).with_name("stops.xls").read_bytes()),
    (read_fleet, FLEET),
    (read_vehicle, 'base = "truck"\nfuel = "diesel"\nmass_kg = 900\n'),
    (matrix, "km,depot,A\ndepot,0,1.2\nA,1.3,0\n"),
    (matrix, "from,to,distance,time (min)\ndepot,A,1200,2\nA,depot,1300,2\n"),
    (matrix, {"code": "Ok", "distances": [[0, 1200], [1300, 0]], "sources": [{"location": [6, 50]}] * 2}),
    (matrix, {"distances": [[0, 1.2], [1.3, 0]], "sources": [None], "metadata": {"query": {"units": "km"}}}),
    (matrix, {"sources_to_targets": [[LEG] * 2] * 2, "units": "miles", "sources": [{"lat": 50, "lon": 6}] * 2}),
    (matrix, saved(np.save, np.array([[0, 1200.0], [1300, 0]]))),
]


def mutated(content, chance):
    """With a few words or signs replaced, repeated or cut out."""
    parts = re.findall(rb"[\w.]+|[^\w.]", content, re.DOTALL)
    for _ in range(chance.randint(1, 3)):
        place = chance.randrange(len(parts))
        parts[place] = chance.choice(
            [chance.choice(PIECES).encode()] * 4
            + [chance.choice(parts), chance.randbytes(len(parts[place])), parts[place] * 400]
        )
    return b"".join(parts[: chance.randrange(len(parts))] if chance.random() < 0.05 else parts)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("number", range(len(SEEDS)))
def test_a_damaged_file_gives_a_result_or_an_input_error(write, number):
    (read, seed), chance = SEEDS[number], random.Random(number)
    content = seed if isinstance(seed, bytes) else (json.dumps(seed) if isinstance(seed, dict) else seed).encode()
    for trial in range(ROUNDS):
        with contextlib.suppress(InputError):
            read(write(mutated(content, chance), f"{trial}.csv"))


def test_a_workbook_with_a_damaged_part_gives_a_result_or_an_input_error(tmp_path):
    book, chance = openpyxl.Workbook(), random.Random(0)
    for row in (["id", "kg", "note"], ["A", 5, "#N/A"]):
        book.active.append(row)
    with zipfile.ZipFile(io.BytesIO(saved(lambda file, book: book.save(file), book))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for trial in range(ROUNDS):
        damaged = chance.choice(["xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels"])
        with zipfile.ZipFile(path := tmp_path / f"{trial}.xlsx", "w") as archive:
            for name, part in parts.items():
                archive.writestr(name, mutated(part, chance) if name == damaged else part)
        with contextlib.suppress(InputError):
            read_stops(path)
