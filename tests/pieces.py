"""Functions for ``Run.map``, in a module that worker processes can import."""

import os
import signal
import time
from pathlib import Path


def square(piece, run):
    return piece * piece


def factor(piece, run):
    from sage_amt._sage import ZZ

    return [int(p) for p in ZZ(piece).prime_divisors()]  # PARI, which crashes off the main thread


def refuse_seven(piece, run):
    if piece == 7:
        raise ArithmeticError("seven")
    return piece


def spin(piece, run):
    while True:
        run.tick("spinning", 1)
        time.sleep(0.005)


def logged(log, fatal, piece, run):
    """Note the piece in the file ``log``, and die without warning at the piece ``fatal``."""
    if piece == fatal:
        os.kill(os.getpid(), signal.SIGKILL)
    with Path(log).open("a") as file:
        print(piece, file=file)
    return {"piece": piece, "power": (2**200 + piece,)}
