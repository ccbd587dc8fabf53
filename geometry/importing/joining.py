"""How the solids of a user's assembly are joined: what the design file asks, and what its defaults would hide."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from ...design.errors import MODELLING, refusal, suggest
from ...design.figures import figure
from ...design.machines.part import OwnPart, Weld
from ..fillets import Fillet
from ..joints import Pair
from ..model import Joint, JointKind, Welded
from .bodies import Bodies


class SolidNames:
    """The kept solids go by the file's names where those are unique, and else by their numbers."""

    def __init__(self, bodies: Bodies, numbers: Sequence[int]) -> None:
        self.numbers, self._given = numbers, [bodies.name_of(bodies.solids[k - 1]) for k in numbers]
        self._doubts = bodies.warnings
        self.shown = [
            name if name and self._given.count(name) == 1 and not name.isdecimal() and "/" not in name else str(k)
            for k, name in zip(numbers, self._given, strict=True)
        ]

    def find(self, word: str, key: str) -> list[int]:
        """Positions among the kept solids."""
        by_number = [k for k, number in enumerate(self.numbers) if str(number) == word]
        if found := by_number or [k for k, name in enumerate(self._given) if name == word]:
            return found
        choices = filter(None, [*self._given, *map(str, self.numbers)])
        raise refusal(
            key,
            f'there is no solid "{word}"',
            suggest(word, choices) + "".join(f" ({doubt})" for doubt in self._doubts),
        )


class Joining:
    """The kind of joint that the design file gives each pair of solids."""

    def __init__(self, design: OwnPart, names: SolidNames, bolted: Collection[Pair] = ()) -> None:
        """Solids that are `bolted` together are in contact, unless the file names them."""
        self._bolted, self._friction = bolted, design.part.friction
        self._frictions: dict[Pair, float] = {}
        self.kinds = dict.fromkeys(combinations(range(len(names.shown)), 2), JointKind(design.part.touching))
        self.kinds |= dict.fromkeys(bolted, JointKind.CONTACT)
        self.fillets: dict[Pair, Fillet] = {}
        self._welded: list[Welded] = []
        self._named: dict[str, list[Pair]] = {}  # by the key that names them
        for n, joint in enumerate(design.joints):
            key = f"joints.{n}.solids"
            first, second = (names.find(word, key) for word in joint.solids)
            self._name(key, [(min(a, b), max(a, b)) for a in first for b in second if a != b], JointKind(joint.kind))
            self._frictions |= {} if joint.friction is None else dict.fromkeys(self._named[key], joint.friction)
        for n, weld in sorted(enumerate(design.welds), key=lambda entry: entry[1].is_for_all):
            self._add_welds(n, weld, names)

    def _add_welds(self, entry: int, weld: Weld, names: SolidNames) -> None:
        if weld.is_for_all:
            named = {pair for pairs in self._named.values() for pair in pairs}
            made = [
                Welded(f"{weld.name}/{names.shown[a]}/{names.shown[b]}", entry, (a, b))
                for a, b in self.kinds
                if (a, b) not in named and (a, b) not in self._bolted
            ]
        else:
            made = [Welded(weld.name, entry, self._welded_pair(f"welds.{entry}.solids", weld.solids, names))]
        pairs = [(min(each.bodies), max(each.bodies)) for each in made]
        self._welded += made
        self._name(f"welds.{entry}.solids", pairs, JointKind(weld.kind))
        if weld.kind == JointKind.FILLET:
            fillet = Fillet(f"welds.{entry}", weld.size, weld.longest_leg, weld.sides, weld.is_for_all)
            self.fillets |= dict.fromkeys(pairs, fillet)

    def welded(self, joints: Sequence[Joint]) -> list[Welded]:
        """The welds that these joints have."""
        pairs = {frozenset(joint.bodies) for joint in joints if joint.is_bonded}
        return [weld for weld in self._welded if frozenset(weld.bodies) in pairs]

    def with_friction(self, joint: Joint) -> Joint:
        if joint.is_bonded or joint.is_weld_root:
            return joint
        return replace(joint, friction=self._frictions.get(joint.bodies, self._friction))

    def _name(self, key: str, pairs: list[Pair], kind: JointKind) -> None:
        self._named[key] = pairs
        self.kinds |= dict.fromkeys(pairs, kind)

    def _is_named(self, pair: Pair) -> bool:
        return any(pair in pairs for pairs in self._named.values())

    def _welded_pair(self, key: str, words: Sequence[str], names: SolidNames) -> Pair:
        found = [k for word in words for k in names.find(word, key)]
        if len(found) != 2 or found[0] == found[1]:
            raise refusal(key, "a weld joins exactly two solids", "Give their numbers; `liftwright faces` lists them")
        pair = min(found), max(found)
        if self._is_named(pair) and self.kinds[pair] == JointKind.CONTACT:
            raise refusal(key, "[[joints]] puts these solids in contact", "Leave out that joint")
        if self.kinds[pair] in (JointKind.FILLET, JointKind.BUTT):
            raise refusal(key, "these solids have a weld already", "Give one weld with all its `sides`")
        return found[0], found[1]

    def require_touching(self, joints: Sequence[Joint]) -> None:
        for key, pairs in self._named.items():
            if not pairs and key.startswith("welds"):
                raise refusal(key, "other entries name every joint", "Leave this one out")
            if not any(joint.bodies in pairs for joint in joints):
                raise refusal(key, "these solids do not touch", "Check their names, or raise part.gap")

    def require_no_bond_past_bolts(self, joints: Sequence[Joint], pinched: Collection[int]) -> None:
        """A bond that the file does not ask for must not take the bolts' load. Bolts draw `pinched` solids together."""
        bonds = {frozenset(joint.bodies) for joint in joints if joint.is_bonded}
        for joint in (joint for joint in joints if joint.is_bonded and not self._is_named(joint.bodies)):
            first, second = (self._bolted_to(solid) for solid in joint.bodies)
            is_spliced = bool(first & second)
            is_bridged = any({joint.bodies[1], other} in bonds for other in first) or any(
                {joint.bodies[0], other} in bonds for other in second
            )
            is_gripped = bool({*pinched} & {*joint.bodies}) and any(
                face.geomType() == "CYLINDER" for face in joint.faces[0]
            )
            if is_spliced or is_bridged or is_gripped:
                raise refusal(
                    "joints",
                    f"{_listed([joint])} touch, and a bond between them would take the load off the bolts",
                    'Say in [[joints]] whether they are in "contact" or "bonded", or give part.touching = "contact"',
                )

    def _bolted_to(self, solid: int) -> set[int]:
        return {other for pair in self._bolted if solid in pair for other in pair} - {solid}

    def with_running_clearances(self, joints: Sequence[Joint]) -> tuple[list[Joint], list[str]]:
        """A gap between solids that contact already connects is their play, unless the file bonds them by name.

        With the warnings that say so, and that name every bond which may hide a load path.
        """
        across = [
            joint for joint in joints if joint.is_bonded and joint.least_gap > 0 and not self._is_named(joint.bodies)
        ]
        certain = [joint for joint in joints if joint not in across]
        rigid = [joint for joint in certain if joint.is_bonded]
        play = [joint for joint in across if _connects(certain, joint.bodies) and not _connects(rigid, joint.bodies)]
        joints = [replace(joint, kind=JointKind.CONTACT) if joint in play else joint for joint in joints]
        warnings = [
            f"{MODELLING}the gap between {_listed(play)} is taken as a running clearance, with contact and no bond, since "
            "a contact joint already connects them. If they are welded, bond them in [[joints]]."
        ] * bool(play)
        if bridged := [joint for joint in joints if joint.is_bonded and joint.gap > 0]:
            warnings.append(
                f"{MODELLING}a bond or weld joins {_listed(bridged)} across a gap, as if that were filled with metal. "
                'If they can move on each other, give them kind = "contact" in [[joints]].'
            )
        return joints, [*warnings, *self._bypassed_contacts(joints)]

    def _bypassed_contacts(self, joints: Sequence[Joint]) -> Iterator[str]:
        touched = {joint.bodies for joint in joints if not joint.is_bonded and not joint.is_weld_root}

        def partners(solid: int) -> set[int]:
            return {other for pair in touched if solid in pair for other in pair}

        by_default = [joint for joint in joints if joint.is_bonded and not self._is_named(joint.bodies)]
        if bypassing := [joint for joint in by_default if partners(joint.bodies[0]) & partners(joint.bodies[1])]:
            yield (
                f"{MODELLING}{_listed(bypassing)} are bonded only because they touch, so a pin through both carries nothing "
                "from one to the other. Say in [[joints]] whether they are bonded or in contact."
            )


def connected_to(pairs: Sequence[Pair], solid: int) -> set[int]:
    group = {solid}
    for _ in pairs:
        group |= {k for pair in pairs if group & set(pair) for k in pair}
    return group


def _connects(joints: Sequence[Joint], pair: Pair) -> bool:
    return pair[1] in connected_to([joint.bodies for joint in joints], pair[0])


def _listed(joints: Iterable[Joint]) -> str:
    texts = [
        '"{}" and "{}"'.format(*joint.names) + f" ({figure(joint.gap, 3)} mm)" * (joint.gap > 0) for joint in joints
    ]
    return ", ".join(texts[:8] + ["…"] * (len(texts) > 8))
