"""Windows, service times, amounts, priorities, skills and pairs are read in every spelling, and never guessed."""

import datetime
import math

import openpyxl
import pandas as pd
import pytest

from permqio.errors import InputError
from permqio.routing import read_stops


@pytest.fixture
def read(write):
    """The stops of a list with these further columns, and a row for each of `rows`."""

    def stops(header, *rows, **columns):
        lines = [f"S{number}\t48.{number}001\t11.5001\t5\t{row}" for number, row in enumerate(rows)]
        text = "\n".join([f"id\tlat\tlon\tkg\t{header}", *lines]).replace("|", "\t")
        return read_stops(write(text), columns=columns).stops

    return stops


def hours(stop):
    return [edge / 3600 for window in stop.windows for edge in window]


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("TW_START|TW_END", "09:00|12:30", [9, 12.5]),
        ("READY_TIME|DUE_TIME", "9 AM|12:30 p.m.", [9, 12.5]),
        ("horaire début|horaire fin", "9h|12h30", [9, 12.5]),
        ("von|bis", "9.00|12.30", [9, 12.5]),
        ("Zeitfenster Start|Zeitfenster Ende", "9 Uhr|12:30 Uhr", [9, 12.5]),
        ("hora de inicio|hora de fin", "0900|1230", [9, 12.5]),
        ("janela_inicio|janela_fim", "09:00:00|12:30:00", [9, 12.5]),
        ("Okno czasowe od|Okno czasowe do", "9:00|12:30", [9, 12.5]),
        ("Время с|Время до", "9:00|12:30", [9, 12.5]),
        ("tijd van|tijd tot", "9u|12u30", [9, 12.5]),
        ("最早送达时间|最晚送达时间", "上午9点|12点30分", [9, 12.5]),
        ("order_start_time|order_end_time", "2020-07-04T09:00:00Z|2020-07-04T14:30:00+02:00", [9, 12.5]),
        ("delivery_start|delivery_end", "2022-03-17T9:00:00|17/03/2022 12:30", [9, 12.5]),
        ("ready_min|deadline_min", "540|750", [9, 12.5]),
        ("opens (s)|closes (s)", "32400|45000", [9, 12.5]),
        ("timeslot", "2019-12-12 09:00 - 2019-12-12 12:30", [9, 12.5]),
        ("window", "2019-12-12 09:00-12:30", [9, 12.5]),
        ("Öffnungszeiten", "9.00–12.30", [9, 12.5]),
        ("fascia oraria", "dalle 9:00 alle 12:30", [9, 12.5]),
        ("Aika", "9:00 - 12:30", [9, 12.5]),
        ("window", "1-3 pm", [13, 15]),
        ("window", "11-1 pm", [11, 13]),
        ("window", "8-12, 14-18", [8, 12, 14, 18]),
        ("window", "[14:00,18:30];[08:00,12:00]", [8, 12, 14, 18.5]),
        ("open 1|close 1|open 2|close 2", "8:00|12:00|14:00|18:00", [8, 12, 14, 18]),
        ("window", "before 10:00; after 16:00", [0, 10, 16, math.inf]),
        ("créneau", "avant 11h", [0, 11]),
        ("due_date", "2024-05-01 11:00", [0, 11]),
        ("opens|closes", "14:00|", [14, math.inf]),
        ("opening hours|deadline", "8:00-18:00|11:00", [8, 11]),
        ("opens|closes", "22:00|02:00", [22, 26]),
        ("opens|closes", "8:00|00:00", [8, 24]),
        ("opens|closes", "2024-05-01 22:00|2024-05-02 02:00", [22, 26]),
        ("Zeitfenster", "ohne", []),
        ("lunch break", "12:00-13:00", []),
    ],
)
def test_a_window_is_read_in_any_spelling(read, header, row, expected):
    assert hours(read(header, row)[0]) == expected


def test_a_night_s_early_windows_are_after_midnight(read):
    assert [hours(stop) for stop in read("window", "23:00-01:00", "02:00-04:00")] == [[23, 25], [26, 28]]
    assert [hours(stop)[0] for stop in read("window", "23:00-01:00", "02:00-04:00", "12:00-13:00")] == [23, 2, 12]
    assert [hours(s) for s in read("date|window", "04/30/24|22:00-23:00", "05/01/24|2:00-3:00")] == [[22, 23], [26, 27]]


@pytest.mark.parametrize(
    ("header", "rows", "seconds"),
    [
        ("service_time_min", ["7.5"], 450),
        ("service_duration_s", ["450"], 450),
        ("Servicezeit in Sekunden", ["450"], 450),
        ("DURATION", ["00:07:30"], 450),
        ("durée visite", ["0h 7' 30\""], 450),
        ("tiempo de servicio", ["1h30"], 5400),
        ("service", ["7 min"], 420),
        ("service_time", ["15"], 900),
        ("visit duration", ["01:30", "00:20"], 5400),
        ("服务时长（分钟）", ["90"], 5400),
        ("service", ["install"], None),
    ],
)
def test_a_service_time_is_read_in_any_spelling(read, header, rows, seconds):
    assert read(header, *rows)[0].service_s == seconds


@pytest.mark.parametrize(
    ("header", "rows", "question"),
    [
        ("TW_START|TW_END", ["480|720"], "row 2, column 'TW_START'.*`columns={'opens': 'TW_START:min'}`"),
        ("opens|closes", ["8.50|12.25"], "could count"),
        ("window", ["480-720"], "could count"),
        ("service_time", ["300"], "could be minutes, seconds or hours.*'service_min': 'service_time:s'"),
        ("service_time", ["5:00"], "could be hours and minutes"),
        ("closes", ["2024-05-01 14:00", "2024-05-02 09:00"], "spans several days, from 2024-05-01 to 2024-05-02"),
        ("Datum|Zeitfenster", ["1.5.2024|8:00-9:00", "3.5.2024|8:00-9:00"], "several days.*`columns={'date': 'none'}`"),
        ("window", ["2024-05-01 08:00 - 2024-05-03 18:00"], "several days"),
        ("window", ["9:00-5:00"], "closes before it opens"),
        ("window", ["9:00-12:00", "10:00"], "row 3.*is one time"),
        ("window", ["morning"], "is not a time.*`columns={'window': 'none'}`"),
        ("opens", ["9:75"], "is not a time"),
        ("priority", ["high", "whenever"], "row 3.*`columns={'priority': 'none'}`"),
        ("pair", ["7", "7"], "the pair '7' needs two rows, of which one is a pickup"),
    ],
)
def test_a_doubt_gets_a_question(read, header, rows, question):
    with pytest.raises(InputError, match=question):
        read(header, *rows)


def test_an_answer_settles_the_unit_or_sets_the_column_aside(read):
    (stop,) = read("TW_START|TW_END|stay", "480|720|300", opens="TW_START:min", service_min="G:s")
    assert (hours(stop), stop.service_s) == ([8, 12], 300)
    (stop,) = read("TW_START|TW_END|skills|prio", "480|720|cold|?", window="none", skills="none", priority="none")
    assert (stop.windows, stop.skills, stop.priority) == ((), frozenset(), None)


@pytest.mark.parametrize(
    ("header", "rows", "field", "expected"),
    [
        ("volume", ["0.5"], "drop_m3", [0.5]),
        ("Volumen (Liter)", ["500"], "drop_m3", [0.5]),
        ("Объём, м³|Тип", ["0.5|забор"], "pickup_m3", [0.5]),
        ("Qtde. dos Itens", ["3"], "drop_pieces", [3]),
        ("shipment_size.units", ["3"], "drop_pieces", [3]),
        ("packages", ["small-box=1 big-box=2"], "drop_pieces", [3]),
        ("Priorität", ["1", "5", ""], "priority", [1, 5, None]),
        ("prioridad", ["baja", "", "Alta", "urgente"], "priority", [1, 2, 3, 4]),
        ("preferred_customer", ["0", "1"], "priority", [0, 1]),
        ("skill_req", ["Cold, lift", "none"], "skills", [{"cold", "lift"}, set()]),
        ("is_frozen|Skills", ["1|lift", "0|"], "skills", [{"frozen", "lift"}, set()]),
        ("Fahrzeug", ["V1", ""], "vehicle", ["V1", None]),
        ("vehicle type", ["van"], "vehicle", [None]),
    ],
)
def test_the_other_roles_are_read(read, header, rows, field, expected):
    assert [getattr(stop, field) for stop in read(header, *rows)] == expected


def test_a_rank_puts_one_first(read):
    first, third, none = (stop.priority for stop in read("priority", "1", "3", "", priority="priority:rank"))
    assert first > third > none


def test_a_list_may_have_no_weight(write):
    table = read_stops(write("id,lat,lon,pallets\ndepot,48.1,11.5,\nA,48.2,11.5,2\n"))
    assert (table.has_weight, table.stops[1].drop_pieces, table.warnings) == (False, 2, ())


HERE, THERE = "48.1001,11.5001", "48.2001,11.6001"


@pytest.mark.parametrize(
    "text",
    [
        f"id,pickup_lat,pickup_lon,delivery_lat,delivery_lon,kg\nA,{HERE},{THERE},9",
        f"id,del_y,del_x,pick_y,pick_x,kg\nA,{THERE},{HERE},9",
        f"id,lat_origen,lon_origen,lat_destino,lon_destino,peso\nA,{HERE},{THERE},9",
        f'id,from,to,kg\nA,"{HERE}","{THERE}",9',
        f"ID,lat,lon,kg\nA,{THERE},-9\nA,{HERE},9",
        f"id,lat,lon,kg\npickup_1,{HERE},9\ndelivery_1,{THERE},-9",
        f"id,lat,lon,kg,type,pair\nA,{HERE},9,pickup,x\nB,{THERE},,delivery,x",
        f"id,lat,lon,kg,pickup_kg,pair\nA,{HERE},,9,B\nB,{THERE},9,,A",
        f"id,lat,lon,kg,Art,Auftrag\nA,{HERE},9,Abholung,77\nB,{THERE},9,Lieferung,77",
    ],
)
def test_a_pair_is_read_from_one_row_or_two(write, text):
    pickup, delivery = sorted(read_stops(write(text)).stops, key=lambda stop: stop.latitude)
    assert (pickup.position, pickup.pair_end, pickup.pickup_kg, pickup.drop_kg) == ((48.1001, 11.5001), "pickup", 9, 0)
    assert (delivery.pair_end, delivery.pickup_kg, delivery.drop_kg) == ("delivery", 0, 9)
    assert pickup.pair == delivery.pair is not None
    assert pickup.id != delivery.id


def test_each_end_of_a_pair_has_its_own_window(write):
    header = "id,pickup_lat,pickup_lon,drop_lat,drop_lon,kg,pickup_start,pickup_end,drop_start,drop_end"
    stops = read_stops(write(f"{header}\nA,{HERE},{THERE},9,8:00,9:00,10:00,11:00")).stops
    assert list(map(hours, stops)) == [[8, 9], [10, 11]]


def test_a_workbook_s_and_a_data_frame_s_own_times_are_read(tmp_path):
    header = ["id", "lat", "lon", "kg", "opens", "closes", "service_min"]
    times = [datetime.time(8, 30), datetime.datetime(2027, 3, 1, 12), datetime.timedelta(minutes=5)]
    rows = [["depot", 48.1, 11.5, None, None, None, None], ["A", 48.2, 11.6, 7, *times]]
    book = openpyxl.Workbook()
    for row in [header, *rows]:
        book.active.append(row)
    book.save(tmp_path / "day.xlsx")
    for source in (tmp_path / "day.xlsx", pd.DataFrame(rows, columns=header).set_index("id")):
        depot, stop = read_stops(source).stops
        assert (depot.windows, stop.id, stop.drop_kg, hours(stop), stop.service_s) == ((), "A", 7, [8.5, 12], 300)
