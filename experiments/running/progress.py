"""How far a run has come: a bar on a terminal, and a line now and then in a log."""

import logging
import time

from tqdm import tqdm

from .job import Update

log = logging.getLogger("ekm")

LEAST_LOG_SECONDS = 2.0
_MOST_LOG_SECONDS = 60.0
_LEAST_FRACTION = 1e-15  # below it, the time left is not worth a guess


class RunProgress:
    def __init__(self, jobs: int, debug: bool) -> None:
        hidden = debug or None  # a bar would draw over a debugger's prompt; None hides it in a pipe
        self._bar = tqdm(total=jobs, unit="job", disable=hidden, leave=False, smoothing=0, dynamic_ncols=True)
        self._logs = self._bar.disable and not debug
        self._jobs, self._done, self._doing = jobs, 0, ""
        self._started = self._due = time.monotonic()

    def show(self, title: str, update: Update | None = None) -> None:
        """Name the job that is running."""
        self._doing = f"{title}: {_state(update)}" if update else title
        self._bar.set_postfix_str(self._doing, refresh=update is not None)
        self._bar.update(0)
        self.log_if_due()

    def count(self) -> None:
        self._done += 1
        self._bar.update()

    def log_if_due(self) -> None:
        """The lines grow rarer as the run grows longer."""
        if self._logs and (now := time.monotonic()) >= self._due:
            elapsed = now - self._started
            log.info("%s", f"[{tqdm.format_interval(elapsed)}] {self._done}/{self._jobs} jobs done; now {self._doing}")
            self._due = now + min(max(elapsed / 5, LEAST_LOG_SECONDS), _MOST_LOG_SECONDS)

    def close(self) -> None:
        self._bar.close()


def _state(update: Update) -> str:
    if update.fraction and _LEAST_FRACTION < update.fraction <= 1:
        left = update.seconds * (1 - update.fraction) / update.fraction
        return f"{update.fraction:.0%}, {tqdm.format_interval(left)} left"
    if update.objective and update.lower_bound is not None:
        return f"gap {1 - update.lower_bound / update.objective:.3%}"
    return str(tqdm.format_interval(update.seconds))
