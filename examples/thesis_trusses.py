"""The trusses with which Schilling (2021) tests the simplified method, in sections 5.3 and 6.4.

`trusses()` gives the 28 with a chord slenderness of 7.1, under the names of its Table 6.8. The thesis fixes
the spans, the mean heights and the loads, but does not list the segments, the eaves, the widths or the
grades. So these trusses are rebuilt by its rules: purlins about 2 m apart, and the width and grade with
which the simplified method gives the deeper chord the depth that the slenderness asks for.

Run as a script, it repeats that search and prints what `SECTIONS` holds.
"""

import argparse

from timbertruss.design.sizing import sizing_of
from timbertruss.model import Joints, Model, Truss

DEPTHS_MM = {5.6: 360, 6.3: 320, 7.1: 280, 8.3: 240}
"""The deeper chord for each slenderness, at a mean height of 2 m."""
SHAPES = {
    "Par": {"shape": "parallel", "span_m": 20, "height_m": 2},
    "Duo": {"shape": "duopitch", "span_m": 20, "height_m": 2.6, "eave_height_m": 1.4},
    "Trian": {"shape": "triangular", "span_m": 20, "height_m": 4},
    "Mono": {"shape": "monopitch", "span_m": 15, "height_m": 4},
}
WEBS = {
    "FaRi": "falling-rising",
    "RiFa": "rising-falling",
    "FaRiMid": "falling-rising-midpost",
    "FaRiPo": "falling-rising-posts",
    "RiFaPo": "rising-falling-posts",
    "FaPo": "falling-posts",
    "RiPo": "rising-posts",
}
SEGMENTS = {
    "Par": {"FaRi": 11, "RiFa": 10, "FaRiPo": 10, "RiFaPo": 10, "FaPo": 10, "RiPo": 10},
    "Duo": {"FaRi": 11, "RiFa": 9, "FaRiPo": 10, "RiFaPo": 10, "FaPo": 10, "RiPo": 10},
    "Trian": {"FaRi": 9, "FaRiMid": 8, "FaRiPo": 10, "FaPo": 10, "RiPo": 10},
    "Mono": {"FaRi": 6, "FaRiPo": 6, "RiFaPo": 6, "FaPo": 6, "RiPo": 6},
}
SECTIONS = {
    "Par_FaRi": {5.6: (140, "GL24h"), 6.3: (160, "GL24h"), 7.1: (180, "GL24h"), 8.3: (220, "GL24h")},
    "Par_RiFa": {5.6: (140, "GL24h"), 6.3: (160, "GL24h"), 7.1: (180, "GL24h"), 8.3: (220, "GL24h")},
    "Par_FaRiPo": {5.6: (140, "GL24h"), 6.3: (160, "GL24h"), 7.1: (200, "GL24h"), 8.3: (240, "GL24h")},
    "Par_RiFaPo": {5.6: (120, "GL32h"), 6.3: (160, "GL24h"), 7.1: (200, "GL24h"), 8.3: (220, "GL24h")},
    "Par_FaPo": {5.6: (140, "GL24h"), 6.3: (160, "GL24h"), 7.1: (180, "GL24h"), 8.3: (200, "GL24h")},
    "Par_RiPo": {5.6: (140, "GL24h"), 6.3: (160, "GL24h"), 7.1: (180, "GL24h"), 8.3: (220, "GL24h")},
    "Duo_FaRi": {5.6: (120, "GL24h"), 6.3: (140, "GL24h"), 7.1: (160, "GL24h"), 8.3: (180, "GL24h")},
    "Duo_RiFa": {5.6: (120, "GL24h"), 6.3: (140, "GL24h"), 7.1: (160, "GL24h"), 8.3: (180, "GL24h")},
    "Duo_FaRiPo": {5.6: (120, "GL24h"), 6.3: (140, "GL24h"), 7.1: (160, "GL24h"), 8.3: (200, "GL24h")},
    "Duo_RiFaPo": {5.6: (160, "GL20h"), 6.3: (140, "GL24h"), 7.1: (160, "GL24h"), 8.3: (200, "GL24h")},
    "Duo_FaPo": {5.6: (120, "GL24h"), 6.3: (140, "GL24h"), 7.1: (160, "GL24h"), 8.3: (180, "GL24h")},
    "Duo_RiPo": {5.6: (140, "GL20h"), 6.3: (140, "GL24h"), 7.1: (160, "GL24h"), 8.3: (180, "GL24h")},
    "Trian_FaRi": {5.6: (160, "GL24h"), 6.3: (180, "GL24h"), 7.1: (220, "GL24h")},
    "Trian_FaRiMid": {5.6: (160, "GL24h"), 6.3: (180, "GL24h"), 7.1: (220, "GL24h")},
    "Trian_FaRiPo": {5.6: (160, "GL24h"), 6.3: (180, "GL24h"), 7.1: (220, "GL24h")},
    "Trian_FaPo": {5.6: (160, "GL24h"), 6.3: (180, "GL24h"), 7.1: (220, "GL24h")},
    "Trian_RiPo": {5.6: (160, "GL24h"), 6.3: (200, "GL24h"), 7.1: (220, "GL24h")},
    "Mono_FaRi": {5.6: (160, "GL24h"), 6.3: (200, "GL24h"), 7.1: (220, "GL24h")},
    "Mono_FaRiPo": {5.6: (160, "GL24h"), 6.3: (200, "GL24h"), 7.1: (220, "GL24h")},
    "Mono_RiFaPo": {5.6: (160, "GL24h"), 6.3: (200, "GL24h"), 7.1: (220, "GL24h")},
    "Mono_FaPo": {5.6: (160, "GL24h"), 6.3: (200, "GL24h"), 7.1: (220, "GL24h")},
    "Mono_RiPo": {5.6: (160, "GL24h"), 6.3: (200, "GL24h"), 7.1: (220, "GL24h")},
    "Par_FaRi_L40": {7.1: (200, "GL24h")},
    "Par_RiFa_L40": {7.1: (200, "GL24h")},
    "Par_FaRiPo_L40": {7.1: (200, "GL24h")},
    "Par_RiFaPo_L40": {7.1: (200, "GL24h")},
    "Par_FaPo_L40": {7.1: (200, "GL24h")},
    "Par_RiPo_L40": {7.1: (200, "GL24h")},
}
"""Width in mm and grade, by slenderness. Where chords meet, a chord of 240 mm cannot hold the dowels."""


def truss(name: str, width_mm: float, grade: str) -> Model:
    """One truss, such as "Duo_FaPo". "Par_FaPo_L40" is "Par_FaPo" with every member twice as long."""
    shape, web, *doubled = name.split("_")
    outline = SHAPES[shape] | ({"span_m": 40, "height_m": 4} if doubled else {})
    table = Truss(
        **outline,
        web=WEBS[web],
        segments=SEGMENTS[shape][web],
        spacing_m=5,
        material=grade,
        width_mm=width_mm,
        snow_reference_height_m=500,
        snow_shape_factor=1.0,
        sizing="thesis",
    )
    return Model(title=name, code="SIA265", truss=table, joints=Joints(model="full", law="manser"))


def names(slenderness: float = 7.1) -> list[str]:
    """The trusses of 40 m belong to a slenderness of 7.1 only."""
    short = [f"{shape}_{web}" for shape, webs in SEGMENTS.items() for web in webs]
    return short + [f"Par_{web}_L40" for web in SEGMENTS["Par"]] * (slenderness == 7.1)


def trusses(slenderness: float = 7.1) -> dict[str, Model]:
    """[truss] models that size to this chord slenderness: one of 5.6, 6.3, 7.1 and 8.3."""
    sections = {name: by_slenderness.get(slenderness) for name, by_slenderness in SECTIONS.items()}
    return {name: truss(name, *section) for name, section in sections.items() if section}


def find_section(name: str, slenderness: float) -> tuple[int, str] | None:
    """The first grade, and in it the least width, with which the deeper chord has the depth wanted."""
    wanted = DEPTHS_MM[slenderness] * (2 if name.endswith("L40") else 1)
    for grade in ("GL24h", "GL28h", "GL32h", "GL20h"):
        for width in range(120, 301, 20):
            sized = sizing_of(truss(name, width, grade))
            depth = max(member.depth_mm for member in sized.model.members if member.chord)
            if depth == wanted and not any("too short" in warning for warning in sized.warnings):
                return width, grade
            if depth < wanted:
                break
    return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="the first truss only")
    quick = parser.parse_args().quick
    for name in names()[: 1 if quick else None]:
        found = {s: find_section(name, s) for s in ([7.1] if quick else DEPTHS_MM) if name in names(s)}
        print(f'"{name}": { ({s: section for s, section in found.items() if section}) },', flush=True)


if __name__ == "__main__":
    main()
