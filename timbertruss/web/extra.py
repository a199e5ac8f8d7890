"""Whether the libraries of the server are there."""

from importlib.util import find_spec

MISSING = 'the server needs the extra "web": in the folder of timbertruss, run: pip install ".[web]"'
TOKEN_VARIABLE = "TIMBERTRUSS_TOKEN"


def is_installed() -> bool:
    return all(find_spec(name) for name in ("fastapi", "uvicorn"))
