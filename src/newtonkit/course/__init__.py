"""Publishing the book, and releasing and grading homework on top of nbgrader."""
