"""Sliders with no kernel. Each build is in one test, so that only one xdist worker makes it."""

import os
import re

import pytest
from deck_walk import INSPECT_SLIDE, POSITION, opened
from PIL import Image
from playwright.sync_api import expect
from slide_samples import code, controls, figure, save, text
from static_server import serving

from course_lib.bundled import NOTEBOOKS, lessons
from course_lib.classroom.cli import main

WHOLE = bool(os.environ.get("COURSE_WHOLE_BOOK"))
LESSONS = [path for path in lessons() if WHOLE or path.stem == "02_random_search"]
# One takes typed text, and one breeds from clicks.
STILLS = ["03_hill_climbing", "07_evolutionary_algorithms"] if WHOLE else []
PATIENCE_MS = 120_000
STATE = re.compile(r"/sliders/.*\.webp")
PICTURE = "xpath=preceding::img[1]"
SAMPLE = """from course_lib import views
@views.explore("A colour", red=range(7), green=["no", "yes"], blue=[False, True],
               layout={"height": 1, "dpi": 10})
def draw(ax, red=1, green="no", blue=False):
    ax.axis("off")
    ax.figure.set_facecolor((red * 10 / 255, int(green == "yes"), int(blue)))"""


def move_a_control(form):
    """By several keys, as it may start at an end, and some states look alike."""
    picture, sources = form.locator(PICTURE), set()
    control = form.locator("input:not([type=radio]), input:checked").first
    control.focus()
    keys = {"range": ["End", "Home", "ArrowRight", "End"], "radio": ["ArrowRight"] * 2}
    for key in keys.get(control.get_attribute("type"), ["Space"] * 2):
        form.page.keyboard.press(key)
        sources.add(picture.evaluate("image => image.decode().then(() => image.currentSrc)"))
    assert len(set(filter(STATE.search, sources))) > 1, form.page.url


def work_the_page(browser, address):
    with browser.new_context(viewport={"width": 375, "height": 750}) as phone:
        page, requests, errors = phone.new_page(), [], []
        page.set_default_timeout(PATIENCE_MS)
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", errors.append)
        page.goto(address)
        assert not any(map(STATE.search, requests))
        for form in (forms := page.locator(".sliders").all()):
            assert form.evaluate("form => form.scrollWidth <= form.clientWidth"), address
            move_a_control(form)
        assert not errors
        return len(forms) + page.locator(".run-it").count()


def faults_of_slides_with_controls(browser, deck):
    with opened(browser, deck) as (page, faults):
        page.set_default_timeout(PATIENCE_MS)
        page.add_style_tag(content="* { transition: none !important; }")
        for form in page.locator(".sliders, .run-it").all():
            form.evaluate(
                "it => Reveal.slide(Reveal.getSlides().indexOf(it.closest('section')), 0, 99)"
            )
            position = page.evaluate(POSITION)
            if form.locator("input").count():
                move_a_control(form)
            assert page.evaluate(POSITION) == position
            found = page.evaluate(INSPECT_SLIDE)["faults"]
            faults += [f"{deck.name}, slide {position[0]}: {fault}" for fault in found]
            if folder := os.environ.get("COURSE_SCREENSHOTS"):
                page.screenshot(path=f"{folder}/sliders-{deck.stem}-{position[0]:02}.png")
        return faults


@pytest.mark.longest
def test_every_widget_works_in_the_book_and_in_its_deck(browser, tmp_path, capsys):
    site, faults = tmp_path / "a course", []
    assert main(["book", *map(str, LESSONS), "--out", str(site)]) == 0
    assert re.findall(r"(\w+)\.ipynb: .* stays a picture", capsys.readouterr().err) == STILLS
    with serving(site) as root:
        for lesson in LESSONS:
            name = lesson.relative_to(NOTEBOOKS).with_suffix(".html").as_posix()
            stored = lesson.read_bytes()
            widgets = stored.count(b'widget-view+json": {') + stored.count(b"for a playground:")
            assert work_the_page(browser, f"{root}/{name}") == widgets, name
            deck = site / "slides" / f"{lesson.stem}.html"
            faults += faults_of_slides_with_controls(browser, deck)
    assert work_the_page(browser, (site / f"{LESSONS[0].stem}.html").as_uri())
    assert not faults, "\n".join(faults)


def test_controls_on_a_slide_by_touch_and_keyboard_but_not_on_paper(browser, tmp_path):
    cells = text("## Mix"), code(SAMPLE, controls(), figure()), text("## Next\n\nSo.")
    notebook = save(tmp_path / "mix #1 é.ipynb", *cells)
    assert main(["slides", str(notebook), "--sliders", "--out", str(tmp_path)]) == 0
    deck = notebook.with_suffix(".html").as_uri()
    with browser.new_context(has_touch=True, offline=True) as tablet:
        page, requests = tablet.new_page(), []
        page.set_default_timeout(PATIENCE_MS)
        page.on("request", lambda request: requests.append(request.url))
        page.goto(deck)
        page.wait_for_selector(".reveal.ready")
        assert not any(map(STATE.search, requests))

        def shown():
            source = page.locator("img").evaluate("it => it.decode().then(() => it.src)")
            name = source.rpartition("-")[2]
            with Image.open(next(tmp_path.rglob(f"*-{name}"))) as picture:
                return picture.convert("RGB").getpixel((0, 0))

        red = page.get_by_role("slider", name="red")
        with page.expect_request(STATE):  # the neighbours, before any move
            red.focus()
        red.press("ArrowRight")
        assert shown() == (20, 0, 0)
        expect(red).to_have_attribute("aria-valuetext", "2")
        page.get_by_role("radiogroup", name="green").get_by_label("yes").tap()
        assert shown() == (20, 255, 0)
        page.get_by_label("blue").press("Space")
        assert shown() == (20, 255, 255)
        assert page.evaluate(POSITION) == [1, 0]
        assert len(set(filter(STATE.search, requests))) < 7 * 2 * 2
        red.press("PageDown")
        assert page.evaluate(POSITION) == [2, 0] and page.locator("output").text_content() == "2"

        page.goto(f"{deck}?handout")
        page.wait_for_selector("html.print-pdf")
        assert page.locator("img").count() == 1 and not page.locator("input").count()
