"""What a sweep and a sizing found, as tables, CSV, JSON and a plot. A row is one variant, as it stands in JSON."""

import csv
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..analysis.states import State
from ..design.figures import fe_figure
from ..design.units import in_unit, parse_quantity, split_quantity
from .result import FORMAT
from .tables import Grid
from .wording import as_cell, caveats, figure, percent, plain

Row = dict[str, Any]
_MOST_SHOWN = 60
_MOST_PLOTTED_KEYS = 4


def _word(row: Row, draft: bool) -> str:
    is_beyond = any(check["state"] == State.OUT_OF_RANGE for check in row["checks"].values())
    why_open = "ERROR" if row["error"] else "OUT OF RANGE" if is_beyond else "UNCONVERGED"
    word = {0: "passes", 1: "FAILS", 2: "INVALID", 3: why_open}[row["status"]]
    return f"{word} (draft)" if draft and "cases" in row else word


def outcome_of(row: Row, draft: bool) -> str:
    reason = row["error"] or f"{row['governing']} at a utilisation of {row['utilisation']:.2f}"
    return f"{_word(row, draft)}, {reason}"


def _grid(title: str, keys: Sequence[str], rows: Sequence[Row], draft: bool, notes: Sequence[str] = ()) -> Grid:
    cells = []
    for row in rows:
        peaks = [case["peak"] for case in row.get("cases", {}).values()]
        peak = max(peaks, key=lambda case_peak: case_peak["von_mises"], default=None)
        cells.append((
            *(row["set"].get(key, "") for key in keys), figure(row["mass"]) if row["mass"] else "", _word(row, draft),
            "" if row["utilisation"] is None else f"{row['utilisation']:.2f}", row["error"] or row["governing"] or "",
            f"{fe_figure(peak['von_mises'])} MPa ({peak['state']})" if peak else "",
        ))  # fmt: skip
    headings = (*keys, "mass (kg)", "result", "utilisation", "governing check", "highest FE peak")
    width = len(headings) - (not any(line[-1] for line in cells))
    flagged = [k for k, row in enumerate(rows) if not row["passed"]]
    return Grid(title, headings[:width], [line[:width] for line in cells], ("mass (kg)", "utilisation"), flagged, notes)


@dataclass(frozen=True)
class Sweep:
    """`warnings` are about the design file and the table. Each row has its own beside them."""

    machine: str
    name: str
    keys: Sequence[str]
    rows: Sequence[Row]
    folder: Path
    fe: bool
    draft: bool
    warnings: Sequence[str] = ()

    @property
    def exit_status(self) -> int:
        """That of the variant that fared best."""
        return min(row["status"] for row in self.rows)

    @property
    def plotted_texts(self) -> list[str]:
        keys = self.keys[:_MOST_PLOTTED_KEYS]
        return [self.name, *keys, *{row["set"].get(key, "") for row in self.rows for key in keys}]

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "machine": self.machine,
            "name": self.name,
            "fe": self.fe,
            "draft": self.draft,
            "warnings": list(self.warnings),
            "variants": self.rows,
        }

    def grid(self) -> Grid:
        kind = "provisionally, on draft meshes" if self.draft else "by hand and FE" if self.fe else "the hand checks"
        title = f"{self.name}: {sum(row['passed'] for row in self.rows):,} of {len(self.rows):,} variants pass {kind}"
        notes = [f"… and {len(self.rows) - _MOST_SHOWN:,} more in sweep.csv"] * (len(self.rows) > _MOST_SHOWN)
        if remarks := self.rows[0].get("remarks"):
            notes.append(f"Carried into sweep.csv as text, and not used: {', '.join(remarks)}.")
        if warned := sum(bool(row["warnings"]) for row in self.rows):
            notes.append(f"{warned:,} of the variants have warnings, which are in sweep.csv.")
        warnings, open_ = (
            dict.fromkeys(caveat for row in self.rows for caveat in row[key]) for key in ("warnings", "not_assessed")
        )
        notes += caveats(warnings, list(open_))
        return _grid(title, self.keys, self.rows[:_MOST_SHOWN], self.draft, [*notes, f"Files: {self.folder}"])


@dataclass(frozen=True)
class Sized:
    """`best` is the winner or, if there is no `file`, the candidate that came closest."""

    machine: str
    name: str
    keys: Sequence[str]
    best: Row
    original_mass: float | None
    candidates: int
    passed_by_hand: int
    refused: Sequence[Row]
    file: Path | None
    draft: bool

    @property
    def mass_saved(self) -> float | None:
        return self.original_mass - self.best["mass"] if self.file and self.original_mass else None

    def to_dict(self) -> dict[str, Any]:
        about = {
            name: getattr(self, name)
            for name in ("draft", "original_mass", "mass_saved", "candidates", "passed_by_hand", "refused")
        }
        best = {key: value for key, value in self.best.items() if key != "values"}
        return {
            "format": FORMAT,
            "machine": self.machine,
            "name": self.name,
            **best,
            "file": self.file and str(self.file),
            **about,
        }

    def lines(self) -> list[str]:
        settings = ", ".join(f"{key} = {self.best['set'][key]}" for key in self.keys if key in self.best["set"])
        count = f"Of {self.candidates:,} candidates, {self.passed_by_hand:,} pass the hand checks"
        count += f"; FE or CAD refused {len(self.refused)} of them." if self.refused else "."
        if not self.file:
            return [f"NOTHING PASSES: {self.name}", count, f"Closest: {settings}: {outcome_of(self.best, self.draft)}"]
        mass = f"Mass of the sized parts: {figure(self.best['mass'])} kg"
        if (saved := self.mass_saved) and self.original_mass:
            change = f"{figure(abs(saved), 3)} kg ({percent(abs(saved) / self.original_mass)})"
            mass += f", {change} {'less' if saved > 0 else 'more'} than before"
        unjudged = sum(row["status"] == 3 for row in self.refused)
        return [
            f"{'DRAFT, PROVISIONALLY PASSES' if self.draft else 'PASSES'}: {self.name}, with {settings}",
            f"{mass}.",
            f"The check that binds: {self.best['governing']}, at a utilisation of {self.best['utilisation']:.2f}.",
            count + f" {unjudged} of them could not be judged, so a lighter one may pass." * bool(unjudged),
            *caveats(self.best["warnings"], self.best["not_assessed"]),
            f"Design file: {self.file}",
        ]

    def grid(self) -> Grid:
        return _grid("Refused by FE or CAD", self.keys, self.refused, self.draft)


def _lines(sweep: Sweep) -> Iterable[list[Any]]:
    checks = list(dict.fromkeys(key for row in sweep.rows for key in row["checks"]))
    cases = list(dict.fromkeys(key for row in sweep.rows for key in row.get("cases", ())))
    peaks = {"von_mises": "peak (MPa)", "error": "peak error", "state": "peak state"}
    remarks = list(sweep.rows[0].get("remarks", ()))
    yield [
        *sweep.keys, *remarks, "passed", "result", "mass (kg)", "governing", "utilisation",
        *(f"{key} utilisation" for key in checks),
        *(f"{key} {label}" for key in cases for label in peaks.values()), "error", "warnings",
    ]  # fmt: skip
    for row in sweep.rows:
        yield [
            *(row["set"].get(key) for key in sweep.keys), *(row["remarks"][remark] for remark in remarks),
            row["passed"],
            _word(row, sweep.draft), row["mass"], row["governing"],
            row["utilisation"], *(row["checks"].get(key, {}).get("utilisation") for key in checks),
            *(row.get("cases", {}).get(key, {"peak": {}})["peak"].get(name) for key in cases for name in peaks),
            row["error"], " ".join(row["warnings"]),
        ]  # fmt: skip


def write_sweep(sweep: Sweep, folder: Path) -> None:
    (folder / "sweep.json").write_text(json.dumps(sweep.to_dict()), encoding="utf-8")
    with (folder / "sweep.csv").open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(map(as_cell, line) for line in _lines(sweep))
    if rows := [row for row in sweep.rows if row["utilisation"] is not None]:
        _plot(sweep, rows, folder / "sweep.png")


def _abscissa(key: str, rows: Sequence[Row]) -> tuple[str, list[Any]]:
    """Numbers in the first value's unit, or else the values as text."""
    texts = [row["set"].get(key, "as in the file") for row in rows]
    try:
        unit = split_quantity(texts[0])[1]
        return f"{key} ({unit})" if unit else key, [
            in_unit(parse_quantity(text, unit), unit) if unit else split_quantity(text)[0] for text in texts
        ]
    except ValueError:
        return key, [plain(text)[:24] for text in texts]


def _plot(sweep: Sweep, rows: Sequence[Row], path: Path) -> None:
    from matplotlib.ticker import MaxNLocator

    from .pictures.plots import canvas

    panels = [
        ("mass (kg)", [row["mass"] for row in rows]),
        *(_abscissa(key, rows) for key in sweep.keys[:_MOST_PLOTTED_KEYS]),
    ]
    with canvas(min(len(panels), 3) * 4.2, 3.8 * (1 + (len(panels) > 3)), "".join(sweep.plotted_texts)) as drawing:
        drawing.suptitle(plain(sweep.name)[:80] + " (draft)" * sweep.draft)
        for k, (label, x) in enumerate(panels, 1):
            axes: Any = drawing.add_subplot(1 + (len(panels) > 3), min(len(panels), 3), k)
            axes.plot(x, [row["utilisation"] for row in rows], linestyle="none")  # keeps text values in their order
            for passed, name, colour, marker in (
                (True, "passes", "#1e7b3c", "o"),
                (False, "does not pass", "#b3261e", "x"),
            ):
                points = [(at, row["utilisation"]) for at, row in zip(x, rows, strict=True) if row["passed"] == passed]
                axes.scatter(
                    [at for at, _ in points],
                    [height for _, height in points],
                    s=16,
                    color=colour,
                    marker=marker,
                    label=name,
                )
            axes.axhline(1, color="black", linewidth=0.8)
            axes.set(xlabel=plain(label), ylabel="governing utilisation")
            if max(row["utilisation"] for row in rows) > 8:
                axes.set_yscale("log")
            if isinstance(x[0], str):
                axes.xaxis.set_major_locator(MaxNLocator(16, integer=True))
                axes.tick_params(axis="x", labelrotation=90)
        drawing.axes[0].legend()
        drawing.savefig(path, dpi=110)
