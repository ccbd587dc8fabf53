"""A field's surface, packed for the report's 3D view."""

import base64
import zlib
from typing import Any

import numpy as np

from ...analysis.fem.results import Field
from ..pictures.colours import COMPONENTS, colour_exponent, colour_range
from ..result import CaseResult
from ..wording import peak_text

_STRETCHED = "von_mises", "utilisation"  # whose colours are spread over the low values


def _packed(values: np.ndarray) -> str:
    """Each column as 16-bit steps from row to row, low bytes before high ones, which deflate well."""
    steps = np.diff(values.astype(np.int64), axis=0, prepend=0).T.astype("<i4" if values.max() > 65535 else "<i2")
    planes = np.ascontiguousarray(steps).view(np.uint8).reshape(-1, steps.itemsize).T
    return base64.b64encode(zlib.compress(planes.tobytes(), 4)).decode()


def _quantised(values: np.ndarray) -> dict[str, Any]:
    """To 1/65535 of each column's range."""
    low, step = values.min(axis=0), np.ptp(values, axis=0) / 65535
    return {
        "low": low.tolist(),
        "step": step.tolist(),
        "data": _packed(np.rint((values - low) / np.where(step > 0, step, 1))),
    }


def _surface(field: Field) -> tuple[np.ndarray, np.ndarray]:
    """Its nodes, and its facets in the order of their solids. Fused solids each get the nodes that they share, to explode."""
    solids, count = field.solid[field.facet_tet], len(field.points)
    keys = (solids[:, None] * count + field.facets)[np.argsort(solids, kind="stable")]
    unique, facets = np.unique(keys, return_inverse=True)
    return unique % count, facets


def pack_mesh(field: Field) -> dict[str, Any]:
    """A part's cases share it."""
    nodes, facets = _surface(field)
    return {
        "nodes": len(nodes),
        "points": _quantised(field.points[nodes]),
        "facets": len(field.facets),
        "solidEnds": np.cumsum(np.bincount(field.solid[field.facet_tet])).tolist(),
        "corners": _packed(facets.reshape(-1, 6)),
    }


def _exponent(field: Field, values: np.ndarray, top: float) -> float:
    a, b, c = field.points[field.facets[:, :3].T]
    return colour_exponent(values[field.facets].mean(axis=1), np.linalg.norm(np.cross(b - a, c - a), axis=1), top)


def pack_values(field: Field, case: CaseResult) -> dict[str, Any]:
    nodes, scalars = _surface(field)[0], [field.von_mises, *field.stress.T]
    ranges = [
        colour_range(values, field.singular_zone, None if k else case.peak.von_mises)
        for k, values in enumerate(scalars)
    ]
    motions = {"displacement": field.displacement, **field.shapes}
    ranges += [((0.0, max(float(np.linalg.norm(motion, axis=1).max()), 1e-30)), False) for motion in motions.values()]
    others = {"plastic_zone": field.plastic_zone, "contact_pressure": field.contact_pressure}
    others["utilisation"] = field.utilisation if case.joint_stresses else None
    others = {name: values for name, values in others.items() if values is not None}
    names = [*COMPONENTS, *field.shapes, *others]
    ranges += [((0.0, max(float(values.max()), 1e-30)), False) for values in others.values()]
    limits = {name: [*limits, capped] for name, (limits, capped) in zip(names, ranges, strict=True)}
    if "utilisation" in limits:
        limits["utilisation"] = [0.0, 1.0, False]
    shown = {name: values for name, values in (others | {"von_mises": field.von_mises}).items() if name in _STRETCHED}
    return {
        "exponents": {name: _exponent(field, values, limits[name][1]) for name, values in shown.items()},
        "scalars": {name: _quantised(values[nodes, None]) for name, values in others.items()},
        "solids": list(case.solids),
        "section": np.round(field.critical_section, 2).ravel().tolist(),
        "stress": _quantised(np.column_stack([*scalars, field.singular_zone])[nodes]),
        "motions": {name: _quantised(motion[nodes]) for name, motion in motions.items()},
        "ranges": limits,
        "peak": case.peak.at,
        "peakText": peak_text(case.peak),
        "limit": case.limit,
        "markers": [vars(marker) for marker in case.markers],
    }
