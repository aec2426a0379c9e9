"""The ``pyactuar`` command."""

from pyactuar.cli._app import main

__all__ = ["main"]
