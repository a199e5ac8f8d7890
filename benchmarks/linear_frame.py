"""One linear analysis of a 3D frame of 1000 members: building, solving and reading all end forces."""

from measuring import medians  # isort: skip

from itertools import product

import openseespy.opensees as ops
from Pynite import FEModel3D

from timbertruss import Model, analyse
from timbertruss.base.results import Table

E, A, I, J = 11000.0, 4e4, 1.3e8, 2.2e8
G = 1e4 * E  # PyNite has no shear deformation, so there is next to none here
POINTS = list(product(range(5), range(8), range(10)))
INDEX = {point: i for i, point in enumerate(POINTS)}
BARS = [
    (INDEX[x, y, z], INDEX[other])
    for x, y, z in POINTS
    for other in ((x + 1, y, z), (x, y + 1, z), (x, y, z + 1))
    if other in INDEX and other[2] > 0
]
BARS += [(INDEX[0, y, z], INDEX[0, y + 1, z + 1]) for y in range(7) for z in range(9)][: 1000 - len(BARS)]
FEET = [i for i, point in enumerate(POINTS) if point[2] == 0]


def ours():
    section = {"material": "m", "A_mm2": A, "Iy_mm4": I, "Iz_mm4": I, "J_mm4": J / 1e5}
    model = Model(
        materials=[{"name": "m", "E_MPa": E, "G_MPa": G}],
        nodes=[
            {"name": str(i), "x_m": 4 * x, "y_m": 4 * y, "z_m": 4 * z} for i, (x, y, z) in enumerate(POINTS)
        ],
        members=[
            {"name": str(i), "start": str(a), "end": str(b), **section} for i, (a, b) in enumerate(BARS)
        ],
        supports=[{"node": str(i), "fixed": ["ux", "uy", "uz", "rx", "ry", "rz"]} for i in FEET],
        load_cases=[{"name": "q", "kind": "permanent"}],
        loads=[{"case": "q", "node": str(i), "fx_kN": 1, "fz_kN": -10} for i in range(len(POINTS))],
    )
    case = analyse(model, cases=["q"]).cases["q"]
    return case.nodes[str(len(POINTS) - 1)].ux_mm, [member.N_kN.max for member in case.members.values()]


def pynite():
    model = FEModel3D()
    model.add_material("m", E, G, 0.3, 0)
    model.add_section("s", A, I, I, J / 1e5)
    for i, point in enumerate(POINTS):
        model.add_node(str(i), *(4000 * x for x in point))
        model.add_node_load(str(i), "FX", 1e3)
        model.add_node_load(str(i), "FZ", -1e4)
    for i, (a, b) in enumerate(BARS):
        model.add_member(str(i), str(a), str(b), "m", "s")
    for i in FEET:
        model.def_support(str(i), *[True] * 6)
    model.analyze_linear(check_stability=False)
    return model.nodes[str(len(POINTS) - 1)].DX["Combo 1"], [member.f() for member in model.members.values()]


def opensees():
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.geomTransf("Linear", 1, 0, 0, 1)
    ops.geomTransf("Linear", 2, 1, 0, 0)
    for i, point in enumerate(POINTS):
        ops.node(i, *(4000.0 * x for x in point))
        ops.load(i, 1e3, 0, -1e4, 0, 0, 0)
    for i, (a, b) in enumerate(BARS):
        ops.element(
            "elasticBeamColumn", i, a, b, A, E, G, J / 1e5, I, I, 1 + (POINTS[a][:2] == POINTS[b][:2])
        )
    for i in FEET:
        ops.fix(i, *[1] * 6)
    ops.system("BandSPD")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    ops.analyze(1)
    return ops.nodeDisp(len(POINTS) - 1, 1), [ops.eleForce(i) for i in range(len(BARS))]


def main():
    programs = {"timbertruss": ours, "PyNite": pynite, "OpenSeesPy": opensees}
    times = medians(list(programs.values()), 3)
    rows = [
        [name, time, time / times[0], run()[0]]
        for (name, run), time in zip(programs.items(), times, strict=True)
    ]
    print(Table(f"{len(BARS)} members", ["program", "seconds", "over ours", "sway, mm"], rows))


if __name__ == "__main__":
    main()
