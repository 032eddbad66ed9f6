"""Behind a real nginx."""

import pytest

import gridwright as gw
from tests.support.nginx import Nginx
from tests.support.servers import Server, free_port
from tests.support.systems import plant, system, tiny


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("proxy"), workers=0).ready()
    yield server
    server.kill()


def large():
    """About 1.5 MB."""
    profiles = [gw.Profile(name=f"p{n}", values=[0.5] * 8760) for n in range(21)]
    return system([10] * 8760, plant("a", 10), days=365, profiles=profiles)


@pytest.mark.parametrize("letter", ["z", "ü", "界"])
def test_every_input_error_gets_through_the_defaults(api, tmp_path, letter):
    bad = system([1], *(plant(f"p{n}", 1, zone=letter * 200) for n in range(80)))
    with Nginx(tmp_path, api.address) as proxy, proxy.client(retry_seconds=0) as client:
        with pytest.raises(gw.InputError) as one:
            client.submit(bad)
        with pytest.raises(gw.InputError) as batch:
            client.submit_batch([gw.JobRequest(tiny()), gw.JobRequest(bad)])
        with pytest.raises(gw.NotFoundError):
            client.job(letter * 256).info()
    assert len(one.value.problems) == 80
    assert batch.value.problems == tuple(each.replace(field=f"jobs[1].{each.field}") for each in one.value.problems)


def test_a_large_upload_names_the_limit_of_the_defaults_and_passes_our_configuration(api, tmp_path):
    with Nginx(tmp_path, api.address) as proxy, pytest.raises(gw.LimitError, match="client_max_body_size"):
        proxy.client().submit(large())
    with Nginx(tmp_path, f"127.0.0.1:{free_port()}", api.address) as proxy:  # The first replica is down.
        assert proxy.client().submit(large()).dataset() == large()


@pytest.mark.slow
def test_a_watch_resumes_after_the_proxy_resets_it(start, tmp_path):
    listen = f"127.0.0.1:{free_port()}"
    first = start(workers=0, listen=listen).ready()
    with Nginx(tmp_path, listen) as proxy:
        events = proxy.client().submit(tiny()).events()
        seen = [next(events)]
        first.kill()
        start(listen=listen)
        seen += events
    assert ([event.sequence for event in seen], seen[-1].finished.npv_usd) == (list(range(1, len(seen) + 1)), 30)
