"""The book's running examples."""

from newtonkit.problems.stopping import stopping_distances

__all__ = ["stopping_distances"]
