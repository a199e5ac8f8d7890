"""The 21 joint models of Schilling (2021), section 5.2, on its trusses (a) to (d), relative to pins.

Writes joint_models.csv and joint_models.png.
"""

import argparse
import math
from pathlib import Path

from matplotlib.figure import Figure

import timbertruss as tt
from timbertruss import Table

FILES = {"a": "truss_a.toml", "b": "truss_b.toml", "c": "truss_c.toml", "d": "truss_d.toml"}
ULS, SLS = "ULS: 1.35 roof + 1.5 snow", "SLS frequent: roof + 0.5 snow"
LAWS = {"code": ("#0072b2", "s"), "k1": ("#e69f00", "^"), "manser": ("#009e73", "o")}
# The [joints] table's model, law and coupled. The first three have no springs, and so no law.
VARIANTS = [(model, None, False) for model in ("pinned", "rigid", "continuous")]
VARIANTS += [(m, law, False) for m in ("web-N", "web-NM", "web-NVM", "chord-NVM", "full") for law in LAWS]
VARIANTS += [("full", law, True) for law in LAWS]
# Each measure's title, and what the simplified method of SIA 265 allows it to be.
MEASURES = {
    "axial_force": ("Largest axial force", None),
    "deflection_sls": ("Deflection, SLS", 1.5),
    "deflection_uls": ("Deflection, ULS", None),
    "bottom_stress": ("Stress, bottom chord", None),  # its allowance is for the net section
    "top_stress": ("Stress, top chord", 1.5),
    "web_stress": ("Stress, web", None),
}


def sized_truss(name: str) -> tt.Model:
    return tt.size(tt.load(Path(__file__).with_name(FILES[name])))


def peak(envelope) -> float:
    return max(envelope.max, -envelope.min)


def edge_stress(member: tt.Member, forces) -> float:
    """N / A + M / W of the gross section, in N/mm2."""
    equivalent_kN = peak(forces.N_kN) + 6e3 * peak(forces.My_kNm) / member.depth_mm
    return 1e3 * equivalent_kN / (member.width_mm * member.depth_mm)


def measure(truss: tt.Model, model: str, law: str | None, coupled: bool) -> list[float]:
    """In the order of MEASURES, in kN, mm and N/mm2."""
    variant = truss.replace(joints=truss.joints.replace(model=model, law=law or "code", coupled=coupled))
    cases = tt.analyse(variant, cases=[SLS, ULS]).cases
    if short := [case for case in cases.values() if case.state != "equilibrium"]:
        print(f"No values for {truss.title}, {model}, {law}. {short[0].name}: {short[0].state}.")
        return [math.nan] * len(MEASURES)
    return [
        max(peak(member.N_kN) for member in cases[ULS].members.values()),
        *(max(-node.uz_mm for node in cases[name].nodes.values()) for name in (SLS, ULS)),
        *(
            max(edge_stress(m, cases[ULS].members[m.name]) for m in truss.members if m.chord == chord)
            for chord in ("bottom", "top", None)
        ),
    ]


def compare(truss: tt.Model, variants: list[tuple]) -> list[dict[str, float]]:
    """Each variant's MEASURES over those of the pinned truss."""
    pinned = measure(truss, *VARIANTS[0])
    return [
        {key: own / base for key, own, base in zip(MEASURES, measure(truss, *variant), pinned, strict=True)}
        for variant in variants
    ]


def plot(ratios: dict[str, list[dict[str, float]]], variants: list[tuple]) -> Figure:
    labels = [f"{model}, coupled" if coupled else model for model, _, coupled in variants]
    places = list(dict.fromkeys(labels))
    figure = Figure(figsize=(12, 0.8 + 2.1 * len(ratios)), layout="constrained")
    grid = figure.subplots(len(ratios), len(MEASURES), sharex="col", sharey=True, squeeze=False)
    for axes, (name, found) in zip(grid, ratios.items(), strict=True):
        for ax, (key, (title, allowed)) in zip(axes, MEASURES.items(), strict=True):
            for shift, (law, (colour, marker)) in enumerate([*LAWS.items(), (None, ("black", "D"))], -1):
                own = [i for i, variant in enumerate(variants) if variant[1] == law]
                y = [places.index(labels[i]) + (0.22 * shift if law else 0) for i in own]
                ax.plot([found[i][key] for i in own], y, marker, c=colour, ms=4, label=law or "no springs")
            if allowed:
                ax.axvline(allowed, color="black", linestyle="--", linewidth=1, label="allowed by SIA 265")
            ax.grid(color="0.9")
            ax.set_title(title if axes[0] is grid[0, 0] else "", fontsize=10)
        axes[0].set_ylabel(f"truss ({name})", weight="bold")
    grid[0, 0].set_yticks(range(len(places)), places)
    grid[0, 0].set_ylim(len(places) - 0.4, -0.6)
    figure.supxlabel("relative to the pinned truss", size=10)
    figure.legend(*grid[0, 1].get_legend_handles_labels(), loc="outside upper center", ncols=5, frameon=False)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="truss (c) with five of the variants")
    quick = parser.parse_args().quick
    variants = VARIANTS[::5] if quick else VARIANTS
    ratios = {name: compare(sized_truss(name), variants) for name in (["c"] if quick else FILES)}
    rows = [
        (name, *variant, *found.values())
        for name in ratios
        for variant, found in zip(variants, ratios[name], strict=True)
    ]
    table = Table("Relative to the pinned truss", ("truss", "model", "law", "coupled", *MEASURES), rows)
    print(table)
    table.to_csv("joint_models.csv")
    plot(ratios, variants).savefig("joint_models.png", dpi=90)


if __name__ == "__main__":
    main()
