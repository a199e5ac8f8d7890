"""The HTTP API and the page in the browser. They need the extra `web`. See docs/http-api.md."""

from typing import TYPE_CHECKING

from timbertruss.base.lazy import lazy_names

if TYPE_CHECKING:
    from timbertruss.web.application import app, create_app
    from timbertruss.web.limits import Limits

__all__ = ["Limits", "app", "create_app"]

_HOMES = {"Limits": "limits", "app": "application", "create_app": "application"}

if not TYPE_CHECKING:
    __getattr__ = lazy_names(__name__, _HOMES)
