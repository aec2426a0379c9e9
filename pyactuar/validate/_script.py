"""Running a user's Python script."""

import os
import runpy
import shlex
import subprocess
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import Any, NoReturn

from pyactuar.compat import stats
from pyactuar.validate._comparison import Comparison, Verdict
from pyactuar.validate._concurrency import is_at_work
from pyactuar.validate._cross_check import cross_check
from pyactuar.validate._files import watch_files
from pyactuar.validate._report import Report
from pyactuar.validate._scope import File, FilePath, refuse_overwriting

_FILES_SEEN = (
    "The files listed are those that the script opened through Python. A database, a web address "
    "or a file that a compiled library opens by itself is not seen."
)


def run_script(path: FilePath, **options: Any) -> tuple[Report, BaseException | None]:
    """Run a script under :func:`cross_check`; also return the exception that stopped it, if any."""
    return check_script(path, **options)[:2]


def check_script(
    path: FilePath, **options: Any
) -> tuple[Report, BaseException | None, dict[str, Any]]:
    """As :func:`run_script`, with the script's top-level variables too."""
    script = script_file(path)
    record = options.get("record") and Path(options["record"]).resolve()
    refuse_overwriting([record], [path, options.get("replay")])
    with cross_check(**options) as report:
        report.title = f"Cross-check of {Path(path).name} against R"
        report.scope.scripts, report.scope.command = [script], command_line()
        report.scope.remarks.append(_FILES_SEEN)
        with watch_files(report.scope):
            variables, failure = execute(path)
        refuse_overwriting([record], report.scope.inputs + report.scope.written)
    if failure:
        report.scope.failure = describe_failure(failure, script.path)
        note = f"the script stopped with {report.scope.failure}"
        report.comparisons.append(Comparison("the rest of the script", Verdict.NOT_RUN, note=note))
    return report, failure, variables


def script_file(path: FilePath) -> File:
    if not Path(path).is_file():
        raise FileNotFoundError(f"there is no script {path}")
    return File.of(path)


def execute(path: FilePath) -> tuple[dict[str, Any], BaseException | None]:
    """Run a script as Python would. Give its variables, and the exception that stopped it."""
    script, saved = os.path.abspath(path), (sys.argv, sys.path[:])
    sys.argv, threads = [str(path)], set(threading.enumerate())
    sys.path.insert(0, str(Path(script).resolve().parent))
    try:
        with chdir(os.getcwd()), _other_endings() as crashes:
            variables = runpy.run_path(script, run_name="__main__")
            while busy := [t for t in set(threading.enumerate()) - threads if is_at_work(t)]:
                busy[0].join(0.05)
        return variables, next(iter(crashes), None)
    except BaseException as error:  # after Ctrl-C too, what was compared so far is kept
        frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
        variables = next((f.f_globals for f in frames if f.f_code.co_filename == script), {})
        return variables, None if isinstance(error, SystemExit) and not error.code else error
    finally:
        stats.set_seed(None)  # the script's seed ends with it
        sys.argv, sys.path[:] = saved


@contextmanager
def _other_endings() -> Iterator[list[BaseException]]:
    """Gather what stops a thread, and turn ``os._exit`` into an exit that leaves a report."""
    crashes: list[BaseException] = []
    show, leave, process = threading.excepthook, os._exit, os.getpid()

    def note(crash: threading.ExceptHookArgs) -> None:
        if crash.exc_value and crash.exc_type is not SystemExit:
            crashes.append(crash.exc_value)
        show(crash)

    def stop(status: int) -> NoReturn:
        if os.getpid() != process:  # that is how a forked child must end
            leave(status)
        raise SystemExit(status)

    threading.excepthook, os._exit = note, stop
    try:
        yield crashes
    finally:
        threading.excepthook, os._exit = show, leave


def describe_failure(failure: BaseException, script: str) -> str:
    steps = traceback.walk_tb(failure.__traceback__)
    lines = [line for frame, line in steps if frame.f_code.co_filename == script]
    text = f"{type(failure).__name__}: {failure}".removesuffix(": ")
    return f"{text} (line {lines[-1]})" if lines else text


def command_line() -> str:
    """The command that started this Python."""
    program, *arguments = sys.argv or [""]
    is_ours = Path(program).stem == "pyactuar" or Path(program).parent.name == "pyactuar"
    words = ["pyactuar", *arguments] if is_ours else ["python", *sys.orig_argv[1:]]
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)
