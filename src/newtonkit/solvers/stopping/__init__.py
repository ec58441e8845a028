"""A run, its history, and the tests of success and failure."""
