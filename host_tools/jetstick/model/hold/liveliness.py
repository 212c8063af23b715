"""Learns how lively she is, by fitting a track's errors to the echo of the jets' force."""

from jetstick.hold_state import BEAT_S, COORDINATES, HoldState
from jetstick.hull.numeric import clip

_FULL = 3.0  # times the noise: an error or an echo counts for no more
_FADING, _PRIOR = 28 / 4096, 0.5
_TRUST = 0.5, 0.25  # for each track: the share of the fit's step that is taken
_CAUTION = 3 / 256  # for each beat between readings
_LEAST_LIVELY, _MOST_LIVELY = 0.45, 3.0


def echo_the_jets(h: HoldState, track: int) -> None:
    """Once a beat."""
    for axis in COORDINATES[track]:
        before = h.drive[axis]
        for lag in range(axis, 9, 3):
            h.echo[lag] += (before - h.echo[lag]) * h.pace[track] * BEAT_S
            before = h.echo[lag]


def learn_how_lively(h: HoldState, track: int, errors: list[float], noise: float, held: bool) -> None:
    """Only a hold learns: with none on, she may be pushing against her lines."""
    if not held:
        h.lively[track] = max(h.lively[track] - 1 / 4096, 1 + _CAUTION * h.interval[track])
        h.learnt[track] = 0.0
        return
    agreement = 0.0
    for axis, error in zip(COORDINATES[track], errors, strict=True):
        echo = clip((h.echo[3 + axis] - h.echo[6 + axis]) / h.pace[track] ** 2 / (_FULL * noise), -1, 1)
        agreement += echo * clip(error / (_FULL * noise), -1, 1)
        h.learnt[track] += echo**2
    step = _TRUST[track] * agreement / (h.learnt[track] + _PRIOR)
    h.learnt[track] *= 1 - _FADING
    h.lively[track] = clip(h.lively[track] * (1 + step), _LEAST_LIVELY, _MOST_LIVELY)
