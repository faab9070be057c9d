"""Pieces on threads. The calling thread takes the signals, draws the bar and makes all calls to Sage."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

from .pieces import Job
from .run import Result, Run

_PATIENCE = 0.05  # seconds


class _Team:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.threads = job.run.threads
        self.waiting = deque(job.left())
        self.errands: SimpleQueue[Callable[[], Any]] = SimpleQueue()  # for the calling thread
        self.stopped = threading.Event()
        self.failure: BaseException | None = None

    def work(self) -> None:
        job = self.job
        try:
            while not self.stopped.is_set():
                try:
                    i = self.waiting.popleft()
                except IndexError:
                    return
                result = job.function(job.pieces[i], _PieceRun(self, job.costs[i]))
                self.errands.put(partial(job.finish, i, result))
        except MemoryError:
            self.waiting.clear()  # what is left may still fit, one piece at a time
        except BaseException as error:
            self.failure = self.failure or error
            self.stopped.set()
        finally:
            self.errands.put(_Leaving)

    def serve(self, workers: int) -> None:
        progress = self.job.run.progress
        while workers and self.failure is None:
            with suppress(Empty):
                errand = self.errands.get(timeout=_PATIENCE)
                workers -= errand is _Leaving
                errand()
            progress.draw()
        if self.failure is not None:
            raise self.failure


class _Leaving:
    """The last errand of a worker."""


class _PieceRun(Run):
    """The run of one piece, on a thread of a team."""

    def __init__(self, team: _Team, cost: int) -> None:
        vars(self).update(vars(team.job.run))
        self._team, self._cost = team, cost

    @property
    def threads(self) -> int:
        """The piece's share of the threads, which grows as the others finish."""
        team = self._team
        if threading.get_ident() == self._caller:
            return team.threads
        return max(1, round(team.threads * self._cost / max(self._cost, team.job.cost_left)))

    def tick(self, stage: str, cells_left: int) -> None:
        if self._team.stopped.is_set():
            raise CancelledError
        super().tick(stage, cells_left)

    def on_caller(self, function: Callable[..., Result], *args: Any) -> Result:
        if threading.get_ident() == self._caller:
            return function(*args)
        answer: Future[Result] = Future()
        ready = threading.Event()

        def errand() -> None:
            try:
                answer.set_result(function(*args))
            except Exception as error:  # an interrupt is no Exception: it stops the team
                answer.set_exception(error)
            ready.set()

        self._team.errands.put(errand)
        while not ready.wait(_PATIENCE):
            if self._team.stopped.is_set():
                raise CancelledError
        return answer.result()


def run_on_threads(job: Job) -> None:
    """Finish the pieces of ``job``, but for those that ran out of memory side by side."""
    if isinstance(job.run, _PieceRun):  # the threads are taken
        return
    team = _Team(job)
    workers = []
    try:
        for _ in range(min(team.threads, len(team.waiting))):
            worker = threading.Thread(target=team.work, daemon=True)
            with suppress(RuntimeError):  # the threads that did start share the work
                worker.start()
                workers.append(worker)
        team.serve(len(workers))
    finally:
        team.stopped.set()
        for worker in workers:
            worker.join()
