"""plan.html in headless Chromium. What a canvas shows is read from a record of the calls that drew it."""

import shutil
from itertools import combinations
from pathlib import Path

import pytest

from rotplan.model.problem import DAY
from rotplan.report.page import write_page
from rotplan.report.views.overview import Overview
from tests.report.plans import (
    HOSTILE,
    dated_plan,
    empty_plan,
    full_plan,
    hostile_plan,
    plan_of,
    relaxed_plan,
    typed_plan,
)

RECORDER = """
const pen = CanvasRenderingContext2D.prototype, { clearRect, fillText } = pen;
pen.clearRect = function (...area) { this.canvas.labels = []; clearRect.apply(this, area); };
pen.fillText = function (text, x, y) {
  const size = this.measureText(text);
  const [top, bottom] = [y - size.actualBoundingBoxAscent, y + size.actualBoundingBoxDescent];
  this.canvas.labels.push({ text, left: x, right: x + size.width, top, bottom });
  fillText.call(this, text, x, y);
};
"""
NEXT_FRAME = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def tab():
    api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    with api.sync_playwright() as playwright:
        found = [
            *map(shutil.which, ("chromium", "chromium-browser", "google-chrome")),
            playwright.chromium.executable_path,
        ]
        program = next((path for path in found if path and Path(path).exists()), None)
        if not program:
            pytest.skip("no browser: put chromium on the PATH to test plan.html")
        browser = playwright.chromium.launch(executable_path=program)
        tab = browser.new_page(offline=True)
        tab.add_init_script(RECORDER)
        yield tab
        browser.close()


@pytest.fixture
def show(tab, tmp_path):
    """Opens a plan's page. A script error or a request for any other file fails the test."""
    faults, path = [], tmp_path / "plan.html"
    listeners = {
        "pageerror": lambda error: faults.append(error.stack),
        "request": lambda request: request.url == path.as_uri() or faults.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)

    def show(plan, width=1400):
        write_page(Overview(plan), path)
        tab.set_viewport_size({"width": width, "height": 1100})
        tab.goto(path.as_uri())
        return tab

    yield show
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert faults == []


def labels(page, canvas="bars"):
    return page.evaluate(f"{NEXT_FRAME}.then(() => document.getElementById('{canvas}').labels)")


def texts(page):
    return [label["text"] for label in labels(page)]


def rows(page):
    return [label["text"] for label in labels(page) if label["left"] < 10 and label["top"] > 26]


def spot(page, text):
    label = next(label for label in labels(page) if label["text"] == text)
    return {"x": (label["left"] + label["right"]) / 2, "y": label["top"] + 3}


def busy_plan(units, trips):
    """Short trips with long numbers, in one rotation of so many days."""
    starts = [day * DAY + 300 + 27 * trip + day % 7 for day in range(units) for trip in range(trips)]
    return plan_of(
        "day", (units, [(f"T{at}", start, start + 8 + at % 17) for at, start in enumerate(starts)])
    )


def test_headline_costs_and_rules(show):
    page = show(full_plan())
    assert page.locator(".tiles dd").all_inner_texts() == ["2", "6,159", "5,000", "23.18%"]
    assert "forbidden" in page.inner_text(".notices li")
    for panel in page.locator(".bars").all():
        assert sum(int(cell.replace(",", "")) for cell in panel.locator(".n").all_inner_texts()) == 6159
    lists = {title.rsplit(" ", 1)[0] for title in page.locator("#lists summary").all_inner_texts()}
    assert {"Uncovered", "Seat shortages", "Connections", "Sidings", "Yard stays", "Maintenance"} <= lists


def test_filters(show):
    page = show(full_plan())
    assert rows(page) == ["M 1", "S 1"]
    for field, choice, expected in (
        ("type", "M", ["M 1"]),
        ("line", "RB2", ["S 1"]),
        ("station", "Yard", ["S 1"]),
    ):
        page.select_option(f"#{field}", label=choice)
        assert rows(page) == expected
        page.click("#reset")
    assert "Maintenance" not in texts(page)
    page.select_option("#day", label="Saturday")
    assert "Maintenance" in texts(page)
    page.select_option("#day", label="Whole week")
    assert {"Tue", "Sun"} <= set(texts(page))


def test_hover_tells_of_the_train(show):
    page = show(full_plan())
    page.hover("#bars", position=spot(page, "102"))
    tooltip = page.inner_text("#tooltip")
    assert "Brück Mon 08:25 → Aue 09:50" in tooltip and "300 seats, 350 needed, 50 missing" in tooltip


def test_a_click_brings_a_partner_that_the_filter_hid(show):
    page = show(full_plan())
    page.select_option("#type", label="S")
    page.click("#bars", position=spot(page, "101"))
    assert rows(page) == ["S 1", "M 1"]
    assert page.locator("#details td:first-child").all_inner_texts() == ["M 1", "S 1"]
    page.click("#details >> text=102/Mon")
    assert "102/Mon" in page.inner_text("#details h3") and "M 1" in rows(page)


def test_search_goes_from_run_to_run(show):
    page = show(full_plan())
    page.fill("#search", "104")
    assert rows(page) == ["S 1"] and "7 trains found" in page.inner_text("#count")
    for day in ("Mon", "Tue"):
        page.press("#search", "Enter")
        assert f"104/{day}" in page.inner_text("#details h3")
    page.fill("#search", "900")
    assert "uncovered" in page.inner_text("#count")
    page.fill("#search", "no such")
    assert "No unit matches." in texts(page)


def test_it_works_by_keyboard_alone(show):
    page = show(full_plan())
    for _ in range(20):
        page.keyboard.press("Tab")
        if page.evaluate("document.activeElement.id") == "chart":
            break
    for key, told in (
        ("ArrowRight", "101/Mon"),
        ("ArrowRight", "102/Mon"),
        ("ArrowDown", "Unit S 1"),
        ("End", "E1"),
    ):
        page.keyboard.press(key)
        assert told in page.text_content("#spoken") and page.is_visible("#tooltip")
    page.keyboard.press("Enter")
    assert page.inner_text("#details h3") == "Empty run E1"
    page.keyboard.press("Escape")
    assert page.is_hidden("#details")
    for _ in range(3):
        page.keyboard.press("+")
    assert "102" not in texts(page)
    page.keyboard.press("0")
    assert "102" in texts(page)


def test_wheel_zooms_and_a_drag_moves(show):
    page = show(full_plan())

    def distance():
        return spot(page, "102")["x"] - spot(page, "101")["x"]

    before = distance()
    page.hover("#bars", position=spot(page, "102"))
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    labels(page)
    assert distance() > 1.3 * before
    start = spot(page, "102")
    page.drag_and_drop(
        "#bars", "#bars", source_position=start, target_position=start | {"x": start["x"] - 40}
    )
    assert spot(page, "102")["x"] == pytest.approx(start["x"] - 40, abs=2) and page.is_hidden("#details")


def test_stock_over_time(show):
    page = show(full_plan())
    page.select_option("#stock-station", label="Aue")
    readings = []
    for key in ("Home", *["ArrowRight"] * 4):
        page.press("#stock-chart", key)
        readings.append(page.inner_text("#stock-reading").split(" unit")[0])
    assert readings == ["Mon 00:00: 1", "Mon 00:30: 2", "Mon 00:40: 1", "Mon 06:40: 2", "Mon 07:00: 0"]
    assert "sidings hold 100 m" in page.inner_text("#stock-summary")


@pytest.mark.parametrize(
    ("make", "width"), [(lambda: busy_plan(6, 40), 1400), (hostile_plan, 900), (full_plan, 380)]
)
def test_labels_never_collide(show, make, width):
    page = show(make(), width)
    if page.is_enabled("#day"):
        page.select_option("#day", label="Whole week")
    for _ in range(8):
        for canvas in ("bars", "stock-chart"):
            drawn = labels(page, canvas)
            assert len(drawn) > 3
            for one, other in combinations(drawn, 2):
                beside = one["right"] <= other["left"] or other["right"] <= one["left"]
                assert beside or one["bottom"] <= other["top"] or other["bottom"] <= one["top"], (one, other)
        page.dispatch_event("#zoom-in", "click")
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_of_10_000_runs_only_those_in_view_are_drawn(show):
    page = show(busy_plan(250, 40))
    assert len(rows(page)) < 25
    page.evaluate("document.getElementById('chart').scrollTop = 1e6")
    assert rows(page)[-1] == "U 250" and len(rows(page)) < 25


def test_hostile_text_is_shown_as_typed(show):
    page = show(hostile_plan())
    page.fill("#search", "</script>")
    page.press("#search", "Enter")
    page.press("#chart", "ArrowLeft")
    assert HOSTILE["102"] in page.inner_text("#details") and HOSTILE["Brück"] in page.inner_text("#tooltip")
    assert HOSTILE["RB2"] in page.text_content("#headline")
    assert page.evaluate("[window.hacked, document.images.length, document.scripts.length]") == [None, 0, 2]


@pytest.mark.parametrize(("make", "words"), [(relaxed_plan, "M 50.0%, MS 50.0%"), (empty_plan, "0 runs")])
def test_a_plan_without_rotations_has_no_chart(show, make, words):
    page = show(make())
    assert words in page.inner_text("body") and not page.locator("canvas").count()


def test_a_dated_plan_has_a_row_for_each_vehicle_with_its_night(show):
    page = show(dated_plan())
    page.select_option("#day", label="Fri 2027-03-26, holiday")
    assert rows(page) == ["m1", "s1", "s2"]
    assert {"Booked", "Night", "Yard", "◄[●M](S)"} <= set(texts(page))


def test_steps_are_listed_beside_their_curve(show):
    page = show(typed_plan())
    assert page.locator("#steps circle").count() == 3
    assert "Let a turn into <b>." in page.inner_text("#steps table")
