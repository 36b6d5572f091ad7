"""Every distribution that the package imports is declared, even if another would bring it along."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

from builders import ROOT

# dask[distributed] is the way that Dask's makers ask for both.
_THROUGH_AN_EXTRA = {"distributed": "dask"}


def normalised(requirement):
    return re.sub(r"[-_.]+", "-", re.match(r"[\w.-]+", requirement)[0]).lower()


def imported(file):
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith("import_module"):
            yield from (name.value for name in node.args[:1] if isinstance(name, ast.Constant))


def test_every_imported_distribution_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    for_users = [one for extra, listed in extras.items() if extra not in ("test", "dev") for one in listed]
    declared = set(map(normalised, project["dependencies"] + for_users))
    modules = {
        name.partition(".")[0] for file in (ROOT / "intrados").rglob("*.py") for name in imported(file)
    }
    modules = {_THROUGH_AN_EXTRA.get(one, one) for one in modules - sys.stdlib_module_names - {"intrados"}}
    assert {"numpy", "llvmlite", "pandas"} <= modules
    homes = packages_distributions()
    assert {one for one in modules if not declared & set(map(normalised, homes.get(one, [one])))} == set()
