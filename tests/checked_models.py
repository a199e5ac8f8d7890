"""Small models whose checks can be followed by hand."""

import tomllib
from pathlib import Path

from timbertruss.model import Model

SHORT = {"name": "q", "kind": "imposed", "duration": "short"}


def bar(code, length, loads, *, supports=None, member=None, upright=False, cases=(SHORT,), **more):
    """One GL24h member "m" from A to B, 120 x 600 unless `member` says otherwise, on a pin and a roller."""
    far = {"x_m": 0, "z_m": length} if upright else {"x_m": length, "z_m": 0}
    section = {"material": "GL24h", "width_mm": 120, "depth_mm": 600} | (member or {})
    held = [{"node": "A", "fixed": ["ux", "uz"]}, {"node": "B", "fixed": ["ux" if upright else "uz"]}]
    keys = {
        "nodes": [{"name": "A", "x_m": 0, "z_m": 0}, {"name": "B", **far}],
        "members": [{"name": "m", "start": "A", "end": "B", **section}],
        "supports": supports or held,
        "load_cases": cases,
        "loads": [{"case": "q"} | load for load in loads],
    }
    return Model(code=code, **keys | more)


def tie(code, force_kN, *, rows=3, columns=2, joints=None, member=None, load=None, **more):
    """A 3 m bar of 200 x 200 with a dowel group at each end, under a design force."""
    return bar(
        code,
        3,
        [load or {"node": "B", "fx_kN": force_kN}],
        member={"width_mm": 200, "depth_mm": 200} | (member or {}),
        joints={"model": "web-NVM", "side_timber_mm": 44} | (joints or {}),
        **{
            "connections": [{"node": n, "member": "m", "rows": rows, "columns": columns} for n in "AB"],
            "combinations": [{"name": "design", "factors": {"q": 1}}],
        }
        | more,
    )


def example(name):
    path = Path(__file__).parents[1] / "examples" / f"{name}.toml"
    return Model.from_dict(tomllib.loads(path.read_text(encoding="utf-8")))


def find(result, check, item=None):
    """The worst check of that name."""
    return next(c for c in result.checks if c.check == check and item in (None, c.item))


def failing(result):
    return {c.check for c in result.checks if c.utilisation > 1}


def gaps(result):
    return {gap.check for gap in result.not_checked}
