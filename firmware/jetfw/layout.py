"""The one definition of the scales, the state, the settings, the black box and the wire format.

This module runs only on the host. The build writes its values into the other modules as literals,
because a viper function would otherwise look each one up at run time.
"""


class _Slots:
    """Hands out consecutive indices."""

    def __init__(self) -> None:
        self.used = 0

    def __call__(self, count: int = 1) -> int:
        self.used += count
        return self.used - count


# ---- Scales
TICK_US = 5000
TICK_MASK = (1 << 30) - 1  # the tick counter wraps here; no timeout is measured with it
ONE = 1 << 15  # a force of max_ahead_n, a full stick, a ratio of 1
WHOLE = 1 << 14  # a share of 1
FINE = 1 << 20  # in an actuator: full pump thrust, a clear bucket, or 180 degrees
ARM_ONE = 1 << 16  # an arm of one spacing
SLACK = 4  # a force that rounding has put this far past a jet's limit still fits

# ---- Names. Each list is part of the wire and log formats: add only at the end.
KINDS = ("steered-bucket", "split-duct", "azimuth")
STEERED, SPLIT, AZIMUTH = range(len(KINDS))
CHIPS = ("desktop", "pico", "esp32", "esp32-s3")
DESKTOP, PICO, ESP32, ESP32_S3 = range(len(CHIPS))
RECOVERY_PINS = bytes((0, 22, 5, 47))  # for each of CHIPS

MODES = ("standby", "stopped", "fault", "manual", "fallback", "computer")
STANDBY, STOPPED, FAULT, MANUAL, FALLBACK, COMPUTER = range(len(MODES))  # from MANUAL up is engaged
LAMP_PATTERNS = bytes((0b1, 0b101, 0b10101, 0xFF, 0b1010101, 0b1111, 0b11111010))  # each mode, then bench

SWITCHES = ("engage", "handover", "kill", "transit", "port_out", "stbd_out")
ENGAGE, HANDOVER, KILL, TRANSIT, PORT_OUT, STBD_OUT = (1 << bit for bit in range(len(SWITCHES)))

ALARMS = ("kill_cord", "stick", "computer", "settings", "internal", "watchdog", "speed", "jet_out", "log")
(A_KILL_CORD, A_STICK, A_COMPUTER, A_SETTINGS, A_INTERNAL, A_WATCHDOG, A_SPEED, A_JET_OUT, A_LOG) = (
    1 << bit for bit in range(len(ALARMS))
)

# Why the mode changed or a request was refused, with the STATUSTEXT for it.
REASONS: dict[str, str] = {}


def _reason(name: str, text: str) -> int:
    REASONS[name] = text
    return len(REASONS) - 1


R_NONE = _reason("none", "Alarms changed")
# One for each of ALARMS, in the same order.
R_KILL_CORD = _reason("kill_cord", "Kill cord pulled")
R_STICK_FAULT = _reason("stick_fault", "Stick axis out of range")
R_COMPUTER_SILENT = _reason("computer_silent", "Fallback: no valid command")
R_SETTINGS_INVALID = _reason("settings_invalid", "Settings are not valid")
R_INTERNAL_ERROR = _reason("internal_error", "Internal error")
R_WATCHDOG_RESET = _reason("watchdog_reset", "Restarted by the watchdog")
R_SPEED_STALE = _reason("speed_stale", "Speed is stale")
R_JET_OUT = _reason("jet_out", "Jet out: sway unavailable")
R_LOG_NOT_SAVED = _reason("log_not_saved", "Black box not saved")
# Refusals.
R_NOT_CENTRED = _reason("stick_not_centred", "Refused: stick not centred")
R_NO_COMMANDS = _reason("no_fresh_commands", "Refused: no fresh commands")
R_NOT_ENGAGED = _reason("not_engaged", "Refused: not engaged")
R_BENCH_ACTIVE = _reason("bench_active", "Refused: bench in use")
# Ordinary changes.
R_POWER_UP = _reason("power_up", "Standby: power up")
R_ENGAGED = _reason("engaged", "Manual: engaged")
R_HANDOVER = _reason("handover", "Computer has command")
R_TAKEOVER = _reason("takeover", "Manual: stick took command")
R_ACKNOWLEDGED = _reason("acknowledged", "Manual: alarm acknowledged")
R_DISENGAGED = _reason("disengaged", "Standby: disengaged")
R_CORD_RESET = _reason("cord_reset", "Standby: kill cord reset")

# The payloads that go to the computer, all of one size and ending in zeros: a STATUSTEXT for each reason
# (critical, warning or info), then a HEARTBEAT for each mode.
MESSAGE_BYTES = 28
_STATUSTEXTS = [
    bytes([2 if reason < R_SPEED_STALE else 4 if reason < R_POWER_UP else 6]) + text.encode()
    for reason, text in enumerate(REASONS.values())
]
# Custom mode; MAV_TYPE_SURFACE_BOAT; base mode (armed 128, manual 64, guided 8); MAV_STATE; version.
_HEARTBEATS = [
    bytes([mode, 0, 0, 0, 11, 0, base_mode, state, 3])
    for mode, (base_mode, state) in enumerate([(0, 3), (0, 6), (0, 6), (192, 4), (192, 5), (136, 4)])
]
FIRST_HEARTBEAT = len(_STATUSTEXTS)
MESSAGES = b"".join(payload.ljust(MESSAGE_BYTES, b"\0") for payload in _STATUSTEXTS + _HEARTBEATS)
assert len(MESSAGES) == MESSAGE_BYTES * (FIRST_HEARTBEAT + len(MODES))

# ---- State: `s`, an array of 32-bit words
# A jet is three words. NET is the share of pump thrust left after the bucket: 1 - (1 + η)β.
ANGLE, NET, PUMP = range(3)
PORT, STBD = 0, 3

_s = _Slots()
# The demand as its share grows, mirrored so that sway is to starboard. Thumb reaches these words fastest.
S_PORT_BASE, S_STBD_BASE, S_PORT_GAIN, S_STBD_GAIN, S_SIDE, S_COUPLE = (_s() for _ in range(6))
S_LOW_NOTCH, S_HIGH_NOTCH = _s(), _s()
S_SURGE, S_SWAY, S_TWIST = _s(), _s(), _s()  # X/2, Y and N/a; ONE
S_PORT_X, S_STBD_X, S_PORT_ROOM, S_STBD_ROOM = (_s() for _ in range(4))  # at the share last tried; ONE

S_REPORT = _s.used  # the words from here to S_PRIVATE go to the host
S_GOAL = _s(6)  # FINE
S_SHARE = _s()  # WHOLE
S_LIMITED = _s()
S_WEDGE_WAIT = _s()  # ticks
S_ARM = _s()  # ARM_ONE
S_JET = _s(6)  # FINE
S_PULSE = _s(6)  # nanoseconds
S_LAMP, S_BUZZER, S_ENGINE = _s(), _s(), _s()  # after the pulses, as the board writes all nine in turn
S_TICK, S_MODE, S_REASON, S_ALARMS, S_TRANSIT = (_s() for _ in range(5))
S_SWITCHES = _s()  # as sampled
S_ADC = _s(3)  # 16-bit counts
S_STICK = _s(3)  # ONE; filtered
S_COMMAND = _s(3)  # ONE
S_SPEED = _s()  # mm/s
S_PRIVATE = _s.used

S_GAP, S_PACE, S_STEP, S_LEAST_STEP, S_SHED = (_s(6) for _ in range(5))
S_MOVE_TICKS = _s()
S_EASE, S_AIM, S_AIM_TICKS = _s(), _s(), _s()  # port's
_s(3)  # and starboard's
S_SAMPLE_1, S_SAMPLE_2, S_FILTERED, S_BAD_SAMPLES, S_HELM = (_s(3) for _ in range(5))
S_AXES_BROKEN, S_SUSPECT, S_CENTRED, S_MOVED_TICKS = (_s() for _ in range(4))
S_SWITCHES_1, S_SWITCHES_2, S_STEADY, S_HOLD_TICKS = (_s() for _ in range(4))
S_EVENT, S_RAISED, S_SOUNDING, S_CHIRP_TICKS, S_BENCH, S_UNSAVED = (_s() for _ in range(6))
S_ORDER = _s(3)  # ONE; the computer's command
S_ORDER_AGE, S_MAVLINK_2, S_KEPT, S_SKIP, S_IN_STEP, S_QUIET_TICKS = (_s() for _ in range(6))
S_SENT = _s()
S_LINE_SIZE, S_HEARD, S_HEARD_RANK, S_HEARD_AGE, S_WAY, S_FORCED = (_s() for _ in range(6))
S_MAVLINK_IN, S_NMEA_IN = _s(), _s()  # counts of bytes in `io`
S_OUT_AT, S_OUT_SIZE, S_OUT_END = _s(), _s(), _s()  # the bytes of `io` to write now, and their message's end
S_SEND_WAIT, S_BEAT_WAIT, S_RSA_WAIT, S_TOLD = (_s() for _ in range(4))
S_SAMPLE_WAIT = _s()
STATE_WORDS = _s.used
NEVER = 1 << 20  # ages in ticks stop here

GROUND, WATER, SIGNED_WATER = 1, 2, 3  # S_HEARD_RANK: RMC or VTG, VHW, VBW

# ---- The UARTs' bytes: `io`
_io = _Slots()
UART_BYTES = 96  # the most taken from each UART in a tick; 115200 baud brings 58
LINE_BYTES = 120
LINE_FIELDS = 14
COMMAND_BYTES = 40  # the longest MANUAL_CONTROL payload
_io(COMMAND_BYTES + 12)  # an unfinished frame is kept here, so that the next bytes follow on
IO_MAVLINK_IN, IO_NMEA_IN = _io(UART_BYTES), _io(UART_BYTES)
IO_MAVLINK_OUT, IO_NMEA_OUT = _io(64), _io(32)
IO_LINE, IO_FIELDS = _io(LINE_BYTES + 1), _io(LINE_FIELDS)
IO_BYTES = _io.used
# For each speed sentence: its name; its rank; then the fields that hold knots, km/h, a status that must
# be A, and a mode that must not be N. 0 is no such field.
SENTENCE_RANK, SENTENCE_KNOTS, SENTENCE_KMH, SENTENCE_STATUS, SENTENCE_MODE, SENTENCE_BYTES = range(3, 9)
SENTENCES = b"".join(
    name + bytes(row)
    for name, *row in (
        (b"VBW", SIGNED_WATER, 1, 0, 3, 0),
        (b"VHW", WATER, 5, 7, 0, 0),
        (b"RMC", GROUND, 7, 0, 2, 12),
        (b"VTG", GROUND, 5, 7, 0, 9),
    )
)
SENTENCES_BYTES = len(SENTENCES)
RSA_TEMPLATE = b"$IIRSA,0000.0,A,0000.0,A*00\r\n"

# ---- Settings: `c`, an array of 32-bit words that the host works out
_c = _Slots()
C_KIND = _c()
C_RADIUS, C_ETA = _c(), _c()  # ONE; a jet's greatest thrust ahead, then astern
C_THRUST_N, C_SPACING_M = _c(), _c()  # float32 bits, which only the host reads
IDENTITY_WORDS = _c.used
C_BY_ROOM = _c()  # whether side force is split in the ratio of the jets' room: the pattern `best`
C_LEAN = _c()  # if not: 1 if the ahead jet takes it, -1 if the astern jet does, 0 for half each
C_ARC = _c(2)  # ONE; ahead, then astern: beyond this axial force, the pump limits the side force
C_SIDE_BASE, C_SLOPE = _c(), _c(2)  # ONE; short of it, the nozzle does
C_HAS_NOTCH, C_NOTCH, C_WEDGE_CLEAR = _c(), _c(), _c()  # ONE
C_MAX_ANGLE = _c()  # FINE
C_IDLE, C_DOCKING = _c(), _c()  # ONE
C_PUMP_SIDE, C_NET_SIDE = _c(), _c()  # a split duct's side thrust per unit of pump and net thrust; ONE
C_PUMP_PER_Y, C_PUMP_PER_X = _c(), _c()  # a split duct's pump thrust with the nozzle hard over; 4096
C_COS_MAX = _c()  # ONE
C_FULL_SWAY = _c()  # FINE
C_ARM, C_ARM_SHIFT = _c(), _c()  # ARM_ONE
C_NOZZLE_STEP, C_BUCKET_STEP, C_RISE_STEP, C_FALL_STEP = (_c() for _ in range(4))  # FINE in a tick
C_DEADBAND, C_EXPO = _c(), _c()  # ONE
C_FILTER = _c()  # 2048 follows at once
C_TRIM = _c()  # FINE; the angle at which one jet pushes through the pivot point
C_PIVOT_SPEED, C_TRANSIT_SPEED = _c(), _c()  # mm/s
C_TIMEOUT, C_SYSTEM_ID, C_SENDER_ID = _c(), _c(), _c()
AXIS_INPUT, AXIS_LOWEST, AXIS_HIGHEST, AXIS_CENTRE, AXIS_MINUS, AXIS_PLUS, AXIS_WORDS = range(7)
C_AXES = _c(3 * AXIS_WORDS)  # MINUS and PLUS are counts from the centre
C_CHIP, C_PULSE_HZ = _c(), _c()
C_STICK_PINS, C_OUTPUT_PINS, C_SWITCH_PINS = _c(3), _c(6), _c(len(SWITCHES))
C_LAMP_PIN, C_BUZZER_PIN, C_ENGINE_PIN = _c(), _c(), _c()
UART_NUMBER, UART_BAUD, UART_TX, UART_RX, UART_WORDS = range(5)
C_COMPUTER_UART, C_NMEA_UART = _c(UART_WORDS), _c(UART_WORDS)
# A curve is points of (x, y, slope × 512) with x rising. The last has no slope, and CURVE_END follows it.
CURVE_WORDS = 3 * 11 + 1
CURVE_END = 1 << 29
C_LIMIT_CURVE = _c(CURVE_WORDS)  # mm/s to FINE
C_OUTPUT_CURVES = _c(6 * CURVE_WORDS)  # FINE/16 to nanoseconds; for a throttle, of rpm
C_SINE = _c(130)  # ONE; 128 steps to the quarter turn
C_ARCTAN = _c(130)  # FINE; 128 steps from 0 to 1
C_ROOT = _c(194) - 64  # 256 × the root of index × 2²², from index 64
SETTINGS_WORDS = _c.used

# The settings file: a header, the words, the boat as JSON for the host, and a CRC-32 of all that.
SETTINGS_FILE = "settings.bin"
SPARE_FILE = "spare.bin"
BENCHMARK_FILE = "jetfw/benchmark.bin"  # the words for a boat, then triples of ADC counts
SETTINGS_MAGIC = b"JSTK"
SETTINGS_FORMAT = 1
SETTINGS_HEADER = "<4sIII"  # magic, format, build, number of words
BUILD = 0  # the build puts a checksum of the firmware's source here

# ---- The black box: `box`, an array of 16-bit words, saved as it stands with a CRC-32 after it
LOG_FILE = "log%d.bin"  # 1 is the latest
LOG_FILES = 3
LOG_MAGIC = 0x424A
LOG_FORMAT = 1
B_MAGIC, B_FORMAT, B_KIND, B_ETA, B_NEXT_EVENT, B_EVENT_COUNT, B_NEXT_SAMPLE, B_SAMPLE_COUNT, B_EVENTS = (
    range(9)
)
E_TICK, _, E_MODE, E_REASON, E_ALARMS, EVENT_WORDS = range(6)  # a sample begins in the same way
EVENTS = 32  # a power of two
B_SAMPLES = B_EVENTS + EVENTS * EVENT_WORDS
P_FLAGS, P_SPEED, P_COMMAND, P_JETS, SAMPLE_WORDS = (
    3,
    5,
    6,
    9,
    15,
)  # limited + 2 × transit; mm/s; WHOLE; WHOLE
SAMPLES = 100
SAMPLE_TICKS = 20
BOX_WORDS = B_SAMPLES + SAMPLES * SAMPLE_WORDS

# ---- The host link. A frame is FLAG, then version, sequence, kind, payload and CRC-16, escaped, then FLAG.
PROTOCOL = 1
FLAG, ESCAPE, ESCAPE_FLIP = 0x7E, 0x7D, 0x20
F_VERSION, F_SEQUENCE, F_KIND, F_PAYLOAD = range(4)
PAYLOAD_BYTES = 204
CHUNK_BYTES = 32  # replies are padded to a multiple of this
HELLO, STATUS, READ, MAINTAIN, ENTER, LOAD, START, TICK, ALLOCATE, JOG, LEAVE = range(1, 12)
REPLY = 0x80  # added to the request's kind
REFUSAL = 0xFF
REFUSALS = ("bad_version", "bad_request", "engaged", "not_standby", "not_in_bench", "bad_settings", "no_file")
BAD_VERSION, BAD_REQUEST, IS_ENGAGED, NOT_STANDBY, NOT_IN_BENCH, BAD_SETTINGS, NO_FILE = range(len(REFUSALS))
HELLO_REPLY = "<IIBB5i"  # build, CRC of the settings file, whether it is valid, chip, the identity words
KEY = b"jetstick"  # begins MAINTAIN and ENTER, so that neither comes about by chance
T_COUNT, T_SWITCHES, T_MAVLINK_SIZE, T_ADC, T_BYTES = 0, 1, 2, 3, 9  # TICK's payload
MOST_TICKS = 50
MOST_DEMANDS = 6
ANSWER_WORDS = 8  # for each demand: the goals, the share and whether it was limited
READ_BOX, READ_SETTINGS, READ_LOG = 0, 1, 2  # READ_LOG + n is the nth latest log file, from 0
READ_BYTES = 200
LEAST_PULSE_NS, MOST_PULSE_NS = 500_000, 2_500_000
