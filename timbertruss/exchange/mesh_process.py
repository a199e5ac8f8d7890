"""Run as a script: print the lines of a mesh as JSON.

On a damaged file meshio's readers may exit, loop for ever or take all memory, so they get a process
of their own, with limits. Arguments: the file, meshio's name of its format, and the seconds allowed.
"""

import faulthandler
import importlib
import json
import sys
from contextlib import redirect_stdout, suppress
from typing import Any

_MOST_MEMORY = 2 * 2**30


def lines_in(path: str, kind: str) -> dict[str, Any]:
    """Lines as [start, end, label], and the number of cells of each other type."""
    mesh = getattr(importlib.import_module("meshio"), kind).read(path)
    groups = {int(tag[0]): name for name, tag in mesh.field_data.items() if len(tag) == 2 and tag[1] == 1}
    sets = {name: blocks for name, blocks in mesh.cell_sets.items() if not name.startswith("gmsh:")}
    points = [[*point, 0.0][:3] for point in mesh.points.astype(float).tolist()]
    lines, others = list[list[Any]](), dict[str, int]()
    for block, cells in enumerate(mesh.cells):
        if cells.type != "line":
            others[cells.type] = others.get(cells.type, 0) + len(cells)
            continue
        data = {name: blocks[block].ravel().tolist() for name, blocks in mesh.cell_data.items()}
        labels = [groups.get(tag, "") for tag in data.get("gmsh:physical", [0] * len(cells))]
        for name, blocks in sets.items() if "gmsh:physical" not in data else ():
            for index in blocks[block] if block < len(blocks) and blocks[block] is not None else ():
                labels[index] = f"{labels[index]} {name}".strip()
        for index, (start, end) in enumerate(cells.data.astype(int).tolist()):
            if not 0 <= min(start, end) <= max(start, end) < len(points):
                raise ValueError("a line ends at a point that does not exist")
            numbers = data.get("member_number")  # in a results file, several cells make one member
            if numbers and index and numbers[index] == numbers[index - 1] and lines[-1][1] == points[start]:
                lines[-1][1] = points[end]
                continue
            size = [data[key][index] for key in ("width_mm", "depth_mm") if key in data]
            label = f"{size[0]:f}x{size[1]:f} " if len(size) == 2 and min(size) > 0 else ""
            lines.append([points[start], points[end], (label + labels[index]).strip()])
    return {"lines": lines, "others": others}


def _main(path: str, kind: str, seconds: str) -> None:
    importlib.import_module("meshio")
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    faulthandler.dump_traceback_later(float(seconds), exit=True)
    try:
        with redirect_stdout(sys.stderr):
            answer = lines_in(path, kind)
    except (Exception, SystemExit) as error:
        answer = {"error": str(error) or "its layout is not that of the format"}
    faulthandler.cancel_dump_traceback_later()
    print(json.dumps(answer))


if __name__ == "__main__":
    _main(*sys.argv[1:])
