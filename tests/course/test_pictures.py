import io
from base64 import b64decode, b64encode

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image
from quiz import edit_cells
from repository import hand_in

from newtonkit.course.commands.grade import grade
from newtonkit.course.marking.inert import make_inert
from newtonkit.course.records.assignment import Assignment

SVG = '<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"><script>alert(2)</script></svg>'


def picture(kind):
    Image.new("RGB", (3, 2)).save(file := io.BytesIO(), kind)
    return b64encode(file.getvalue()).decode()


PASTED = {
    "a b.webp": {"image/webp": picture("webp")},
    "raw.svg": {"image/svg+xml": SVG},
    "coded.svg": {"image/svg+xml": b64encode(SVG.encode()).decode()},
    "mac.tiff": {"image/tiff": picture("tiff")},
    "phone.heic": {"image/heic": "AAAA"},
}
FILES = {"plots/mine (1).svg": SVG.encode()}


def as_the_marker_sees(source):
    cell = new_markdown_cell(source)
    cell.attachments = PASTED
    lost = make_inert(NotebookNode(cells=[cell]), new_notebook(), FILES.get)
    page = MarkdownWithMath(renderer=IPythonRenderer(escape=False, attachments=cell.attachments))
    soup = BeautifulSoup(page.render(cell.source), "html.parser")
    assert not soup.select("script, svg, [onerror], [onload]")
    return [image["src"].partition(";")[0] for image in soup.select("img")], lost


@pytest.mark.parametrize(
    ("source", "kind"),
    [
        ("![a [b]](attachment:a%20b.webp)", "webp"),
        ('![](<attachment:a b.webp> "a title")', "webp"),
        ("![](attachment:raw.svg)", "svg+xml"),
        ("![](attachment:coded.svg)", "svg+xml"),
        ("![](attachment:mac.tiff)", "png"),
        ('<p><img width=9 onerror="alert(4)" src="attachment:raw.svg"></p>', "svg+xml"),
        ("![](plots/mine%20(1).svg?raw=true)", "svg+xml"),
        ("![](./plots/mine%20(1).svg)", "svg+xml"),
        (f"![](data:image/svg+xml;base64,{PASTED['coded.svg']['image/svg+xml']})", "svg+xml"),
        (f"![][one]\n\n[one]: <data:image/gif;base64,{picture('gif')}>", "gif"),
    ],
    ids=lambda value: value[:30],
)
def test_a_picture_is_shown_however_it_was_put_in(source, kind):
    assert as_the_marker_sees(source) == ([f"data:image/{kind}"], [])


@pytest.mark.parametrize("target", ["attachment:phone.heic", "attachment:gone.png", "../x.png"])
def test_one_that_cannot_be_shown_is_named_and_breaks_nothing(target):
    shown, (lost,) = as_the_marker_sees(f"![]({target}) and [a link](attachment:gone.png)")
    assert not shown
    assert lost.endswith(target[-5:])


def test_a_drawing_that_code_puts_out_is_shown_as_an_image():
    output = new_output("display_data", {"image/svg+xml": SVG, "text/plain": "A drawing"})
    cell = new_code_cell(outputs=[output])
    make_inert(NotebookNode(cells=[cell]), new_notebook(), FILES.get)
    (output,) = cell.outputs
    assert output.data.keys() == {"text/plain", "text/html"}
    source = BeautifulSoup(output.data["text/html"], "html.parser").img["src"]
    assert b64decode(source.partition(",")[2]).decode() == SVG


def test_pictures_survive_a_changed_kind_of_cell_and_a_name_in_another_case(released):
    path = hand_in(released, "quiz", "made-up", {"3_why": "![](Plot.SVG)"})
    path.with_name("plot.svg").write_text(SVG)
    pasted = new_markdown_cell("![](attachment:raw.svg)", id="1_answer", attachments=PASTED)
    edit_cells(path, lambda cells: cells.update({"1_answer": pasted}))
    grade(released, "quiz")
    ran = nbformat.read(Assignment(released, "quiz").autograded("made-up") / "quiz.ipynb", 4)
    assert sum(len(cell.get("attachments", {})) for cell in ran.cells) == 2
