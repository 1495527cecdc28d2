"""Posters and videos on a Dask cluster. `python3 -m cardioid.cluster --help` describes the command."""
from .jobs import Report, render, zoom

__all__ = ["Report", "render", "zoom"]
