"""Keep a student's text and output from acting in formgrader, where a script could set marks."""

import re
from collections.abc import Callable

import nh3
from nbformat import NotebookNode
from nbgrader import utils

from newtonkit.course.marking.pictures import Beside, Gallery, first_picture

OUTPUT_PICTURES = ("image/png", "image/jpeg")  # formgrader would put an SVG into the page itself
# A space spoils a tag, a link or TeX's own link, and changes no mathematics.
TAG = r"<(?!/?(?:b|i|u|em|strong|br|p|sub|sup|code|ul|ol|li) ?/?>)(?=[A-Za-z/!?])"
LINK = r"\](?=:|\((?!https?:|attachment:|data:image/|[\w./# %-]*\)))"
ACTIVE = re.compile(rf"{TAG}|{LINK}|\\(?=href)")


def defused(text: str) -> str:
    return ACTIVE.sub(r"\g<0> ", text)


def cleaned(html: str) -> str:
    def only_pictures(tag: str, name: str, value: str) -> str | None:
        return value if name != "src" or value.startswith("data:image/") else None

    text = html.encode(errors="replace").decode()
    attributes = {"img": {"src", "alt"}}
    return nh3.clean(
        text, attributes=attributes, url_schemes={"data"}, attribute_filter=only_pictures
    )


FILTERS: dict[str, Callable[[str], str]] = {
    "text/latex": defused,
    "text/markdown": defused,
    "text/html": cleaned,
    "text/plain": str,
}


def make_inert(notebook: NotebookNode, released: NotebookNode, beside: Beside) -> list[str]:
    """Return the names of the student's pictures that the marker cannot be shown."""
    instructors = {cell.source for cell in released.cells if not utils.is_solution(cell)}
    lost = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            is_students, gallery = cell.source not in instructors, Gallery(cell, beside)
            if is_students:
                cell.source = defused(cell.source)
                lost += gallery.lost
        for output in (output for output in cell.get("outputs", []) if "data" in output):
            picture = first_picture(output.data)
            texts = {k: f(output.data[k]) for k, f in FILTERS.items() if k in output.data}
            for kind in picture.keys() - OUTPUT_PICTURES:
                texts["text/html"] = f'<img src="data:{kind};base64,{picture.pop(kind)}">'
            output.data = texts | picture
    return lost
