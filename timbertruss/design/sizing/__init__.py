"""Generating trusses, and choosing member depths and dowel layouts."""

from timbertruss.design.sizing.completion import complete, completed
from timbertruss.design.sizing.methods import size, sizing_of
from timbertruss.design.sizing.quantities import Prices
from timbertruss.design.sizing.result import SizingResult

__all__ = ["Prices", "SizingResult", "complete", "completed", "size", "sizing_of"]
