"""Stratified analysis of 2x2 and person-time tables.

The names below are the public interface; the modules behind them are not.
"""

from stratcore.analysis import analyze
from stratcore.errors import InputError
from stratcore.intake.api import tabulate
from stratcore.result import LevelsResult, Result
from stratcore.tables import RateTables, Tables
from stratcore.version import VERSION as __version__

__all__ = ["InputError", "LevelsResult", "RateTables", "Result", "Tables", "__version__", "analyze", "tabulate"]
