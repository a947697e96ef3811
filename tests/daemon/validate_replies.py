#!/usr/bin/python3
"""Usage: validate_replies.py SPEC RECORD

Holds the replies and options that test_openapi.c recorded against the OpenAPI description. Prints
each difference, and exits 1 if there is any.
"""

import email
import json
import re
import sys
from typing import Any, Iterator
from urllib.parse import parse_qsl

import jsonschema
import yaml

Json = Any


class Description:
    def __init__(self, spec: Json) -> None:
        self.spec = spec
        self.resolver = jsonschema.RefResolver.from_schema(spec)

    def follow(self, item: Json) -> Json:
        return self.resolver.resolve(item["$ref"])[1] if "$ref" in item else item

    def errors(self, schema: Json, value: Json) -> Iterator[str]:
        validator = jsonschema.Draft202012Validator(schema, resolver=self.resolver)
        for error in validator.iter_errors(value):
            yield f"{list(error.absolute_path)}: {error.message[:200]}"

    def route(self, path: str) -> str:
        routes: list[str] = list(self.spec["paths"])
        return next(
            route
            for route in routes
            if re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", route), path.partition("?")[0])
        )

    def reply_faults(self, reply: Json) -> Iterator[str]:
        (operation,) = self.spec["paths"][self.route(reply["path"])].values()
        if str(reply["status"]) not in operation["responses"]:
            yield "the status is not described"
            return
        described = self.follow(operation["responses"][str(reply["status"])])
        headers = email.message_from_string(reply["headers"].partition("\r\n")[2])
        for name, header in described.get("headers", {}).items():
            yield from self.errors(self.follow(header)["schema"], headers[name])
        media = headers.get_content_type()
        if media in described["content"] and media.endswith("json"):
            yield from self.errors(described["content"][media]["schema"], json.loads(reply["body"]))
        elif not {media, "*/*"} & set(described["content"]):
            yield f"{media} is not described"

    def output_faults(self, reply: Json) -> Iterator[str]:
        """Where a schema allows several outputs, a reply must be the one asked for."""
        path, _, query = reply["path"].partition("?")
        schema = {"/round": "Rounded", "/clean": "Cleaned"}.get(path)
        if schema and reply["status"] == 200 and "topojson" not in query:
            forms = self.spec["components"]["schemas"][schema]["properties"]["features"]["anyOf"]
            output = dict(parse_qsl(query)).get("output", forms[0]["title"])
            (form,) = (form for form in forms if form["title"] == output)
            yield from self.errors(form, json.loads(reply["body"])["features"])

    def option_faults(self, name: str, options: dict[str, str]) -> Iterator[str]:
        parameters = map(self.follow, self.spec["paths"][f"/{name}"]["post"]["parameters"])
        schemas = {p["name"]: self.follow(p["schema"]) for p in parameters if p["in"] == "query"}
        if set(schemas) != set(options):
            yield f"options on one side only: {set(schemas) ^ set(options)}"
        for option in set(schemas) & set(options):
            schema = schemas[option]
            words = ["false", "true"] if schema["type"] == "boolean" else schema.get("enum", [])
            is_choice = "|" in options[option] and not options[option][0].isupper()
            if "|".join(words) != (options[option] if is_choice else ""):
                yield f"{option} takes {options[option]}, not {words}"

    def faults(self, record: Json) -> Iterator[str]:
        if record["version"] != self.spec["info"]["version"]:
            yield f"the version is {record['version']}"
        for name, options in record["options"].items():
            yield from (f"/{name}: {fault}" for fault in self.option_faults(name, options))
        for reply in record["replies"]:
            for fault in [*self.reply_faults(reply), *self.output_faults(reply)]:
                yield f"{reply['path']} {reply['status']}: {fault}"
        served = {self.route(r["path"]) for r in record["replies"] if r["status"] == 200}
        yield from (f"{route} never gave 200" for route in set(self.spec["paths"]) - served)


def main(spec_path: str, record_path: str) -> int:
    with open(spec_path, encoding="utf-8") as spec, open(record_path, encoding="utf-8") as record:
        faults = list(Description(yaml.safe_load(spec)).faults(json.load(record)))
    print("\n".join(faults))
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
