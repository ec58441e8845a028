import shutil

from quiz import configured, exported, mark_by_hand, text_of
from repository import BIN, ROOT, hand_in, run

from newtonkit.course.commands.export import export
from newtonkit.course.commands.grade import grade
from newtonkit.course.commands.release import release
from newtonkit.course.marking.made_up import filled_in
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import Course

TIMES = {"punctual": "05-23-59-00", "just": "05-23-59-01", "very": "08-09-00-00"}


def scores(course):
    return [float(exported(course)[student]["score"]) for student in TIMES]


def test_penalties_follow_the_zone_the_due_time_and_extensions(
    released, download, saved, newtonkit
):
    release(released, "quiz", due="2027-03-05 23:59", timezone="America/Los_Angeles")
    work = filled_in(Assignment(released, "quiz"), {})
    with released.gradebook() as book:
        book.add_student("absent")
    download({f"Quiz_{id}_attempt_2027-03-{time}_quiz.ipynb": work for id, time in TIMES.items()})
    grade(released, "quiz")
    assert exported(released)["absent"]["duedate"] == "2027-03-06 07:59:00"
    assert scores(released) == [5, 4.5, 3.5]
    assert "2 d 9 h 1 min late" in Assignment(released, "quiz").feedback("very").read_text(
        encoding="utf-8"
    )

    mark_by_hand(released, "very", 5, "Good.")
    assert scores(released) == [5, 4.5, 7]
    _, out, _ = newtonkit("extend", "quiz", "very", "--days", 2, "--course", released.root)
    assert out == "very has until 2027-03-07 23:59 PST.\n"
    assert scores(released) == [5, 4.5, 9]
    sheet = saved("Last Name,First Name,Username,Quiz [Total Pts: 10] |1\n,,very,\n")
    assert export(released, "quiz", template=sheet).path.read_text().endswith("very,9\n")

    release(released, "quiz", due="2027-03-05 08:00")
    assert scores(released) == [4.5, 4.5, 8]
    release(released, "quiz")
    grade(released, "quiz", force=True)
    assert scores(released) == [4.5, 4.5, 8]
    assert "Good." in Assignment(released, "quiz").feedback("very").read_text(encoding="utf-8")
    assert scores(configured(released, "c.LatePolicy.percent_per_day = 60")) == [2, 2, 0]


def test_moodles_worksheet_gives_the_times_and_an_early_extension_holds(
    released, enrol, download, newtonkit
):
    release(released, "quiz", due="2027-03-05 12:00", timezone="Asia/Tokyo")
    rows = [
        f'Participant {n},Made-up {n},{n}@example.invalid,,10,"Friday, 5 March 2027, {time}"'
        for n, time in enumerate(["11:30 AM", "1:30 PM", "1:30 PM"])
    ]
    headings = "Identifier,Full name,Email address,Grade,Maximum Grade,Last modified (submission)"
    enrol("\n".join([headings, *rows]))
    newtonkit("extend", "quiz", "2@example.invalid", "--days", 0.5, "--course", released.root)
    work = filled_in(Assignment(released, "quiz"), {})
    download({f"Made-up {n}_{n}_assignsubmission_file/quiz.ipynb": work for n in range(3)})
    assert [row.score for row in grade(released, "quiz").standings.values()] == [5, 4.5, 5]


def test_an_assignment_goes_through_nbgraders_exchange(pristine, tmp_path, monkeypatch):
    released = Course(shutil.copytree(pristine, tmp_path / "course"))  # nbgrader globs its path
    for name in ["exchange", "student"]:
        (tmp_path / name).mkdir()
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "data"))
    shutil.copy(ROOT / "nbgrader_config.py", released.root)
    release(released, "quiz", due="2020-01-01 12:00", timezone="UTC")
    exchange = f"--Exchange.root={tmp_path / 'exchange'}"
    student = [exchange, "--course=newton"]

    run(BIN / "nbgrader", "release_assignment", "quiz", exchange, cwd=released.root)
    run(BIN / "nbgrader", "fetch_assignment", "quiz", *student, cwd=tmp_path / "student")
    assert released.files(tmp_path / "student") == released.files(released.exercises)
    (tmp_path / "student/quiz/quiz.ipynb").write_bytes(filled_in(Assignment(released, "quiz"), {}))
    run(BIN / "nbgrader", "submit", "quiz", *student, cwd=tmp_path / "student")
    run(BIN / "nbgrader", "collect", "quiz", exchange, cwd=released.root)
    unclear = "2020-01-01 9:30 PM"
    (submitter,) = Assignment(released, "quiz").submitters()
    hand_in(released, "quiz", "made-up", {}).with_name("timestamp.txt").write_text(unclear)

    rows = grade(released, "quiz").standings
    assert (rows[submitter].raw_score, rows[submitter].penalty) == (5, 5)
    assert rows["made-up"].score == 5
    assert "timestamp.txt should hold a time" in rows["made-up"].notes[0]

    shutil.rmtree(released.root / "feedback/made-up")
    run(BIN / "nbgrader", "release_feedback", "quiz", exchange, cwd=released.root)
    run(BIN / "nbgrader", "fetch_feedback", "quiz", *student, cwd=tmp_path / "student")
    (page,) = tmp_path.glob("student/quiz/feedback/*/quiz.html")
    assert page.read_bytes() == Assignment(released, "quiz").feedback(submitter).read_bytes()


def test_days_are_those_of_the_courses_clocks(released, download, newtonkit):
    release(released, "quiz", due="2026-10-31 20:00", timezone="America/New_York")
    times = {"punctual": "2026-11-01-19-30", "just": "2026-11-01-20-01", "very": "2027-03-14-20-30"}
    work = filled_in(Assignment(released, "quiz"), {})
    download({f"Quiz_{id}_attempt_{time}-00_quiz.ipynb": work for id, time in times.items()})
    grade(released, "quiz")
    assert scores(released) == [4.5, 4, 0]
    assert "23 h 30 min late" in text_of(Assignment(released, "quiz").feedback("punctual"))
    for student in TIMES:
        _, out, _ = newtonkit("extend", "quiz", student, "--days", 1, "--course", released.root)
        assert out == f"{student} has until 2026-11-01 20:00 EST.\n"
    assert scores(released) == [5, 4.5, 0]
    release(released, "quiz", due="2027-03-13 20:00")  # and now the clocks go forward
    assert exported(released)["very"]["duedate"] == "2027-03-15 00:00:00"
    assert scores(released) == [5, 5, 4.5]
