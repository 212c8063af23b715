"""A boat loads only what its file calls for, and that fits."""

import re

import pytest
from boats import KINDS, make_boat

from jetstick import load_boat
from jetstick.boat.load import EXAMPLES, parse_boat
from jetstick.build.compile import Firmware
from jetstick.build.footprint import footprint
from jetstick.jets.kinds import GEOMETRIES


def modules(boat, chip="pico"):
    return set(footprint(boat, chip, Firmware()).modules)


@pytest.mark.parametrize("kind", KINDS)
def test_one_kind_of_jet_and_one_board_are_loaded(kind):
    loaded = modules(make_boat(kind))
    assert {name for name in loaded if name.startswith("jets/")} == {f"jets/{kind.replace('-', '_')}"}
    assert not any(name.startswith(("bench/", "boards/esp32", "boards/desktop")) for name in loaded)


def test_what_is_left_out_of_the_file_is_not_loaded():
    plain = modules(make_boat())
    assert modules(load_boat("catamaran")) - plain == {"supervise/reckoning"}
    assert modules(make_boat(extra='[speed]\ntransit_throttle = "stays"')) - plain == {"supervise/cruise"}
    unwired = '[board]\nkind = "pico"\n[board.pins]\ncomputer_rx = -1\ncomputer_tx = -1'
    assert plain - modules(make_boat(extra=unwired)) == {
        "sense/mavlink",
        "sense/manual_control",
        "drive/mavlink",
    }


def test_each_kind_is_one_file_on_each_side():
    firmware = {name.removeprefix("jets/") for name in Firmware().sources if name.startswith("jets/")}
    assert firmware - {"__init__"} == {kind.__module__.rpartition(".")[2] for kind in GEOMETRIES.values()}


def with_everything(kind, link):
    """The launch, with holds, a sensor and a drive on each actuator, a throttle that stays, and this link."""
    text = (EXAMPLES / "launch.toml").read_text(encoding="utf-8").replace("steered-bucket", kind)
    text = (
        text.replace("[hull]", 'transit_throttle = "stays"\n[hull]')
        + f'{link}\n[feedback]\nconverter = "mcp3208"\n'
    )
    if kind == "azimuth":
        text = re.sub(r"max_a(stern_n|ngle_deg).*", "", text)
    for part in ("nozzle", "bucket")[: 1 + GEOMETRIES[kind].has_bucket]:
        text += "".join(f'[outputs.{side}_{part}]\ndrive = "speed"\n' for side in ("port", "stbd"))
    return parse_boat(text, "everything")


@pytest.mark.filterwarnings("ignore::jetstick.BoatWarning")
@pytest.mark.parametrize(
    "link", ['[computer]\ninput = "ardupilot-omni"', '[remote]\nprotocol = "crsf"'], ids=range(2)
)
@pytest.mark.parametrize("kind", KINDS)
def test_the_machine_code_of_every_feature_fits_an_esp32(kind, link):
    taken = footprint(with_everything(kind, link), "esp32-s3", Firmware())
    assert {"holds", "drive/loops", "supervise/cruise"} <= set(taken.modules)
    assert 50_000 < taken.machine_code_bytes <= 64 * 1024


@pytest.mark.parametrize("name", ["catamaran", "launch"])
def test_a_classic_esp32_keeps_half_a_minute_in_its_black_box(name):
    assert 6000 < footprint(load_boat(name), "esp32", Firmware()).black_box_bytes < 10_000
