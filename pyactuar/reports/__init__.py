"""Reports that a reviewer can read and sign."""

from pyactuar.reports._validation import save_report

__all__ = ["save_report"]
