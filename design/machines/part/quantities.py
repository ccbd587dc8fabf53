"""The FE quantities that an expected value or a limit may name."""

from collections.abc import Iterable

from ...axes import AXES, STRESS_AXES
from ...load_cases import Loading

_PROBE_UNITS = dict.fromkeys(["von_mises", *(f"stress_{axes}" for axes in STRESS_AXES)], "MPa")
_PROBE_UNITS |= dict.fromkeys(["displacement", *(f"displacement_{axis}" for axis in AXES)], "mm")
_SECTION_UNITS = {
    "membrane": "MPa",
    "bending": "MPa",
    "von_mises": "MPa",
    "force": "N",
    "moment": "N*m",
    "area": "mm^2",
}


def units_of(loading: Loading, probes: Iterable[str], sections: Iterable[str]) -> dict[str, str]:
    faces = [support.face for support in loading.supports]
    slings = [support.face for support in loading.supports if support.kind == "sling"]
    units = {"peak": "MPa", "max_displacement": "mm"}
    units |= {f"probes.{name}.{key}": unit for name in probes for key, unit in _PROBE_UNITS.items()}
    units |= {f"sections.{name}.{key}": unit for name in sections for key, unit in _SECTION_UNITS.items()}
    for table, unit in (("reactions", "N"), ("reaction_moments", "N*m")):
        units |= {f"{table}.{face}{ending}": unit for face in faces for ending in ("", *(f".{axis}" for axis in AXES))}
    units |= {f"sling_forces.{face}": "N" for face in slings}
    if loading.is_rigged:
        units |= {"tilt": "deg"} | {f"sling_angles.{face}": "deg" for face in slings}
    for table, unit in (("frequencies", "Hz"), ("buckling_factors", "1")):
        units |= {f"{table}.{k + 1}": unit for k in range(loading.given.mode_count(table))}
    return units
