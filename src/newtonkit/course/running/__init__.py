"""Run a submission in a confined process.

`pool` starts a warm `fork_server`, which forks a `judge` for each submission and a confined
`student` for the judge. The two talk through `peer`, in `plain` data. Nothing here imports
nbgrader.
"""
