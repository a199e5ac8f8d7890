"""The `timbertruss` command: thin wrappers around the Python API."""

from timbertruss.cli.app import main

__all__ = ["main"]
