"""What homework imports: comparing answers and checking derivations.

A check only calls an answer and reads its value. It returns nothing when the answer is right and
raises `CheckFailed` when it is not.
"""

from newtonkit.checks import oracles
from newtonkit.checks.call import Call
from newtonkit.checks.cases import Case, Result, results
from newtonkit.checks.derivation import Derivation
from newtonkit.checks.examination import examine
from newtonkit.checks.first_cell import explain_errors
from newtonkit.checks.forms import multiplied_out
from newtonkit.checks.functions import READY_MADE, StudentFunction
from newtonkit.checks.given import Given
from newtonkit.checks.matrices import random_matrix, random_positive_definite, with_eigenvalues
from newtonkit.checks.prose import stated
from newtonkit.checks.reference import Sample
from newtonkit.checks.stored import store_cases, stored_cases
from newtonkit.checks.trail import Trail
from newtonkit.checks.typeset import show
from newtonkit.checks.verdict import CheckFailed, NotAnswered, passed, unless_unanswered
from newtonkit.textbook.solution import Array

__all__ = [
    "READY_MADE",
    "Array",
    "Call",
    "Case",
    "CheckFailed",
    "Derivation",
    "Given",
    "NotAnswered",
    "Result",
    "Sample",
    "StudentFunction",
    "Trail",
    "examine",
    "explain_errors",
    "multiplied_out",
    "oracles",
    "passed",
    "random_matrix",
    "random_positive_definite",
    "results",
    "show",
    "stated",
    "store_cases",
    "stored_cases",
    "unless_unanswered",
    "with_eigenvalues",
]
