"""Print each dependency that users install, pinned to the lowest version that we declare."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))[
    "project"
]
extras = [project["optional-dependencies"][name] for name in ("r", "validate", "dask", "fast")]
for requirement in sum(extras, project["dependencies"]):
    print(requirement.replace(">=", "=="))
