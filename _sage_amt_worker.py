"""
What an executor runs for ``sage_amt``.

Sage can only be imported on a process's main thread, and PARI crashes on any other, but Dask and
thread pools run their tasks on other threads. There a task goes on to a process that the thread
keeps. So this module stands outside the package, whose import starts Sage, and tasks reach it as bytes.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import traceback
import weakref
from contextlib import suppress

_own = threading.local()


def execute(task: bytes) -> bytes:
    """Call the pickled ``task``; return ``(True, its result)`` or ``(False, its exception)``, pickled."""
    if threading.current_thread() is threading.main_thread():
        try:
            return pickle.dumps((True, pickle.loads(task)()))
        except Exception as error:
            vars(error).setdefault("__notes__", []).append("On the worker:\n" + traceback.format_exc())
            return pickle.dumps((False, error))
    if not hasattr(_own, "helper"):
        _own.helper = _Helper()
    try:
        return _own.helper.execute(task)
    except BaseException:
        del _own.helper
        raise


class _Helper:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-c", f"import {__name__}; {__name__}._serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        )
        self.end = weakref.finalize(self, _end, self.process)

    def execute(self, task: bytes) -> bytes:
        assert self.process.stdin and self.process.stdout
        try:
            pickle.dump(task, self.process.stdin)
            self.process.stdin.flush()
            return pickle.load(self.process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.end()
            status = self.process.returncode
            raise RuntimeError(f"the process that computed a piece ended with status {status}") from None


def _end(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    with suppress(OSError), process:  # closes the pipes and waits
        pass


def _follow(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    os.kill(os.getpid(), signal.SIGKILL)


def _serve() -> None:
    threading.Thread(target=_follow, args=[os.getppid()], daemon=True).start()
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a task prints must not get among the answers
    with suppress(EOFError):
        while True:
            try:
                task = pickle.load(sys.stdin.buffer)
            except KeyboardInterrupt:  # the terminal's Ctrl-C, which an idle helper outlives
                continue
            try:
                answer = execute(task)
            except KeyboardInterrupt:
                answer = pickle.dumps((False, RuntimeError("the piece was interrupted")))
            pickle.dump(answer, answers)
            answers.flush()
