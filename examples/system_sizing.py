"""What sizing on the whole structure saves over the simplified method, on the thesis' trusses (a) to (d).

Both designs of each truss pass every check on the full nonlinear joint model. Writes system_sizing.csv.
"""

import argparse
from pathlib import Path

from timbertruss import Table, load
from timbertruss.design.sizing import Prices, sizing_of

PRICES = Prices(timber_per_m3=1000, steel_per_kg=4, per_dowel=3)
COLUMNS = ("truss", "method", "bottom_mm", "top_mm", "timber_m3", "steel_kg", "dowels", "mass_kg", "cost")

FILES = {"a": "truss_a.toml", "b": "truss_b.toml", "c": "truss_c.toml", "d": "truss_d.toml"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="truss (d) only")
    rows = []
    for letter in "d" if parser.parse_args().quick else "abcd":
        model = load(Path(__file__).with_name(FILES[letter]))
        simplified, system = (sizing_of(model, method, prices=PRICES) for method in ("simplified", "system"))
        for result in (simplified, system):
            if not result.passed:
                raise SystemExit(f"truss ({letter}): {result.summary()[0]}")
            chords, q = {m.chord: m.depth_mm for m in result.model.members}, result.quantities
            sizes = chords["bottom"], chords["top"], q.timber_m3, q.steel_kg, q.dowels, q.mass_kg, q.cost
            base = simplified.quantities
            saved = round(100 * (1 - q.mass_kg / base.mass_kg)), round(100 * (1 - q.cost / base.cost))
            rows.append((f"({letter})", result.method, *sizes, *saved, result.max_utilisation))
    table = Table(
        "Simplified and system sizing", (*COLUMNS, "mass_saved_%", "cost_saved_%", "utilisation"), rows
    )
    print(table)
    table.to_csv("system_sizing.csv")


if __name__ == "__main__":
    main()
