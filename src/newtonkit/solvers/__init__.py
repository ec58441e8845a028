"""The book's methods made dependable, on NumPy and SciPy's linear algebra alone."""

import sys

from newtonkit.solvers.problem import differences
from newtonkit.solvers.stopping import result

# The chapters that `newtonkit start` has handed out name these two modules by their shorter paths.
sys.modules[f"{__name__}.differences"], sys.modules[f"{__name__}.result"] = differences, result
