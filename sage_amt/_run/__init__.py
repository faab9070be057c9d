"""The resources of one computation: threads, memory, progress, executors and checkpoints."""

from .run import Run

__all__ = ["Run"]
