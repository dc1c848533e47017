"""Finds what a client that was written against one OpenAPI document would miss in a later one."""

import re

# Release 0.2.0 named defaults for the fields of a revision, which are really the parent's.
UNTRUE_DEFAULT = re.compile(r"\{id\}/(revisions|checks) application/json body\.\w+ defaults to")
UPPER_LIMITS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")
LOWER_LIMITS = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")


def breaches(released, current):
    then, now = Contract(released), Contract(current)
    found = [f"gone: {offer}" for offer in then.offers - now.offers if not UNTRUE_DEFAULT.search(offer)]
    for (owner, demand), value in now.demands.items():
        if owner in then.offers and is_stricter(demand, value, then.demands.get((owner, demand))):
            found.append(f"stricter: {owner}: {demand} {value}")
    return sorted(found)


def is_stricter(demand, value, before):
    if before is None:
        return True
    if demand in UPPER_LIMITS:
        return value < before
    return value > before if demand in LOWER_LIMITS else value != before


class Contract:
    """A document as flat sentences. `offers` may only grow, and `demands` on a request may only shrink."""

    def __init__(self, document):
        self.offers, self.demands = set(), {}
        self._schemas = document["components"]["schemas"]
        for path, operations in document["paths"].items():
            for method, operation in operations.items():
                self._add_operation(f"{method.upper()} {path}", operation)

    def _add_operation(self, route, operation):
        self.offers |= {route, f"{route} is named {operation['operationId']}"}
        if operation.get("security"):
            self.demands[route, "needs a key"] = True
        for parameter in operation.get("parameters", []):
            name = f"{parameter['in']} {parameter['name']}"
            self._add_schema(f"{route} {name}", parameter["schema"], "request")
            if parameter.get("required"):
                self.demands[route, f"requires {name}"] = True
        body = operation.get("requestBody", {})
        if body.get("required"):
            self.demands[route, "requires a body"] = True
        for media_type, content in body.get("content", {}).items():
            self._add_schema(f"{route} {media_type} body", content["schema"], "request")
        for status, response in operation["responses"].items():
            answer = f"{route} {status}"
            self.offers |= {answer, *(f"{answer} header {name}" for name in response.get("headers", {}))}
            for media_type, content in response.get("content", {}).items():
                self._add_schema(f"{answer} {media_type} answer", content["schema"], "answer")

    def _add_schema(self, place, schema, side, within=()):
        self.offers.add(place)
        if name := schema.get("$ref", "").rpartition("/")[2]:
            # An answer that repeats a request has only the fields that were sent.
            inner_side = "echo" if side == "answer" and name in ("Instance", "Request") else side
            if name not in within:
                self._add_schema(place, self._schemas[name], inner_side, (*within, name))
        branches = [schema[keyword] for keyword in ("if", "then", "else") if keyword in schema]
        for choice in (
            *schema.get("anyOf", ()),
            *schema.get("oneOf", ()),
            *schema.get("allOf", ()),
            *branches,
        ):
            self._add_schema(place, choice, side, within)
        for field, inner in schema.get("properties", {}).items():
            self._add_schema(f"{place}.{field}", inner, side, within)
        for keyword, step in (("items", "[]"), ("additionalProperties", ".*")):
            if isinstance(schema.get(keyword), dict):
                self._add_schema(place + step, schema[keyword], side, within)
        values = schema.get("enum", [schema["const"]] if "const" in schema else [])
        self.offers |= {f"{place} may be {value!r}" for value in values}
        if side == "answer":
            self.offers |= {f"{place} always has {field}" for field in schema.get("required", ())}
        if side == "request" and schema.get("default") is not None:
            self.offers.add(f"{place} defaults to {schema['default']!r}")
        kinds = schema.get("type", [])
        for kind in [kinds] if isinstance(kinds, str) else kinds:
            self.offers.add(owner := f"{place} as {kind}")
            if side == "request":
                self._add_demands(owner, schema)

    def _add_demands(self, owner, schema):
        for keyword in (*UPPER_LIMITS, *LOWER_LIMITS, "pattern"):
            if keyword in schema:
                self.demands[owner, keyword] = schema[keyword]
        for field in schema.get("required", ()):
            self.demands[owner, f"requires {field}"] = True
        if "enum" in schema:
            self.demands[owner, "takes only listed values"] = True
