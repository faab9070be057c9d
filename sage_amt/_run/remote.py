"""Pieces on a ``concurrent.futures`` executor."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Iterable
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from queue import Empty, SimpleQueue
from typing import Any

from _sage_amt_worker import execute

from .pieces import Job
from .route import Event, Route
from .run import Run


def _compute(
    function: Callable[..., Any], piece: Any, options: dict[str, Any], watched: bool
) -> tuple[Any, list[Event], list[str]]:
    """Return the result for a piece, its route if that is ``watched``, and its doubts."""
    events: list[Event] = []
    with Run(**options) as run:
        run.route = Route(kept=events if watched else None)
        result = function(piece, run)
        doubts, run.doubts = run.doubts, []  # the caller warns
        return result, events, doubts


def run_remotely(job: Job) -> None:
    """Finish the pieces of ``job``, the largest first."""
    run = job.run
    # Where Dask has brought it, cloudpickle also carries a user's own functions.
    dumps = import_module("cloudpickle").dumps if find_spec("cloudpickle") else pickle.dumps
    pending: dict[Any, int] = {}
    ended: SimpleQueue[Any] = SimpleQueue()
    # The executor knows how many pieces fit on a machine, so each takes one thread by default.
    options = {"threads": run.asked_threads or 1, "progress": False, "memory_limit": run.budget.limit}
    options.update(run.strategy._asdict())
    try:
        for i in job.left():
            task = partial(_compute, job.function, job.pieces[i], options, job.route(i).is_watched)
            future = run.executor.submit(execute, dumps(task))
            pending[future] = i
            future.add_done_callback(ended.put)
        while pending:
            run.tick("on the executor", job.cost_left)
            try:
                future = ended.get(timeout=0.05)
            except Empty:
                continue
            succeeded, outcome = pickle.loads(future.result())
            if not succeeded:
                raise outcome
            i, (result, events, doubts) = pending.pop(future), outcome
            run.doubts += doubts
            for event in events:
                job.route(i).replay(event)
            job.finish(i, result)
    finally:
        try:
            _cancel(pending)
        finally:  # a second interrupt may follow the first at once
            _cancel(pending)


def _cancel(futures: Iterable[Any]) -> None:
    for future in futures:
        future.cancel()
