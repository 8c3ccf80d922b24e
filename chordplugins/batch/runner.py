"""Analysing a batch's files, in this process or in a pool, and writing their results."""

from __future__ import annotations

import errno
from collections.abc import Generator, Sequence
from pathlib import Path

from chordplugins._support.standard_input import STANDARD_INPUT
from chordplugins.batch.delivery import Destination
from chordplugins.batch.jobs import Outcome, Recipe, run_job
from chordplugins.errors import WriteError
from chordplugins.plugin import Plugin

# After one of these, every later file would fail in the same way.
_DISK_FAULTS = {errno.ENOSPC, errno.EDQUOT, errno.EROFS}


def analyse_files(
    recipe: Recipe,
    plugins: Sequence[Plugin],
    sources: Sequence[Path],
    ordered: bool,
    jobs: int,
    scheduler: str | None,
) -> Generator[tuple[Path, Outcome], None, None]:
    """Each source's outcome. A single file is analysed here, by ``plugins``, which is quicker."""
    if STANDARD_INPUT in sources:  # which only this process can read
        place = sources.index(STANDARD_INPUT)
        yield from analyse_files(recipe, plugins, sources[:place], ordered, jobs, scheduler)
        yield STANDARD_INPUT, run_job(recipe, plugins, STANDARD_INPUT)
        yield from analyse_files(recipe, plugins, sources[place + 1 :], ordered, jobs, scheduler)
        return
    if not sources or (len(sources) == 1 and not scheduler):
        yield from ((source, run_job(recipe, plugins, source)) for source in sources)
        return

    from chordplugins.batch.pools import cluster_pool, local_pool, run_in_pool

    with cluster_pool(scheduler) if scheduler else local_pool(jobs) as pool:
        yield from run_in_pool(pool, recipe, sources, ordered)


def deliver(destination: Destination, source: Path, outcome: Outcome) -> Outcome:
    """Write the outcome, and return it or the failure to write it."""
    try:
        if not outcome.error:
            destination.deliver(source, outcome.contents)
    except WriteError as error:
        if getattr(error.__cause__, "errno", None) in _DISK_FAULTS:
            raise
        return Outcome(error=str(error))
    return outcome
