"""Try to fool a report: ``python -m validation.plant_in_fields [name prefix ...]``.

For a recorded call of each compat function, every field of the result is made wrong in turn: all of
it, its last number alone, and as NaN; and a sampler's tail is cut. Each wrong result is judged
against R's answer, and again as if R had failed. The script lists those that a report vouches for,
and fails if there are any. It needs no R.
"""

import copy
import sys
import warnings
from collections import Counter
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pandas as pd

from pyactuar.bridge import RUnavailableError
from pyactuar.bridge._internal import RSide, bundled, to_request
from pyactuar.compat._internal import routed
from pyactuar.validate._both_sides import BothSides
from pyactuar.validate._check import registered_checks, rows_in_progress
from pyactuar.validate._register import rule_for
from pyactuar.validate._runner import _from_stored
from pyactuar.validate._tolerance import SameLaw
from validation.planting import planted

ERROR = 0.2


def recorded_calls(prefixes):
    """One call of each function on each class of object, with R's side and its answer."""
    found = {}
    for check in registered_checks():
        if not any(name.startswith(prefixes) for name in check.covers):
            continue
        side = RSide(live=False, recorded=True, replay=bundled(check.area))

        def keep(call, side=side):
            result = call.run_native()
            first = next(iter(call.arguments.values()), None)
            with suppress(RUnavailableError, TypeError), routed(None):
                answer = side.answer(to_request(call, call))
                if answer.error is None and call.function.name.startswith(prefixes):
                    key = call.function.name, getattr(first, "r_class", "")
                    found.setdefault(key, (call, side, answer))
            return result

        rows_in_progress.set([])
        for case in side.replay.cases.get(check.name, [])[:2]:
            with routed(keep), suppress(Exception):
                check.body(**_from_stored(case))
    return found


def variants(value, path=""):
    """Each wrong copy of a result, with the path of the field that was changed."""
    if isinstance(value, dict | list) and not all(isinstance(x, float) for x in value):
        for key in value if isinstance(value, dict) else range(len(value)):
            for where, wrong in variants(value[key], f"{path}.{key}"):
                other = copy.copy(value)
                other[key] = wrong
                yield where, other
    elif is_dataclass(value) and not isinstance(value, type):
        for name in (item.name for item in fields(value) if not item.name.startswith("_")):
            for where, wrong in variants(getattr(value, name), f"{path}.{name}"):
                other = object.__new__(type(value))
                vars(other).update(vars(value), **{name: wrong})
                yield where, other
    elif isinstance(value, float | np.ndarray | pd.Series | pd.DataFrame):
        numbers = np.asarray(value)
        if numbers.dtype.kind == "f" and numbers.size and np.isfinite(numbers).any():
            sizes = np.where(np.isfinite(numbers), abs(numbers), 0)
            # An entry far below the others may be rounding, which no rule can judge.
            last = np.arange(numbers.size) == np.flatnonzero(sizes >= 1e-2 * sizes.max())[-1]
            is_residue = path == ".value" and sizes.max() < 1e-15  # a criterion that is met exactly
            if sizes.any() and not is_residue:
                yield f"{path} all", value * (1 + ERROR)
            if sizes.any() and numbers.size > 1:
                yield f"{path} last", value * (1 + ERROR * last.reshape(numbers.shape))[()]
            yield f"{path} NaN", value * np.nan


def wrong_draws(draws):
    if isinstance(draws, np.ndarray) and np.unique(draws).size > 900:
        yield " tail", draws.clip(max=np.quantile(draws, 0.95, axis=0))
    if isinstance(draws, np.ndarray) and len(draws):
        yield " length", draws[1:]


def is_vouched_for(call, side, answer, where):
    both = BothSides(side)
    with suppress(Exception):
        both(replace(call), answer)
    (row,) = both.rows
    field = where.partition(" ")[0].split(".")[1:2]
    is_listed = row.not_compared or set(field) & set(row.exempt)
    return row.verdict not in ("disagrees", "not run") and not is_listed


def main(prefixes):
    warnings.simplefilter("ignore")
    tally, packages = (
        Counter(),
        ("actuar.", "evd.", "copula.", "MASS.", "stats.", "fitd", "goftest"),
    )
    for (name, r_class), (call, side, answer) in recorded_calls(
        tuple(prefixes) or packages
    ).items():
        result = call.run_native()
        is_random = isinstance(rule_for(call), SameLaw)
        failure = replace(answer, value=None, error="the computation failed")
        passed = []
        for where, wrong in wrong_draws(result) if is_random else variants(result):
            with planted(name, lambda _, wrong=wrong: wrong):
                for label, given in (("", answer), (" (R fails)", failure)):
                    tally["planted"] += 1
                    passed += [where + label] * is_vouched_for(call, side, given, where)
        tally["passed"] += len(passed)
        if passed:
            print(f"Passed: {name} {r_class}:{','.join(passed)}", flush=True)
    print(f"Planted {tally['planted']}. Passed: {tally['passed']}.")
    return int(bool(tally["passed"]) or not tally["planted"])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
