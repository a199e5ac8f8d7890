"""The checks that every model gets, beside a user's own."""

from collections.abc import Iterable, Iterator, Sequence

from timbertruss.base.errors import InputError, require_known
from timbertruss.base.extensions import Definitions, Extensions, joined
from timbertruss.base.read_only import refusing_writes
from timbertruss.codes.findings import Finding, Verification
from timbertruss.design.checking.buckling import buckling
from timbertruss.design.checking.cross_sections import normal_stresses, shear_stresses
from timbertruss.design.checking.deflection import deflections
from timbertruss.design.checking.detailing import distances
from timbertruss.design.checking.dowels import dowel_groups
from timbertruss.design.checking.drift import sways
from timbertruss.design.checking.findings import Findings
from timbertruss.design.checking.grades import grades
from timbertruss.design.checking.gussets import gussets
from timbertruss.design.checking.local_deflection import local_deflections
from timbertruss.design.checking.own_values import screened
from timbertruss.design.checking.pins import pins
from timbertruss.design.checking.plates import plates
from timbertruss.design.checking.situation import Situation
from timbertruss.design.checking.steel import steel_members
from timbertruss.design.checking.supports.bearing import bearing
from timbertruss.design.checking.supports.shoes import shoes

CHECKS = Extensions(
    checks={
        "normal stresses": normal_stresses,
        "shear stresses": shear_stresses,
        "grades": grades,
        "buckling": buckling,
        "steel members": steel_members,
        "bearing": bearing,
        "shoes": shoes,
        "dowel groups": dowel_groups,
        "plates": plates,
        "plates between the groups": gussets,
        "pins": pins,
        "distances": distances,
        "deflections": deflections,
        "local deflections": local_deflections,
        "sways": sways,
    }
).checks


def apply(findings: Findings, situation: Situation, checks: Definitions | None = None) -> None:
    """Record what these checks find; by default, all checks."""
    names = [combination.name for combination in situation.combinations]
    for name, check in (checks or joined(CHECKS, situation.structure.extensions.checks, "checks")).items():
        with refusing_writes(f'check "{name}"'):
            found = check(situation)
            if not isinstance(found, Iterable):
                raise InputError(f'check "{name}" must yield its findings, or return a list of them')
            findings.record(found if name in CHECKS else _sound(found, situation, names), names)


def _sound(found: Iterable[Finding], situation: Situation, names: Sequence[str]) -> Iterator[Finding]:
    """A user's findings, unless one is laid to an unknown member or node, or would pass by a mistake."""
    geometry = situation.structure.geometry
    for finding in found:
        if isinstance(finding, Verification):
            label = f'check "{finding.rule.id}"'
            for item in finding.places.items:
                if item.member is not None:
                    require_known(item.member, geometry.member_index, f"{label}: member")
                if item.node is not None:
                    require_known(item.node, geometry.node_index, f"{label}: node")
            yield from screened(finding, finding.places.combinations or names)
        yield finding
