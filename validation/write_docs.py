"""Write the generated pages: ``python -m validation.write_docs``. It needs all four R packages."""

import re
from pathlib import Path

from pyactuar import bridge, compat
from pyactuar._files import write_whole
from pyactuar.compat._declare import python_name
from pyactuar.validate._register import known_differences

DOCS = Path(__file__).parents[1] / "docs"

# Exports that are not native, and no gap: what they are, as a pattern of R names.
OUT_OF_SCOPE = {
    "actuar": {},
    "evd": {
        "a helper of evd's own functions": r"fgev\..*|fpot\..*|.*\.(optim|vals|check)|sep\..*|subsets"
    },
    "copula": {
        "R graphics": r".*([pP]lot|splom|contour|persp|wireframe|cloud|pairs).*|show|print.*|format|.*Latex",
        "general numerics": r"Bernoulli.*|Stirling.*|Eulerian.*|polyn.*|polylog|log1[mp]exp|debye.|sinc|safeUroot|signFF",
    },
    "MASS": {
        "general statistics": r"(?!(fitdistr|mvrnorm|kde2d|glm\.nb|negative\.binomial|rnegbin|theta\..*|gamma\..*)$).*"
    },
}

EXPORTS_INTRODUCTION = """# R's exports

`make docs` writes this page from the packages' own lists of exports. **Native** names are in
`pyactuar.compat`, with a dot as an underscore. **R only** names belong to the subject but have no
native version. **Out of scope** names are not planned. `bridge.call("package::name", ...)` runs
any of them in live R: see [the bridge](r-bridge.md)."""

DIFFERENCES_INTRODUCTION = """# Known differences

`make docs` writes this page from the register that the cross-check uses.

## From SciPy

| Topic | pyactuar and R | SciPy |
|---|---|---|
| GEV shape | Positive for a heavy tail | `genextreme` has `c = -shape`, though `genpareto` has `c = shape` |
| `Pareto(shape, scale)`, `dpareto` | Starts at 0 | `lomax(shape, scale=scale)` |
| `Pareto1(shape, min)`, `dpareto1` | Starts at `min` | `pareto(shape, scale=min)` |
| `GPD(loc, scale, shape)`, `evd::dgpd` | The extreme-value law. actuar's `dgenpareto` is another one | `genpareto(shape, loc, scale)` |
| `Gamma(shape, rate)` | The second parameter is a rate | `gamma(shape, scale=1 / rate)` |
| `Geometric(prob)` | Starts at 0 | `geom` starts at 1 |
| `kurtosis()` | 3 for the normal law | Excess kurtosis |
| A moment that does not exist | `inf` | `inf` or NaN |
| A bad parameter | `ValueError` natively | NaN |

## From R

In each region pyactuar returns the true value, and a cross-check verifies it against the arbiter
even where R happens to agree. The tests rerun each example."""


def cell(text):
    return str(text).replace("|", "\\|")


def names(items, most=None):
    shown = ", ".join(f"`{item}`" for item in list(items)[:most])
    return shown + (f" and {len(items) - most} more" if most and len(items) > most else "")


def status(package, name):
    if python_name(name) in getattr(compat, package).__all__:
        return "Native"
    reasons = [why for why, pattern in OUT_OF_SCOPE[package].items() if re.fullmatch(pattern, name)]
    return f"Out of scope: {reasons[0]}" if reasons else "R only"


def exports_page():
    versions = {state.component: state.version for state in bridge.status()}
    lines = [EXPORTS_INTRODUCTION]
    for package in OUT_OF_SCOPE:
        exports = sorted(bridge.call("base::getNamespaceExports", package), key=str.lower)
        groups = {"Native": [], "R only": []}
        for name in exports:
            if not name.startswith(".__"):  # the tables behind S4 classes and methods
                groups.setdefault(status(package, name), []).append(name)
        lines += [
            "",
            f"## {package} {versions[package]}",
            "",
            "| Status | Count | Exports |",
            "|---|--:|---|",
        ]
        lines += [
            f"| {key} | {len(found)} | {cell(names(found))} |"
            for key, found in groups.items()
            if found
        ]
    return "\n".join([*lines, ""])


def differences_page():
    lines = [DIFFERENCES_INTRODUCTION]
    for entry in known_differences():
        value = entry.true_value
        facts = {
            "Functions": names(entry.functions, 8),
            "Region": entry.region,
            "Example": f"`{entry.example}`",
            "R gives": f"{entry.r_gives} ({entry.r_versions})",
            "True value": ", ".join(map(str, value)) if isinstance(value, tuple) else value,
        }
        lines += [
            "",
            f"### {entry.title}",
            "",
            *(f"- **{key}:** {text}" for key, text in facts.items()),
        ]
    return "\n".join([*lines, ""])


if __name__ == "__main__":
    write_whole(DOCS / "differences.md", differences_page())
    write_whole(DOCS / "r-exports.md", exports_page())
