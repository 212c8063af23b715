"""The allocate, hil and bench commands, as a user runs them."""

import csv
import json
import shutil
import subprocess
import sys

import pytest
from boats import boat_text
from plant_slips import Slip, slips, verdict

import jetstick
from jetstick.bench.manoeuvres import manoeuvres
from jetstick.bench.manoeuvres.scene import varied
from jetstick.bench.run import Run
from jetstick.build.compile import Firmware
from jetstick.cli import main
from jetstick.firmware import SOURCE
from jetstick.firmware import layout as fw
from jetstick.link.frames import Decoder, encode
from jetstick.signals import JET_COLUMNS
from jetstick.targets.desktop import installed
from jetstick.targets.open import open_target


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ferry.toml").write_text(boat_text())

    def run(*arguments, **files):
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_text(text)
        return main(arguments), *capsys.readouterr()

    return run


def rows_of(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    "boat", ["workboat", "survey", "tender"]
)  # and the catamaran, below: one of each kind
def test_the_shipped_manoeuvres_pass(run, boat):
    status, out, _ = run("hil", boat)
    assert status == 0 and "PASS" in out


@pytest.mark.parametrize("name", jetstick.example_names())
def test_each_example_passes_the_manoeuvres_that_use_her_own_file(name):
    boat = jetstick.load_boat(name)
    own = boat, varied(boat, hold=None)
    with open_target("micropython") as target:
        run = Run(target, tracked=False)
        ticks = sum(1 for scene in manoeuvres(boat) if scene.boat in own for _ in run.scene(scene))
    assert ticks > 1000 and run.comparison.first_mismatch is None


def test_the_run_is_written_and_drawn(run, tmp_path):
    boat = "catamaran"
    status, out, err = run("hil", boat, "--out", "run.csv", "--plot", "run.png")
    rows = rows_of("run.csv")
    assert status == 0 and "PASS" in out and "pulse width" in out and "\r" not in err
    assert {row["mode"] for row in rows} == set(fw.MODES)
    assert (
        float(rows[600]["east_m"]) > 0.01 and abs(float(rows[600]["heading_deg"])) < 2
    )  # it walked to starboard
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")


SLIPS = {
    "nozzle sign": ("jets/steered_bucket", "signed(angle, x ^ y)", "signed(angle, y)", "each jet's force"),
    "helm sign": (
        "allocate/transit",
        "side = -signed(side, yaw)",
        "side = signed(side, yaw)",
        "each jet's force",
    ),
    "yaw 1% low": (
        "allocate/demand",
        "size(yaw), c[C_ETA])",
        "size(yaw), c[C_ETA] * 99 // 100)",
        "each jet's force",
    ),
    "pulse 1 us long": ("drive/pulses", "position >> 4)", "position >> 4) + 1000", "pulse width"),
    "bucket 6% fast": (
        "move/motion",
        "pace, c[C_BUCKET_STEP]",
        "pace, c[C_BUCKET_STEP] * 106 // 100",
        "motion",
    ),
    "split 6% off": ("allocate/docking", "clamp(port_y,", "clamp(port_y * 106 // 100,", "each jet's force"),
    "no fallback": (
        "supervise/command",
        "return FALLBACK, R_COMPUTER_SILENT",
        "return mode, 0",
        "mode and signals",
    ),
    "no takeover": ("sense/stick", "size(push) == _GRIP", "size(push) > _GRIP", "mode and signals"),
    "no broken wire": ("sense/stick", "|= 1 << axis", "|= 0", "mode and signals"),
    "no nozzle limit": (
        "allocate/transit",
        "C_LIMIT_CURVE, s[S_SPEED]",
        "C_LIMIT_CURVE, 0",
        "each jet's force",
    ),
    "starboard-out trim": ("allocate/transit", "hand = 1 if", "hand = -1 if", "each jet's force"),
    "RSA sign": ("drive/nmea", "angle > 0", "angle < 0", "bytes sent"),
}


@pytest.mark.parametrize("name", SLIPS)
def test_a_planted_slip_is_caught(name):
    module, right, wrong, check = SLIPS[name]
    source = Firmware().sources[module]
    assert source.count(right) == 1
    assert verdict(Slip(module, 0, right, wrong, source.replace(right, wrong))) == check


def test_random_slips_are_seeded_and_change_one_operator():
    planted = slips(seed=1, count=20)
    assert planted == slips(seed=1, count=20) != slips(seed=2, count=20)
    assert all(slip.right != slip.wrong and slip.wrong in slip.source for slip in planted)


@pytest.mark.parametrize(
    ("wrong", "says"),
    [
        ("PULSE] += 1000", "First mismatch at tick"),
        ("PULSE] //= 0", "crashed"),
        ("REASON] = 999", "could not follow"),
    ],
)
def test_edited_firmware_that_is_wrong_fails(run, tmp_path, wrong, says):
    path = shutil.copytree(SOURCE, tmp_path / "firmware") / "jetfw/drive/pulses.py"
    with open(path, "a", encoding="utf-8") as file:
        file.write(f"    if s[S_MODE] == MANUAL:\n        s[S_{wrong}\n")
    trace = "time_s,surge,sway,yaw\n0,0,1,0\n0.2,0,1,0\n"
    status, out, _ = run(
        "hil", "ferry.toml", "--on", "cpython", "--firmware", "firmware", "--trace", "t.csv", t=trace
    )
    assert status == 1 and says in out and "FAIL:" in out


@pytest.mark.parametrize("target", ["model", "micropython"])
def test_a_trace_gives_a_row_for_each_tick(run, micropython, target):
    trace = "time_s,surge,sway,yaw,engage,kill\n0,0,0,0,1,0\n0.1,0,1,0,0,0\n2.5,0,1,0,0,1\n2.6,0,0,0,0,0\n"
    assert run("hil", "ferry.toml", "--on", target, "--trace", "t.csv", "--out", "run.csv", t=trace)[0] == 0
    rows = rows_of("run.csv")
    assert [row["time_s"] for row in rows] == [f"{tick / 200:.3f}" for tick in range(520)]
    assert [rows[tick]["mode"] for tick in (0, 2, 501, 502)] == ["standby", "manual", "manual", "stopped"]
    walk = [float(rows[490][name]) for name in JET_COLUMNS]
    assert (
        walk == pytest.approx([23.806, 0, 32_790, 0, 1, 60_000], rel=2e-3, abs=0.3)
        and "north_m" not in rows[0]
    )


@pytest.mark.parametrize("target", ["model", "micropython"])
def test_allocate_prints_a_settled_row_for_each_demand(run, micropython, target):
    demands = "surge_n,sway_n,yaw_nm\n" + "0,6000,-102000\n0,6000,-62000\n0,-99999,0\n" * 5
    status, out, _ = run("allocate", "ferry.toml", "d.csv", "--on", target, d=demands)
    rows = list(csv.DictReader(out.splitlines()))
    assert status == 0 and rows == rows[:3] * 5 and [row["limited"] for row in rows[:3]] == ["1", "0", "1"]
    assert float(rows[2]["stbd_angle_deg"]) == pytest.approx(-23.806, abs=0.02)


@pytest.mark.parametrize(
    ("arguments", "text", "message"),
    [
        (("allocate", "ferry.toml", "x.csv"), "surge_n,sway_n,yaw_nm\n1,2,3\n1,nan,3\n", "x.csv, line 3"),
        (("hil", "--trace", "x.csv"), "time_s,surge,sway,yaw\n0,0,0,0\n1,2,0,0\n", "x.csv, line 3"),
        (("hil", "--trace", "x.csv"), "time_s,surge,sway,yaw\n0,0,0,0\n", "the last row ends the run"),
        (
            ("hil", "--trace", "x.csv", "--out", "x.csv"),
            "time_s,surge,sway,yaw\n0,0,0,0\n1,0,0,0\n",
            "will not write",
        ),
        (("hil", "x.csv"), boat_text(max_astern_n=70000), "line 8: jets.max_astern_n"),
        (("hil", "nothing"), "", "no such boat file"),
        (("hil", "--on", "./no-port"), "", "no such port"),
        (("hil", "--plot", "plot.txt"), "", "ends in .png"),
        (("flash", "ferry.toml", "--on", "model"), "", "nothing to flash"),
    ],
)
def test_bad_input_gets_a_message_and_exit_2(run, tmp_path, arguments, text, message):
    status, out, err = run(*arguments, x=text)
    assert (status, out) == (2, "") and message in err and (tmp_path / "x.csv").read_text() == text


def test_a_boat_that_cannot_walk_is_announced(run):
    status, _, err = run("patterns", "x.csv", x=boat_text(max_angle_deg=10))
    assert status == 0 and "cannot walk sideways" in err


@pytest.mark.parametrize(
    ("variable", "target", "message"),
    [
        ("JETSTICK_MICROPYTHON", "micropython", "not a program"),
        ("JETSTICK_RP2040_IMAGE", "rp2040", "not a file"),
    ],
)
def test_a_missing_target_says_what_to_do(run, monkeypatch, variable, target, message):
    monkeypatch.setenv(variable, "./missing")
    status, _, err = run("hil", "--on", target)
    assert status == 2 and (message in err or sys.platform == "win32")


def test_a_program_that_is_not_micropython_is_refused(run, micropython, monkeypatch):
    monkeypatch.setenv("JETSTICK_MICROPYTHON", sys.executable)
    status, _, err = run("hil")
    assert status == 2 and "is not MicroPython" in err


def test_bench_reports_no_heap_and_a_baseline_that_agrees(run, micropython):
    status, out, _ = run("bench", "--json")
    result = json.loads(out)
    assert status == 0 and set(result["kinds"]) == {"steered-bucket", "split-duct", "azimuth", "reversible"}
    assert result["tick_heap_bytes"] == 0 and result["float_share_difference"] < 0.02
    assert min(result[name] for name in ("allocate_worst_us", "float_allocate_worst_us", "tick_worst_us")) > 0


def test_answering_the_host_allocates_nothing(micropython):
    """Or `jetstick monitor` would bring on a garbage collection at sea."""
    requests = b"noise".join(
        encode(n, kind, b"") for n, kind in enumerate([fw.HELLO, fw.STATUS, fw.MAINTAIN] * 9)
    )
    script = f"""
import gc, sys
from jetfw.app import App, Board
app = App(Board())
app.controller.s[{fw.S_MODE}] = {fw.MANUAL}
before = gc.mem_alloc()
try:
    while True:
        app.link.serve()
except SystemExit:
    print(gc.mem_alloc() - before, file=sys.stderr)
"""
    with installed(jetstick.load_boat("survey"), Firmware()) as folder:
        idle, busy = (
            subprocess.run(
                [*micropython, "-c", script], cwd=folder, input=data, capture_output=True, timeout=60
            )
            for data in (b"", requests)
        )
    assert len(Decoder().feed(busy.stdout)) == 27 and int(busy.stderr) == int(idle.stderr)


def test_the_public_names():
    boat = jetstick.load_boat("catamaran")
    answer = jetstick.allocate(
        boat, surge_n=[[0, 1e4]], sway_n=jetstick.full_scale(boat).sway_n / 2, yaw_nm=0
    )
    force = jetstick.boat_force(boat.jets, answer.port, answer.stbd)
    assert force.sway_n.shape == (1, 2) and force.sway_n == pytest.approx(6617.65, abs=0.01)
    with pytest.raises(jetstick.InputError, match="NaN"):
        jetstick.allocate(boat, float("nan"), 0, 0)
