//! The faults, quirks and carriers that settings can name.

use crate::named::named;

named! {
    /// Something wrong with the panel or its contacts.
    Fault, FAULTS, "fault" {
        BusyStuck = "busy-stuck": "BUSY is held at the busy level; the chip otherwise works.",
        BusyOpen = "busy-open": "BUSY is not connected, and follows the pull resistors.",
        SckOpen = "sck-open": "The clock does not reach the panel.",
        SdaOpen = "sda-open": "SDA is not connected: the panel receives only ones, and its replies are lost.",
        DcStuck = "dc-stuck": "D/C is stuck low, so every byte is a command.",
        DcStuckHigh = "dc-stuck-high": "D/C is stuck high, so no byte is a command.",
        CsStuck = "cs-stuck": "CS is stuck low at the panel, so every clock pulse counts.",
        CsShorted = "cs-shorted": "CS is shorted to ground, where the adapter can see it.",
        BsOpen = "bs-open": "The bus-select line does not reach the panel, which stays in 4-wire mode.",
        RstOpen = "rst-open": "The reset line does not reach the panel.",
        Lm75Absent = "lm75-absent": "No sensor answers on the controller's I²C port.",
        NoSleep = "no-sleep": "The controller ignores its sleep commands.",
        FlagsStuck = "flags-stuck": "The status byte never shows that the booster is on.",
        RefreshHangs = "refresh-hangs": "A refresh never ends, until a reset.",
        PowerOffHangs = "power-off-hangs": "A UC8151's BUSY stays low after power-off, which hangs drivers that wait there.",
        DeadLine = "dead-line": "One column of the glass never changes.",
        DeadRow = "dead-row": "One row of the glass stays black.",
        PartLine = "part-line": "One column of the glass stays white from half way down.",
        JoinedLines = "joined-lines": "Two neighbouring rows both show the darker of their pictures.",
        Ghost = "ghost": "White is 4 L* darker where the picture before was black.",
        Dust = "dust": "A 0.8 mm speck of dust lies on the glass until the glass is cleaned.",
        Fragile = "fragile": "One row dies after an hour outside 10 to 35 °C, or after 1,000 refreshes.",
        Fades = "fades": "A picture that is left for 12 hours loses half of its contrast.",
        NoImage = "no-image": "The glass never changes.",
        BoosterDead = "booster-dead": "The booster never starts: BUSY behaves normally, but no update current flows and the picture does not change.",
        BoosterHungry = "booster-hungry": "A refresh takes three times its usual current.",
        SleepLeak = "sleep-leak": "The panel draws an extra 60 µA, awake or asleep.",
        EarlyBrownOut = "early-brown-out": "The controller stops working below 2.7 V, which is inside its supply range.",
        SupplyStaysOn = "supply-stays-on": "The bench supply ignores the command to switch off, so the bench cannot be made safe.",
        ChamberUndried = "chamber-undried": "The chamber has no humidity control, so the room's moisture gets in.",
        ChamberTwoThermometers = "chamber-two-thermometers": "The Watlow F4's second input and control loop are set up for temperature, so the chamber has no humidity control.",
    }
}

named! {
    /// A behaviour that no source settles, set the other way. A good panel may have any of them.
    Quirk, QUIRKS, "quirk" {
        Uc8173BusyLowAfterReset = "uc8173-busy-low-after-reset": "The UC8173's BUSY is low from reset until power-on ends.",
        Uc8173BusyReturns = "uc8173-busy-returns": "The UC8173's BUSY goes high again after power-off.",

        Ssd1608BusyLowAsleep = "ssd1608-busy-low-asleep": "The SSD1608's BUSY is low in deep sleep.",
        BusyDropsAll = "busy-drops-all": "An UltraChip drops commands whenever it is working, not only in a refresh.",
        TscResetsPointer = "tsc-resets-pointer": "Command 40 first sets the LM75's pointer to its temperature register.",
        TsrReadsTemperature = "tsr-reads-temperature": "Command 43 reads the temperature, whichever register the LM75's pointer selects.",
        OffsetNotShown = "offset-not-shown": "The offset in command 41 does not show in the reading.",
        SensorWithoutPower = "sensor-without-power": "Every sensor command works without 04 or 05 before it.",
        InternalSensorNeedsPower = "internal-sensor-needs-power": "The internal sensor, too, needs 04 or 05 before it.",
        FlagsRestAt02 = "flags-rest-at-02": "Command 71 reads 02, not 13, from reset until 04 or 05.",
        RamBanksSwap = "ram-banks-swap": "Solomon RAM banks swap after a pass, so the next write lands on the picture before.",
        PassNeedsPump = "pass-needs-pump": "A Solomon chip skips the display pass while its booster is off.",
        Ssd1680ReadHoldsCounter = "ssd1680-read-holds-counter": "Reading the SSD1680's RAM does not advance the address counter.",
        Ssd1680ResetRestoresAll = "ssd1680-reset-restores-all": "The SSD1680's reset pin restores 18, 21 and the waveform as well.",
        Ssd1680PowerOnAlways = "ssd1680-power-on-always": "Bit 40 of the SSD1680's command 22 takes its 96 ms even with the booster up.",
        StrictReadFraming = "strict-read-framing": "A 4-wire read needs CS raised after the opcode on an UltraChip, and kept low on the SSD1680.",
        ShifterHoldsBusyLow = "shifter-holds-busy-low": "A carrier's level shifter drives BUSY low when no panel drives it.",
        Lm75SpareBits = "lm75-spare-bits": "The unused low bits of both LM75s read as ones.",
        Lm75NineBit = "lm75-9-bit": "Both LM75s are the original kind, in steps of 0.5 °C.",
        TicksPause = "ticks-pause": "MPSSE opcode 8F pauses for 67 ns after every eight clocks.",
        OverheadGrows = "overhead-grows": "Each MPSSE command takes one clock period longer.",
    }
}

named! {
    /// The board between the wires and the panel's flex.
    Carrier, CARRIERS, "carrier" {
        Direct = "direct": "Nothing but wires.",
        DespiC02 = "despi-c02": "Good Display's DESPI-C02, which behaves as wires.",
        Weact = "weact": "WeAct's module, with a regulator and nothing in the signals.",
        Waveshare = "waveshare": "An older Waveshare board: RST low for 5 ms cuts the supply. Blocks reads.",
        WavesharePwr = "waveshare-pwr": "A Waveshare board whose PWR pin is on the power switch, or else tied high. Blocks reads.",
        AdafruitFriend = "adafruit-friend": "Adafruit's eInk Breakout Friend, with a one-way buffer. Blocks reads.",
    }
}

impl Carrier {
    /// Typical quiescent currents: an ME6216's on the WeAct, and an AP2112K's with an SRAM on the
    /// Adafruit. Waveshare's regulator and level shifter are a guess.
    pub(crate) fn amperes(self) -> f64 {
        match self {
            Self::Direct | Self::DespiC02 => 0.0,
            Self::Weact => 6e-6,
            Self::Waveshare | Self::WavesharePwr => 95e-6,
            Self::AdafruitFriend => 58e-6,
        }
    }

    pub(crate) fn shifts_levels(self) -> bool {
        matches!(
            self,
            Self::Waveshare | Self::WavesharePwr | Self::AdafruitFriend
        )
    }
}

named! {
    /// What may stand before an `=`.
    Key, KEYS, "key" {
        Panel = "panel": "The panel in the socket: a built-in panel's id, or `none`. Default: the panel under test.",
        Wiring = "wiring": "`eight` for the panel's eight wires and no extras, or `full` for a fully equipped rig. Default: full.",
        Carrier = "carrier": "The board that the panel sits on. Default: direct.",
        Reads = "reads": "Whether the panel's replies on SDA reach the adapter: `yes` or `no`. The default depends on the carrier.",
        Camera = "camera": "The camera: `good`, `poor` or `none`, or a good camera with a fault: `capped`, `frozen`, `clipping`, `moving` or `noisy`. Default: good on the full rig.",
 Glass = "glass": "A PNG file that is updated to show the picture on the glass.",
 Seed = "seed": "The random seed for the simulated panel (the unit), the noise and the USB delays. The same seed gives the same run. Default: 0.",
        Unit = "unit": "`slowest` simulates the slowest panel that `run` passes, at 0 °C unless `temp` is given. Default: `seeded`, a unit chosen by the seed.",
        Temp = "temp": "Ambient temperature, -55 to 125 °C. Default: 25.",
        Humidity = "humidity": "The room's relative humidity, 1 to 100 %. Default: 45.",
        StartTemp = "start-temp": "The starting temperature of the panel and the air round it, in a closed box. Both then drift to room temperature. Default: ambient.",
        ChamberFloor = "chamber-floor": "The chamber cannot get colder than this, in °C, whatever it is set to.",
        ChamberSilentAt = "chamber-silent-at": "From this simulated time on, the chamber ignores commands and does not answer.",
        ChamberAlarmAt = "chamber-alarm-at": "From this simulated time on, the chamber reports an alarm.",
        SerialNoise = "serial-noise": "The fraction of the instruments' replies, 0 to 1, that are garbled, late, short or refused.",
        RefreshScale = "refresh-scale": "Slows the controller's oscillator by this factor, 0.01 to 100.",
        WriteLimit = "write-limit": "The fastest clock at which the controller can be written, such as 12MHz.",
        ReadLimit = "read-limit": "The fastest clock at which the controller can be read.",
        CableLimit = "cable-limit": "The fastest clock that the wiring carries. Default: 30MHz.",
        Lm75Offset = "lm75-offset": "The error of the panel's LM75, in °C.",
        SensorOffset = "sensor-offset": "The error of the controller's own sensor, in °C. Default: within ±1, depending on the unit.",
        BusyDelay = "busy-delay": "The delay from a command to BUSY's edge, up to 1s. Default: 2 to 20 µs, depending on the unit.",
        ResetNeeds = "reset-needs": "The shortest reset pulse that this unit obeys, up to 1s.",
        ResetWait = "reset-wait": "After a reset, this unit ignores commands for this long, up to 1s.",
        Fault = "fault": "A fault to simulate, from `inkbench list faults`. May be repeated.",
        Spot = "spot": "A black spot of this diameter on the glass, 0.05 to 10 mm.",
 Ignores = "ignores": "An opcode, in hex, that this unit does not obey.",
        Garbles = "garbles": "An opcode, in hex, whose parameters this unit receives with bit 2 inverted.",
        Quirk = "quirk": "Reverses one of the simulator's assumptions about the hardware. May be repeated.",
        Overhead = "overhead": "The time that the adapter takes for each MPSSE command, 50ns to 650ns. Default: 200ns.",
        UsbJitter = "usb-jitter": "Each USB transfer takes 125 µs plus a random delay of up to this long. Default: 375us.",
        HostPause = "host-pause": "The host pauses for up to this long before or after 3 % of its USB calls.",
        UnplugAt = "unplug-at": "The adapter is pulled out at this simulated time, such as 2s.",
        UsbFaultAt = "usb-fault-at": "At this simulated time, a USB fault breaks the connection to the adapter, which stays plugged in.",
        AdapterVolts = "adapter-volts": "The adapter's own 3.3 V rail, 3 to 3.6 V. Default: 3.3.",
        Serial = "serial": "The adapter's serial number, up to 15 characters. It may be empty.",
        State = "state": "A folder in which the rig's physical state is saved, so that the next process continues from it.",
        Speed = "speed": "Run at this many times real time. Default: as fast as possible.",
        Clock = "clock": "`virtual` (the default), or `host` for real time, which also passes between calls to the rig, as on a bench.",
        Log = "log": "A .trace or .vcd file in which the simulator logs what the panel received.",
    }
}
