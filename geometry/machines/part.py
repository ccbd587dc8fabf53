"""A user's own part: its solids, in the file's own coordinates, and the faces that the design file names."""

from collections.abc import Sequence
from itertools import combinations

import cadquery as cq

from ...design.errors import MODELLING, DesignError, Problem, refusal, suggest
from ...design.machines.part import OwnPart
from ..dividing import Divided
from ..importing.bodies import Bodies
from ..importing.features import pins_in_holes
from ..importing.patches import add_patch
from ..importing.pinches import without_crumbs
from ..importing.selectors import Faces
from ..importing.sources import bonded, chosen_solids, described, loose_solids, read_step, run_script
from ..joints import find_joints, overlap_of
from ..kernel import nearest_pair
from ..model import STEEL, Body, Joint, Model, Part, place

_USUAL_SIZE = (2.0, 50_000.0)  # mm


def build(own: OwnPart) -> Model:
    body, key = own.part, "part.step" if own.part.step else "part.script"
    bodies = read_step(body.step, key) if body.step else run_script(body.script, body.parameters, key)
    left_out, kept = _left_out(bodies, body.solids, key), chosen_solids(bodies.solids, body.solids, key)
    names = _Names(bodies, list(kept))
    warnings = [f"Closed surfaces were stitched and taken as solid material: {bodies.stitched} of the solids."] * bool(
        bodies.stitched
    )
    if own.keeps_solids_apart and len(kept) > 1:
        part = _assembly(own, bodies, kept, names, warnings)
        welded = [{names.numbers[k] for k in each.bodies} for each in part.joints if each.is_bonded]
    else:
        part, crumbs = _one_solid(own, bodies, kept, names, key, warnings)
        welded = [set(each) for each in combinations(kept, 2)]
        left_out += [f"the loose piece of {each}" for each in crumbs]
        warnings += [f"A piece of {each} touches the rest only along a line, and was left out." for each in crumbs]
        warnings += [f"{len(kept)} solids are bonded into one, as if welded wherever they touch."] * (len(kept) > 1)
    if pins := [each for each in (pins_in_holes(kept) if welded else ()) if set(each) in welded]:
        warnings.append(_bonded_pins(pins))
    if not _USUAL_SIZE[0] < (size := part.solid.BoundingBox().DiagonalLength) < _USUAL_SIZE[1]:
        warnings.append(f"The part is {size:.4g} mm across. Check that its file declares the right unit.")
    return Model([place(part)], warnings, left_out=left_out)


def _bonded_pins(pins: Sequence[tuple[int, int]]) -> str:
    (pin, eye), *others = pins
    more = f" (likewise {', '.join('{} in {}'.format(*each) for each in others)})" * bool(others)
    return (
        f"{MODELLING}solid {pin} is bonded into its hole in solid {eye}{more}, which is on the unsafe side unless they "
        'are welded: a loose pin only pushes, on one half. Use touching = "contact", or a `bearing` load in its place.'
    )


class _Names:
    """The kept solids go by the file's names where those are their own, and else by their numbers."""

    def __init__(self, bodies: Bodies, numbers: Sequence[int]) -> None:
        self.numbers, self._given = numbers, [bodies.name_of(bodies.solids[k - 1]) for k in numbers]
        self.shown = [
            name if name and self._given.count(name) == 1 and not name.isdecimal() and "/" not in name else str(k)
            for k, name in zip(numbers, self._given, strict=True)
        ]

    def find(self, word: str, key: str) -> list[int]:
        """Positions among the kept solids."""
        by_number = [k for k, number in enumerate(self.numbers) if str(number) == word]
        if found := by_number or [k for k, name in enumerate(self._given) if name == word]:
            return found
        raise refusal(
            key, f'there is no solid "{word}"', suggest(word, filter(None, [*self._given, *map(str, self.numbers)]))
        )


def _one_solid(
    own: OwnPart, bodies: Bodies, kept: dict[int, cq.Solid], names: _Names, key: str, warnings: list[str]
) -> tuple[Part, Sequence[str]]:
    """The part, and the small loose pieces that it is without."""
    body = own.part
    if own.welds:
        raise refusal(
            "welds.0.solids", "the part has only one solid", "Export the welded pieces as solids of their own"
        )
    for word in body.materials:
        names.find(word, f"part.materials.{word}")
    solid, *others = bonded(list(kept.values()), key)
    if others:
        loose = loose_solids(bodies, body.solids, solid)
        rest = [k for k in names.numbers if k not in loose]
        cause = f"these are loose, sharing no face with the largest body: {'; '.join(list(loose.values())[:12])}"
        raise refusal(
            key,
            cause + "; …" * (len(loose) > 12),
            f"Join them in CAD, give part.gap, or leave them out with solids = {rest}",
        )
    parts = _with_faces(own, [solid], names, warnings)
    healed, material = without_crumbs(parts.solids[0], parts.named, key), own.sole_material
    return Part("part", healed.solid, STEEL, material.name, material.density, healed.named), healed.crumbs


def _assembly(own: OwnPart, bodies: Bodies, kept: dict[int, cq.Solid], names: _Names, warnings: list[str]) -> Part:
    body, solids, count = own.part, [each.copy() for each in kept.values()], len(kept)
    materials = {k: each for word, each in body.materials.items() for k in names.find(word, f"part.materials.{word}")}
    kinds, listed = dict.fromkeys(combinations(range(count), 2), body.touching), {}
    for n, joint in enumerate(own.joints):
        first, second = (names.find(word, f"joints.{n}.solids") for word in joint.solids)
        listed[n] = [(min(a, b), max(a, b)) for a in first for b in second if a != b]
        kinds |= dict.fromkeys(listed[n], joint.kind)
    seams = [_welded(weld.solids, names, f"welds.{n}.solids") for n, weld in enumerate(own.welds)]
    for n, (a, b) in enumerate(seams):
        if any(kinds[pair] == "contact" for own in listed.values() for pair in own if set(pair) == {a, b}):
            raise refusal(f"welds.{n}.solids", "[[joints]] puts these solids in contact", "Leave out that joint")
        if {a, b} in map(set, seams[:n]):
            raise refusal(f"welds.{n}.solids", "these solids have a weld already", "Give one weld with all its `sides`")
        kinds[min(a, b), max(a, b)] = "bonded"
    for pair in (pair for pair, kind in kinds.items() if kind == "bonded"):
        # Where bonded solids run deep into each other, that metal is the larger one's.
        small, large = sorted(pair, key=lambda k: (kept[names.numbers[k]].Volume(), solids[k].Center().toTuple()))
        if not overlap_of(solids[small], solids[large])[1]:
            for cut, tool in ((small, large), (large, small)):
                if len(rest := solids[cut].cut(solids[tool]).clean().Solids()) == 1:
                    solids[cut] = rest[0].copy()
                    break
    parts = _with_faces(own, solids, names, warnings)
    joints = find_joints(parts, names.shown, body.gap, lambda a, b: kinds[a, b] == "bonded")
    for n, pairs in listed.items():
        if not any(each.bodies in pairs for each in joints):
            raise refusal(f"joints.{n}.solids", "these solids do not touch", "Check their names, or raise part.gap")
    for n, seam in enumerate(seams):
        if not any(set(each.bodies) == set(seam) for each in joints):
            raise refusal(f"welds.{n}.solids", "these solids do not touch", "Check their names, or raise part.gap")
    _require_joined(bodies, parts.solids, joints, names)
    members = [Body(names.shown[k], solid, materials.get(k, body.material)) for k, solid in enumerate(parts.solids)]
    label = ", ".join(dict.fromkeys(each.material.name for each in members))
    return Part(
        "part",
        cq.Compound.makeCompound(parts.solids),
        STEEL,
        label,
        body.material.density,
        parts.named,
        members,
        joints,
        seams,
    )


def _welded(words: Sequence[str], names: _Names, key: str) -> tuple[int, int]:
    found = [k for word in words for k in names.find(word, key)]
    if len(found) != 2 or found[0] == found[1]:
        raise refusal(key, "a weld joins exactly two solids", "Give their numbers; `liftwright faces` lists them")
    return found[0], found[1]


def _require_joined(bodies: Bodies, solids: Sequence[cq.Solid], joints: Sequence[Joint], names: _Names) -> None:
    group = {max(range(len(solids)), key=lambda k: solids[k].Volume())}
    for _ in solids:
        group |= {k for each in joints if group & set(each.bodies) for k in each.bodies}
    if loose := [k for k in range(len(solids)) if k not in group]:
        one, other = nearest_pair(*(cq.Compound.makeCompound([solids[k] for k in own]) for own in (loose, group)))
        cause = f"these are loose, {(one - other).Length:.3g} mm from the rest: "
        cause += "; ".join(described(bodies, names.numbers[k]) for k in loose[:12])
        rest = [names.numbers[k] for k in sorted(group)]
        raise refusal("part.gap", cause, f"Raise it until their faces meet, or leave them out with solids = {rest}")


def _with_faces(own: OwnPart, solids: list[cq.Solid], names: _Names, warnings: list[str]) -> Divided:
    named, problems, known = {}, list[Problem](), dict[tuple[int, ...], Faces]()
    for name, face in own.faces.items():
        try:
            among = tuple(names.find(face.solid, f"faces.{name}.solid") if face.solid else range(len(solids)))
            faces = known[among] = known.get(among) or Faces(cq.Compound.makeCompound([solids[k] for k in among]))
            if face.near:
                named[name] = faces.near(face.near, f"faces.{name}")
                continue
            groups = faces.select(face.select or "", f"faces.{name}")
        except DesignError as error:
            problems += error.problems
            continue
        named[name] = [each for group in groups for each in faces.groups[group]]
        if len(groups) > 1 and not face.all and not faces.is_one_plane(groups):
            warnings.append(
                f'faces.{name}: "{face.select}" is ambiguous. It matches {len(groups)} faces, and all were used; '
                f"add all = true if that is meant. They are: {faces.listed(groups)}"
            )
    if problems:
        raise DesignError(*problems)
    parts = Divided(solids, named)
    for name, face in own.faces.items():
        if face.within:
            add_patch(parts, name, name, face.within, f"faces.{name}.within")
    for k, case in enumerate(own.cases):
        for n, load in enumerate(case.loads):
            if load.within and load.patch not in parts.named:
                add_patch(parts, load.patch, load.face or "", load.within, f"cases.{k}.loads.{n}.within")
    return parts


def _left_out(bodies: Bodies, chosen: Sequence[int], key: str) -> list[str]:
    """What the user has chosen to leave out. Without a choice, nothing may be."""
    every = list(range(1, len(bodies.solids) + 1))
    if bodies.open and not chosen:
        cause = f"beside its solids it has bodies that are not closed, and would carry nothing: {'; '.join(bodies.open[:12])}"
        raise refusal(key, cause, f"Stitch or thicken them in CAD, or leave them out with solids = {every}")
    others = [str(k) for k in every if chosen and k not in chosen]
    solids = [f"solid{'s' * (len(others) > 1)} {', '.join(others)} of the file"] * bool(others)
    return solids + [f"the file's unclosed or surface bodies ({len(bodies.open)})"] * bool(bodies.open)
