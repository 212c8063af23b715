"""The settings, `c`: an array of 32-bit words that the host works out, and the file that holds them."""

from .feedback import SENSOR_WORDS
from .log import EXTRAS
from .names import SWITCHES
from .radio import RADIO_JOBS
from .slots import Slots

_c = Slots()
C_KIND = _c()  # its number in logs
C_RADIUS, C_ETA = _c(), _c()  # ONE; a jet's greatest thrust ahead, then astern
C_THRUST_N, C_SPACING_M = _c(), _c()  # float32 bits, which only the host reads
IDENTITY_WORDS = _c.used
C_BY_ROOM = _c()  # whether side force is split in the ratio of the jets' room: the pattern `best`
C_LEAN = _c()  # if not: 1 if the ahead jet takes it, -1 if the astern jet does, 0 for half each
C_ARC = _c(2)  # ONE; ahead, then astern: beyond this axial force, the pump limits the side force
C_SIDE_BASE, C_SLOPE = _c(), _c(2)  # ONE; short of it, the nozzle does
C_HAS_NOTCH, C_NOTCH, C_WEDGE_CLEAR = _c(), _c(), _c()  # ONE
C_MAX_ANGLE = _c()  # FINE
C_HARD_OVER = _c()  # ONE; the tangent of full helm at low speed
C_IDLE, C_DOCKING = _c(), _c()  # ONE
C_PUMP_SIDE, C_NET_SIDE = _c(), _c()  # side thrust per unit of pump and net thrust; ONE
C_PUMP_PER_Y, C_PUMP_PER_X = _c(), _c()  # a split duct's pump thrust with the nozzle hard over; 4096
C_COS_MAX = _c()  # ONE
C_FULL_SWAY = _c()  # FINE
C_ARM, C_ARM_SHIFT = _c(), _c()  # ARM_ONE
C_NOZZLE_STEP, C_BUCKET_STEP, C_RISE_STEP, C_FALL_STEP = (_c() for _ in range(4))  # FINE in a tick
C_DEADBAND, C_EXPO = _c(), _c()  # ONE
C_FILTER = _c()  # 2048 follows at once
C_SWING_PUMP = _c()  # FINE; above this a bucket is not swung, unless it is 0
C_REVERSES, C_REVERSE_TICKS, C_ARMING_TICKS = _c(), _c(), _c()  # for motors that reverse
C_BIAS = _c()  # ONE; how hard azimuth drives push against each other near zero force
C_CRUISE = _c()  # whether the transit throttle stays where it is set
# With a hull: what full thrust adds to the speed in a tick, in 256ths of a mm/s; and the share of the speed
# that full rpm takes off it, in 2⁻²⁰.
C_ACCELERATION, C_INTAKE_DRAG = _c(), _c()
C_INTAKE_THRUST = (
    _c()
)  # the thrust that a waterjet loses to each mm/s at full rpm, in 256ths of a unit of ONE
C_PIVOT_SPEED, C_TRANSIT_SPEED = _c(), _c()  # mm/s
C_TIMEOUT, C_SYSTEM_ID = _c(), _c()
C_SENDER, C_SENDER_MASK = _c(), _c()  # an address, and the bits of it that must match
C_ORDER_AT = _c(4)  # each axis's place in MANUAL_CONTROL; or each motor's output, from 1
C_MOTORS, C_PULSE_SUM, C_PULSE_SPAN = (
    _c(),
    _c(),
    _c(),
)  # of an autopilot; the sum and difference of two ends in µs
C_RADIO, C_AGREEING = _c(), _c()  # CRSF, SBUS or 0; how many frames must agree, a power of two
C_CHANNELS = _c(RADIO_JOBS)  # from 1; 0 for none
C_WIRED, C_STOPS_ON_LOSS = _c(), _c()  # the switches whose wires count
C_ASKING_BUTTON = _c()  # for docking mode by hand
C_SAMPLE_TICKS, C_EXTRAS = _c(), _c()  # of the black box; the second is as B_EXTRAS
C_EXTRA_WORDS = _c(len(EXTRAS))  # for each that is there: its word of `s` × 32, and its shift
C_HAS_HOLD, C_HOLD_ON_FAILURE = _c(), _c()  # the units of the holds' settings are in hold.py
C_HOLD_LIMIT, C_STATION_PUMP, C_FIRST_WALK = _c(), _c(), _c()  # ONE
C_ANCHOR_SPEED, C_WATCH, C_VARIATION, C_ANTENNA = _c(), _c(), _c(), _c(2)  # milli
C_LAG, C_TURN_WAIT = _c(), _c()  # 16 × beats; beats
C_LAG_SHARE, C_LEAD = _c(), _c()  # GAIN
C_FULL_ACCELERATION, C_PER_FORCE = _c(3), _c(3)  # micro/s² at full scale; 1024 × a jet's thrust over that
# For each track. TrackGains, in the reference model, says what each one is.
C_PACE, C_USUAL_NOISE, C_GATE, C_SWERVE = (_c(2) for _ in range(4))  # GAIN; 16 × milli; milli; milli a beat
C_STRAIN, C_APPROACH, C_RATE_DOUBT = _c(2), _c(2), _c(2)  # micro; micro; milli
C_DAMPING, C_WARINESS, C_EAGERNESS = _c(3), _c(3), _c(3)  # GAIN; for each of TEMPERS
AXIS_INPUT, AXIS_LOWEST, AXIS_HIGHEST, AXIS_CENTRE, AXIS_MINUS, AXIS_PLUS, AXIS_WORDS = range(7)
C_HAS_COMPUTER, C_HAS_NMEA = _c(), _c()
C_AXES = _c(3 * AXIS_WORDS)  # MINUS and PLUS are counts from the centre
C_SENSORS, C_DRIVES, C_RUN_IN_FAULT = _c(), _c(), _c()  # a bit for each actuator; a drive takes a speed
C_HALF_TURN, C_PATIENCE = _c(), _c()  # FINE, or 8 × FINE where nothing turns round; beats
C_ZERO_COUNTS, C_LEAST_COUNTS, C_MOST_COUNTS = (_c(SENSOR_WORDS) for _ in range(3))
C_PER_COUNT = _c(2 * SENSOR_WORDS)  # 512 × FINE; above C_ZERO_COUNTS, and then below
C_TOLERANCE, C_BAND, C_FULL_SPEED_AT, C_STIR = (_c(SENSOR_WORDS) for _ in range(4))  # FINE; as in Follower
C_PULSE_FROM = _c(6)  # the word of `s` that each output's curve takes: its S_JET, or its S_EFFORT
KIND_NAME_BYTES = 24
C_KIND_NAME = _c(KIND_NAME_BYTES // 4)  # of its module in jets/; ASCII, ending in zeros
C_CHIP, C_PULSE_HZ = _c(), _c()
C_STICK_PINS, C_OUTPUT_PINS, C_SWITCH_PINS = _c(3), _c(6), _c(len(SWITCHES))
C_LAMP_PIN, C_BUZZER_PIN, C_ENGINE_PIN = _c(), _c(), _c()
C_PIN_STOPS_ENGINES = _c()  # 1 if the engine pin goes high to stop them; 0 if it is high while they may run
C_CONVERTER = _c(5)  # its SPI block, or -1; then its clock, in, out and select pins
C_SENSOR_INPUTS = _c(SENSOR_WORDS + 2)  # a channel or an ADC pin for each sensor and each hold button, or -1
C_MINUS_PINS, C_DUTY_HZ, C_DUTY = _c(6), _c(6), _c(12)  # a second solenoid's, or -1; 0 for servo pulses
UART_NUMBER, UART_BAUD, UART_TX, UART_RX, UART_WORDS = range(5)
C_COMPUTER_UART, C_NMEA_UART, C_RADIO_UART = (_c(UART_WORDS) for _ in range(3))
# A curve is points of (x, y, slope × 512) with x rising. The last has no slope, and CURVE_END follows it.
CURVE_WORDS = 3 * 11 + 1
CURVE_END = 1 << 29
C_LIMIT_CURVE = _c(CURVE_WORDS)  # mm/s to FINE
C_DRAG_CURVE = _c(CURVE_WORDS)  # mm/s to the 256ths of a mm/s that are lost in a tick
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
