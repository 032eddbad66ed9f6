"""Streams stored events. One query serves every open watch of this process."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Any

from gridwright.v1 import events_pb2
from gridwright_server.jobs.store import Store
from gridwright_server.loops import OutageError

_POLL_SECONDS = 0.05

Progress = dict[str, tuple[int, bool]]


class Watcher:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._waiting: dict[asyncio.Future[Progress], dict[str, int]] = {}
        self._poller: asyncio.Task[None] | None = None
        self._changed, loop = asyncio.Event(), asyncio.get_running_loop()
        store.on_change = lambda: loop.is_closed() or loop.call_soon_threadsafe(self._changed.set)

    async def follow(self, cursors: dict[str, int]) -> AsyncIterator[tuple[str, Any]]:
        """The events after each job's cursor, until all have ended or are gone. A heartbeat has no job id."""
        while cursors:
            progress = await self._next_change(cursors)
            if progress is None:
                sequence = next(iter(cursors.values())) if len(cursors) == 1 else 0
                yield "", events_pb2.Event(sequence=sequence, unix_seconds=time.time(), heartbeat={})
                continue
            for job_id in list(cursors):
                last, has_ended = progress.get(job_id, (0, True))
                if last > cursors[job_id]:
                    with suppress(OutageError):  # The watch outlasts an outage.
                        for data in await asyncio.to_thread(self._store.events_after, job_id, cursors[job_id]):
                            event = events_pb2.Event.FromString(data)
                            cursors[job_id] = event.sequence
                            yield job_id, event
                if has_ended and cursors[job_id] >= last:
                    del cursors[job_id]

    async def _next_change(self, cursors: dict[str, int]) -> Progress | None:
        future: asyncio.Future[Progress] = asyncio.get_running_loop().create_future()
        self._waiting[future] = dict(cursors)
        if self._poller is None or self._poller.done():
            self._poller = asyncio.create_task(self._poll())
        try:
            return await asyncio.wait_for(future, self._store.settings.heartbeat_seconds)
        except TimeoutError:
            return None
        finally:
            del self._waiting[future]

    async def _poll(self) -> None:
        while waiting := dict(self._waiting):
            job_ids = list({job_id for cursors in waiting.values() for job_id in cursors})
            started = time.monotonic()
            self._changed.clear()
            with suppress(OutageError):
                progress = await asyncio.to_thread(self._store.progress, job_ids)
                for future, cursors in waiting.items():
                    states = ((progress.get(job_id, (0, True)), cursor) for job_id, cursor in cursors.items())
                    if not future.done() and any(has_ended or last > cursor for (last, has_ended), cursor in states):
                        future.set_result(progress)
            # Many watches slow the polling, and not the other calls.
            with suppress(TimeoutError):
                await asyncio.wait_for(
                    self._changed.wait(), min(max(_POLL_SECONDS, 20 * (time.monotonic() - started)), 1)
                )
