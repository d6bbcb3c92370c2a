import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import mmsdesk
from mmsdesk.fitting.processes import WORKERS
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.runner import stream_fits
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.errors import Cancelled
from tests.support import noisy_counts

SCHEDULES = [noisy_counts(name=f"S{seed}", seed=seed) for seed in range(70)]
JOBS = [Job(schedule, Settings("reduced")) for schedule in SCHEDULES]


@pytest.fixture(scope="module")
def expected():
    return {index: fit.parameters for index, fit in enumerate(mmsdesk.fit_many(SCHEDULES, "reduced"))}


def parameters(deliveries):
    pairs = [(index, fit.parameters) for delivery in deliveries for index, fit in delivery.items()]
    assert len(pairs) == len(dict(pairs))
    return dict(pairs)


def test_processes_stream_the_same_fits_with_the_first_by_itself(expected):
    deliveries = list(stream_fits(JOBS, processes=2, first=17))
    assert list(deliveries[0]) == [17] and len(deliveries) > 2
    assert parameters(deliveries) == expected


def test_a_worker_that_dies_costs_only_a_retry(expected):
    killed = []

    def kill_one():
        if not killed and (workers := multiprocessing.active_children()):
            killed.append(workers[0])
            workers[0].kill()

    assert parameters(stream_fits(JOBS, processes=2, checkpoint=kill_one)) == expected
    assert killed and WORKERS.can_start


def test_cancelling_leaves_no_process():
    def cancel():
        if multiprocessing.active_children():
            raise Cancelled

    with pytest.raises(Cancelled):
        list(stream_fits(JOBS, processes=2, checkpoint=cancel))
    assert not multiprocessing.active_children()


def test_any_executor_serves_even_a_broken_one(expected):
    with ThreadPoolExecutor(3) as threads:
        assert parameters(stream_fits(JOBS, executor=threads)) == expected
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as broken:
        broken.submit(os._exit, 1).exception()
        assert parameters(stream_fits(JOBS, executor=broken)) == expected
