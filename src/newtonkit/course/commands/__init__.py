"""One file for each command. Only `newtonkit.cli` and other commands import these."""
