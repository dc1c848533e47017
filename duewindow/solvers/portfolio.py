"""Shares work among several methods by what each has lately gained. None is ever starved."""

import numpy as np

FAVOUR = 7  # how much more the method that gains most gets than one that gains nothing
MEMORY = 0.5  # a gain is mostly forgotten once its method's work has grown by this share


class Portfolio:
    """Work is counted, not timed, so that one thread with one seed always takes the same way."""

    def __init__(self, methods: int, negligible: float = 0) -> None:
        """A method is not favoured if, at its rate, all work so far would have gained only `negligible`."""
        self._negligible = negligible
        self._clock, self._total, self._recent_work, self._recent_gain = np.zeros((4, methods))

    @property
    def work(self) -> float:
        return float(self._total.sum())

    def choose(self, ready: list[int]) -> int:
        """The one of these whose turn it is. A method that was not ready does not save up its turns."""
        chosen = min(ready, key=self._clock.__getitem__)
        np.maximum(self._clock, self._clock[chosen], out=self._clock)
        return chosen

    def record(self, method: int, work: int, gain: float, share: float = 1) -> None:
        self._total[method] += work
        kept = np.exp(-work / (MEMORY * self._total[method] + 1))
        self._recent_work[method] = kept * self._recent_work[method] + work
        self._recent_gain[method] = kept * self._recent_gain[method] + gain
        rates = self._recent_gain / (self._recent_work + 1)
        merit = rates[method] / max(rates.max(), self._negligible / (self.work + 1)) if rates.any() else 0.0
        self._clock[method] += work / (share * (1 + FAVOUR * merit))
