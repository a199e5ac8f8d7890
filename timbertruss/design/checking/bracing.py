"""The nodes at which a plane model must be held sideways, and what their braces need."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from timbertruss.analysis.demands import Demands
from timbertruss.analysis.sections import BucklingLengths, buckling_lengths, with_slots
from timbertruss.analysis.stability.lengths import by_geometry
from timbertruss.analysis.stability.restraints import Restraints
from timbertruss.analysis.stability.sideways import Sideways, sideways_of
from timbertruss.base.arrays import Bools, Floats, Ints
from timbertruss.base.errors import listed
from timbertruss.codes.clauses.stability import brace_stiffness
from timbertruss.codes.findings import NO_FORCE, Assumption, Caution, Finding, Verification
from timbertruss.design.checking.buckling import buckling, slender_members
from timbertruss.design.checking.findings import Findings
from timbertruss.design.checking.gussets import plate_struts
from timbertruss.design.checking.results import Brace, Check
from timbertruss.design.checking.situation import Situation
from timbertruss.design.checking.steel import steel_members

_MOST_TRIALS = 8
STABILITY = ("member.buckling_y", "member.buckling_z", "member.lateral_torsional_buckling", "plate.buckling")
"""The checks that a brace helps."""


class Bracing(NamedTuple):
    braces: list[Brace]
    findings: list[Finding]


def bracing_of(situation: Situation, shown: Sequence[Check]) -> Bracing:
    """`shown` are the checks as they were made."""
    if not situation.structure.geometry.plane:
        return Bracing([], [])
    sideways = sideways_of(situation.structure)
    before = _worst(situation, shown)
    needed = _needed(situation, sideways, before)
    findings = [*_assumptions(situation, sideways, needed), *_remedy(situation, sideways.held, before)]
    return Bracing(list(_braces(situation, sideways.stated, needed)), findings)


def _names(situation: Situation, nodes: Bools) -> list[str]:
    return [situation.model.nodes[node].name for node in np.flatnonzero(nodes)]


def _worst(situation: Situation, checks: Sequence[Check]) -> Floats:
    """Each member's utilisation in buckling, its plates' included; infinite where no length was found."""
    worst = np.where(situation.parts.lengths.unknown.any(axis=1), np.inf, 0.0)
    for check in checks:
        if check.id in STABILITY and check.member:
            index = situation.structure.geometry.member_index[check.member]
            worst[index] = max(worst[index], check.utilisation)
    return worst


def _tried(situation: Situation, lengths: BucklingLengths) -> Floats:
    parts = replace(situation.parts, found_lengths=lengths)
    other = replace(situation, demands=Demands(parts, situation.demands.response))
    names = [combination.name for combination in situation.combinations]
    findings = Findings()
    for found in (*buckling(other), *steel_members(other), *plate_struts(other)):
        if isinstance(found, Verification) and found.rule.id in STABILITY:
            findings.record([replace(found, inputs={})], names)  # nobody reads their working
    return _worst(other, findings.checks)


def at_least(situation: Situation, held: Bools) -> Floats:
    """The least that each member's utilisation in buckling is with these nodes held. It is quick to find."""
    restraints = Restraints(situation.structure, held)
    return _tried(situation, with_slots(restraints, by_geometry(restraints)))


def when_held(situation: Situation, held: Bools) -> Floats:
    """Each member's utilisation in buckling with these nodes held, and no others."""
    return _tried(situation, buckling_lengths(situation.structure, situation.demands.response, held))


def _needed(situation: Situation, sideways: Sideways, before: Floats) -> Bools:
    """Lets go of the presumed nodes chord by chord, for as long as no member fails that did not, or worse."""
    allowed = np.maximum(before * (1 + 1e-6), 1.0)
    needed = sideways.presumed
    for nodes in _lines(situation, sideways.presumed)[:_MOST_TRIALS]:
        kept = needed.copy()
        kept[nodes] = False
        held = sideways.stated | kept
        if (at_least(situation, held) > allowed).any():
            continue  # which spares the critical loads
        if (when_held(situation, held) <= allowed).all():
            needed = kept
    return needed


def _lines(situation: Situation, presumed: Bools) -> list[Ints]:
    """The nodes of each chord, or else of each run; the least compressed first."""
    runs = situation.structure.runs
    line = np.arange(len(presumed))
    passing = np.flatnonzero(~runs.begins)
    passing = passing[np.argsort(runs.whole.length[runs.whole.of_member[passing]], kind="stable")]
    line[runs.nodes[passing, 0]] = len(line) + runs.whole.of_member[passing]
    chords: dict[str, int] = {}
    ends = zip(situation.model.members, runs.nodes.tolist(), strict=True)
    meeting = Counter((member.chord, node) for member, nodes in ends for node in nodes if member.chord)
    compression = -situation.demands.response.extremes("N").min.min(axis=1)
    pushed = {situation.model.members[index].chord for index in np.flatnonzero(compression > NO_FORCE)}
    # The end of a compressed chord goes with it, unless another chord passes there.
    for (chord, node), count in sorted(meeting.items(), key=lambda item: item[1]):
        if count > 1 or chord in pushed:
            line[node] = -1 - chords.setdefault(chord, len(chords))
    force = np.zeros(len(line))
    np.maximum.at(force, runs.nodes, compression[:, None])
    lines = [np.flatnonzero(presumed & (line == each)) for each in np.unique(line[presumed])]
    return sorted(lines, key=lambda nodes: round(force[nodes].max()))


def _assumptions(situation: Situation, sideways: Sideways, needed: Bools) -> Iterator[Finding]:
    if stated := _names(situation, sideways.stated):
        yield Assumption(
            f"Supports and braces hold these nodes out of plane and against twist: {listed(stated, 60)}."
        )
    if names := _names(situation, needed):
        yield Assumption(
            f"These nodes are presumed to be held out of plane, and the verdict rests on that: "
            f"{listed(names, 60)}. Give braced = true to the nodes that will be."
        )
    if spared := _names(situation, sideways.presumed & ~needed):
        yield Assumption(
            f"The utilisations shown presume braces at {listed(spared, 60)}, but no check fails without them."
        )


def _remedy(situation: Situation, held: Bools, before: Floats) -> Iterator[Finding]:
    """Where a member fails or has no length, and would pass with all its nodes held."""
    if held.all() or (before <= 1).all():
        return
    structure = situation.structure
    failing = before > 1
    bays = situation.parts.lengths.restraints.bays
    own = np.zeros(len(held), dtype=bool)
    own[structure.runs.nodes[bays.any(failing)[bays.of_member]]] = True
    if not (own & ~held).any():
        return
    cured = failing & (when_held(situation, held | own) <= 1)
    nodes = np.zeros(len(held), dtype=bool)
    nodes[structure.runs.nodes[bays.any(cured)[bays.of_member]]] = True
    if names := _names(situation, nodes & ~held):
        members = [situation.model.members[index].name for index in np.flatnonzero(cured)]
        yield Caution(f"would not buckle if held sideways (braced = true) at {listed(names, 12)}", members)


def _flange_forces(situation: Situation) -> Floats:
    """(members, combinations): (1 - k_crit) M / h of EN 1995-1-1 (9.36), with k_crit of the run unbraced."""
    forces = np.zeros((len(situation.model.members), len(situation.combinations)))
    if situation.parts.sections.names:
        members = slender_members(situation)
        index = members.places.owners
        whole = situation.structure.runs.whole
        unbraced = np.maximum(whole.length[whole.of_member[index], None], members.lateral_length)
        reduction = situation.code.k_crit(replace(members, lateral_length=unbraced))
        forces[index] = (1 - reduction) * members.strong.moment / np.maximum(members.width, members.depth)
    return forces


def _braces(situation: Situation, stated: Bools, needed: Bools) -> Iterator[Brace]:
    """Each node's brace, for the member that asks most of it."""
    structure = situation.structure
    model = situation.model
    code = situation.code
    restraints = Restraints(structure, stated | needed)
    compression = np.maximum(-situation.demands.response.extremes("N").min, 0.0)
    N = restraints.largest(compression + _flange_forces(situation))
    spacing = np.minimum(restraints.least, restraints.spacing)[restraints.sideways]
    force = N.max(axis=1) / situation.timbers.by_product(code.brace_divisors)[:, 0]
    stiffness = brace_stiffness(N.max(axis=1), spacing)
    for node in np.flatnonzero(restraints.held):
        meeting = np.flatnonzero((structure.geometry.ends == node).any(axis=1))
        member = meeting[np.round(force[meeting], 6).argmax()]
        yield Brace(
            node=model.nodes[node].name,
            presumed=bool(needed[node]),
            force_kN=float(force[member]) / 1e3,
            stiffness_kN_m=float(stiffness[meeting].max()),
            member=model.members[member].name,
            N_d_kN=float(N[member].max()) / 1e3,
            combination=situation.combinations[N[member].argmax()].name,
            clause=code.bracing_clause,
        )
