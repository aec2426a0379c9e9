"""Show that the checks can fail: ``python -m validation.plant_errors [name prefix ...]``.

Each function in turn is made wrong, by a relative 1e-6 if it is deterministic, 1% if it is a fit
and 5% if it is a sampler. The script lists those whose checks do not notice, and fails if any.
"""

import inspect
import sys
from collections import Counter

from pyactuar.validate._check import registered_checks
from pyactuar.validate._runner import run_check
from validation.planting import planted, scaled
from validation.public_names import declared_functions, native_objects

ERRORS = {"deterministic": 1e-6, "fit": 0.01, "sampler": 0.05}
EXAMPLES = 50


def kinds():
    """The kind of every function that can be planted."""
    found = {}
    for name, item in native_objects().items():
        if inspect.isfunction(item):
            random = "rng" in inspect.signature(item).parameters
            found[name] = (
                "fit" if "fit" in name.split(".")[1] else "sampler" if random else "deterministic"
            )
    return found | {name: function.kind for name, function in declared_functions().items()}


def is_noticed(name, kind, checks):
    with planted(name, lambda result: scaled(result, 1 + ERRORS[kind])):
        return any(
            row.verdict == "disagrees"
            for check in checks
            if name in check.covers or name.startswith("reference.") and reaches(check, name)
            for row in run_check(check, EXAMPLES, seed=0, shrink=False)
        )


def reaches(check, name):
    return declared_functions()[name].native.__module__ == check.body.__module__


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
