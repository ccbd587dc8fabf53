"""A user's own part: its solids, in the file's coordinates, and the faces that the design file names."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import cadquery as cq

from ...design.actions import Face
from ...design.errors import MODELLING, DesignError, Problem, refusal
from ...design.figures import figure
from ...design.machines.part import OwnPart
from ..bolt_holes import renumbered
from ..bolting import Wanted, draw_seats, placed, wanted_bolts
from ..corner_radii import Filled, with_radii_filled
from ..dividing import Divided
from ..fusing import bonds_between
from ..importing.bodies import Bodies
from ..importing.features import pins_in_holes
from ..importing.joining import Joining, SolidNames, connected_to
from ..importing.named_faces import add_named, faces_on, surfaces_named
from ..importing.patches import add_patch
from ..importing.pinches import without_crumbs
from ..importing.selectors import Faces
from ..importing.sources import bonded, chosen_solids, described, loose_solids, read_step, run_script
from ..joints import Pair, find_joints, near_misses, neighbours, overlap_of
from ..kernel import nearest_pair
from ..model import STEEL, Body, Joint, JointKind, Model, Part, place

_USUAL_SIZE = (2.0, 50_000.0)  # mm


def build(design: OwnPart) -> Model:
    table, key = design.part, "part.step" if design.part.step else "part.script"
    bodies = read_step(table.step, key) if table.step else run_script(table.script, table.parameters, key)
    left_out, kept = _left_out(bodies, table.solids, key), chosen_solids(bodies.solids, table.solids, key)
    names, warnings = SolidNames(bodies, list(kept)), list(bodies.warnings)
    bolts, hardware = _bolts(design, bodies, kept, names) if design.bolts else ([], [])
    if hardware:
        warnings.append(_replaced([names.shown[k] for k in hardware]))
        kept = {number: solid for k, (number, solid) in enumerate(kept.items()) if k not in hardware}
        names = SolidNames(bodies, list(kept))
    if bodies.stitched:
        warnings.append(f"Closed surfaces were stitched and taken as solid material: {bodies.stitched} of the solids.")
    if bolts or (design.keeps_solids_apart and len(kept) > 1):
        part = _assembly(design, bodies, kept, names, bolts, warnings)
        bonds = [{names.numbers[k] for k in joint.bodies} for joint in part.joints if joint.kind == JointKind.BONDED]
    else:
        part, crumbs = _one_solid(design, bodies, kept, names, key, warnings)
        bonds = [set(pair) for pair in combinations(kept, 2)]
        left_out += [f"the loose piece of {crumb}" for crumb in crumbs]
        warnings += [f"A piece of {crumb} touches the rest only along a line, and was left out." for crumb in crumbs]
        warnings += [f"{len(kept)} solids are bonded into one, as if welded wherever they touch."] * (len(kept) > 1)
    if pins := [pair for pair in (pins_in_holes(kept) if bonds else ()) if set(pair) in bonds]:
        warnings.append(_bonded_pins(pins))
    if not _USUAL_SIZE[0] < (size := part.solid.BoundingBox().DiagonalLength) < _USUAL_SIZE[1]:
        warnings.append(f"The part is {figure(size)} mm across. Check that its file declares the right unit.")
    return Model([place(part)], warnings, left_out=left_out)


def _bolts(
    design: OwnPart, bodies: Bodies, kept: dict[int, cq.Solid], names: SolidNames
) -> tuple[list[Wanted], list[int]]:
    """With the positions of the solids that are their hardware. The bolts count the solids without those."""
    solids = list(kept.values())
    only_holes = design.model_copy(update={"faces": {each.holes: design.faces[each.holes] for each in design.bolts}})
    parts = _found_faces(only_holes, bodies, solids, names, [])
    bolts = wanted_bolts(parts, design.bolts)
    hardware = sorted({solid for bolt in bolts for solid in bolt.stack.hardware})
    numbers = {old: new for new, old in enumerate(k for k in range(len(solids)) if k not in hardware)}
    return [replace(bolt, stack=renumbered(bolt.stack, numbers)) for bolt in bolts], hardware


def _replaced(names: Sequence[str]) -> str:
    listed = ", ".join([f'"{name}"' for name in names[:8]] + ["…"] * (len(names) > 8))
    return f"{len(names)} solids are taken as bolts, nuts or washers, and [[bolts]] stands in for them: {listed}."


def _bonded_pins(pins: Sequence[tuple[int, int]]) -> str:
    (pin, eye), *others = pins
    more = f" (likewise {', '.join('{} in {}'.format(*pair) for pair in others)})" * bool(others)
    return (
        f"{MODELLING}solid {pin} is bonded into its hole in solid {eye}{more}, which is on the unsafe side unless they "
        'are welded: a loose pin only pushes, on one half. Use touching = "contact", or a `bearing` load in its place.'
    )


def _one_solid(
    design: OwnPart, bodies: Bodies, kept: dict[int, cq.Solid], names: SolidNames, key: str, warnings: list[str]
) -> tuple[Part, Sequence[str]]:
    """The part, and the small loose pieces that it is without."""
    if design.welds:
        raise refusal(
            "welds.0.solids", "the part has only one solid", "Export the welded pieces as solids of their own"
        )
    for word in design.part.materials:
        names.find(word, f"part.materials.{word}")
    filled = _filled(list(kept.values()), neighbours(list(kept.values())), names, warnings)
    joints = bonds_between(filled.solids, names.shown) if len(kept) > 1 else []
    solid, *others = bonded(filled.solids, key)
    if others:
        loose = loose_solids(bodies, design.part.solids, solid)
        rest = [k for k in names.numbers if k not in loose]
        cause = f"these are loose, sharing no face with the largest body: {'; '.join(list(loose.values())[:12])}"
        remedy = f"Join them in CAD, give part.gap, or leave them out with solids = {rest}"
        raise refusal(key, cause + "; …" * (len(loose) > 12), remedy)
    parts = _with_faces(design, bodies, [solid], names, warnings)
    healed, material = without_crumbs(parts.solids[0], parts.named, key), design.sole_material
    part = Part("part", healed.solid, STEEL, material.name, material.density, healed.named, joints=joints)
    return replace(part, members=list(kept.values()), fillers=filled.fillers), healed.crumbs


def _filled(
    solids: list[cq.Solid], joined: Sequence[Pair], names: SolidNames, warnings: list[str], gap: float = 0.0
) -> Filled:
    filled = with_radii_filled(solids, joined, gap)

    def listed(pairs: Sequence[Pair]) -> str:
        texts = [f'"{names.shown[other]}" on "{names.shown[tube]}"' for tube, other in pairs]
        return ", ".join(texts[:8] + ["…"] * (len(texts) > 8))

    if filled.pairs:
        warnings.append(
            f"{MODELLING}the groove at a corner radius is taken as filled flush with weld metal for "
            f"{listed(filled.pairs)}. Say so on the drawing."
        )
    if filled.failed:
        warnings.append(
            f"{MODELLING}the groove at a corner radius could not be filled for {listed(filled.failed)}, so only the flat "
            "faces are joined, and the stress there is too high. Cope the member to the tube in CAD."
        )
    return filled


def _assembly(
    design: OwnPart, bodies: Bodies, kept: dict[int, cq.Solid], names: SolidNames, bolts: Sequence[Wanted],
    warnings: list[str],
) -> Part:  # fmt: skip
    bolted = sorted({pair for bolt in bolts for pair in bolt.stack.pairs})
    table, joining = design.part, Joining(design, names, bolted)
    materials = {
        k: material for word, material in table.materials.items() for k in names.find(word, f"part.materials.{word}")
    }
    joined = [pair for pair in neighbours(list(kept.values()), table.gap) if joining.kinds[pair] != JointKind.CONTACT]
    filled = _filled(_without_overlaps(list(kept.values()), joined), joined, names, warnings, table.gap)
    parts = _with_faces(design, bodies, filled.solids, names, warnings)
    draw_seats(parts, bolts)
    joints = find_joints(parts, names.shown, table.gap, joining.kinds.__getitem__, joining.fillets)
    joining.require_touching(joints)
    _require_joined(bodies, parts.solids, [*bolted, *(joint.bodies for joint in joints)], names)
    _uncover(design, bodies, parts, [joint for joint in joints if joining.kinds[joint.bodies] != JointKind.CONTACT])
    joints, hidden = joining.with_running_clearances(joints)
    joining.require_no_bond_past_bolts(joints, {solid for bolt in bolts for solid in bolt.stack.pinched})
    joints = list(map(joining.with_friction, joints))
    warnings += hidden
    warnings += [
        f'{MODELLING}"{names.shown[a]}" and "{names.shown[b]}" are {figure(gap, 3)} mm apart, so they are not welded. If that is '
        "a root gap, raise part.gap to it."
        for (a, b), gap in near_misses(parts.solids, joints, joining.fillets).items()
    ]
    members = [Body(names.shown[k], solid, materials.get(k, table.material)) for k, solid in enumerate(parts.solids)]
    label = ", ".join(dict.fromkeys(member.material.name for member in members))
    whole = cq.Compound.makeCompound(parts.solids)
    part = Part("part", whole, STEEL, label, table.material.density, parts.named, members, joints)
    part = replace(part, bolts=placed(parts.solids, bolts))
    return replace(part, welded=joining.welded(joints), members=list(kept.values()), fillers=filled.fillers)


def _without_overlaps(originals: Sequence[cq.Solid], joined: Sequence[Pair]) -> list[cq.Solid]:
    """Where bonded solids run deep into each other, that metal is the larger one's."""
    solids = [solid.copy() for solid in originals]
    for pair in joined:
        small, large = sorted(pair, key=lambda k: (originals[k].Volume(), solids[k].Center().toTuple()))
        if not overlap_of(solids[small], solids[large])[1]:
            for cut, tool in ((small, large), (large, small)):
                if len(rest := solids[cut].cut(solids[tool]).clean().Solids()) == 1:
                    solids[cut] = rest[0].copy()
                    break
    return solids


def _require_joined(bodies: Bodies, solids: Sequence[cq.Solid], joined: Sequence[Pair], names: SolidNames) -> None:
    group = connected_to(joined, max(range(len(solids)), key=lambda k: solids[k].Volume()))
    if loose := [k for k in range(len(solids)) if k not in group]:
        one, other = nearest_pair(*(cq.Compound.makeCompound([solids[k] for k in side]) for side in (loose, group)))
        cause = f"these are loose, {figure((one - other).Length, 3)} mm from the rest: "
        cause += "; ".join(described(bodies, names.numbers[k]) for k in loose[:12])
        rest = [names.numbers[k] for k in sorted(group)]
        raise refusal("part.gap", cause, f"Raise it until their faces meet, or leave them out with solids = {rest}")


def _uncover(design: OwnPart, bodies: Bodies, parts: Divided, joints: Sequence[Joint]) -> None:
    """Takes the joints out of the script's named faces, and out of the loads' patches on them, as fusing would."""
    by_script = {name: face.named for name, face in design.faces.items() if face.named}
    joined = {face for joint in joints for side in joint.faces for face in side}
    covered = joined & {face for name in by_script for face in parts.named[name]}
    for name in [name for name in parts.named if name in by_script or name not in design.faces]:
        free = [face for face in parts.named[name] if face not in covered]
        if name in by_script and not design.faces[name].within:
            key = f"faces.{name}.named"
            free = faces_on(free, surfaces_named(bodies.surfaces, by_script[name], key), key)
        if not free:
            raise refusal("faces", f'all of "{name}" is covered by another solid', "Move its box to a free area")
        parts.named = {**parts.named, name: free}


def _found_faces(
    design: OwnPart, bodies: Bodies, solids: list[cq.Solid], names: SolidNames, warnings: list[str]
) -> Divided:
    parts, problems, known = Divided(solids, {}), list[Problem](), dict[tuple[int, ...], Faces]()
    # The script's names come last: they divide faces, and the other selectors are to find those whole.
    for name, face in sorted(design.faces.items(), key=lambda entry: bool(entry[1].named)):
        try:
            among = tuple(names.find(face.solid, f"faces.{name}.solid") if face.solid else range(len(solids)))
            if face.named:
                key = f"faces.{name}.named"
                add_named(parts, name, surfaces_named(bodies.surfaces, face.named, key), among, key)
            else:
                known[among] = known.get(among) or Faces(cq.Compound.makeCompound([solids[k] for k in among]))
                parts.named = {**parts.named, name: selected(known[among], face, f"faces.{name}", warnings)}
        except DesignError as error:
            problems += error.problems
    if problems:
        raise DesignError(*problems)
    return Divided(parts.solids, {name: parts.named[name] for name in design.faces})


def _with_faces(
    design: OwnPart, bodies: Bodies, solids: list[cq.Solid], names: SolidNames, warnings: list[str]
) -> Divided:
    parts = _found_faces(design, bodies, solids, names, warnings)
    for name, face in design.faces.items():
        if face.within:
            add_patch(parts, name, name, face.within, f"faces.{name}.within")
    for k, case in enumerate(design.cases):
        for n, load in enumerate(() if case.travel else case.loads):  # those get theirs at their worst positions
            if load.within and load.patch not in parts.named:
                add_patch(parts, load.patch, load.face or "", load.within, f"cases.{k}.loads.{n}.within")
    return parts


def selected(faces: Faces, face: Face, key: str, warnings: list[str]) -> list[cq.Face]:
    if face.diameter:
        return faces.holes_of(face.diameter, key)
    if face.near:
        found = [faces.near(point, key) for point in face.near]
        if any(found[k] in found[:k] for k in range(len(found))):
            raise refusal(f"{key}.near", "two of its points find the same face", "Move one to the face that it is for")
        return [piece for pieces in found for piece in pieces]
    groups = faces.select(face.select or "", key)
    if len(groups) > 1 and not face.all and not faces.is_one_plane(groups):
        warnings.append(
            f'{key}: "{face.select}" is ambiguous. It matches {len(groups)} faces, and all were used; '
            f"add all = true if that is meant. They are: {faces.listed(groups)}"
        )
    return [piece for group in groups for piece in faces.groups[group]]


def _left_out(bodies: Bodies, chosen: Sequence[int], key: str) -> list[str]:
    """What the user has chosen to leave out. Without a choice, nothing may be."""
    every = list(range(1, len(bodies.solids) + 1))
    if bodies.open and not chosen:
        cause = f"beside its solids it has bodies that are not closed, and would carry nothing: {'; '.join(bodies.open[:12])}"
        raise refusal(key, cause, f"Stitch or thicken them in CAD, or leave them out with solids = {every}")
    others = [str(k) for k in every if chosen and k not in chosen]
    solids = [f"solid{'s' * (len(others) > 1)} {', '.join(others)} of the file"] * bool(others)
    return solids + [f"the file's unclosed or surface bodies ({len(bodies.open)})"] * bool(bodies.open)
