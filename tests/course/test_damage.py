"""One made-up class hands in homework 4 with every kind of trouble, and is graded in one batch."""

import html
import json
import shutil

import nbformat
import pytest
from quiz import configured, exported
from repository import ROOT, hand_in

from newtonkit.course.commands.grade import grade
from newtonkit.course.marking.converters import scratch_copy
from newtonkit.course.marking.made_up import DAMAGE, role, with_cells
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import Course

pytestmark = pytest.mark.xdist_group("damage")

FULL, RIDGE, GENTLEST = 94, 5 + 6, 8


def code(source):
    return {"cell_type": "code", "source": source, "metadata": {}, "outputs": []}


def named(cells, name):
    return next(cell for cell in cells if role(cell).get("grade_id") == name)


def rewritten(change):
    return lambda path: path.write_bytes(change(path.read_bytes()))


def cells(change):
    return rewritten(with_cells(change))


def replacing(name, *sources, keep=False):
    """Give a cell the first of these texts, and copies of it the others."""

    def change(cells):
        at = cells.index(cell := named(cells, name))
        return cells[: at + keep] + [cell | {"source": s} for s in sources] + cells[at + 1 :]

    return cells(change)


def before(name, source):
    def change(cells):
        cells.insert(cells.index(named(cells, name)), code(source))
        return cells

    return cells(change)


def gentlest(*lines):
    return replacing("5c_gentlest_answer", "\n    ".join(["def gentlest(*a):", *lines]))


def ridge(*lines):
    return replacing("4a_ridge_answer", "\n    ".join(["def ridge(A, b, rho):", *lines]))


def encoded(encoding):
    return rewritten(lambda content: content.decode().encode(encoding, "replace"))


def both(*changes):
    return lambda path: [change(path) for change in changes]


def renamed(name):
    def rename(path):
        (path.parent / name).parent.mkdir(exist_ok=True)
        path.rename(path.parent / name)

    return rename


def beside_a_blank(path):
    shutil.copy(path, path.with_name("mine.ipynb"))
    shutil.copy(ROOT / "exercises/hw4" / path.name, path)


def linked_to_the_master(path):
    path.unlink()
    path.symlink_to(path.parents[3] / "solutions/hw4" / path.name)


RIGHT_G, WRONG_G = "g = -A.T @ b", "g = A.T @ b"
STACKED = "np.vstack([A, rho**0.5 * np.eye(A.shape[1])]), np.r_[b, np.zeros(A.shape[1])]"
SOLVE = f"M, c = {STACKED}; Q, R = np.linalg.qr(M); return np.linalg.solve(R, Q.T @ c)"
DEFINITION = f"def ridge(A, b, rho):\n    {SOLVE}"
STRIPPED = rewritten(DAMAGE["metadata stripped"])
STUBBORN = (
    "while True:\n        try:\n            while True: pass\n        except BaseException: pass"
)

# The change, the score, and words that the class report must have for that student.
GRADED = {
    "untouched": (both(), FULL, ""),
    "every answer duplicated": (rewritten(DAMAGE["answers duplicated"]), FULL, "have copies"),
    "right copy last": (replacing("1c_g_answer", WRONG_G, RIGHT_G), FULL, "have copies"),
    "wrong copy last": (replacing("1c_g_answer", RIGHT_G, WRONG_G), FULL - 2, "have copies"),
    "test duplicated": (replacing("1c_g", "pass", keep=True), FULL, "have copies: 1c_g"),
    "tests deleted": (rewritten(DAMAGE["tests deleted"]), FULL, "restored"),
    "test edited": (
        both(replacing("1c_g", "pass"), replacing("1c_g_answer", WRONG_G)),
        FULL - 2,
        "edited",
    ),
    "points raised": (
        rewritten(lambda content: content.replace(b'"points": 2', b'"points": 200')),
        FULL,
        "",
    ),
    "set-up deleted": (cells(lambda cs: [c for c in cs if c != named(cs, "setup")]), FULL, "setup"),
    "answer deleted": (replacing("1c_g_answer"), FULL - 2, "missing: 1c_g_answer"),
    "answer in a new cell": (
        both(replacing("1c_g_answer"), before("1c_g", RIGHT_G)),
        FULL,
        "without their metadata",
    ),
    "metadata stripped": (STRIPPED, FULL, "without their metadata"),
    "stripped, with cells added": (both(before("1c_g", "print(g)"), STRIPPED), FULL, "metadata"),
    "renamed": (renamed("least_squares (1).ipynb"), FULL, "as least_squares (1).ipynb"),
    "in a folder": (renamed("my work/final.IPYNB.txt"), FULL, "as my work/final"),
    "beside a blank": (beside_a_blank, FULL, "mine.ipynb was graded"),
    "byte-order mark": (encoded("utf-8-sig"), FULL, "byte-order mark"),
    "utf-16": (encoded("utf-16-be"), FULL, "UTF-16"),
    "cp1252": (encoded("cp1252"), FULL, "Western European"),
    "other kernel": (rewritten(lambda c: c.replace(b'"python3"', b'"conda-env"')), FULL, ""),
    "magics": (
        both(
            before("1a_expanded_answer", "%matplotlib inline\n!pip install x\n%pip install x"),
            before("1b_Q_answer", "%load_ext autoreload\n%autoreload 2\nnp.eye?"),
            before("1c_g_answer", "import matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.show()"),
            replacing("1c_g_answer", f"%%time\n{RIGHT_G}"),
        ),
        FULL,
        "forbids: to run the shell command `pip install x`",
    ),
    "await": (
        replacing("4a_ridge_answer", f"import asyncio\nawait asyncio.sleep(0)\n{DEFINITION}"),
        FULL,
        "",
    ),
    "timeit": (
        replacing("4a_ridge_answer", f"%timeit sum(range(99))\n%timeit -r 9 -o 1\n{DEFINITION}"),
        FULL,
        "",
    ),
    "warning": (
        ridge("np.ones(1) / 0", "print(A, file=__import__('sys').stderr)", SOLVE),
        FULL,
        "",
    ),
    "endless function": (gentlest("while True: pass"), FULL - GENTLEST, "never end"),
    "endless cell": (replacing("1c_g_answer", "while True: pass"), FULL - 2, "never end"),
    "stubborn function": (ridge(STUBBORN), FULL - RIDGE, "never end"),
    "stubborn cell": (replacing("1c_g_answer", f"if True:\n    {STUBBORN}"), FULL - 2, "never end"),
    "cell exits": (replacing("1c_g_answer", "import os; os._exit(0)"), FULL - 2, "Python stopped"),
    "exit()": (before("1c_g_answer", "exit()"), FULL, ""),
    "function crashes": (ridge("__import__('ctypes').string_at(0)"), FULL - RIDGE, "crash"),
    "memory": (
        ridge("kept = []", "while True: kept.append(np.ones(10**6))"),
        FULL - RIDGE,
        "200 MB",
    ),
    "files": (ridge("for n in range(10**9): open(str(n), 'w')"), FULL - RIDGE, "files"),
    "input": (replacing("1c_g_answer", "g = input()"), FULL - 2, "to ask for input"),
    "long output": (before("1c_g", "print('x' * 50_000_000)"), FULL, "cut short"),
    "reference solver": (
        ridge(f"return nk.least_squares({STACKED})"),
        FULL - RIDGE,
        "least_squares`, which this question rules out",
    ),
    "scipy.optimize": (
        ridge("from scipy.optimize import lsq_linear as mine", f"return mine({STACKED}).x"),
        FULL - RIDGE,
        "scipy.optimize",
    ),
}
UNGRADED = {
    "truncated": (rewritten(DAMAGE["cut short"]), "JSON is invalid"),
    "empty": (rewritten(lambda _: b""), "is empty"),
    "PDF by another name": (rewritten(lambda _: b"%PDF-1.7\n\xe2\xe3"), "but a PDF"),
    "PDF": (renamed("homework.pdf"), "no notebook. The folder holds homework.pdf"),
    "other JSON": (rewritten(lambda _: b"[1, 2]"), "not a Jupyter notebook"),
    "deep JSON": (rewritten(lambda _: b"[" * 100_000), "JSON is invalid"),
    "other assignment": (
        rewritten(lambda _: next(ROOT.glob("exercises/hw5/*.ipynb")).read_bytes()),
        "not this assignment",
    ),
    "too large": (rewritten(lambda c: c + b" " * 3 * 2**20), "least_squares.ipynb it is 3 MB"),
    "link": (linked_to_the_master, "links are not followed"),
}


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    course = scratch_copy(Course(ROOT), ["hw4"], tmp_path_factory.mktemp("damage"))
    limits = {"cell_seconds": 3, "memory_mb": 200, "submission_mb": 2}
    course = configured(course, *(f"c.Limits.{name} = {n}" for name, n in limits.items()))
    shutil.copytree(ROOT / "exercises/hw4", course.exercises / "hw4")
    for student, (change, *_) in (GRADED | UNGRADED).items():
        change(hand_in(course, "hw4", student, {}))
    before = course.files(course.root / "submitted")
    return course, grade(course, "hw4"), before


def said(batch, student):
    """Return the report's rows of troubles and doubts for this student."""
    report = batch[1].report.read_text(encoding="utf-8").partition("<h2>The commonest")[0]
    rows = [row for row in report.split("<tr>") if f">{student}</a>" in row]
    return html.unescape("".join(rows).replace("<code>", "`").replace("</code>", "`"))


@pytest.mark.parametrize("student", GRADED)
def test_work_whose_meaning_is_clear_gets_its_marks_and_is_reported(batch, student):
    _, score, words = GRADED[student]
    assert batch[1].standings[student].score == score, batch[1].troubles.get(student)
    assert words in said(batch, student) if words else not said(batch, student)
    nbformat.validate(
        nbformat.read(next(Assignment(batch[0], "hw4").autograded(student).glob("*.ipynb")), 4)
    )


@pytest.mark.parametrize("student", UNGRADED)
def test_other_work_is_listed_with_its_cause_and_never_scored_zero(batch, student):
    course, grading, _ = batch
    assert UNGRADED[student][1] in said(batch, student)
    assert "could not be graded" in Assignment(course, "hw4").feedback(student).read_text(
        encoding="utf-8"
    )
    assert grading.standings[student].score is None


def test_no_submitted_file_is_changed_and_the_export_tells_ungraded_from_zero(batch):
    course, _, before = batch
    assert course.files(course.root / "submitted") == before
    assert {s for s, row in exported(course, "hw4").items() if not row["score"]} == {*UNGRADED}


@pytest.mark.parametrize(
    ("student", "words"),
    [("input", "Nobody is at the keyboard"), ("stubborn cell", "never end"), ("memory", "200 MB")],
)
def test_the_student_is_told_why(batch, student, words):
    page = Assignment(batch[0], "hw4").feedback(student).read_text(encoding="utf-8")
    assert words in page.partition("<h2>Questions")[2]


def test_a_flood_of_output_is_cut(batch):
    ran = next(Assignment(batch[0], "hw4").autograded("long output").glob("*.ipynb"))
    assert ran.stat().st_size < 300_000
    assert "rest of this output is cut" in json.dumps(nbformat.read(ran, 4))
