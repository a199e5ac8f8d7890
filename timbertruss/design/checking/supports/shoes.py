"""Steel shoes: the stem of the plates, its welds and the base plate. What is left out is sized."""

import math
from collections.abc import Iterator

import numpy as np

from timbertruss.base.arrays import Floats
from timbertruss.base.errors import listed
from timbertruss.codes.clauses.shoes import LEAST_THROAT, beta_w, weld_strength
from timbertruss.codes.findings import NO_FORCE, Assumption, Finding, Gap, Item, Places, Rule, Verification
from timbertruss.codes.steel.gussets import HELD, SWAYING, plastic_stress, strip_buckling, strip_force
from timbertruss.connections.outline import JointOutline
from timbertruss.design.checking.situation import Situation
from timbertruss.design.checking.support_results import Shoe
from timbertruss.design.checking.supports.base_plate import BaseChecks, BaseForces, lightest_base

_STEM = Rule(
    "support.stem",
    "stem of the shoe",
    "EN 1993-1-1 6.2.1(6), 6.2.9.1",
    "sqrt(sigma^2 + 3 (V / A)^2) <= f_y / gamma_M0, plastic, "
    "where |M| / (W_pl sigma) + (N / (A sigma))^2 = 1",
    "MPa",
)
_BUCKLING = Rule(
    "support.stem_buckling",
    "buckling of the stem",
    "Thornton (1984), EN 1993-1-1 6.3.1",
    "F <= chi l t f_y / gamma_M1, on curve c over the length l_k, where F stands for N and M",
    "kN",
)
_WELD = Rule(
    "support.weld",
    "welds of the shoe",
    "EN 1993-1-8 4.5.3.3",
    "sqrt((|N| / l_w + 6 |M| / l_w^2)^2 + (V / l_w)^2) / (2 a) <= f_u / (sqrt(3) beta_w gamma_M2)",
    "MPa",
)
_SIZED = ("bearing_length_mm", "stem_length_mm", "base_width_mm", "base_thickness_mm", "weld_mm")


def shoes(situation: Situation) -> Iterator[Finding | Shoe]:
    if all(support.seat != "shoe" for support in situation.model.supports):
        return
    alike: dict[float, list[str]] = {}
    for joint in situation.structure.joinery.shoes:
        checks = ShoeChecks(situation, joint)
        yield from checks.findings()
        alike.setdefault(checks.stem.seat_strength, []).append(checks.support.node)
    for strength, nodes in alike.items():
        names = listed(nodes, 12)
        yield Assumption(
            f"The shoes at {names} are bedded on seats whose design strength is {strength:g} MPa."
        )
    yield Assumption(
        "The anchors and what they are set in are another trade's: they must take the forces that are listed "
        "for them. Each shoe's node is held sideways, and a shoe slides where its support is free to move."
    )


class ShoeChecks:
    """Forces are those of the most loaded plate, but for `self.base`."""

    def __init__(self, situation: Situation, joint: JointOutline) -> None:
        assert joint.stem is not None
        self.situation = situation
        self.joint = joint
        self.support = situation.as_sized.get(joint.stem.support.node, joint.stem.support)
        self.stem = joint.stem._replace(support=self.support)
        self.fastening = situation.structure.layout.fastening
        plate = self.fastening.plate
        assert plate.steel is not None
        self.steel = situation.joint_strengths.steel(self.fastening.thickness)
        self.beta_w = beta_w(plate.steel.f_y)  # it goes by the grade, whatever the thickness
        code = situation.code
        self.gamma_M0 = code.settings.gamma_M0 or code.gamma_M0
        node = self.support.node
        combinations, self.reaction = situation.holding_down(node)
        self.places = Places("support", [Item(f"support {node}", node=node)], combinations=combinations)
        self.normal = np.cross(*joint.view)
        right, up = joint.view @ self.reaction[:3]
        local = (right + 1j * up) / self.stem.along
        # The analysis holds the node, so the stem is a cantilever from the base plate up to there.
        moment = self.normal @ self.reaction[3:] - local.real * self.stem.height
        self.base = BaseForces(local.imag, local.real, moment)
        shares = np.maximum(situation.shares.plate, situation.shares_across.plate)
        self.N, self.V, self.M = (shares[list(joint.groups)].max() * force for force in self.base)

    def findings(self) -> Iterator[Finding | Shoe]:
        yield self._section()
        yield self._buckling()
        throat = self._throat()
        yield self._weld(throat)
        structure = self.situation.structure
        width = float(structure.geometry.width[[arm.member for arm in self.joint.arms]].max())
        base = lightest_base(self.situation, self.stem, self.base, width, self.places)
        checks = BaseChecks(self.situation, self.stem, self.base, base)
        yield from checks.verifications(self.places)
        yield checks.fit(self.places)
        yield from self._out_of_plane()
        yield self._shoe(checks, throat)

    @property
    def _forces(self) -> dict[str, Floats]:
        return {"N_kN": -self.N, "V_kN": np.abs(self.V), "M_kNm": np.abs(self.M)}

    def _section(self) -> Verification:
        length = self.stem.length
        thickness = self.fastening.thickness
        stress = plastic_stress(self.N, self.V, self.M, thickness * length, thickness * length**2 / 4)
        steel = {"f_y_MPa": self.steel.f_y, "gamma_M0": self.gamma_M0}
        inputs = {**self._forces, "l_mm": length, "t_mm": thickness, **steel}
        return Verification(_STEM, self.places, stress, self.steel.f_y / self.gamma_M0, inputs=inputs)

    def _buckling(self) -> Verification:
        """It is clamped at the weld and at the nearest dowels. Below the timber it may sway."""
        length = self.stem.length
        thickness = self.fastening.thickness
        foot = np.append(self.stem.foot, self.stem.foot.mean())
        dowels = np.concatenate(self.joint.holes) @ (1, 1j)
        free_length = float(np.cbrt(np.abs(foot[:, None] - dowels).min(axis=1).prod()))
        buckling_length = max(HELD * free_length, SWAYING * self.stem.bare)
        buckling = strip_buckling(buckling_length, thickness, self.steel.f_y, self.fastening.plate.E)
        code = self.situation.code
        gamma_M1 = code.settings.gamma_M1 or code.gamma_M1
        push = strip_force(-self.N, self.M, length, length)
        resistance = buckling.chi * length * thickness * self.steel.f_y / gamma_M1
        sizes = {"l_mm": length, "t_mm": thickness, "L_mm": free_length, "l_k_mm": buckling_length}
        steel = {"f_y_MPa": self.steel.f_y, "gamma_M1": gamma_M1}
        inputs = {**self._forces, **sizes, **buckling._asdict(), **steel}
        return Verification(_BUCKLING, self.places, push, resistance, push > NO_FORCE, inputs)

    def _throat(self) -> float:
        """The least that passes. More than the plate's thickness gains nothing."""
        if self.support.weld_mm:
            return self.support.weld_mm
        for throat in np.arange(LEAST_THROAT, max(math.ceil(self.fastening.thickness), LEAST_THROAT) + 1):
            weld = self._weld(throat)
            if np.all(self.support.reserve * weld.demand <= weld.resistance):
                break
        return float(throat)

    def _weld(self, throat: float) -> Verification:
        """The welds carry the compression too, so the plates' edges need not be machined."""
        length = max(self.stem.length - 2 * throat, 1.0)
        across = np.abs(self.N) / length + 6 * np.abs(self.M) / length**2
        stress = np.hypot(across, self.V / length) / (2 * throat)
        factors = {"beta_w": self.beta_w, "gamma_M2": self.situation.code.settings.gamma_M2}
        inputs = {**self._forces, "a_mm": throat, "l_w_mm": length, "f_u_MPa": self.steel.f_u, **factors}
        return Verification(
            _WELD, self.places, stress, weld_strength(self.steel.f_u, **factors), True, inputs
        )

    def _out_of_plane(self) -> Iterator[Gap]:
        force = np.abs(self.normal @ self.reaction[:3]).max()
        moment = np.abs(self.joint.view @ self.reaction[3:]).max()
        rounding = 1e-6 * np.abs(self.reaction[:3]).max() + NO_FORCE
        if force > rounding or moment > 1e3 * rounding:
            reason = (
                f"the shoe is not checked for {force / 1e3:.3g} kN and {moment / 1e6:.3g} kNm out of its "
                "plates' plane; lead them past it, or stiffen it"
            )
            yield Gap("support.out_of_plane", "shoe out of its plane", [self.places.items[0].name], reason)

    def _shoe(self, checks: BaseChecks, throat: float) -> Shoe:
        base = checks.base
        corners = ((-1, -1), (1, -1), (1, 1), (-1, 1))
        return Shoe(
            node=self.support.node,
            stem_length_mm=self.stem.length,
            height_mm=self.stem.height,
            length_mm=base.length,
            width_mm=base.width,
            thickness_mm=base.thickness,
            weld_mm=throat,
            anchor_mm=base.anchor,
            hole_mm=base.hole,
            holes_mm=tuple((x * base.anchor_along, y * base.anchor_across) for x, y in corners),
            mass_kg=1e-9 * (self.fastening.plate.density or 0.0) * base.volume,
            pressure_MPa=float(checks.pressure.max()),
            anchor_tension_kN=float(checks.anchor_tension.max()) / 1e3,
            anchor_shear_kN=float(checks.anchor_shear.max()) / 1e3,
            chosen=tuple(key for key in _SIZED if getattr(self.support, key) is None),
        )
