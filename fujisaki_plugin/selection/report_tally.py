"""What the report of a selection shows, gathered in memory that does not grow with the corpus."""

import heapq
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .assessment import Assessment
from .decision import Selector, Verdict
from .report_cases import Case

# Chosen by eye, and to keep the page under about 0.5 MB.
MOST_CASES = 12
MOST_LISTED = 20
THRESHOLDS = {
    "suspicion": (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9),
    "difference": (0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0),
}
SENTENCE_LIMITS = (0.0, 0.01, 0.02, 0.05, 0.1, 0.2)


@dataclass(slots=True)
class Cost:
    phones: int = 0
    utterances: int = 0
    seconds: float = 0.0

    def add(self, phones: int, seconds: float) -> None:
        self.phones += phones
        self.utterances += 1
        self.seconds += seconds


@dataclass(slots=True)
class Tally:
    selector: Selector
    whole: Cost = field(default_factory=Cost)
    excluded: Cost = field(default_factory=Cost)
    dropped: Cost = field(default_factory=Cost)
    by_threshold: dict[float, Cost] = field(default_factory=dict)
    by_sentence_limit: dict[float | None, Cost] = field(default_factory=dict)
    """Under None stands the paper's rule."""
    causes: Counter[str] = field(default_factory=Counter)
    labels: Counter[str] = field(default_factory=Counter)
    excluded_labels: Counter[str] = field(default_factory=Counter)
    failures: int = 0
    first_failures: list[tuple[str, str]] = field(default_factory=list)
    _worst: list[tuple[tuple[float, float, int], Case]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.by_threshold = {value: Cost() for value in THRESHOLDS[self.selector.options.rule]}
        self.by_sentence_limit = {limit: Cost() for limit in (*SENTENCE_LIMITS, None)}

    @property
    def cases(self) -> list[Case]:
        """The worst first."""
        return [case for _, case in sorted(self._worst, reverse=True)]

    def add_failure(self, name: str, cause: str) -> None:
        self.failures += 1
        if len(self.first_failures) < MOST_LISTED:
            self.first_failures.append((name, cause))

    def add(self, row: Mapping[str, Any], assessment: Assessment, verdict: Verdict) -> None:
        phones, duration, score = assessment.phones, row["duration"], self.selector.score
        bad, reason = verdict.bad, verdict.reason
        voiced = [(score(phone), phone.end - phone.start) for phone in phones if phone.voiced]
        self.whole.add(len(voiced), duration)
        if bad:
            self.excluded.add(len(bad), sum(phone.end - phone.start for phone in bad))
        if reason:
            self.dropped.add(len(voiced), duration)
        for threshold, cost in self.by_threshold.items():
            if not (voiced := [pair for pair in voiced if pair[0] > threshold]):
                break
            cost.add(len(voiced), sum(seconds for _, seconds in voiced))
        for limit, cost in self.by_sentence_limit.items():
            if assessment.sentence_rule if limit is None else assessment.suspect_share > limit:
                cost.add(0, duration)
        self.causes.update(phone.cause or "none found" for phone in bad)
        self.labels.update(phone.phone for phone in phones)
        self.excluded_labels.update(phone.phone for phone in bad)
        if bad or (reason and phones):
            worst = max(phones, key=score)
            # Many phones are certainly wrong. Among them, the utterance with most at stake leads.
            rank = round(score(worst), 2), assessment.suspect_share, -self.whole.utterances
            heapq.heappush(self._worst, (rank, Case.of(row, worst, phones, bad, reason)))
            if len(self._worst) > MOST_CASES:
                heapq.heappop(self._worst)
