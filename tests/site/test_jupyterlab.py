"""A chapter as a student meets it, and marking by hand: in a real JupyterLab, on loopback."""

import json
import os
import shutil
import subprocess
import sys
import time

import pytest
from PIL import Image
from playwright.sync_api import expect
from quiz import edit_cells, exported, write_master
from repository import ROOT, hand_in

from newtonkit.course.commands.grade import grade
from newtonkit.course.commands.release import release
from newtonkit.course.commands.start import start
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import Course

SCRIPT = "<script>forged = 1</script><img src=x onerror='forged = 1'>"
DRAWING = (
    "<svg xmlns='http://www.w3.org/2000/svg' width='51' height='20' onload='top.forged = 1'>"
    "<script>top.forged = 1</script><rect width='51' height='20' fill='teal'/></svg>"
)
SHOWY = f"""
from IPython.display import HTML, Javascript, Latex, Markdown, SVG
display(Javascript("forged = 1"), SVG("<svg onload='forged = 1'/>"))
display(*(kind({SCRIPT!r}) for kind in (HTML, Latex, Markdown)))
count = 12  # {SCRIPT}
"""
OFFLINE = [
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]


@pytest.fixture
def lab(tmp_path, course):
    """Serve the folder `course`, and return the server's description of itself."""
    folders = {
        f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ["CONFIG", "DATA", "RUNTIME"]
    }
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--expose-app-in-browser"]
    with (tmp_path / "log").open("w") as log:
        server = subprocess.Popen(
            [sys.executable, "-m", "jupyterlab", *options, *OFFLINE],
            cwd=course,
            env={**os.environ, **folders},
            stdout=log,
            stderr=log,
        )
    try:
        for _ in range(600):
            if "is running at" in (tmp_path / "log").read_text() or server.poll() is not None:
                break
            time.sleep(0.2)
        described = list(tmp_path.glob("RUNTIME/jpserver-*.json"))
        assert described, (tmp_path / "log").read_text()
        yield json.loads(described[0].read_text())
    finally:
        server.terminate()
        server.wait()


@pytest.fixture
def course(tmp_path, request):
    root = tmp_path / "course"
    if request.param == "student":
        start(root, ROOT)
    else:
        write_master(root)
        shutil.copy(ROOT / "nbgrader_config.py", root)
        release(course := Course(root), "quiz")
        why = f"It doubles. {SCRIPT}\n\n![](attachment:a.svg) ![](b.webp) ![](attachment:gone.png)"
        path = hand_in(course, "quiz", "made-up", {"3_why": why, "1_answer": SHOWY})
        pasted = {"a.svg": {"image/svg+xml": DRAWING}}
        edit_cells(path, lambda cells: cells["3_why"].update(attachments=pasted))
        Image.new("RGB", (52, 20), "orange").save(path.with_name("b.webp"))
        grade(course, "quiz")
    return root


@pytest.mark.parametrize("course", ["instructor"], indirect=True)
def test_a_mark_given_in_formgrader_reaches_the_export_and_the_feedback(browser, course, lab):
    course = Course(course)
    with course.gradebook() as book:
        key = book.find_submission_notebook("quiz", "quiz", "made-up").id
    with browser.new_page() as page:
        page.route(lambda url: not url.startswith(lab["url"]), lambda route: route.abort())
        page.request.get(f"{lab['url']}lab?token={lab['token']}")  # logs in
        page.goto(f"{lab['url']}formgrader/submissions/{key}/")
        expect(page.locator("body")).to_contain_text("It doubles.")
        page.wait_for_function("window.formgrader?.grades?.loaded && formgrader.comments.loaded")
        assert {51, 52} <= {*page.evaluate("[...document.images].map(i => i.naturalWidth)")}
        for field, text in {"input.score": "3.5", "textarea.comment": "Say why."}.items():
            with page.expect_response(lambda response: response.request.method == "PUT"):
                page.locator(field).last.fill(text)
                page.locator(field).last.blur()
        assert page.evaluate("window.forged") is None

    assert exported(course)["made-up"]["score"] == "8.5"
    grade(course, "quiz")
    feedback = Assignment(course, "quiz").feedback("made-up").read_text(encoding="utf-8")
    assert "8.5 of 10 points" in feedback
    assert "Say why." in feedback


@pytest.mark.parametrize("course", ["student"], indirect=True)
def test_a_widget_answers_to_keys_a_tick_and_a_click(browser, lab):
    def shows(text):
        expect(figure).to_contain_text(text, timeout=90_000)

    with browser.new_page(viewport={"width": 1280, "height": 1500}) as page:
        page.route(lambda url: not url.startswith(lab["url"]), lambda route: route.abort())
        page.goto(f"{lab['url']}lab/tree/chapters/05_minimization.ipynb?token={lab['token']}")
        session = "window.jupyterapp?.shell.currentWidget?.sessionContext"
        page.wait_for_function(f"{session}?.kernelDisplayStatus === 'idle'", timeout=90_000)
        page.evaluate("void jupyterapp.commands.execute('notebook:run-cell-and-select-next')")
        page.evaluate("void jupyterapp.commands.execute('notebook:run-cell')")
        figure = page.locator(".nk-live").first
        shows("−0.39038820, the maximum")

        figure.get_by_role("checkbox").check()
        shows("0.64038820, a minimum")

        before = figure.locator(".nk-moving").inner_html()
        figure.get_by_role("slider").press("ArrowRight")
        expect(figure.locator(".widget-readout")).to_have_text("0.05")
        page.wait_for_function(
            "old => document.querySelector('.nk-moving').innerHTML !== old", arg=before
        )

        box = figure.locator("img").bounding_box()
        page.mouse.click(box["x"] + 0.3 * box["width"], box["y"] + 0.5 * box["height"])
        shows("−1.00000000, a minimum")
