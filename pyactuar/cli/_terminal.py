"""What every command shows on a terminal."""

import re
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from pyactuar import _types
from pyactuar._arguments import choose
from pyactuar._files import check_writable


def console() -> Console:
    """Prints text as it is: nothing from a user's file is read as markup."""
    width = None if sys.stdout.isatty() else 200
    return Console(markup=False, highlight=False, emoji=False, width=width)


@contextmanager
def progress_bar(description: str) -> Iterator[_types.Progress]:
    """Progress on standard error, shown only on a terminal."""
    errors = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=errors, transient=True, disable=not errors.is_terminal) as bar:
        task = bar.add_task(description, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def check_output(option: str, path: Path | None, endings: Collection[str]) -> None:
    """Refuse an unusable output file before the work starts."""
    if path is not None:
        choose(f"the file ending of {option}", path.suffix.lower(), endings)
        check_writable(path)


def printable(text: str) -> str:
    """Text from a file must not steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)
