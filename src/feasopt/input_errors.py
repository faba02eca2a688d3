"""Turning bad input into one line that names the cause."""

from collections.abc import Iterable
from difflib import SequenceMatcher
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

MAX_EVALUATIONS = 10**10


class InputError(ValueError):
    """Something the user gave is wrong. The message is complete without a traceback."""


def known(name: object, valid: Iterable[str], kind: str) -> str:
    """Return the valid name that `name` spells, whatever its case, or suggest the nearest."""
    spellings = {choice.lower(): choice for choice in valid}
    typed = str(name).strip().lower()
    if typed in spellings:
        return spellings[typed]
    likeness = {choice: SequenceMatcher(None, choice, typed).ratio() for choice in spellings}
    nearest = max(likeness, key=likeness.__getitem__, default="")  # of equals, the first
    hint = f"did you mean {spellings[nearest]!r}?" if likeness.get(nearest, 0) >= 0.5 else ""
    choices = ", ".join(spellings.values()) or "nothing"
    raise InputError(f"unknown {kind} {name!r}; {hint or 'choose from ' + choices}")


def _as_number(value: Any) -> Any:
    """Read `5e5` and `1e-4`, which YAML 1.1 leaves as text, and refuse `yes` for 1."""
    if getattr(value, "shape", None) == ():  # pydantic would read a numpy integer as a float
        value = value.item()
    if isinstance(value, bool):
        raise InputError(f"expected a number, got {value}")
    if isinstance(value, str):
        for parse in (int, float):
            try:
                return parse(value)
            except ValueError:
                pass
    return value


Integer = Annotated[int, BeforeValidator(_as_number)]
Real = Annotated[float, BeforeValidator(_as_number), Field(allow_inf_nan=False)]
Positive = Annotated[Real, Field(gt=0)]
Share = Annotated[Real, Field(ge=0, le=1)]
Seed = Annotated[Integer, Field(ge=0, lt=2**63)]
Budget = Annotated[Integer, Field(ge=1, le=MAX_EVALUATIONS)]
Tolerance = Annotated[Real, Field(ge=0)]


class Checked(BaseModel):
    """A frozen model that refuses a key it does not know."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        named = {known(key, cls.model_fields, "key"): value for key, value in given.items()}
        if len(named) < len(given):
            raise InputError(f"a key is given twice among {', '.join(map(str, given))}")
        return named


Model = TypeVar("Model", bound=BaseModel)


def checked(model: type[Model], given: Any, context: str) -> Model:
    """Build `model` from `given`, or raise the first complaint as an `InputError`."""
    try:
        return model.model_validate(given)
    except ValidationError as failure:
        error = failure.errors()[0]
        place = ".".join(str(part) for part in error["loc"])
        if error["type"] == "value_error":
            cause = str(error["ctx"]["error"])
        elif error["type"] == "missing":
            cause = "this key is required"
        else:
            cause = f"{error['msg'].replace('Input ', '')}, got {error['input']!r:.60}"
        raise InputError(": ".join(filter(None, [context, place, cause]))) from None
