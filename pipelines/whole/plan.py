"""What a machine asks of the FE of all its parts together: its poses, its joints, and the hand forces to set beside them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ...analysis.fem.element import vector
from ...analysis.fem.multibody.model import EVERYWHERE, Anchor, Body, Circuit, Joint, PointLoad, Port, Pose
from ...analysis.fem.problem import BodyLoad, Vector
from ...analysis.hand.sheet import Value
from ...design.catalogues.materials import Material
from ...design.schema import Spec
from ...design.units import GRAVITY, in_unit
from ...geometry.model import Model, Placement

if TYPE_CHECKING:
    from ...analysis.fem.multibody.equilibrium import Machine

MachineMeasure = Callable[["Machine"], float]
AnySpec = TypeVar("AnySpec", bound=Spec)
WEIGHT: Vector = (0.0, 0.0, -GRAVITY)


@dataclass(frozen=True)
class HandForce:
    """A hand value, and how FE measures it. `value` is one that the sheet lacks.

    Where the hand statics know that they idealise, FE should find `factor` times the value, for this `reason`.
    One that is not `binding` is no force that a check rests on, so a difference fails nothing.
    One that `is_limited` is a hand check's demand, and FE's value is held to the same limit.
    """

    hand: str
    measure: MachineMeasure
    value: Value | None = None
    factor: float = 1.0
    reason: str = ""
    is_binding: bool = True
    is_limited: bool = False


@dataclass(frozen=True)
class Stance:
    """The machine in one pose. `placements` has all its parts, with those that are not meshed."""

    name: str
    description: str
    placements: Sequence[Placement]
    pose: Pose
    forces: Sequence[HandForce] = ()


@dataclass(frozen=True)
class WholePlan:
    """`materials` are those of the parts to mesh. The `governing` stances are cases, and those of the `travel` are shown."""

    materials: Mapping[str, Material]
    governing: Sequence[Stance]
    travel: Sequence[Stance]
    safety: float

    def largest_at_the_joint(self, force: HandForce) -> float:
        """By hand, in its unit. It is zero for a value of the sheet."""
        joint, every = force.hand.split(".")[-1], (each for stance in self.governing for each in stance.forces)
        sizes = [each.value.value for each in every if each.value and each.hand.endswith(f".{joint}")]
        return max(sizes) if force.value else 0.0

    def ports_of(self, part: str) -> list[Port]:
        poses = [stance.pose for stance in (*self.governing, *self.travel)]
        ports = [end.port for pose in poses for end in pose.anchors if end.body and pose.bodies[end.body].part == part]
        return list(dict.fromkeys(ports))


def in_pose(spec: AnySpec, **pose: float) -> AnySpec:
    own: Any = spec
    return spec.model_copy(update={"pose": own.pose.model_copy(update=pose)})


class Assembling:
    """Finds the anchors of a machine's placed parts, and hangs the weight of those that are not meshed on them."""

    def __init__(self, placements: Sequence[Placement], meshed: Collection[str]) -> None:
        self.placements, self._instances = placements, Model(placements).instances()
        self.bodies = {
            name: Body(placement.part.name, placement.matrix)
            for name, placement in self._instances.items()
            if placement.part.name in meshed
        }

    def copies(self, part: str) -> list[str]:
        return [name for name, body in self.bodies.items() if body.part == part]

    def centre(self, body: str, face: str) -> Vector:
        part = self._instances[body].part
        return vector(self.bodies[body].placed(np.array((part.simplified or part).face_centres[face])))

    def on(self, body: str, face: str, at: Vector | None = None, reach: Vector = EVERYWHERE) -> Anchor:
        """At the face's centre, unless another point is given."""
        at = at or self.centre(body, face)
        return Anchor(at, body, self.bodies[body].port(face, at, reach))

    def nearest(self, part: str, face: str, at: Vector, reach: Vector = EVERYWHERE) -> Anchor:
        """On the copy of the part whose face lies nearest to the point."""
        body = min(self.copies(part), key=lambda name: float(np.linalg.norm(np.subtract(self.centre(name, face), at))))
        return self.on(body, face, at, reach)

    def pose(
        self, joints: Sequence[Joint | Circuit], loads: Sequence[PointLoad], weightless: Collection[str] = (),
        masses: Mapping[str, float] | None = None, gravity: Vector = WEIGHT, motions: Mapping[str, BodyLoad] | None = None,
    ) -> Pose:  # fmt: skip
        """A part that is not meshed weighs on the anchor nearest to its origin, unless it is `weightless`.

        A meshed part weighs its own mass or that in `masses`, whichever is more.
        """
        bodies = {}
        for name, body in self.bodies.items():
            mass = max(self._instances[name].part.mass, (masses or {}).get(body.part, 0.0))
            bodies[name] = Body(body.part, body.placement, mass)
        anchors = [anchor for anchor in Pose(bodies, joints, loads, gravity).anchors if anchor.body]
        points, carried = np.array([anchor.at for anchor in anchors]), []
        for name, placement in self._instances.items():
            if name not in bodies and placement.part.name not in weightless:
                anchor = anchors[np.linalg.norm(points - placement.matrix[:, 3], axis=1).argmin()]
                carried.append(PointLoad(anchor, vector(placement.part.mass * np.array(gravity))))
        return Pose(bodies, joints, [*loads, *carried], gravity, motions or {})


def force_in(*joints: str, across: Sequence[int] = (0, 2)) -> MachineMeasure:
    """The largest of these joints' forces, by default square to a pin along y."""
    return lambda machine: max(float(np.linalg.norm(machine.forces[joint][list(across)])) for joint in joints)


def moment_in(*joints: str, about: int = 1) -> MachineMeasure:
    return lambda machine: max(abs(float(machine.forces[joint][3 + about])) for joint in joints)


def joint_force(
    stance: str, joint: str, title: str, size: Any, measure: MachineMeasure, where: str, unit: str = "N"
) -> HandForce:
    """A force or moment of the hand statics that the sheet does not list."""
    value = Value(
        in_unit(abs(complex(size)), unit), unit, title, "R" if unit == "N" else "M", {}, "hand statics", where
    )
    return HandForce(f"joints.{stance}.{joint}", measure, value)
