"""TOML and JSON files as plain dicts."""

import json
import tomllib
from pathlib import Path
from typing import Any

from timbertruss.base.errors import InputError
from timbertruss.base.files import FilePath


def read_document(path: FilePath) -> dict[str, Any]:
    """The contents of a TOML or JSON file."""
    try:
        text = Path(path).read_text(encoding="utf-8-sig")
        return dict(json.loads(text) if Path(path).suffix.lower() == ".json" else tomllib.loads(text))
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {error}", file=str(path)) from None
