"""Whether a comparison gives a user's solver fewer runs than the rest without the user having said so."""

from .schema import Experiment


def seed_warnings(experiment: Experiment) -> list[str]:
    """A sentence for each user's solver that runs once, by default, in an experiment of several seeds."""
    most = max(len(set(experiment.seeds)), *(len(experiment.seeds_of(entry)) for entry in experiment.solvers))
    silent = [entry for entry in experiment.solvers if entry.built_in is None and entry.seeds is None]
    return [
        f'"{label}" runs once in the experiment "{experiment.name}", which has {most} seeds. '
        'Give its entry seeds = "all" if it is random, and seeds = [0] if it is not.'
        for label in dict.fromkeys(entry.swept_from or entry.label for entry in silent)
        if most > 1
    ]
