"""Tells a URL that a job has ended."""

import hashlib
import hmac
import logging
import time

import sqlalchemy as sa

from gridwright_server.jobs.blobs import NotFoundError
from gridwright_server.jobs.database import patiently
from gridwright_server.jobs.schema import jobs
from gridwright_server.jobs.store import Store
from gridwright_server.settings import Settings

TRIES, FIRST_WAIT_SECONDS = 12, 1.0  # The waits double, and add up to about half an hour.

_log = logging.getLogger(__name__)


class DeliveryError(Exception):
    """Its message never holds the URL, which may be a secret."""


def webhook_fault(url: str, settings: Settings) -> str:
    """Why the server will not call a URL, or an empty string."""
    import httpx

    allowed = {host.strip().lower() for host in settings.webhook_hosts.split(",")} - {""}
    if not allowed:
        return "this server sends no webhooks"
    try:
        parsed = httpx.URL(url)  # The parser that will send it, so that the two cannot disagree.
        host = parsed.host
    except (httpx.InvalidURL, ValueError):
        return "is not a URL"
    if parsed.scheme not in ("http", "https") or parsed.userinfo or len(url) > 2000:
        return "must be an http or https URL with no user name, of at most 2,000 characters"
    port = parsed.port or (443 if parsed.scheme == "https" else 80)
    return (
        "" if {host, f"{host}:{port}"} & allowed else f"the host {host!r} is not among those that this server may call"
    )


def deliver(store: Store, job_id: str) -> None:
    import httpx

    rows = patiently(
        lambda: store.database.read(sa.select(jobs.c.tenant, jobs.c.webhook_url).where(jobs.c.id == job_id))
    )
    try:
        body = patiently(lambda: store.get(rows[0].tenant, job_id)).model_dump_json().encode()
    except (IndexError, NotFoundError):
        return  # The job was deleted.
    if fault := webhook_fault(rows[0].webhook_url, store.settings):
        _log.warning("webhook not sent: %s", fault, extra={"job_id": job_id})
        return
    stamp = str(int(time.time()))
    signature = hmac.new(
        store.settings.webhook_secret.encode(), f"{stamp}.".encode() + body, hashlib.sha256
    ).hexdigest()
    headers = {
        "content-type": "application/json",
        "gridwright-timestamp": stamp,
        "gridwright-signature": f"sha256={signature}",
    }
    try:
        with httpx.stream(
            "POST",
            rows[0].webhook_url,
            content=body,
            headers=headers,
            timeout=10,
            follow_redirects=False,
            trust_env=False,
        ) as answer:
            fault = "" if answer.is_success else f"the answer was {answer.status_code}"
    except httpx.HTTPError as error:
        fault = type(error).__name__
    _log.info("webhook %s", f"failed: {fault}" if fault else "delivered", extra={"job_id": job_id})
    if fault:
        raise DeliveryError(fault)
