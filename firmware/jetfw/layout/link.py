"""The host link. A frame is FLAG, then version, sequence, kind, payload and CRC-16, escaped, then FLAG.

HELLO, READ and MAINTAIN never change, so that `flash` and `log` work with a board of any release.
"""

PROTOCOL = 1
FLAG, ESCAPE, ESCAPE_FLIP = 0x7E, 0x7D, 0x20
F_VERSION, F_SEQUENCE, F_KIND, F_PAYLOAD = range(4)
PAYLOAD_BYTES = 448  # of a request
REPLY_BYTES = 912
CHUNK_BYTES = 32  # replies are padded to a multiple of this
HELLO, STATUS, READ, MAINTAIN, ENTER, LOAD, START, TICK, ALLOCATE, JOG, LEAVE = range(1, 12)
REPLY = 0x80  # added to the request's kind
REFUSAL = 0xFF
REFUSALS = ("bad_version", "bad_request", "engaged", "not_standby", "not_in_bench", "bad_settings", "no_file")
BAD_VERSION, BAD_REQUEST, IS_ENGAGED, NOT_STANDBY, NOT_IN_BENCH, BAD_SETTINGS, NO_FILE = range(len(REFUSALS))
HELLO_REPLY = "<IIBB5i"  # build, CRC of the settings file, whether it is valid, chip, the identity words
KEY = b"jetstick"  # begins MAINTAIN and ENTER, so that neither comes about by chance
LISTENING = b"L"  # after ENTER's payload: a bench that only blocks engaging, in any mode that is not engaged
# TICK's payload. T_TROUBLE is 0, or one more than the number of an alarm that the board would raise.
T_COUNT, T_SWITCHES, T_TROUBLE, T_MAVLINK_SIZE, T_ADC, T_RADIO_SIZE, T_BYTES = 0, 1, 2, 3, 4, 10, 11
BENCH_TROUBLE = 255  # or this, to make the controller behave as the live one does while the bench is in use
MOST_TICKS = 50
ANSWER_EACH = 128  # added to T_COUNT, on a port that loses nothing: each tick gets a reply of its own
MOST_DEMANDS = 6
ANSWER_WORDS = 8  # for each demand: the goals, the share and whether it was limited
READ_BOX, READ_SETTINGS, READ_LOG = 0, 1, 2  # READ_LOG + n is the nth latest log file, from 0
READ_BYTES = 200
LEAST_PULSE_NS, MOST_PULSE_NS = 500_000, 2_500_000
