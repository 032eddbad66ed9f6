"""The connection to SQLite or PostgreSQL. All that differs between the two is here.

Nothing is kept in a PostgreSQL session (no setting, lock or prepared statement), so a pooler may stand in between.
"""

import logging
import socket
import sqlite3
import threading
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from gridwright_server.jobs.migrations import migrate
from gridwright_server.jobs.schema import format_version
from gridwright_server.jobs.sqlite_version import require_recent_sqlite
from gridwright_server.loops import Loop, OutageError, pulse
from gridwright_server.settings import Settings, SettingsError

_APPLICATION = "gridwright"
_READ_ONLY = "25006"
# SQLSTATEs that the driver does not count as operational: read-only, and ended for taking too long.
_PASSING_STATES = (_READ_ONLY, "25P03", "25P04")

_log = logging.getLogger(__name__)


def database_url(settings: Settings) -> sa.URL:
    if not settings.database:
        return sa.URL.create("sqlite", database=str(Path(settings.data_dir).resolve() / "gridwright.sqlite"))
    try:
        url = sa.make_url(settings.database)
    except (sa.exc.ArgumentError, ValueError):
        url = sa.URL.create("")
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.drivername == "sqlite" and url.database and url.database != ":memory:":
        return url
    raise SettingsError("--database must look like postgresql://USER:PASSWORD@HOST/NAME or sqlite:///FILE")


class Database:
    """Every wait is bounded, and ends in an `OutageError`."""

    def __init__(self, settings: Settings, connections: int = 3, durable: bool = True) -> None:
        url = database_url(settings)
        self.is_sqlite = url.drivername == "sqlite"
        self._transaction_seconds = settings.transaction_seconds
        # A frozen worker loses its locks well before it is taken for dead.
        self._wait_seconds = min(max(settings.worker_timeout_seconds / 3, 1), settings.transaction_seconds)
        options = {"pool_size": connections, "max_overflow": 0, "pool_timeout": min(self._transaction_seconds, 30)}
        options |= {"pool_use_lifo": True, "hide_parameters": True}
        if self.is_sqlite:
            self.engine = self._reader = _sqlite_engine(url, self._wait_seconds, durable, options)
        else:
            self.engine = _postgresql_engine(url, options)
            self._reader = self.engine.execution_options(isolation_level="AUTOCOMMIT")  # It saves three round trips.
            sa.event.listen(self.engine, "begin", self._bound)
            _Deadlines(self.engine, settings.transaction_seconds)

    def _bound(self, connection: sa.Connection) -> None:
        """Every transaction on the engine comes here first, those of DBOS too."""
        if connection.get_execution_options().get("isolation_level") != "AUTOCOMMIT":
            wait, whole = self._wait_seconds, self._transaction_seconds
            _set_local(connection, lock_timeout=wait, idle_in_transaction_session_timeout=wait, statement_timeout=whole)

    def migrate(self) -> None:
        with self.write("format") as connection:
            migrate(connection)

    def read(self, query: Any) -> list[Any]:
        with as_outages(), self._reader.connect() as connection:
            return list(connection.execute(query))

    @contextmanager
    def write(self, lock: str | None = None) -> Iterator[sa.Connection]:
        """A transaction. Those that name the same `lock` take turns, as all do in SQLite."""
        with as_outages(), self.engine.begin() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            elif lock is not None:
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_key(lock)})")
            yield connection

    @contextmanager
    def alone(self, lock: str) -> Iterator[None]:
        """For a migration on other connections, which no two processes may do at once. SQLite sees to that itself."""
        with nullcontext() if self.is_sqlite else self.write() as connection:
            if connection:
                # Waiting for the lock would hold a snapshot, for which the building of an index waits in turn.
                if not connection.exec_driver_sql(f"SELECT pg_try_advisory_xact_lock({_key(lock)})").scalar():
                    raise OutageError("another process is migrating the database")
                _set_local(connection, idle_in_transaction_session_timeout=self._transaction_seconds)
            yield

    def check_writable(self) -> None:
        with self.write() as connection:
            connection.execute(format_version.update().where(sa.false()).values(version=0))

    def insert(self, table: sa.Table) -> Any:
        """An insert that has `on_conflict_do_update`."""
        if self.is_sqlite:
            from sqlalchemy.dialects import sqlite

            return sqlite.insert(table)
        from sqlalchemy.dialects import postgresql

        return postgresql.insert(table)

    def end_overdue_transactions(self) -> None:
        """Of any Gridwright process. PostgreSQL's own timeouts miss a client that froze halfway through sending."""
        if self.is_sqlite:
            return
        query = sa.text(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = :name "
            "AND datname = current_database() AND usename = current_user "
            "AND xact_start < clock_timestamp() - make_interval(secs => :seconds)"
        )
        if ended := self.read(query.bindparams(name=_APPLICATION, seconds=min(self._transaction_seconds, 86_400))):
            _log.warning("ended %d transactions that took over %g s", len(ended), self._transaction_seconds)


@contextmanager
def as_outages() -> Iterator[None]:
    try:
        yield
    except sa.exc.TimeoutError:
        raise OutageError("the database is unavailable: all of this process's connections are in use") from None
    except sa.exc.DBAPIError as error:
        if not _is_passing(error):
            raise
        raise OutageError(f"the database is unavailable: {str(error.orig).strip()}") from None
    finally:
        pulse()


def _key(lock: str) -> int:
    return zlib.crc32(lock.encode())


def _set_local(connection: sa.Connection, **seconds: float) -> None:
    connection.exec_driver_sql(
        "; ".join(f"SET LOCAL {name} = {min(each, 86_400) * 1000:.0f}" for name, each in seconds.items())
    )


class _Deadlines:
    """Cuts a connection that is in use for too long. A server or pooler that has frozen never closes it."""

    def __init__(self, engine: sa.Engine, seconds: float) -> None:
        self._seconds = seconds
        self._in_use: dict[
            Any, tuple[Any, float]
        ] = {}  # By the pool's record: the driver's connection, and until when.
        self._lock = threading.Lock()
        sa.event.listen(engine, "checkout", self._begin)
        sa.event.listen(engine, "checkin", self._end)
        sa.event.listen(engine, "close", self._end)
        Loop("the loop of database deadlines", 1, self._cut_overdue).start()

    def _begin(self, driver: Any, record: Any, _: Any) -> None:
        self._in_use[record] = driver, time.monotonic() + self._seconds

    def _end(self, _: Any, record: Any) -> None:
        with self._lock:
            self._in_use.pop(record, None)

    def _cut_overdue(self) -> None:
        with self._lock:
            for driver, deadline in dict(self._in_use).values():
                if time.monotonic() > deadline and not driver.closed:
                    with suppress(OSError), socket.fromfd(driver.fileno(), socket.AF_INET, socket.SOCK_STREAM) as copy:
                        copy.shutdown(socket.SHUT_RDWR)


def _is_passing(error: sa.exc.DBAPIError) -> bool:
    if getattr(error.orig, "sqlite_errorcode", None) == sqlite3.SQLITE_ERROR:
        return False  # SQLite calls even a mistake in a statement operational.
    return (
        error.connection_invalidated
        or isinstance(error, sa.exc.OperationalError | sa.exc.InterfaceError)
        or getattr(error.orig, "sqlstate", None) in _PASSING_STATES
    )


@sa.event.listens_for(sa.pool.Pool, "connect")
def _prepare_no_statements(connection: Any, _: Any) -> None:
    """On every pool of this process, as DBOS migrates its tables through one of its own."""
    if hasattr(connection, "prepare_threshold"):
        connection.prepare_threshold = None


def _postgresql_engine(url: sa.URL, options: dict[str, Any]) -> sa.Engine:
    usual: dict[str, Any] = {
        "connect_timeout": 5,
        "keepalives_idle": 20,
        "keepalives_interval": 5,
        "tcp_user_timeout": 30_000,
    }
    if "," in ",".join(url.normalized_query.get("host", ())):
        usual["target_session_attrs"] = "read-write"  # Of several hosts, the primary.
    arguments = {name: value for name, value in usual.items() if name not in url.query}
    engine = sa.create_engine(url, connect_args=arguments | {"application_name": _APPLICATION}, **options)

    @sa.event.listens_for(engine, "handle_error")
    def leave_a_former_primary(context: Any) -> None:
        if getattr(context.original_exception, "sqlstate", None) == _READ_ONLY:
            context.is_disconnect = True  # That drops every connection of the pool, and DBOS tries again.

    return engine


def _sqlite_engine(url: sa.URL, wait_seconds: float, durable: bool, options: dict[str, Any]) -> sa.Engine:
    require_recent_sqlite()
    Path(url.database or "").parent.mkdir(parents=True, exist_ok=True)
    engine = sa.create_engine(url, connect_args={"timeout": wait_seconds}, **options)

    @sa.event.listens_for(engine, "connect")
    def configure(connection: Any, _: Any) -> None:
        connection.isolation_level = "IMMEDIATE"
        for pragma in (f"synchronous={'FULL' if durable else 'OFF'}", "journal_mode=WAL", "foreign_keys=ON"):
            connection.execute(f"PRAGMA {pragma}")

    return engine
