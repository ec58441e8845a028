"""Run a submission in a confined process.

`pool`, through `server`, starts a warm `fork_server`, which forks a `judge` for each notebook and a
confined `student` for the judge. The two talk through `peer`, in `plain` data. The `meter` keeps
the student's time, and `machine` tells when a failure was not theirs. None imports nbgrader.
"""
