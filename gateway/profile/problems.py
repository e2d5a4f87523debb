"""Explains why a profile is invalid: the key, the form that it takes, and an example to copy."""

from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from gateway.profile.hints import closest, did_you_mean
from gateway.profile.model import Profile

_Schema = Mapping[str, Any]

_MOST_PROBLEMS = 6
# The first pattern that matches is used. Any other key gets an example that is made from its type.
_EXAMPLES = {
    "agency": '"police", with agencies.police = { name = "Pine County Sheriff", route = "desk" }',
    "time_zone": '"America/Chicago"',
    "type_codes": '"type_codes.csv"',
    "checklist": '["where", "what", "weapons"]',
    "retention_days": "730",
    "policy.how_received": '"T"',
    "incidents.advised": '"ADV"',
    "incidents.fallback": '"OTHER"',
    "incidents.priorities": '["E", 1, { value = 2, label = "Routine" }]',
    "agencies.*.name": '"Pine County Fire"',
    "agencies.*.phone": '"916-555-0111"',
    "agencies.*.jurisdictions": '["Pine County"]',
    "messages.*.text": '"{agency} 911. Where is the emergency?"',
    "playbooks.*.priorities": '["E", 1]',
    "eido.common_types.*": '"WELFARE"',
    "eido.domain": '"psap.example"',
    "triggers.*": '["tell_fire"]',
    "*.steps": '["tell_fire"]',
    "*.type_codes": '["211", "ROBBERY"]',
    "*_priority": "1",
    "*_seconds": "60",
    "rules.*": '"Policy 4.2"',
    "*.rule": '"Policy 4.2"',
}
_FORMS = {
    "string": "text in quotes",
    "integer": "a whole number",
    "number": "a number",
    "boolean": "true or false, without quotes",
    "array": "a list in square brackets",
    "object": "a table",
}
_LIMITS = {
    "greater_than": "must be more than {gt:g}",
    "greater_than_equal": "must be at least {ge:g}",
    "less_than_equal": "must be at most {le:g}",
    "string_too_long": "must have at most {max_length} characters",
    "string_too_short": "must not be empty",
    "too_short": "must not be empty",
}


def explain_problems(error: ValidationError) -> str:
    problems, schema = error.errors(include_url=False), Profile.model_json_schema()
    # A list whose only item is invalid is also reported as empty.
    parents = {each["loc"][:depth] for each in problems for depth in range(1, len(each["loc"]))}
    found = list(dict.fromkeys(_explain(each, schema) for each in problems if each["loc"] not in parents))
    more = [f"and {len(found) - _MOST_PROBLEMS} more"] * (len(found) > _MOST_PROBLEMS)
    return "; ".join(found[:_MOST_PROBLEMS] + more)


def _explain(problem: ErrorDetails, root: _Schema) -> str:
    path, kind = [part for part in problem["loc"] if part != "[key]"], problem["type"]
    cause = problem["msg"].removeprefix("Value error, ")
    if not path:  # a name that refers to nothing, and the message starts with its key
        key = cause.partition(" ")[0]
        return f"{cause} (example: agency = {_EXAMPLES[key]})" if key == "agency" else cause
    key, schema = _key(path), _schema_at(path, root)
    if kind == "extra_forbidden":
        return _unknown_key(path, root)
    if kind == "missing":
        cause = "is missing"
    elif kind in _LIMITS:
        cause = _LIMITS[kind].format_map(problem["ctx"])
    elif kind == "literal_error":
        cause = f"must be {problem['ctx']['expected']}".replace("'", '"')
    elif kind != "value_error":
        cause = f"must be {_FORMS.get(schema.get('type', ''), 'written like the example')}"
    # An item of a list has no key of its own, so the example shows the whole list.
    whole = path[: next((at for at, part in enumerate(path) if isinstance(part, int)), len(path))]
    example = f"{_key(whole)} = {_example(whole, root)}"
    return f"{key}{':' if kind == 'value_error' else ''} {cause} (example: {example})"


def _unknown_key(path: Sequence[str | int], root: _Schema) -> str:
    name, known = str(path[-1]), list(_schema_at(path[:-1], root).get("properties", ()))
    homes = [each for each in root["properties"] if name in _schema_at([each], root).get("properties", ())]
    if name in (*root["properties"], "extends"):
        hint = f"{name} goes at the top of the file, above the first [table]"
    elif homes and not closest(name, known):
        hint = f"it goes under [{homes[0]}]"
    else:
        hint = did_you_mean(name, known)
    return f"unknown key {_key(path)} ({hint})"


def _key(path: Sequence[str | int]) -> str:
    return "".join(f", item {part + 1}" if isinstance(part, int) else f".{part}" for part in path)[1:]


def _schema_at(path: Sequence[str | int], root: _Schema) -> _Schema:
    schema = root
    for part in path:
        found = (
            schema.get("properties", {}).get(part)
            or schema.get("items")
            or schema.get("additionalProperties")
        )
        schema = found.get("anyOf", [found])[0] if found else {}
        if "$ref" in schema:
            schema = root["$defs"][schema["$ref"].rpartition("/")[2]]
    return schema


def _example(path: Sequence[str | int], root: _Schema) -> str:
    schema = _schema_at(path, root)
    if listed := [value for pattern, value in _EXAMPLES.items() if fnmatchcase(_key(path), pattern)]:
        return listed[0]
    if "enum" in schema:
        return f'"{schema["enum"][0]}"'
    match schema.get("type"):
        case "array":
            return f"[{_example([*path, 0], root)}]"
        case "object":
            keys = schema.get("required") or list(schema.get("properties", ["NAME"]))[:1]
            return f"{{ {', '.join(f'{key} = {_example([*path, key], root)}' for key in keys)} }}"
        case "boolean":
            return "true"
        case "integer" | "number":
            return "3"
    return f'"{schema.get("default") or "..."}"'
