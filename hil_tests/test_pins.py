"""The firmware running free on an emulated Pico: volts and switches in, pulses out, and no bench link.

These need an emulator to work the pins, so they run beside any simulated target, and not beside a board.
"""

import contextlib
import random
import shutil

import pytest
from bench_pico import BenchPico
from boats import make_boat
from littlefs import LittleFSError
from pymavlink.dialects.v20 import common as mavlink

from jetstick.blackbox.decode import decode
from jetstick.build.compile import Firmware
from jetstick.build.image import board_files
from jetstick.firmware import SOURCE
from jetstick.firmware import layout as fw
from jetstick.link.client import Refusal
from jetstick.link.frames import encode
from jetstick.model.nmea import water_speed
from jetstick.targets.open import SIMULATED

# The quickest actuators, since a second of the emulator's time takes several of ours.
QUICK = (
    "[rates]\nnozzle_deg_per_s = 720\nbucket_stroke_s = 0.1\nthrottle_rise_s = 0.1\nthrottle_fall_s = 0.1\n"
)
BOAT = make_boat(extra=QUICK + "[stick]\nfilter_ms = 0\n[speed]\nbaud = 115200")
SAFE = [1500, 1666.7, 1000] * 2
AHEAD = [1500, 1000, 2000] * 2


@pytest.fixture(autouse=True)
def no_board(pytestconfig):
    if pytestconfig.getoption("--on") not in (None, *SIMULATED):
        pytest.skip("a board's pins cannot be worked from here")


def full_ahead(bench):
    bench.press("engage")
    bench.stick(1, 0, 0)
    bench.time_until(lambda: bench.pulses_are(AHEAD), 0.3)
    return bench


def test_volts_in_pulses_out(record_property):
    bench = BenchPico(BOAT)
    bench.stick(0, 1, 0)
    bench.boot().press("engage")
    assert bench.pulses_are(SAFE) and bench.high("engine")  # refused: the stick is over
    bench.stick(0, 0, 0)
    bench.pico.run(0.02)
    bench.press("engage")
    bench.stick(0, 1, 0)
    # The worked walk: port ahead at 23.806 degrees with 32,790 N, which is 73.9% rpm; starboard full astern.
    bench.time_until(
        lambda: bench.pulses_us == pytest.approx([1896.8, 1000, 1652.3, 1500, 2000, 2000], abs=8), 0.3
    )
    assert bench.high("lamp")
    bench.stick(0, 0, -1)
    bench.time_until(lambda: bench.pulses_are([1500, 2000, 2000, 1500, 1000, 1609.5]), 0.4)

    bench.pico.set_volts(bench.pins["stick_3"], 0)  # the axis that is in use
    record_property("broken wire", bench.time_until(lambda: bench.high("buzzer"), 0.05))
    bench.time_until(lambda: bench.pulses_are(SAFE), 0.2)  # at the actuators' rates: she is still in hand
    bench.switch("kill", False)
    record_property("kill cord", bench.time_until(lambda: not bench.high("engine"), 0.025))


def test_the_computer_on_its_uart_with_both_lines_saturated(record_property):
    bench, rng, link = BenchPico(BOAT).boot(), random.Random(0), mavlink.MAVLink(None, srcSystem=255)
    command = bytes(link.manual_control_encode(1, 1000, 0, 0, 0, 0).pack(link))
    bench.computer.flood = lambda: rng.randbytes(100) + command
    bench.nmea.flood = lambda: rng.randbytes(100) + water_speed(0.2)
    bench.computer.send(b"")
    bench.nmea.send(b"")
    bench.press("engage")
    bench.press("handover")
    bench.time_until(lambda: bench.pulses_are(AHEAD), 0.3)
    bench.computer.flood = lambda: command
    bench.stick(-1, 0, 0)
    record_property("takeover", bench.time_until(lambda: not bench.pulses_are(AHEAD), 0.08))
    bench.stick(0, 0, 0)
    bench.time_until(lambda: not bench.high("buzzer"), 0.5)
    bench.press("handover")
    bench.computer.flood = bench.nmea.flood = None
    seconds = bench.time_until(lambda: bench.high("buzzer"), 0.32)
    record_property("fallback", seconds)
    assert seconds > 0.295
    bench.time_until(lambda: b"Fallback" in bench.computer.received and bench.pulses_are(SAFE), 0.7)
    link.robust_parsing = True
    assert {message.get_type() for message in link.parse_buffer(bench.computer.received)} == {
        "HEARTBEAT",
        "STATUSTEXT",
    }
    assert bench.nmea.received.startswith(b"$IIRSA,")
    assert bench.client.status().report.speed_mps == pytest.approx(0.2, abs=0.002)


def test_the_host_cannot_disturb_an_engaged_controller():
    bench = full_ahead(BenchPico(BOAT).boot())
    for request in (bench.client.maintain, bench.client.enter_bench, lambda: bench.client.read(fw.READ_LOG)):
        with pytest.raises(Refusal, match="engaged"):
            request()
    bench.pico.usb.take_packets(False)
    noise = random.Random(1).randbytes(600) + b"\x03\x03\x04"
    bench.pico.usb.write(noise + b"".join(encode(number, fw.STATUS, b"") for number in range(20)))
    bench.pico.run(0.25)
    bench.stick(-1, 0, 0)
    bench.time_until(lambda: bench.pulses_are([1500, 2000, 2000] * 2), 0.25)


def test_the_microsecond_clock_wraps_while_the_computer_is_dead():
    bench, link = BenchPico(BOAT), mavlink.MAVLink(None, srcSystem=255)
    timer = bench.pico.mcu.timer
    read, ahead_us = timer.read_uint32, 2**30 - 600_000

    def later(offset):  # the low word of the time, raw or latched
        return read(offset) + ahead_us * (offset in (0x0C, 0x28))

    def earlier(offset, value, write=timer.write_uint32):  # the four alarms
        write(offset, value - ahead_us * (0x10 <= offset <= 0x1C))

    timer.read_uint32, timer.write_uint32 = later, earlier
    bench.boot().press("engage")
    bench.computer.send(bytes(link.manual_control_encode(1, 1000, 0, 0, 0, 0).pack(link)))
    bench.press("handover")
    assert bench.pico.seconds < 0.6  # the wrap is still to come
    assert bench.time_until(lambda: bench.high("buzzer"), 0.3) == pytest.approx(0.25, abs=0.012)
    assert bench.pico.seconds > 0.6


def sabotaged(tmp_path, statement):
    """Firmware that runs `statement` on each tick while the transit switch is closed."""
    folder = shutil.copytree(SOURCE, tmp_path / "firmware")
    path = folder / "jetfw/controller.py"
    source = path.read_text(encoding="utf-8")
    assert "        # Move\n" in source
    path.write_text(
        source.replace("        # Move\n", f"        if s[S_SWITCHES] & TRANSIT:\n            {statement}\n"),
        "utf-8",
    )
    return Firmware(folder)


def test_a_hang_trips_the_watchdog(tmp_path, record_property):
    bench = full_ahead(BenchPico(BOAT, firmware=sabotaged(tmp_path, "while True: pass")).boot())
    bench.switch("transit", True)
    record_property("watchdog", bench.time_until(lambda: not bench.high("engine"), 0.25))
    bench.switch("transit", False)
    bench.pico.run(0.03)
    assert not any(bench.pulses_us)
    record_property("restart", 0.03 + bench.time_until(lambda: all(bench.pulses_us), 1))
    assert bench.pulses_are(SAFE) and bench.high("buzzer")  # though the stick is still full ahead
    report = bench.client.status().report
    assert (report.mode, report.alarms) == ("standby", {"watchdog"})


def test_an_exception_leaves_the_outputs_safe(tmp_path, record_property):
    bench = full_ahead(BenchPico(BOAT, firmware=sabotaged(tmp_path, "raise ValueError")).boot())
    bench.switch("transit", True)
    record_property("exception", bench.time_until(lambda: bench.high("buzzer"), 0.01))
    bench.switch("transit", False)
    bench.time_until(lambda: bench.pulses_are(SAFE), 0.045)
    report = bench.client.status().report
    assert (report.mode, report.alarms) == ("fault", {"internal"})
    bench.stick(0, 0, 0)
    bench.pico.run(0.02)
    full_ahead(bench)  # the helmsman can have the boat back

    bench.switch("transit", True)  # an exception on every tick
    bench.time_until(lambda: bench.pulses_are(SAFE), 0.05)
    bench.time_until(lambda: not bench.high("engine"), 0.6)  # once it has saved the log
    assert decode(bench.pico.files()[fw.LOG_FILE % 1], "log").events[-1].exception == "ValueError"


def test_13_the_stored_settings_are_corrupt():
    files = board_files(BOAT, "pico", Firmware())
    damaged = bytearray(files[fw.SETTINGS_FILE])
    damaged[100] ^= 1
    bench = BenchPico(BOAT, files | {fw.SETTINGS_FILE: bytes(damaged)}).boot()
    assert bench.high("buzzer")
    bench.press("engage")
    report = bench.client.status().report
    assert (report.mode, report.reason, report.alarms) == ("standby", "settings_invalid", {"settings"})
    assert bench.pulses_are(SAFE)

    bench = BenchPico(
        BOAT, files | {fw.SETTINGS_FILE: bytes(damaged), fw.SPARE_FILE: files[fw.SPARE_FILE][:-9]}
    )
    assert not bench.client.hello().settings_valid and bench.client.status().report.alarms == {"settings"}
    bench.press("engage")
    assert not any(bench.pulses_us) and not bench.high("engine")


def test_13_the_filesystem_is_full():
    files = board_files(BOAT, "pico", Firmware())
    for blocks in range(335, 0, -1):  # the largest filler that fits
        with contextlib.suppress(LittleFSError):
            bench = BenchPico(BOAT, files | {"filler": bytes(4088 * blocks)})
            break
    full_ahead(bench.boot())
    bench.switch("kill", False)
    bench.pico.run(0.45)
    assert (
        bench.client.status().report.alarms == {"kill_cord", "log"}
        and fw.LOG_FILE % 1 not in bench.pico.files()
    )
    bench.switch("kill", True)
    bench.stick(0, 0, 0)
    bench.press("engage")
    full_ahead(bench)


def test_the_black_box_is_saved_only_once_disengaged():
    bench = BenchPico(BOAT).boot()
    before = bench.pico.files()
    full_ahead(bench).pico.run(0.1)
    assert bench.pico.files() == before
    bench.switch("kill", False)
    bench.time_until(lambda: bench.pulses_are(SAFE), 0.06)
    bench.pico.run(0.15)
    assert bench.pico.files() == before  # the safe pulses go out well before the loop stalls
    bench.pico.run(0.25)
    saved = bench.pico.files()[fw.LOG_FILE % 1]
    assert saved[:-4] == bench.client.read(fw.READ_BOX)


def test_the_bench_is_shown_blocks_engaging_and_jogs_one_output():
    bench = BenchPico(BOAT).boot()
    bench.client.enter_bench(patience_s=0.9)
    bench.press("engage")
    assert bench.client.status().report.reason == "bench_active"
    bench.client.jog(4, 1234)
    bench.time_until(lambda: bench.pulses_are([*SAFE[:4], 1234, 1000]), 0.05)
    bench.time_until(lambda: bench.pulses_are(SAFE), 0.55)
    assert bench.high("lamp")  # at this step of its pattern, standby is dark
    bench.time_until(lambda: not bench.high("lamp"), 0.45)
    assert not bench.client.status().in_bench


def test_the_recovery_jumper_gives_the_repl():
    bench = BenchPico(BOAT)
    bench.pico.ground(22)
    output = b""
    while b">>>" not in output and bench.pico.seconds < 1:
        output += bench.pico.usb.read(1000)
    assert b">>>" in output and b"Traceback" not in output and not any(bench.pulses_us)
