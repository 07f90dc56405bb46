"""Addresses are found as people type them in each language, and a near miss is never taken for sure."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

# A house as the map has it, ways to type it, and addresses of other houses that look like it.
HOUSES = {
    ("Kirchstraße", "12a", "Mühlheim", "63165"): (
        [
            "Kirchstr. 12a, 63165 Mühlheim",
            "KIRCH STRASSE 12 A MUEHLHEIM",
            "12a kirchstr, muhlheim, Deutschland",
            "Kirch-Str.12A, D-63165 Mühlheim",
            "63165 Mühlheim, Kirchstraße Nr. 12 a",
            "Bäckerei Roth GmbH Kirchstraße 12a, 2. OG links, Mühlheim",
            "Anna Roth\nKirchstraße 12a (Hinterhaus)\n63165 Mühlheim",
            "Kirchstraße 12a/3",
            "Kirchstraße 12a-c",
            "c/o J. Roth, Kirchstraße 12a",
            "Kirchstraße 12a, Mühlheim, bitte klingeln",
        ],
        [
            "Alte Kirchstraße 12a, Mühlheim",
            "Kirchweg 12a, Mühlheim",
            "Kirchstraße 12a, Hanau",
            "Hanau, Kirchstraße 12a",
            "Kirchstraße 12a, 63450 Mühlheim",
            "Kirchstraße 12a, Mühlheim an der Donau",
            "Kirchstraße 12b, Mühlheim",
            "Kirchstraße, Whg. 12a, Mühlheim",
            "Kirchstraße Nord 12a, Mühlheim",
        ],
    ),
    ("Straße des 17. Juni", "135", "Berlin", "10623"): (
        ["Str. des 17. Juni 135, Berlin", "135 Strasse des 17 Juni"],
        ["Straße des 18. Juni 135, Berlin"],
    ),
    ("Burgstraße", "3", "Mühlheim", "63165"): ([], ["Bergstraße 3, Mühlheim", "Burgstraße, 3. Stock, Mühlheim"]),
    ("Barer Straße", "1", "Mühlheim", "63165"): (["Anna Roth Barer Str. 1"], ["Bayerstraße 1, Mühlheim"]),
    ("King Street", "4", "London", ""): (["Anna Roth 4 King St"], ["Martin Luther King Street 4, London"]),
    ("Oststraße", "3", "Mühlheim", "63165"): ([], ["Poststraße 3, Mühlheim"]),
    ("West 42nd Street", "1350", "New York", "10036"): (
        ["1350 W 42nd St, New York, NY 10036", "Acme Inc, 1350 W. 42 St. Apt 1204, New York 10036-1234, USA"],
        ["1350 E 42nd St, New York", "1350 W 43rd St, New York", "1350 42nd St, New York"],
    ),
    ("5th Avenue", "350", "New York", "10118"): (["350 Fifth Ave #12, New York"], ["350 6th Avenue, New York"]),
    ("D Street Northwest", "7", "Washington", ""): (["7 D St NW"], ["7 L St NW", "7 D St NE"]),
    ("Saint John's Road", "12", "London", "SW11 1PN"): (
        ["Flat 3, 12 St Johns Rd, London SW11 1PN", "12 St. John’s Road, sw111pn, UK"],
        ["12 St John's Road North, London", "12 St John's Road, London N1 6EB", "12/3 St John's Road"],
    ),
    ("Calle de Alcalá", "48", "Madrid", "28014"): (
        ["C/ Alcalá, 48, 3º B, 28014 Madrid", "calle alcala nº 48, bajo izq., Madrid, España", "Alcalá 48"],
        ["Plaza de Alcalá 48, Madrid", "Calle de Alcalá s/n, 28014 Madrid"],
    ),
    ("Rue de l'Église", "12 bis", "Saint-Denis", "93200"): (
        ["12 bis, rue de l'Eglise, 93200 St Denis", "M. Dupont, 12bis r. de l’église, 3ème étage, Saint-Denis"],
        ["12 ter rue de l'Église, Saint-Denis", "12 bis place de l'Église, Saint-Denis"],
    ),
    ("Piazza San Marco", "5", "Roma", "00186"): (
        ["P.zza S. Marco, 5 int. 4, 00186 Roma (RM)", "piazza san marco 5, Roma, Italia"],
        ["Via San Marco 5, Roma"],
    ),
    ("Eerste Helmersstraat", "17", "Amsterdam", "1054CX"): (
        ["1e Helmersstr. 17-2, 1054 CX Amsterdam", "Eerste Helmersstraat 17 hs, 1054 Amsterdam"],
        ["2e Helmersstraat 17, Amsterdam", "Helmersstraat 17, Amsterdam"],
    ),
    ("Marszałkowska", "84/92", "Warszawa", "00-514"): (
        ["ul. Marszalkowska 84/92 m. 15, 00-514 Warszawa"],
        ["pl. Marszałkowska 84/92, Warszawa", "Marszałkowska 84/90, Warszawa"],
    ),
    ("Avenida São João", "1439", "São Paulo", "01035-000"): (
        ["Av. Sao Joao, 1439 - apto 32, São Paulo - SP, 01035-000", "Av. S. João, nº 1439, CEP 01035-000"],
        ["Rua São João, 1439, São Paulo"],
    ),
    ("Тверская улица", "12 к2", "Москва", "125009"): (
        ["125009, г. Москва, ул. Тверская, д. 12, корп. 2, кв. 15", "Тверская 12к2, Москва, Россия"],
        ["г. Тула, ул. Тверская, д. 12, корп. 2", "Тверская ул., 12 стр. 2", "Тверской бульвар 12к2"],
    ),
    ("Ленинский проспект", "30", "Москва", ""): (["Москва, пр-т Ленинский, 30"], []),
    ("建国路", "88", "北京市", "100022"): (
        ["北京市建国路88号", "中国北京建国路８８号3号楼1204室"],
        ["上海市建国路88号", "北京市东建国路88号", "北京市建华路88号"],
    ),
    ("Aleksanterinkatu", "15", "Helsinki", "00100"): (
        ["Aleksanterink. 15 B 23, 00100 Helsinki", "Aleksanterinkatu 15, 3. krs, Helsinki, Finland"],
        ["Pieni Aleksanterinkatu 15, Helsinki"],
    ),
}
NORTH = {house: 5000 * place for place, house in enumerate(HOUSES)}


@pytest.fixture(scope="module")
def find(shared_sketch):
    for (street, number, town, postcode), north in NORTH.items():
        shared_sketch.house(street, number, 0, north, town, postcode)
    return shared_sketch.finder()


@pytest.mark.parametrize(("house", "text"), [(house, text) for house, (texts, _) in HOUSES.items() for text in texts])
def test_a_way_of_typing_finds_the_house(find, shared_sketch, house, text):
    match = find(text)
    assert (match.kind, match.doubt) == ("exact", "")
    assert shared_sketch.metres(match.best) == (0, NORTH[house])


@pytest.mark.parametrize("text", [text for _, others in HOUSES.values() for text in others])
def test_the_address_of_another_house_is_in_doubt(find, text):
    match = find(text)
    assert not match.is_sure
    assert match.doubt.endswith(".")


@pytest.mark.parametrize(
    "text",
    [
        "Kirhcstraße 12a",
        "Kirchstrase 12a",
        "Kirchstrßae 12a",
        "Kirch srt. 12a, Mühlheim",
        "Krchstr. 12a, Mühlheim",
        "Kirchstraße 12a, Mühlhiem",
    ],
)
def test_one_typo_is_corrected(find, text):
    match = find(text)
    assert (match.kind, match.best.address) == ("corrected", "Kirchstraße 12a, 63165 Mühlheim")


@pytest.mark.parametrize(
    ("parts", "is_sure"),
    [
        ({"street": "Aleksanterinkatu", "house_number": "15", "postcode": "100", "town": "Helsinki"}, True),
        ({"street": "Kirchstr. 12a", "postcode": "63165"}, True),
        ({"street": "Kirchstr. 12", "house_number": "a"}, True),
        ({"street": "Kirchstr. 12a", "house_number": "12a"}, True),
        ({"street": "Straße des 17. Juni", "house_number": "135"}, True),
        ({"street": "Calle de Alcalá", "house_number": "48, 3º B"}, True),
        ({"text": "Anna Roth, Kirchstr. 12a", "town": "63165 Mühlheim"}, True),
        ({"text": "Anna Roth", "street": "Kirchstr.", "house_number": "12 A"}, True),
        ({"street": "Kirchstr. 14", "house_number": "12a"}, False),
        ({"street": "Kirchstr. 12a", "house_number": "12b"}, False),
        ({"street": "Kirchstr. 12b", "house_number": "12a"}, False),
        ({"street": "Kirchstr. 12a", "town": "Berlin"}, False),
        ({"text": "Kirchstr. 12a, Mühlheim", "town": "Hanau"}, False),
        ({"text": "Kirchstr. 12a, 63450 Mühlheim", "postcode": "63165"}, False),
        ({"street": "Kirchstr. 12a", "postcode": "10623"}, False),
        ({"town": "Mühlheim"}, False),
        ({}, False),
    ],
)
def test_parts_in_cells_of_their_own_must_all_agree(find, parts, is_sure):
    assert find(**parts).is_sure == is_sure


PIECES = ["Kirchstr", "Burgstraße", "Mühlheim", "63165", "12a", "3", "建国路", "корп", "St", "Apt", "²", "٣", "\ud83d"]
TEXTS = st.lists(st.sampled_from([*PIECES, *" ,./-#(\n\0"]) | st.text(max_size=3), max_size=12).map("".join)


@given(TEXTS, TEXTS, TEXTS, TEXTS)
def test_any_text_gets_a_place_or_a_reason(find, text, number, postcode, town):
    for match in (find(text), find(street=text, house_number=number, postcode=postcode, town=town)):
        assert bool(match.doubt) != match.is_sure
        assert match.best == next(iter(match.candidates), None)
