"""A real PostgreSQL, which can be crashed, copied and started again, and a real PgBouncer before it."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import psutil
import psycopg

from tests.support.servers import free_port, is_listening, output, tool, wait_until

DEPLOY = Path(__file__).resolve().parents[2] / "deploy"


def adapted(name, changes):
    """A file that we ship, with the addresses and paths of a test."""
    text = (DEPLOY / name).read_text()
    for old, new in changes.items():
        assert old in text, old
        text = text.replace(old, str(new))
    return text


class Postgres:
    """It listens only on a socket in its own data folder."""

    def __init__(self, standby_of=None):
        self._primary = standby_of

    def __enter__(self):
        self._programs = Path(tool("pg_ctl")).resolve().parent
        self._folder = Path(tempfile.mkdtemp(prefix="gridwright-pg-"))  # Short, as the path of a socket must be.
        self.data = self._folder / "data"
        self.url = self._url_of("postgres")
        self._databases = 0
        if owner := self.as_owner():
            shutil.chown(self._folder, owner["user"])
        if self._primary:
            self._run("pg_basebackup", "-d", self._primary.url, "--write-recovery-conf", "--checkpoint=fast", "-N")
            (self.data / ".s.PGSQL.5432.lock").unlink()  # The primary's, which came with the copy.
        else:
            self._run("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync")
        self.start()
        return self

    def _url_of(self, database):
        return f"postgresql://postgres@/{database}?host={self.data}"

    def _run(self, name, *arguments):
        output(self.program(name), "-D", self.data, *arguments, **self.as_owner())

    def program(self, name):
        return self._programs / name

    def as_owner(self):
        """Neither PostgreSQL nor PgBouncer runs as root."""
        return {"user": "nobody", "cwd": "/"} if os.geteuid() == 0 else {}

    def sql(self, statement, url=None):
        with psycopg.connect(url or self.url, autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def new_database(self):
        self._databases += 1
        self.sql(f"create database test{self._databases}")
        return self._url_of(f"test{self._databases}")

    def set_read_only(self, is_read_only):
        """For the sessions that are open too, as on a primary that has been demoted."""
        self.sql(f"alter system set default_transaction_read_only = {is_read_only}")
        self.sql("select pg_reload_conf()")

    def crash(self):
        """An immediate shutdown, with no checkpoint: the next start has to recover from the log."""
        self._run("pg_ctl", "stop", "--mode=immediate")

    def start(self):
        self._run("pg_ctl", "start", "--log", self._folder / "log", "-o", f"-h '' -p 5432 -k {self.data}")

    def __exit__(self, *_):
        if (self.data / "postmaster.pid").exists():
            self.crash()
        shutil.rmtree(self._folder, ignore_errors=True)


class PgBouncer:
    """With the configuration that we ship, before a new database."""

    def __init__(self, postgres, pool_size=20):
        self._postgres = postgres
        self._pool_size = pool_size

    def __enter__(self):
        program, port = tool("pgbouncer"), free_port()
        self.direct_url = self._postgres.new_database()
        self._folder = Path(tempfile.mkdtemp(prefix="gridwright-pooler-"))
        self._folder.chmod(0o755)
        (self._folder / "users").write_text('"postgres" "a-password"\n')
        name = psycopg.conninfo.conninfo_to_dict(self.direct_url)["dbname"]
        changes = {
            "host=postgres": f"host={self._postgres.data}",
            "dbname=gridwright": f"dbname={name}",
            "listen_addr = *": "listen_addr = 127.0.0.1",
            "6432": port,
            "/etc/pgbouncer/userlist.txt": self._folder / "users",
            "default_pool_size = 20": f"default_pool_size = {self._pool_size}",
        }
        (self._folder / "pgbouncer.ini").write_text(adapted("pgbouncer.ini", changes))
        self.process = psutil.Popen(
            [program, self._folder / "pgbouncer.ini"], stderr=subprocess.DEVNULL, **self._postgres.as_owner()
        )
        wait_until(lambda: is_listening(port))
        self.url = f"postgresql://postgres:a-password@127.0.0.1:{port}/gridwright"
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        shutil.rmtree(self._folder, ignore_errors=True)
