"""Timber trusses with dowelled steel-to-timber connections: analysis, design and system reliability."""

from typing import TYPE_CHECKING

from timbertruss.base.lazy import lazy_names
from timbertruss.base.version import __version__ as __version__

if TYPE_CHECKING:
    from timbertruss.api.design import analyse, check, follow_path
    from timbertruss.api.reliability import assess
    from timbertruss.api.robustness import robustness
    from timbertruss.api.sizing import size
    from timbertruss.base.errors import InputError, MechanismError
    from timbertruss.base.extensions import Extensions
    from timbertruss.base.results import Table
    from timbertruss.exchange import load, save
    from timbertruss.model import (
        Combination,
        Connection,
        Element,
        Joints,
        Load,
        LoadCase,
        Material,
        Member,
        Model,
        Node,
        Spring,
        Support,
        Truss,
    )
    from timbertruss.report import write_report
    from timbertruss.studies import study
    from timbertruss.workshop import shop

__all__ = [
    "Combination",
    "Connection",
    "Element",
    "Extensions",
    "InputError",
    "Joints",
    "Load",
    "LoadCase",
    "Material",
    "MechanismError",
    "Member",
    "Model",
    "Node",
    "Spring",
    "Support",
    "Table",
    "Truss",
    "analyse",
    "assess",
    "check",
    "follow_path",
    "load",
    "robustness",
    "save",
    "shop",
    "size",
    "study",
    "write_report",
]

_HOMES = {
    **dict.fromkeys(__all__, "model"),
    **dict.fromkeys(("codes", "exchange", "extend", "fem", "model", "reliability", "report", "web"), ""),
    "Extensions": "base.extensions",
    "InputError": "base.errors",
    "MechanismError": "base.errors",
    "Table": "base.results",
    "analyse": "api.design",
    "assess": "api.reliability",
    "check": "api.design",
    "follow_path": "api.design",
    "load": "exchange",
    "robustness": "api.robustness",
    "save": "exchange",
    "shop": "workshop",
    "size": "api.sizing",
    "study": "studies",
    "write_report": "report",
}

if not TYPE_CHECKING:
    __getattr__ = lazy_names(__name__, _HOMES)

    def __dir__() -> list[str]:
        return list(_HOMES)
