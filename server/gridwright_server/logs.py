"""One JSON object a line, on standard error."""

import json
import logging
from datetime import UTC, datetime

from dbos import error as dbos_error

_secrets: list[str] = []  # The longest first.


class _JsonFormatter(logging.Formatter):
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
        for secret in _secrets:
            text = text.replace(secret, "***")
        return text


def configure_logging(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonFormatter())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    logging.getLogger("gridwright_server").setLevel(level.upper())
    logging.getLogger("dbos").handlers = [handler]
    logging.getLogger("dbos").propagate = False
    logging.getLogger("dbos").addFilter(lambda record: not _is_no_fault(record))


def _is_no_fault(record: logging.LogRecord) -> bool:
    """DBOS complains when a workflow is deleted while it runs, which users may do, and when it cannot see whether the
    database that we have just opened exists."""
    error = record.exc_info and record.exc_info[1]
    return isinstance(error, dbos_error.DBOSNonExistentWorkflowError) or "to verify existence of" in str(record.msg)


def hide(*secrets: str) -> None:
    """Nothing of ours logs a secret. Blanking them guards against a library's error message."""
    _secrets[:] = sorted({*_secrets, *secrets} - {""}, key=len, reverse=True)
