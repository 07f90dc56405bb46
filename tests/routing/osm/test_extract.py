"""Every form of a map gives the same objects, and a bad file an error that names its fault."""

import gzip

import osmium
import pytest

from permqio.errors import InputError
from permqio.routing.osm import extract, pbf
from permqio.routing.osm.extract import Extract

NODES = """<node id="1" lat="50" lon="6"><tag k="barrier" v="gate"/></node><node id="2" lat="50.5" lon="6.5"/>"""
WAYS = """<way id="7"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="service"/></way>
<way id="8"><nd ref="1"/><nd ref="2"/><tag k="barrier" v="wall"/></way>"""
XML = f'<?xml version="1.0"?><osm version="0.6">{NODES}{WAYS}</osm>'.encode()


@pytest.fixture
def forms(write, tmp_path):
    with osmium.SimpleWriter(str(tmp_path / "made.osm.pbf")) as writer:
        osmium.apply(str(write(XML, "made.osm")), writer)
    return {
        "xml": XML,
        "gzip": gzip.compress(XML),
        "pbf": (tmp_path / "made.osm.pbf").read_bytes(),
        "ways first": f'<osm version="0.6">{WAYS}{NODES}</osm>'.encode(),
    }


def read(path, **options):
    return [
        [(node.lat, node.lon) for node in entity.nodes if node.location.valid()] if entity.is_way() else entity.id
        for entity in Extract(path).objects(nodes=["barrier"], ways=["highway"], **options)
    ]


@pytest.mark.parametrize("form", ["xml", "gzip", "pbf", "ways first"])
def test_the_form_is_told_by_content_and_each_kind_has_its_own_keys(forms, write, form):
    assert read(write(forms[form], "map.dat")) == [1, [(50, 6), (50.5, 6.5)]]


def test_locations_carry_over_from_part_to_part_and_progress_rises(forms, write, monkeypatch):
    monkeypatch.setattr(pbf, "_LEAST_PART_BYTES", 1)
    fractions = []
    assert read(write(forms["pbf"]), report=lambda _, done: fractions.append(done)) == [1, [(50, 6), (50.5, 6.5)]]
    assert 0 < fractions[0] < fractions[1] < 1


@pytest.mark.parametrize("form", ["xml", "gzip", "pbf"])
@pytest.mark.parametrize("lost", [1, 9, 50])
def test_a_cut_file_is_refused(forms, write, form, lost):
    with pytest.raises(InputError, match="cut short or damaged") as caught:
        read(write(forms[form][:-lost]))
    assert caught.value.code == "map_damaged"


def test_damage_inside_a_block_is_refused(forms, write):
    with pytest.raises(InputError, match="cut short or damaged"):
        read(write(forms["pbf"][:-20] + bytes(20)))


@pytest.mark.parametrize(
    "content",
    [b"", b"id,lat,lon\n", b"<html>Not found</html>", gzip.compress(b"text", mtime=0), b'<osmChange version="0.6"/>'],
)
def test_a_foreign_file_is_refused(write, content):
    with pytest.raises(InputError, match="geofabrik") as caught:
        read(write(content))
    assert caught.value.code == "map_foreign"


def test_a_missing_file_and_one_too_large_are_refused(tmp_path, write, monkeypatch):
    with pytest.raises(InputError, match=r"none\.pbf cannot be read: No such file"):
        Extract(tmp_path / "none.pbf")
    monkeypatch.setattr(extract, "MOST_BYTES", 100)
    with pytest.raises(InputError, match="the limit is") as caught:
        Extract(write(XML))
    assert caught.value.code == "map_too_large"
