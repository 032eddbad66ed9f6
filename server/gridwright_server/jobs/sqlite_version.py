"""The queue needs a SQLite that has RETURNING. RHEL 9, for one, comes with an older one."""

import importlib
import sqlite3
import sys

from gridwright_server.settings import SettingsError

_OLDEST = (3, 35, 0)


def require_recent_sqlite() -> None:
    """Call it before SQLAlchemy makes an engine."""
    if sqlite3.sqlite_version_info >= _OLDEST:
        return
    try:
        for name in ("", ".dbapi2"):
            sys.modules[f"sqlite3{name}"] = importlib.import_module(f"pysqlite3{name}")
    except ImportError:
        raise SettingsError(
            f"this Python has SQLite {sqlite3.sqlite_version}, and Gridwright needs 3.35 or later. Run "
            "`pip install pysqlite3-binary`, which brings its own, or use a server that runs on PostgreSQL"
        ) from None
