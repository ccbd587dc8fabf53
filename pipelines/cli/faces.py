"""`faces`: a STEP file's faces, as a table and a picture."""

from argparse import Namespace
from dataclasses import asdict, dataclass
from pathlib import Path

import cadquery as cq

from ...design.errors import DesignError, refusal
from ...design.machines.part import existing_file
from ...geometry.importing.joining import SolidNames
from ...geometry.importing.selectors import FaceEntry, Faces
from ...geometry.importing.sources import bonded, chosen_solids, read_step
from ...outputs.files.folder import ResultFolder
from ...outputs.files.step import triangles
from ...outputs.pictures.painter import Painter
from ...outputs.tables import Grid
from ...outputs.terminal import print_grid
from ...outputs.wording import figure, triple
from .reply import Reply

_PICTURE = "faces.png"


@dataclass(frozen=True)
class ListedFace(FaceEntry):
    """Solids go by their names in a design file. Where bonded ones are flush, one face runs on over `other_solids`."""

    solid: str
    other_solids: list[str]


@dataclass(frozen=True)
class Listing:
    solids: int
    volume: float
    faces: list[ListedFace]
    picture: str | None
    warnings: list[str]

    def grid(self) -> Grid:
        rows = [
            (
                str(face.number),
                ", ".join([face.solid, *face.other_solids]),
                face.kind,
                figure(face.area),
                triple(face.centre),
                figure(face.radius) if face.radius else "",
                face.typed,
            )
            for face in self.faces
        ]
        headings = ("face", "solid", "kind", "area (mm²)", "centre (mm)", "radius (mm)", "selector")
        title = f"{len(rows)} faces of {self.solids} solid{'s' * (self.solids > 1)}, {self.volume:,.0f} mm³"
        notes = [f"Warning: {warning}" for warning in self.warnings] + [f"Picture: {self.picture}"] * bool(self.picture)
        return Grid(title, headings, rows, (headings[0], headings[3], headings[5]), notes=notes)


def execute(options: Namespace) -> Reply:
    listing = list_faces(Path(options.file), options.out)
    return Reply(0, lambda: asdict(listing), lambda: print_grid(listing.grid()))


def _entries(faces: Faces, solids: list[cq.Solid], names: list[str]) -> list[ListedFace]:
    return [
        ListedFace(**vars(faces.entry(group)), solid=names[first], other_solids=[names[k] for k in others])
        for group, (first, *others) in enumerate(faces.solids_of(solids))
    ]


def list_faces(path: Path, out: str | None) -> Listing:
    try:
        existing_file(path)
    except ValueError as error:
        raise refusal("", str(error), file=str(path)) from None
    folder = ResultFolder(Path(out) if out else Path("results", f"{path.stem}-faces"))
    with Painter() as painter:
        try:
            found = read_step(path, "")
            kept = chosen_solids(found.solids, (), "")
            bodies = bonded(list(kept.values()), "")
        except DesignError as error:
            error.file = str(path)
            raise
        faces = Faces(cq.Compound.makeCompound(bodies))
        entries = _entries(faces, list(kept.values()), SolidNames(found, list(kept)).shown)
        with folder.staged([_PICTURE], keep_others=True) as stage:
            painter.draw(
                "faces_picture",
                [triangles(cq.Compound.makeCompound(group)) for group in faces.groups],
                stage / _PICTURE,
            )
    warnings = [f"The solids form {len(bodies)} separate bodies, and `run` takes one."] * (len(bodies) > 1)
    warnings += [f"This body is not closed, and is not listed: {description}." for description in found.open]
    warnings += [*found.warnings, *folder.notes]
    warnings += [f"There is no picture: {painter.failure}"] * bool(painter.failure)
    picture = None if painter.failure else str(folder.path / _PICTURE)
    return Listing(len(found.solids), sum(body.Volume(tol=1e-8) for body in bodies), entries, picture, warnings)
