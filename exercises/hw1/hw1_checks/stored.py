"""Inputs, with the results that they should give and that known slips would give."""

from pathlib import Path

from newtonkit.checks import stored_cases

STORED = stored_cases(Path(__file__).with_name("stored.json"))
