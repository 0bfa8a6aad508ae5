import shutil

import pytest

import relaxfix
from relaxfix.lotsizing.mrp import lot_for_lot
from relaxfix.reports.plan_files import write_report
from relaxfix.reports.plan_report import PlanReport
from tests.reports.shop import BODY, PUMP, REPORT, VALVE

pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")


@pytest.fixture
def visit(tmp_path):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page, requests, faults = browser.new_page(offline=True), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: faults.append(error))

        def opened(report):
            write_report(tmp_path / "plan.html", report)
            page.goto((tmp_path / "plan.html").as_uri())
            return page

        yield opened
        browser.close()
    assert (faults, [url for url in requests if not url.endswith("plan.html")]) == ([], [])


def test_a_search_opens_an_item_and_a_cell_its_orders(visit):
    page = visit(REPORT)
    assert page.locator("h1").inner_text() == "Plan for <i>shop"
    assert page.locator("#load td[data-period]").all_inner_texts() == ["53", "120", "8"]
    search = page.get_by_label("Find an item")
    search.fill("LARGE ol")
    page.locator("#matches button").click()
    assert page.locator("#item h2").inner_text().startswith(PUMP)
    stock = page.locator("#item tr", has_text="projected stock").locator("td.number")
    assert stock.all_inner_texts() == ["0", "0", "10", "0"]
    points = page.locator("#curve .stock").get_attribute("points").split()
    heights = [float(point.split(",")[1]) for point in points]
    assert heights[0] == heights[1] == heights[3] > heights[2]
    search.fill("007")
    search.press("Enter")
    assert "<img src=x" in page.locator("#item h2").inner_text()
    search.fill("gearbox")
    assert "No item" in page.locator("#matches").inner_text()
    page.locator("#load td[data-period='1']").click()
    assert page.locator("#orders tbody button").all_inner_texts() == [PUMP, BODY, VALVE]
    page.get_by_role("link", name="overtime").click()
    assert page.locator("#attention tbody td").all_inner_texts()[:3] == [
        "overtime",
        "<u>Mill",
        "W2",
    ]
    assert page.locator("img, b, i, u").count() == 0


def test_a_large_plant_draws_only_a_part_of_its_rows(visit):
    plant = relaxfix.generate(items=1000, periods=12, resources=20)
    page = visit(PlanReport(plant, lot_for_lot(plant.plant)))
    assert page.locator("#orders tbody tr").count() == 100
    page.locator("#orders .more").click()
    assert page.locator("#orders tbody tr").count() == 200
    page.get_by_label("Find an item").fill(plant.items[9])
    assert page.locator("#matches button").first.inner_text() == plant.items[9]
