"""A validation report in each format."""

import os
from pathlib import Path

from pyactuar._arguments import choose
from pyactuar._files import write_whole
from pyactuar.validate import Report


def save_report(report: Report, path: str | os.PathLike[str]) -> Path:
    """Write the report in the format that the file's ending names."""
    choose("the report's file ending", Path(path).suffix.lower(), [".json"])
    return write_whole(path, report.to_json())
