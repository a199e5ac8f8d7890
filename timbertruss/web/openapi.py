"""The OpenAPI document. The routes read their own requests, for the commands' errors, so FastAPI cannot."""

import json
from collections.abc import Iterator
from typing import Any

from timbertruss.base.version import __version__
from timbertruss.exchange.schema import json_schema
from timbertruss.web.limits import Limits
from timbertruss.web.operations import OPERATIONS, TOML, ZIP, Operation
from timbertruss.web.replies import JSON, VERDICT_HEADER
from timbertruss.web.result_types import RESULTS, VARIABLES, result_schemas
from timbertruss.web.schemas import JsonSchema, Object, Schemas, reference
from timbertruss.web.service import JobStatus, Problem

_ABOUT = (
    "Timber trusses with dowelled steel-to-timber connections. The body is a model, the options are query "
    "parameters, and the reply is the JSON of the command of the same name. Status 200 says that the work "
    "was done, not that the design passes: read `verdict`."
)
_ERRORS = {
    401: "The token is missing or wrong.",
    403: "The Host or the Origin is foreign.",
    404: "There is no such job, or it is no longer kept.",
    408: "The body came too slowly.",
    409: "The job has not ended, or was cancelled.",
    413: "The body is larger than `body_bytes`.",
    415: "The body is compressed.",
    422: "The model or an option is wrong, or lies beyond `members` or `samples`.",
    429: "More than `waiting` requests wait for a worker.",
    500: "The worker died, or timbertruss or an extension has a fault.",
    503: "The server is shutting down.",
    504: "The work took longer than `request_seconds`, or a job's longer than `job_seconds`.",
}
_OF_ANY = (401, 403, 422)
_OF_AN_ORDER = (408, 413, 415, 429)
_OF_THE_WORK = (500, 503, 504)
_EXAMPLE = {
    "code": "EC5",
    "truss": {
        "shape": "triangular",
        "web": "falling-posts",
        "span_m": 14,
        "height_m": 3,
        "segments": 6,
        "spacing_m": 5,
        "width_mm": 160,
        "snow_ground_kN_m2": 1.2,
    },
    "joints": {"law": "manser"},
}
_BODY = {
    "required": True,
    "description": "A model file's contents. An annex is a country or a table here, never a file's name.",
    "content": {
        JSON: {"schema": reference("Model"), "example": _EXAMPLE},
        TOML: {"schema": {"type": "string"}},
    },
}
_JOB_ID = {"name": "id", "in": "path", "required": True, "schema": {"type": "string"}}


def _json(description: str, schema: JsonSchema) -> dict[str, Any]:
    return {"description": description, "content": {JSON: {"schema": schema}}}


def _errors(*statuses: int) -> dict[str, Any]:
    return {
        str(status): _json(_ERRORS[status], reference("Error")) for status in sorted((*_OF_ANY, *statuses))
    }


def _model_schemas() -> dict[str, JsonSchema]:
    whole = json.loads(json.dumps(json_schema()).replace('"#/$defs/', '"#/components/schemas/'))
    del whole["$schema"]
    return {**whole.pop("$defs"), "Model": whole}


def _parameters(operation: Operation) -> Iterator[dict[str, Any]]:
    for name, field in operation.options.model_json_schema()["properties"].items():
        schema = field.pop("anyOf", [field])[0]  # a query has no null
        schema = {key: value for key, value in schema.items() if key not in ("title", "description")}
        yield {"name": name, "in": "query", "description": field["description"], "schema": schema}


def _content(name: str, schemas: Schemas) -> dict[str, JsonSchema]:
    """The schema of a result, by its media type."""
    if name == "reliability":
        schemas.named["Variables"] = schemas.of(VARIABLES)
        return {JSON: {"anyOf": [schemas.of(RESULTS[name]), reference("Variables")]}}
    if name in RESULTS:
        return {JSON: schemas.of(RESULTS[name])}
    others = {JSON: reference("Model"), ZIP: {"type": "string", "format": "binary"}}
    return {kind: others.get(kind, {"type": "string"}) for kind in OPERATIONS[name].media_types}


def _result(name: str, schemas: Schemas) -> dict[str, Any]:
    content = {kind: {"schema": schema} for kind, schema in _content(name, schemas).items()}
    if name in RESULTS:
        return {"description": f"What `timbertruss {name} --json` prints.", "content": content}
    verdict = {"description": "passes, fails or incomplete.", "schema": {"type": "string"}}
    headers = {} if name == "model" else {VERDICT_HEADER: verdict}
    return {"description": "A file.", "headers": headers, "content": content}


def _any_result(schemas: Schemas) -> dict[str, Any]:
    by_kind: dict[str, list[JsonSchema]] = {}
    for name in OPERATIONS:
        for kind, schema in _content(name, schemas).items():
            by_kind.setdefault(kind, []).append(schema)
    content = {kind: {"schema": {"anyOf": each} if each[1:] else each[0]} for kind, each in by_kind.items()}
    return {"description": "What the job's operation gives as a request.", "content": content}


def _orders(schemas: Schemas) -> Iterator[tuple[str, dict[str, Any]]]:
    accepted = _json("The job. `Location` holds its address.", schemas.of(JobStatus))
    for name, operation in OPERATIONS.items():
        asked = {"parameters": list(_parameters(operation)), "requestBody": _BODY}
        direct = {
            "operationId": name,
            "summary": operation.run.__doc__,
            "responses": {"200": _result(name, schemas), **_errors(*_OF_AN_ORDER, *_OF_THE_WORK)},
        }
        as_job = {
            "operationId": f"start_{name}",
            "summary": f"Start /v1/{name} as a job.",
            "responses": {"202": accepted, **_errors(*_OF_AN_ORDER)},
        }
        yield f"/v1/{name}", {"post": direct | asked}
        yield f"/v1/jobs/{name}", {"post": as_job | asked}


def _lookups(schemas: Schemas) -> Iterator[tuple[str, dict[str, Any]]]:
    def route(id_: str, summary: str, reply: dict[str, Any], *errors: int) -> dict[str, Any]:
        return {"operationId": id_, "summary": summary, "responses": {"200": reply, **_errors(*errors)}}

    status = _json("The job.", schemas.of(JobStatus))
    show = route("job", "A job's state and progress.", status, 404)
    cancel = route("cancel_job", "Cancel a job. One that has ended stays as it is.", status, 404)
    result = route(
        "job_result", "A job's result, or its error.", _any_result(schemas), 404, 409, *_OF_THE_WORK
    )
    yield "/v1/jobs/{id}", {"parameters": [_JOB_ID], "get": show, "delete": cancel}
    yield "/v1/jobs/{id}/result", {"parameters": [_JOB_ID], "get": result}
    about = schemas.of(Object({"version": str, "limits": Object(dict.fromkeys(Limits.model_fields, float))}))
    yield "/v1/about", {"get": route("about", "The release and the limits.", _json("This server.", about))}


def openapi_document(limits: Limits, needs_token: bool) -> dict[str, Any]:
    schemas = result_schemas()
    paths = dict([*_orders(schemas), *_lookups(schemas)])
    schemas.named["Error"] = schemas.of(Object({"error": Problem}))
    of_the_model = _model_schemas()
    if clash := of_the_model.keys() & schemas.named.keys():
        raise TypeError(f"a table of the model and a result share a name: {clash}")
    stated = ", ".join(f"`{name}` {value:.10g}" for name, value in limits)
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "timbertruss",
            "version": __version__,
            "description": f"{_ABOUT}\n\nLimits: {stated}.",
        },
        "paths": paths,
        "security": [{"token": []}] if needs_token else [],
        "components": {
            "schemas": of_the_model | schemas.named,
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }
