"""The algorithms that the book teaches, on NumPy and SciPy's linear algebra alone."""
