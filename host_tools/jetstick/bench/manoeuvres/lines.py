"""What comes down the two UARTs: every message and sentence, sound and unsound."""

import random
import struct
from collections.abc import Iterator

from jetstick.bench.manoeuvres.scene import Scene, brisk
from jetstick.boat.boat import Boat
from jetstick.model.frames import HEARTBEAT, MANUAL_CONTROL, frame
from jetstick.model.nmea import sentence
from jetstick.signals import CENTRED

_RMC = "GPRMC,123519,{},4807.038,N,01131.000,E,{},084.4,230394,003.1,W{}"


def scenes(boat: Boat) -> Iterator[Scene]:
    yield _mavlink(Scene(brisk(boat, computer={"timeout_ms": 2000})))
    anyone = Scene(brisk(boat, computer={"sender_id": 0, "system_id": 42})).named("any sender")
    yield anyone.send("mavlink", _order(sender=7, target=42)).press("handover").hold(0.4)
    yield from _nmea(brisk(boat))


def _order(
    x: int = 500,
    y: int = -250,
    r: int = 100,
    *,
    sender: int = 255,
    target: int = 1,
    more: bytes = b"",
    **framing: int,
) -> bytes:
    payload = struct.pack("<hhhhHB", x, y, 77, r, 0, target) + more
    return frame(
        MANUAL_CONTROL, payload, (sender, 190), 9, not framing.get("version_1"), framing.get("flags", 0)
    )


def _mavlink(scene: Scene) -> Scene:
    scene.named("MAVLink").hold(0.1, computer=CENTRED).press("handover")
    sound = [
        _order(1000, -1100, 1100),
        _order(-1100, 1100, -1001, version_1=True),
        _order(1, 256, -257, flags=1),
    ]
    sound += [_order(-300, more=bytes([1]) * 29), _order(300, version_1=True)]
    unsound = [_order(**{axis: value}) for axis in "xyr" for value in (1101, -32768)]  # type: ignore[arg-type]
    unsound += [_order(sender=7), _order(sender=7, version_1=True), _order(target=2), _order(target=0)]
    unsound += [_order(more=bytes([1]) * 30), _order(flags=2), _order(more=b"\1", version_1=True)]
    unsound += [
        _order()[:-1] + b"\0",
        _order()[:-2] + b"\0" + _order()[-1:],
        _order()[:12],
        b"\xfe",
        b"\xfd\xf0",
    ]
    carriers = [  # other messages, with an order inside
        frame(number, b"\1" + _order(-900) + b"\1" * padding, (255, 190), version_2=version_2, flags=flags)
        for number, padding, version_2, flags in (
            (HEARTBEAT, 1, False, 0),
            (MANUAL_CONTROL + 256, 1, True, 1),
            (MANUAL_CONTROL + 65536, 1, True, 0),
            (126, 150, True, 0),
        )
    ]
    for number, data in enumerate([*sound, *unsound, *carriers]):
        scene.send("mavlink", data).hold(0.005 * (number % 4) or 0.015).send("mavlink", _order(number))
        scene.send("mavlink", data + _order(-number)).hold(0.015).send(
            "mavlink", b"\7" + data + _order(number + 50)
        )
    for data in (_order(11, flags=1), _order(12, version_1=True), carriers[0]):
        for cut in range(1, len(data), 2 if data is carriers[0] else 1):
            scene.send("mavlink", data[:cut]).send("mavlink", data[cut:] + _order(cut))
        for gap_s in (0.005, 0.01):
            scene.send("mavlink", data[:-9]).hold(gap_s).send("mavlink", data[-9:] + _order(400))
            scene.send("mavlink", data[:3]).hold(gap_s).send("mavlink", data[3:] + carriers[0])
    scene.named("MAVLink 1").send("mavlink", _order(version_1=True)).hold(0.3, (1, 0, 0))
    return scene.named("noise").send("mavlink", random.Random(1).randbytes(1500)).hold(0.02)


def _summing_to(checksum: int, digits: bytes) -> bytes:
    """A speed whose last, unread field brings the sum to `checksum`; but it ends in these digits."""
    body = sentence("GPVHW,,,,,33,N,,")
    short = int(body[-4:-2], 16) ^ checksum
    return body[:-5] + bytes([short | 0x80]) + b"\x80" * (short < 0x80) + b"*" + digits + b"\r\n"


def _nmea(boat: Boat) -> Iterator[Scene]:
    """In standby, where every reading is believed at once, and with few sources, so that each one shows."""
    numbers = [
        "5",
        "12.3456",
        ".5",
        "7.",
        "+3.21",
        "-4.09",
        "097.3",
        "97.39",
        "98",
        "999.9",
        "1000",
        "0000000009",
    ]
    numbers += ["", ".", "-", "1.2.3", "8x", "/", ":", "9"]
    too_long = "," * (119 - len(_RMC.format("A", 8, "")) - 2)
    good = sentence("GPVHW,,,,,10.0,N,,")
    for name, lines in {
        "VBW": [
            *(f"VDVBW,{number},0.1,A,,,V" for number in numbers),
            "VDVBW,2,,V",
            "VDVBW,3",
            "VDXBW,4,,A",
            "VDVBW,100000,,A",
            "VDVBW,-97.3,,A",
        ],
        "VHW": [
            "VWVHW,,T,,M,5.5,N,3,K",
            "VWVHW,,,,,,N,18.52,K",
            "VWVHW,,,,,x,N,-7,K",
            "VWVHW,,,,,,N,,K",
            "VWVHWX,,,,,9",
        ],
        "RMC": [
            *(_RMC.format("A", knots, f",{mode}") for knots, mode in enumerate("ANDMESR", 1)),
            *(
                _RMC.format(*fields)
                for fields in (("V", 9, ""), ("A", -9, ""), ("A", "", ""), ("A", 2, ",A,S,,,"))
            ),
            *(_RMC.format("A", knots, too_long + "," * more) for knots, more in ((8, 0), (9, 1))),
            *("PGRMC,,A,,,,,19", "GPGGA,1,2,3,4,5,6,7", "GPR"),
        ],
        "VTG": [
            f"GPVTG,,T,,M,{knots},N,{kmh},K,{mode}"
            for knots, kmh, mode in ((4, 1, "A"), ("", 30, "D"), (9, 9, "N"))
        ],
    }.items():
        scene = Scene(boat, engaged=False).named(f"NMEA {name}")
        for line in lines:
            scene.send("nmea", sentence(line))
        yield scene
    scene = Scene(boat, engaged=False).named("NMEA checksums")
    for knots in range(40):
        whole = sentence(f"GPVHW,,,,,{knots},{chr(48 + 2 * knots)},,")
        body, digits = whole[:-4], whole[-4:-2]
        ends = [
            digits.lower() + b"\n",
            digits.lstrip(b"0") + b"\r",
            digits + b"0\r\n",
            b"\r\n",
            b"G" + digits[1:] + b"\n",
        ]
        ends += [bytes([digits[0], digits[1] + step]) + b"\n" for step in (1, -1)]
        scene.send("nmea", body + ends[knots % 2]).send("nmea", good[:9] + good).send(
            "nmea", body + ends[2 + knots % 5]
        )
    for digits in (b"@1", b"1@", b"1:", b"/1", b"g1"):  # each with the sums that a slip might take it for
        for checksum in (0x91, 0x19, 0x1A, 0x01):
            scene.send("nmea", _summing_to(checksum, digits))
    scene.send("nmea", b"$\rVWVHW,,,,,31,N,," + good[1:]).send(
        "nmea", b"$GP\r" + sentence("VWVHW,,,,,32")[1:]
    )
    yield scene.named("noise").send("nmea", random.Random(2).randbytes(600))
