"""Show that the checks can fail: ``python -m validation.plant_errors [name prefix ...]``.

Each function and method in turn is made wrong: by a relative 1e-6 if it is deterministic, 0.1% if
it is read from a lattice, 1% if it is a fit or another search, 5% if it is a sampler, and 100% if
it is itself an estimate of an error. The script lists those unnoticed, and fails if there are any.
"""

import inspect
import sys
from collections import Counter
from dataclasses import replace

import numpy as np

from pyactuar.validate._check import registered_checks
from pyactuar.validate._runner import run_check
from validation.planting import planted, scaled
from validation.public_names import checks_of, declared_functions, native_methods, native_objects

ERRORS = {"deterministic": 1e-6, "lattice": 1e-3, "fit": 0.01, "sampler": 0.05, "error": 1.0}
# What a signature does not tell. A lattice promises five digits, so a sixth cannot be wrong.
KINDS = {
    "lattice": [
        *(f"reinsurance.EventTable.{name}" for name in ("aep", "return_period_losses", "total")),
        *(f"reinsurance.Reinsured.{name}" for name in ("ceded", "layers")),
        *(f"reinsurance.Reinsured.{name}" for name in ("layer_summary", "loaded_premium")),
    ],
    "fit": [
        *(f"stats.{name}" for name in ("optimize", "optimHess", "density")),
        *(f"stats.bw_{name}" for name in ("ucv", "bcv", "SJ")),
        *(f"MASS.theta_{name}" for name in ("ml", "md", "mm")),
        *("MASS.gamma_shape", "MASS.gamma_dispersion", "MASS.area"),
        *("goftest.qAD", "goftest.qCvM", "fitdistrplus.bootdistcens"),
    ],
    "sampler": ["claims.LinesModel.sensitivity"],
    "error": ["reinsurance.ReinsuredTotal.standard_errors", "copulas.Copula.probability_error"],
}
# An object that holds only a name is made wrong in another way.
WITHOUT_NUMBERS = {
    "copula.getAcop": lambda found: replace(found, name="Joe" if found.name != "Joe" else "Gumbel"),
}
EXAMPLES = 50


def kinds():
    """The kind of every function that can be planted."""
    found = {}
    functions = {name: item for name, item in native_objects().items() if inspect.isfunction(item)}
    del functions["distributions.family"], functions["distributions.parameter"]  # they only declare
    methods = {name: getattr(owner, key) for name, (owner, key, _) in native_methods().items()}
    for name, item in (functions | methods).items():
        random = callable(item) and "rng" in inspect.signature(item).parameters
        is_fit = "fit" in name.rpartition(".")[2]
        found[name] = "fit" if is_fit else "sampler" if random else "deterministic"
    found |= {name: function.kind for name, function in declared_functions().items()}
    del found["reference._null_distribution"]  # it only hands statistics to R, and never runs here
    return found | {name: kind for kind, names in KINDS.items() for name in names}


def is_noticed(name, kind, checks):
    error, results = ERRORS[kind], []

    def relative(result):
        results.append(result)
        return scaled(result, 1 + error)

    if disagrees(name, relative, checks):
        return True
    # No relative error moves 0 or infinity, and a few methods give nothing else.
    if results and all(map(is_zero_or_infinite, results)):
        return disagrees(name, lambda result: np.clip(result, -1e300, 1e300) + error, checks)
    if name in WITHOUT_NUMBERS:
        return disagrees(name, WITHOUT_NUMBERS[name], checks)
    return False


def is_zero_or_infinite(result):
    return isinstance(result, float | tuple) and np.isin(result, [-np.inf, 0, np.inf]).all()


def disagrees(name, spoil, checks):
    with planted(name, spoil):
        return any(
            row.verdict == "disagrees"
            for check in watching(name, checks)
            for row in run_check(check, EXAMPLES, seed=0, shrink=False)
        )


def watching(name, checks):
    if name in native_methods():
        return checks_of(name, checks)
    home = declared_functions()[name].native.__module__ if name.startswith("reference.") else None
    return [check for check in checks if name in check.covers or check.body.__module__ == home]


def main(prefixes):
    checks = registered_checks()
    chosen = {
        name: kind for name, kind in kinds().items() if name.startswith(tuple(prefixes or [""]))
    }
    unnoticed = []
    for name, kind in chosen.items():
        if not is_noticed(name, kind, checks):
            unnoticed.append(name)
            print(f"Unnoticed: {name} ({kind})", flush=True)
    print(f"Planted {len(chosen)}: {dict(Counter(chosen.values()))}. Unnoticed: {len(unnoticed)}.")
    return int(bool(unnoticed) or not chosen)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
