"""A box, drawn by adafruit-circuitpython-epd. Give `ssd1608` (200x200) or `il0373` (128x296)."""

import sys

import board
import busio
from adafruit_epd.il0373 import Adafruit_IL0373
from adafruit_epd.ssd1608 import Adafruit_SSD1608
from digitalio import DigitalInOut

driver, width, height = {
    "ssd1608": (Adafruit_SSD1608, 200, 200),
    "il0373": (Adafruit_IL0373, 128, 296),
}[sys.argv[1]]

display = driver(
    width,
    height,
    busio.SPI(board.SCK, MOSI=board.MOSI, MISO=board.MISO),
    cs_pin=DigitalInOut(board.CE0),
    dc_pin=DigitalInOut(board.D25),
    sramcs_pin=None,
    rst_pin=DigitalInOut(board.D17),
    busy_pin=DigitalInOut(board.D24),
)
display.fill(display.WHITE)
display.fill_rect(16, 16, 64, 32, display.BLACK)
display.display()
display.power_down()
