"""What every section of the settings can do: check what it is given, and take changes."""

import difflib
import reprlib
from collections.abc import Mapping
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails, PydanticCustomError

from skyrmegraph.errors import UserError
from skyrmegraph.settings.values import is_nothing, read_baryons, read_number

# Snakemake 9 refuses a key of one letter after --config.
OTHER_NAME_OF_B = "baryons"

# What we say for each type of pydantic's errors. `{key}` is the setting's full name, and `{within}`
# is what the names inside a section begin with.
_MESSAGES = {
    "unknown_key": "unknown key {within}{name}; the keys are {keys}",
    "misspelt_key": "unknown key {within}{name}; did you mean {within}{meant}?",
    "no_section": "{key} must hold settings as 'key: value', such as {example}",
    "dict_type": "{key} must hold settings as 'name: {{key: value}}'",
    "two_names": "{key}: B and {name} are one setting, but are {one} and {other}; give one",
    "greater_than": "{key}: {value:.12g} must be greater than {gt:g}",
    "greater_than_equal": "{key}: {value:.12g} is less than the minimum of {ge:.12g}",
    "less_than": "{key}: {value:.12g} must be less than {lt:g}",
    "less_than_equal": "{key}: {value:.12g} is greater than the maximum of {le:.12g}",
    "int_from_float": "{key}: {shown} is not a whole number",
    "literal_error": "{key}: {shown} is not one of {expected}",
    "string_type": "{key}: {shown} is not text",
    "string_too_short": "{key}: it must not be empty",
    "too_short": "{key}: the list must not be empty",
    "too_long": "{key}: the list has more than {max_length} entries",
    "value_error": "{key}: {error}",
}


class Section(BaseModel):
    """Some settings, which know which of them were given and which have their defaults."""

    # A job uses few of the sections, so each one's validator is built when it is first needed.
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @classmethod
    def checked(cls, given: Any) -> Self:
        """The section with these keys, or a UserError that names the first wrong one."""
        try:
            return cls.model_validate(given)
        except ValidationError as error:
            raise UserError(_message(error.errors()[0])) from None

    @property
    def given(self) -> dict[str, Any]:
        """The keys that were given, with their values."""
        given = self.model_fields_set
        return {key: value for key, value in self if key in given and value is not None}

    def overlaid(self, changes: Mapping[str, Any]) -> Self:
        """This section with changes laid over it. A section within it is changed key by key."""
        merged = self.given
        for key, value in changes.items():
            within = isinstance(value, Section)
            merged[key] = getattr(self, key).overlaid(value.given) if within else value
        return self.checked(merged)

    @classmethod
    def known_keys(cls) -> list[str]:
        """The keys that the section accepts."""
        keys = list(cls.model_fields)
        return [*keys, OTHER_NAME_OF_B] if "B" in keys else keys

    @model_validator(mode="before")
    @classmethod
    def _with_known_keys(cls, given: Any) -> Any:
        if is_nothing(given):
            return {}
        keys = cls.known_keys()
        if not isinstance(given, Mapping):
            raise PydanticCustomError("no_section", "not a section", {"example": keys[0]})
        for name in given:
            if name not in keys:
                raise _unknown(str(name), keys)
        return _with_one_name_of_b(dict(given))


def _unknown(name: str, keys: list[str]) -> PydanticCustomError:
    by_lower_case = {key.lower(): key for key in keys}
    if close := difflib.get_close_matches(name.lower(), by_lower_case, n=1):
        about = {"name": name, "meant": by_lower_case[close[0]]}
        return PydanticCustomError("misspelt_key", "unknown key {name}", about)
    about = {"name": name, "keys": ", ".join(keys)}
    return PydanticCustomError("unknown_key", "unknown key {name}", about)


def _with_one_name_of_b(given: dict[str, Any]) -> dict[str, Any]:
    if OTHER_NAME_OF_B in given:
        value = given.pop(OTHER_NAME_OF_B)
        if given.setdefault("B", value) is not value:
            one, other = read_baryons(given["B"]), read_baryons(value)
            if one != other:
                about = {"name": OTHER_NAME_OF_B, "one": one, "other": other}
                raise PydanticCustomError("two_names", "B has two values", about)
    return given


def _message(error: ErrorDetails) -> str:
    path = [part for part in error["loc"] if isinstance(part, str)]
    key, within = ".".join(path) or "the file", "".join(f"{part}." for part in path)
    template = _MESSAGES.get(error["type"], "{key}: {message}")
    beyond_limit = error["type"].startswith(("greater_than", "less_than"))
    value = read_number(error["input"]) if beyond_limit else error["input"]
    about = {"key": key, "within": within, "value": value, "message": error["msg"]}
    about["shown"] = reprlib.repr(value)
    return template.format_map(error.get("ctx", {}) | about).removeprefix("the file: ")
