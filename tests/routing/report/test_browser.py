"""The page in headless Chromium: on a desk, on a phone, on paper and with a street map."""

import http.server
import io
import os
import re
import shutil
import subprocess
import threading

import matplotlib.image
import numpy as np
import pytest

from tests.routing import by_hand
from tests.routing.report.conftest import MARKUP

CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
pytestmark = pytest.mark.skipif(not (CHROMIUM or os.environ.get("CI")), reason="needs Chromium")

# The words of these elements that take more than one line.
SPLIT_WORDS = """all => all.flatMap(element => [...element.childNodes].filter(node => node.data).flatMap(node =>
  [...node.data.matchAll(/\\S+/g)].filter(word => {
    const range = new Range();
    range.setStart(node, word.index);
    range.setEnd(node, word.index + word[0].length);
    return range.getClientRects().length > 1;
  }).map(String)))"""


@pytest.fixture(scope="module")
def plan(town):
    return town()


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    assert CHROMIUM, "Install Chromium, or name it in CHROMIUM."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def show(plan, browser, tmp_path):
    """Opens a page. It must raise no script error and no dialog."""
    faults, pages = [], []

    def opened(width, plan=plan, offline=True, script=True, **settings):
        (path := tmp_path / "day.html").write_bytes(plan.to_bytes("html", **settings))
        page = browser.new_page(viewport={"width": width, "height": 640}, offline=offline, java_script_enabled=script)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: faults.append(dialog.dismiss()))
        page.goto(path.as_uri())
        pages.append(page)
        return page

    yield opened
    for page in pages:
        page.close()
    assert not faults


@pytest.fixture
def tiles():
    """The address of a tile server on loopback, and the paths that it was asked for."""
    picture, asked = io.BytesIO(), []
    matplotlib.image.imsave(picture, np.full((256, 256, 3), 0.9), format="png")

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200)
            self.end_headers()
            self.wfile.write(picture.getvalue())

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}/{{z}}/{{x}}/{{y}}.png", asked
        server.shutdown()


@pytest.mark.parametrize("width", [320, 390, 1280])
def test_the_page_fits_the_screen_and_a_thumb(show, demo, width):
    page = show(width, demo)
    page.add_style_tag(content=".sheet { content-visibility: visible !important }")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.eval_on_selector_all(".sheet :is(td, li) *", SPLIT_WORDS) == []
    first_link = page.locator("nav a").first
    assert first_link.bounding_box()["y"] < 400
    assert first_link.get_attribute("href") == "#route-1"
    assert page.locator("a.go:visible").count() == sum(len(route.activities) for route in demo.routes)
    tick, go = (page.locator(f"#stop-1-1 {part}").bounding_box() for part in (".done label", ".go:visible"))
    assert min(box[side] for box in (tick, go) for side in ("width", "height")) >= 44
    assert go["x"] - tick["x"] > width / 2


@pytest.mark.parametrize("width", [320, 1280])
@pytest.mark.parametrize("make", [by_hand.morning, by_hand.noon, by_hand.week])
def test_breaks_changes_and_days_fit_the_screen(show, make, width):
    page = show(width, make())
    page.add_style_tag(content=".sheet { content-visibility: visible !important }")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.eval_on_selector_all(".stops td *, .differences td, .comparison td, dd", SPLIT_WORDS) == []


@pytest.mark.parametrize(("width", "media"), [(390, "screen"), (1280, "screen"), (1280, "print")])
def test_a_driver_sees_the_break_the_marks_and_the_changes(show, width, media):
    page = show(width, by_hand.morning(), vehicle="Van 1")
    page.emulate_media(media=media)
    pause = page.locator(".kind-break")
    assert re.search(r"11:30.*12:00.*Break of 30 min.*on the way from stop 2", pause.inner_text(), re.DOTALL)
    assert pause.locator("input, a").count() == 0
    assert page.locator(".stops em:visible").all_inner_texts() == [
        *("must be first", "tight: 5 min to spare", "locked", "5 min late", "must be last")
    ]
    assert page.locator("#stop-1-4 .window").inner_text().split() == ["closed", "10:00-12:30"]
    page = show(width, by_hand.noon(), vehicle="Van 1")
    page.emulate_media(media=media)
    assert page.locator(".differences td:visible").count() == 16
    assert page.locator(".differences thead").is_visible()


def test_picking_a_vehicle_on_one_day_leaves_the_other_days_alone(show):
    page = show(1280, by_hand.week(), script=False)
    page.check("#pick-1")
    routes = (page.locator(f".overview .route-{route}").first for route in range(1, 6))
    assert [each.evaluate("g => getComputedStyle(g).opacity") for each in routes] == ["1", "0.1", "1", "1", "1"]


def test_each_day_has_its_own_street_map(show, tiles):
    page = show(1280, by_hand.week(), tiles=tiles[0])
    assert [each.locator(".leaflet-overlay-pane path").count() for each in page.locator(".street-map").all()] == [
        2,
        1,
        2,
    ]


def test_without_script_one_vehicle_can_be_picked_out_and_a_pin_leads_to_its_stop(show, plan):
    def opacity(route):
        return float(page.locator(f".overview .route-{route}").first.evaluate("g => getComputedStyle(g).opacity"))

    page, stop = show(1280, script=False), plan.routes[10].stops[1]
    assert opacity(3) == opacity(11) == 1
    page.check("#pick-11")
    assert opacity(3) < 0.2 < opacity(11)
    assert page.locator(".vehicles").get_by_text(f"{stop.name} ({stop.id})").is_visible()
    page.locator('.overview .pin[href="#stop-11-2"]').first.click()
    assert stop.name in page.locator("tr:target").text_content()
    assert 0 <= page.locator("tr:target").bounding_box()["y"] < page.viewport_size["height"]


def test_ticks_outlast_a_reload_and_do_not_pass_to_another_plan(show, town, tmp_path):
    def ticked():
        return page.eval_on_selector_all("tr:has(:checked)", "rows => rows.map(row => row.id)")

    page = show(390, town(12, 2))
    page.check("#stop-2-3 input")
    page.goto("about:blank")  # On a plain reload, the browser might restore the form by itself.
    page.goto((tmp_path / "day.html").as_uri())
    assert ticked() == ["stop-2-3"]
    town(14, 2).write(tmp_path / "day.html")
    page.goto((tmp_path / "day.html").as_uri())
    assert ticked() == []


def test_each_driver_gets_one_printed_page(show, town):
    def pages():
        return len(re.findall(rb"/Type /Page\b", page.pdf(format="A4")))

    page = show(1280, town(44, 4))
    whole = pages()
    page.add_style_tag(content=".sheet { display: none }")
    assert whole - pages() == 4


@pytest.mark.skipif(not (shutil.which("pdftotext") or os.environ.get("CI")), reason="needs Poppler")
def test_each_printed_page_says_whose_it_is_and_for_when_and_windows_stay_whole(show, town):
    pdf = show(1280, town(130, 2), vehicle="Van 2").pdf(format="A4")
    text = subprocess.run(
        ["pdftotext", "-layout", "-", "-"], input=pdf, capture_output=True, check=True
    ).stdout.decode()
    pages = text.split("\f")[:-1]
    assert len(pages) > 1
    assert all("Van 2" in page and "Tuesday 4 March 2031" in page for page in pages)
    assert text.split().count("08:00-12:00") == text.split().count("13:00-23:00") == 65


def test_the_street_map_zooms_and_pans_and_keeps_names_as_text(show, tiles):
    url, asked = tiles
    page = show(1280, offline=False, tiles=url)
    page.wait_for_selector(".leaflet-tile-loaded")
    level = max(int(path.split("/")[1]) for path in asked)
    page.locator(".marker[title*=onerror]").dispatch_event("click")
    assert MARKUP in page.locator(".leaflet-popup-content").inner_text()
    with page.expect_request(re.compile(rf"\d/{level + 1}/\d+/\d+\.png")):
        page.click(".leaflet-control-zoom-in")
    pane = page.locator(".leaflet-map-pane")
    page.wait_for_selector(".leaflet-zoom-anim", state="detached")
    before = pane.get_attribute("style")
    page.locator(".street-map").press("ArrowRight")
    page.wait_for_selector(f'.leaflet-map-pane:not([style="{before}"])', state="attached")
    page.emulate_media(media="print")
    assert page.locator(".drawn").first.is_visible()


def test_without_a_network_the_street_map_still_shows_the_routes(show, tiles):
    page = show(360, tiles=tiles[0])
    assert (page.locator(".marker").count(), page.locator(".leaflet-overlay-pane path").count()) == (132, 12)
    assert not tiles[1]
