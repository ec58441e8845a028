import pytest
from quiz import write_master

from newtonkit.cli import main
from newtonkit.course.commands.collect import collect
from newtonkit.course.commands.release import release, zipped
from newtonkit.course.commands.roster import roster
from newtonkit.course.records.course import Course

AWKWARD = "Fall [2026] é & (co) 100%"


@pytest.fixture
def course(tmp_path):
    write_master(tmp_path / AWKWARD)
    return Course(tmp_path / AWKWARD)


@pytest.fixture
def edit_master(course):
    return lambda **changes: write_master(course.root, **changes)


@pytest.fixture(scope="session")
def pristine(tmp_path_factory):
    """The quiz with its student's version and its gradebook, to copy, since making one is slow."""
    write_master(root := tmp_path_factory.mktemp("pristine"))
    release(Course(root), "quiz")
    return root


@pytest.fixture
def released(course, pristine):
    for name, content in course.files(pristine).items():
        (course.root / name).parent.mkdir(parents=True, exist_ok=True)
        (course.root / name).write_bytes(content)
    return course


@pytest.fixture
def saved(tmp_path):
    def save(content, name="class.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.fixture
def enrol(released, saved):
    return lambda content: roster(released, saved(content))


@pytest.fixture
def download(released, saved):
    return lambda files: collect(released, "quiz", saved(zipped(files), "download.zip"))


@pytest.fixture
def newtonkit(capfd, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main(list(map(str, arguments)))
        return status, *capfd.readouterr()

    return run
