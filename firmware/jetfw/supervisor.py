"""Who is in command. `_next_mode` is the whole state machine."""

import micropython
from micropython import const

from .fixed import least
from .layout import *
from .viper import inline, ptr32, text8

_TAKEOVER_TICKS = const(6)  # longer than a broken wire takes to drift out of range
_DISENGAGE_TICKS = const(390)  # just under 2 s, for a hold of 2 s
_CHIRP_TICKS = const(20)


@inline
def _debounce(s: ptr32) -> int:
    """A switch changes when three samples agree. Returns the ones that have just closed."""
    was = s[S_STEADY]
    all_closed = s[S_SWITCHES] & s[S_SWITCHES_1] & s[S_SWITCHES_2]
    any_closed = s[S_SWITCHES] | s[S_SWITCHES_1] | s[S_SWITCHES_2]
    s[S_SWITCHES_2] = s[S_SWITCHES_1]
    s[S_SWITCHES_1] = s[S_SWITCHES]
    s[S_STEADY] = all_closed | (was & any_closed)
    return all_closed & (all_closed ^ was)


@inline
def _objection(s: ptr32) -> int:
    """Why command cannot be given to the stick, or by it to the computer; zero if it can."""
    reason = 0
    if s[S_RAISED] & A_SETTINGS:
        reason = R_SETTINGS_INVALID
    elif s[S_BENCH]:
        reason = R_BENCH_ACTIVE
    elif s[S_SUSPECT]:
        reason = R_STICK_FAULT
    elif not s[S_CENTRED]:
        reason = R_NOT_CENTRED
    return reason


@inline
def _next_mode(s: ptr32, c: ptr32, pressed: int) -> int:
    """Sets S_EVENT to the reason for a change, or for refusing a button."""
    mode = s[S_MODE]
    reason = 0
    objection = _objection(s)
    if s[S_STEADY] & KILL:
        if mode != STOPPED or pressed & ENGAGE:
            mode, reason = STOPPED, R_KILL_CORD
    elif mode == STOPPED:
        if pressed & ENGAGE:
            mode, reason = STANDBY, R_CORD_RESET
    elif s[S_HOLD_TICKS] > _DISENGAGE_TICKS and not s[S_STEADY] & ENGAGE:
        mode, reason = STANDBY, R_DISENGAGED
    elif mode == STANDBY or mode == FAULT:
        if pressed & ENGAGE:
            reason = objection
            if not objection:
                mode, reason = MANUAL, R_ENGAGED
    elif mode == COMPUTER:
        if s[S_MOVED_TICKS] >= _TAKEOVER_TICKS or (s[S_AXES_BROKEN] and pressed & HANDOVER):
            mode, reason = MANUAL, R_TAKEOVER
        elif s[S_ORDER_AGE] >= c[C_TIMEOUT]:
            mode, reason = FALLBACK, R_COMPUTER_SILENT
    elif pressed & HANDOVER:
        if objection:
            reason = objection
        elif s[S_ORDER_AGE] >= c[C_TIMEOUT]:
            reason = R_NO_COMMANDS
        else:
            mode, reason = COMPUTER, R_HANDOVER
    elif mode == FALLBACK and pressed & ENGAGE:
        mode, reason = MANUAL, R_ACKNOWLEDGED

    if s[S_AXES_BROKEN] and (mode == MANUAL or mode == FALLBACK):
        mode, reason = FAULT, R_STICK_FAULT
    if mode < MANUAL and pressed & HANDOVER and not reason:
        reason = R_NOT_ENGAGED
    s[S_EVENT] = reason
    return mode


@inline
def _alarms(s: ptr32, mode: int) -> int:
    alarms = s[S_RAISED]
    if mode == STOPPED:
        alarms |= A_KILL_CORD
    if mode == FALLBACK:
        alarms |= A_COMPUTER
    if s[S_AXES_BROKEN]:
        alarms |= A_STICK
    if s[S_STEADY] & (PORT_OUT | STBD_OUT):
        alarms |= A_JET_OUT
    return alarms


@micropython.viper
def supervise(s: ptr32, c: ptr32, lamp_patterns: text8) -> None:
    """Settles the mode, the command, the alarms, the buzzer, the engine enable and the lamp."""
    was = s[S_MODE]
    pressed = _debounce(s)
    if pressed & ENGAGE:  # also acknowledges
        s[S_SOUNDING] = 0
        s[S_RAISED] &= A_SETTINGS | A_SPEED
    mode = _next_mode(s, c, pressed)
    s[S_MODE] = mode
    if was >= MANUAL and mode < MANUAL:
        s[S_UNSAVED] = 1

    # Engage, held from within this mode with the stick centred, disengages when it is let go: a shorted
    # button must not take the helm away.
    holding = s[S_HOLD_TICKS] | (pressed & ENGAGE)
    if (
        holding
        and s[S_STEADY] & ENGAGE
        and s[S_CENTRED]
        and mode == was
        and (mode == MANUAL or mode == FAULT)
    ):
        s[S_HOLD_TICKS] = least(s[S_HOLD_TICKS] + 1, NEVER)
    else:
        s[S_HOLD_TICKS] = 0

    axis = 0
    while axis < 3:
        s[S_COMMAND + axis] = s[(S_ORDER if mode == COMPUTER else S_HELM) + axis] if mode >= MANUAL else 0
        axis += 1

    if (s[S_EVENT] and mode == was) or s[S_HOLD_TICKS] == _DISENGAGE_TICKS:
        s[S_CHIRP_TICKS] = _CHIRP_TICKS
    elif s[S_CHIRP_TICKS]:
        s[S_CHIRP_TICKS] -= 1
    alarms = _alarms(s, mode)
    fresh = alarms & (alarms ^ s[S_ALARMS])
    s[S_ALARMS] = alarms
    if fresh & (A_JET_OUT - 1) or (mode == FAULT and was != FAULT):  # a jet out and the log are silent
        s[S_SOUNDING] = 1
    s[S_BUZZER] = 1 if s[S_SOUNDING] or s[S_CHIRP_TICKS] else 0
    if fresh and not s[S_EVENT]:
        s[S_EVENT] = R_KILL_CORD
        while not fresh & 1:
            fresh >>= 1
            s[S_EVENT] += 1
    if s[S_EVENT]:
        s[S_REASON] = s[S_EVENT]

    if mode == STOPPED:
        s[S_ENGINE] = 0
    elif not (s[S_SWITCHES_1] | s[S_SWITCHES_2]) & KILL:  # not before the cord has been seen in place
        s[S_ENGINE] = 1
    pattern = lamp_patterns[COMPUTER + 1 if s[S_BENCH] else mode]
    s[S_LAMP] = (pattern >> ((s[S_TICK] >> 5) & 7)) & 1  # eight steps of 160 ms
