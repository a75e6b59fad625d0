"""A search on an executor. Each round runs several seeds, and their answers are spliced into the next start."""

import copy
import os
import pickle
import time
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import replace
from decimal import Decimal
from typing import Any

from . import _native
from ._errors import warn
from ._instance import Instance, Tell
from ._labels import Labels
from ._options import whole
from ._question import Settings

ROUNDS = 4
# A round waits for its workers this many seconds beyond their time limit, and this share of it.
GRACE_SECONDS = 5.0
GRACE_SHARE = 0.25
# The work of the first answer and of a splice here, for each pair of a set and an element.
WORK_PER_ENTRY = 300


def run_seed(instance: bytes, settings: Settings) -> "_native.Found":
    """On a worker."""
    found: _native.Found = pickle.loads(instance).search(settings)[0]
    return found


class Rounds:
    def __init__(self, instance: Instance, settings: Settings) -> None:
        self.instance = instance
        work = WORK_PER_ENTRY * sum(instance.model.counts())
        self.quick = replace(settings, work_limit=min(work, settings.work_limit or work), exact=False, threads=1)
        self.best, self.raised = instance.search(self.quick)
        self.answers: list[_native.Found] = []

    def values(self, found: "_native.Found") -> tuple[Decimal, Decimal]:
        """Its value and its bound, with the sign that makes a small value good."""
        objective = found["objective"]
        value, bound = Decimal(objective["value"]), Decimal(objective["bound"])
        return (-value, -bound) if objective["is_maximised"] else (value, bound)

    def is_optimal(self) -> bool:
        values = [self.values(found) for found in (self.best, *self.answers)]
        return min(value for value, _ in values) == max(bound for _, bound in values)

    def has_reached_target(self) -> bool:
        return any(found["stop_reason"] == "target" for found in (self.best, *self.answers))

    def is_over(self) -> bool:
        return self.is_optimal() or self.has_reached_target()

    def gather(self, pending: "set[Future[_native.Found]]", seconds: float | None) -> None:
        """Takes what comes in time. What is left in `pending` may come in a later round."""
        end = None if seconds is None else time.monotonic() + seconds
        while pending and not self.is_over() and (end is None or time.monotonic() < end):
            for future in wait(pending, 0.1, FIRST_COMPLETED).done:
                pending.remove(future)
                if future.cancelled() or future.exception():
                    warn(f"a worker has lost its round: {'cancelled' if future.cancelled() else repr(future.exception())}")
                else:
                    self.answers.append(future.result())

    def splice(self, is_hurried: bool = False) -> bool:
        """Says whether the value has improved."""
        earlier = self.values(self.best)[0]
        # The order in which the workers have ended must not matter.
        everything = [self.best, *sorted(self.answers, key=lambda found: found["sets"])]
        settings = replace(self.quick, starts=[found["sets"] for found in everything])
        spliced, raised = self.instance.search(replace(settings, work_limit=0) if is_hurried else settings)
        tightest = max([spliced, *everything], key=lambda found: self.values(found)[1])
        spliced["objective"]["bound"] = tightest["objective"]["bound"]
        self.best, self.raised, self.answers = spliced, self.raised or raised, []
        return self.values(spliced)[0] < earlier


def _workers(executor: Any) -> int:
    """The standard executors and Dask's can tell."""
    if client := getattr(executor, "_client", None):
        if client.status != "running":
            return 1
        return max(1, int(sum(client.nthreads().values())))
    return getattr(executor, "_max_workers", None) or os.cpu_count() or 1


def solve(
    instance: Instance, settings: Settings, options: dict[str, Any], tell: Tell
) -> "tuple[_native.Found, BaseException | None]":
    began, executor = time.monotonic(), options["executor"]
    executor = executor.get_executor() if hasattr(executor, "get_executor") else executor
    if not hasattr(executor, "submit"):
        raise TypeError(f"executor must be a concurrent.futures.Executor, not {executor!r}")
    if instance.asked.then_distance and not instance.asked.least_mean:
        raise ValueError("then='distance' does not work with executor=; solve without it, and pass that result as start=")
    workers = whole(options["workers"], "workers", 1) if "workers" in options else _workers(executor)
    count, search = whole(options.get("rounds", ROUNDS), "rounds", 1), Rounds(instance, settings)
    # The caller's objects stay here, so they need not be picklable.
    bare = copy.copy(instance)
    bare.sets, bare.elements = (Labels(range(len(own)), own.noun) for own in (instance.sets, instance.elements))
    bare.all_sets, bare.crs = bare.sets, None
    shipped, pending = pickle.dumps(bare), set[Future["_native.Found"]]()
    reason = "time_limit" if settings.work_limit is None else "work_limit"

    def report(stage: str) -> None:
        tell(time.monotonic() - began, stage, search.best["cost"], search.best["objective"], search.best["weights"])

    try:
        report("start")
        for done in range(count):
            left = None if settings.time_limit is None else settings.time_limit - (time.monotonic() - began)
            if search.raised or search.is_over() or (left is not None and left <= 0):
                break
            seconds = None if left is None else left / (count - done)
            work = None if settings.work_limit is None else settings.work_limit // count
            own = replace(settings, time_limit=seconds, work_limit=work, starts=[search.best["sets"]])
            try:
                for seed in range(settings.seed + done * workers, settings.seed + (done + 1) * workers):
                    pending.add(executor.submit(run_seed, shipped, replace(own, seed=seed % 2**64)))
            except Exception as error:  # noqa: BLE001 - Each executor has its own for being closed or broken.
                warn(f"the executor takes no more work, so this round runs here: {error!r}")
                found, search.raised = instance.search(replace(own, seed=seed % 2**64))
                search.answers.append(found)
            if not search.raised:
                search.gather(pending, seconds and seconds * (1 + GRACE_SHARE) + GRACE_SECONDS)
            reasons, has_gained = {found["stop_reason"] for found in search.answers}, search.splice()
            report(f"round {done + 1}")
            if reasons == {"stale"} and not has_gained:
                reason = "stale"
                break
    except (Exception, KeyboardInterrupt) as error:  # noqa: BLE001 - It goes on, with the result.
        search.splice(is_hurried=True)
        search.raised = error
    finally:
        for future in pending:
            future.cancel()
    search.best["stop_reason"] = "signal" if search.raised else "target" if search.has_reached_target() else reason
    return search.best, search.raised
