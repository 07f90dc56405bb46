"""A day's page in headless Chromium: on a desk, on a phone, on paper and with a street map."""

import http.server
import io
import os
import re
import shutil
import threading

import matplotlib.image
import numpy as np
import pytest

from permqio.routing import FleetRow, Stop, plan_routes

pytestmark = pytest.mark.skipif(not os.environ.get("BROWSER_TESTS"), reason="run by `make test-browser`")

MARKUP = "</script><img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def plan():
    random = np.random.default_rng(0)
    stops = [Stop("depot", 50.0, 6.0), Stop("piano", 50.02, 6.03, 5000)]
    for number in range(129):
        place, opens = random.uniform((49.92, 5.88), (50.08, 6.12)), 3600 * random.integers(8, 14)
        name = MARKUP if number == 0 else f"Customer with quite a long name {number}"
        stops.append(Stop(f"S{number}", *place, 50, name=name, drop_m3=0.3, windows=[(opens, opens + 7200)]))
    fleet = [FleetRow(id="Van", count=8, payload_kg=850, volume_m3=6, fixed_cost=1500)]
    return plan_routes(stops, fleet=fleet, service=10, seed=0, max_evaluations=20_000)


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    assert path, "Install Chromium, or name it in CHROMIUM."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def show(plan, browser, tmp_path):
    """Opens the page. It must raise no script error and no dialog."""
    faults = []

    def opened(width, offline=True, **settings):
        plan.write(tmp_path / "day.html", **settings)
        page = browser.new_page(viewport={"width": width, "height": 800}, offline=offline)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: faults.append(dialog.dismiss()))
        page.goto((tmp_path / "day.html").as_uri())
        return page

    yield opened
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


@pytest.mark.parametrize("width", [360, 1280])
def test_the_page_fits_the_screen_and_each_call_has_a_link_for_a_thumb(show, plan, width):
    page = show(width)
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator(".unserved").bounding_box()["y"] < page.locator(".map").bounding_box()["y"]
    assert page.locator(".timeline svg").count() == page.locator(".sheet").count() == 8
    links = page.locator("a.go:visible")
    assert links.count() == sum(len(route.calls) for route in plan.routes)
    assert min(links.first.bounding_box()[side] for side in ("width", "height")) >= 40


def test_each_driver_gets_one_printed_page(show):
    def pages():
        return len(re.findall(rb"/Type /Page\b", page.pdf(format="A4")))

    page = show(1280)
    whole = pages()
    page.add_style_tag(content=".sheet { display: none }")
    assert whole - pages() == 8


def test_the_street_map_zooms_and_pans_and_keeps_names_as_text(show, tiles):
    url, asked = tiles
    page = show(1280, offline=False, tiles=url)
    page.wait_for_selector(".leaflet-tile-loaded")
    level = max(int(path.split("/")[1]) for path in asked)
    page.locator(".pin[title*=onerror]").dispatch_event("click")
    assert MARKUP in page.locator(".leaflet-popup-content").inner_text()
    with page.expect_request(re.compile(rf"\d/{level + 1}/\d+/\d+\.png")):
        page.click(".leaflet-control-zoom-in")
    pane = page.locator(".leaflet-map-pane")
    page.wait_for_selector(".leaflet-zoom-anim", state="detached")
    before = pane.get_attribute("style")
    page.locator("#street-map").press("ArrowRight")
    page.wait_for_selector(f'.leaflet-map-pane:not([style="{before}"])', state="attached")
    page.emulate_media(media="print")
    assert page.locator(".drawn").is_visible()


def test_without_a_network_the_street_map_still_shows_the_routes(show, tiles):
    page = show(360, tiles=tiles[0])
    assert (page.locator(".pin").count(), page.locator(".leaflet-overlay-pane path").count()) == (131, 8)
    assert not tiles[1]
