"""One JSON object a line, on standard error."""

import json
import logging
from collections.abc import Iterable
from datetime import UTC, datetime

from dbos import error as dbos_error


class _JsonFormatter(logging.Formatter):
    def __init__(self, secrets: Iterable[str]) -> None:
        super().__init__()
        self._secrets = sorted(filter(None, secrets), key=len, reverse=True)

    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": self._without_secrets(record.getMessage()),
        }
        entry |= {name: getattr(record, name) for name in ("job_id", "tenant", "address") if hasattr(record, name)}
        if record.exc_info:
            entry["exception"] = self._without_secrets(self.formatException(record.exc_info))
        return json.dumps(entry)

    def _without_secrets(self, text: str) -> str:
        for secret in self._secrets:
            text = text.replace(secret, "***")
        return text


def configure_logging(level: str, secrets: Iterable[str]) -> None:
    """Nothing of ours logs a secret. Blanking `secrets` guards against a library's error message."""
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonFormatter(secrets))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    logging.getLogger("gridwright_server").setLevel(level.upper())
    logging.getLogger("dbos").handlers = [handler]
    logging.getLogger("dbos").propagate = False
    logging.getLogger("dbos").addFilter(lambda record: not _is_about_a_deleted_job(record))


def _is_about_a_deleted_job(record: logging.LogRecord) -> bool:
    """DBOS logs an error when a workflow is deleted while it runs, which users may do."""
    return isinstance(record.exc_info and record.exc_info[1], dbos_error.DBOSNonExistentWorkflowError)
