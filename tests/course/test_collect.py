import pytest
from quiz import configured

from newtonkit.course.commands.collect import collect
from newtonkit.course.commands.grade import grade
from newtonkit.course.commands.release import zipped
from newtonkit.course.errors import CourseError
from newtonkit.course.marking.made_up import filled_in
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.attempts import earlier_attempts, unmatched

ROSTER = "id,first_name,last_name\n007,Zoë,Made-up\ntwin_1,Twin,Made-up\ntwin_2,Twin,Made-up\n"


def held(course):
    """Each student's files in submitted/, other than the time."""
    return {
        student: {
            name: content.decode()
            for name, content in course.files(Assignment(course, "quiz").submitted(student)).items()
            if name != "timestamp.txt" and not name.endswith(".zip")
        }
        for student in Assignment(course, "quiz").submitters()
    }


def earlier(course, student):
    folders = earlier_attempts(Assignment(course, "quiz"), student)
    return [next(folder.glob("*.ipynb")).read_text() for folder in folders]


def blackboard(student, day, file="_quiz.ipynb"):
    return f"Quiz_one_{student}_attempt_2027-03-0{day}-10-00-00{file}"


@pytest.mark.parametrize("wrapper", ["", "Download_5_3_2027/"])
@pytest.mark.parametrize(
    "name",
    [
        "007/quiz.ipynb",
        "007\\quiz.ipynb",
        "007.ipynb",
        "007/quiz/quiz.ipynb",
        "made-upzoë_55_901_quiz.ipynb",
        "madeupzoe_LATE_55_901_quiz.ipynb",
        "Zoë Made-up_31_assignsubmission_file_/quiz.ipynb",
        "Zoe\u0308 Made-up_31_assignsubmission_file/quiz.ipynb",
        "Made-up Zoe_31_assignsubmission_file_quiz.ipynb",
        blackboard("007", 1),
        blackboard("007", 1).replace("attempt", "poging"),
        "007+quiz+2027-03-01 10:00:00.000000 UTC+abc/quiz.ipynb",
    ],
)
def test_each_form_of_name_leads_to_its_student(released, enrol, download, wrapper, name):
    enrol(ROSTER)
    done = download({wrapper + name: "work", "__MACOSX/._x": "", wrapper + ".DS_Store": ""})
    assert (done.students, done.unmatched) == ({"007": "new"}, {})
    assert held(released) == {"007": {"quiz.ipynb": "work"}}


def test_a_folder_needs_no_roster_and_its_links_are_not_followed(released, tmp_path):
    (tmp_path / "in/007").mkdir(parents=True)
    (tmp_path / "in/007/mine.ipynb").write_text("a")
    (tmp_path / "in/007/quiz.ipynb").symlink_to(Assignment(released, "quiz").masters[0])
    (tmp_path / "in/08.ipynb").write_text("b")
    (tmp_path / "in/notes.txt").write_text("c")
    done = collect(released, "quiz", tmp_path / "in")
    assert held(released) == {"007": {"mine.ipynb": "a"}, "08": {"quiz.ipynb": "b"}}
    assert "it is a link" in done.notes["007"][0]
    assert [receipt.source for receipt in done.unmatched.values()] == ["notes.txt"]


@pytest.mark.parametrize("name", ["quiz/007/quiz.ipynb", "submitted/007/quiz/quiz.ipynb"])
def test_the_folder_around_a_lone_submission_is_no_student(released, download, name):
    assert download({name: "work"}).students == {"007": "new"}


def test_namesakes_stay_apart_with_no_roster(released, download):
    download({"madeuptwin_1_11_quiz.ipynb": "a", "madeuptwin_2_12_quiz.ipynb": "b"})
    assert held(released) == {"1": {"quiz.ipynb": "a"}, "2": {"quiz.ipynb": "b"}}


def test_namesakes_are_not_guessed_at_and_the_worksheet_settles_it(released, enrol, download):
    enrol("id,name,email\na,Twin Made-up,a@example.invalid\nb,Twin Made-up,b@example.invalid")
    files = {"Twin Made-up_32_assignsubmission_file_/quiz.ipynb": "work"}
    ((folder, receipt),) = download(files).unmatched.items()
    assert "More than one student" in receipt.refusal
    assert (folder / "quiz.ipynb").read_text() == "work"
    enrol(
        "Identifier,Full name,Email address,Status,Grade,Maximum Grade\n"
        "Participant 31,Twin Made-up,a@example.invalid,,,10.00\n"
        "Participant 32,Twin Made-up,B@example.invalid,,,10.00\n"
    )
    assert download(files).students == {"b": "new"}
    assert not unmatched(Assignment(released, "quiz"))


def test_the_latest_attempt_counts_in_whatever_order_they_are_collected(released, enrol, download):
    enrol(ROSTER)
    download({blackboard("twin_1", 3): "third", blackboard("twin_1", 2): "second"})
    assert download({blackboard("twin_1", 1): "first"}).students == {"twin_1": "earlier"}
    assert download({blackboard("twin_1", 2): "second"}).students == {"twin_1": "earlier"}
    assert held(released) == {"twin_1": {"quiz.ipynb": "third"}}
    assert earlier(released, "twin_1") == ["second", "first"]


def test_canvas_attachments_join_and_a_repeated_name_is_a_new_attempt(released, download):
    names = ["9_quiz.ipynb", "10_quiz-1.ipynb", "11_fig-1.png", "12_fig-2.png"]
    download({f"madeup_55_{name}": name for name in names})
    assert held(released) == {"55": {name[3:]: name for name in names[1:]}}
    assert earlier(released, "55") == names[:1]


def test_collecting_again_keeps_a_mend_and_shelves_what_it_replaces(released, download):
    download({"007.ipynb": "first"})
    (Assignment(released, "quiz").submitted("007") / "quiz.ipynb").write_text("mended")
    assert download({"007.ipynb": "first"}).students == {"007": "unchanged"}
    assert held(released) == {"007": {"quiz.ipynb": "mended"}}
    download({"007.ipynb": "second"})
    assert held(released) == {"007": {"quiz.ipynb": "second"}}
    assert earlier(released, "007") == ["mended"]


def test_a_student_chooses_neither_their_time_nor_their_name(released, enrol, download):
    enrol(ROSTER)
    inner = zipped({"hw/quiz.ipynb": "work", "timestamp.txt": "2000-01-01", "../../out": "x"})
    posing = blackboard("007", 5, "_" + blackboard("twin_1", 6))
    files = {blackboard("007", 5, "_timestamp.txt"): "2000-01-01", posing: "other"}
    done = download(files | {blackboard("007", 5, "_all.zip"): inner})
    assert done.students == {"007": "new"}
    assert (
        Assignment(released, "quiz").submitted("007") / "timestamp.txt"
    ).read_text() == "2027-03-05 10:00:00"
    assert held(released)["007"]["all.zip unpacked/hw/quiz.ipynb"] == "work"


@pytest.mark.parametrize("name", ["../out", "007/../../../../out", "{}/out", "007\\..\\..\\out"])
def test_a_zip_entry_cannot_land_outside(released, download, tmp_path, name):
    done = download({name.format(tmp_path): "x", "008.ipynb": "work"})
    assert not list(tmp_path.rglob("out"))
    assert "leads out of its folder" in str(done)
    assert held(released) == {"008": {"quiz.ipynb": "work"}}


def test_what_is_too_large_is_refused_by_name_and_costs_nobody_else(released, saved):
    course = configured(released, "c.Limits.submission_mb = 1", "c.Limits.download_mb = 3")
    bomb = "0" * 5 * 2**20
    files = {"a/quiz.ipynb": "a", "a/film.mp4": bomb, "b.ipynb": bomb, "c.zip": zipped({"x": bomb})}
    done = collect(course, "quiz", saved(zipped(files), "all.zip"))
    assert held(course) == {"a": {"quiz.ipynb": "a"}, "c": {}}
    assert str(done).count("it is 5 MB, and a student's limit is 1 MB") == 3
    assert "film.mp4" in done.notes["a"][0]
    many = zipped({f"{number}.ipynb": "0" * 2**20 for number in range(4)})
    with pytest.raises(CourseError, match="many.zip holds 4 MB"):
        collect(course, "quiz", saved(many, "many.zip"))


def test_a_damaged_download_replaces_nothing(released, download, saved):
    download({"007.ipynb": "first"})
    whole = zipped({"007.ipynb": "second" * 9, "008.ipynb": "work"})
    with pytest.raises(CourseError, match="cut short"):
        collect(released, "quiz", saved(whole[:80], "short.zip"))
    done = collect(released, "quiz", saved(whole[:40] + b"\xff" * 4 + whole[44:], "bad.zip"))
    assert "cannot be unpacked" in str(done)
    assert held(released) == {"007": {"quiz.ipynb": "first"}, "008": {"quiz.ipynb": "work"}}
    collect(released, "quiz", saved(whole, "good.zip"))
    assert not unmatched(Assignment(released, "quiz"))


def test_the_report_lists_strangers_guesses_and_lateness(released, enrol, download):
    enrol(ROSTER)
    work = zipped({"quiz/quiz.ipynb": filled_in(Assignment(released, "quiz"), {})})
    download({"madeupzoe_LATE_55_1_quiz.zip": work, "<b>stranger_56_2_quiz.ipynb": "kept"})
    grading = grade(released, "quiz")
    report = grading.report.read_text(encoding="utf-8")
    assert grading.standings["007"].score == 5
    for words in ["&lt;b&gt;stranger_56", "by the name madeupzoe alone", "Canvas marks it late"]:
        assert words in report
