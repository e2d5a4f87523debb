"""Lists everything that another program can depend on, one name to a line.

To record a release, run this file from that release's checkout and save what it prints in tests/releases/.
"""

import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import click
import httpx
from prometheus_client.parser import text_string_to_metric_families

from gateway.cli import text911
from gateway.profile.model import Profile
from gateway.settings import Settings

_PAGES = ("/", "/board", "/floor", "/search", "/transcript", "/reports", "/records", "/users")


def surface():
    names = {*_commands(text911, "text911")}
    for label, model in (("setting", Settings), ("profile", Profile)):
        # References are followed, because the author of a file sees its keys and never a class's name.
        schema = model.model_json_schema()
        names.update(_fields(schema, label, schema["$defs"]))
    with _server() as client:
        names.update(f"page {path}" for path in _PAGES if client.get(path).status_code == 200)
        names.update(_api(client.get("/api/v1/openapi.json").json()))
        names.update(_metrics(client.get("/metrics").text))
    return names


def _commands(command, path):
    yield f"command {path}"
    for parameter in command.params:
        for spelling in (*parameter.opts, *parameter.secondary_opts):
            yield f"flag {path} {spelling}"
            yield from (f"flag {path} {spelling} = {each}" for each in getattr(parameter.type, "choices", ()))
    if isinstance(command, click.Group):
        for name, each in command.commands.items():
            yield from _commands(each, f"{path} {name}")


def _api(description):
    for path, methods in description["paths"].items():
        for method, operation in methods.items():
            route = f"route {method.upper()} {path}"
            yield f"{route} is {operation['operationId']}"
            for parameter in operation.get("parameters", ()):
                yield from _fields(parameter["schema"], f"{route} ?{parameter['name']}")
            for label, body in (
                ("request", operation.get("requestBody", {})),
                *operation["responses"].items(),
            ):
                for media, content in body.get("content", {}).items():
                    yield from _fields(content.get("schema", {}), f"{route} {label} {media}")
    for name, schema in description["components"]["schemas"].items():
        yield from _fields(schema, f"schema {name}")


def _fields(schema, path, definitions=None):
    if not isinstance(schema, dict):
        return
    yield path
    if name := schema.get("$ref", "").rpartition("/")[2]:
        yield from _fields(definitions[name], path, definitions) if definitions else [f"{path} -> {name}"]
    if schema.get("type", "null") != "null":
        yield f"{path} : {schema['type']}"
    for value in schema.get("enum", [schema["const"]] if "const" in schema else ()):
        yield f"{path} = {value}"
    for name, each in schema.get("properties", {}).items():
        yield from _fields(each, f"{path}.{name}", definitions)
    patterned = schema.get("patternProperties", {}).values()
    for each in (schema.get("items"), schema.get("additionalProperties"), *patterned):
        yield from _fields(each, f"{path}.*", definitions)
    for each in (*schema.get("anyOf", ()), *schema.get("oneOf", ())):
        yield from _fields(each, path, definitions)


def _metrics(text):
    for family in text_string_to_metric_families(text):
        if family.name.startswith("text911_"):
            for sample in family.samples:
                yield f"metric {family.type} {sample.name} {sorted(sample.labels.items())}"


@contextmanager
def _server():
    with TemporaryDirectory() as folder:
        config = Path(folder, "text911.toml")
        config.write_text(
            f'listen = "127.0.0.1:0"\npublic_url = "https://text911.example"\nsecret_key = "{"k" * 32}"\n'
            f'profile = "sacramento"\n[carriers.tcc]\nkind = "webhook"\nsecret = "whsec_{"A" * 32}"\n'
            'send_url = "http://127.0.0.1:9"\n'
        )
        command = [sys.executable, "-m", "gateway", "serve", "--config", config]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                address = server.stdout.readline().split()[4]
                with httpx.Client(base_url=address, trust_env=False) as client:
                    yield client
            finally:
                server.terminate()


if __name__ == "__main__":
    print("\n".join(sorted(surface())))
