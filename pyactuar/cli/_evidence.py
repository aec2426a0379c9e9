"""Commands that compare with R."""

import time
from collections import Counter

import typer


def validate(
    area: str = typer.Option(),
    examples: int = 20,
    seed: int = 0,
    check: str = "",
    shrink: bool = False,
) -> None:
    """Run the registered checks."""
    from pyactuar.validate._check import registered_checks
    from pyactuar.validate._runner import run_check

    failed = False
    for entry in registered_checks():
        if entry.area == area and check in entry.name:
            start = time.process_time()
            rows = run_check(entry, examples, seed, shrink)
            counts = dict(Counter(row.verdict.value for row in rows))
            print(entry.name, counts, f"{time.process_time() - start:.1f}s")
            for row in [row for row in rows if row.verdict == "disagrees"][:2]:
                failed = True
                print(f"  Python: {row.call[:2000]}\n  R: {row.r_call[:2000]}\n  {row.note}")
                print(f"  native: {row.native}\n  R gives: {row.r}\n  arbiter: {row.independent}")
    raise typer.Exit(failed)


def record(area: str = typer.Option()) -> None:
    """Rewrite a bundled recording from live R."""
    from pyactuar.validate._report import Report
    from pyactuar.validate._runner import record_area

    report = Report(record_area(area))
    print(report.summary())
    raise typer.Exit(not report.ok)
