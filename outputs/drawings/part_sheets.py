"""What stands on the sheet of a made part, and on that of each piece of a weldment."""

from collections.abc import Iterator, Mapping

from ...geometry.drafting.notes import Notes
from ...geometry.drafting.pieces import Piece, counted
from ...geometry.model import STEEL, Part
from ..wording import figure
from .bill import Item, mass_text
from .fasteners import drawing_notes
from .part_views import PartViews
from .round_callouts import Machining
from .sheets import Content, Listing
from .workshop_views import MOST_CALLED_UP, WorkshopViews

_COLUMNS = {"item": 12, "piece": 38, "qty": 9, "material": 22, "cut from": 54, "end cuts": 30, "kg each": 15}
_GENERAL = "Sizes in mm. First-angle projection. General tolerances ISO 2768-mK. Fits ISO 286. Break sharp edges."
_WELDED = "Welded sizes ISO 13920-BF. Welds ISO 5817-C, symbols ISO 2553-A. Butt welds have full penetration."
_MORE = "Not every feature has room for its sizes: take the others from the STEP file."
_NO_GRADE = "The design file names no grade. Choose one for the stresses that the report allows."
_RUNNING = "Figures along one line count from its ring."


def marking_text(notes: Notes, on: str = "") -> str:
    if not notes.marking:
        return "The working load limit is not given. Mark it if this lifts a load." * bool(notes.marked)
    return f"Mark {on or 'this part'} durably: {notes.marking}"


def part_content(number: int, item: Item, views: PartViews, notes: Notes) -> Content:
    part, pieces = views.part, item.numbered(number)
    seams = counted(part.seams, {name: sub for sub, piece in pieces.items() for name in piece.names})
    machining = Machining(notes.fits.get(item.name, ()), notes.threads.get(item.name, ()))
    drawn = WorkshopViews(views, machining, pieces, seams, item.is_section)
    remarks = [
        *notes.remarks.get(item.name, ()),
        *drawing_notes(part.bolts),
        *[_MORE] * drawn.lacks_sizes,
        *[_NO_GRADE] * (item.material == "steel"),
        *_weldment_notes(pieces, len(seams), drawn.is_bored),
    ]
    return Content(
        item.name,
        [drawn.paper],
        drawn.extent,
        {
            "material": item.material,
            "stock": item.stock,
            "mass": f"{figure(item.mass)} kg",
            "quantity": str(item.quantity),
        },
        [_GENERAL, _RUNNING, *[_WELDED] * bool(seams), *remarks],
        marking_text(notes) * (item.name == notes.marked),
        _cut_list(pieces),
        drawn.insets(),
    )


def _weldment_notes(pieces: Mapping[str, Piece], welds: int, is_bored: bool) -> Iterator[str]:
    if pieces and welds and is_bored:
        yield "Bore the holes of grade 9 and finer after welding, in line."
    if len(pieces) > MOST_CALLED_UP:
        yield f"Only {MOST_CALLED_UP} of {len(pieces)} pieces are listed here: see cut-list.csv, and place them by the STEP file."
    if welds > MOST_CALLED_UP:
        yield f"Only {MOST_CALLED_UP} of {welds} kinds of weld are called up: the design file has the others."


def _cut_list(pieces: Mapping[str, Piece]) -> Listing:
    rows = [
        (
            sub,
            piece.name,
            str(len(piece.copies)),
            piece.material,
            piece.blank.size,
            piece.blank.ends,
            mass_text(piece, 3),
        )
        for sub, piece in pieces.items()
    ]
    return Listing(_COLUMNS, rows[:MOST_CALLED_UP])


def piece_content(sub: str, piece: Piece, item: Item, notes: Notes, is_welded: bool) -> Content:
    keys, blank = [*(f"{item.name}/{name}" for name in piece.names), item.name], piece.blank
    machining = Machining(
        [fit for key in keys for fit in notes.fits.get(key, ())],
        [thread for key in keys for thread in notes.threads.get(key, ())],
    )
    views = PartViews(Part(piece.name, blank.solid, STEEL, piece.material, 0.0, {}), ())
    drawn = WorkshopViews(views, machining, {}, is_bar=blank.is_section)
    remarks = [f"End cuts: {blank.ends}. An angle is from a square cut."] * ("°" in blank.ends)
    remarks += [_MORE] * drawn.lacks_sizes
    remarks += ["Cut to the DXF of the same name."] * bool(blank.side)
    if is_welded:
        remarks.append(f'The sheet "{item.name}" has its welds, and so says which edges to bevel.')
        remarks += ["Leave stock in holes of grade 9 and finer, to bore after welding."] * drawn.is_bored
    count = str(item.quantity * len(piece.copies))
    return Content(
        f"{sub} {piece.name}",
        [drawn.paper],
        drawn.extent,
        {"material": piece.material, "stock": blank.size, "mass": f"{mass_text(piece)} kg", "quantity": count},
        [_GENERAL, _RUNNING, *remarks],
        insets=drawn.insets(),
    )
