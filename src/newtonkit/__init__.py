"""The reference solvers of *Newton's Method, Step by Step*."""

from newtonkit.solvers.linear import least_squares, min_norm

__all__ = ["least_squares", "min_norm"]
