"""The lifting beam's sizes and bought-in items."""

from collections.abc import Iterator

from ....design.catalogues.rolled import ISection
from ....design.machines.lifting_beam import LiftingBeam, Lug
from ...fittings import in_space
from ...shapes import centred
from ..notes import Between, Fit, Notes, Round, Size, load_limit, section_sizes


def notes(design: LiftingBeam) -> Notes:
    beam, holes = design.beam, design.holes
    sizes: list[Size] = [
        Between("beam.span", "x", centred(beam.span)),
        *(Between(f"pairs.{k}.span", "x", centred(pair.span)) for k, pair in enumerate(design.pairs)),
        Between("beam.stiffener_thickness", "x", centred(beam.stiffener_thickness, design.stiffeners[0])),
        *section_sizes("beam", beam.section),
    ]
    for name, hole, up in (("top_lug", "top_left" if design.is_spreader else "top", 1), ("load_lug", "right", -1)):
        lug, at = design.lug_at(hole), holes[hole]
        sizes += [
            Round(f"{name}.hole", lug.hole, in_space(at)),
            Between(f"{name}.{'base_' * (lug.root_width > lug.width)}width", "x", centred(lug.root_width, at.real)),
            Between(f"{name}.thickness", "y", centred(lug.thickness)),
            Between(f"{name}.height", "z", (at.imag - up * lug.height, at.imag)),
            Between(f"{name}.end_distance", "z", (at.imag, at.imag + up * lug.end_distance)),
        ]
    shackles = {f"{name}_shackle": _shackle(design.lug_at(name)) for name in holes}
    return Notes(
        {"beam": sizes},
        {"beam": beam.section.name},
        shackles,
        fits={"beam": [Fit(lug.hole, "H13") for lug in (design.top_lug, design.load_lug)]},
        remarks={"beam": list(_remarks(design))},
        marking=load_limit(design.load.rated),
        marked="beam",
    )


def _remarks(design: LiftingBeam) -> Iterator[str]:
    for pair in (each for each in design.pairs if each.rated):
        yield f'Mark the lugs that are {pair.span:g} apart "{load_limit(pair.rated or 0)}".'
    if design.pairs and design.load.carried_by == "all pairs":
        yield "Mark that the load must hang from all the lugs."
    if not isinstance(design.beam.section, ISection):
        yield "The lugs pass through slots in both walls. Plan the access to the stiffeners inside the tube before cutting."
    yield "The stiffeners' welds are sized by the plates' thickness, and not checked."
    if design.beam.electrode:
        yield f"Weld metal: a tensile strength of at least {design.beam.electrode:.0f} MPa."


def _shackle(lug: Lug) -> str:
    return lug.shackle.size.name if lug.shackle else f"pin Ø{lug.pin:g}"
