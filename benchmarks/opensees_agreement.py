"""Solve seeded random 3D frames with OpenSeesPy, and keep models and results as test data.

Run it to rewrite tests/validation/data/opensees.json; tests/validation/test_opensees.py compares with that.
"""

import json
from itertools import pairwise
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

DATA = Path(__file__).parents[1] / "tests" / "validation" / "data" / "opensees.json"
DIRECTIONS = ("ux", "uy", "uz", "rx", "ry", "rz")
FORCES = ("fx_kN", "fy_kN", "fz_kN", "mx_kNm", "my_kNm", "mz_kNm")
SPRINGS = ("ux_mm_kN", "uy_mm_kN", "uz_mm_kN", "rx_rad_kNm", "ry_rad_kNm", "rz_rad_kNm")
SUPPORT_SPRINGS = ("kx_kN_m", "ky_kN_m", "kz_kN_m", "krx_kNm_rad", "kry_kNm_rad", "krz_kNm_rad")
UNITS = np.repeat([1e3, 1e6], 3)


def random_frame(seed: int, kind: str) -> dict:
    """A crooked two-storey tower: rolled members, a vertical one, hinges, springs and line loads."""
    rng = np.random.default_rng(seed)

    def draw(low: float, high: float) -> float:
        return float(f"{rng.uniform(low, high):.4g}")

    corners = [(0, 0), (4, 0), (4, 3), (0, 3)]
    nodes = [
        {
            "name": f"n{4 * level + i}",
            "x_m": x + draw(-0.5, 0.5),
            "y_m": y + draw(-0.5, 0.5),
            "z_m": 3 * level + draw(-0.3, 0.3),
        }
        for level in range(3)
        for i, (x, y) in enumerate(corners)
    ]
    nodes[4] |= {"x_m": nodes[0]["x_m"], "y_m": nodes[0]["y_m"]}
    pairs = (
        [(i, i + 4) for i in range(8)]
        + [(b + i, b + (i + 1) % 4) for b in (4, 8) for i in range(4)]
        + [(0, 5), (6, 11)]
    )
    members, springs, loads = [], [], []
    for index, pair in enumerate(pairs):
        start, end = (f"n{i}" for i in rng.permutation(pair))
        section = {
            "A_mm2": draw(2e4, 5e4),
            "Iy_mm4": draw(1e8, 4e8),
            "Iz_mm4": draw(5e7, 2e8),
            "J_mm4": draw(5e7, 3e8),
        }
        members.append(
            {
                "name": f"m{index}",
                "start": start,
                "end": end,
                "material": "wood",
                "roll_deg": draw(-180, 180),
                **section,
            }
        )
        if index >= 8 and rng.random() < 0.3:
            members[-1]["hinges"] = ["end"]
        if kind in ("springs", "polylines") and rng.random() < 0.5:
            curves = {}
            for key in SPRINGS:
                x, force = (0.3, draw(2, 6)) if key.endswith("kN") else (0.001, draw(0.5, 2))
                bends = [[3 * x, 2 * force], [1000 * x, 200 * force]] if kind == "polylines" else []
                curves[key] = [[x, force], *bends]
            springs.append({"node": start, "member": f"m{index}", **curves})
        if kind != "second-order" and rng.random() < 0.4:
            line = {key: draw(-3, 3) for key in ("qx_kN_m", "qy_kN_m", "qz_kN_m")}
            loads.append({"case": "load", "member": f"m{index}", "axes": "local", **line})
    for node in nodes[4:]:
        forces = {key: draw(-5, 5) for key in FORCES}
        if kind == "second-order":
            forces = {key: value / 20 for key, value in forces.items()} | {"fz_kN": draw(-90, -60)}
        loads.append({"case": "load", "node": node["name"], **forces})
    supports = [{"node": f"n{i}", "fixed": list(DIRECTIONS[: 6 if i < 2 else 3])} for i in range(4)]
    if kind == "springs":
        supports[3] = {"node": "n3"} | {key: draw(2e3, 2e4) for key in SUPPORT_SPRINGS}
    return {
        "materials": [{"name": "wood", "E_MPa": draw(9000, 14000), "G_MPa": draw(500, 900)}],
        "nodes": nodes,
        "members": members,
        "springs": springs,
        "supports": supports,
        "load_cases": [{"name": "load", "kind": "permanent"}],
        "loads": loads,
        "analysis": {"order": 2 if kind == "second-order" else 1},
    }


def local_axes(along: np.ndarray, roll_deg: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Written from the documented convention, not from the package."""
    x = along / np.linalg.norm(along)
    y = np.array([-x[1], x[0], 0.0]) / np.hypot(*x[:2]) if np.hypot(*x[:2]) else np.array([0.0, 1.0, 0.0])
    z, roll = np.cross(x, y), np.radians(roll_deg)
    return x, y * np.cos(roll) + z * np.sin(roll), z * np.cos(roll) - y * np.sin(roll)


def solve(model: dict, order: int) -> dict:
    """Displacements, reactions and members' start forces, in N and mm."""
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    tags = iter(range(1, 10**6))

    def node(point: np.ndarray) -> int:
        ops.node(tag := next(tags), *point.tolist())
        return tag

    def link(a: int, b: int, curves: list, x: np.ndarray, y: np.ndarray) -> None:
        materials = []
        for curve in filter(None, curves):
            materials.append(next(tags))
            if len(curve) == 1:
                ops.uniaxialMaterial("Elastic", materials[-1], curve[0][1] / curve[0][0])
            else:
                strain, stress = np.array([*(-np.array(curve[::-1])), (0, 0), *curve]).T.tolist()
                ops.uniaxialMaterial(
                    "ElasticMultiLinear", materials[-1], "-strain", *strain, "-stress", *stress
                )
        directions = [i + 1 for i, curve in enumerate(curves) if curve]
        ops.element(
            "zeroLength", next(tags), a, b, "-mat", *materials, "-dir", *directions, "-orient", *x, *y
        )

    points = {n["name"]: 1e3 * np.array([n["x_m"], n["y_m"], n["z_m"]]) for n in model["nodes"]}
    at, held, first, tied = {name: node(point) for name, point in points.items()}, {}, {}, []
    for support in model["supports"]:
        name = support["node"]
        held[name] = at[name] if "fixed" in support else node(points[name])
        ops.fix(held[name], *[int(d in support.get("fixed", DIRECTIONS)) for d in DIRECTIONS])
        if "fixed" not in support:
            stiffness = np.array([support[key] for key in SUPPORT_SPRINGS]) * np.repeat([1, 1e6], 3)
            link(held[name], at[name], [[(1.0, k)] for k in stiffness], *np.eye(3)[:2])
    E, G = model["materials"][0]["E_MPa"], model["materials"][0]["G_MPa"]
    for member in model["members"]:
        a, b = points[member["start"]], points[member["end"]]
        x, y, z = local_axes(b - a, member["roll_deg"])
        start, end = at[member["start"]], at[member["end"]]
        for spring in (s for s in model["springs"] if s["member"] == member["name"]):
            curves = [
                [(d, unit * f) for d, f in spring[key]] for key, unit in zip(SPRINGS, UNITS, strict=True)
            ]
            link(start, start := node(a), curves, x, y)
        if member.get("hinges"):  # the translations tied, and the twist by a spring 1e8 times the member's
            ops.equalDOF(end, hinge := node(b), 1, 2, 3)
            link(
                end,
                hinge,
                [None, None, None, [(1.0, 1e8 * G * member["J_mm4"] / np.linalg.norm(b - a))]],
                x,
                y,
            )
            end = hinge
            tied.append((member["end"], hinge))
        ops.geomTransf("PDelta" if order == 2 else "Linear", transform := next(tags), *z)
        inner = [node(a + (b - a) * t) for t in np.linspace(0, 1, 41 if order == 2 else 2)[1:-1]]
        area = member["A_mm2"]
        section = area, member["J_mm4"], member["Iy_mm4"], member["Iz_mm4"], 5 / 6 * area, 5 / 6 * area
        element = "ElasticTimoshenkoBeam", E, G, *section, transform
        if order == 2:  # that element ignores P-Delta in 3D; a force-based one is as exact
            ops.section(
                "Elastic", tag := next(tags), E, area, section[3], section[2], G, section[1], 5 / 6, 5 / 6
            )
            ops.beamIntegration("Legendre", tag, tag, 2)
            element = "forceBeamColumn", transform, tag
        for i, j in pairwise([start, *inner, end]):
            ops.element(element[0], tag := next(tags), i, j, *element[1:])
            first.setdefault(member["name"], tag)
    for load in model["loads"]:
        if "node" in load:
            ops.load(at[load["node"]], *(UNITS * [load[key] for key in FORCES]))
        else:
            ops.eleLoad(
                "-ele",
                first[load["member"]],
                "-type",
                "-beamUniform",
                load["qy_kN_m"],
                load["qz_kN_m"],
                load["qx_kN_m"],
            )
    ops.system("UmfPack")
    ops.numberer("RCM")
    ops.constraints("Transformation")
    ops.test("NormDispIncr", 1e-6, 200)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.1)
    ops.analysis("Static")
    if ops.analyze(10) != 0:
        raise RuntimeError("OpenSees did not converge")
    ops.reactions()
    reactions = {name: np.array(ops.nodeReaction(tag)) for name, tag in held.items()}
    for name, hinge in tied:  # what passes through an equalDOF is booked on the tied node
        if held.get(name) == at[name]:
            reactions[name][:3] += ops.nodeReaction(hinge)[:3]

    def rounded(rows: list) -> list:
        return [[float(f"{value:.10g}") for value in row] for row in rows]

    return {
        "displacements": rounded([ops.nodeDisp(tag) for tag in at.values()]),
        "reactions": rounded(list(reactions.values())),
        "start_forces": rounded([ops.eleResponse(tag, "localForce")[:6] for tag in first.values()]),
    }


def main() -> None:
    cases = []
    for seed, kind in enumerate(["linear", "springs", "polylines", "second-order"] * 3):
        model = random_frame(seed, kind)
        cases.append({"kind": kind, "seed": seed, "model": model, **solve(model, model["analysis"]["order"])})
    lines = ",\n".join(json.dumps(case, separators=(",", ":")) for case in cases)
    source = f"OpenSeesPy {ops.version()}, by benchmarks/{Path(__file__).name}"
    DATA.write_text(f'{{"source": "{source}", "cases": [\n{lines}\n]}}\n')


if __name__ == "__main__":
    main()
