"""The scripts in benchmarks/scripts, each run whole by Rscript and by Python."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import mean, median

import numpy as np

from benchmarks._harness import Measurement, NotMeasured, time_process

SCRIPTS = sorted((Path(__file__).parent / "scripts").glob("*.R"))
# Both sides draw the same numbers. R's optimisers stop at about this distance from the optimum.
TOLERANCE = 1e-3
RUNS = 3


def measurements() -> Iterator[Measurement | NotMeasured]:
    # The first run after installing also compiles the modules.
    modules = "actuar, copula, evd, fitdistrplus, stats"
    time_process(sys.executable, "-c", f"from pyactuar.compat import *; [*map(dir, [{modules}])]")
    rows = []
    for script in SCRIPTS:
        task = script.stem.replace("_", " ").capitalize()
        commands = ("Rscript", script), (sys.executable, script.with_suffix(".py"))
        try:
            # The two take turns, so that a busy spell of the machine slows both.
            runs = [[time_process(*command) for command in commands] for _ in range(RUNS)]
        except (FileNotFoundError, subprocess.CalledProcessError) as error:
            if sys.executable in getattr(error, "cmd", ()):
                raise
            yield NotMeasured(f"{task}: R, or a package that the script loads, is not installed")
            continue
        theirs, ours = (mean(run[side][0] for run in runs) for side in (0, 1))
        (_, expected), (_, printed) = runs[-1]
        numbers = (np.array(text.split(), dtype=float) for text in (printed, expected))
        agree = np.allclose(*numbers, rtol=TOLERANCE, atol=0)
        rows.append(Measurement(task, "Rscript", ours, theirs, 1, agree))
        yield rows[-1]
    if rows:
        ratio, agree = median(row.ratio for row in rows), all(row.answers_agree for row in rows)
        yield Measurement("The median script", "Rscript", 1 / ratio, 1, 3, agree, unit="×")
