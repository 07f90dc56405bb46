"""The two JSON formats: their schemas, and a page for each."""

import json
from collections.abc import Iterator
from typing import Any

from pydantic import TypeAdapter

from docs.generator.markdown import link, table
from permqio.routing.io import instance_schema
from permqio.routing.io.exports.schema import PlanDocument

Schema = dict[str, Any]

_PLAN = """\
# The plan's JSON

This is what `permqio route --json` prints, `-o plan.json` writes and `Plan.to_dict()` returns.
[plan.schema.json](plan.schema.json) is its JSON Schema.

Times are in seconds from midnight, and go past 86,400 in the night after. A key's ending gives its unit. A figure is
null if it rests on a leg that has no road."""
_INSTANCE = """\
# The saved instance

This is a day as it was read, with nothing left to guess. `permqio route --save-instance` and `save_instance` write it,
and `permqio route` and `read_instance` take it in place of a list. A program may write one too.
[instance.schema.json](instance.schema.json) is its JSON Schema.

A key that has a default may be left out. An unknown key is an error."""


def _schemas() -> dict[str, Schema]:
    instance = instance_schema.schema()
    plan = {"$schema": instance["$schema"], **TypeAdapter(PlanDocument).json_schema()}
    return {"plan": _canonical(plan), "instance": _canonical(instance)}


def _canonical(schema: Any) -> Any:
    """One spelling for what the versions of pydantic write in several."""
    if isinstance(schema, list):
        return list(map(_canonical, schema))
    if not isinstance(schema, dict):
        return schema
    keywords = dict(schema)
    if len(keywords.get("allOf", ())) == 1:
        keywords |= keywords.pop("allOf")[0]
    needless = {"title", *(("enum", "type") if "const" in keywords else ())}
    if keywords.get("additionalProperties") is True:
        needless.add("additionalProperties")
    return {
        key: {name: _canonical(part) for name, part in value.items()}
        if key in ("properties", "$defs")
        else _canonical(value)
        for key, value in sorted(keywords.items())
        if key not in needless
    }


def schema_files() -> dict[str, str]:
    return {
        f"{name}.schema.json": json.dumps(schema, indent=2, ensure_ascii=False) + "\n"
        for name, schema in _schemas().items()
    }


def pages() -> dict[str, Iterator[str]]:
    schemas = _schemas()
    return {"plan.md": _page(_PLAN, schemas["plan"]), "instance.md": _page(_INSTANCE, schemas["instance"])}


def _page(introduction: str, root: Schema) -> Iterator[str]:
    """Each record comes after the one that first names it."""
    definitions, records = root["$defs"], []

    def type_of(schema: Schema) -> str:
        if name := schema.get("$ref", "").rpartition("/")[2]:
            if "enum" in definitions[name]:
                return link(name, "codes.md")
            if name not in records:
                records.append(name)
            return link(name)
        if "anyOf" in schema:
            return " or ".join(map(type_of, schema["anyOf"]))
        if "const" in schema or "enum" in schema:
            return " or ".join(map(_literal, schema.get("enum") or [schema["const"]]))
        if "prefixItems" in schema:
            return f"[{', '.join(map(type_of, schema['prefixItems']))}]"
        if inner := schema.get("items") or schema.get("additionalProperties"):
            kind = "list" if "items" in schema else "object"
            return f"{kind} of ({type_of(inner)})" if "anyOf" in inner else f"{kind} of {type_of(inner)}"
        return schema["type"]

    def keys(record: Schema) -> str:
        rows = []
        for name, key in record["properties"].items():
            if_absent = f" Default: {_literal(key['default'])}." if "default" in key else " May be absent."
            meaning = key.get("description", "") + ("" if name in record.get("required", ()) else if_absent)
            rows.append((f"`{name}`", type_of(key), meaning))
        return table(("Key", "Type", "Meaning"), rows)

    yield from (introduction, "## The document", root["description"], keys(root))
    for name in records:  # It grows meanwhile.
        yield from (f"## `{name}`", definitions[name]["description"], keys(definitions[name]))


def _literal(value: object) -> str:
    return f"`{json.dumps(value)}`"
