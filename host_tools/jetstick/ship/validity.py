"""Where a boat, or a speed, lies outside what the model's rules were made for."""

import math

from jetstick.boat.hull import Hull
from jetstick.ship.constants import GRAVITY_MPS2
from jetstick.ship.dynamics import Dynamics
from jetstick.ship.hull_forces import BEAM_OVER_DRAUGHT, MOST_BEAM_OVER_LENGTH
from jetstick.ship.loading import GUESSED
from jetstick.ship.propulsion import CAVITATES_BELOW

MOST_FROUDE = 0.4
MOST_INCLINING_DEG = 3.0
MOST_HEEL_DEG = 15.0


def fastest_valid_mps(hull: Hull) -> float:
    return MOST_FROUDE * math.sqrt(GRAVITY_MPS2 * hull.length_m)


def cautions(dynamics: Dynamics, speed_mps: float) -> list[str]:
    """Sentences for the user, about this boat run at up to `speed_mps`."""
    hull, loading = dynamics.hull, dynamics.hull.loading
    valid_mps, draught_m = fastest_valid_mps(hull), loading.afloat.draught_m
    slender, shallow = (
        hull.length_m / hull.one_beam_m,
        hull.one_beam_m * hull.length_m / loading.afloat.lateral_m2,
    )
    sigma, gms = dynamics.drive.working(1.0, 0.0).cavitation_number, loading.gm_sources.values()
    checks = {
        f"The trials run at {speed_mps:.1f} m/s, above {valid_mps:.1f} m/s (Froude number {MOST_FROUDE})."
        " This is not a planing model.": speed_mps > valid_mps * 1.001,
        f"The boat reaches {dynamics.top_speed_mps:.1f} m/s. Above {valid_mps:.1f} m/s (Froude number"
        f" {MOST_FROUDE}) the top speed and the nozzle limit are extrapolated: this is not a planing"
        " model.": dynamics.top_speed_mps > valid_mps,
        f"The hull is {slender:.1f} beams long; its derivatives are those of one"
        f" {1 / MOST_BEAM_OVER_LENGTH:g} beams long.": slender < 1 / MOST_BEAM_OVER_LENGTH,
        f"The hull's beam is {shallow:.1f} times its mean draught; its derivatives are held to the range"
        f" {BEAM_OVER_DRAUGHT[0]:g} to {BEAM_OVER_DRAUGHT[1]:g}.": not (
            BEAM_OVER_DRAUGHT[0] <= shallow <= BEAM_OVER_DRAUGHT[1]
        ),
        "The rules for hull forces come from single hulls; two are taken as two alone, but for some shelter"
        " when moving sideways.": hull.hulls == 2,
        "GM rests on a guess, and so do the heel and the nozzle limit. Give kg_m, weights or an inclining"
        " test.": GUESSED in loading.gm_sources,
        f"The sources of GM disagree: {min(gms):.2f} to {max(gms):.2f} m.": min(gms) < 0.8 * max(gms),
        f"The inclining test heeled the boat beyond {MOST_INCLINING_DEG:g}°, where its formula"
        " ends.": hull.inclining is not None and hull.inclining.heel_deg > MOST_INCLINING_DEG,
        f"max_heel_deg is beyond {MOST_HEEL_DEG:g}°, where GM no longer describes the righting"
        " moment.": hull.max_heel_deg > MOST_HEEL_DEG,
        f"With these offsets and this mass she floats at {draught_m:.3g} m, not at draught_m.": hull.draught_m
        is not None
        and abs(draught_m / hull.draught_m - 1) > 0.05,
        f"Cavitation is likely at full rpm from rest: the cavitation number is {sigma:.2f}, below"
        f" {CAVITATES_BELOW}. The model loses no thrust to it.": sigma < CAVITATES_BELOW,
    }
    return [text for text, applies in checks.items() if applies]
