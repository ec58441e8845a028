import re
import sys

import pytest
from repository import ROOT, run

MAY_IMPORT = {
    "solvers": set(),
    "problems": {"solvers"},
    "figures": {"solvers"},
    "checks": {"solvers"},
    "course": {"checks"},
    "cli": {"course"},
}


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_point_one_way(layer):
    package = ROOT / "src" / "newtonkit"
    paths = [*package.glob(f"{layer}/**/*.py"), *package.glob(f"{layer}.py")]
    code = "\n".join(path.read_text(encoding="utf-8") for path in paths)
    assert code
    used = set(re.findall(r"(?m)^\s*(?:from|import) newtonkit\.(\w+)", code))
    assert used <= {layer, *MAY_IMPORT[layer]}


def test_importing_the_package_loads_only_linear_algebra():
    loaded = run(
        sys.executable, "-c", "import newtonkit, sys; print(*sys.modules)", cwd=ROOT
    ).split()
    assert "scipy.linalg" in loaded
    assert not {"matplotlib", "sympy", "IPython", "nbformat", "scipy.optimize"} & set(loaded)


def test_the_solvers_borrow_only_linear_algebra_from_scipy():
    paths = (ROOT / "src" / "newtonkit" / "solvers").glob("*.py")
    code = "\n".join(path.read_text(encoding="utf-8") for path in paths)
    imports = re.findall(r"(?m)^\s*(?:from scipy import |from scipy\.|import scipy\.?)(\w*)", code)
    assert set(imports) == {"linalg", "sparse"}
