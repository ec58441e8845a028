"""Chapters that have been handed out list some of the solvers' parts by these paths."""

import inspect
from pkgutil import resolve_name

import pytest

from newtonkit.course.book.listing import listing


@pytest.mark.parametrize(
    "path", ["differences.central_difference", "differences.complex_step", "minimize.bfgs_update"]
)
def test_a_listed_function_has_its_source(path):
    assert f"def {path.rpartition('.')[2]}(" in listing(f"newtonkit.solvers.{path}")


def test_the_reference_finds_the_history():
    assert "class History:" in inspect.getsource(resolve_name("newtonkit.solvers.result.History"))
