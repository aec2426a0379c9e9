"""Whether R can be used here, and what to do if not."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from functools import cache
from importlib import metadata, util
from pathlib import Path

PACKAGES = ("actuar", "evd", "MASS", "copula")

_INSTALL_R = "install R 4.2 or newer (Debian: apt install r-base-core r-base-dev libtirpc-dev)"
_INSTALL_RPY2 = 'install the r extra: pip install ".[r]" in the pyactuar folder'
_TRIAL = "import rpy2.rinterface as r; r.initr()"


@dataclass(frozen=True)
class Status:
    """The state of one thing that the bridge needs."""

    component: str
    version: str | None
    problem: str | None = None


def status() -> list[Status]:
    """The state of R, rpy2 and each R package that has compat functions."""
    from pyactuar.bridge._session import package_version

    states = [r_status(), rpy2_status()]
    for package in PACKAGES:
        if problem():
            states.append(Status(package, None, "not checked: R cannot start"))
        else:
            version = package_version(package)
            states.append(Status(package, version, None if version else missing_package(package)))
    return states


def problem() -> str | None:
    """Why R cannot start, with the fix; None if it can."""
    return r_status().problem or rpy2_status().problem


def missing_package(package: str) -> str:
    fix = f'run install.packages("{package}") in R'
    debian = "" if package == "copula" else f" (Debian: apt install r-cran-{package.lower()})"
    return f"the R package {package} is not installed: {fix}{debian}"


def r_status() -> Status:
    if os.environ.get("PYACTUAR_NO_R") == "1":
        return Status("R", None, "R is switched off: unset PYACTUAR_NO_R to use it")
    return _find_r()


def rpy2_status() -> Status:
    if "rpy2" not in sys.modules and util.find_spec("rpy2") is None:
        return Status("rpy2", None, f"rpy2 is not installed: {_INSTALL_RPY2}")
    return Status("rpy2", _rpy2_version(), None if r_status().problem else _rpy2_mismatch())


@cache
def _find_r() -> Status:
    home = os.environ.get("R_HOME")
    program = shutil.which("R", path=str(Path(home, "bin")) if home else None)
    if program is None:
        where = f"in R_HOME ({home})" if home else "on PATH"
        return Status("R", None, f"R was not found {where}: {_INSTALL_R}, or set R_HOME")
    printed = subprocess.run([program, "--version"], capture_output=True, text=True, check=False)
    words = (printed.stdout + printed.stderr).partition("R version ")[2].split()
    if printed.returncode:
        return Status("R", None, f"{program} does not run: {_INSTALL_R}")
    return Status("R", words[0] if words else "unknown")


@cache
def _rpy2_version() -> str:
    try:
        return metadata.version("rpy2")
    except metadata.PackageNotFoundError:
        return "unknown"


@cache
def _rpy2_mismatch() -> str | None:
    """Try rpy2 in another process first, because a mismatch can crash the interpreter."""
    if "rpy2.rinterface" in sys.modules:
        return None
    trial = subprocess.run(
        [sys.executable, "-c", _TRIAL], capture_output=True, text=True, check=False
    )
    if trial.returncode == 0:
        return None
    cause = (trial.stderr.strip().splitlines() or [f"exit status {trial.returncode}"])[-1]
    version = _find_r().version or ""
    recent = [int(part) for part in version.split(".")[:2] if part.isdigit()] >= [4, 5]
    wanted = "--upgrade rpy2 rpy2-rinterface" if recent else "rpy2==3.6.2 rpy2-rinterface==3.6.2"
    return (
        f"rpy2 {_rpy2_version()} does not work with R {version} ({cause}): "
        f"run pip install --force-reinstall --no-cache-dir {wanted}"
    )
