"""Many jobs: in chunks, here or in other processes, with fits streaming back as they are ready."""

from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from dataclasses import replace

from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.fitting.fitter import Priors, failure, fit_jobs
from mmsdesk.fitting.pooling import find_priors, pool_key
from mmsdesk.fitting.processes import WORKERS, Processes
from mmsdesk.fitting.result import Fit, Job
from mmsdesk.model.messages import Message

Chunk = Sequence[int]
Delivery = dict[int, Fit]  # By position among the jobs.

# Large chunks spread NumPy's overhead. Each worker's first is small, so that results start to come soon.
_SMALL_CHUNK, _LARGE_CHUNK = 20, 120
# Starting processes takes about as long as fitting this many.
_WORTH_PROCESSES = 40
_POLL_SECONDS = 0.05


def stream_fits(
    jobs: Sequence[Job],
    *,
    wanted: Sequence[int] | None = None,
    processes: int = 1,
    executor: Executor | None = None,
    first: int | None = None,
    checkpoint: Checkpoint = lambda: None,
) -> Iterator[Delivery]:
    """Fit each wanted job once; the others only inform their pools. Job `first` comes back first, by itself."""
    wanted = range(len(jobs)) if wanted is None else wanted
    run = _Run(jobs, find_priors(jobs, {pool_key(jobs[index]) for index in wanted}, checkpoint), checkpoint)
    if first is not None:
        yield from run.here([[first]])
    rest = [index for index in wanted if index != first]
    if executor is not None:
        yield from run.on(executor, _equal_chunks(rest, 1, _SMALL_CHUNK))  # It may have any number of workers.
    elif processes > 1 and len(rest) >= _WORTH_PROCESSES:
        yield from run.in_processes(_chunks(rest, processes), processes)
    else:
        yield from run.here(_chunks(rest, 1))


def fit_all(jobs: Sequence[Job], executor: Executor | None = None) -> list[Fit]:
    fits = {index: fit for delivery in stream_fits(jobs, executor=executor) for index, fit in delivery.items()}
    return [fits[index] for index in range(len(jobs))]


def _chunks(indices: Sequence[int], workers: int) -> list[Chunk]:
    """A small chunk for each worker, and then large ones."""
    early = workers * _SMALL_CHUNK
    if len(indices) < 2 * early:
        return _equal_chunks(indices, workers, 2 * _SMALL_CHUNK)
    return _equal_chunks(indices[:early], workers, _SMALL_CHUNK) + _equal_chunks(indices[early:], workers, _LARGE_CHUNK)


def _equal_chunks(indices: Sequence[int], workers: int, largest: int) -> list[Chunk]:
    """Equal chunks, the same number for each worker."""
    count = min(len(indices), workers * -(-len(indices) // (workers * largest)))
    return [indices[len(indices) * part // count : len(indices) * (part + 1) // count] for part in range(count)]


class _Run:
    def __init__(self, jobs: Sequence[Job], priors: Priors, checkpoint: Checkpoint) -> None:
        self._jobs, self._priors, self._checkpoint = jobs, priors, checkpoint

    def here(self, chunks: Sequence[Chunk]) -> Iterator[Delivery]:
        for chunk in chunks:
            yield self._delivery(chunk, fit_jobs(*self._of(chunk), self._checkpoint))

    def on(self, executor: Executor, chunks: Sequence[Chunk]) -> Iterator[Delivery]:
        """The caller's executor cannot be replaced if it breaks, so what it lost is fitted here."""
        running: dict[Future[list[Fit]], Chunk] = {}
        lost: list[Chunk] = []
        try:
            for chunk in chunks:
                try:
                    running[executor.submit(fit_jobs, *self._of(chunk))] = chunk
                except BrokenExecutor:
                    lost.append(chunk)
            while running:
                yield from self._collect(running, lost)
        finally:
            for future in running:
                future.cancel()
        yield from self.here(lost)

    def in_processes(self, chunks: Sequence[Chunk], count: int) -> Iterator[Delivery]:
        """A worker's death breaks its whole pool. The chunks then in hand are retried one by one.

        Where workers cannot start at all, what is left is fitted here.
        """
        waiting = deque(chunks)
        while waiting and WORKERS.can_start:
            lost: list[Chunk] = []
            yield from self._until_broken(waiting, count, lost)
            if lost and not self._idle_worker_lives():
                WORKERS.can_start = False
            for chunk in lost:
                yield from self._retry(chunk)
        yield from self.here(list(waiting))

    def _idle_worker_lives(self) -> bool:
        """Tell a worker that its schedules kill from one that dies whatever it is given."""
        lost: list[Chunk] = []
        list(self._until_broken(deque([[]]), 1, lost))
        return not lost

    def _retry(self, chunk: Chunk) -> Iterator[Delivery]:
        lost: list[Chunk] = []
        yield from self._until_broken(deque([chunk]), 1, lost)
        if not WORKERS.can_start:
            yield from self.here(lost)
        elif lost and len(chunk) > 1:
            yield from self._retry(chunk[: len(chunk) // 2])
            yield from self._retry(chunk[len(chunk) // 2 :])
        elif lost:
            job = self._jobs[chunk[0]]
            yield {chunk[0]: failure(job, Message("fitting.process_stopped", name=job.schedule.name))}

    def _until_broken(self, waiting: deque[Chunk], count: int, lost: list[Chunk]) -> Iterator[Delivery]:
        try:
            pool = Processes(min(count, len(waiting))) if WORKERS.can_start else None
        except BrokenExecutor:
            pool = None
        if pool is None:
            lost.append(waiting.popleft())
            return
        running: dict[Future[list[Fit]], Chunk] = {}
        try:
            while running or (waiting and not lost):
                while waiting and not lost and len(running) <= count:
                    chunk = waiting.popleft()
                    try:
                        running[pool.submit(fit_jobs, *self._of(chunk))] = chunk
                    except BrokenExecutor:
                        lost.append(chunk)
                yield from self._collect(running, lost)
        finally:
            pool.close()

    def _collect(self, running: dict[Future[list[Fit]], Chunk], lost: list[Chunk]) -> Iterator[Delivery]:
        self._checkpoint()
        for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
            chunk = running.pop(future)
            if isinstance(future.exception(), BrokenExecutor):
                lost.append(chunk)
            else:
                yield self._delivery(chunk, future.result())

    def _of(self, chunk: Chunk) -> tuple[list[Job], Priors]:
        jobs = [self._jobs[index] for index in chunk]
        return jobs, {key: self._priors[key] for key in map(pool_key, jobs) if key in self._priors}

    def _delivery(self, chunk: Chunk, fits: Sequence[Fit]) -> Delivery:
        # Fits from another process carry copies of their input; share the originals instead.
        return {
            index: replace(fit, schedule=self._jobs[index].schedule, settings=self._jobs[index].settings)
            for index, fit in zip(chunk, fits, strict=True)
        }
