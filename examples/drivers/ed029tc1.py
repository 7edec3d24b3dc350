"""Stripes on an ed029tc1, sent byte by byte over spidev. Give `gpiozero` or `RPi.GPIO`."""

import sys
import time

import spidev

RST, DC, CS, BUSY, PWR = 17, 25, 8, 24, 18
FRAME_BYTES = 128 // 8 * 296


class GpioPins:
    """Takes chip select for itself, and leaves the supply alone."""

    def __init__(self) -> None:
        from RPi import GPIO

        self.gpio = GPIO
        GPIO.setmode(GPIO.BCM)
        GPIO.setup([RST, CS], GPIO.OUT, initial=GPIO.HIGH)
        GPIO.setup(DC, GPIO.OUT)
        GPIO.setup(BUSY, GPIO.IN)

    def set(self, pin: int, high: bool) -> None:
        self.gpio.output(pin, high)

    def wait_until_idle(self) -> None:
        while not self.gpio.input(BUSY):
            time.sleep(0.01)

    def close(self) -> None:
        self.gpio.cleanup()


class GpiozeroPins:
    """Leaves chip select to spidev, and switches the supply."""

    def __init__(self) -> None:
        import gpiozero

        self.outputs = {pin: gpiozero.LED(pin) for pin in (RST, DC, PWR)}
        self.busy = gpiozero.Button(BUSY, pull_up=False)
        self.outputs[PWR].on()
        time.sleep(0.01)

    def set(self, pin: int, high: bool) -> None:
        if pin != CS:
            self.outputs[pin].value = high

    def wait_until_idle(self) -> None:
        self.busy.wait_for_press()

    def close(self) -> None:
        self.outputs[PWR].off()


pins = GpiozeroPins() if sys.argv[1:] == ["gpiozero"] else GpioPins()
spi = spidev.SpiDev(0, 0)
spi.max_speed_hz = 4_000_000


def command(opcode: int, data: bytes = b"") -> None:
    for place, byte in enumerate([opcode, *data]):
        pins.set(DC, place > 0)
        pins.set(CS, False)
        spi.writebytes([byte])
        pins.set(CS, True)


pins.set(RST, False)
time.sleep(0.01)
pins.set(RST, True)
time.sleep(0.01)
command(0x01, b"\x03\x00\x26\x26\x03")
command(0x06, b"\x17\x17\x17")
command(0x04)
pins.wait_until_idle()
command(0x00, b"\x9f")
command(0x61, b"\x80\x01\x28")
command(0x50, b"\x97")

command(0x10, b"\xff" * FRAME_BYTES)
command(0x13, b"\xf0" * FRAME_BYTES)
command(0x12)
pins.wait_until_idle()

command(0x50, b"\xf7")
command(0x02)
pins.wait_until_idle()
command(0x07, b"\xa5")
pins.close()
