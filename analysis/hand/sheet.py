"""The calculation sheet. A step's formula is the very text that is evaluated, so the two cannot disagree."""

import math
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cache
from types import CodeType
from typing import Any

from ...design.errors import refusal
from ...design.figures import figure
from ...design.units import GRAVITY, in_unit
from ..states import State

_FUNCTIONS: dict[str, Any] = {
    "__builtins__": {}, "pi": math.pi, "sqrt": math.sqrt, "cbrt": math.cbrt, "sin": math.sin, "cos": math.cos,
    "acos": math.acos, "atan": math.atan, "tanh": math.tanh, "ln": math.log, "abs": abs, "min": min, "max": max,
}  # fmt: skip


@dataclass(frozen=True)
class Quantity:
    value: float
    unit: str


@dataclass(frozen=True)
class Value:
    """One hand value in its `unit`. `formula` is a bare symbol where a solver found it, as `source` then says."""

    value: float
    unit: str
    title: str
    formula: str
    inputs: Mapping[str, Quantity]
    source: str
    where: str = ""


@dataclass(frozen=True)
class Check:
    """`where` is the governing pose or place. `state` is that of the FE value, and empty for a hand check.

    Where that value is only a bound, or has not converged, the true utilisation is `least_utilisation` or more.
    One that `is_fit` asks whether a part goes into another. A good fit is a close one, so it governs only if it fails.
    """

    demand: float
    capacity: float
    unit: str
    utilisation: float
    passed: bool
    title: str
    where: str = ""
    state: str = ""
    least_utilisation: float | None = None
    is_fit: bool = False

    @property
    def is_open(self) -> bool:
        """Whether a finer mesh, or another method, could still pass or fail it."""
        return self.state in (State.UNCONVERGED, State.OUT_OF_RANGE) and (self.least_utilisation or 0) <= 1

    @property
    def rank(self) -> tuple[bool, bool, float]:
        """A sort key, highest for the governing check. A bound counts by its least utilisation."""
        is_bound = self.state in (State.AT_LEAST, State.AT_MOST)
        utilisation = (self.least_utilisation or 0.0) if is_bound else self.utilisation
        return (
            not self.passed,
            not self.passed and not self.is_open,
            0.0 if self.is_fit and self.passed else utilisation,
        )


@dataclass(frozen=True)
class Diagram:
    """Curves over one abscissa, already in the units that the labels name."""

    title: str
    x_label: str
    y_label: str
    x: Sequence[float]
    curves: Mapping[str, Sequence[float]]


def judge(title: str, demand: float, capacity: float, unit: str, where: str = "") -> Check:
    # The allowance keeps a dimension that equals its limit from failing by round-off.
    passed = bool(demand <= capacity * (1 + 1e-12))
    return Check(in_unit(demand, unit), in_unit(capacity, unit), unit, float(demand / capacity), passed, title, where)


def judge_between(
    title: str, value: float, least: float | None, most: float | None, unit: str, where: str = ""
) -> Check:
    """Against the nearer of a user's limits, which like the value may be zero or negative."""
    sides = [(least, value)] * (least is not None) + [(value, most)] * (most is not None)
    checks = [_judge_signed(title, demand or 0.0, capacity or 0.0, unit, where) for demand, capacity in sides]
    return max(checks, key=lambda check: check.utilisation)


def _judge_signed(title: str, demand: float, capacity: float, unit: str, where: str) -> Check:
    """Where a ratio would mean nothing, the utilisation is 1 plus the excess over the larger of the two."""
    if demand >= 0 and capacity > 1e-12 * demand:
        return judge(title, demand, capacity, unit, where)
    utilisation = max(1 + (demand - capacity) / (max(abs(demand), abs(capacity)) or 1.0), 0.0)
    return Check(
        in_unit(demand, unit), in_unit(capacity, unit), unit, utilisation, utilisation <= 1 + 1e-12, title, where
    )


@cache
def _compiled(formula: str) -> tuple[str, CodeType]:
    symbol, expression = formula.split(" = ")
    return symbol, compile(expression, formula, "eval")


def evaluated(formula: str, **symbols: Any) -> Any:
    """A step's formula without recording it, to search for the place or pose at which to take the step."""
    return eval(_compiled(formula)[1], _FUNCTIONS, symbols)


@dataclass
class Sheet:
    """Collects values and checks in order. Symbols stay defined until they are given again."""

    values: dict[str, Value] = field(default_factory=dict)
    checks: dict[str, Check] = field(default_factory=dict)
    diagrams: dict[str, Diagram] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    not_assessed: list[str] = field(default_factory=list)
    safeties: dict[str, float] = field(default_factory=dict)  # that each table requires against collapse and buckling
    metals: dict[str, Any] = field(default_factory=dict)  # each table's behaviour beyond yield, for the FE
    poses: dict[str, Any] = field(default_factory=dict)  # that govern, for the FE to take up
    spans: dict[str, Any] = field(default_factory=dict)  # where each member's beam values apply
    idle: float = 0.4  # of its limit; a part below this does not govern, and its FE peak converges relative to that
    service: Any = None  # the duty, if fatigue is assessed
    throats: dict[str, Any] = field(default_factory=dict)  # each weld's strength, for the FE to take up
    _results: dict[str, float] = field(default_factory=dict)
    _symbols: dict[str, tuple[float, str]] = field(default_factory=lambda: {"g": (GRAVITY, "m/s^2")})

    def __getitem__(self, value_id: str) -> float:
        """An earlier value, in internal units."""
        return self._results[value_id]

    def has(self, value_id: str) -> bool:
        return value_id in self._results

    def peak_limit(self, table: str) -> float:
        """On local stress, which is higher where the part may yield."""
        return self[f"{table}.{'shakedown_limit' if self.metals[table].proof_factor else 'allowable_peak'}"]

    def copy(self) -> "Sheet":
        return Sheet(**{name: copy(attribute) for name, attribute in vars(self).items()})

    def branch(self) -> "Sheet":
        """For a further load case: it knows all that this one does, and records only what is new."""
        return replace(self.copy(), values={}, checks={}, diagrams={})

    def adopt(self, branch: "Sheet", prefix: str) -> None:
        self.values |= {prefix + key: value for key, value in branch.values.items()}
        self._results |= {prefix + key: branch[key] for key in branch.values}
        self.checks |= {prefix + key: check for key, check in branch.checks.items()}
        self.warnings += [warning for warning in branch.warnings if warning not in self.warnings]

    def given(self, unit: str, /, **symbols: float) -> None:
        """Define symbols from internal values; `unit` is the one in which they are shown."""
        self._symbols.update({symbol: (float(value), unit) for symbol, value in symbols.items()})

    def step(self, value_id: str, title: str, formula: str, unit: str, source: str, where: str = "") -> float:
        """Evaluate `formula` ("M = F * a") and record it. Formulas are the program's own, never a user's text."""
        symbol, code = _compiled(formula)
        used = {name: self._symbols[name] for name in code.co_names if name not in _FUNCTIONS}
        try:
            result = float(eval(code, _FUNCTIONS, {name: value for name, (value, _) in used.items()}))
        except (ArithmeticError, ValueError, TypeError):
            result = math.nan
        inputs = {name: Quantity(in_unit(value, shown), shown) for name, (value, shown) in used.items()}
        return self._keep(
            value_id, symbol, result, Value(in_unit(result, unit), unit, title, formula, inputs, source, where)
        )

    def found(
        self, value_id: str, title: str, symbol: str, result: float, unit: str, source: str, where: str = ""
    ) -> float:
        """Record a value that comes from a table, the statics solver or an envelope."""
        value = Value(in_unit(result, unit), unit, title, symbol, {}, source, where)
        return self._keep(value_id, symbol, float(result), value)

    def record(self, value_id: str, result: float, value: Value) -> None:
        """A value that was worked out elsewhere, as a user's formula is. It defines no symbol here."""
        self.values[value_id], self._results[value_id] = value, result

    def check(self, check_id: str, title: str, demand: float, capacity: float, unit: str, where: str = "") -> None:
        if capacity <= 0:
            raise refusal(check_id, f"{title}: these inputs leave no capacity at all", "Check this part's dimensions")
        self.checks[check_id] = judge(title, demand, capacity, unit, where)

    def fit(self, check_id: str, title: str, size: float, room: float, unit: str = "mm") -> None:
        self.checks[check_id] = replace(judge(title, size, room, unit), is_fit=True)

    def at_most(self, value_id: str, limit: float) -> None:
        value = self.values[value_id]
        self.check(value_id, value.title, self[value_id], limit, value.unit, value.where)

    def at_least(self, value_id: str, required: float) -> None:
        value = self.values[value_id]
        self.check(value_id, value.title, required, self[value_id], value.unit, value.where)

    def _keep(self, value_id: str, symbol: str, result: float, value: Value) -> float:
        if not math.isfinite(result):
            inputs = ", ".join(
                f"{name} = {figure(given.value, 6)} {given.unit}" for name, given in value.inputs.items()
            )
            raise refusal(value_id, f"{value.formula} has no finite value", f"Check its inputs: {inputs}")
        self.record(value_id, result, value)
        self._symbols[symbol] = (result, value.unit)
        return result
