"""The columns of a working day's rules are found in each language, and a column that only looks like one is not."""

import pytest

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


# fmt: off
STOP_HEADERS = {
    "en": ("Order status|Max. lateness (min)|Stop order|Pinned|Delivery zone|Warehouse|Set-up time (min)|Do not deliver|Same van|All or nothing|Driver name", "Delivered|{}|first|yes"),
    "de": ("Lieferstatus|Max. Verspätung (Min)|Reihenfolge|Fixiert|Liefergebiet|Lager|Rüstzeit (Min)|Sperrzeit|Gleiches Fahrzeug|Alles oder nichts|Fahrer", "zugestellt|{}|zuerst|ja"),
    "fr": ("Statut|Retard max (min)|Ordre de passage|Verrouillé|Secteur|Entrepôt|Temps de préparation (min)|Fermeture|Même véhicule|Tout ou rien|Chauffeur", "Livré|{}|premier|oui"),
    "es": ("Estado|Retraso máximo (min)|Posición|Bloqueado|Zona|Almacén|Tiempo de preparación (min)|No entregar|Mismo vehículo|Todo o nada|Conductor", "entregado|{}|primero|sí"),
    "pt": ("Situação|Atraso máximo (min)|Sequência|Travado|Região|Armazém|Tempo de preparação (min)|Fechado|Mesmo veículo|Tudo ou nada|Motorista", "entregue|{}|primeiro|sim"),
    "it": ("Stato|Ritardo massimo (min)|Posizione|Bloccato|Zona|Magazzino|Tempo di preparazione (min)|Pausa pranzo|Stesso mezzo|Tutto o niente|Autista", "consegnato|{}|primo|sì"),
    "nl": ("Status|Max vertraging (min)|Volgorde|Vastgezet|Rayon|Magazijn|Opsteltijd (min)|Gesloten|Zelfde voertuig|Alles of niets|Chauffeur", "bezorgd|{}|eerste|ja"),
    "pl": ("Status zamówienia|Maks. opóźnienie (min)|Kolejność|Zablokowany|Strefa|Magazyn|Czas przygotowania (min)|Nieczynne|Ten sam pojazd|Wszystko albo nic|Kierowca", "dostarczono|{}|pierwszy|tak"),
    "ru": ("Статус|Допустимое опоздание (мин)|Порядок|Закреплён|Зона доставки|Склад|Время подготовки (мин)|Закрыто|Одна машина|Всё или ничего|Водитель", "доставлен|{}|первый|да"),
    "zh": ("状态|允许迟到(分钟)|顺序|锁定|配送区域|仓库|准备时间(分钟)|禁止配送时间|同一车辆|全有或全无|司机", "已送达|{}|第一站|是"),
}
FLEET_HEADERS = {
    "en": "Driver|Lunch (min)|Lunch window|Break mandatory|Break after (h)|Driving break (min)|Max stops per day|Max driving time (h)|Max overtime (min)|Overtime rate|Average speed (km/h)|Loading time (min)|Territories",
    "de": "Fahrername|Pausendauer (Min)|Pausenfenster|Pause Pflicht|Pause nach (Std)|Lenkpause (Min)|Max. Stopps|Max. Lenkzeit (Std)|Überstunden (Min)|Kosten pro Überstunde|Geschwindigkeit (km/h)|Beladezeit (Min)|Gebiete",
    "fr": "Chauffeur|Durée de pause (min)|Plage de pause|Pause obligatoire|Conduite continue max (h)|Pause de conduite (min)|Arrêts max|Temps de conduite max (h)|Heures sup (min)|Coût heure sup|Vitesse moyenne (km/h)|Temps de chargement (min)|Secteurs",
    "es": "Conductor|Descanso (min)|Horario de descanso|Descanso obligatorio|Descanso cada (horas)|Pausa de conducción (min)|Máximo de paradas|Máximo horas de conducción|Horas extra (min)|Coste por hora extra|Velocidad media (km/h)|Tiempo de carga (min)|Zonas",
    "pt": "Motorista|Almoço (min)|Janela de almoço|Pausa obrigatória|Pausa após (horas)|Pausa de condução (min)|Máximo de paradas|Tempo máximo de condução (h)|Horas extras (min)|Custo hora extra|Velocidade (km/h)|Tempo de carregamento (min)|Regiões",
    "it": "Autista|Durata pausa (min)|Fascia pausa|Pausa obbligatoria|Pausa dopo (ore)|Pausa di guida (min)|Max fermate|Ore di guida max|Straordinario (min)|Costo straordinario|Velocità media (km/h)|Tempo di carico (min)|Zone",
    "nl": "Chauffeur|Pauzeduur (min)|Pauzevenster|Pauze verplicht|Pauze na (uur)|Rijtijdpauze (min)|Max stops|Max rijtijd (uur)|Overwerk (min)|Kosten per overuur|Snelheid (km/h)|Laadtijd (min)|Gebieden",
    "pl": "Kierowca|Przerwa (min)|Okno przerwy|Przerwa obowiązkowa|Przerwa po (godz)|Przerwa w jeździe (min)|Maks. liczba przystanków|Maks. czas jazdy (godz)|Nadgodziny (min)|Stawka za nadgodziny|Prędkość (km/h)|Czas załadunku (min)|Strefy",
    "ru": "Водитель|Обед (мин)|Окно обеда|Перерыв обязательный|Перерыв через (ч)|Перерыв вождения (мин)|Макс. остановок|Макс. время вождения (ч)|Переработка (мин)|Стоимость сверхурочного часа|Средняя скорость (км/ч)|Время погрузки (мин)|Зоны",
    "zh": "司机|休息时长(分钟)|休息时间窗|必须休息|连续驾驶上限(小时)|驾驶休息(分钟)|最大站点数|最长驾驶时间(小时)|加班上限(分钟)|加班费|速度(km/h)|装货时间(分钟)|区域",
}
# fmt: on


@pytest.mark.parametrize("language", STOP_HEADERS)
def test_a_stops_rules_in_each_language(language):
    header, cells = STOP_HEADERS[language]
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
