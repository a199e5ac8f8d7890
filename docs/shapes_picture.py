"""Draws images/truss-shapes.png: run `python docs/shapes_picture.py`."""

from pathlib import Path

from matplotlib.figure import Figure

from timbertruss import Model, size
from timbertruss.connections.joinery import Joinery
from timbertruss.report.joint_plot import PLATE_EDGE, PLATE_FILL, TIMBER_EDGE
from timbertruss.report.sheet import WOOD

ROOF = {"span_m": 14, "spacing_m": 4, "width_mm": 180, "snow_ground_kN_m2": 1.2, "roof_weight_kN_m2": 0.5}
TRUSSES = {
    "triangular, with overhang_m": {"shape": "triangular", "height_m": 3.2, "overhang_m": 1.0},
    "raised-tie": {"shape": "raised-tie", "height_m": 4.6},
    "scissor": {"shape": "scissor", "height_m": 4.6},
    "scissor, with eave_height_m": {"shape": "scissor", "height_m": 4.0, "eave_height_m": 1.2},
    "fish-belly": {"shape": "fish-belly", "height_m": 2.0},
    "under-slung, with crossed-rods": {"shape": "under-slung", "height_m": 1.7, "web": "crossed-rods"},
}


def draw(axes, model):
    joinery = Joinery.of(model)
    geometry = joinery.geometry
    points = geometry.points[:, [0, 2]]
    for timber in joinery.timbers:
        axes.fill(*timber.outline.T, facecolor=WOOD, edgecolor=TIMBER_EDGE, linewidth=0.5)
    for member, ends in zip(model.members, geometry.ends, strict=True):
        if member.diameter_mm:
            axes.plot(*points[ends].T, color=PLATE_EDGE, linewidth=member.diameter_mm / 20)
    for joint in joinery.joints:
        plate = joint.plate + points[joint.node]
        axes.fill(*plate.T, facecolor=PLATE_FILL, edgecolor=PLATE_EDGE, linewidth=0.4, zorder=3)
    for support in model.supports:
        x, z = points[geometry.node_index[support.node]]
        axes.plot(x, z - 550, "^", color="black", markersize=6)
    axes.set(xlim=(-1400, 15400), aspect="equal")
    axes.set_axis_off()


if __name__ == "__main__":
    figure = Figure(figsize=(10, 5.4), layout="constrained")
    grid = figure.subplots(3, 2, sharey="row", height_ratios=(2, 2, 1))
    for axes, (title, keys) in zip(grid.flat, TRUSSES.items(), strict=True):
        draw(axes, size(Model(code="EC5", truss=ROOF | {"web": "falling-posts", "segments": 4} | keys)))
        axes.set_title(title, fontsize=10)
    figure.savefig(Path(__file__).parent / "images" / "truss-shapes.png", dpi=130)
