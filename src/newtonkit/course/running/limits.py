"""What one submission may use."""

from dataclasses import dataclass

MB = 2**20


@dataclass(frozen=True)
class Limits:
    """Each can be set in `nbgrader_config.py`, as in `c.Limits.cell_seconds = 20`.

    Seconds are processor time, in which sleep counts for little: see `meter`.
    """

    cell_seconds: float = 10  # one of the student's cells, or one call of their function
    test_seconds: float = 30  # one test cell
    notebook_seconds: float = 300
    memory_mb: float = 1024  # beyond what the libraries take
    output_mb: float = 2
    file_mb: float = 20  # what the student's code writes
    submission_mb: float = 100  # one student's files
    download_mb: float = 2000  # a zip from an LMS, unpacked

    @property
    def longest_cell(self) -> float:
        return max(self.cell_seconds, self.test_seconds)
