"""What a short script pays to import the library."""

import subprocess
import sys

import numpy as np

from benchmarks._harness import Measurement, time_python

SCRIPTS = {
    "Import and one distribution call": (
        "import pyactuar; from pyactuar.distributions import Gamma; print(Gamma(2, 1).cdf(3))"
    ),
    "Import and one compat call": (
        "from pyactuar.compat import actuar; print(actuar.ptrgamma(3, 2, 1))"
    ),
}


def time_script(code):
    return time_python(lambda: subprocess.check_output([sys.executable, "-c", code]))


def measurements():
    theirs, _ = time_script("import scipy.stats")
    for task, code in SCRIPTS.items():
        ours, printed = time_script(code)
        agree = bool(np.isclose(float(printed), 1 - 4 * np.exp(-3)))
        yield Measurement(task, "import scipy.stats", ours, theirs, 1 / 1.2, agree)
