"""The holds: their words, which follow the rest of `s` only on a boat with [hold], and their sentences.

A track follows one instrument. The compass's has one coordinate, and the GPS's has two.
A milli is a thousandth of a degree or of a metre, and a micro is 1/1024 of a milli.
"""

from .slots import Slots
from .state import STATE_WORDS

BEAT_TICKS = 4  # the work is spread over this many ticks; ages are in beats, of 20 ms
GAIN = 1 << 12  # a gain of 1, a second, or a radian a second
BEAT_GAIN = 82  # a beat in seconds, as a gain
LONG_AGO = 1000  # ages in beats stop here
LAPSE_BEATS = 125  # a source that is silent for this long no longer counts
BRISK_BEATS = 750  # for this long after she was last driven, the holds are quicker
SLOW_COMPASS = 360  # of H_INTERVAL: 0.45 s
FAR_OFF_COURSE = 30_000  # milli; a hold that lets her get this far round is not working
MOST_NOISE = 1 << 16  # of H_NOISE
HALF_TURN = 180_000  # milli

COMPASS, FIX, TURN, VELOCITY = range(4)  # what a sentence gives; the first two are also the tracks
HEADING, NORTH, EAST = range(3)  # a track's coordinates run from its number to twice that
STEADY = 2  # after the two tracks' own tempers: the heading's in transit, or with a slow compass
LOST, SETTLING, FOLLOWING = range(3)

_h = Slots()
_h(STATE_WORDS)

# ---- The host is always told of these.
_h.owner = "sense"
H_SOURCE = _h(4)  # for each kind of sentence: the talker's two letters × 256, and the row in INSTRUMENTS
H_LOAD = _h()  # 512 × the bytes in a tick, on the NMEA line
H_BAUD = _h()  # of that line, for the host
H_SOUND, H_FROZEN = _h(2), _h(2)  # for each track
H_INTERVAL = _h(2)  # 16 × the beats between readings
H_NOISE = _h(2)  # 16 × milli
H_SEEN = _h(3)  # milli; the last reading that was believed, moved to amidships
_h.owner = "supervise"
H_TARGET = _h(3)  # milli
H_OFF_STATION = _h()  # mm
_h.owner = "sense"
H_SILENCE = _h(4)  # beats since each source was heard
TOLD_WORDS = _h.used - STATE_WORDS

# ---- The host is told of the rest only by the bench, after a single tick.
H_FLAGGED = _h(4)  # beats since each source's talker owned to a bad reading
H_AGE, H_GAP, H_RATE_GAP = _h(2), _h(2), _h(2)  # beats since a reading was believed; was heard; and a rate
H_UNDRIVEN = _h()  # beats since anyone drove her
AGES = range(H_SILENCE, _h.used)

H_NEW = _h(4)  # for each kind of sentence, whether a reading is waiting
H_READING, H_RATE_READING = _h(3), _h(3)  # milli, and milli a second; of the antenna
H_ORIGIN, H_ORIGIN_PART = _h(2), _h(2)  # latitude and longitude: whole minutes, and millionths of one
H_EAST_SCALE = _h()  # ONE: the mm in a millionth of a minute of longitude; zero until there is an origin

H_STAGE = _h(2)
H_ASTRAY = _h(2)  # for how many beats the readings have agreed with each other, but not with the track
H_REPEATS, H_STREAK, H_RESTLESS, H_CHANGE, H_STRAINED = (_h(2) for _ in range(5))
H_PACE = _h(2)  # GAIN; how quickly the track follows
H_JUMPED = _h()  # whether the fix was accepted in a new place, in the last beat
H_RAW, H_ANTENNA, H_SHIFT = _h(3), _h(3), _h(3)  # milli: the last reading; and what is taken off it
H_ANTENNA_RATE = _h(3)  # milli a second
H_MISS, H_MISS_STEP = _h(3), _h(3)  # milli: what was left of the last error, and how that error had changed
H_AT, H_AT_PART, H_RATE = _h(3), _h(3), _h(3)  # milli; micro; micro a second
H_DRIVE, H_PUSH, H_PUSH_THEN = _h(3), _h(3), _h(3)  # micro/s²: of the jets; of all else; at the last change

H_FORCE = _h(3)  # ONE; what the jets give, as shares of full scale, after their lag
H_AUTHORITY = _h()  # ONE; the share of full yaw that a full twist gives
H_FULL = _h(3)  # micro/s²; at full scale, for a boat as lively as she is taken to be
H_FULL_YAW = H_FULL + 2
H_COS, H_SIN = _h(), _h()  # GAIN; of the heading
H_ARM_ERROR, H_USUAL_SWAY = _h(), _h()  # ONE: the yaw that full sway brings with it; and 64 × ONE
H_USUAL_SWING = _h()  # 64 × ONE; the yaw that has lately come with that sway
H_STEADY = _h()  # STEADY if the heading takes that temper; or 0
H_LIVELY, H_LEARNT = _h(2), _h(2)  # for each track: a GAIN; and in ONE, the echoes that it rests on
H_ECHO = _h(9)  # micro/s²; H_DRIVE after one lag, after two and after three

_h.owner = "supervise"
H_LATCHED, H_AWAY = _h(), _h()  # the alarms that last until acknowledged; whether she is off station
H_NEWS = _h()  # a reason that has yet to be announced
H_SETTLED, H_TURN_WAIT, H_TURN_SIDE = _h(), _h(), _h()
H_OFF_COURSE = _h()  # milli
H_STOPPING = _h()  # beats for which the target is on a leash
H_WALK_LIMIT = _h()  # ONE
H_SMOOTH, H_EFFORT, H_TRIM = _h(3), _h(3), _h(3)  # ONE; surge, sway and yaw
HOLD_WORDS = _h.used - STATE_WORDS

_h.owner = "sense"
H_WORK, H_ERROR = _h(2), _h(3)  # these carry nothing from one tick to the next
HOLD_STATE_WORDS = _h.used
HOLD_OWNERS = tuple(_h.owners[STATE_WORDS:])

# For each sentence: its name; what it gives; its rank; and the fields that hold its value, a status that must
# be A, a mode, and GGA's quality. 0 is no such field.
ROW_KIND, ROW_RANK, ROW_VALUE, ROW_STATUS, ROW_MODE, ROW_QUALITY, ROW_BYTES = range(3, 10)
_ROWS = (
    (b"HDG", COMPASS, 0, 1, 0, 0, 0),
    (b"HDM", COMPASS, 0, 1, 0, 0, 0),
    (b"HDT", COMPASS, 1, 1, 0, 0, 0),
    (b"THS", COMPASS, 1, 1, 2, 0, 0),
    (b"ROT", TURN, 0, 1, 2, 0, 0),
    (b"GGA", FIX, 0, 2, 0, 0, 6),
    (b"GLL", FIX, 0, 1, 6, 7, 0),
    (b"VTG", VELOCITY, 0, 5, 0, 9, 0),
    (b"RMC", FIX, 0, 3, 2, 12, 0),
    (b"RMC", VELOCITY, 0, 7, 2, 12, 0),
)
INSTRUMENTS = b"".join(name + bytes(row) for name, *row in _ROWS)
INSTRUMENTS_BYTES = len(INSTRUMENTS)
HDG_ROW, HDM_ROW, VTG_ROW = (INSTRUMENTS.index(name) for name in (b"HDG", b"HDM", b"VTG"))
MEASURED_MODES = sum(1 << (letter & 31) for letter in b"ADFPR")  # not estimated, manual, simulated or none
MEASURED_QUALITIES = sum(1 << quality for quality in (1, 2, 3, 4, 5, 9))
LETTER_E, LETTER_S, LETTER_W = b"ESW"
