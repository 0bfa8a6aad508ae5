import shutil

import pytest

from relaxfix.experiments.report import write_report
from tests.experiments.made_up import NAMES, analysis


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    write_report(made := tmp_path_factory.mktemp("study"), analysis())
    return made


def test_names_stay_text_in_latex_and_markdown(folder):
    latex = (folder / "tables" / "instances.tex").read_text()
    assert r"\textless{}b\textgreater{}x\textless{}/b\textgreater{} & " in latex
    assert r"c\_\$\% & " in latex
    assert r"| \<b\>x\</b\> |" in (folder / "tables" / "instances.md").read_text()


def test_figures_are_saved_for_a_paper(folder):
    assert [path.read_bytes()[:4] for path in folder.glob("figures/*.pdf")] == [b"%PDF"] * 3


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_the_page_works_offline_and_sorts(folder):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page, requests = browser.new_page(offline=True), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto((folder / "report.html").as_uri())
        table = page.locator("#instances-table")
        names = table.locator("tbody td:first-child")
        assert names.all_inner_texts() == NAMES
        table.get_by_role("button", name="best found").click()
        assert names.all_inner_texts() == [NAMES[2], NAMES[0], NAMES[1]]
        table.get_by_role("button", name="best found").click()
        assert names.all_inner_texts() == [NAMES[1], NAMES[0], NAMES[2]]
        assert (
            page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 3
        )
        assert all(url.startswith(("file:", "data:")) for url in requests)
        browser.close()
