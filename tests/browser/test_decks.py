"""Decks in a real browser, opened from file:// with no network.

Set COURSE_SCREENSHOTS to a folder to keep a picture of every step of every deck.
"""

import io
import re
import shutil
import time

import pytest
from deck_walk import opened, walk
from PIL import Image
from slide_samples import code, display, figure, sample_lesson, save, text

from course_lib.bundled import NOTEBOOKS, lessons
from course_lib.classroom.cli import main


def build(folder, *cells):
    notebook = save(folder / "sample.ipynb", *cells)
    assert main(["slides", str(notebook), "--out", str(folder / "built")]) == 0
    # Moved, as onto a memory stick: a deck must not depend on where it was built.
    return shutil.move(folder / "built", folder / "stick #1 é") / "sample.html"


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return build(tmp_path_factory.mktemp("sample"), *sample_lesson())


def go_to(page, heading):
    headings = page.locator(".content > :first-child").all_text_contents()
    page.evaluate("number => Reveal.slide(number)", headings.index(heading))


@pytest.mark.sweep
@pytest.mark.parametrize("lesson", lessons(), ids=lambda path: path.stem)
def test_every_slide_of_a_lesson_is_fit_to_show(lesson, browser, tmp_path, capsys):
    assert main(["slides", str(lesson), "--out", str(tmp_path)]) == 0
    warnings = capsys.readouterr().err.splitlines()
    result = walk(browser, tmp_path / f"{lesson.stem}.html")
    faults = warnings + result.faults
    if lesson.parent == NOTEBOOKS and not 15 <= result.slides <= 35:
        faults.append(f"{result.slides} slides; a main lesson has 15 to 35")
    if not result.predictions:
        faults.append("no slide asks a question and shows the answer on the next key press")
    if faults:
        pytest.fail("\n".join(faults), pytrace=False)


def test_the_sample_has_no_fault(browser, sample):
    result = walk(browser, sample)
    assert (result.faults, result.slides, result.predictions) == ([], 8, 1)


def test_the_walk_names_each_faulty_slide_and_its_fault(browser, tmp_path):
    faulty = [
        ("raw TeX", [text(r"## Unclosed" "\n\n" r"So $\frac{a}{b} is small.")]),
        ("raw TeX", [text(r"## Misspelt" "\n\n" r"So $\farc{a}{b}$ is small.")]),
        ("raw TeX", [text("## In the notes\n\nFine."), text(r"$\frac{a}{$", "notes")]),
        ("broken image", [text("## Broken"), code("f()", display({"image/png": "AAAA"}))]),
        ("empty", [text("## Bare")]),
        ("cut off", [text("## Long"), code("x = 1\n" * 40)]),
        ("cut off", [text("## Wide"), code("x = 1" + " + 1" * 40)]),
        ("cut off", [text("## Wide formula\n\n$$" + "x + " * 80 + "x$$")]),
        ("cut off", [text("## Long answer\n\nSo."), code("x = 1\n" * 40, slide_type="fragment")]),
        ("too small", [text("## Shrunk\n\n" + "- item\n" * 16)]),
        ("too small", [text("## Tall figure"), code("f()", figure(size=(1200, 1200)))]),
        ("wall of text", [text("## Wordy\n\n" + "word " * 120)]),
        ("set-up code", [text("## Imports"), code("import numpy as np")]),
    ]
    deck = build(tmp_path, text("# Title"), *(cell for _, cells in faulty for cell in cells))
    result = walk(browser, deck)
    for number, (fault, cells) in enumerate(faulty, start=2):
        heading = cells[0].source.splitlines()[0].removeprefix("## ")
        expected = f"sample.html, slide {number} ({heading}): {fault}"
        assert any(found.startswith(expected) for found in result.faults), expected
    assert result.predictions == 0


def test_the_walk_reports_requests_and_errors(browser, tmp_path):
    deck = build(tmp_path, text("# Title"), text("## Second\n\nText."))
    # The browser is offline, so the request is seen but never sent.
    script = """<script>
        fetch("http://localhost/font.woff").catch(() => {});
        Reveal.on("slidechanged", () => { console.error("logged"); throw Error("thrown"); });
    </script>"""
    deck.write_text(deck.read_text("utf-8").replace("</body>", f"{script}</body>"), "utf-8")
    faults = "\n".join(walk(browser, deck).faults)
    assert "request outside the folder: http://localhost/font.woff" in faults
    assert "slide 2 (Second): console error: logged" in faults
    assert re.search("console error: .*thrown", faults)


def test_a_stretched_brace_keeps_within_its_width(browser, tmp_path):
    brace = text("## Brace\n\n" + r"$$\underbrace{a + b + c + d + e}_{\text{sum}}$$")
    with opened(browser, build(tmp_path, text("# Title"), brace)) as (page, _):
        stretched = page.locator(".math svg svg").first
        assert stretched.evaluate("part => getComputedStyle(part).overflow") == "hidden"


def test_an_answer_waits_for_a_key_press(browser, sample):
    with opened(browser, sample) as (page, _):
        go_to(page, "Predict")
        answer = page.locator(".answer")
        assert not answer.is_visible()
        page.keyboard.press("ArrowRight")
        answer.wait_for(state="visible")


def test_an_animation_plays_and_fills_the_slide(browser, sample):
    with opened(browser, sample) as (page, _):
        go_to(page, "An animation")
        seen, deadline = set(), time.monotonic() + 20
        while len(seen) < 2 and time.monotonic() < deadline:
            screen = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
            seen |= {screen.getpixel((160, 660))} - {(255, 255, 255)}
        assert seen == {(255, 0, 0), (0, 0, 255)}


@pytest.mark.parametrize(("motion", "kinds"), [("no-preference", "gif png"), ("reduce", "png gif")])
def test_a_click_pauses_an_animation_or_plays_it(browser, sample, motion, kinds):
    with opened(browser, sample) as (page, _):
        page.emulate_media(reduced_motion=motion)
        page.reload()
        page.locator(".reveal.ready").wait_for()
        go_to(page, "An animation")
        film = page.locator(".present figure img")
        for kind in kinds.split():
            assert film.get_attribute("src").startswith(f"data:image/{kind}")
            film.click()


def test_the_speaker_view_follows_the_deck_and_typesets_notes(browser, sample):
    with opened(browser, sample) as (page, events):
        with page.expect_popup() as popup:
            page.keyboard.press("s")
        view = popup.value
        view.frame_locator("#upcoming-slide iframe").locator(".reveal.ready").wait_for()
        page.keyboard.press("Space")
        notes = view.locator(".speaker-controls-notes .value")
        notes.get_by_text("has no unit").wait_for()
        formulas = notes.locator("mjx-container > svg").all()
        assert len(formulas) == 2
        assert all(formula.evaluate("svg => svg.getBBox().width") > 0 for formula in formulas)
        assert notes.inner_text().split() == ["Say", "that", "has", "no", "unit:"]
        view.frame_locator("#current-slide iframe").locator(".present figure").wait_for()
        assert not page.locator("aside.notes").is_visible()
        assert events == []


def test_the_index_opens_a_deck(browser, sample):
    with opened(browser, sample) as (page, events):
        go_to(page, "Predict")
        page.locator(".present footer a").click()
        page.wait_for_url("**/index.html")
        page.get_by_role("link", name="Simulated annealing").click()
        page.locator(".ready section.present.title").wait_for()
        assert events == []


def test_a_handout_has_a_page_for_each_slide(browser_path, tmp_path):
    notebook = save(tmp_path / "sample.ipynb", *sample_lesson())
    folder = tmp_path / "my slides"
    assert main(["slides", str(notebook), "--out", str(folder), "--browser", browser_path]) == 0
    pdf = (folder / "sample.pdf").read_bytes()
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 8
    assert b"SourceSansPro" in pdf
    assert b"/Creator (course slides)" in pdf  # or the next build would refuse to replace it
    assert 'href="sample.pdf"' in (folder / "index.html").read_text("utf-8")
    written = {path.name for path in folder.iterdir()}
    assert written == {"deck-assets", "index.html", "sample.html", "sample.pdf"}
