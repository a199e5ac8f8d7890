"""What the server refuses before any worker is asked. No request here leaves this process."""

import json
import re

import pytest
from checked_models import example
from fastapi.testclient import TestClient
from pages import ROOT
from served import SHED

from timbertruss import InputError
from timbertruss.web import Limits, create_app
from timbertruss.web.options import AnalyseOptions, ReliabilityOptions, SizeOptions
from timbertruss.web.pool import Pool

TOKEN = "a-secret-of-some-length"
BEARER = {"Authorization": f"Bearer {TOKEN}"}
MODEL = json.dumps(SHED.to_dict())


@pytest.fixture(autouse=True)
def no_workers(monkeypatch):
    monkeypatch.setattr(Pool, "start", lambda _: pytest.fail("a worker was asked"))


def client(at="127.0.0.1:8000", **settings):
    """`at` is the address on which its requests seem to arrive."""
    return TestClient(create_app(**settings), base_url=f"http://{at}")


def refusal(reply):
    assert reply.json()["error"].keys() == {"message", "file", "path"}
    return reply.status_code, reply.json()["error"]["message"]


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "localhost:8000"},
        {"Host": "LOCALHOST"},
        {"Host": "[::1]:8000"},
        {"Origin": "http://127.0.0.1:8000"},
        {"Host": "localhost:9000", "Origin": "http://localhost:9000"},
    ],
)
def test_this_machine_is_answered(headers):
    assert client().get("/v1/about", headers=headers).status_code == 200


@pytest.mark.parametrize("route", ["GET /", "GET /openapi.json", "POST /v1/check", "DELETE /v1/jobs/1"])
@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "localhost.other.example:8000"},
        {"Host": "127.0.0.1.other.example"},
        {"Host": "localhost:8000@other.example"},
        {"Host": ""},
        {"Host": "other.example", "Origin": "http://other.example"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:3000"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused_even_with_the_token(route, headers):
    for settings in ({}, {"token": TOKEN}):
        assert refusal(client(**settings).request(*route.split(), headers=headers | BEARER))[0] == 403


def test_a_token_is_needed_for_all_but_the_pages_own_files():
    guarded = client("192.0.2.7:8000", token=TOKEN, hosts=["Roofs.example"])
    for route in ("GET /openapi.json", "GET /v1/jobs/1", "GET /page/choices", "POST /v1/check", "POST /"):
        for wrong in ("", TOKEN, f"Basic {TOKEN}", f"Bearer {TOKEN[:-1]}", "Bearer ü".encode()):
            reply = guarded.request(*route.split(), headers={"Authorization": wrong})
            assert (refusal(reply)[0], reply.headers["WWW-Authenticate"]) == (401, "Bearer")
    assert [guarded.get(path).status_code for path in ("/", "/static/main.js")] == [200, 200]
    assert guarded.get("/openapi.json", headers=BEARER).json()["security"] == [{"token": []}]
    by_name = {"Host": "roofs.example", "Origin": "https://roofs.example"}
    assert guarded.get("/v1/about", headers=BEARER | by_name).status_code == 200


def test_without_a_token_another_program_cannot_open_it_to_the_network():
    status, message = refusal(client("192.0.2.7:8000").get("/v1/about", headers={"Host": "localhost"}))
    assert (status, "TIMBERTRUSS_TOKEN" in message) == (403, True)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"hosts": ["roofs.example"]}, "a token is needed"),
        ({"hosts": ["https://roofs.example"], "token": TOKEN}, "without a scheme"),
        ({"hosts": ["*"], "token": TOKEN}, "not the name of a host"),
        ({"token": ""}, "visible ASCII"),
        ({"workers": 0}, "workers: must be"),
    ],
)
def test_unsafe_settings_are_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        create_app(**settings)


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("checkpoint=run.json", "cannot name a file"),
        ("plot=out.png", "cannot name a file"),
        ("scheduler=somewhere", "a scheduler"),
        ("workers=99", "is not served"),
        ("sample=100", 'did you mean "samples"'),
        ("seed=1&seed=2", "given twice"),
        ("target_cov=0.1&target-cov=0.2", "given twice"),
        ("samples=many", "samples: must be a valid integer"),
        ("years=nan", "years: must be a finite number"),
        ("samples=200001", "more than 200000, which is the limit samples"),
    ],
)
@pytest.mark.parametrize("route", ["/v1/reliability", "/v1/jobs/reliability"])
def test_a_wrong_option_is_named(route, query, cause):
    status, message = refusal(client().post(f"{route}?{query}", content=MODEL))
    assert status == 422
    assert cause in message


def test_a_model_cannot_name_a_file(tmp_path):
    annex = tmp_path / "annex.toml"
    annex.write_text('title = "what must stay unread"')
    status, message = refusal(
        client().post("/v1/check", json=SHED.to_dict() | {"design": {"annex": str(annex)}})
    )
    assert (status, "only a model file can name" in message) == (422, True)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("", "the body is empty"),
        ("{", "the model is not valid JSON"),
        ('"roof.toml"', "the model is not valid TOML"),
        ('{"code": "EC5", "code": "SIA265"}', "given twice"),
        ('{"truss": {"span_m": NaN}}', "must be a finite number"),
        ('{"a": ' * 5000 + "1" + "}" * 5000, "the model is nested deeper"),
        ('{"title": "\\ud800"}', "half of a Unicode character"),
        (b"PK\x03\x04\x00", "the model is not a text file"),
    ],
    ids=range(8),
)
def test_a_wrong_body_is_explained(body, cause):
    status, message = refusal(client().post("/v1/check", content=body))
    assert status == 422
    assert cause in message


def test_the_limits_on_bodies_and_models():
    small = client(limits=Limits(body_bytes=len(MODEL) - 1))
    for body in (
        MODEL,
        iter([MODEL[:9].encode(), MODEL[9:].encode()]),
    ):  # with its length stated, and without
        status, message = refusal(small.post("/v1/check", content=body))
        assert (status, "body_bytes" in message) == (413, True)
    few = client(limits=Limits(members=7))
    for model in (SHED, example("duopitch_explicit")):
        status, message = refusal(few.post("/v1/jobs/check", json=model.to_dict()))
        assert (status, "the limit members" in message) == (422, True)
    assert few.get("/v1/about").json()["limits"]["members"] == 7
    assert refusal(few.post("/v1/check", content=MODEL, headers={"Content-Encoding": "gzip"}))[0] == 415
    assert "not as a form" in refusal(few.post("/v1/check", files={"model": MODEL}))[1]


@pytest.mark.parametrize(
    ("route", "status"),
    [
        ("GET /v1/check", 405),
        ("POST /v1/chek", 404),
        ("GET /docs", 404),
        ("GET /v1/jobs/1", 404),
        ("GET /static/..%2Fguard.py", 404),
        ("GET /v1/about?verbose", 422),
    ],
)
def test_every_error_is_the_same_document(route, status):
    assert refusal(client().request(*route.split()))[0] == status


def test_the_manual_states_each_limit():
    page = (ROOT / "docs" / "http-api.md").read_text(encoding="utf-8")
    stated = re.findall(r"^\| `(\w+)` \| (\d+) \|", page, re.MULTILINE)
    assert {name: int(value) for name, value in stated} == dict(Limits())


def test_whatever_searches_or_samples_counts_as_long():
    open_keys = SHED.replace(truss=SHED.truss.replace(width_mm=None))
    assert not any(options.is_long(SHED) for options in (AnalyseOptions(), SizeOptions(method="thesis")))
    long = [ReliabilityOptions(), SizeOptions(target_beta=4), SizeOptions(method="system")]
    assert all(options.is_long(SHED) for options in long)
    assert AnalyseOptions().is_long(open_keys)
