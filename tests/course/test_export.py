"""From each LMS's sheet and download to its sheet again, for a made-up class."""

import csv
import io

import pytest
from quiz import exported
from repository import hand_in

from newtonkit.course.commands.export import export
from newtonkit.course.commands.grade import grade
from newtonkit.course.errors import CourseError
from newtonkit.course.lms.fill import choose_column
from newtonkit.course.lms.systems import read_sheet
from newtonkit.course.marking.made_up import filled_in
from newtonkit.course.records.assignment import Assignment

# In braces is what the export should put in a cell that the LMS leaves empty.
CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Essay (77),Quiz (78),Current Score
,,,,,,Manual Posting,
    Points Possible,,,,,5.00,20.00,(read only)
"Made-up, Twin",51,007,t1,A,4.50,{10},90
"Made-up, Twin",52,008,t2,A,EX,{6},
"Made-up, Zoë",53,009,zoe,A,N/A,,
"Made-up, Excused",54,010,ex,A,,EX,
"""
CANVAS_SPLIT = """\
LastName,FirstName,ID,Section,Quiz (78)
    Points Possible,,,,10.00
Made-up,Twin,52,A,{3}
Made-up,Twin,51,A,{5}
Made-up,Excused,54,A,N/A
"""
MOODLE = """\
Identifier,Full name,Email address,Status,Grade,Maximum Grade,Grade can be changed,\
Last modified (submission),Last modified (grade),Feedback comments
Participant 51,Twin Made-up,t1@example.invalid,Submitted,{5},10.00,Yes,-,-,
Participant 52,Twin Made-up,t2@example.invalid,Submitted,{3},10.00,Yes,-,-,"Hello, again"
Participant 53,Zoë Made-up,z@example.invalid,No submission,,10.00,Yes,-,-,
"""
MOODLE_GERMAN = """\
ID;Vollständiger Name;E-Mail-Adresse;Status;Bewertung;Bestwertung;Zuletzt geändert (Abgabe)
Teilnehmer/in51;Twin Made-up;t1@example.invalid;Abgegeben;{7,5};15,000;Freitag, 5. März 2027
Teilnehmer/in52;Twin Made-up;t2@example.invalid;Abgegeben;{4,5};15,000;-
"""
BLACKBOARD = """\
Last Name,First Name,Username,Student ID,Last Access,Availability,Total [Total Pts: up to 10] |1,\
Quiz [Total Pts: 10 Score] |664617
Made-up,Twin,t_51,007,2027-03-01 10:00:00,Yes,0.00,{5}
Made-up,Twin,t_52,008,,Yes,,{3}
Made-up,Zoë,zoe,009,,Yes,,
"""
NAMES = {
    "canvas": "madeuptwin_{0}_9{0}_quiz.ipynb",
    "moodle": "Twin Made-up_{0}_assignsubmission_file_/quiz.ipynb",
    "blackboard": "Quiz_t_{0}_attempt_2027-03-01-10-00-00_quiz.ipynb",
}
SHEETS = {
    "canvas": [(CANVAS, "utf-8", ","), (CANVAS_SPLIT, "utf-8-sig", ",")],
    "moodle": [(MOODLE, "utf-8-sig", ","), (MOODLE_GERMAN, "cp1252", ";")],
    "blackboard": [(BLACKBOARD, "utf-8", ","), (BLACKBOARD.replace(",", "\t"), "utf-16", "\t")],
}


def blank(sheet):
    return "".join(part.rpartition("}")[2] for part in sheet.split("{"))


def cells(text, separator):
    return [*csv.reader(io.StringIO(text), delimiter=separator)]


@pytest.mark.parametrize("lms", SHEETS)
def test_an_export_fills_in_the_scores_and_leaves_the_rest(released, enrol, download, saved, lms):
    enrol(blank(SHEETS[lms][0][0]))
    answers = {51: {}, 52: {"1_answer": "count = 5"}} | ({54: {}} if lms == "canvas" else {})
    download(
        {
            NAMES[lms].format(n): filled_in(Assignment(released, "quiz"), a)
            for n, a in answers.items()
        }
    )
    grade(released, "quiz")
    for sheet, encoding, separator in SHEETS[lms]:
        template = saved(original := blank(sheet).encode(encoding), "sheet.csv")
        done = export(released, "quiz", format=lms, template=template)
        expected = sheet.replace("{", "").replace("}", "")
        assert cells(done.path.read_text(encoding), separator) == cells(expected, separator)
        assert done.path.read_bytes()[:3] == original[:3]
        assert template.read_bytes() == original
        assert "lack marks that you give by hand" in str(done)


def test_names_stay_text_and_absence_is_not_zero(released, enrol, saved):
    enrol('id,first_name,last_name\nabsent,"=HYPERLINK(""x"")","Made-up, Zoë"\n007,<i>,Made-up')
    hand_in(released, "quiz", "007", {}, rest="blank")
    hand_in(released, "quiz", "008", {})
    assert "<i>" not in grade(released, "quiz").report.read_text().replace("<i style", "")
    assert "&lt;i&gt; Made-up" in Assignment(released, "quiz").feedback("007").read_text(
        encoding="utf-8"
    )
    rows = exported(released)
    assert rows["007"]["score"] == "0"
    assert rows["absent"]["first_name"] == '\'=HYPERLINK("x")'
    assert rows["absent"]["last_name"] == "Made-up, Zoë"
    assert (rows["absent"]["score"], rows["absent"]["note"]) == ("", "not submitted")

    template = saved("Last Name,First Name,Username,Test 2 |5\n=1+1,,007,\n")
    done = export(released, template=template, column="test 2")
    assert done.path.read_text().endswith("\n'=1+1,,007,0\n")
    assert "Graded, but not found in class.csv: 008." in done.notes
    quoted = '"Last Name","Username","Quiz [Total Pts: 1,000] |5"\r\n"Made-up","008","{}"\r\n'
    filled = export(released, template=saved(quoted.format(""), "quoted.csv")).path
    assert filled.read_bytes() == quoted.format(500).encode()
    with pytest.raises(CourseError, match="is in blackboard format"):
        export(released, format="canvas", template=template)
    with pytest.raises(CourseError, match="Nobody in"):
        export(released, template=saved("Last Name,First Name,Username,Quiz |5\n,,other,\n"))


@pytest.mark.parametrize(
    ("titles", "chosen"),
    [
        (["Quiz 4", "Homework 14", "Homework 4.5", "Homework 04: Fits"], "Homework 04: Fits"),
        (["Homework 4 resit", "HW 4"], "HW 4"),
        (["Essay", "Least Squares"], "Least Squares"),
        (["Fitting"], "Fitting"),
        (["Homework 4 draft", "Homework 4 final"], None),
        (["Homework 5"], None),
    ],
)
def test_the_column_is_found_by_name_or_number_or_else_asked_for(saved, titles, chosen):
    headings = ",".join(f"{title} ({number})" for number, title in enumerate(titles))
    sheet = read_sheet(saved(f"Student,ID,Section,{headings}\nMade-up,1,A\n"))
    if chosen:
        assert choose_column(sheet, ["hw4", "least_squares"], is_guess=True).title == chosen
    else:
        with pytest.raises(CourseError, match="--column"):
            choose_column(sheet, ["hw4", "least_squares"], is_guess=True)
