"""The connection to SQLite or PostgreSQL. All that differs between the two is here."""

import logging
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import sqlalchemy as sa

from gridwright_server.jobs.schema import migrate
from gridwright_server.settings import Settings, SettingsError

T = TypeVar("T")

# What a database that is down or restarting raises.
UNAVAILABLE = (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.TimeoutError)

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
    def __init__(self, settings: Settings, durable: bool = True) -> None:
        url = database_url(settings)
        self.is_sqlite = url.drivername == "sqlite"
        options: dict[str, Any] = {"pool_size": 8, "max_overflow": 16, "pool_timeout": 10, "hide_parameters": True}
        if not self.is_sqlite:
            limits = {"connect_timeout": 5, "keepalives_idle": 20, "keepalives_interval": 5, "tcp_user_timeout": 30_000}
            self.engine = sa.create_engine(url, pool_pre_ping=True, connect_args=limits, **options)
            return
        Path(url.database or "").parent.mkdir(parents=True, exist_ok=True)
        self.engine = sa.create_engine(url, connect_args={"timeout": 30}, **options)

        @sa.event.listens_for(self.engine, "connect")
        def configure(connection: Any, _: Any) -> None:
            connection.isolation_level = "IMMEDIATE"
            for pragma in ("journal_mode=WAL", f"synchronous={'FULL' if durable else 'OFF'}", "foreign_keys=ON"):
                connection.execute(f"PRAGMA {pragma}")

    def migrate(self) -> None:
        with self.write("format") as connection:
            migrate(connection)

    @contextmanager
    def write(self, lock: str | None = None) -> Iterator[sa.Connection]:
        """A transaction. Those that name the same `lock` take turns, as all do in SQLite."""
        with self.engine.begin() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            elif lock is not None:
                connection.execute(
                    sa.select(sa.func.pg_advisory_xact_lock(sa.cast(zlib.crc32(lock.encode()), sa.BigInteger)))
                )
            yield connection

    def read(self, query: Any) -> list[Any]:
        with self.engine.connect() as connection:
            return list(connection.execute(query))

    def insert(self, table: sa.Table) -> Any:
        """An insert that has `on_conflict_do_update`."""
        from sqlalchemy.dialects import postgresql, sqlite

        return sqlite.insert(table) if self.is_sqlite else postgresql.insert(table)


def patiently(action: Callable[[], T]) -> T:
    """Wait for the database to come back. The action must be safe to repeat: a commit may succeed unheard."""
    delay_seconds = 0.1
    while True:
        try:
            return action()
        except UNAVAILABLE as error:
            _log.warning("the database is unavailable: %s", getattr(error, "orig", error))
            time.sleep(delay_seconds)
            delay_seconds = min(2 * delay_seconds, 2)
