"""Claims files in, tables out."""

from pyactuar.io._errors import InputError
from pyactuar.io._export import write_table
from pyactuar.io._read import LossTable, read_losses

__all__ = ["InputError", "LossTable", "read_losses", "write_table"]
