"""The API gives the commands' documents and errors, in the shapes that its OpenAPI document states."""

import io
import json
import zipfile
from urllib.parse import unquote

import pytest
import typer
from checked_models import bar, example, tie
from fastapi import FastAPI
from fastapi.testclient import TestClient
from frames import EXAMPLES
from jsonschema import Draft202012Validator
from one_way_models import bay, wind
from served import ENDLESS, SHED, until

import timbertruss as tt
from timbertruss.cli import main
from timbertruss.cli.app import app as commands
from timbertruss.exchange.saving import document_of
from timbertruss.web import app
from timbertruss.web.operations import OPERATIONS

BEAM = bar("EC5", 6, [{"member": "m", "qz_kN_m": -12}])
IN_A_FIRE = SHED.replace(design={"annex": "DE", "fire_minutes": 30})


@pytest.fixture(scope="module")
def client():
    """Mounted in a host's application, which starts no workers for it."""
    host = FastAPI()
    host.mount("/roofs", tt.web.create_app(workers=1))
    yield TestClient(host, base_url="http://localhost/roofs/")
    host.routes[-1].app.state.service.close()


@pytest.fixture
def command(tmp_path, capsys):
    def printed(name, document, options):
        file = tmp_path / "model.json"
        file.write_text(json.dumps(document), encoding="utf-8")
        words = [name, str(file), "--json"]
        for option, values in options.items():
            for value in values if isinstance(values, list) else [values]:
                words += [f"--{option.replace('_', '-')}", *([] if value is True else [str(value)])]
        main(words)
        return json.loads(capsys.readouterr().out)

    return printed


def closed(schema):
    """So that a key which the schema lacks is found too."""
    if isinstance(schema, list):
        return [closed(each) for each in schema]
    if not isinstance(schema, dict):
        return schema
    shut = {"additionalProperties": False} if schema.get("type") == "object" else {}
    return shut | {key: closed(value) for key, value in schema.items()}


def require_described(reply, path, method="post"):
    described = app.openapi()["paths"][path][method]["responses"][str(reply.status_code)]
    schema = described["content"]["application/json"]["schema"]
    Draft202012Validator(closed(schema | {"components": app.openapi()["components"]})).validate(reply.json())


def timeless(document):
    return {key: value for key, value in document.items() if key != "seconds"}


@pytest.mark.parametrize(
    ("name", "model", "options"),
    [
        ("analyse", SHED, {"case": ["snow", "self"], "limit": True, "buckling": 1, "frequencies": 2}),
        ("analyse", bay(wind()), {}),
        ("check", SHED, {}),
        ("check", IN_A_FIRE, {}),
        ("check", example("underslung"), {}),
        ("check", tie("EC5", 900), {}),
        ("size", SHED, {"timber_per_m3": 1500}),
        ("size", SHED, {"method": "thesis"}),
        ("reliability", BEAM, {"samples": 200, "seed": 3, "years": 50, "survived": ["q=1.1"]}),
        ("reliability", BEAM, {"samples": 200, "range": True, "deflection": True}),
        ("reliability", BEAM, {"method": "form"}),
        ("reliability", BEAM, {"variables": True}),
        ("robustness", SHED, {"lose": ["web1", "support B0"], "dynamic_factor": 1.5}),
    ],
)
def test_a_reply_is_the_commands_document(client, command, name, model, options):
    reply = client.post(f"v1/{name}", json=model.to_dict(), params=options)
    assert reply.status_code == 200
    assert timeless(reply.json()) == timeless(command(name, model.to_dict(), options))
    require_described(reply, f"/v1/{name}")


def with_truss(**keys):
    return SHED.to_dict() | {"truss": SHED.truss.to_dict() | keys}


@pytest.mark.parametrize(
    ("name", "document", "options"),
    [
        ("check", with_truss(span_m=-3), {}),
        ("check", with_truss(spann_m=3), {}),
        ("check", BEAM.to_dict() | {"supports": [{"node": "A", "fixed": ["uz"]}]}, {}),
        ("check", SHED.to_dict() | {"joints": {"law": "os:system"}}, {}),
        ("analyse", BEAM.to_dict(), {"case": "snow"}),
        ("size", SHED.to_dict(), {"target_beta": 9}),
        ("size", SHED.to_dict(), {"years": 50}),
        ("reliability", BEAM.to_dict(), {"method": "subsets"}),
        ("reliability", BEAM.to_dict(), {"samples": 0}),
        ("report", BEAM.to_dict(), {"seed": 3}),
        ("robustness", BEAM.to_dict(), {"dynamic_factor": 7}),
    ],
)
def test_bad_input_gets_the_commands_error(client, command, name, document, options):
    reply = client.post(f"v1/{name}", json=document, params=options)
    assert reply.status_code == 422
    assert reply.json() == {"error": command(name, document, options)["error"] | {"file": None}}
    if options and "case" not in options:
        assert reply.json()["error"]["path"] == list(options)
    require_described(reply, f"/v1/{name}")


@pytest.mark.parametrize("name", sorted(OPERATIONS.keys() - {"model"}))
def test_a_route_has_every_option_of_its_command_that_names_no_file_or_host(name):
    flags = [each.opts[0] for each in typer.main.get_command(commands).commands[name].params]
    theirs = {flag[2:].replace("-", "_") for flag in flags if flag.startswith("--")}
    unserved = {"json", "all", "output", "csv", "plot", "checkpoint", "scheduler", "workers"}
    described = app.openapi()["paths"][f"/v1/{name}"]["post"]["parameters"]
    assert {each["name"] for each in described} == theirs - unserved


def test_the_document_has_every_route_and_sound_schemas(client):
    document = client.get("openapi.json").json()
    routes = {(each.path, method.lower()) for each in app.routes for method in each.methods}
    described = {
        (path, key) for path, item in document["paths"].items() for key in item if key != "parameters"
    }
    assert described == {(path, method) for path, method in routes if path.startswith("/v1/")}
    for schema in document["components"]["schemas"].values():
        Draft202012Validator.check_schema(schema)
    assert "Above 1" in document["components"]["schemas"]["Check"]["properties"]["utilisation"]["description"]
    body = document["paths"]["/v1/check"]["post"]["requestBody"]["content"]["application/json"]
    assert client.post("v1/check", json=body["example"]).json()["verdict"] == "passes"
    require_described(client.get("v1/about"), "/v1/about", "get")


def test_the_sized_model_in_a_reply_is_the_one_that_was_checked(client):
    sizing = client.post("v1/size", json=SHED.to_dict()).json()
    assert tt.Model.from_dict(sizing["model"]) == tt.size(SHED).replace(format_version=1)
    assert (
        client.post("v1/check", json=sizing["model"]).json()["max_utilisation"] == sizing["max_utilisation"]
    )


def test_toml_is_read_as_a_file_would_be(client):
    text = (EXAMPLES / "duopitch.toml").read_text(encoding="utf-8").replace("Duopitch", "Dachstühle")
    expected = document_of(example("duopitch")) | {"title": "Dachstühle roof truss, 16 m"}
    as_curl_sends_it = {"Content-Type": "application/x-www-form-urlencoded"}
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1252"):
        reply = client.post("v1/model?format=json", content=text.encode(encoding), headers=as_curl_sends_it)
        assert reply.json() == expected
        warning = unquote(reply.headers.get("Timbertruss-Warning", ""))
        assert ('has "Dachstühle"' in warning) == (encoding == "cp1252")


def test_the_downloads_are_the_commands_files(client, tmp_path):
    tt.save(BEAM, tmp_path / "beam.toml")
    assert client.post("v1/model", json=BEAM.to_dict()).text == (tmp_path / "beam.toml").read_text("utf-8")
    verdict = tt.write_report(BEAM, tmp_path / "beam.html").verdict
    report = client.post("v1/report", json=BEAM.to_dict())
    assert report.text == (tmp_path / "beam.html").read_text("utf-8")
    assert report.headers["Timbertruss-Verdict"] == verdict
    assert report.headers["Content-Disposition"] == 'attachment; filename="report.html"'
    tt.shop(BEAM, tmp_path / "shop")
    packed = zipfile.ZipFile(io.BytesIO(client.post("v1/shop", json=BEAM.to_dict()).content))
    assert set(packed.namelist()) == {file.name for file in (tmp_path / "shop").glob("[!.]*")}
    assert packed.read("timber.csv") == (tmp_path / "shop" / "timber.csv").read_bytes()


def test_shop_files_of_a_design_that_fails_say_so_in_their_name(client):
    reply = client.post("v1/shop", json=bar("EC5", 6, [{"member": "m", "qz_kN_m": -90}]).to_dict())
    assert reply.headers["Timbertruss-Verdict"] == "fails"
    assert "DO-NOT-CUT-shop.zip" in reply.headers["Content-Disposition"]


def test_a_job_ends_with_the_reply_of_its_request(client):
    asked = {"json": BEAM.to_dict(), "params": {"samples": 200}}
    started = client.post("v1/jobs/reliability", **asked)
    require_described(started, "/v1/jobs/reliability")
    address = f"v1/jobs/{started.json()['id']}"
    assert started.headers["Location"] == f"/roofs/{address}"
    until(lambda: client.get(address).json()["state"] == "done")
    assert client.delete(address).json()["state"] == "done"
    result = client.get(f"{address}/result")
    assert timeless(result.json()) == timeless(client.post("v1/reliability", **asked).json())
    require_described(result, "/v1/jobs/{id}/result", "get")


def test_a_job_that_fails_keeps_its_error(client):
    address = "v1/jobs/" + client.post("v1/jobs/size?target-beta=4&years=0", json=SHED.to_dict()).json()["id"]
    error = until(lambda: client.get(address).json()["error"])
    result = client.get(f"{address}/result")
    assert (result.status_code, result.json()["error"], error["path"]) == (422, error, ["years"])
    require_described(client.get(address), "/v1/jobs/{id}", "get")


def test_a_check_does_not_wait_for_jobs_and_a_cancelled_job_makes_way(client):
    first, second, third = (
        "v1/jobs/" + client.post("v1/jobs/reliability", json=SHED.to_dict(), params=options).json()["id"]
        for options in (ENDLESS, ENDLESS, {"variables": ""})
    )
    done = until(lambda: client.get(first).json()["progress"])["done"]
    until(lambda: client.get(first).json()["progress"]["done"] > done)
    require_described(client.get(first), "/v1/jobs/{id}", "get")
    assert client.post("v1/check", json=SHED.to_dict()).json()["verdict"] == "passes"
    assert [client.get(job).json()["state"] for job in (first, second)] == ["running", "waiting"]
    assert client.get(f"{first}/result").status_code == 409
    assert [client.delete(job).json()["state"] for job in (second, first)] == ["cancelled"] * 2
    until(lambda: client.get(third).json()["state"] == "done")
    assert client.get(f"{first}/result").json()["error"]["message"] == "the job was cancelled"
    assert client.get(second).json()["seconds"] == 0
