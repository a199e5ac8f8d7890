from pathlib import Path

import ezdxf
import meshio
import numpy as np
import pytest

from timbertruss.exchange import convert, load, save
from timbertruss.model import Model

EXPLICIT = Path(__file__).parents[2] / "examples" / "duopitch_explicit.toml"
ODD = '=1+1 <b>&"ü"'


def members(model):
    points = {node.name: (node.x_m, node.y_m, node.z_m) for node in model.nodes}
    return [
        (points[m.start], points[m.end], m.material, m.width_mm, m.depth_mm, m.chord) for m in model.members
    ]


def beam(name=ODD, **more):
    return Model(
        nodes=[{"name": "A", "x_m": 0, "z_m": 0}, {"name": "B", "x_m": 4, "z_m": 0}],
        members=[
            {
                "name": name,
                "start": "A",
                "end": "B",
                "material": "C24",
                "width_mm": 100,
                "depth_mm": 200,
                "chord": "a<b",
            }
        ],
        supports=[{"node": "A", "fixed": ["ux", "uz"]}, {"node": "B", "fixed": ["uz"]}],
        load_cases=[{"name": ODD, "kind": "permanent"}],
        loads=[{"case": ODD, "member": name, "qz_kN_m": -2}],
    ).replace(**more)


def test_the_drawing_has_every_hole_and_gives_its_members_back(tmp_path):
    model = convert(EXPLICIT, tmp_path / "d.dxf").model
    drawing = ezdxf.readfile(tmp_path / "d.dxf")
    assert not drawing.audit().has_errors
    space = drawing.modelspace()
    dowels = np.array([circle.dxf.center.xyz for circle in space.query('CIRCLE[layer=="DOWELS"]')])
    assert (
        len(dowels)
        == len(space.query('CIRCLE[layer=="HOLES"]'))
        == sum(c.rows * c.columns for c in model.connections)
    )
    assert len(space.query('LWPOLYLINE[layer=="PLATES"]')) == len(model.nodes)
    # web1 stands on B0 with 4 rows at 3 d and 2 columns at 7 d, centred 266 mm above the node.
    for x, y in ((x, 266 + y) for x in (-54, -18, 18, 54) for y in (-42, 42)):
        assert np.abs(dowels - (x, y, 0)).sum(axis=1).min() < 1e-6
        assert any(text.dxf.text.endswith(f":  {x}.0,  {y}.0") for text in space.query("TEXT"))
    assert members(convert(tmp_path / "d.dxf", tmp_path / "m.toml", section="C24 1x1").model) == members(
        model
    )


def test_a_truss_in_space_has_its_dowels_in_its_own_plane(tmp_path):
    model = load(EXPLICIT)
    nodes = [node.replace(x_m=0.6 * node.x_m, y_m=0.8 * node.x_m) for node in model.nodes]
    normal = [-0.8, 0.6, 0]
    save(
        model.replace(nodes=nodes, members=[m.replace(plane_normal=normal) for m in model.members]),
        tmp_path / "m.toml",
    )
    convert(tmp_path / "m.toml", tmp_path / "d.dxf")
    circles = ezdxf.readfile(tmp_path / "d.dxf").modelspace().query('CIRCLE[layer=="DOWELS"]')
    centres = np.array([circle.ocs().to_wcs(circle.dxf.center).xyz for circle in circles])
    assert np.abs(centres @ normal).max() < 1e-6
    assert np.abs(centres - (0.6 * 54, 0.8 * 54, 308)).sum(axis=1).min() < 1e-6


def test_names_stay_text_in_a_drawing(tmp_path):
    save(beam(ODD + " %%c ^J"), tmp_path / "m.toml")
    convert(tmp_path / "m.toml", tmp_path / "d.dxf")
    space = ezdxf.readfile(tmp_path / "d.dxf").modelspace()
    assert space.query("TEXT")[0].dxf.text == ODD + " %%%%%%c ^ J  100x200"  # %%% is one per cent sign
    assert space.query("LINE")[0].dxf.layer == "C24_100x200_chord-a_b"


def test_results_of_a_simply_supported_beam(tmp_path):
    save(beam(), tmp_path / "m.toml")
    convert(tmp_path / "m.toml", tmp_path / "r.vtu")
    mesh = meshio.read(tmp_path / "r.vtu")
    middle = np.flatnonzero(mesh.points[:, 0] == 2)[0]
    sag = 5 * 2 * 4000**4 / (384 * 11000 * 100 * 200**3 / 12) + 2 * 4000**2 / (
        8 * 690 * 5 / 6 * 20000
    )  # Timoshenko
    assert mesh.point_data[f"{ODD}: displacement_mm"][middle] == pytest.approx((0, 0, -sag))
    assert mesh.point_data[f"{ODD}: reaction_kN"][:3, 2] == pytest.approx((4, 4, 0))
    assert mesh.cell_data[f"{ODD}: My_kNm"][0].max() == pytest.approx(2 * 4**2 / 8)
    assert mesh.cell_data[f"{ODD}: Vz_kN"][0][[0, -1]] == pytest.approx((4, -4))
    back = convert(tmp_path / "r.vtu", tmp_path / "back.toml", section="C24").model
    assert members(back) == [(*members(beam())[0][:5], None)]


def test_results_short_of_equilibrium_say_so_in_their_names(tmp_path):
    spring = {"node": "A", "member": ODD, "uz_mm_kN": [[1, 2], [3, 0]]}  # half of the 4 kN that it must carry
    save(beam(springs=[spring]), tmp_path / "m.toml")
    assert convert(tmp_path / "m.toml", tmp_path / "r.vtu").no_equilibrium[ODD] == "limit point"
    assert f"{ODD} (limit point at load factor 0.500): N_kN" in meshio.read(tmp_path / "r.vtu").cell_data
