"""The design tool of Schilling (2021), section 3.4: pin-jointed forces against reduced resistances."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from timbertruss.analysis.arrangements import arranged
from timbertruss.analysis.batch import Loading
from timbertruss.analysis.response import Response, solve
from timbertruss.analysis.sections import buckling_lengths, slots_of
from timbertruss.analysis.structure import Structure
from timbertruss.analysis.timbers import timbers_of
from timbertruss.base.arrays import Floats, Values
from timbertruss.base.errors import MechanismError
from timbertruss.codes.clauses.dowels import K_90_BASE, size_and_sin2
from timbertruss.codes.clauses.stability import BETA_C, k_c, lambda_rel
from timbertruss.codes.combinations import combinations_of, modification_of
from timbertruss.codes.subjects import Dowel
from timbertruss.connections.layout import Group
from timbertruss.design.sizing.plan import Grid, Joint, Part, Plan, Rod, Sizes
from timbertruss.design.sizing.rods import least_diameter

MOST_ROUNDS = 30


class _Solved(NamedTuple):
    response: Response
    modification: Floats
    """k_mod or eta_w of each sample."""


class Simplified:
    """Sizes a plan from the forces of every ULS combination."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.shares = plan.code.pinned_truss
        combinations, _ = combinations_of(plan.model, plan.code)
        self.ultimate = [combination for combination in combinations if combination.limit_state == "ULS"]

    def sizes(self) -> Sizes:
        """Repeat until self-weight and slots change nothing. Raises MechanismError if pins make one."""
        sizes = self.plan.smallest()
        if not self.ultimate:
            return sizes
        for _ in range(MOST_ROUNDS):
            solved = self._solved(self.plan.sketch(sizes))
            grids = self._grids(solved, sizes)
            # Slots follow from the grids, so the depths wait until those have settled.
            depths = self._depths(solved, sizes) if grids == sizes.grids else sizes.depths
            before = sizes
            sizes = self.plan.fitted(Sizes(depths, grids))
            if sizes == before:
                break
        return sizes

    def grids_for(self, sizes: Sizes) -> Sizes:
        """Only the grids, for any frame: where pins make a mechanism, rigid joints give the forces."""
        if not self.ultimate or not sizes.grids:
            return sizes
        try:
            solved = self._solved(self.plan.sketch(sizes))
        except MechanismError:
            solved = self._solved(self.plan.sketch(sizes, "rigid"))
        return self.plan.fitted(Sizes(sizes.depths, self._grids(solved, sizes)))

    def _grids(self, solved: _Solved, sizes: Sizes) -> tuple[Grid, ...]:
        response, modification = solved
        if not sizes.grids:
            return ()
        force, sin2 = size_and_sin2(*response.group_forces[:2])
        grids = list(sizes.grids)
        for index, group in enumerate(response.structure.layout.groups):
            joint = self.plan.joint_of.get((group.site.node, group.site.member))
            if joint is None or self.plan.geometry.materials[group.site.member].timber is None:
                continue
            choices = _choices(self.plan.joints[joint], grids[joint])
            rows, columns = np.array(choices).T[:, :, None]
            resistance = self.shares.connection * self._resistance(group, rows, columns, sin2[index])
            enough = (force[index] <= resistance * modification).all(axis=1)
            grids[joint] = choices[int(np.argmax(enough))] if enough.any() else choices[-1]
        return tuple(grids)

    def _resistance(self, group: Group, rows: Floats, columns: Floats, sin2: Floats) -> Values:
        """(grids, combinations): of a group under a centric force, before k_mod."""
        fastening = self.plan.fastening
        timber = self.plan.geometry.materials[group.site.member].timber
        assert timber is not None
        boards = (group.t1, group.t2, fastening.plates)
        dowel = Dowel(fastening.d, fastening.f_u, *boards, timber.rho_k, K_90_BASE[timber.product])
        dowel = dowel._replace(plate_thickness=fastening.thickness)
        return rows * self.plan.code.row_resistance(dowel, columns, fastening.a1, sin2)

    def _solved(self, structure: Structure) -> _Solved:
        combinations = arranged(structure, self.ultimate)
        response = solve(structure, [Loading(each.factors) for each in combinations])
        modification = [modification_of(structure.model, self.plan.code, each) for each in combinations]
        return _Solved(response, np.array(modification))

    def _depths(self, solved: _Solved, sizes: Sizes) -> tuple[float, ...]:
        response, modification = solved
        model = self.plan.model
        fastening = self.plan.fastening
        fitted = model.joints is not None and model.joints.cuts == "fitted"
        axial = response.extremes("N")
        size_effect = self.plan.code.size_effects(timbers_of(response.structure)).tension
        tension = np.maximum(axial.max, 0.0) / np.fmin(size_effect, 1.0)  # the method takes no gain
        compression = np.maximum(-axial.min, 0.0)
        slots = slots_of(response.structure)
        lengths = buckling_lengths(response.structure, response)
        sideways = (lengths.z / np.sqrt(lengths.phi_0)).max(axis=1)

        def needed(part: Part, at_least: float, index: int) -> float:
            material = self.plan.geometry.materials[index]
            if isinstance(part, Rod):
                force = max(tension[index].max(), compression[index].max())
                # It may shrink again: while the other rods were still thin, it carried their load.
                return least_diameter(model.members[index], material, self.plan.code, force, part.series)
            width = self.plan.geometry.width[index]
            timber = material.timber
            assert timber is not None
            strengths = self.plan.code.design_strengths(timber, material.grade)
            pulled = np.max(tension[index] / (modification * strengths.f_t0))
            pushed = np.max(compression[index] / (modification * strengths.f_c0))
            share = self.shares.chord if model.members[index].chord else self.shares.web
            depth = np.arange(at_least, part.most + 1, part.step)
            if self.plan.geometry.round[index]:
                width = np.pi / 4 * depth  # that of a rectangle of the same area
                slenderness = 4 * max(lengths.y[index].max(), sideways[index]) / depth
            else:
                slenderness = np.sqrt(12) * np.maximum(
                    lengths.y[index].max() / depth, sideways[index] / width
                )
            net_width = width - fastening.plates * fastening.slot if slots.length[index].any() else width
            reduction = k_c(lambda_rel(slenderness, timber.f_c0, timber.E_05), BETA_C[timber.product])
            strong = pulled <= share * net_width * (depth - slots.holes[index].max())
            strong &= pushed <= share * net_width * depth
            enough = strong & (pushed <= self.shares.buckling * reduction * width * depth)
            if fitted and not enough.any():  # the deepest section would only leave the joints no room
                enough = strong
            return part.rounded(float(depth[np.argmax(enough)])) if enough.any() else part.most

        return tuple(
            max(needed(part, depth, index) for index in part.members)
            for part, depth in zip(self.plan.parts, sizes.depths, strict=True)
        )


def _choices(joint: Joint, at_least: Grid) -> Sequence[Grid]:
    """2 x 1, 3 x 1, 4 x 2, 5 x 3, ...; where the depth holds no more rows, the columns go on growing."""
    longest = max(joint.most.rows, joint.most.columns + 2)
    grids = dict.fromkeys(joint.bounded(rows, rows - 2) for rows in range(2, longest + 1))
    return [grid for grid in grids if grid >= at_least]
