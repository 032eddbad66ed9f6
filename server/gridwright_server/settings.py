"""What an operator can set. Each setting is a flag, and a variable: `--data-dir` and `GRIDWRIGHT_DATA_DIR`."""

import argparse
import re
from collections.abc import Mapping, Sequence
from dataclasses import Field, dataclass, field, fields
from typing import Any

PREFIX = "GRIDWRIGHT_"
# Beside `serve` and `worker`, two commands are for Gridwright's own use. Both end when their standard input closes.
PRIVATE_SERVER, EXTRA_WORKER = "private-server", "extra-worker"


class SettingsError(ValueError):
    """The settings cannot work. The message says how to change them."""


def _setting(default: Any, description: str, *, secret: bool = False, positive: bool = False) -> Any:
    return field(default=default, repr=not secret, metadata={"help": description, "positive": positive})


@dataclass(frozen=True)
class Settings:
    listen: str = _setting("127.0.0.1:50051", "HOST:PORT for gRPC; port 0 picks a free one")
    http_listen: str = _setting("", "HOST:PORT for /metrics, /livez and /readyz")
    data_dir: str = _setting("gridwright-data", "the folder of the SQLite database")
    database: str = _setting("", "a postgresql:// URL, in place of SQLite", secret=True)
    database_connections: int = _setting(0, "the most that a process opens; 0 is 3 for a worker and 6 for an API")
    workers: int = _setting(1, "jobs solved at once by this command; 0 makes `serve` an API replica only")
    threads: int = _setting(0, "cores for each job; 0 shares this machine's among the workers")
    log_level: str = _setting("info", "debug, info, warning or error")

    tls_cert: str = _setting("", "the server's certificate chain, as a PEM file")
    tls_key: str = _setting("", "its private key, as a PEM file")
    tls_client_ca: str = _setting("", "require client certificates signed by this PEM file")
    tokens: str = _setting("", "TENANT:TOKEN pairs, separated by commas", secret=True)
    tokens_file: str = _setting("", "a file with one TENANT:TOKEN pair a line")
    operator_tokens_file: str = _setting("", "a file with one NAME:TOKEN pair a line, for operators")
    tenant_metrics: bool = _setting(False, "show each tenant's name and solver seconds on /metrics")
    allow_unauthenticated: bool = _setting(False, "listen beyond loopback with no tokens and no client certificates")

    max_upload_mb: float = _setting(128.0, "the largest dataset, uncompressed", positive=True)
    max_fields: int = _setting(2_000_000, "the most fields in a dataset; an array of numbers is one", positive=True)
    max_model_size: int = _setting(100_000_000, "the most hourly variables in a model, before pooling", positive=True)
    max_queued_jobs: int = _setting(10_000, "the most jobs that one tenant may have waiting", positive=True)
    max_running_jobs: int = _setting(0, "the most jobs that one tenant may have running; 0 is no limit")
    max_job_seconds: float = _setting(86_400.0, "the longest time limit, and that of a job with none", positive=True)
    max_job_memory_mb: float = _setting(0.0, "fail a job whose solver takes more; 0 is no limit")
    max_log_mb: float = _setting(20.0, "keep this much of a job's log: its start and its end", positive=True)
    retention_days: float = _setting(30.0, "delete jobs this long after they end; 0 keeps them")

    stop_grace_seconds: float = _setting(30.0, "kill a solver this long after it was told to stop", positive=True)
    drain_seconds: float = _setting(20.0, "after SIGTERM, let a job run this long before handing it back")
    save_seconds: float = _setting(1.0, "store a solve's progress at most this often; 0 never does")
    transaction_seconds: float = _setting(90.0, "end a database transaction that takes longer", positive=True)
    worker_timeout_seconds: float = _setting(30.0, "a worker that is silent this long is dead", positive=True)
    max_lost_attempts: int = _setting(3, "fail a job once this many workers have died with it", positive=True)
    heartbeat_seconds: float = _setting(15.0, "send a heartbeat on a watch that is idle this long", positive=True)

    webhook_hosts: str = _setting("", "HOST or HOST:PORT entries that webhooks may call, separated by commas")
    webhook_secret: str = _setting(
        "", "the key that signs the webhooks of tenants that have none of their own", secret=True
    )
    webhook_secrets_file: str = _setting("", "a file with one TENANT:SECRET pair a line")
    webhook_ca: str = _setting("", "also trust the authorities in this PEM file for webhooks")

    kubernetes_pod: str = _setting("", "NAMESPACE/NAME of this worker's pod, to mark it as busy for scaling down")
    kubernetes_account_dir: str = _setting(
        "/var/run/secrets/kubernetes.io/serviceaccount", "the folder of that pod's token and ca.crt"
    )

    @classmethod
    def parse(cls, command: str, arguments: Sequence[str], environment: Mapping[str, str]) -> "Settings":
        """A flag overrides its variable."""
        parser = argparse.ArgumentParser(prog=f"gridwright {command}", description=__doc__, allow_abbrev=False)
        for each in fields(cls):
            flag, default = "--" + each.name.replace("_", "-"), f" (default: {each.default})" if each.default else ""
            kind: Any = {"action": "store_const", "const": "true"} if each.type is bool else {"metavar": "VALUE"}
            parser.add_argument(flag, help=each.metadata["help"] + default, **kind)
        flags = vars(parser.parse_args(arguments))
        values: dict[str, Any] = {}
        faults = []
        for each in fields(cls):
            text = environment.get(PREFIX + each.name.upper()) if flags[each.name] is None else flags[each.name]
            try:
                values[each.name] = _convert(each, text) if text else each.default
            except ValueError as error:
                faults.append(f"--{each.name.replace('_', '-')} is {text!r}, and must be {error}")
        if faults:
            raise SettingsError("\n".join(faults))
        return cls(**values)

    def __post_init__(self) -> None:
        faults = [
            f"{address!r} is not HOST:PORT"
            for address in (self.listen, self.http_listen)
            if address and not _is_address(address)
        ]
        for is_fault, message in (
            (bool(self.tls_cert) != bool(self.tls_key), "--tls-cert and --tls-key go together"),
            (self.tls_client_ca and not self.tls_cert, "--tls-client-ca needs --tls-cert and --tls-key"),
            (
                self.webhook_hosts and not (self.webhook_secret or self.webhook_secrets_file),
                "--webhook-hosts needs --webhook-secret or --webhook-secrets-file",
            ),
            (
                self.kubernetes_pod and not re.fullmatch(r"[a-z0-9-]+/[a-z0-9.-]+", self.kubernetes_pod),
                "--kubernetes-pod must be NAMESPACE/NAME",
            ),
            (
                self.log_level not in ("debug", "info", "warning", "error"),
                "--log-level must be debug, info, warning or error",
            ),
        ):
            if is_fault:
                faults.append(message)
        if faults:
            raise SettingsError("\n".join(faults))

    @property
    def stuck_seconds(self) -> float:
        """A loop that has not turned for this long is stuck, as no wait for the database is so long."""
        return 3 * self.transaction_seconds

    @property
    def running_jobs_cap(self) -> int | None:
        return min(self.max_running_jobs, 2**31 - 1) or None

    def as_environment(self) -> dict[str, str]:
        return {PREFIX + each.name.upper(): str(getattr(self, each.name)) for each in fields(self)}


def _convert(setting: Field[Any], text: str) -> Any:
    if setting.type is str:
        return text
    if setting.type is bool:
        if text.lower() not in ("true", "false", "1", "0"):
            raise ValueError("true or false")
        return text.lower() in ("true", "1")
    wanted = (
        f"a {'whole ' if setting.type is int else ''}number {'above' if setting.metadata['positive'] else 'from'} 0"
    )
    try:
        value = int(text) if setting.type is int else float(text)
    except ValueError:
        raise ValueError(wanted) from None
    if not (value > 0 if setting.metadata["positive"] else value >= 0):
        raise ValueError(wanted)
    return value


def _is_address(address: str) -> bool:
    match = re.fullmatch(r"(.+):(\d{1,5})", address)
    return match is not None and int(match[2]) < 65536
