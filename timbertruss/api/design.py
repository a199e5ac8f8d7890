"""Analysing and checking a model."""

from collections.abc import Sequence
from dataclasses import replace

from timbertruss.analysis.load_path import LoadPath, path_of
from timbertruss.analysis.results import AnalysisResult
from timbertruss.analysis.run import analyse_structure
from timbertruss.analysis.structure import Structure
from timbertruss.analysis.vibration import vibration_of
from timbertruss.api.completion import code_sizing, structure_of
from timbertruss.base.errors import InputError
from timbertruss.base.extensions import Extensions, given_extensions
from timbertruss.base.progress import Progress
from timbertruss.design.checking.results import CheckResult
from timbertruss.design.checking.run import check_structure
from timbertruss.design.sizing.result import SizingResult, as_sized
from timbertruss.model import Model
from timbertruss.model.model import require_model

MOST_MODES = 50


def analyse(
    model: Model,
    *,
    cases: Sequence[str] | None = None,
    limit: bool = False,
    buckling: int = 0,
    frequencies: int = 0,
    extensions: Extensions | None = None,
) -> AnalysisResult:
    """Solve each load case and each combination on its own.

    Args:
        model: Any model. A [truss] is sized first, and missing dowel groups are generated.
        cases: The names of the load cases and combinations to solve. Left out, all are solved.
        limit: Whether to raise each load to its limit point too.
        buckling: How many linear buckling modes to find for each.
        frequencies: How many natural frequencies to find, with the mass of the quasi-permanent loads.
        extensions: Your own laws, elements, checks, failure modes and codes.

    Returns:
        `cases[name]`, with its `nodes`, `reactions`, `members` and `connections`. Units are in the keys.

    Examples:
        >>> import timbertruss as tt
        >>> beam = tt.Model(
        ...     nodes=[tt.Node(name="A", x_m=0, z_m=0), tt.Node(name="B", x_m=6, z_m=0)],
        ...     members=[dict(name="AB", start="A", end="B", material="GL24h", width_mm=140, depth_mm=400)],
        ...     supports=[dict(node="A", fixed=["ux", "uz"]), dict(node="B", fixed=["uz"])],
        ...     load_cases=[dict(name="snow", kind="snow")],
        ...     loads=[dict(case="snow", member="AB", qz_kN_m=-8)],
        ... )
        >>> round(tt.analyse(beam).cases["snow"].members["AB"].My_kNm.max, 6)  # q l^2 / 8
        36.0
    """
    for name, count in (("buckling", buckling), ("frequencies", frequencies)):
        if not 0 <= count <= MOST_MODES:
            raise InputError(f"{name} must be a number of modes from 0 to {MOST_MODES}, not {count}", (name,))
    structure, notes = structure_of(model, extensions)
    result = analyse_structure(
        structure, [cases] if isinstance(cases, str) else cases, limit, buckling, notes
    )
    if not frequencies:
        return result
    vibration = vibration_of(structure, frequencies)
    return replace(result, vibration=vibration, warnings=(*result.warnings, *vibration.warnings))


def follow_path(
    model: Model, case: str, node: str | None = None, *, extensions: Extensions | None = None
) -> LoadPath:
    """Raise one load to its limit point, and follow the load-deflection curve beyond it.

    Args:
        model: Any model. A [truss] is sized first, and missing dowel groups are generated.
        case: A load case or combination.
        node: The node whose largest translation is shown. Left out, it is the one that moves most.
        extensions: Your own laws, elements, checks, failure modes and codes.

    Returns:
        `load_factors` against `displacements_mm`, the `limit_load_factor`, and the connections' `peaks`.

    Examples:
        >>> import timbertruss as tt
        >>> truss = tt.Truss(shape="triangular", web="falling-posts", span_m=10, height_m=2.5, segments=4,
        ...                  spacing_m=4, width_mm=160, snow_reference_height_m=500)
        >>> path = tt.follow_path(tt.Model(truss=truss, joints=tt.Joints(law="manser")), "snow")
        >>> path.limit_load_factor > 1
        True
    """
    structure, notes = structure_of(model, extensions)
    return path_of(structure, case, node, notes)


def check(model: Model, *, extensions: Extensions | None = None) -> CheckResult:
    """Check every member, connection and deflection to the model's code.

    Args:
        model: Any model. A [truss] is sized first, and missing dowel groups are generated.
        extensions: Your own laws, elements, checks, failure modes and codes.

    Returns:
        Whether it `passed`, its `checks` with the most utilised first, and what was `not_checked`.

    Examples:
        >>> import timbertruss as tt
        >>> beam = tt.Model(
        ...     nodes=[tt.Node(name="A", x_m=0, z_m=0), tt.Node(name="B", x_m=6, z_m=0)],
        ...     members=[dict(name="AB", start="A", end="B", material="GL24h", width_mm=140, depth_mm=400)],
        ...     supports=[dict(node="A", fixed=["ux", "uz"]), dict(node="B", fixed=["uz"])],
        ...     load_cases=[dict(name="snow", kind="snow")],
        ...     loads=[dict(case="snow", member="AB", qz_kN_m=-8)],
        ... )
        >>> result = tt.check(beam)
        >>> result.passed, result.governing.id
        (True, 'member.bending')
    """
    return check_with_progress(model, extensions, None)


def check_with_progress(
    model: Model, extensions: Extensions | None, progress: Progress | None
) -> CheckResult:
    """`check`. The progress is that of sizing a [truss]."""
    require_model(model)
    if model.truss:
        return check_design(code_sizing(model, extensions=extensions, progress=progress), extensions)
    return check_structure(*structure_of(model, extensions))


def check_design(sizing: SizingResult, extensions: Extensions | None) -> CheckResult:
    """Every check of a sized model, and with them what only sizing knows."""
    checked = check_structure(Structure(sizing.model, given_extensions(extensions)), sizing.warnings)
    return as_sized(checked, sizing)
