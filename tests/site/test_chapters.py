"""The chapters, as the notebooks that `newtonkit start` hands out."""

import doctest
import itertools
import re
import sys

import nbformat
import pytest
from nbclient import NotebookClient
from repository import BIN, CHAPTERS, MASTERS, ROOT, run

from newtonkit.course.book.chapters import as_notebook, plain_markdown
from newtonkit.course.book.listing import listing
from newtonkit.course.errors import CourseError

each_chapter = pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)


def sources(chapter, kind):
    return [cell.source for cell in as_notebook(chapter).cells if cell.cell_type == kind]


def run_examples(text, names):
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", text, re.S))
    return doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(examples, names, "", "", 0)
    )


@each_chapter
def test_the_notebook_passes_nbval_and_ruff(chapter, tmp_path):
    path = tmp_path / f"{chapter.stem}.ipynb"
    nbformat.write(as_notebook(chapter), path)
    nbval = [sys.executable, "-m", "pytest", "--nbval-lax", "--nbval-current-env"]
    assert f"{len(sources(chapter, 'code'))} passed" in run(*nbval, path, cwd=tmp_path)
    run(
        BIN / "ruff",
        "check",
        "--config",
        ROOT / "pyproject.toml",
        "--ignore=I,F811",
        path,
        cwd=ROOT,
    )


@each_chapter
def test_the_figures_are_widgets_in_a_live_kernel(chapter, monkeypatch):
    monkeypatch.delenv("NEWTONKIT_STATIC", raising=False)
    cells = NotebookClient(as_notebook(chapter)).execute().cells
    shown = [list(cell.outputs[0].data) for cell in cells if "explore(" in cell.source]
    assert shown
    assert all("application/vnd.jupyter.widget-view+json" in kinds for kinds in shown)


@each_chapter
def test_the_notebook_has_no_myst_left_in_it(chapter):
    text = "\n".join(sources(chapter, "markdown"))
    assert not re.search(r"(?m)^:::|^```\{|^:\w+:|\{[\w:]+\}`", text)
    assert text.count("<details>") == text.count("**Exercise ") >= 5


@each_chapter
def test_the_worked_solutions_print_what_they_show(chapter):
    names = {}
    exec("\n".join(sources(chapter, "code")), names)
    result = run_examples("\n".join(sources(chapter, "markdown")), names)
    assert result.attempted > result.failed == 0


@each_chapter
def test_each_checked_number_is_in_the_prose(chapter):
    numbers = re.findall(r'stated\("(.*?)"', chapter.read_text(encoding="utf-8"))
    prose = re.findall(r"−?\d+(?:[.,]\d+)*", "\n".join(sources(chapter, "markdown")))
    assert numbers
    assert set(numbers) <= set(prose)


@pytest.mark.parametrize("master", MASTERS, ids=lambda path: path.parent.name)
def test_homework_links_to_sections_that_exist(master):
    links = re.findall(r"\(\.\./\.\./chapters/(\w+)\.ipynb#(.*?)\)", master.read_text("utf-8"))
    assert links
    for chapter, anchor in links:
        headings = re.findall(r"(?m)^#+ (.*)", (ROOT / f"book/{chapter}.md").read_text("utf-8"))
        assert anchor in [heading.replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", ["README.md", "docs/assignments.md", "docs/solvers.md"])
def test_the_manuals_examples_run(page):
    result = run_examples((ROOT / page).read_text(encoding="utf-8"), {})
    assert result.attempted > result.failed == 0


def test_a_listing_is_the_code_without_its_docstring():
    code = listing("newtonkit.least_squares")
    assert code.startswith("def least_squares(")
    assert code.endswith("return x")
    assert '"""' not in code


@pytest.mark.parametrize("text", ["```{listing} newtonkit.nothing\n```", ":::{tabs}\n:::"])
def test_what_cannot_be_converted_is_an_error(text):
    with pytest.raises(CourseError):
        plain_markdown(text, itertools.count())
