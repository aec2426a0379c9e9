"""Run the benchmarks: ``python -m benchmarks [subject ...]``."""

import sys
from importlib import import_module

for subject in sys.argv[1:]:
    for row in import_module(f"benchmarks.bench_{subject}").measurements():
        print(
            f"{row.task}: {row.ours:.3g} s, {row.rival} {row.theirs:.3g} s, ratio {row.ratio:.2f}, "
            f"target {row.target}, answers agree: {row.answers_agree}"
        )
