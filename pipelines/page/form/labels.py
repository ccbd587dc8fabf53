"""Keys, and the messages that name them, in an engineer's words."""

import re
from collections.abc import Collection

from ....design.axes import AXES
from ..documents.data import Steps

# Only those that their own name, without its underscores, does not explain. "table.key" goes before "key",
# and ".key" is one outside any table.
_LABELS = {
    "acceleration": "acceleration (gravity)",
    "acceptance": "acceptance criterion",
    "all": "use every face that matches",
    "along": "holds along",
    "at": "point",
    "loads.at": "acts at",
    "axial": "holds along its axis too",
    "balanced_occupancy": "share of riders that is balanced",
    "between": "cycles between the cases",
    "buckling": "number of buckling modes",
    "bush_diameter": "outer diameter of the cylinder's eye",
    "cases": "load cases",
    "category": "detail category",
    "duty.category": "design category (ASME BTH-1)",
    "centre_factor": "centre of gravity factor",
    "check": "check its strength",
    "combinations": "load combinations",
    "circle": "bolt circle diameter",
    "class": "property class",
    "code": "design code",
    "collapse": "follow the load up to failure",
    "fatigue.corners": "sharp inner corners are",
    "cycles": "load cycles",
    "cylinder_at": "position of the cylinder's pin",
    "supports.displacement": "imposed displacement",
    "faces.diameter": "every hole of diameter",
    "drum_ends": "rope ends on the drum",
    "dynamic_rating": "dynamic load rating C",
    "elastic_modulus": "Young's modulus",
    "elongation": "elongation at fracture",
    "expect": "hand values",
    "factors": "factors on the cases",
    "falls": "rope falls",
    "form": "stock form",
    "part.gap": "gap that still touches",
    "friction": "friction coefficient",
    "guided": "its pin cannot rock",
    "frame.stub_diameter": "diameter of the rotator's stub",
    "haz_yield_strength": "yield strength beside welds",
    "hole": "hole diameter",
    ".lift": "lift factors (DNV)",
    "longest_gap": "longest gap that a bolt crosses",
    "lower_at": "position of the lower pin",
    "materials": "own materials",
    "max_angle": "largest angle",
    "max_pressure": "highest pressure",
    "max_speed": "highest speed",
    "max_tilt": "largest tilt",
    "min_angle": "smallest angle",
    "min_ratio": "least ratio D/d",
    "equaliser_min_ratio": "least ratio D/d of the equaliser",
    "modes": "number of natural frequencies",
    "named": "named in the script",
    "near": "points on it",
    "nonlinear": "show the nonlinear analysis",
    "normal": "square to",
    "notch_factor": "stress concentration factor Kt",
    "of": "quantity",
    "off_centre": "offset of the centre of gravity",
    "pairs": "further pairs of load lugs",
    "parameters": "script parameters",
    "parent_category": "detail category of the parent metal",
    "peak_safety": "safety factor on local stress",
    "per_sheave": "bearings for each sheave",
    "pin_turns": "the pin turns under load",
    "poisson_ratio": "Poisson's ratio",
    ".project": "title block",
    "rated": "working load limit (WLL)",
    "reach_over_sag": "least ratio of reach to deflection",
    "required_buckling_safety": "safety factor against buckling",
    "required_safety": "required safety factor",
    "required_stability": "safety factor against tipping",
    "required_static_safety": "static safety factor s₀",
    "rod": "rod diameter",
    "safety": "partial factor for fatigue",
    "select": "CadQuery selector",
    "shank": "plain shank through the holes",
    "skew": "skew load factor",
    "slip": "no slip in the limit state",
    "supports.length": "length of the leg",
    "spectrum.share": "share of the full range",
    "side_share": "side load, as a share",
    "sides": "welded sides",
    "part.materials": "material of the solid",
    "part.solids": "solids to keep (numbers)",
    "spectrum": "load spectrum",
    "static_rating": "static load rating C₀",
    "step": "STEP file",
    "part.thickness": "stock thickness, for the strength",
    "tapped": "the last hole is tapped",
    "through": "axis passes through",
    "to": "rope goes to",
    "toe_category": "detail category of weld toes",
    "bolts.torque": "tightening torque",
    "touching": "solids that touch are",
    "travel": "inputs that travel",
    "traverse": "traverse (crosshead)",
    "upper_at": "position of the upper pin",
    "weight_at": "position of the counterweight",
    "within": "only inside a box",
    "wll": "working load limit (WLL)",
}
KINDS = {
    "supports": {
        "fixed": "fixed support",
        "sliding": "sliding support",
        "resting": "resting on a floor",
        "pinned": "pinned hole",
        "bearing": "bearing support (pin or seat)",
        "held": "roller support (on average)",
        "sling": "sling",
        "elastic": "elastic support",
    },
    "loads": {
        "force": "force",
        "bearing": "bearing load (pin in a hole)",
        "pressure": "pressure",
        "moment": "moment",
        "mass": "mass",
        "gravity": "gravity",
        "spin": "spin",
    },
}
HELP = {
    "acceptance": "Plastic lets the part yield locally, and limits its permanent set.",
    "along": "x, y, z, or a vector like 0, 1, 1",
    "at_most": "A quantity, or an expression like = span / 500",
    "check": "Without it, this is only a part of combinations, or has only limits.",
    "formula": "Like M = F * a",
    "named": "Like lug.hole. A comma parts several.",
    "between": "Choose none for the unloaded part.",
    "near": "x, y, z. A semicolon parts several points.",
    "normal": "x, y, z, or a vector like 0, 1, 1",
    "axis": "x, y, z, or a vector like 0, 1, 1",
    "sides": "Like +y, or y for both sides. Empty is all round.",
    "preload": "A force, or full for 0.7 of the tensile strength. Empty is snug tight.",
    "pressure": "A positive pressure pushes on the face.",
}
_LISTS = "solids", "between", "along", "sides", "near", "materials"  # whose positions are no axes
_ENTRY_NOUNS = {
    "cases": "case", "supports": "support", "loads": "load", "expect": "hand value", "joints": "joint",
    "bolts": "bolt group",
    "welds": "weld", "fatigue": "fatigue cycle", "spectrum": "block", "pairs": "pair", "sections": "section",
    "faces": "face", "probes": "probe", "materials": "material", "parameters": "parameter",
    "inputs": "input", "formulas": "formula", "combinations": "combination", "limits": "limit", "factors": "factor",
    "travel": "travel",
}  # fmt: skip
# The command line's advice, which is about a text file, and what the page says in its place.
_ON_THE_PAGE = {
    r"Write it in quotes with one, such as": "Give one, such as",
    r"Add it; `liftwright new` writes a complete file to compare with": "Enter it",
    r"Give a table with one, or a name from `liftwright materials`": "Choose one from the list, or give its own values",
    r"Give it in a table: \{.*\}": "Give it among the material's own values",
    r"Give one of select, near, named and diameter; `liftwright faces` lists them": "Pick its faces in the 3D view",
    r"is missing. Give a load; only a case of modes alone needs none": "has none yet. Click a face, and give it a load",
    r"needs one selector": "has no place on the part",
    r"An? \w+ (support|load) has the keys .*": "Enter it",
    r"is not in \[faces\]": "is not a named face",
    r"Name it in a \[faces\] table": "Pick it in the 3D view",
    r"(Some candidates|The nearest are): .*": "Pick the face again in the 3D view",
    r"; `liftwright faces` lists them": "",
    r"unknown key": "is not a known input",
    r"\[\[(\w+)\]\]": lambda match: match[1].capitalize(),
    r'(?<=\w) = "(\w+)"': r" = \1",
    r"^part/": "Case ",
    r"Add it to \[inputs\]|Give it in \[inputs\]": "Add it to the inputs",
    "`": "",
}


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def label_of(steps: Steps) -> str:
    """Of the last step."""
    names = [step for step in steps if isinstance(step, str)]
    return _LABELS.get(".".join(["", *names][-2:])) or _LABELS.get(names[-1]) or names[-1].replace("_", " ")


def entry_noun(steps: Steps) -> str:
    """What one entry of this list or named table is called."""
    return _ENTRY_NOUNS.get(steps[-1], "entry")


def entry_label(steps: Steps) -> str:
    """Of a list's entry. A beam's outer lugs are its first pair, and are not in the list."""
    return f"{entry_noun(steps[:-1])} {steps[-1] + (2 if steps[0] == 'pairs' else 1)}"


def full_label(key: str) -> str:
    """ "cases.0.loads.1.force" is "case 1 › load 2 › force"."""
    steps, words = tuple(int(step) if step.isdecimal() else step for step in key.split(".")), []
    for k, step in enumerate(steps):
        if isinstance(step, str):
            words.append(step if k and steps[k - 1] in _ENTRY_NOUNS else label_of(steps[: k + 1]))
        elif k and steps[k - 1] in _ENTRY_NOUNS and steps[k - 1] != "materials":
            words[-1] = entry_label(steps[: k + 1])
        else:
            is_vector = k and step < 3 and steps[k - 1] not in _LISTS
            words.append(AXES[step] if is_vector else str(step))
    return " › ".join(words)


def reworded(text: str, tables: Collection[str]) -> str:
    """A message for the page. Keys that start with one of the `tables` get their labels, but not within quotes."""
    for pattern, replacement in _ON_THE_PAGE.items():
        text = re.sub(pattern, replacement, text)

    def in_words(match: re.Match[str]) -> str:
        word = match[0]
        is_file = word.lower().endswith((".step", ".stp", ".py", ".toml")) and word != "part.step"
        if word.startswith('"') or is_file or "/" in word or "\\" in word:
            return word
        return (
            full_label(word)
            if word.partition(".")[0] in tables and "." in word
            else _LABELS.get(word, word)
            if "_" in word
            else word
        )

    return re.sub(r'"[^"]*"|[\w/\\-]+(?:\.[\w/\\-]+)*', lambda match: _without_underscores(in_words(match)), text)


def _without_underscores(word: str) -> str:
    return word.replace("_", " ") if re.fullmatch(r"[a-z]{2,}(_[a-z]{2,})+", word) else word
