"""Tells a URL that a job has ended, and keeps on the job how far that has got."""

import hashlib
import hmac
import logging
import ssl
import time

import sqlalchemy as sa

from gridwright.jobs import JobInfo, WebhookState
from gridwright_server.jobs.blobs import NotFoundError
from gridwright_server.jobs.schema import jobs
from gridwright_server.jobs.store import Store
from gridwright_server.loops import patiently
from gridwright_server.reloading import Reloading
from gridwright_server.settings import SettingsError

TRIES, FIRST_WAIT_SECONDS = 12, 1.0  # The waits double, and add up to about half an hour.
# A receiver that parses the body with an earlier SDK would refuse these fields.
_NOT_IN_THE_BODY = {"tenant", "solver_seconds", "webhook"}

_log = logging.getLogger(__name__)


class DeliveryError(Exception):
    """Its message never holds the URL, which may be a secret."""


def webhook_fault(store: Store, tenant: str, url: str) -> str:
    """Why the server will not call a URL, or an empty string."""
    allowed = {host.strip().lower() for host in store.settings.webhook_hosts.split(",")} - {""}
    if not allowed:
        return "this server sends no webhooks"
    if not _secret(store, tenant):
        return f"this server has no webhook secret for {tenant}"
    import httpx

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


def _secret(store: Store, tenant: str) -> str:
    return store.webhook_secrets.value.get(tenant, store.settings.webhook_secret)


class Webhooks:
    def __init__(self, store: Store) -> None:
        self._store = store
        self.authorities = Reloading([store.settings.webhook_ca], self._trusting)

    def _trusting(self, pem: bytes) -> ssl.SSLContext | None:
        """None for the public authorities alone."""
        if not self._store.settings.webhook_ca:
            return None
        import httpx

        context = httpx.create_ssl_context(trust_env=False)
        try:
            context.load_verify_locations(cadata=pem.decode("ascii", errors="ignore"))
        except (ssl.SSLError, ValueError):
            raise SettingsError(f"{self._store.settings.webhook_ca} holds no certificate in PEM form") from None
        return context

    def deliver(self, job_id: str) -> None:
        """One try. It raises `DeliveryError` if there is to be another."""
        store = self._store
        try:
            job = patiently(lambda: store.get(None, job_id))
            (row,) = patiently(lambda: store.database.read(sa.select(jobs.c.webhook_url).where(jobs.c.id == job_id)))
        except (ValueError, NotFoundError):
            return  # The job was deleted.
        if job.webhook is None or job.webhook.state is not WebhookState.PENDING:
            return
        fault = webhook_fault(store, job.tenant, row.webhook_url) or self._send(job, row.webhook_url)
        tries = job.webhook.tries + 1
        state = (WebhookState.PENDING if tries < TRIES else WebhookState.FAILED) if fault else WebhookState.DELIVERED
        patiently(lambda: self._note(job_id, state, tries, fault))
        _log.info("webhook %s", f"failed: {fault}" if fault else "delivered", extra={"job_id": job_id})
        if state is WebhookState.PENDING:
            raise DeliveryError(fault)

    def _note(self, job_id: str, state: WebhookState, tries: int, fault: str) -> None:
        pending = jobs.update().where(jobs.c.id == job_id, jobs.c.webhook_state == WebhookState.PENDING)
        with self._store.database.write() as connection:
            noted = connection.execute(pending.values(webhook_state=state, webhook_tries=tries, webhook_error=fault))
            if noted.rowcount and state is WebhookState.FAILED:
                self._store.lifecycle.count(connection, {"failed_webhooks": 1})

    def _send(self, job: JobInfo, url: str) -> str:
        """Return what went wrong."""
        import httpx

        body, stamp = job.model_dump_json(exclude=_NOT_IN_THE_BODY).encode(), str(int(time.time()))
        signature = hmac.new(_secret(self._store, job.tenant).encode(), f"{stamp}.".encode() + body, hashlib.sha256)
        headers = {
            "content-type": "application/json",
            "gridwright-timestamp": stamp,
            "gridwright-signature": f"sha256={signature.hexdigest()}",
        }
        try:
            with httpx.stream(
                "POST",
                url,
                content=body,
                headers=headers,
                timeout=10,
                follow_redirects=False,
                trust_env=False,
                verify=self.authorities.value or True,
            ) as answer:
                return "" if answer.is_success else f"the answer was {answer.status_code}"
        except Exception as error:
            if "CERTIFICATE_VERIFY_FAILED" in str(error):
                return "the receiver's certificate is not trusted. A private authority needs --webhook-ca"
            return type(error).__name__
