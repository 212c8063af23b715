"""The state, `s`: an array of 32-bit words. Any stage may read a word, and only its owner may write it."""

import struct

from .feedback import SENSOR_WORDS
from .radio import MOST_AGREEING
from .slots import Slots

_s = Slots()

# ---- Allocate comes first, because a Cortex-M0 reaches the first 32 words fastest.
_s.owner = "allocate"
# The demand as its share grows, mirrored so that sway is to starboard.
S_PORT_BASE, S_STBD_BASE, S_PORT_GAIN, S_STBD_GAIN, S_SIDE, S_COUPLE = (_s() for _ in range(6))
S_LOW_NOTCH, S_HIGH_NOTCH = _s(), _s()
S_SPARE = _s()  # ONE; the side force that a share must leave over to count as fitting
S_SURGE, S_SWAY, S_TWIST = _s(), _s(), _s()  # X/2, Y and N/a; ONE
S_PORT_X, S_STBD_X, S_PORT_ROOM, S_STBD_ROOM = (_s() for _ in range(4))  # at the share last tried; ONE
S_FORCE_X, S_FORCE_Y = _s(5), _s.used - 4  # ONE; add PORT or STBD
S_GOAL = _s(6, reported=True)  # FINE
S_SHARE = _s(reported=True)  # WHOLE
S_LIMITED = _s(reported=True)
S_WEDGE_SIDE = _s(reported=True)
S_LEAST_PUMP = _s()  # ONE
S_ALLOW_X, S_ALLOW_Y = _s(), _s()  # ONE; what a lone jet adds, for the force of one that has failed
S_BIAS_TICKS = _s()  # for how much longer azimuth drives push against each other

_s.owner = "move"
S_JET = _s(6, reported=True)  # FINE
# For each actuator: how far it may go; its pace; its rate limit; and the most and least that it goes now.
S_GAP, S_PACE, S_RATE, S_STEP, S_LEAST_STEP = (_s(6) for _ in range(5))
S_THRUST, S_GOAL_THRUST, S_WRONG_SIDE = range(_s(6), _s.used - 3)  # add PORT or STBD
S_URGENCY, S_AIM, S_AIM_TICKS = range(_s(6), _s.used - 3)  # the same
S_CHANGING = _s(reported=True)  # between docking and transit
S_WAS_TRANSIT, S_FIRST_SURGE, S_FIRST_YAW = _s(), _s(), _s()  # the command as the change began
S_BEFORE = _s(6)  # S_JET before this tick's move
S_PAUSE, S_ARMING = _s(4), _s()  # ticks until a motor may reverse (add PORT or STBD), and until both may run

# ---- The board, or the bench in its place, writes these before a tick.
_s.owner = "board"
S_TICK = _s(reported=True)
S_SWITCHES = _s(reported=True)  # as sampled
S_ADC = _s(3, reported=True)  # 16-bit counts
S_MAVLINK_IN, S_NMEA_IN, S_RADIO_IN = _s(), _s(), _s()  # counts of bytes in `io`
S_TROUBLE = _s()  # the alarms that the board raises in this tick
S_BENCH = _s()

_s.owner = "sense"
S_STICK = _s(3, reported=True)  # ONE; filtered
S_HELM = _s(3)  # ONE; past the deadband and the response curve
S_SAMPLE_1, S_SAMPLE_2, S_FILTERED, S_BAD_SAMPLES, S_PUSH = (_s(3) for _ in range(5))
S_AXES_BROKEN, S_SUSPECT, S_CENTRED, S_GRIPPED = (_s() for _ in range(4))
S_SWITCHES_1, S_SWITCHES_2, S_STEADY, S_PRESSED = (_s() for _ in range(4))
S_MAVLINK_2, S_KEPT, S_SKIP, S_IN_STEP, S_QUIET_TICKS = (_s() for _ in range(5))
# The MAVLink frame in hand. An address is a system × 256, and a component.
S_MESSAGE, S_FROM, S_FRAME_2, S_PAYLOAD, S_PAYLOAD_SIZE = (_s() for _ in range(5))
S_OFFER, S_OFFER_DETAIL = _s(4), _s()  # ONE; its command. An omni frame's motors need the fourth word.
S_PILOT, S_ARMED, S_SLOW_GAPS = _s(), _s(), _s()  # the address of an autopilot's heartbeat, and what it said
S_NEWS, S_NEWS_DETAIL, S_COMPLAINTS, S_RIVAL_TOLD = (_s() for _ in range(4))  # to tell; and told
S_LINKS = _s.used  # from here, LINK_WORDS go to the host with the status
S_HAS_RADIO, S_RADIO_QUIET = _s(), _s()  # ticks with no byte
S_WARY = _s()  # ticks for which the radio's sticks must yet stay centred
S_ORDER = _s(3)  # ONE; the computer's command
S_COMMANDER, S_RIVAL = _s(), _s()  # addresses
S_HEARD, S_HEARD_DETAIL = _s(), _s()  # a reason, or 0; and an address, a target, an output or a gap
# Ticks since the commander's last sound command and its last of any sort; and since each of these.
S_ORDER_AGE, S_ORDER_GAP, S_HEARD_FOR, S_HEARD_AGE, S_RIVAL_AGE, S_PILOT_AGE = S_AGES = range(_s(6), _s.used)
LINK_WORDS = S_ORDER_GAP - S_LINKS
S_RADIO_AXES = _s(3)  # counts, as if from the ADC
S_RADIO_TURN, S_RADIO_FRAMES, S_RADIO_KEPT = _s(), _s(), _s()
S_RADIO_DEBT, S_RADIO_ALARM = _s(), _s()  # ticks that no frame has made up for; A_REMOTE or 0
S_RADIO_LEVELS, S_SEEN_OFF, S_SWITCHED_OFF, S_RADIO_PRESSES, S_PRESS_TICKS = (_s() for _ in range(5))
S_LINE_SIZE = _s()
S_SILENT_TICKS, S_USELESS_TICKS = _s(), _s()  # since the NMEA line's last byte; of bytes with no speed
S_FASTEST, S_SLOWEST = _s(), _s()  # mm/s, with no sign; S_FASTEST is -1 while no source is believed
S_LOG_SPEED, S_LOG_RANK = _s(), _s()  # mm/s through the water, from the best source of that
S_JUMPED = _s()  # whether a jump has just earned belief

_s.owner = "supervise"
S_MODE, S_REASON, S_ALARMS = (_s(reported=True) for _ in range(3))
S_WAS_MODE = _s()
S_JETS_OUT = _s()  # PORT_OUT and STBD_OUT: switched out, or failed
S_COMMAND = _s(3, reported=True)  # ONE
S_LAMP, S_BUZZER, S_ENGINE = (_s(reported=True) for _ in range(3))
S_EVENT, S_DETAIL = _s(), _s()  # this tick's reason, if there is one, and a number that goes with it
S_RAISED, S_SOUNDING, S_CHIRP_TICKS, S_ENGAGE_TICKS = (_s() for _ in range(4))
S_SPEED = _s(reported=True)  # mm/s
S_ARM = _s(reported=True)  # ARM_ONE
S_TRANSIT = _s(reported=True)
S_WAY = _s()  # -ONE with full sternway, ONE with full headway
S_RECKONED = _s(reported=True)  # 256ths of a mm/s, with sign: the speed as measured, or else as reckoned
S_FORCED, S_CROSSED_TICKS = _s(), _s()  # whether speed calls for transit; for how long it has said otherwise
S_ASKING_TICKS, S_BY_HAND_UP_TO = _s(), _s()  # for docking mode by hand; the speed at which that ends, or 0
S_SPEED_TROUBLE, S_EVER_HEARD, S_DISAGREE_TICKS = _s(), _s(), _s()  # a reason, or 0
S_CRUISE, S_CRUISE_STICK, S_CRUISE_TICKS = _s(), _s(), _s()  # ONE; where the stick rests, and for how long
S_HOLD = _s(reported=True)
S_HOLD_ALARMS, S_HAS_COMPASS = _s(), _s()  # the holds' other words are in hold.py
S_FAILED, S_ON_TRIAL, S_MAY_RUN = _s(), _s(), _s()  # a bit for each actuator with a sensor

_s.owner = "drive"
S_PULSE = _s(6, reported=True)  # nanoseconds
S_OUT_AT, S_OUT_SIZE, S_OUT_END = _s(), _s(), _s()  # the bytes of `io` to write now, and their message's end
S_SEND_WAIT, S_BEAT_WAIT, S_RSA_WAIT, S_SENT = (_s() for _ in range(4))
S_SEEN, S_TOLD = _s(), _s()  # how far round the ring of events the heartbeat has got, and the texts
S_SAMPLE_WAIT, S_WAS_ENGAGED, S_UNSAVED = _s(), _s(), _s()

# ---- Position feedback. The host is told of the words as far as S_SLOW_ERROR, if there is any sensor.
_s.owner = "sense"
S_FITTED = _s()  # a bit for each actuator that has a sensor
S_ACTUAL, S_LEAD = _s(SENSOR_WORDS), _s(SENSOR_WORDS)  # FINE
_s.owner = "board"
S_COUNTS = _s(SENSOR_WORDS)  # 16-bit counts
_s.owner = "supervise"
S_FAILURE = _s(SENSOR_WORDS)  # one of FAILURES
_s.owner = "drive"
S_SLOW_ERROR = _s(SENSOR_WORDS)  # FINE
TOLD_SENSOR_WORDS = _s.used - S_FITTED
S_EFFORT, S_RUNNING, S_STRAIN = (_s(SENSOR_WORDS) for _ in range(3))  # FINE; its way; beats with no stir
S_LAST_WAY, S_TAP = _s(SENSOR_WORDS), _s(SENSOR_WORDS)  # that it ran; the beats left of a tap and its pause
_s.owner = "sense"
S_WHERE = _s(SENSOR_WORDS)  # the word that says where an actuator is: its S_ACTUAL, or else its S_JET
S_COUNTS_1, S_COUNTS_2 = _s(SENSOR_WORDS), _s(SENSOR_WORDS)
S_UNREAD, S_TRAVEL = _s(SENSOR_WORDS), _s(SENSOR_WORDS)  # -1 with no sound reading; FINE, in the last beat
_s.owner = "supervise"
S_GAINED, S_STALL, S_LEFT_AT = (_s(SENSOR_WORDS) for _ in range(3))  # FINE; beats; its command, once failed

# ---- Tables come last, because an ESP32 reaches the first 256 words in the fewest bytes.
_s.owner = "move"
S_REIN = _s(12)  # on each actuator's rise, and then on its fall
_s.owner = "sense"
S_RADIO_HISTORY = _s(4 * MOST_AGREEING)  # the latest frames' counts for each axis, and then their switches
# One source of speed: its talker and sentence, or 0; its rank, or 0 until it is believed; the speed that is
# believed of it; the tick of its last reading; and the votes for a jump, with the tick of the first.
SOURCE_KEY, SOURCE_RANK, SOURCE_SPEED, SOURCE_TICK, SOURCE_VOTES, SOURCE_SINCE, SOURCE_WORDS = range(7)
S_SOURCES = range(_s(6 * SOURCE_WORDS), _s.used, SOURCE_WORDS)

STATE_WORDS = _s.used
OWNERS = tuple(_s.owners)
REPORTED = tuple(_s.reported)  # the words that go to the host
REPORTED_WORDS = len(REPORTED)
REPORTED_TABLE = struct.pack(f"<{REPORTED_WORDS}H", *REPORTED)
