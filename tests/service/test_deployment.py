"""The deployment files are valid, and agree with the real program."""

import base64
import json
import re
import shutil
import subprocess
from pathlib import Path
from urllib.parse import quote

import pytest
import yaml

from gridwright.cli._arguments import build_parser
from gridwright_server.api.auth import Authenticator
from gridwright_server.jobs.database import database_url
from gridwright_server.service import API_CONNECTIONS, WORKER_CONNECTIONS
from gridwright_server.settings import Settings
from tests.conftest import ROOT
from tests.support.servers import free_port, get, is_listening, output, tool, wait_until
from tests.support.systems import tiny

DEPLOY = ROOT / "deploy"
DOCKERFILE = (DEPLOY / "Dockerfile").read_text()
IMAGE_ENVIRONMENT = dict(re.findall(r"(GRIDWRIGHT_\w+)=(\S+)", DOCKERFILE))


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


@pytest.mark.slow
@pytest.mark.parametrize("folder", ["overlays/dev", "overlays/prod", "batch"])
def test_the_manifests_are_valid(folder, tmp_path):
    # The resources of KEDA and of the Prometheus Operator have no schema here.
    resources = [each for each in rendered(folder) if not each["apiVersion"].startswith(("keda.", "monitoring."))]
    (tmp_path / "all.yaml").write_text(yaml.safe_dump_all(resources))
    verdicts = output(tool("kubernetes-validate"), "--strict", tmp_path / "all.yaml")
    assert verdicts.count("passed for resource") == len(resources) > 0


def test_the_manifests_agree_with_each_other_and_with_the_program(tmp_path):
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

    def secret(name, key):
        return base64.b64decode(named["Secret", name]["data"][key]).decode()

    def mounted(pod, path):
        """A copy of the file that a Secret puts there."""
        (mount,) = (each for each in pod["containers"][0]["volumeMounts"] if each["mountPath"] == str(path.parent))
        (source,) = (each["secret"] for each in pod["volumes"] if each["name"] == mount["name"])
        (key,) = (each["key"] for each in source["items"] if each["path"] == path.name)
        (tmp_path / path.name).write_text(secret(source["secretName"], key))
        return str(tmp_path / path.name)

    def environment(pod):
        (container,) = pod["containers"]
        found = {
            k: v
            for each in container.get("envFrom", [])
            for k, v in named["ConfigMap", each["configMapRef"]["name"]]["data"].items()
        }
        for each in container["env"]:
            if "value" in each:
                found[each["name"]] = mounted(pod, Path(each["value"]))
            else:
                found[each["name"]] = secret(**each["valueFrom"]["secretKeyRef"])
        return found

    for name in ("gridwright-worker", "gridwright-api"):
        (container,) = pods[name]["spec"]["containers"]
        settings, ports = (
            settings_of(container["args"], environment(pods[name]["spec"])),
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
    token = environment(pods["gridwright-batch"]["spec"])["GRIDWRIGHT_TOKEN"]
    assert Path(settings.tokens_file).read_text().endswith(f":{token}")
    files, batch = named["Pod", "gridwright-files"], named["Job", "gridwright-batch"]["spec"]
    assert batch["suspend"], "it would start on an empty volume"
    assert files["spec"]["volumes"][0] == batch["template"]["spec"]["volumes"][0]
    assert files["spec"]["containers"][0]["volumeMounts"][0] == job["volumeMounts"][0]


def production():
    return {(each["kind"], each["metadata"]["name"]): each for each in rendered("overlays/prod")}


def test_production_scrapes_its_pods_marks_busy_ones_and_fits_postgresql():
    named = production()
    api, worker = (named["Deployment", f"gridwright-{name}"]["spec"] for name in ("api", "worker"))
    monitor, scaler = named["PodMonitor", "gridwright"]["spec"], named["ScaledObject", "gridwright-worker"]["spec"]
    for pod in (api["template"], worker["template"]):
        assert monitor["selector"]["matchLabels"].items() <= pod["metadata"]["labels"].items()
        assert monitor["podMetricsEndpoints"][0]["port"] in [p["name"] for p in pod["spec"]["containers"][0]["ports"]]
    assert named["PrometheusRule", "gridwright"]["spec"] == yaml.safe_load((DEPLOY / "alerts.yaml").read_text())
    assert ("Deployment", scaler["scaleTargetRef"]["name"]) in named
    assert scaler["triggers"][0]["metadata"]["ignoreNullValues"] == "false"
    pod, binding = worker["template"]["spec"], named["RoleBinding", "gridwright-worker"]
    assert (binding["subjects"][0]["name"], pod["automountServiceAccountToken"]) == (pod["serviceAccountName"], True)
    assert named["Role", binding["roleRef"]["name"]]["rules"][0]["verbs"] == ["patch"]
    names = [each["name"] for each in pod["containers"][0]["env"]]
    assert max(map(names.index, ("POD_NAMESPACE", "POD_NAME"))) < names.index("GRIDWRIGHT_KUBERNETES_POD")
    # While a rolling update adds a quarter. PostgreSQL keeps 3 of its 100 for superusers.
    assert scaler["maxReplicaCount"] * 1.25 * WORKER_CONNECTIONS + (api["replicas"] + 1) * API_CONNECTIONS <= 97


def test_the_alerts_fire_when_they_should():
    assert "SUCCESS" in output(tool("promtool"), "test", "rules", Path(__file__).with_name("alerts.test.yaml"))


@pytest.mark.slow
def test_prometheus_finds_every_metric_and_answers_the_autoscaler(start, tmp_path):
    server = start(worker_timeout_seconds=3)
    server.client().solve(tiny())
    server.kill()
    api = start(workers=0, worker_timeout_seconds=3)
    for _ in range(2):
        api.client().submit(tiny())
    served = {name.partition("{")[0] for name in api.metrics()}
    scaling = production()["ScaledObject", "gridwright-worker"]["spec"]["triggers"][0]["metadata"]["query"]
    rules = {r["alert"]: r["expr"] for r in yaml.safe_load((DEPLOY / "alerts.yaml").read_text())["groups"][0]["rules"]}
    panels = json.loads((DEPLOY / "grafana-dashboard.json").read_text())["panels"]
    for query in (scaling, *rules.values(), *(target["expr"] for panel in panels for target in panel["targets"])):
        assert set() < set(re.findall(r"(?:gridwright|process)_\w+", query)) <= served, query
    target = {"targets": [api.http_address], "labels": {"namespace": "gridwright"}}
    scrape = {"job_name": "gridwright", "scrape_interval": "1s", "static_configs": [target]}
    (tmp_path / "prometheus.yml").write_text(yaml.safe_dump({"scrape_configs": [scrape]}))
    address = f"127.0.0.1:{free_port()}"
    flags = ("--config.file=prometheus.yml", "--storage.tsdb.path=samples", f"--web.listen-address={address}")

    def values(query):
        code, text = get(address, f"/api/v1/query?query={quote(query)}")
        return [each["value"][1] for each in json.loads(text)["data"]["result"]] if code == 200 else []

    with subprocess.Popen([tool("prometheus"), *flags], cwd=tmp_path, stderr=subprocess.DEVNULL) as prometheus:
        try:
            wait_until(lambda: is_listening(port(address)))
            assert wait_until(lambda: values(scaling)) == ["2"]
            assert wait_until(lambda: values(rules["GridwrightNoWorkers"])) == ["0"]
            assert set(values('gridwright_calls_total{code="INTERNAL"}')) == {"0"}
        finally:
            prometheus.kill()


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
