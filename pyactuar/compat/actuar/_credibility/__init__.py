"""Credibility models on R's wide layout."""

from pyactuar import datasets
from pyactuar.compat.actuar._credibility._cm import cm
from pyactuar.compat.actuar._credibility._model import predict

__all__ = ["cm", "hachemeister", "predict"]

hachemeister = datasets.hachemeister()
