"""The built book, in a real browser."""

import pytest
from repository import ROOT

from newtonkit.problems import stopping_distances

pytestmark = pytest.mark.xdist_group("site")

SOURCES = {f"{path.stem}.html": path.read_text(encoding="utf-8") for path in ROOT.glob("book/*.md")}
PAGES = sorted(SOURCES)
INTERACTIVE = [name for name in PAGES if "explore(" in SOURCES[name]]


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_typeset_and_fits_a_phone(visit, name):
    with visit(name, width=390) as page:
        assert page.locator("article mjx-container").count() == page.locator(".math").count() > 0
        assert page.locator("mjx-merror, mjx-container[tabindex='0']").count() == 0
        assert page.evaluate("document.fonts.check('1em MJXTEX-I')")
        for fold in page.locator("article summary, article .toggle-button").all():
            fold.click()
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        too_wide = (
            "all => all.filter(e => e.scrollWidth > e.clientWidth + 2).map(e => e.textContent)"
        )
        assert page.locator("div.math mjx-container, .text_html").evaluate_all(too_wide) == []


@pytest.mark.parametrize("name", INTERACTIVE)
def test_every_slider_answers_to_the_keyboard(visit, name):
    with visit(name) as page:
        figures = page.locator(".nk-explore").all()
        assert len(figures) == SOURCES[name].count("explore(")
        for figure in figures:
            picture, readout = figure.locator("> div").first, figure.locator(".nk-readout")
            figure.locator("xpath=ancestor::div[contains(@class, 'cell ')]//summary").focus()
            for _ in range(figure.locator("input").count()):
                page.keyboard.press("Tab")
                before = picture.screenshot(), readout.inner_text()
                page.keyboard.press("ArrowLeft")
                assert picture.screenshot() != before[0]
                assert readout.inner_text() != before[1]
                page.keyboard.press("ArrowRight")
                assert readout.inner_text() == before[1]
        assert page.url.endswith(name)


def test_the_fit_reads_out_the_true_cost_from_a_file_with_no_server(visit, html):
    speed, distance = stopping_distances()
    with visit("07_least_squares.html", base=f"{html.as_uri()}/") as page:
        page.get_by_label("reaction").fill("5")
        page.get_by_label("braking").fill("9")
        assert page.get_by_label("reaction").get_attribute("aria-valuetext") == "1.25"
        cost = sum((1.25 * speed + 0.09 * speed**2 - distance) ** 2) / 2
        assert page.locator(".nk-readout").first.inner_text() == f"cost = {cost:,.0f}"


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.parametrize("name", INTERACTIVE)
def test_what_moves_lies_exactly_over_its_background(visit, name, theme):
    with visit(name, theme=theme) as page:
        assert page.locator("html").get_attribute("data-theme") == theme
        for image in page.locator(".nk-explore img").all():
            assert image.get_attribute("alt")
            assert image.evaluate("e => getComputedStyle(e).padding") == "0px"
            over = image.locator("xpath=following-sibling::*").bounding_box()
            assert over == pytest.approx(image.bounding_box(), abs=0.5)


def test_search_finds_a_chapter(visit):
    with visit("search.html?q=Lagrangian") as page:
        assert "07_least_squares" in page.locator("ul.search a").first.get_attribute("href")
