"""The columns of a working day's rules are found in each language, and a column that only looks like one is not."""

import math

import pytest

from permqio.errors import InputError
from permqio.routing import read_fleet, read_stops

H = 3600


def stops(header, *rows, **columns):
    """A list with these further columns, which "|" parts, and a stop for each of `rows`."""
    lines = [f"S{number}|48.{number}001|11.5001|5|8:00-16:00|{row}" for number, row in enumerate(rows)]
    text = "\n".join([f"id|lat|lon|kg|window|{header}", *lines])
    return read_stops(text.replace("|", "\t").encode(), columns=columns)


def fleet(header, *rows, **columns):
    lines = [f"V{number}|900|{row}" for number, row in enumerate(rows)]
    return read_fleet("\n".join([f"id|payload_kg|{header}", *lines]).replace("|", "\t").encode(), columns=columns)


# The cells of the status, the position and the lock, and the header.
STOP_HEADERS = {
    "en": (
        "Delivered|{}|first|yes",
        "Order status|Max. lateness (min)|Stop order|Pinned|Delivery zone|Warehouse|Set-up time (min)|"
        "Do not deliver|Same van|All or nothing|Driver name",
    ),
    "de": (
        "zugestellt|{}|zuerst|ja",
        "Lieferstatus|Max. Verspätung (Min)|Reihenfolge|Fixiert|Liefergebiet|Lager|Rüstzeit (Min)|Sperrzeit|"
        "Gleiches Fahrzeug|Alles oder nichts|Fahrer",
    ),
    "fr": (
        "Livré|{}|premier|oui",
        "Statut|Retard max (min)|Ordre de passage|Verrouillé|Secteur|Entrepôt|Temps de préparation (min)|"
        "Fermeture|Même véhicule|Tout ou rien|Chauffeur",
    ),
    "es": (
        "entregado|{}|primero|sí",
        "Estado|Retraso máximo (min)|Posición|Bloqueado|Zona|Almacén|Tiempo de preparación (min)|No entregar|"
        "Mismo vehículo|Todo o nada|Conductor",
    ),
    "pt": (
        "entregue|{}|primeiro|sim",
        "Situação|Atraso máximo (min)|Sequência|Travado|Região|Armazém|Tempo de preparação (min)|Fechado|"
        "Mesmo veículo|Tudo ou nada|Motorista",
    ),
    "it": (
        "consegnato|{}|primo|sì",
        "Stato|Ritardo massimo (min)|Posizione|Bloccato|Zona|Magazzino|Tempo di preparazione (min)|"
        "Pausa pranzo|Stesso mezzo|Tutto o niente|Autista",
    ),
    "nl": (
        "bezorgd|{}|eerste|ja",
        "Status|Max vertraging (min)|Volgorde|Vastgezet|Rayon|Magazijn|Opsteltijd (min)|Gesloten|"
        "Zelfde voertuig|Alles of niets|Chauffeur",
    ),
    "pl": (
        "dostarczono|{}|pierwszy|tak",
        "Status zamówienia|Maks. opóźnienie (min)|Kolejność|Zablokowany|Strefa|Magazyn|"
        "Czas przygotowania (min)|Nieczynne|Ten sam pojazd|Wszystko albo nic|Kierowca",
    ),
    "ru": (
        "доставлен|{}|первый|да",
        "Статус|Допустимое опоздание (мин)|Порядок|Закреплён|Зона доставки|Склад|Время подготовки (мин)|"
        "Закрыто|Одна машина|Всё или ничего|Водитель",
    ),
    "zh": (
        "已送达|{}|第一站|是",
        "状态|允许迟到(分钟)|顺序|锁定|配送区域|仓库|准备时间(分钟)|禁止配送时间|同一车辆|全有或全无|司机",
    ),
}
FLEET_HEADERS = {
    "en": "Driver|Lunch (min)|Lunch window|Break mandatory|Break after (h)|Driving break (min)|"
    "Max stops per day|Max driving time (h)|Max overtime (min)|Overtime rate|Average speed (km/h)|"
    "Loading time (min)|Territories",
    "de": "Fahrername|Pausendauer (Min)|Pausenfenster|Pause Pflicht|Pause nach (Std)|Lenkpause (Min)|"
    "Max. Stopps|Max. Lenkzeit (Std)|Überstunden (Min)|Kosten pro Überstunde|Geschwindigkeit (km/h)|"
    "Beladezeit (Min)|Gebiete",
    "fr": "Chauffeur|Durée de pause (min)|Plage de pause|Pause obligatoire|Conduite continue max (h)|"
    "Pause de conduite (min)|Arrêts max|Temps de conduite max (h)|Heures sup (min)|Coût heure sup|"
    "Vitesse moyenne (km/h)|Temps de chargement (min)|Secteurs",
    "es": "Conductor|Descanso (min)|Horario de descanso|Descanso obligatorio|Descanso cada (horas)|"
    "Pausa de conducción (min)|Máximo de paradas|Máximo horas de conducción|Horas extra (min)|"
    "Coste por hora extra|Velocidad media (km/h)|Tiempo de carga (min)|Zonas",
    "pt": "Motorista|Almoço (min)|Janela de almoço|Pausa obrigatória|Pausa após (horas)|Pausa de condução (min)|"
    "Máximo de paradas|Tempo máximo de condução (h)|Horas extras (min)|Custo hora extra|Velocidade (km/h)|"
    "Tempo de carregamento (min)|Regiões",
    "it": "Autista|Durata pausa (min)|Fascia pausa|Pausa obbligatoria|Pausa dopo (ore)|Pausa di guida (min)|"
    "Max fermate|Ore di guida max|Straordinario (min)|Costo straordinario|Velocità media (km/h)|"
    "Tempo di carico (min)|Zone",
    "nl": "Chauffeur|Pauzeduur (min)|Pauzevenster|Pauze verplicht|Pauze na (uur)|Rijtijdpauze (min)|Max stops|"
    "Max rijtijd (uur)|Overwerk (min)|Kosten per overuur|Snelheid (km/h)|Laadtijd (min)|Gebieden",
    "pl": "Kierowca|Przerwa (min)|Okno przerwy|Przerwa obowiązkowa|Przerwa po (godz)|Przerwa w jeździe (min)|"
    "Maks. liczba przystanków|Maks. czas jazdy (godz)|Nadgodziny (min)|Stawka za nadgodziny|"
    "Prędkość (km/h)|Czas załadunku (min)|Strefy",
    "ru": "Водитель|Обед (мин)|Окно обеда|Перерыв обязательный|Перерыв через (ч)|Перерыв вождения (мин)|"
    "Макс. остановок|Макс. время вождения (ч)|Переработка (мин)|Стоимость сверхурочного часа|"
    "Средняя скорость (км/ч)|Время погрузки (мин)|Зоны",
    "zh": "司机|休息时长(分钟)|休息时间窗|必须休息|连续驾驶上限(小时)|驾驶休息(分钟)|最大站点数|"
    "最长驾驶时间(小时)|加班上限(分钟)|加班费|速度(km/h)|装货时间(分钟)|区域",
}


@pytest.mark.parametrize("language", STOP_HEADERS)
def test_a_stops_rules_in_each_language(language):
    cells, header = STOP_HEADERS[language]
    row = f"{cells.format(10)}|North|W1|5|12:00-13:00|g|h|Ada|V1"
    table = stops(f"{header}|planned_vehicle", row, row)
    stop = table.stops[0]
    assert (stop.status, stop.late_s, stop.place_in_route, stop.locked) == ("done", 600, "first", True)
    assert (stop.zone, stop.warehouse, stop.setup_s, stop.closed) == ("North", "W1", 300, ((12 * H, 13 * H),))
    assert (stop.same_vehicle, stop.all_or_none, table.cell(stop, "driver")) == ("g", "h", "Ada")
    assert (stop.id, stop.windows, stop.service_s, table.warnings) == ("S0", ((8 * H, 16 * H),), None, ())


@pytest.mark.parametrize("language", FLEET_HEADERS)
def test_a_drivers_rules_in_each_language(language):
    table = fleet(FLEET_HEADERS[language], "Ada|30|11:30-13:30|1|4.5|45|20|9|60|40|35|15|North, South")
    (row,) = table.rows
    assert (row.driver, row.break_min, row.break_windows, row.break_always) == ("Ada", 30, ((41400, 48600),), True)
    assert (row.break_after_h, row.driving_break_min, row.max_stops, row.max_driving_hours) == (4.5, 45, 20, 9)
    assert (row.overtime_min, row.cost_per_overtime_hour, row.speed_kmh, row.loading_min) == (60, 40, 35, 15)
    assert (row.zones, row.shift_start, row.max_hours, row.cost_per_hour) == ({"north", "south"}, None, None, None)
    assert all("charging" in warning for warning in table.warnings)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Position", "1|2"),
        ("Position", "Owner|Chef"),
        ("Payment status", "paid|cancelled"),
        ("State", "OK|NY"),
        ("Time zone", "CET|GMT"),
        ("Minutes late", "5|10"),
        ("Delay (min)", "5|10"),
        ("Lock", "1234|99"),
        ("Closed", "Mon|Tue"),
        ("Closed at", "17:00|18:00"),
        ("Intervalo", "12:00-13:00|"),
        ("Check-in time", "14:00|15:00"),
        ("Setup cost", "5|10"),
        ("Same day", "yes|no"),
    ],
)
def test_a_stops_column_that_only_looks_like_a_rule_changes_nothing(header, cells):
    assert stops(header, *cells.split("|")).stops == stops("note", "a", "b").stops


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Max speed", "120"),
        ("Speed", "0.8"),
        ("Rest hours", "11"),
        ("Break after 6 h", "30"),
        ("Break after work hours", "6"),
        ("Overtime hours this month", "8"),
        ("Overtime start", "17:00"),
        ("Driving hours", "9"),
        ("Loading time", "07:30"),
        ("Ladezeit (h)", "8"),
    ],
)
def test_a_fleets_column_that_only_looks_like_a_rule_is_warned_of(header, cell):
    table = fleet(header, cell)
    assert table.rows == fleet("note", "a").rows
    assert header in table.warnings[0]


def test_a_cell_that_is_not_known_is_warned_of_by_row_and_never_taken_for_a_word_in_it():
    table = stops("Status", "delivered", "not delivered", "on hold")
    assert [stop.status for stop in table.stops] == ["done", None, None]
    assert (table.diagnostics[0].row, table.diagnostics[0].column) == (3, "Status")
    assert "as it is in row 4" in table.warnings[0]


@pytest.mark.parametrize(
    ("header", "cell", "columns"),
    [
        ("late_min", "soon", {}),
        ("setup_min", "-5", {}),
        ("Seq", "2", {"position": "Seq"}),
        ("X1", "?", {"locked": "X1"}),
    ],
)
def test_a_bad_cell_is_refused_in_a_column_that_was_surely_meant(header, cell, columns):
    with pytest.raises(InputError) as error:
        stops(header, cell, **columns)
    assert (error.value.row, error.value.column) == (2, header)


@pytest.mark.parametrize(
    ("header", "row", "hours"),
    [
        ("Closed", "12-13; 15:00-15:30", [(12, 13), (15, 15.5)]),
        ("Closed", "22:00-06:00", [(0, 6), (22, 30)]),
        ("Closed", "after 14:00", [(14, 24)]),
        ("closed from|closed until", "12:00|13:00", [(12, 13)]),
    ],
)
def test_closed_hours_are_never_the_window(header, row, hours):
    (stop,) = stops(header, row).stops
    assert stop.closed == tuple((start * H, end * H) for start, end in hours)
    assert stop.windows == ((8 * H, 16 * H),)


def test_closed_all_day_is_not_taken_for_any_time():
    assert stops("Closed", "12:00-13:00", "all day").stops[1].closed == ((0, math.inf),)


@pytest.mark.parametrize(
    ("header", "row", "minutes", "hours"),
    [
        ("rest start|rest end", "12:00|12:30", None, [(12, 12.5)]),
        ("break_start|break_end|break_min", "11:30|13:30|30", 30, [(11.5, 13.5)]),
        ("Lunch|Lunch length", "12:00|0:45", 45, [(12, 12.75)]),
        ("break_end|break_min", "13:00|30", 30, [(12.5, 13)]),
        ("Break 1|Break 2", "10:00-10:15|12-13", None, [(10, 10.25), (12, 13)]),
        ("break_window|break_min", "9:00-11:00; 11:00-14:00|15", 15, [(9, 11), (11, 14)]),
    ],
)
def test_a_break_is_never_the_shift(header, row, minutes, hours):
    (vehicle,) = fleet(header, row).rows
    assert vehicle.break_windows == tuple((start * H, end * H) for start, end in hours)
    assert (vehicle.break_min, vehicle.shift_start, vehicle.shift_end) == (minutes, None, None)


def test_a_break_that_is_longer_than_its_window_is_refused_with_its_row():
    with pytest.raises(InputError, match=r"row 3.*45 min does not fit in 12:00-12:30"):
        fleet("break_window|break_min", "12:00-13:00|45", "12:00-12:30|45")


@pytest.mark.parametrize(("header", "cell", "kmh"), [("Speed (mph)", "25", 40.2336), ("Speed", "18 km/h", 18)])
def test_a_speed_has_its_unit(header, cell, kmh):
    assert fleet(header, cell).rows[0].speed_kmh == pytest.approx(kmh)


def test_a_set_is_named_by_a_label_or_by_another_rows_id():
    labels = [stop.same_vehicle for stop in stops("Same vehicle as", "S1", "S2", "", "a", "A", "no").stops]
    assert [labels.index(label) for label in labels] == [0, 0, 0, 3, 3, 5]
    assert labels[5] is None


def test_a_pair_on_one_row_is_first_at_its_pickup_and_last_at_its_delivery():
    header = "pickup_lat|pickup_lon|position|planned_start|planned_delivery_start"
    table = stops(header, "48.5|11.1|first|23:50|00:20+1", "48.6|11.2|last||")
    assert [stop.place_in_route for stop in table.stops] == ["first", None, None, "last"]
    assert [stop.planned_start_s for stop in table.stops] == [85_800, 87_600, None, None]


@pytest.mark.parametrize("respell", [str.upper, lambda header: header.replace("_", " ").title()])
def test_a_plans_own_times_are_no_window_however_its_header_was_respelled(respell):
    header = "planned_vehicle|planned_position|planned_start|planned_departure"
    assert stops(respell(header), "V1|1|09:00|09:10").stops == stops(header, "V1|1|09:00|09:10").stops


def test_a_second_line_of_the_header_may_give_the_units():
    table = read_fleet(b"id,payload,break,max_stops,speed,overtime rate\n,kg,min,-,mph,$\nV,900,30,8,25,40")
    (row,) = table.rows
    assert (row.break_min, row.max_stops, row.speed_kmh, row.cost_per_overtime_hour) == (30, 8, 25 * 1.609344, 40)


def test_a_second_line_of_the_header_may_repeat_a_unit():
    table = read_stops(b"id,lat,lon,window,late_min\n,,,,min\nA,48.1001,11.5001,8:00-9:00,5\nB,48.2,11.5,8:00-9:00,0")
    assert table.stops[0].late_s == 300


def test_a_limit_may_say_that_there_is_none():
    assert fleet("break_after_h|overtime_min|max_stops", "n/a|no|none").rows == fleet("note", "").rows


def test_a_decimal_comma_in_one_column_of_a_fleet_settles_another():
    assert read_fleet(b"id;payload_kg;break_after_h\nV;1.200;4,5").rows[0].payload_kg == 1200


def test_a_meal_is_a_drivers_break_and_a_stops_order():
    assert fleet("Meal window", "12:00-12:30").rows[0].break_windows == ((12 * H, 12.5 * H),)
    (stop,) = read_stops(b"id,lat,lon,Meal window\nA,48.1,11.5,12:00-12:30").stops
    assert (stop.windows, stop.closed) == (((12 * H, 12.5 * H),), ())
