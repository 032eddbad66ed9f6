"""The deployment files are valid, and agree with the real program."""

import base64
import json
import os
import re
import shutil
import sys
from pathlib import Path

import pytest
import yaml

from gridwright.cli._arguments import build_parser
from gridwright_server.api.auth import Authenticator
from gridwright_server.jobs.database import database_url
from gridwright_server.settings import Settings
from tests.conftest import ROOT
from tests.support.servers import output
from tests.support.systems import tiny

DEPLOY, BIN = ROOT / "deploy", Path(sys.executable).parent
DOCKERFILE = (DEPLOY / "Dockerfile").read_text()
IMAGE_ENVIRONMENT = dict(re.findall(r"(GRIDWRIGHT_\w+)=(\S+)", DOCKERFILE))


def tool(name):
    found = shutil.which(name, path=os.pathsep.join([str(BIN), os.environ["PATH"]]))
    if found is None and not os.environ.get("CI"):
        pytest.skip(f"{name} is not installed")
    return found


def rendered(folder):
    return list(yaml.safe_load_all(output(tool("kubectl"), "kustomize", ROOT / "k8s" / folder)))


def settings_of(arguments, environment):
    """What the real program makes of a container's command and variables."""
    environment = IMAGE_ENVIRONMENT | environment
    assert environment.keys() <= Settings().as_environment().keys()
    settings = Settings.parse(arguments[0], arguments[1:], environment)
    assert (arguments[0] in ("serve", "worker"), database_url(settings).port) == (True, 5432)
    if arguments[0] == "serve":
        Authenticator(settings)
    return settings


def port(address):
    return int(address.rpartition(":")[2])


def test_the_dockerfile():
    output(tool("hadolint"), DEPLOY / "Dockerfile")
    assert int(re.search(r"^USER (\d+)", DOCKERFILE, re.MULTILINE)[1]) > 0
    assert (
        f"EXPOSE {port(IMAGE_ENVIRONMENT['GRIDWRIGHT_LISTEN'])} {port(IMAGE_ENVIRONMENT['GRIDWRIGHT_HTTP_LISTEN'])}"
        in DOCKERFILE
    )
    for source in (
        name for line in re.findall(r"^COPY (?!--)(.*) \S+$", DOCKERFILE, re.MULTILINE) for name in line.split()
    ):
        assert (ROOT / source).exists()
        assert f"!{source}\n" in (ROOT / ".dockerignore").read_text()


def test_the_compose_file():
    services = yaml.safe_load(re.sub(r"\$\{.*?\}", "me:0123456789abcdef", (DEPLOY / "compose.yaml").read_text()))[
        "services"
    ]
    (scrape,) = yaml.safe_load((DEPLOY / "prometheus.yaml").read_text())["scrape_configs"][0]["dns_sd_configs"]
    assert scrape["names"] == ["api", "worker"]
    for name in scrape["names"]:
        settings = settings_of(services[name]["command"], services[name]["environment"])
        assert (database_url(settings).host in services, port(settings.http_listen)) == (True, scrape["port"])
        assert [port(each) for each in services[name].get("ports", [])] == [port(settings.listen)] * (name == "api")
        assert settings.drain_seconds < int(services[name]["stop_grace_period"].removesuffix("s"))
    assert all((DEPLOY / volume.split(":")[0]).exists() for volume in services["prometheus"]["volumes"])


@pytest.mark.parametrize("folder", ["base", "overlays/dev", "overlays/prod", "batch"])
def test_the_manifests_are_valid(folder, tmp_path):
    # KEDA's own resource has no schema here.
    resources = [each for each in rendered(folder) if each["kind"] != "ScaledObject"]
    (tmp_path / "all.yaml").write_text(yaml.safe_dump_all(resources))
    verdicts = output(tool("kubernetes-validate"), "--strict", tmp_path / "all.yaml")
    assert verdicts.count("passed for resource") == len(resources) > 0


def test_the_manifests_agree_with_each_other_and_with_the_program():
    everything = rendered("overlays/dev") + rendered("batch")
    named = {(each["kind"], each["metadata"]["name"]): each for each in everything}
    pods = {
        each["metadata"]["name"]: each["spec"]["template"] for each in everything if "template" in each.get("spec", {})
    }
    addresses = {
        f"{name}:{each['port']}"
        for (kind, name), service in named.items()
        if kind == "Service"
        for each in service["spec"]["ports"]
    }

    def port_names(labels):
        chosen = [pod for pod in pods.values() if labels.items() <= pod["metadata"]["labels"].items()]
        assert chosen, labels
        return {each["name"] for pod in chosen for each in pod["spec"]["containers"][0].get("ports", [])}

    for (kind, _), each in named.items():
        spec = each.get("spec", {})
        if kind == "Service":
            assert {entry["targetPort"] for entry in spec["ports"]} <= port_names(spec["selector"])
        elif selector := spec.get("selector") or spec.get("podSelector"):
            opened = {entry["port"] for rule in spec.get("ingress", []) for entry in rule["ports"]}
            assert opened <= port_names(selector["matchLabels"])
            for peer in (peer for rule in spec.get("ingress", []) for peer in rule["from"] if "podSelector" in peer):
                port_names(peer["podSelector"]["matchLabels"])

    def environment(container):
        found = {
            k: v
            for each in container.get("envFrom", [])
            for k, v in named["ConfigMap", each["configMapRef"]["name"]]["data"].items()
        }
        for each in container["env"]:
            reference = each["valueFrom"]["secretKeyRef"]
            found[each["name"]] = base64.b64decode(
                named["Secret", reference["name"]]["data"][reference["key"]]
            ).decode()
        return found

    for name in ("gridwright-worker", "gridwright-api"):
        (container,) = pods[name]["spec"]["containers"]
        settings, ports = (
            settings_of(container["args"], environment(container)),
            {p["name"]: p["containerPort"] for p in container["ports"]},
        )
        assert ports.items() <= {"grpc": port(settings.listen), "http": port(settings.http_listen)}.items()
        assert f"{database_url(settings).host}:5432" in addresses
        assert [container[probe]["httpGet"]["path"] for probe in ("livenessProbe", "readinessProbe")] == [
            "/livez",
            "/readyz",
        ]
    worker = pods["gridwright-worker"]["spec"]
    assert settings.drain_seconds < worker["terminationGracePeriodSeconds"]
    assert (
        settings.max_job_memory_mb * 1e6
        < int(worker["containers"][0]["resources"]["limits"]["memory"].removesuffix("Gi")) << 30
    )
    (job,) = pods["gridwright-batch"]["spec"]["containers"]
    assert build_parser().parse_args(job["args"]).server in addresses
    assert settings.tokens.endswith(":" + environment(job)["GRIDWRIGHT_TOKEN"])


def test_every_metric_that_is_queried_exists(start):
    server = start()
    server.client().solve(tiny())
    served = set(re.findall(r"^\w+", server.get("/metrics")[1], re.MULTILINE))
    production = rendered("overlays/prod")
    (scaler,) = (each["spec"] for each in production if each["kind"] == "ScaledObject")
    assert scaler["scaleTargetRef"]["name"] in [
        each["metadata"]["name"] for each in production if each["kind"] == "Deployment"
    ]
    queries = [rule["expr"] for rule in yaml.safe_load((DEPLOY / "alerts.yaml").read_text())["groups"][0]["rules"]]
    queries += [
        target["expr"]
        for panel in json.loads((DEPLOY / "grafana-dashboard.json").read_text())["panels"]
        for target in panel["targets"]
    ]
    for query in [*queries, scaler["triggers"][0]["metadata"]["query"]]:
        assert set() < set(re.findall(r"(?:gridwright|process)_\w+", query)) <= served, query


@pytest.mark.slow
def test_the_node_client(start, tmp_path):
    shutil.copytree(ROOT / "proto", tmp_path / "proto")
    folder = shutil.copytree(
        ROOT / "examples/node", tmp_path / "examples/node", ignore=shutil.ignore_patterns("node_modules")
    )
    output(tool("npm"), "install", "--no-audit", "--no-fund", cwd=folder)
    printed = output(tool("node"), "solve.js", start().ready().address, cwd=folder)
    assert "modelSize" in printed
    assert printed.endswith(f"STATUS_OPTIMAL: {200 * 40_000 + 60 * 4380 * 50} USD\n")
