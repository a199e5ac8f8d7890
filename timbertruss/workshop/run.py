"""Writing the shop files."""

from dataclasses import replace
from pathlib import Path

from timbertruss.base.extensions import Extensions
from timbertruss.base.files import FilePath
from timbertruss.base.results import csv_for_spreadsheets
from timbertruss.design.sizing import SizingResult
from timbertruss.model import Model
from timbertruss.report.calculation import Calculation
from timbertruss.workshop.btlx import btlx_of
from timbertruss.workshop.drawings import pdf_of
from timbertruss.workshop.folder import deliver, refuse_folder
from timbertruss.workshop.laser import dxf_of
from timbertruss.workshop.order import order_of
from timbertruss.workshop.results import ShopResult

DO_NOT_CUT = "DO-NOT-CUT-"


def shop(
    model: Model | SizingResult, folder: FilePath, *, extensions: Extensions | None = None
) -> ShopResult:
    """Check a model, and write the drawings, machine files and lists to build it from.

    Args:
        model: Any model. A [truss] is sized first, and missing dowel groups are generated.
        folder: It is made if need be. An earlier run's files are replaced, and no others are touched.
        extensions: Your own laws, elements, checks, failure modes and codes.

    Returns:
        Whether it is `buildable`, its `timbers` and `plates` in mm, what is `not_covered`, and the `files`.

    Examples:
        >>> import timbertruss as tt
        >>> beam = tt.Model(
        ...     nodes=[tt.Node(name="A", x_m=0, z_m=0), tt.Node(name="B", x_m=6, z_m=0)],
        ...     members=[dict(name="AB", start="A", end="B", material="GL24h", width_mm=140, depth_mm=400)],
        ...     supports=[dict(node="A", fixed=["ux", "uz"]), dict(node="B", fixed=["uz"])],
        ...     load_cases=[dict(name="snow", kind="snow")],
        ...     loads=[dict(case="snow", member="AB", qz_kN_m=-8)],
        ... )
        >>> [(mark.mark, mark.length_mm) for mark in tt.shop(beam, "beam").timber_marks]
        [('H1', 6000.0)]
    """
    refuse_folder(Path(folder))
    return write_shop_files(Calculation.of(model, extensions), Path(folder))


def write_shop_files(found: Calculation, folder: Path) -> ShopResult:
    result, contents = shop_files(found)
    done = deliver(contents, folder)
    warnings = (*result.warnings, *done.warnings)
    return replace(result, files=done.files, removed=done.removed, warnings=warnings)


def shop_files(found: Calculation) -> tuple[ShopResult, dict[str, bytes]]:
    """File names hold nothing of the user's. A machine reads no title block, so they carry the warning."""
    order = order_of(found)
    result = order.result
    drawings, notes = pdf_of(order)
    contents = {"drawings.pdf": drawings}
    if result.timber_marks:
        contents["timbers.btlx"] = btlx_of(result, order.title)
    contents |= {f"{plate.mark}.dxf": dxf_of(plate) for plate in result.plate_marks}
    for table in result.lists:
        contents[f"{table.title.lower()}.csv"] = csv_for_spreadsheets([table.columns, *table.rows]).encode()
    forces = result.check.trade_forces_table()
    if forces.rows:
        contents["forces.csv"] = csv_for_spreadsheets([forces.columns, *forces.rows]).encode()
    prefix = "" if result.buildable else DO_NOT_CUT
    named = {prefix + name: content for name, content in contents.items()}
    return replace(result, warnings=(*result.warnings, *notes)), named
