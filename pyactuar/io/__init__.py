"""Claims files in, tables out."""

from pyactuar.io._errors import InputError
from pyactuar.io._export import write_table
from pyactuar.io._models import load_model, save_model
from pyactuar.io._read import LossTable, read_losses

__all__ = ["InputError", "LossTable", "load_model", "read_losses", "save_model", "write_table"]
