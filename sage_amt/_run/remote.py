"""Pieces on a ``concurrent.futures`` executor."""

from __future__ import annotations

import pickle
from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from queue import Empty, SimpleQueue
from typing import Any

from _sage_amt_worker import execute

from .pieces import Job
from .run import Run


def _compute(function: Callable[..., Any], piece: Any, threads: int, memory_limit: int | None) -> Any:
    return function(piece, Run(threads=threads, progress=False, memory_limit=memory_limit))


def run_remotely(job: Job) -> None:
    """Finish the pieces of ``job``, the largest first."""
    run = job.run
    # Where Dask has brought it, cloudpickle also carries a user's own functions.
    dumps = import_module("cloudpickle").dumps if find_spec("cloudpickle") else pickle.dumps
    pending: dict[Any, int] = {}
    ended: SimpleQueue[Any] = SimpleQueue()
    try:
        for i in job.left():
            # The executor knows how many pieces fit on a machine, so each takes one thread by default.
            task = partial(_compute, job.function, job.pieces[i], run.asked_threads or 1, run.budget.limit)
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
            job.finish(pending.pop(future), outcome)
    finally:
        for future in pending:
            future.cancel()
