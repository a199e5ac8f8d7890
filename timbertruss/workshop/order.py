"""Everything that a shop is to make, read from the one geometry of the joints."""

from collections.abc import Mapping
from dataclasses import dataclass

from timbertruss.base.errors import listed
from timbertruss.connections.outline import JointOutline
from timbertruss.connections.timbers import Timber
from timbertruss.design.checking.rod_results import rods_table
from timbertruss.report.calculation import Calculation
from timbertruss.workshop.coverage import joints_out_of_line, not_covered, unmarked_timbers
from timbertruss.workshop.lists import dowel_list, steel_list, timber_list
from timbertruss.workshop.parts import JointPlates, TimberPiece
from timbertruss.workshop.planes import Elevation, elevations_of
from timbertruss.workshop.plates import marked_base_plates, marked_plates
from timbertruss.workshop.results import ShopResult
from timbertruss.workshop.timbers import marked_timbers


@dataclass(frozen=True, eq=False)
class Order:
    """The result before any file is written, and the geometry that each of its parts comes from."""

    found: Calculation
    result: ShopResult
    elevations: list[Elevation]
    pieces: Mapping[Timber, TimberPiece]
    plates: Mapping[JointOutline, JointPlates]

    @property
    def title(self) -> str:
        return self.found.model.title or "Untitled"


def _fault(found: Calculation) -> str | None:
    """Why nothing should be cut."""
    joinery = found.structure.joinery
    clashing = [found.model.nodes[clash.node].name for clash in joinery.clashes]
    if nodes := dict.fromkeys(clashing + joints_out_of_line(joinery)):
        return f"It cannot be built at {listed(nodes, 4)}. {found.checked.headline()}"
    if not found.checked.passed or found.checked.unresolved:
        return found.checked.headline()
    if found.sizing and found.sizing.passed is False:
        return "Sizing found no design that passes."
    return None


def _fire_cover(found: Calculation) -> list[str]:
    joints = found.model.joints
    if joints and (thickness := joints.fire_cover_mm or joints.fire_edge_cover_mm):
        return [f"the joints' wooden cover of {thickness:g} mm against fire is not in these files"]
    return []


def order_of(found: Calculation) -> Order:
    joinery = found.structure.joinery
    checked = found.checked
    elevations = elevations_of(joinery)
    pieces, timber_marks = marked_timbers(joinery, elevations, unmarked_timbers(joinery))
    plates, plate_marks = marked_plates(joinery, elevations)
    plate_marks += marked_base_plates(checked.shoes, joinery.layout.fastening.plate.name)
    fault = _fault(found)
    result = ShopResult(
        buildable=fault is None,
        status=f"DO NOT CUT. {fault}" if fault else checked.headline(),
        not_covered=tuple(not_covered(joinery)),
        planes=tuple(elevation.plane for elevation in elevations),
        timbers=tuple(pieces.values()),
        plates=tuple(plates.values()),
        timber_marks=tuple(timber_marks),
        plate_marks=tuple(plate_marks),
        lists=(
            timber_list(joinery, pieces, timber_marks),
            steel_list(joinery, plate_marks, checked.seats),
            dowel_list(joinery),
            *([rods_table(checked.rods)] if checked.rods else []),
        ),
        quantities=found.quantities,
        check=checked,
        warnings=tuple(dict.fromkeys((*found.notes, *checked.warnings, *_fire_cover(found)))),
    )
    return Order(found, result, elevations, pieces, plates)
