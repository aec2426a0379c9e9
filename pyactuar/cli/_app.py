"""The commands, and how they end."""

import sys

import typer

from pyactuar.bridge import RError, RUnavailableError
from pyactuar.cli import _demo, _evidence

app = typer.Typer(
    help="Non-life actuarial methods, and evidence that they agree with R.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (_demo.demo, _evidence.validate, _evidence.doctor, _evidence.record):
    app.command()(command)


def main() -> None:
    """Run a command. An error that the user can mend is one message and exit status 2."""
    try:
        app(prog_name="pyactuar")
    except (
        ValueError,
        OSError,
        MemoryError,
        ModuleNotFoundError,
        RError,
        RUnavailableError,
    ) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
