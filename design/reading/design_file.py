"""From a design file to a validated `Design`."""

import copy
import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from ..catalogues.material_notes import material_warnings
from ..catalogues.materials import Definitions, Material
from ..errors import MODELLING, DesignError, Problem, refusal, suggest
from ..formulas.parsing import NAME
from ..formulas.tables import Calculation, expression_of, is_expression
from ..formulas.worksheet import Worksheet
from ..machines import EXAMPLES, MACHINES, example_names, schema_of
from ..schema import Spec
from . import overrides
from .text import adding_to_errors, read_text, without_code_fence
from .thousands import point_warnings

Schema = TypeVar("Schema", bound=BaseModel)
Defaults = Callable[[Spec], Mapping[str, Any]]


@dataclass(frozen=True)
class DesignFile:
    """A design file, parsed but not yet validated."""

    label: str  # as the user named it
    path: Path
    text: str
    data: dict[str, Any]
    warnings: tuple[str, ...]

    @property
    def schema(self) -> type[Spec]:
        return schema_of(_machine(self.data))


@dataclass(frozen=True)
class Design:
    """A validated design: its file, the changes made to it, and the resulting values in N, mm and s."""

    file: DesignFile
    changes: Mapping[str, Any]
    data: dict[str, Any]
    spec: Spec
    assumed: Mapping[str, Any]  # the keys that it leaves out

    @property
    def machine(self) -> str:
        return self.spec.machine

    @property
    def name(self) -> str:
        return self.spec.name or self.file.path.stem

    @property
    def text(self) -> str:
        """The input as used."""
        return overrides.rewrite(self.file.text, self.changes)

    @property
    def worksheet(self) -> Worksheet | None:
        """Of an own part."""
        return getattr(self.spec, "worksheet", None)

    @property
    def variable_keys(self) -> list[str]:
        """The file's keys that a table may vary."""
        return [key for key, _ in entries(self.data) if key not in ("machine", "format")]

    @property
    def reading_warnings(self) -> tuple[str, ...]:
        """Where the input may have been misread: a guessed encoding, or a point that may group thousands."""
        as_typed = copy.deepcopy(_as_typed(self.file.text))
        overrides.apply(as_typed, self.changes, parse_float=str)
        return (*self.file.warnings, *point_warnings(entries(as_typed)))

    @property
    def warnings(self) -> tuple[str, ...]:
        cut_off = [
            f"{key} was set to a value, so it no longer follows the inputs, while the formulas still do. Set an input instead."
            for key, value in entries(self.file.data)
            if key.startswith("part.parameters.")
            and is_expression(value)
            and not is_expression(self.changes.get(key, value))
        ]
        travelling = {f"inputs.{name}" for case in getattr(self.spec, "cases", ()) for name in case.travel}
        cut_off += [
            f"{key} was set, but a case runs it through its travel all the same."
            for key in self.changes
            if key in travelling
        ]
        return (
            *self.reading_warnings,
            *(f"{MODELLING}{warning}" for warning in cut_off),
            *material_warnings(materials_in(self.spec)),
        )


@lru_cache
def _as_typed(text: str) -> dict[str, Any]:
    """The file's data with its floats left as text, since as a float 120.000 is only 120.0."""
    return tomllib.loads(text, parse_float=str)


def value_of_expression(given: Any, worksheet: Worksheet | None) -> str:
    """With its unit, to be shown beside it. Empty for any other value, and for a text that only looks like one."""
    if isinstance(given, list):
        values = [value_of_expression(each, worksheet) for each in given]
        return ", ".join(value or str(each) for value, each in zip(values, given, strict=True)) * any(values)
    with suppress(ValueError):
        return str(worksheet.evaluate(expression_of(given))) if worksheet and is_expression(given) else ""
    return ""


def materials_in(table: object, prefix: str = "") -> Iterator[tuple[str, Material]]:
    if isinstance(table, Material):
        yield prefix[:-1], table
    elif isinstance(table, BaseModel | dict):
        for key, value in dict(table).items():
            yield from materials_in(value, f"{prefix}{key}.")


def read_file(source: str | Path) -> DesignFile:
    """`source` is a path, or the name of a built-in example."""
    label = str(source)
    path = EXAMPLES / f"{label}.toml" if label in example_names() and not Path(label).is_file() else Path(label)
    try:
        text, warnings = read_text(path)
    except DesignError:
        if re.fullmatch(r"[\w-]{1,40}", label) and not path.exists():
            raise refusal(
                "", "is neither a file nor a built-in example", suggest(label, example_names()), label
            ) from None
        raise
    with adding_to_errors(warnings):
        return parsed(label, path, text, warnings)


def parsed(label: str, path: Path, text: str, warnings: tuple[str, ...] = ()) -> DesignFile:
    # Outside strings TOML refuses the no-break spaces that come with text pasted from documents.
    text = re.sub("[\u00a0\u2007\u2009\u202f]", " ", text)
    if text.lstrip().startswith(("```", "~~~")):
        text = without_code_fence(text)
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        remedy = 'Put a value with a unit or a decimal comma in straight quotes: width = "180 mm"'
        raise refusal(_line_at(text, str(error)), f"not valid TOML: {error}", remedy, label) from None
    return DesignFile(label, path.absolute(), text, data, warnings)


def _line_at(text: str, message: str) -> str:
    match = re.search(r"at line (\d+)", message)
    return text.split("\n")[int(match[1]) - 1].strip()[:80] if match else ""


def design_of(file: DesignFile, changes: Mapping[str, Any], choose_sizes: Defaults) -> Design:
    """`choose_sizes` gives the defaults that take a calculation. It sees the plain ones filled in."""
    try:
        data = copy.deepcopy(file.data)
        _require_known_inputs(data, changes)
        overrides.apply(data, changes)
        spec, assumed = _spec(data, file.path.parent), dict[str, Any]()
        for defaults in (lambda given: given.defaults(), choose_sizes):
            if left_out := {key: value for key, value in defaults(spec).items() if not _is_given(data, key)}:
                assumed |= left_out
                overrides.apply(whole := copy.deepcopy(data), assumed)
                spec = _spec(whole, file.path.parent)
        if problems := list(spec.problems()):
            raise DesignError(*problems)
        return Design(file, dict(changes), data, spec, assumed)
    except DesignError as error:
        error.file = file.label
        raise


def _require_known_inputs(data: Mapping[str, Any], changes: Mapping[str, Any]) -> None:
    """A misspelt input would be added, and change nothing."""
    if not isinstance(given := data.get("inputs"), dict):
        return
    used = {name for value in changes.values() if "=" in str(value) for name in re.findall(NAME, str(value))}
    for key in changes:
        if key.startswith("inputs.") and (name := key.removeprefix("inputs.")) not in {*given, *used}:
            raise refusal(key, "unknown key", suggest(name, given))


def _machine(data: dict[str, Any]) -> str:
    machine = data.get("machine")
    if machine is None:
        raise refusal("machine", "is missing", f'Start the file with machine = "…", one of: {", ".join(MACHINES)}')
    if not isinstance(machine, str) or (known := machine.strip().lower()) not in MACHINES:
        raise refusal("machine", f'"{machine}" is not a known machine', suggest(str(machine), MACHINES))
    return known


def _spec(data: dict[str, Any], folder: Path) -> Spec:
    known = _machine(data)
    if data.get("format", 1) != 1:
        raise refusal("format", f"this version reads format 1, not {data['format']}", "Upgrade liftwright")
    return _read(known, data, folder, None if schema_of(known).is_built_in else worksheet_of(data))


def worksheet_of(data: Mapping[str, Any]) -> Worksheet:
    """Of an own part, whose other tables need not be valid."""
    part, defined = (table if isinstance(table := data.get(key), dict) else {} for key in ("part", "materials"))
    given = _validated(Calculation, {key: data[key] for key in Calculation.model_fields if key in data}, {})
    return Worksheet(given, part.get("material"), defined)


def _read(known: str, typed: dict[str, Any], folder: Path, worksheet: Worksheet | None) -> Any:
    data = worksheet.with_expressions(typed) if worksheet else typed
    defined = data.get("materials", {})
    _validated(Definitions, {"materials": _named(defined)}, {})
    tables = {key: value for key, value in data.items() if key != "materials"}
    context = {"folder": folder, "materials": defined}
    context |= {"worksheet": worksheet, "read_with": partial(_read, known, typed, folder)}
    return _validated(schema_of(known), tables | {"machine": known}, context)


def _named(defined: Any) -> Any:
    """A definition without a name of its own has its key for one."""
    if not isinstance(defined, dict):
        return defined
    return {key: {"name": key} | value if isinstance(value, dict) else value for key, value in defined.items()}


def _validated(schema: type[Schema], data: dict[str, Any], context: dict[str, Any]) -> Schema:
    try:
        return schema.model_validate(data, context=context)
    except ValidationError as invalid:
        errors = sorted(invalid.errors(), key=lambda error: error["type"] != "extra_forbidden")
        raise DesignError(*(_problem(schema, error) for error in errors)) from None


def _is_given(data: Any, key: str) -> bool:
    table, _, rest = key.partition(".")
    return table in data and (not rest or _is_given(data[table], rest))


def _problem(schema: type[BaseModel], error: Mapping[str, Any]) -> Problem:
    key = ".".join(str(step) for step in error["loc"])
    match error["type"]:
        case "extra_forbidden":
            *table, word = error["loc"]
            return Problem(key, "unknown key", suggest(str(word), _keys(schema, table)))
        case "missing":
            return Problem(key, "is missing", "Add it; `liftwright new` writes a complete file to compare with")
        case "value_error":
            return Problem(key, str(error["ctx"]["error"]))
        case "model_type" | "dict_type":
            return Problem(key, "is not a table", f"Write it as [{key}] with its keys below")
    return Problem(key, f"{str(error['input'])[:60]} is not allowed", error["msg"].replace("Input", "It"))


def _keys(schema: type[BaseModel], location: list[Any]) -> list[str]:
    for step in location:
        if step in schema.model_fields:
            schema = next(_models(schema.model_fields[step].annotation), schema)
    return list(schema.model_fields)


def _models(annotation: Any) -> Iterator[type[BaseModel]]:
    if arguments := get_args(annotation):
        for argument in arguments:
            yield from _models(argument)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation


def entries(data: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Every dotted key with its value as typed."""
    if isinstance(data, list) and any(isinstance(entry, dict) for entry in data):
        data = dict(enumerate(data))
    if isinstance(data, dict):
        for key, value in data.items():
            yield from entries(value, f"{prefix}{key}.")
    else:
        yield prefix[:-1], data
