"""What every real board shares: its pins, its UARTs and its watchdog. Only boards/ imports machine."""

import time
from array import array

import machine
import micropython
from machine import ADC, PWM, UART, WDT, Pin

from ..layout import *
from ..memory import load
from ..viper import TYPE_CHECKING, Any, Callable, ptr32

if TYPE_CHECKING:
    from ..controller import Controller


class Chip:
    """The module for each board says where it differs from this."""

    number = DESKTOP
    log_samples = LONG_LOG_SAMPLES
    console_can_stall = False

    def recovery_jumper_fitted(self) -> bool:
        pin = Pin(RECOVERY_PINS[self.number], Pin.IN, Pin.PULL_UP)
        time.sleep_ms(2)
        return not pin.value()

    def was_hung(self) -> bool:
        return machine.reset_cause() == machine.WDT_RESET

    def start_watchdog(self, timeout_ms: int) -> WDT:
        return WDT(timeout=timeout_ms)

    def open_adc(self, number: int) -> ADC:
        return ADC(Pin(number))

    def ticks_between_pulses(self, pulse_hz: int) -> int:
        """How many ticks to leave the pulses alone after writing them."""
        return 0

    def open_pins(self, controller: "Controller") -> "Pins":
        return Pins(self, controller)


@micropython.viper
def _read_pins(s: ptr32, axes: "list[Callable[[], int]]", switches: "list[Callable[[], int]]") -> None:
    at = S_ADC
    for read in axes:
        s[at] = int(read())
        at += 1
    closed = KILL
    bit = 1
    for level in switches:
        if not level():
            closed ^= bit
        bit <<= 1
    s[S_SWITCHES] = closed


@micropython.viper
def _write_pulses(s: ptr32, setters: "list[Callable[[int], object]]") -> None:
    at = S_PULSE
    for set_pin in setters:
        set_pin(s[at])
        at += 1


class Pins:
    """A controller's wires. Switches close to ground, and the kill cord holds its switch closed."""

    def __init__(self, chip: Chip, controller: "Controller") -> None:
        self._s, self._io, c = controller.s, controller.io, controller.c
        self._computer, self._nmea = _open_uart(c, C_COMPUTER_UART), _open_uart(c, C_NMEA_UART)
        io = memoryview(controller.io)
        self._mavlink_in = io[IO_MAVLINK_IN : IO_MAVLINK_IN + UART_BYTES]
        self._nmea_in = io[IO_NMEA_IN : IO_NMEA_IN + UART_BYTES]
        self._radio = _open_radio(c) if c[C_RADIO] else None
        self._radio_in = io[IO_RADIO_IN : IO_RADIO_IN + RADIO_BYTES]
        self._talkers = (
            self._computer if c[C_COMPUTER_UART + UART_TX] >= 0 else None,
            self._nmea if c[C_NMEA_UART + UART_TX] >= 0 else None,
        )
        self._lamp, self._buzzer, self._engine = (
            Pin(number, Pin.OUT, value=0) for number in c[C_LAMP_PIN : C_ENGINE_PIN + 1]
        )
        self._shown = 0
        self._pin_stops_engines = c[C_PIN_STOPS_ENGINES]
        numbers = list(c[C_SWITCH_PINS:C_LAMP_PIN])
        while numbers[-1] < 0:  # even reading nothing takes time
            numbers.pop()
        self._switches: list[Callable[[], int]] = [
            Pin(number, Pin.IN, Pin.PULL_UP) if number >= 0 else lambda: 1 for number in numbers
        ]
        self._read_axes = [
            chip.open_adc(number).read_u16 for number in c[C_STICK_PINS:C_OUTPUT_PINS] if number >= 0
        ]
        self._output_pins = c[C_OUTPUT_PINS:C_SWITCH_PINS]
        self._pwms: list[PWM] = []
        self._setters = [self._open_output(c, output) for output in range(6)]
        slowest_hz = min(hz or c[C_PULSE_HZ] for hz in c[C_DUTY_HZ:C_DUTY])
        self._rest = self._rest_ticks = chip.ticks_between_pulses(slowest_hz)
        self._safe = self._s[S_PULSE : S_PULSE + 6]
        self._read_sensors = load("boards.sensors").reader(chip, self._s, c) if c[C_SENSORS] else None

    def _open_output(self, c: "array[int]", output: int) -> Callable[[int], object]:
        """Returns what takes its pulse width."""
        if c[C_MINUS_PINS + output] >= 0:
            from .signals import solenoids

            return solenoids(c, output)
        duty_hz = c[C_DUTY_HZ + output]
        # Without a duty, an ESP32 starts at 50%.
        pwm = PWM(Pin(c[C_OUTPUT_PINS + output]), freq=duty_hz or c[C_PULSE_HZ], duty_u16=0)
        self._pwms.append(pwm)
        if duty_hz:
            from .signals import duty_cycle

            return duty_cycle(pwm, c, output)
        return pwm.duty_ns

    def sense(self) -> None:
        s, computer, nmea, radio = self._s, self._computer, self._nmea, self._radio
        _read_pins(s, self._read_axes, self._switches)
        if self._read_sensors:
            self._read_sensors()
        if computer:
            s[S_MAVLINK_IN] = (size := computer.any()) and _take(computer, self._mavlink_in, size)
        if nmea:
            s[S_NMEA_IN] = (size := nmea.any()) and _take(nmea, self._nmea_in, size)
        if radio:
            s[S_RADIO_IN] = (size := radio.any()) and _take(radio, self._radio_in, size)

    def drive(self) -> None:
        s = self._s
        if self._rest:
            self._rest -= 1
        else:
            self._rest = self._rest_ticks
            _write_pulses(s, self._setters)
        if self._shown != 2 * s[S_LAMP] + s[S_BUZZER]:
            self._shown = 2 * s[S_LAMP] + s[S_BUZZER]
            self._lamp(s[S_LAMP])
            self._buzzer(s[S_BUZZER])
        self._engine(s[S_MODE] == STOPPED if self._pin_stops_engines else s[S_ENGINE])
        if s[S_OUT_SIZE]:
            uart = self._talkers[s[S_OUT_AT] >= IO_NMEA_OUT]
            if uart:
                uart.write(self._io, s[S_OUT_AT], s[S_OUT_SIZE])  # type: ignore[call-arg]

    def make_safe(self) -> None:
        """Zero thrust and the buzzer, without help from the controller."""
        for output in range(6):
            self._setters[output](self._safe[output])
        self._buzzer(1)
        self._shown = -1

    def release(self) -> None:
        """Ends the pulses. PWM would otherwise run on at the REPL, or freeze high at a soft reset."""
        self.make_safe()  # which lets go of any solenoid
        for pin in (self._lamp, self._buzzer, self._engine):
            pin(0)
        for pwm in self._pwms:
            pwm.duty_u16(0)
        time.sleep_ms(25)  # let the last pulse finish
        for pwm in self._pwms:
            pwm.deinit()
        for number in self._output_pins:
            Pin(number, Pin.OUT, value=0)


def _open_uart(c: "array[int]", at: int, **more: Any) -> "UART | None":
    """With no transmit pin given, an ESP32 would take its default. Lend it the lamp's, set up afterwards."""
    if c[at + UART_NUMBER] < 0:
        return None
    tx = c[at + UART_TX] if c[at + UART_TX] >= 0 else c[C_LAMP_PIN]
    return UART(
        c[at + UART_NUMBER], c[at + UART_BAUD], tx=Pin(tx), rx=Pin(c[at + UART_RX]), timeout=0, **more
    )


def _open_radio(c: "array[int]") -> "UART | None":
    if c[C_RADIO] == SBUS:
        return _open_uart(c, C_RADIO_UART, bits=8, parity=0, stop=2, invert=UART.INV_RX)
    return _open_uart(c, C_RADIO_UART, rxbuf=2 * RADIO_BYTES)


def _take(uart: UART, buffer: memoryview, size: int) -> int:
    """Reads only what has arrived: asking an RP2040 for more makes it wait."""
    return uart.readinto(buffer, size if size < len(buffer) else len(buffer)) or 0
