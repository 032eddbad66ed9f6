import grpc
import pytest

import gridwright as gw
from gridwright.v1 import dataset_pb2
from gridwright.v1 import service_pb2 as pb
from gridwright.v1.service_pb2_grpc import PlanningServiceStub
from gridwright_server.api.admission import hourly_variables
from gridwright_server.api.parsing import parse
from gridwright_server.jobs.store import LimitError
from gridwright_server.settings import Settings
from tests.support.certificates import certificate
from tests.support.servers import gridwright, held_job
from tests.support.systems import plant, system, tiny

ANN, BOB = "ann-0123456789abcdef", "bob-0123456789abcdef"


@pytest.fixture
def tls(tmp_path):
    authority = certificate(tmp_path, "ca")
    for name in ("server", "ann", "bob"):
        certificate(tmp_path, name, authority)
    certificate(tmp_path, "stranger")
    return {"tls_cert": tmp_path / "server.crt", "tls_key": tmp_path / "server.key"}


def test_tokens_over_tls_keep_tenants_apart_and_out_of_the_log(start, tls, tmp_path):
    server = start(tokens=f"ann:{ANN},bob:{BOB}", log_level="debug", **tls)
    ann, bob = (server.client(token=token, ca_cert=tmp_path / "ca.crt") for token in (ANN, BOB))
    batch = ann.submit_batch([gw.JobRequest(tiny())], idempotency_key="shared")
    (job,), intruder = batch.jobs, bob.job(batch.jobs[0].id)
    assert job.result().npv_usd == 30
    stub, metadata = bob._connection.stub, bob._connection.metadata
    for call in (
        intruder.info,
        intruder.result,
        intruder.cancel,
        intruder.delete,
        lambda: list(gw.Batch(bob, batch.id, []).events()),
    ):
        with pytest.raises(gw.NotFoundError):
            call()
    for call in (
        lambda: list(stub.GetDataset(pb.GetDatasetRequest(dataset_id=job.info().dataset_id), metadata=metadata)),
        lambda: list(stub.GetResult(pb.GetResultRequest(job_id=job.id), metadata=metadata)),
        lambda: stub.SubmitJob(pb.SubmitJobRequest(job={"dataset_id": job.info().dataset_id}), metadata=metadata),
    ):
        with pytest.raises(grpc.RpcError, match="NOT_FOUND"):
            call()
    assert not list(bob.list_jobs())
    bob.submit(tiny(), idempotency_key="shared").delete()
    assert job.dataset() == tiny()
    for token in (None, ANN[:-1], "x"):
        with pytest.raises(gw.AuthenticationError):
            server.client(token=token, ca_cert=tmp_path / "ca.crt").solve(tiny())
    with pytest.raises(gw.UnavailableError):
        server.client(token=ANN, retry_seconds=0).solve(tiny())
    assert ANN[:-1] not in server.log_path.read_text()


@pytest.mark.slow
def test_client_certificates_name_the_tenant(start, tls, tmp_path):
    server = start(tls_client_ca=tmp_path / "ca.crt", workers=0, **tls)

    def connect(name=None):
        own = {"client_cert": tmp_path / f"{name}.crt", "client_key": tmp_path / f"{name}.key"} if name else {}
        return server.client(ca_cert=tmp_path / "ca.crt", retry_seconds=0, **own)

    job = connect("ann").submit(tiny())
    for refused in ("stranger", None):
        with pytest.raises(gw.UnavailableError):
            connect(refused).submit(tiny())
    assert ([info.id for info in connect("ann").list_jobs()], list(connect("bob").list_jobs())) == ([job.id], [])


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        pytest.param(["--listen", "0.0.0.0:0"], "--allow-unauthenticated", marks=pytest.mark.slow),
        pytest.param(["--tokens", "ann:short"], "at least 16", marks=pytest.mark.slow),
        (["--tls-cert", "absent.pem"], "go together"),
        (["--webhook-hosts", "127.0.0.1"], "--webhook-secret"),
        (["--workers", "many"], "whole number"),
        pytest.param(["--database", "mysql://user:hunter2@127.0.0.1/x"], "postgresql://", marks=pytest.mark.slow),
    ],
)
def test_unsafe_or_wrong_settings_are_refused(flags, words, tmp_path):
    done = gridwright("serve", *flags, cwd=tmp_path)
    assert (done.returncode, words in done.stderr) == (2, True)
    assert not any(text in done.stderr for text in ("Traceback", "hunter2", "short"))


@pytest.mark.slow
def test_each_limit_refuses_and_the_server_goes_on(start):
    limits = {
        "max_upload_mb": 0.5,
        "max_fields": 10_000,
        "max_model_size": 200_000,
        "max_queued_jobs": 2,
        "max_job_seconds": 600,
    }
    server = start(tokens=f"ann:{ANN},bob:{BOB}", **limits)
    client = server.client(token=ANN)
    for dataset, options, words in (
        (system([0] * 100_000), None, "0.5 MB"),
        (system([1], *(plant(f"p{n}", 1) for n in range(2000))), None, "10,000 fields"),
        (system([1] * 2000, *(plant(f"p{n}", 1) for n in range(100))), None, "hourly variables"),
        (tiny(), gw.SolveOptions(time_limit_seconds=601), "time limit"),
    ):
        with pytest.raises(gw.LimitError, match=words):
            client.submit(dataset, options)
    with grpc.insecure_channel(server.address, compression=grpc.Compression.Gzip) as channel:
        for size in (10**6, 10**7):  # Both are tiny on the wire.
            with pytest.raises(grpc.RpcError, match="RESOURCE_EXHAUSTED"):
                PlanningServiceStub(channel).UploadDataset(
                    iter([pb.UploadDatasetRequest(chunk=bytes(size))]), metadata=client._connection.metadata
                )
    for options in ({"log_file": "out.log"}, {"write_model_file": "x.lp"}, {"solver": "../x"}):
        with pytest.raises(gw.InputError, match="solver_options"):
            client.submit(tiny(), gw.SolveOptions(solver_options=options))
    with pytest.raises(gw.InputError, match="no webhooks"):
        client.submit(tiny(), webhook_url="http://127.0.0.1:1/")
    running, _ = held_job(client, server)
    waiting = [
        client.submit(tiny()),
        client.submit(tiny(), gw.SolveOptions(solver_options={"presolve": "off", "random_seed": "3"})),
    ]
    with pytest.raises(gw.LimitError, match="limit of 2"):
        client.submit(tiny())
    waiting.append(server.client(token=BOB).submit(tiny()))
    running.delete()
    assert [job.result().npv_usd for job in waiting] == [30] * 3


def test_the_size_of_a_model_counts_its_futures():
    one = system([1] * 24, plant("a", 1))
    futures = [gw.Future(name=name, probability=0.25, dataset=one) for name in "abcd"]
    assert hourly_variables(one.replace(futures=futures).to_proto()) == 4 * hourly_variables(one.to_proto())


def test_futures_within_futures_cannot_exhaust_the_stack():
    outer = inner = dataset_pb2.Dataset()
    for _ in range(40):
        inner = inner.futures.add().dataset
    inner.name = "deep"
    with pytest.raises(LimitError, match="nests"):
        parse(dataset_pb2.Dataset, outer.SerializeToString(), 10_000)


@pytest.mark.slow
def test_the_default_limits_are_well_above_east_africa(studies):
    dataset, limits = gw.read_study(studies / "east-africa").dataset, Settings()
    assert 10 * hourly_variables(dataset.to_proto()) < limits.max_model_size
    assert 10 * len(dataset.to_bytes()) < limits.max_upload_mb * 1e6
