"""Seeded properties of every reader and parser: sound input comes back whole, and damage does no harm."""

import contextlib
import csv
import io
import math
import random
import tomllib
import warnings
from types import SimpleNamespace

import pytest
from checked import CheckedImporter, checked_target

from jetstick import InputError, example_names, load_boat
from jetstick.bench.compare import Comparison
from jetstick.bench.rig import Controls, Rig
from jetstick.bench.trace import Trace
from jetstick.blackbox.decode import decode, sealed
from jetstick.blackbox.explain import story
from jetstick.boat.load import find_boat, parse_boat
from jetstick.boat.remote import MIDDLE
from jetstick.build.compile import Firmware
from jetstick.build.image import settings_file
from jetstick.build.settings import settings_words
from jetstick.commission.calibrate.toml_edit import with_setting
from jetstick.commission.describe.questions import TABLES
from jetstick.errors import RefusedError
from jetstick.files.demands import read_demands
from jetstick.files.numbers import NumberReader
from jetstick.files.schema import flat
from jetstick.files.text import read_lines, read_text
from jetstick.files.toml import parse_toml
from jetstick.firmware import layout as fw
from jetstick.link.frames import Decoder, encode
from jetstick.model.nmea import sentence
from jetstick.model.orders import order
from jetstick.model.radio_frames import radio_frame

BITS = [
    *"\"'\\#=[]{}.,;|\t\n\r -+e09%\x1b\x07\x9b\x00é−",
    '"""',
    "nan",
    "inf",
    "1e999",
    "1e-320",
    "true",
    "9" * 30,
]
NUMBERS = ["0", "-1", "1e-9", "0.001", "0.3", "1", "2", "7", "33", "499", "1e9", "1e308", "nan", "[]", '"1"']
SENTENCES = [
    "VDVBW,3.2,0.0,A,,,V",
    "VWVHW,,T,,M,12.5,N,23.1,K",
    "GPVTG,54.7,T,34.4,M,5.5,N,10.2,K,A",
    "GPRMC,123519,A,4807.038,N,01131.000,E,22.4,84.4,230394,3.1,W,A",
    "GPHDT,274.07,T",
    "HCHDG,98.3,0.0,E,12.6,W",
    "HEROT,-12.3,A",
]
FAST_LINES = find_boat("workboat").read_text().replace("[speed]", "[speed]\nbaud = 115200")


@pytest.fixture(autouse=True)
def without_notes():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        warnings.simplefilter("ignore", UnicodeWarning)
        yield


@pytest.fixture(scope="module")
def checked():
    return checked_target()


def damaged(rng, sample, most=3):
    """Text or bytes, with a few pieces put in, cut out or repeated."""
    for _ in range(rng.randint(1, most)):
        at, size = rng.randrange(len(sample) + 1), rng.choice((0, 1, 1, 5))
        new = rng.choice(BITS) if isinstance(sample, str) else rng.randbytes(1)
        sample = sample[:at] + rng.choice((new, new, new[:0], sample[at : at + 9] * 2)) + sample[at + size :]
    return sample


def outcomes(read, samples):
    """What `read` made of the samples that it took. It must take some, and refuse the rest in plain text."""
    taken, refused = [], 0
    for sample in samples:
        try:
            taken.append(read(sample))
        except InputError as error:
            refused += 1
            assert str(error).isprintable() and len(str(error)) < 900, sample
    assert taken and refused
    return taken


def test_a_number_reads_back_however_a_spreadsheet_writes_it():
    rng = random.Random(1)
    for _ in range(2000):
        value, (mark, group) = (
            round(rng.gauss(0, 10 ** rng.randrange(9)), 2),
            rng.choice((".,", ",.", ", ", ".'")),
        )
        text = f"{value:,.2f}".translate({ord("."): mark, ord(","): rng.choice((group, ""))})
        assert NumberReader().read(text) == value
        with contextlib.suppress(ValueError):
            assert math.isfinite(NumberReader().read(damaged(rng, text)))


def test_text_reads_back_in_any_encoding_and_damaged_bytes_are_text_or_refused(tmp_path):
    rng, path, samples = random.Random(2), tmp_path / "text", []
    for _ in range(150):
        lines = ["x = " + "".join(rng.choices("ab 1,é°Ч⛵𝛅", k=rng.randrange(9))) for _ in range(5)]
        encoding = rng.choice(("utf-8", "utf-8-sig", "utf-16", "utf-32"))
        path.write_bytes(data := rng.choice(("\n", "\r\n", "\r")).join(lines).encode(encoding))
        assert read_text(path).split("\n") == list(read_lines(path, 10_000)) == lines
        samples.append(damaged(rng, data))

    def read(data):
        path.write_bytes(data)
        return read_text(path) + "".join(read_lines(path, 10_000))

    assert not any("\0" in text or "\r" in text for text in outcomes(read, samples))


def test_a_table_reads_back_in_any_order_and_dialect_among_remarks(tmp_path):
    rng, path = random.Random(3), tmp_path / "demands.csv"
    for _ in range(200):
        names, separator = rng.sample(["surge_n", "sway_n", "yaw_nm", "Remarks"], 4), rng.choice(",;\t|")
        mark = "." if separator == "," else rng.choice(".,")
        wanted = [[round(rng.gauss(0, 1e4), 2) for _ in range(3)] for _ in range(rng.randint(1, 5))]
        writer = csv.DictWriter(text := io.StringIO(), names, delimiter=separator, quoting=rng.choice((0, 1)))
        writer.writeheader()
        for row in wanted:
            cells = [*(str(value).replace(".", mark) for value in row), rng.choice(("", 'a "b", c; 1', "e"))]
            writer.writerow(dict(zip(("surge_n", "sway_n", "yaw_nm", "Remarks"), cells, strict=True)))
        path.write_text(text.getvalue(), newline="")
        assert next(read_demands(path)).tolist() == wanted


def test_a_damaged_trace_is_within_its_ranges_or_refused(tmp_path):
    rng, path = random.Random(4), tmp_path / "trace.csv"
    sound = "Run 1\ntime_s,surge,sway,yaw,kill,speed_mps,Remarks\n"
    sound += "0,0,0.5,-1,0,,go\n1.5,1,0,0,1,2.25,\n9,0,0,0,,,\n"

    def read(text):
        path.write_text(text, encoding="utf-8")
        return list(Trace(path))

    for rows in outcomes(read, (damaged(rng, sound) for _ in range(300))):
        assert [row.time_s for row in rows] == sorted(row.time_s for row in rows)
        assert all(max(map(abs, row.stick)) <= 1 and abs(row.speed_mps or 0) <= 50 for row in rows)


def test_the_limit_on_toml_refuses_nothing_that_a_boat_file_could_hold():
    rng, sound = (
        random.Random(5),
        'a.b = \'x.y\' # z\nc = """\n' + "d." * 20 + '"""\n[e."f.g"]\nh = [1.5, {i.j = 2}]\n',
    )

    def read(text):
        try:
            return repr(parse_toml(text, "b.toml")), repr(tomllib.loads(text))
        except InputError:
            with pytest.raises(tomllib.TOMLDecodeError):
                tomllib.loads(text)
            raise

    assert all(ours == theirs for ours, theirs in outcomes(read, (damaged(rng, sound) for _ in range(1500))))


@pytest.mark.parametrize("name", example_names())
def test_a_damaged_boat_file_gives_settings_that_fit_or_is_refused(name):
    rng, sound = random.Random(name), find_boat(name).read_text()
    settings = [line for line in sound.splitlines() if line[-1:].isdigit()]

    def with_odd_value():
        line = rng.choice(settings)
        return sound.replace(line, f"{line.split()[0]} = {rng.choice(NUMBERS)}")

    samples = [*(damaged(rng, sound) for _ in range(40)), *(with_odd_value() for _ in range(40))]
    boats = outcomes(lambda text: parse_boat(text, "b.toml"), samples)
    for boat in boats[-5:]:
        assert all(-(2**31) <= word < 2**31 for word in settings_words(boat, "pico"))


def test_an_edit_of_a_boat_file_changes_one_setting_and_no_other():
    rng, text = random.Random(6), find_boat("survey").read_text()
    keys = ["stick.expo", "outputs.port_nozzle.min_us", "outputs.pulse_hz", "speed.baud", "hull.kg_m"]
    for _ in range(60):
        key, value = rng.choice(keys), rng.choice((None, rng.randrange(2000), rng.random()))
        wanted = {
            name: each
            for name, each in (flat(tomllib.loads(text)) | {key: value}).items()
            if each is not None
        }
        text = with_setting(text, key, value)
        assert flat(tomllib.loads(text)) == wanted


def test_an_answer_to_init_is_a_finite_number_or_refused_in_plain_text():
    rng, known = random.Random(7), {"length_m": 10.0, "max_ahead_n": 900.0, "max_angle_deg": 30.0}
    questions = [question for table in TABLES.values() for question in table if question.units]

    def read(answer):
        try:
            return rng.choice(questions).read(answer, known)
        except ValueError as error:
            raise InputError(str(error)) from None

    samples = (damaged(rng, rng.choice(("12.5", "55%", "9 kN", "3,5 m", "20 km/h")), 1) for _ in range(600))
    assert all(0 < value < math.inf for value in outcomes(read, samples))


def test_the_host_finds_every_sound_frame_among_noise_however_it_is_cut_up():
    rng, decoder = random.Random(8), Decoder()
    for sequence in range(256):
        payload, found = rng.randbytes(rng.randrange(40)), []
        wire = rng.randbytes(rng.randrange(30)) + encode(sequence, 1, payload)
        while wire:
            size = rng.randint(1, 20)
            found, wire = found + decoder.feed(wire[:size]), wire[size:]
        assert found == [bytes([fw.PROTOCOL, sequence, 1]) + payload]


def test_a_damaged_black_box_is_refused_and_a_resealed_one_is_told_in_order_or_refused(checked):
    rng, rig = random.Random(9), Rig(checked, load_boat("survey"), log_samples=20)
    rig.engage()
    rig.step(Controls((0.5, 0, 0)), 60)
    ring = checked.client.read(fw.READ_BOX)
    for _ in range(100):
        if (data := damaged(rng, sealed(ring))) != sealed(ring):
            with pytest.raises(InputError):
                decode(data, "log.bin")
    samples = (sealed(damaged(rng, ring, 1)) for _ in range(300))
    for told in outcomes(lambda data: story(decode(data, "log.bin")), samples):
        assert [time_s for time_s, _ in told] == sorted(time_s for time_s, _ in told)


@pytest.mark.parametrize("more", ["", "[hold]", '[computer]\ninput = "ardupilot-skid"'])
def test_the_firmware_reads_damaged_nmea_and_mavlink_as_the_reference_does_within_32_bits(checked, more):
    rng, boat = random.Random(10), parse_boat(FAST_LINES + more, "b.toml")
    rig, speeds, commands = Rig(checked, boat, Comparison()), set(), set()
    rig.engage()
    rig.hand_over()
    for sequence in range(250):
        body = rng.choice(SENTENCES)
        nmea = rng.choice((sentence(body), sentence(damaged(rng, body)), damaged(rng, sentence(body))))
        frame = order(boat.computer, [rng.uniform(-1, 1) for _ in range(3)], sequence)
        report = rig.step(Controls(nmea=nmea, mavlink=rng.choice((frame, damaged(rng, frame)))), 4)
        speeds.add(report.believed_mps)
        commands.add(report.command)
    assert rig.comparison.first_mismatch is None
    assert len(speeds) > 3 and len(commands) > 50


@pytest.mark.parametrize("protocol", ["crsf", "sbus"])
def test_the_firmware_reads_damaged_radio_frames_as_the_reference_does_within_32_bits(checked, protocol):
    rng, boat = random.Random(13), parse_boat(f'{FAST_LINES}[remote]\nprotocol = "{protocol}"', "b.toml")
    rig, commands = Rig(checked, boat, Comparison()), set()
    rig.step(Controls(), 20)  # for the link to be trusted
    rig.engage()
    for _ in range(250):
        frame = radio_frame(protocol, [*(rng.randrange(400, 1600) for _ in range(4)), *[MIDDLE] * 12])
        sent = rng.choice((frame, frame, damaged(rng, frame)))
        commands.add(rig.step(Controls(remote=sent, transmitting=False), 3).command)
    assert rig.comparison.first_mismatch is None and len(commands) > 50


def test_the_firmware_answers_or_refuses_any_request_and_outlives_noise_on_the_host_link():
    rng, client = random.Random(11), checked_target().client
    refused = 0
    for _ in range(200):
        stray = encode(255, fw.STATUS, rng.randbytes(4))  # a number that the client does not reach
        client.port.write(damaged(rng, stray + rng.randbytes(rng.randrange(400))))
        try:
            client.request(rng.randrange(24), rng.randbytes(rng.choice((0, 1, 5, 6, rng.randrange(40)))))
        except RefusedError:
            refused += 1
    assert 100 < refused < 200 and client.status().report.mode == "standby"


def test_the_firmware_believes_no_damaged_settings_file():
    rng, boat = random.Random(12), load_boat("survey")
    stored = sound = settings_file(boat, "desktop", Firmware())
    stand_ins = {"os": SimpleNamespace(stat=lambda _: [len(stored)] * 7)}
    load = CheckedImporter({}, stand_ins, open=lambda *_: io.BytesIO(stored)).load("settings").read_settings
    assert list(load("settings", fw.DESKTOP)[0]) == settings_words(boat, "desktop")
    for _ in range(300):
        stored = rng.choice((damaged(rng, sound), sound[: rng.randrange(len(sound))]))
        assert (load("settings", fw.DESKTOP) is None) == (stored != sound)
