"""Reading and writing files."""

from timbertruss.exchange.documents import load, save

__all__ = ["load", "save"]
