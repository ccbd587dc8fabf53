"""The user's formulas and expected values, as steps and checks of the sheet."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from .....design.errors import MODELLING, DesignError, at_position, refusal
from .....design.formulas.amounts import Amount
from .....design.formulas.tables import Formula, expression_of, is_expression
from .....design.formulas.travel import Route
from .....design.formulas.worksheet import Expression, Worked, Worksheet, formula_key, quantity_of
from .....design.load_cases import Expectation, amount_of
from .....design.machines.part import OwnPart
from .....design.units import in_unit
from ...sheet import Check, Quantity, Sheet, Value, judge_between

_STEPS = {1: 100, 2: 12}  # of each travel, by the number of inputs that travel
_HALVINGS = 10


def _operands(worked: Worked) -> Mapping[str, Quantity]:
    numbers = {name: each for name, each in worked.operands.items() if isinstance(each.value, Amount) and each.unit}
    return {name: Quantity(in_unit(each.amount.value, each.unit), each.unit) for name, each in numbers.items()}


def _step(symbol: str, expression: str, worked: Worked) -> dict[str, Any]:
    """The formula and the inputs of a value that an expression gives."""
    return {"formula": f"{symbol} = {' '.join(expression_of(expression).split())}", "inputs": _operands(worked)}


def enter_formulas(sheet: Sheet, design: OwnPart) -> None:
    """A check that depends on a travelling input is taken at its worst position."""
    routes = [design.route_of(travel) for travel in _travels(design)]
    for number, formula in enumerate(design.formulas):
        entry = _Entry(number, formula)
        moving = [
            route for route in routes if any(each.name in entry.inputs(design.worksheet) for each in route.travels)
        ]
        worksheet, where = design.worksheet, _as_given(design.worksheet, moving)
        if entry.is_check and moving:
            worksheet, where = max((entry.at_worst(worksheet, route) for route in moving), key=entry.utilisation_on)
        entry.write(sheet, worksheet, where)


def _travels(design: OwnPart) -> list[dict[str, str]]:
    every = [*(case.travel for case in design.cases), *(loading.travel for loading in design.loadings)]
    return [travel for k, travel in enumerate(every) if travel and travel not in every[:k]]


def _as_given(worksheet: Worksheet, routes: list[Route]) -> str:
    names = dict.fromkeys(travel.name for route in routes for travel in route.travels)
    return ", ".join(f"{name} = {worksheet[f'inputs.{name}']}" for name in names)


class _Entry:
    """One of [[formulas]], to be read on the worksheet of any position."""

    def __init__(self, number: int, formula: Formula) -> None:
        self._number, self._formula, self._key = number, formula, formula_key(number)
        self._limits = {
            name: given for name in ("at_least", "at_most") if (given := getattr(formula, name)) is not None
        }
        self.is_check = bool(self._limits)

    def inputs(self, worksheet: Worksheet) -> frozenset[str]:
        """Those that it or its limits rest on."""
        limits = [self._limit(worksheet, name)[1] for name in self._limits]
        return worksheet[self._key].inputs.union(*limits)

    def _limit(self, worksheet: Worksheet, name: str) -> tuple[float, frozenset[str]]:
        given, unit = self._limits[name], worksheet[self._key].unit
        try:
            if not is_expression(given):
                return amount_of(given, unit), frozenset()
            worked = worksheet.evaluate(expression_of(given), after=self._number)
            return quantity_of(worked, given, unit, weight_as_mass=True), worked.inputs
        except ValueError as error:
            raise refusal(f"formulas.{self._number}.{name}", str(error)) from None

    def _check(self, worksheet: Worksheet, where: str) -> Check:
        worked, limits = worksheet[self._key], {name: self._limit(worksheet, name)[0] for name in self._limits}
        title = self._formula.title or self._formula.symbol
        return judge_between(
            title, worked.amount.value, limits.get("at_least"), limits.get("at_most"), worked.unit, where
        )

    def utilisation_on(self, place: tuple[Worksheet, str]) -> float:
        return self._check(*place).utilisation

    def at_worst(self, worksheet: Worksheet, route: Route) -> tuple[Worksheet, str]:
        def place(point: tuple[float, ...]) -> tuple[Worksheet, str]:
            try:
                return worksheet.at(route.position(point)), route.text(point)
            except DesignError as error:
                raise at_position(error, route.text(point)) from None

        steps = _STEPS[len(route.travels)]
        return place(route.worst(lambda point: self.utilisation_on(place(point)), steps, _HALVINGS))

    def write(self, sheet: Sheet, worksheet: Worksheet, where: str) -> None:
        formula, worked = self._formula, worksheet[self._key]
        size, title = worked.amount.value, formula.title or formula.symbol
        value = Value(
            in_unit(size, worked.unit), worked.unit, title, formula.formula, _operands(worked), formula.note, where
        )
        sheet.record(formula.value_id, size, value)
        for name, given in ((name, given) for name, given in self._limits.items() if is_expression(given)):
            limit, operands = (
                self._limit(worksheet, name)[0],
                worksheet.evaluate(expression_of(given), after=self._number),
            )
            step = _step(f"{formula.symbol}_{name.removeprefix('at_')}", given, operands)
            sheet.record(
                f"{formula.value_id}.{name}",
                limit,
                replace(value, value=in_unit(limit, worked.unit), title=f"{title}: its limit", source="", **step),
            )
        if self.is_check:
            sheet.checks[formula.value_id] = check = self._check(worksheet, where)
            if check.passed and list(self._limits) == ["at_most"] and -check.demand > check.capacity > 0:
                sheet.warnings.append(
                    f"{MODELLING}{formula.value_id} passes only because it is negative: its size is over the limit. "
                    "If the sign does not matter, use abs()."
                )


def expected_value(expected: Expectation, unit: str, where: str) -> Value:
    """An expression is shown with its numbers."""
    size, source = amount_of(expected.value, unit), expected.note or "design file"
    value = Value(in_unit(size, unit), unit, f"Expected {expected.of}", "x", {}, source, where)
    given = expected.value
    return replace(value, **_step("expected", given, given.worked())) if isinstance(given, Expression) else value
