"""What programs may rely on. A line of public.txt may gain optional arguments, and never go."""

import inspect
import re
from importlib import import_module

import pytest
from repository import ROOT

from newtonkit.cli import main, parser

MODULES = ["newtonkit", "newtonkit.checks", "newtonkit.figures", "newtonkit.problems"]
MODULES += ["newtonkit.solvers.polynomials"]  # the appendix's notebook has imported from it
MODULES += ["newtonkit.textbook"]
COMMANDS = next(action for action in parser()._actions if action.choices).choices


def described(name, thing):
    if inspect.ismodule(thing):
        own = [f for f in vars(thing).values() if getattr(f, "__module__", "") == thing.__name__]
        return [line for f in own for line in described(f"{name}.{f.__name__}", f)]
    if not inspect.isfunction(getattr(thing, "__init__", None)) and not inspect.isfunction(thing):
        return [name]
    parameters = [
        p.replace(annotation=p.empty, default=p.empty if p.default is p.empty else ...)
        for p in inspect.signature(thing).parameters.values()
    ]
    return [f"{name}{inspect.Signature(parameters)}".replace("=Ellipsis", "=…")]


def public():
    for module in map(import_module, MODULES):
        for name in module.__all__:
            yield from described(f"{module.__name__}.{name}", getattr(module, name))
    for command in COMMANDS.values():
        yield " ".join(command.format_usage().split()[1:])


def test_the_public_names_and_commands_are_those_listed():
    assert [*public()] == (ROOT / "tests/public.txt").read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize("command", COMMANDS)
def test_the_help_has_an_example_that_parses(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    example = capsys.readouterr().out.partition("example: newtonkit")[2]
    words = [quoted or bare for quoted, bare in re.findall(r"'([^']*)'|(\S+)", example)]
    assert parser().parse_args(words).run.__name__ == command
