"""Compiled element loops for von Mises plasticity at large rotation (total Lagrangian, four Gauss points).

The strain is E − E², the logarithmic strain to second order in Green's strain E. So stress is true stress, in axes that
turn with the metal. Tensors are Mandel vectors: xx, yy, zz, and then √2 times xy, yz, xz.

Flow that keeps its volume would lock the elements, through pressures that swing from one Gauss point to the next. A real
pressure differs from its element's mean by at most ⅔ of the yield strength, as across a plastic hinge, so more yields too.

A material is its bulk modulus, shear modulus, yield strength, hardening modulus and tensile strength.
A point's history is its plastic strain, its equivalent plastic strain, and the swelling that its pressure has shed.
"""

import numpy as np
from numpy import ndarray

from ..kernels import block_slot, compiled

HISTORY, EQUIVALENT, _SWELLING = 8, 6, 7
_ROOT_2 = 2**0.5
_PRESSURE_SWING = 2 / 3


@compiled
def _product_matrix(t: ndarray, out: ndarray) -> None:
    """Of the map from X to t X + X t."""
    out[:] = 0.0
    for i in range(3):
        j, shear, other = (i + 1) % 3, 3 + i, 3 + (i + 1) % 3
        out[i, i], out[shear, shear] = 2 * t[i], t[i] + t[j]
        out[i, shear] = out[shear, i] = out[j, shear] = out[shear, j] = t[shear]
        out[shear, other] = out[other, shear] = t[3 + (i + 2) % 3] / _ROOT_2


@compiled
def _gradient(nodes: ndarray, g: ndarray, u: ndarray, out: ndarray) -> None:
    for i in range(3):
        for j in range(3):
            total = 0.0
            for k in range(10):
                total += u[nodes[k], i] * g[j, k]
            out[i, j] = total


@compiled
def _add_squares(h: ndarray, share: float, green: ndarray) -> None:
    """The quadratic part of Green's strain, for the displacement gradient `h`."""
    for i in range(3):
        j = (i + 1) % 3
        green[i] += share * (h[0, i] ** 2 + h[1, i] ** 2 + h[2, i] ** 2) / 2
        green[3 + i] += share * (h[0, i] * h[0, j] + h[1, i] * h[1, j] + h[2, i] * h[2, j]) / _ROOT_2


@compiled
def _green(nodes: ndarray, g: ndarray, u: ndarray, f: ndarray, out: ndarray) -> None:
    """Also fills `f` with the deformation gradient."""
    _gradient(nodes, g, u, f)
    for i in range(3):
        out[i], out[3 + i] = f[i, i], (f[i, (i + 1) % 3] + f[(i + 1) % 3, i]) / _ROOT_2
    _add_squares(f, 1.0, out)
    for i in range(3):
        f[i, i] += 1.0


@compiled
def _strain(green: ndarray, slope: ndarray, out: ndarray) -> None:
    """Also fills `slope` with the strain's derivative by Green's strain."""
    _product_matrix(green, slope)
    for i in range(6):
        out[i] = green[i]
        for j in range(6):
            out[i] -= slope[i, j] * green[j] / 2
            slope[i, j] = (i == j) - slope[i, j]


@compiled
def _radial_return(strain: ndarray, material: ndarray, old: ndarray, new: ndarray, out: ndarray) -> tuple[float, float]:
    """Fills `out` with the stress deviator. Returns the consistent tangent's moduli across the flow and along it."""
    shear, hardening, mean, squares = material[1], material[3], (strain[0] + strain[1] + strain[2]) / 3, 0.0
    for i in range(6):
        out[i], new[i] = 2 * shear * (strain[i] - mean * (i < 3) - old[i]), old[i]
        squares += out[i] ** 2
    trial, strength = (1.5 * squares) ** 0.5, min(material[2] + hardening * old[EQUIVALENT], material[4])
    new[EQUIVALENT] = old[EQUIVALENT]
    if trial <= strength:
        return 2 * shear, 2 * shear
    flow = (trial - strength) / (3 * shear + hardening)
    if strength + hardening * flow > material[4]:
        flow, hardening = (trial - material[4]) / (3 * shear), 0.0
    new[EQUIVALENT] += flow
    kept = 1 - 3 * shear * flow / trial
    for i in range(6):
        new[i] += 1.5 * flow * out[i] / trial
        out[i] *= kept
    return 2 * shear * kept, 2 * shear * hardening / (3 * shear + hardening)


@compiled
def _pressures(
    strain: ndarray, volumes: ndarray, material: ndarray, old: ndarray, new: ndarray, out: ndarray, tangent: ndarray
) -> None:
    """An element's mean stresses, and their derivatives by its swellings, times the points' volumes."""
    bulk, volume, mean, flow, squares = material[0], 0.0, 0.0, 0.0, 0.0
    for p in range(4):
        volume += volumes[p]
        mean += volumes[p] * (strain[p, 0] + strain[p, 1] + strain[p, 2])
        flow += old[p, EQUIVALENT] / 4
    mean /= volume
    for p in range(4):
        out[p] = strain[p, 0] + strain[p, 1] + strain[p, 2] - mean - old[p, _SWELLING]
        squares += volumes[p] * out[p] ** 2
    allowed = _PRESSURE_SWING * min(material[2] + material[3] * flow, material[4]) / bulk
    is_shed = squares > volume * allowed**2
    kept = allowed * (volume / squares) ** 0.5 if is_shed else 1.0
    for p in range(4):
        for q in range(4):
            along = kept * volumes[q] * out[p] * out[q] / squares if is_shed else 0.0
            tangent[p, q] = bulk * volumes[p] * ((1 - kept) * volumes[q] / volume + kept * (p == q) - along)
    for p in range(4):
        new[p, _SWELLING] = old[p, _SWELLING] + (1 - kept) * out[p]
        out[p] = bulk * (mean + kept * out[p])


@compiled
def _second_piola(slope: ndarray, stress: ndarray, volume: float, out: ndarray) -> None:
    """As a 3×3 matrix, times the point's volume."""
    for i in range(3):
        normal = shear = 0.0
        for k in range(6):
            normal += slope[i, k] * stress[k]
            shear += slope[3 + i, k] * stress[k]
        out[i, i] = volume * normal
        out[i, (i + 1) % 3] = out[(i + 1) % 3, i] = volume * shear / _ROOT_2


@compiled
def add_forces(
    tets: ndarray, gradients: ndarray, volumes: ndarray, materials: ndarray, old: ndarray, u: ndarray, new: ndarray,
    stress: ndarray, forces: ndarray,
) -> float:  # fmt: skip
    """Fills the `new` history and the `stress`, and adds the nodal forces. Returns the largest of Green's strains."""
    f, slope, strain, green = np.empty((4, 3, 3)), np.empty((4, 6, 6)), np.empty((4, 6)), np.empty(6)
    pressure, unused, piola, largest = np.empty(4), np.empty((4, 4)), np.empty((3, 3)), 0.0
    for tet in range(len(tets)):
        nodes = tets[tet]
        for p in range(4):
            _green(nodes, gradients[tet, p], u, f[p], green)
            _strain(green, slope[p], strain[p])
            _radial_return(strain[p], materials[tet], old[tet, p], new[tet, p], stress[tet, p])
            for i in range(6):
                largest = max(largest, abs(green[i]))
        _pressures(strain, volumes[tet], materials[tet], old[tet], new[tet], pressure, unused)
        for p in range(4):
            for i in range(3):
                stress[tet, p, i] += pressure[p]
            _second_piola(slope[p], stress[tet, p], volumes[tet, p], piola)
            for i in range(3):
                for j in range(3):
                    nominal = f[p, i, 0] * piola[0, j] + f[p, i, 1] * piola[1, j] + f[p, i, 2] * piola[2, j]
                    for k in range(10):
                        forces[nodes[k], i] += nominal * gradients[tet, p, j, k]
    return largest


@compiled
def _moduli(slope: ndarray, deviator: ndarray, across: float, along: float, work: ndarray, out: ndarray) -> None:
    """Adds the deviator's tangent, in terms of Green's strain."""
    squares = 1e-300
    for i in range(6):
        squares += deviator[i] ** 2
        work[0, i], work[1, i] = slope[i, 0] + slope[i, 1] + slope[i, 2], 0.0
        for k in range(6):
            work[1, i] += slope[i, k] * deviator[k]
    for i in range(6):
        for j in range(6):
            total = -work[0, i] * work[0, j] / 3
            for k in range(6):
                total += slope[i, k] * slope[j, k]
            out[i, j] += across * total + (along - across) * (work[1, i] * work[1, j] / squares)


@compiled
def _strain_rows(
    f: ndarray, g: ndarray, slope: ndarray, moduli: ndarray, p: int, rows: ndarray, pushed: ndarray
) -> None:
    """For each of the element's 30 degrees of freedom, at point `p`: the change of Green's strain and of volume in
    `rows`, and that of the stress in `pushed`. The four changes of volume come last.
    """
    for k in range(10):
        for axis in range(3):
            dof, x, y, z = 3 * k + axis, f[axis, 0], f[axis, 1], f[axis, 2]
            xx, yy, zz = x * g[0, k], y * g[1, k], z * g[2, k]
            xy, yz = (x * g[1, k] + y * g[0, k]) / _ROOT_2, (y * g[2, k] + z * g[1, k]) / _ROOT_2
            xz, swelling = (z * g[0, k] + x * g[2, k]) / _ROOT_2, 0.0
            for i, strain in enumerate((xx, yy, zz, xy, yz, xz)):
                rows[dof, 6 * p + i] = strain
                normal = moduli[i, 0] * xx + moduli[i, 1] * yy + moduli[i, 2] * zz
                pushed[dof, 6 * p + i] = normal + moduli[i, 3] * xy + moduli[i, 4] * yz + moduli[i, 5] * xz
                swelling += (slope[i, 0] + slope[i, 1] + slope[i, 2]) * strain
            rows[dof, 24 + p] = swelling


@compiled
def _add_initial_stress(g: ndarray, piola: ndarray, out: ndarray) -> None:
    for a in range(10):
        x = piola[0, 0] * g[0, a] + piola[0, 1] * g[1, a] + piola[0, 2] * g[2, a]
        y = piola[1, 0] * g[0, a] + piola[1, 1] * g[1, a] + piola[1, 2] * g[2, a]
        z = piola[2, 0] * g[0, a] + piola[2, 1] * g[1, a] + piola[2, 2] * g[2, a]
        for b in range(10):
            out[a, b] += x * g[0, b] + y * g[1, b] + z * g[2, b]


@compiled
def _add_blocks(
    nodes: ndarray, rows: ndarray, pushed: ndarray, initial: ndarray, starts: ndarray, columns: ndarray, blocks: ndarray,
    first: int, last: int,
) -> None:  # fmt: skip
    for a in range(10):
        for b in range(10 * (first <= nodes[a] < last)):
            if nodes[b] < nodes[a]:
                continue
            xx = yy = zz = initial[a, b]
            xy = xz = yx = yz = zx = zy = 0.0
            for k in range(rows.shape[1]):
                x, y, z = rows[3 * a, k], rows[3 * a + 1, k], rows[3 * a + 2, k]
                r, s, t = pushed[3 * b, k], pushed[3 * b + 1, k], pushed[3 * b + 2, k]
                xx, xy, xz = xx + x * r, xy + x * s, xz + x * t
                yx, yy, yz = yx + y * r, yy + y * s, yz + y * t
                zx, zy, zz = zx + z * r, zy + z * s, zz + z * t
            slot = block_slot(starts, columns, nodes[a], nodes[b])
            for k, entry in enumerate((xx, xy, xz, yx, yy, yz, zx, zy, zz)):
                blocks[slot, k // 3, k % 3] += entry


@compiled
def add_tangent(
    tets: ndarray, gradients: ndarray, volumes: ndarray, materials: ndarray, old: ndarray, u: ndarray, leap: ndarray,
    geometric: float, starts: ndarray, columns: ndarray, blocks: ndarray, first: int, last: int,
) -> None:  # fmt: skip
    """Adds to the rows from `first` to before `last`, with this share of the `geometric` stiffness.

    The stress is without the stretch that the last straight move, the `leap`, has put into whatever it turned.
    """
    f, slope, strain, green = np.empty((4, 3, 3)), np.empty((4, 6, 6)), np.empty((4, 6)), np.empty(6)
    pressure, bulk, piola, new = np.empty(4), np.empty((4, 4)), np.empty((3, 3)), np.empty((4, HISTORY))
    deviator, stress, moduli, work = np.empty(6), np.empty(6), np.empty((6, 6)), np.empty((2, 6))
    rows, pushed = np.zeros((30, 32)), np.zeros((30, 32))  # 28, padded for vector registers
    initial, leapt = np.empty((10, 10)), np.empty((3, 3))
    for tet in range(len(tets)):
        nodes, ours = tets[tet], False
        for k in range(10):
            ours = ours or first <= nodes[k] < last
        if not ours:
            continue
        for p in range(4):
            _green(nodes, gradients[tet, p], u, f[p], green)
            _gradient(nodes, gradients[tet, p], leap, leapt)
            _add_squares(leapt, -1.0, green)
            _strain(green, slope[p], strain[p])
        _pressures(strain, volumes[tet], materials[tet], old[tet], new, pressure, bulk)
        initial[:] = 0.0
        for p in range(4):
            across, along = _radial_return(strain[p], materials[tet], old[tet, p], new[p], deviator)
            volume = volumes[tet, p]
            for i in range(6):
                stress[i] = -geometric * volume * (deviator[i] + pressure[p] * (i < 3))
            _product_matrix(stress, moduli)
            _moduli(slope[p], deviator, volume * across, volume * along, work, moduli)
            _strain_rows(f[p], gradients[tet, p], slope[p], moduli, p, rows, pushed)
            _second_piola(slope[p], stress, -1.0, piola)
            _add_initial_stress(gradients[tet, p], piola, initial)
        for dof in range(30):
            for p in range(4):
                pushed[dof, 24 + p] = 0.0
                for q in range(4):
                    pushed[dof, 24 + p] += bulk[p, q] * rows[dof, 24 + q]
        _add_blocks(nodes, rows, pushed, initial, starts, columns, blocks, first, last)
