import numpy as np
import pytest
from liftwright.analysis.hand.machines.bench_ride.statics import portal
from liftwright.design.units import GRAVITY
from liftwright.pipelines import load
from Pynite import FEModel3D


def test_the_portal_agrees_with_pynite():
    ride = load("bench-ride").spec
    section, material = ride.frame.section, ride.frame.material
    loads = np.random.default_rng(4).uniform(-1, 1, (2, 6)) * ([5e4] * 3 + [2e7] * 3)
    # PyNite's Y is up, so our (x, y, z) is its (X, −Z, Y).
    axes, signs = "XZY", (1, -1, 1)
    peer = FEModel3D()
    peer.add_material(
        "steel", material.elastic_modulus, material.elastic_modulus / (2 + 2 * material.poisson_ratio), 0.3, 0
    )
    peer.add_section(
        "box", section.area, section.second_moment_lateral, section.second_moment, section.torsion_constant
    )
    for name, (x, y) in zip("0123", [(-2500, 0), (-2500, 3000), (2500, 3000), (2500, 0)], strict=True):
        peer.add_node(name, x, y, 0)
    for k in range(3):
        peer.add_member(f"m{k}", str(k), str(k + 1), "steel", "box")
        peer.add_member_dist_load(f"m{k}", "FY", *[-GRAVITY * ride.frame.mass_per_length] * 2)
    for foot, corner, corner_load in zip("03", "12", loads, strict=True):
        peer.def_support(foot, *[True] * 6)
        for k, value in enumerate(corner_load):
            peer.add_node_load(corner, "FM"[k // 3] + axes[k % 3], signs[k % 3] * value)
    peer.analyze_linear()

    frame = portal(ride)
    motion = frame.solve({1: loads[:1], 2: loads[1:]})
    for node in (1, 2):
        theirs = [
            signs[k % 3] * getattr(peer.nodes[str(node)], "DR"[k // 3] + axes[k % 3])["Combo 1"] for k in range(6)
        ]
        assert motion[0, node] == pytest.approx(theirs, rel=1e-8)
    for k in range(3):
        member, ours = peer.members[f"m{k}"], frame.section_forces(motion, k, [1100.0])[0, 0]
        theirs = [member.axial(1100), member.shear("Fz", 1100), member.shear("Fy", 1100), member.torque(1100)]
        theirs += [member.moment("Mz", 1100), member.moment("My", 1100)]
        assert abs(ours) == pytest.approx(np.abs(theirs), rel=1e-8)
