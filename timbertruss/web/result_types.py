"""The type of each reply, and of whatever in it the results' own fields do not declare."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

from timbertruss.analysis.results import (
    DOWEL_KEYS,
    EXTREME_KEYS,
    MEMBER_KEYS,
    MOVEMENT_KEYS,
    AnalysisResult,
    CaseResult,
)
from timbertruss.design.checking.results import CheckResult, Verdict
from timbertruss.design.robustness import RobustnessResult
from timbertruss.design.sizing import SizingResult
from timbertruss.model.loading import FORCE_KEYS
from timbertruss.reliability.structure.assessment import Assessment
from timbertruss.web.schemas import Each, Object, Schemas, reference


def _numbers(keys: Iterable[str]) -> Object:
    return Object(dict.fromkeys(keys, float))


def _by_name(item: Any) -> Each:
    return Each(item, by_name=True)


_NODES = _by_name(_numbers(MOVEMENT_KEYS))
_CONNECTION = {
    "node": str,
    "member": str,
    **dict.fromkeys(("offset_mm", "fx_kN", "fz_kN", "my_kNm"), float),
    "dowels": Each(_numbers(DOWEL_KEYS)),
}
_BUCKLING = Each(Object({"factor": float, "member": str, "nodes": _NODES}))
_VARIABLE = Object({"variable": str, "distribution": str, "mean": float, "sd": float, "unit": str})


def result_schemas() -> Schemas:
    """A test holds real replies against these, and finds a key that they lack."""
    nested = Schemas({}, {})
    case = {
        "state": Literal["equilibrium", "limit point", "unresolved"],
        "load_factor": float,
        "mechanism": bool,
        "slack": Each(str),
        "lifted": Each(str),
        "factors": _by_name(float),
        "limit_load_factor": float,
        "buckling": nested.of(_BUCKLING) | {"type": ["array", "null"]},
        "nodes": _NODES,
        "reactions": _by_name(_numbers(FORCE_KEYS)),
        "members": _by_name(Object(dict.fromkeys(MEMBER_KEYS, _numbers(EXTREME_KEYS)))),
        "connections": _by_name(Object(_CONNECTION)),
        "elements": _by_name(Object({"deformations": Each(float), "forces": Each(float)})),
    }
    amended: dict[type, Mapping[str, Any]] = {
        AnalysisResult: {"cases": _by_name(CaseResult)},
        CheckResult: {"verdict": Verdict},
        SizingResult: {
            "verdict": Verdict | None,
            "reliability": Assessment | None,
            "members": Each(reference("Member")),
            "connections": Each(reference("Connection")),
            "model": reference("Model"),
        },
        RobustnessResult: {"key_elements": Each(str), "unverified": Each(str), "robustness_index": float},
    }
    return Schemas(amended, {CaseResult: Object(case, optional=("limit_load_factor", "buckling"))})


VARIABLES = Object({"variables": Each(_VARIABLE)})
RESULTS: dict[str, type] = {
    "analyse": AnalysisResult,
    "check": CheckResult,
    "size": SizingResult,
    "reliability": Assessment,
    "robustness": RobustnessResult,
}
