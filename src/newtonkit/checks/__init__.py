"""What homework imports: comparing answers and checking derivations.

A check only calls an answer and reads its value. It returns nothing when the answer is right and
raises `CheckFailed` when it is not.
"""

from newtonkit.checks import oracles
from newtonkit.checks.derivation import Derivation
from newtonkit.checks.forms import multiplied_out
from newtonkit.checks.functions import READY_MADE, Call, StudentFunction
from newtonkit.checks.given import Given
from newtonkit.checks.hints import explain_errors
from newtonkit.checks.matrices import random_matrix, random_positive_definite, with_eigenvalues
from newtonkit.checks.prose import stated
from newtonkit.checks.reference import Sample
from newtonkit.checks.typeset import show
from newtonkit.checks.verdict import CheckFailed, NotAnswered, passed, unless_unanswered
from newtonkit.textbook.solution import Array

__all__ = [
    "READY_MADE",
    "Array",
    "Call",
    "CheckFailed",
    "Derivation",
    "Given",
    "NotAnswered",
    "Sample",
    "StudentFunction",
    "explain_errors",
    "multiplied_out",
    "oracles",
    "passed",
    "random_matrix",
    "random_positive_definite",
    "show",
    "stated",
    "unless_unanswered",
    "with_eigenvalues",
]
