"""The HTTP API beside the commands: the time of a check, then mixed requests from many clients.

It exits with 1 if a reply differs from the command's, or if the memory has not levelled off.
"""

from measuring import EXAMPLES, medians, seconds  # isort: skip

import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import NamedTuple

import httpx2
import psutil

from timbertruss.base.results import Table

REQUESTS = 500
CLIENTS = 16
PARTS = 10
SPANS_M = [12 + step / 2 for step in range(24)]
"""More trusses than a worker remembers the sizing of."""
MOST_GROWTH = 0.02
PROGRAM = [sys.executable, "-m", "timbertruss"]


class Question(NamedTuple):
    route: str
    model: dict
    options: dict
    as_job: bool = False


def model_of(name, **truss):
    model = tomllib.loads((EXAMPLES / f"{name}.toml").read_text(encoding="utf-8"))
    return model | ({"truss": model["truss"] | truss} if truss else {})


@contextmanager
def server():
    with subprocess.Popen([*PROGRAM, "serve", "--port", "0"], stdout=subprocess.PIPE, text=True) as process:
        try:
            url = process.stdout.readline().split()[1]
            with httpx2.Client(base_url=url, timeout=600, trust_env=False) as client:
                yield client, psutil.Process(process.pid)
        finally:
            process.terminate()


def megabytes(process):
    return sum(each.memory_info().rss for each in (process, *process.children())) / 2**20


def wait_until_idle(process):
    workers = process.children()
    while sum(worker.cpu_percent(0.3) for worker in workers):
        pass


def comparable(document):
    """Without the time that it took, and the name of the command's file."""
    if "error" in document:
        return document["error"] | {"file": None}
    return document | {"seconds": None}


def by_command(question):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "model.json")
        file.write_text(json.dumps(question.model), encoding="utf-8")
        flags = [f"--{name.replace('_', '-')}={value}" for name, value in question.options.items()]
        done = subprocess.run([*PROGRAM, question.route, file, "--json", *flags], capture_output=True)
    return comparable(json.loads(done.stdout))


def by_request(client, question):
    asked = {"json": question.model, "params": question.options}
    if not question.as_job:
        return comparable(client.post(f"v1/{question.route}", **asked).json())
    job = client.post(f"v1/jobs/{question.route}", **asked).headers["Location"]
    while client.get(job).json()["state"] in ("waiting", "running"):
        time.sleep(0.1)
    return comparable(client.get(f"{job}/result").json())


def warm_checks(client):
    readme = Question("check", model_of("duopitch"), {})
    sized = readme._replace(model=client.post("v1/size", json=readme.model).json()["model"])
    fresh = (readme._replace(model=readme.model | {"title": f"No. {number}"}) for number in count())
    cases = {
        "the README's truss, asked before": (readme, lambda: readme),
        "the README's truss, sized anew": (readme, lambda: next(fresh)),
        "its sized model": (sized, lambda: sized),
    }
    rows = []
    for name, (question, next_question) in cases.items():
        for _ in range(4):  # so that each worker has seen it
            by_request(client, next_question())
        command, request = medians(
            [lambda asked=question: by_command(asked), lambda ask=next_question: by_request(client, ask())], 9
        )
        rows.append([name, command, request, command / request])
    return Table("A check, in seconds by the clock", ["model", "command", "request", "ratio"], rows)


def mixture():
    """Each kind of question, and its weight."""
    drawn = model_of("duopitch_explicit")
    trusses = [model_of("duopitch", span_m=span) for span in SPANS_M]
    return [
        *((Question("check", truss, {}), 1.5) for truss in trusses),
        *((Question("size", truss, {"per_dowel": 5}), 2) for truss in trusses[::4]),
        (Question("check", drawn, {}), 8),
        (Question("check", model_of("underslung"), {}), 5),
        (Question("analyse", drawn, {}), 8),
        (Question("analyse", trusses[8], {"case": "snow", "buckling": 2}), 5),
        *((Question("reliability", drawn, {"samples": 500, "seed": seed}), 3) for seed in (1, 2)),
        (Question("reliability", trusses[8], {"target_cov": 0.2}, as_job=True), 5),
        (Question("robustness", trusses[8], {"lose": "web3"}, as_job=True), 5),
        (Question("check", model_of("duopitch", span_m=-1), {}), 5),
        (Question("analyse", drawn, {"case": "hail"}), 5),
    ]


def under_load(client, process):
    questions, weights = zip(*mixture(), strict=True)
    with ThreadPoolExecutor(2) as threads:
        expected = list(threads.map(by_command, questions))
    order = random.Random(0).choices(range(len(questions)), weights, k=REQUESTS)
    memory = [megabytes(process)]
    finished = count(1)

    def agrees(index):
        same = by_request(client, questions[index]) == expected[index]
        if next(finished) % (REQUESTS // PARTS) == 0:
            memory.append(megabytes(process))
        return same

    workers = set(process.children())
    with ThreadPoolExecutor(CLIENTS) as clients:
        started = time.perf_counter()
        equal = sum(clients.map(agrees, order))
        took = time.perf_counter() - started
    growth = memory[-1] / memory[PARTS // 2] - 1
    print(f"{REQUESTS} requests from {CLIENTS} clients in {took:.0f} s:", end=" ")
    print(dict(Counter(questions[index].route for index in order)))
    replaced = workers - set(process.children())
    print(f"{equal} replies equal the command's; {len(replaced)} workers were replaced.")
    print(f"MB in all processes, after each {REQUESTS // PARTS}:", *(f"{each:.0f}" for each in memory))
    print(f"The second half adds {100 * growth:.1f} %.")
    return equal == REQUESTS and growth < MOST_GROWTH


def beside_jobs(client):
    """With more jobs than there are workers for them."""
    question = Question("check", model_of("duopitch_explicit"), {})

    def typical():
        return statistics.median(seconds(lambda: by_request(client, question)) for _ in range(20))

    alone = typical()
    endless = {"json": question.model, "params": {"method": "monte-carlo", "target_cov": 1e-4}}
    jobs = [client.post("v1/jobs/reliability", **endless).headers["Location"] for _ in range(4)]
    busy = typical()
    for job in jobs:
        client.delete(job)
    return f"Beside {len(jobs)} jobs a check takes {busy / alone:.2f} times its usual {alone:.3f} s."


def main():
    with server() as (client, process):
        client.post("v1/check", json=model_of("duopitch"))
        wait_until_idle(process)
        print(warm_checks(client))
        is_sound = under_load(client, process)
        print(beside_jobs(client))
    sys.exit(0 if is_sound else 1)


if __name__ == "__main__":
    main()
