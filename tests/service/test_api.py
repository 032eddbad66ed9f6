import asyncio
import math
import sqlite3

import grpc
import pytest
from google.rpc import error_details_pb2
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase
from grpc_status import rpc_status

import gridwright as gw
from gridwright.v1 import service_pb2 as pb
from gridwright.v1.service_pb2_grpc import PlanningServiceStub
from tests.support.random_systems import random_system
from tests.support.servers import Server, endless, held_job, until_solving
from tests.support.systems import link, plant, system, tiny


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("api"), heartbeat_seconds=0.2).ready()
    yield server
    server.kill()


@pytest.fixture
def remote(server):
    with server.client() as client:
        yield client


@pytest.fixture
def channel(server):
    with grpc.insecure_channel(server.address) as channel:
        yield channel


def kind(event):
    return event.to_proto().WhichOneof("detail")


def test_a_solve_streams_its_life_and_returns_tables(remote):
    events = []
    result = remote.solve(
        random_system(5), gw.SolveOptions(method="by_year", hourly_by_plant=True), on_event=events.append
    )
    assert list(dict.fromkeys(map(kind, events))) == [
        "queued",
        "warning",
        "building",
        "model_size",
        "iteration",
        "finished",
    ]
    assert [event.sequence for event in events] == list(range(1, len(events) + 1))
    assert (
        events[-1].finished.npv_usd
        == result.npv_usd
        == pytest.approx(sum(row.present_value_usd for row in result.costs))
    )
    hourly, yearly = result.to_pandas("plant_dispatch"), result.to_pandas("plants")
    assert (hourly.output_mw * hourly.weight_hours).sum() == pytest.approx(yearly.energy_mwh.sum())
    for row in result.zones:
        supply_mwh = row.generation_mwh + row.import_mwh + row.external_import_mwh + row.unserved_mwh
        assert supply_mwh == pytest.approx(
            row.demand_mwh + row.charge_mwh + row.export_mwh + row.external_export_mwh + row.surplus_mwh
        )


def test_a_job_can_be_reattached_resumed_and_deleted(remote):
    job = remote.job(remote.submit(tiny(), name="mine").id)
    events = list(job.events())
    assert list(job.events(after_sequence=2)) == events[2:]
    assert (job.result().npv_usd, job.dataset(), job.cancel().state, job.info().name) == (
        30,
        tiny(),
        gw.JobState.DONE,
        "mine",
    )
    job.delete()
    for call in (job.info, job.result, job.cancel, job.delete):
        with pytest.raises(gw.NotFoundError):
            call()


def test_deleting_a_job_keeps_a_dataset_that_was_uploaded_again(remote, channel):
    stub, data = PlanningServiceStub(channel), tiny(77).to_bytes()
    uploads = [stub.UploadDataset(iter([pb.UploadDatasetRequest(chunk=data)])).dataset_id for _ in range(2)]
    for dataset_id in uploads:  # Two callers: the first deletes its job before the second has submitted.
        remote.job(stub.SubmitJob(pb.SubmitJobRequest(job={"dataset_id": dataset_id})).job.id).delete()
    with pytest.raises(grpc.RpcError, match="NOT_FOUND"):
        list(stub.GetDataset(pb.GetDatasetRequest(dataset_id=uploads[0])))


def test_an_idempotency_key_gives_one_job(remote):
    first = remote.submit(tiny(), idempotency_key="once")
    assert remote.submit(tiny(), idempotency_key="once").id == first.id != remote.submit(tiny()).id
    with pytest.raises(gw.ConflictError):
        remote.submit(tiny(11), idempotency_key="once")


@pytest.mark.slow
def test_priority_cancellation_and_heartbeats(remote, channel):
    running = remote.submit(*endless())
    until_solving(running)
    low, high, dropped = (remote.submit(tiny(), priority=priority) for priority in (-1, 5, 0))
    stream = PlanningServiceStub(channel).WatchJob(pb.WatchJobRequest(job_id=low.id, after_sequence=1))
    assert [(event.WhichOneof("detail"), event.sequence) for event in (next(stream).event, next(stream).event)] == [
        ("heartbeat", 1)
    ] * 2
    assert dropped.cancel().state is gw.JobState.CANCELLED
    with pytest.raises(gw.JobCancelledError):
        dropped.result()
    next(event for event in running.events() if event.iteration and event.iteration.npv_usd)
    running.cancel()
    assert (running.result().status, running.info().state) == (gw.Status.CANCELLED, gw.JobState.CANCELLED)
    assert low.result().npv_usd == 30
    assert high.info().started_unix_seconds < low.info().started_unix_seconds


def test_deleting_a_running_job_frees_its_worker(remote, server):
    running, _ = held_job(remote, server)
    running.delete()
    assert remote.solve(tiny()).npv_usd == 30


def test_batches_and_paged_lists(remote, channel):
    requests = [gw.JobRequest(tiny(mw), labels={"test": "batch", "odd": str(mw % 2)}) for mw in range(1, 6)]
    batch = remote.submit_batch(requests, idempotency_key="five")
    costs = {job.id: event.finished.npv_usd for job, event in remote.batch(batch.id).events() if event.finished}
    assert [costs[job.id] for job in batch.jobs] == [3, 6, 9, 12, 15]
    assert remote.submit_batch(requests, idempotency_key="five").id == batch.id
    assert {job.id for job, _ in gw.Batch(remote, batch.id, batch.jobs[1:2]).events()} == {batch.jobs[1].id}
    assert [info.npv_usd for info in remote.list_jobs(labels={"test": "batch", "odd": "1"}, states=["done"])] == [
        15,
        9,
        3,
    ]
    request, pages = pb.ListJobsRequest(batch_id=batch.id, page_size=2), []
    while not pages or request.page_token:
        page = PlanningServiceStub(channel).ListJobs(request)
        pages.append([job.npv_usd for job in page.jobs])
        request.page_token = page.next_page_token
    assert pages == [[15, 12], [9, 6], [3]]
    with pytest.raises(gw.InputError, match=r"jobs\[1\]\.priority"):
        remote.submit_batch([gw.JobRequest(tiny(), labels={"test": "refused"}), gw.JobRequest(tiny(), priority=101)])
    assert not list(remote.list_jobs(labels={"test": "refused"}))


@pytest.mark.slow
def test_messages_beyond_four_megabytes_travel_in_chunks_and_are_stored_once(remote, server):
    count = 8760
    profiles = [gw.Profile(name=f"p{n}", values=[(t * n % 997) / 997 for t in range(count)]) for n in range(70)]
    dataset = system([10] * count, *(plant(f"g{n}", 1, 1) for n in range(30)), days=365, profiles=profiles)
    job = remote.submit(dataset, gw.SolveOptions(hourly_by_plant=True))
    result = job.result()
    assert min(len(dataset.to_bytes()), len(result.to_bytes())) > 4 << 20
    assert (result.npv_usd, job.dataset()) == (pytest.approx(10 * count), dataset)
    second = remote.submit(dataset)
    second.cancel()

    dataset_id = second.info().dataset_id

    def parts():
        with sqlite3.connect(server.log_path.parent / "data/gridwright.sqlite") as database:
            return database.execute("select count(*) from gridwright_chunks where owner = ?", [dataset_id]).fetchone()[
                0
            ]

    assert parts() == math.ceil(len(dataset.to_bytes()) / 2**20)
    job.delete()
    assert second.dataset() == dataset
    second.delete()
    assert parts() == 0


def test_bad_input_gets_every_problem_with_its_path(remote, channel):
    bad = system([math.nan], plant("a", -1), plant("a", math.inf, zone="C", availability=[1, 1]))
    paths = {
        "zones[0].demand_mw[0]",
        "plants[0].capacity_mw",
        "plants[1].capacity_mw",
        "plants[1].name",
        "plants[1].zone",
        "plants[1].availability",
    }
    with pytest.raises(grpc.RpcError) as raw:
        PlanningServiceStub(channel).SubmitJob(
            pb.SubmitJobRequest(job=pb.JobSpec(dataset=bad.to_proto(), options={"gap": -1}))
        )
    details = error_details_pb2.BadRequest()
    rpc_status.from_call(raw.value).details[0].Unpack(details)
    assert raw.value.code() is grpc.StatusCode.INVALID_ARGUMENT
    assert {violation.field for violation in details.field_violations} == paths | {"options.gap"}
    assert {problem.field for problem in remote.validate(bad).errors} == paths
    with pytest.raises(gw.InputError) as many:
        remote.solve(system([1], *(plant(f"é{n}", -1, zone="ü" * 300) for n in range(300))))
    assert len(many.value.problems) == 600


@pytest.mark.parametrize(
    "data", [b"\xff\xff\xff", b"\x0a\x05abc", b"\xf8\x3f\x01", b""], ids=["junk", "cut short", "unknown field", "empty"]
)
def test_a_request_that_is_not_of_the_contract_is_refused(channel, data):
    with pytest.raises(grpc.RpcError) as caught:
        channel.unary_unary("/gridwright.v1.PlanningService/SubmitJob")(data)
    assert caught.value.code() is grpc.StatusCode.INVALID_ARGUMENT


def test_an_infeasible_dataset_raises_with_its_conflicts(remote):
    with pytest.raises(gw.InfeasibleError, match="400 MW required, 235 MW possible"):
        remote.solve(system([1], corridors=link(235, min_flow_mw=[400])))


def test_health_reflection_probes_and_metrics(server, remote, channel):
    remote.solve(tiny())
    assert (
        health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest()).status
        == health_pb2.HealthCheckResponse.SERVING
    )
    reflection = ProtoReflectionDescriptorDatabase(channel)
    assert "gridwright.v1.PlanningService" in reflection.get_services()
    assert reflection.FindFileContainingSymbol("gridwright.v1.Dataset").name == "gridwright/v1/dataset.proto"
    assert [server.get(path)[0] for path in ("/livez", "/readyz", "/other")] == [200, 200, 404]
    metrics = server.metrics()
    for name in (
        'gridwright_jobs_total{outcome="optimal"}',
        'gridwright_calls_total{code="OK",method="SubmitJob"}',
        'gridwright_phase_seconds_count{phase="build"}',
    ):
        assert metrics[name] >= 1
    assert any(entry.get("job_id") and entry["message"] == "job done: optimal" for entry in server.log())


def test_the_async_client_does_all_that_the_blocking_one_does(server):
    async def use():
        async with gw.AsyncClient(server.address) as client:
            seen = []

            async def on_event(event):
                seen.append(kind(event))

            results = await asyncio.gather(client.solve(tiny(1), on_event=on_event), client.solve(tiny(2)))
            assert ([result.npv_usd for result in results], seen[-1]) == ([3, 6], "finished")
            batch = await client.batch((await client.submit_batch([gw.JobRequest(tiny(3)), gw.JobRequest(tiny(4))])).id)
            assert sorted([event.finished.npv_usd async for _, event in batch.events() if event.finished]) == [9, 12]
            assert await batch.jobs[1].dataset() == tiny(4)
            await batch.jobs[0].delete()
            assert [info.id async for info in client.list_jobs(batch_id=batch.id)] == [batch.jobs[1].id]
            with pytest.raises(gw.InputError, match="capacity_mw"):
                await client.submit(system([1], plant("a", -1)))
            started = asyncio.Event()
            task = asyncio.create_task(
                client.solve(*endless(), on_event=lambda event: event.building and started.set())
            )
            await started.wait()
            task.cancel()
            await asyncio.wait([task])
            newest = client.job((await anext(client.list_jobs())).id)
            assert [event async for event in newest.events()][-1].finished
            assert (await newest.info()).state is gw.JobState.CANCELLED

    asyncio.run(use())


def test_the_blocking_client_works_inside_an_event_loop(remote):
    async def as_in_a_notebook():
        job = remote.submit(tiny())
        return next(job.events()).sequence, job.result().npv_usd

    assert asyncio.run(as_in_a_notebook()) == (1, 30)


def test_both_clients_offer_the_same_calls():
    for blocking, waiting in ((gw.Client, gw.AsyncClient), (gw.Job, gw.AsyncJob), (gw.Batch, gw.AsyncBatch)):
        assert {name for name in vars(blocking) if name[0] != "_"} == {name for name in vars(waiting) if name[0] != "_"}


@pytest.mark.slow
def test_the_async_client_can_start_its_own_server():
    async def use():
        async with gw.AsyncClient.local() as client:
            return await client.solve(tiny())

    assert asyncio.run(use()).npv_usd == 30
