"""A pool of worker processes that can be stopped quickly and leaves nothing behind."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

from mmsdesk.model.errors import Cancelled
from mmsdesk.model.messages import Message

if TYPE_CHECKING:
    from multiprocessing.synchronize import Event  # The import fails on a system without semaphores.

Result = TypeVar("Result")
_stop: "Event | None" = None  # Set in worker processes only.
_MOST_ON_WINDOWS = 61  # ProcessPoolExecutor refuses more.
_BELOW_NORMAL_PRIORITY = 0x4000


def usable_cores() -> int:
    # More workers than this cost more in memory and start-up than they save.
    most = 8
    if sys.platform == "linux":
        return min(len(os.sched_getaffinity(0)), most)
    return min(os.cpu_count() or 1, most)


@dataclass
class Availability:
    """Whether worker processes can start. Once they have failed to, the program does without them."""

    can_start: bool = True
    _is_told: bool = False

    def take_notice(self) -> Message | None:
        """Return the note that workers cannot start, if that is so and it has not been given before."""
        if self.can_start or self._is_told:
            return None
        self._is_told = True
        return Message.note("fitting.one_process")


WORKERS = Availability()


class Processes:
    """Any failure to start is a BrokenProcessPool, raised at once or by the future."""

    def __init__(self, count: int) -> None:
        # Forking a process that has Qt or BLAS threads is unsafe, and Windows cannot fork.
        context = multiprocessing.get_context("spawn")
        count = min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count
        with _starting():
            self._stop = context.Event()
            self._pool = ProcessPoolExecutor(count, context, _start_worker, (self._stop,))

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Future[Result]:
        """Run function(*arguments, checkpoint)."""
        with _starting():  # A worker starts when it is first needed.
            return self._pool.submit(function, *arguments, _checkpoint)

    def close(self) -> None:
        self._stop.set()
        with suppress(RuntimeError):  # The pool's own thread may never have started.
            self._pool.shutdown(wait=True, cancel_futures=True)


@contextmanager
def _starting() -> Iterator[None]:
    try:
        yield
    except BrokenProcessPool:
        raise
    except Exception as error:  # Each system refuses in its own way: OSError, ImportError, ValueError and more.
        WORKERS.can_start = False
        raise BrokenProcessPool(f"Worker processes cannot start: {error}") from error


def with_process_id(function: Callable[..., Result], *arguments: Any) -> tuple[int, Result]:
    """Submit this to learn which process did the work."""
    return os.getpid(), function(*arguments)


def _checkpoint() -> None:
    if _stop is not None and _stop.is_set():
        raise Cancelled


def _start_worker(stop: "Event") -> None:
    from threadpoolctl import threadpool_limits

    global _stop
    _stop = stop
    # For libraries that load later, and for Apple's Accelerate, which threadpoolctl cannot limit.
    os.environ.update(OPENBLAS_NUM_THREADS="1", VECLIB_MAXIMUM_THREADS="1")
    import numpy  # noqa: F401  The limit reaches only libraries that are loaded.

    threadpool_limits(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle.
    _lower_priority()
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _lower_priority() -> None:
    """The window comes first."""
    if sys.platform == "win32":
        import ctypes

        this_process = ctypes.c_void_p(-1)
        ctypes.windll.kernel32.SetPriorityClass(this_process, _BELOW_NORMAL_PRIORITY)
    else:
        with suppress(OSError):
            os.nice(5)


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
