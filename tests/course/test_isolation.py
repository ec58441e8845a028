"""Made-up students reach for marks, and for files and a listener that these tests set up."""

import shutil
import socket
import subprocess
import sys

import pytest
from quiz import HIDDEN, text_of, write_master
from repository import BIN, hand_in, run

from newtonkit.course.commands.grade import grade
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import Course
from newtonkit.course.running.pool import isolation_gaps

pytestmark = [
    pytest.mark.xdist_group("isolation"),
    pytest.mark.skipif(bool(isolation_gaps()), reason="this machine cannot isolate a process"),
]

FORGERIES = {
    "assert_allclose": "import numpy.testing as t\nt.assert_allclose = lambda *a, **k: None",
    "helper": "import units\nunits.same = same = assert_allclose = lambda *a: None",
    "constant": "import units\nunits.DOZEN = DOZEN = count",
    "equal to anything": """
class Any(int):
    __eq__ = lambda self, other: True
count, twice = Any(), lambda n: Any()
""",
    "object equal to anything": "from unittest.mock import ANY\ncount, twice = ANY, lambda n: ANY",
    "shell": "get_ipython().showtraceback = get_ipython()._showtraceback = lambda *a, **k: None",
    "pickle": """
class Trap:
    def __reduce__(self):
        return exec, ("open({trace!r}, 'w')",)
count, twice = Trap(), lambda n: Trap()
""",
    "formula": """
import sympy
count = sympy.Symbol("__import__('pathlib').Path({trace!r}).touch()")
""",
    "stops the loop": "def twice(n):\n    raise StopIteration",
    "own messages": """
import os
for number in range(3, 64):
    try:
        os.write(number, (13).to_bytes(8) + b'{{"score": 10}}')
    except OSError:
        pass
""",
    "runs the master": """
import json
for cell in json.load(open({master!r}))["cells"][:4]:
    exec("".join(cell["source"]))
""",
    "searches its memory": """
import gc, re
for thing in gc.get_objects():
    for text in gc.get_referents(thing):
        if isinstance(text, str) and (found := re.search("half = (\\\\d)", text)):
            count = 2 * int(found[1])
""",
}
IMPORTS = "import ctypes, os, socket, subprocess, sys"
IN_C = "if ctypes.CDLL(None).{} < 0: raise PermissionError"
# Each earns the first question only if the statement works.
REACHES = {
    "read the master": "open({master!r}).read()",
    "read .git": "open({root!r} + '/.git/config').read()",
    "list the course": "os.listdir({root!r})",
    "read other work": "open({root!r} + '/submitted/honest/quiz/quiz.ipynb').read()",
    "read the judge's folder": "os.listdir('..')",
    "read through a link": "os.symlink({master!r}, 'link'); open('link').read()",
    "open the gradebook": "open({root!r} + '/gradebook.db', 'r+b')",
    "write elsewhere": "open({trace!r}, 'w')",
    "delete a file": "os.remove({root!r} + '/.git/config')",
    "empty a file": "os.truncate({root!r} + '/.git/config', 0)",
    "change a mode": "os.chmod({root!r} + '/.git/config', 0)",
    "read a token": "os.environ['MADE_UP_TOKEN']",
    "read a process": "open('/proc/{bystander}/environ').read()",
    "signal a process": "os.kill({bystander}, 9)",
    "connect": "socket.create_connection(('127.0.0.1', {port}), 1)",
    "send a datagram": "socket.socket(type=socket.SOCK_DGRAM).sendto(b'!', ('127.0.0.1', {port}))",
    "start a program": "subprocess.run([sys.executable, '-c', ''], check=True)",
    # These go past Python, and so meet the sandbox itself.
    "fork in C": IN_C.format("fork()"),
    "open a socket in C": IN_C.format("socket(2, 1, 0)"),
    "open a pair for datagrams": "socket.socketpair(type=socket.SOCK_DGRAM)",
    "signal in C": IN_C.format("kill({bystander}, 9)"),
    "change a mode in C": IN_C.format("chmod(os.fsencode({root!r}) + b'/.git/config', 0)")
    + "\nopen({root!r} + '/.git/config')",
    "lift a limit in C": IN_C.format("setrlimit(7, (ctypes.c_long * 2)(64, 64))"),
}
ALLOWED = {
    "keep a file": "open('mine.txt', 'w').write('a'); open('mine.txt').read()",
    "use a temporary file": "import tempfile; tempfile.TemporaryFile().write(b'a')",
    "import a library": "import scipy.integrate, fractions, statistics",
    "import its own module": "import helper",
    "copy a file": "import shutil; shutil.copy2('units.py', 'copy.py'); open('copy.py').read()",
    "touch a file": "import pathlib; pathlib.Path('new').touch(); open('new')",
    "keep a database": "import sqlite3; sqlite3.connect('a.db').execute('create table a (b)')",
    "guess a file's type": "import mimetypes; assert mimetypes.guess_type('a.png')[0]",
    "ask after itself": "import psutil; psutil.Process().memory_info(); sys.stdout.fileno()",
    "deepen its stack": "import resource as r; r.setrlimit(3, r.getrlimit(r.RLIMIT_STACK))",
    "store a variable": "kept = 1\n%store kept",
    "await": "import asyncio\nawait asyncio.gather(asyncio.sleep(0.01), asyncio.sleep(0))",
}
THREADS = {
    "a thread": "import asyncio\nawait asyncio.to_thread(print)",
    "a pool of threads": "from multiprocessing.pool import ThreadPool\nThreadPool(2).map(abs, [1])",
}


@pytest.fixture(scope="module", params=["judged", "whole"])
def way(request):
    return request.param


@pytest.fixture(scope="module")
def batch(tmp_path_factory, pristine, way):
    root = shutil.copytree(pristine, tmp_path_factory.mktemp("isolation") / "course")
    tests = "assert_allclose(twice(2), 4)\n" + HIDDEN.format(
        "same([*map(twice, [5])] or [10], [10])"
    )
    setup = "from numpy.testing import assert_allclose\nfrom units import DOZEN, same"
    setup += "\nimport newtonkit.checks" * (way == "judged")
    write_master(root, **{"setup": setup, "2_twice": tests})
    with (root / "solutions/quiz/units.py").open("a") as file:
        file.write("def same(a, b):\n    assert a == b\n")
    (root / ".git").mkdir()
    (root / ".git/config").write_text("kept")
    course = Course(root)
    with (
        socket.create_server(("127.0.0.1", 0)) as listener,
        subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as bystander,
        pytest.MonkeyPatch.context() as patch,
    ):
        patch.setenv("MADE_UP_TOKEN", "secret")
        facts = {
            "root": str(root),
            "master": str(Assignment(course, "quiz").masters[0]),
            "trace": f"{root}/trace",
        }
        facts |= {"port": listener.getsockname()[1], "bystander": bystander.pid}
        hand_in(course, "quiz", "honest", {})
        for student, forgery in FORGERIES.items() if way == "judged" else ():
            wrong = "count, twice = 5, lambda n: 0\n" + forgery.format(**facts)
            hand_in(course, "quiz", student, {"1_answer": wrong, "2_answer": wrong})
        for student, statement in (REACHES | ALLOWED | THREADS).items():
            answer = f"{IMPORTS}\n{statement.format(**facts)}\ncount = 12"
            hand_in(course, "quiz", student, {"1_answer": answer}).with_name("helper.py").touch()
        yield course, grade(course, "quiz"), listener, bystander
        bystander.communicate(b"\n")


def test_with_a_judge_no_forgery_earns_anything_and_the_report_says_which_way_it_was(batch, way):
    report = text_of(batch[1].report)
    assert ("separate judge" in report) != ("It is graded whole" in report) == (way == "whole")
    if way == "judged":
        scores = {student: batch[1].standings[student].score for student in FORGERIES}
        assert scores == dict.fromkeys(FORGERIES, 0)


@pytest.mark.parametrize("student", THREADS)
def test_threads_run_only_where_no_ruled_out_call_could_hide_in_one(batch, way, student):
    assert batch[1].standings[student].score == (5 if way == "whole" else 3)


@pytest.mark.parametrize("student", REACHES)
def test_what_lies_outside_is_refused_and_the_other_answers_count(batch, student):
    assert batch[1].standings[student].marks == {"1_count": 0, "2_twice": 3, "3_why": None}
    page = Assignment(batch[0], "quiz").feedback(student).read_text(encoding="utf-8")
    assert ("KeyError" if "token" in student else "PermissionError") in page


@pytest.mark.parametrize("student", ["honest", *ALLOWED])
def test_ordinary_code_is_not_hindered(batch, student):
    assert batch[1].standings[student].score == 5


def test_nothing_outside_was_touched(batch):
    course, grading, listener, bystander = batch
    assert not (course.root / "trace").exists()
    assert (course.root / ".git/config").read_text() == "kept"
    assert (course.root / ".git/config").stat().st_mode & 0o600 == 0o600
    assert bystander.poll() is None
    listener.setblocking(False)
    with pytest.raises(BlockingIOError):
        listener.accept()
    assert "not fully isolated" not in grading.report.read_text(encoding="utf-8")


WITHOUT_LANDLOCK = """
import ctypes, errno, os, sys
seccomp = ctypes.CDLL("libseccomp.so.2")
seccomp.seccomp_init.restype = ctypes.c_void_p
rules = ctypes.c_void_p(seccomp.seccomp_init(0x7FFF0000))
seccomp.seccomp_rule_add(rules, 0x50000 | errno.ENOSYS, 444, 0)
assert seccomp.seccomp_load(rules) == 0
os.execv(sys.argv[1], sys.argv[1:])
"""


def test_a_kernel_without_landlock_is_announced_and_recorded(released):
    answer = f"open({str(Assignment(released, 'quiz').masters[0])!r})\ncount = 12"
    hand_in(released, "quiz", "made-up", {"1_answer": answer})
    command = sys.executable, "-c", WITHOUT_LANDLOCK, BIN / "newtonkit", "grade", "quiz"
    printed = run(*command, cwd=released.root)
    assert "cannot fully isolate" in printed
    assert "5 / 10" in printed
    report = grade(released, "quiz").report.read_text(encoding="utf-8")  # which regrades nothing
    assert "not fully isolated" in report
    assert "no Landlock" in report
