"""Drives one simulated instrument with a published client, and prints what the client made of it.

Usage: clients.py PORT-NAME DEVICE
"""

import sys


def watlow(device: str) -> None:
    from watlow_f4.watlow_f4 import WatlowF4

    chamber = WatlowF4(device)
    chamber.instrument.serial.timeout = 10
    chamber.temperature_setpoint = -10.0
    print(chamber.temperature, chamber.temperature_setpoint)


def espec(device: str) -> None:
    import pyvisa
    from espec_pr3j import EspecPr3j, OperationMode

    chamber = EspecPr3j(
        resource_path=f"ASRL{device}::INSTR",
        resource_manager=pyvisa.ResourceManager("@py"),
    )
    # This client cannot read a negative number, not even the lower limit.
    chamber.set_temperature_limits(upper_limit=60, lower_limit=0)
    chamber.set_target_temperature(40)
    state = chamber.get_test_area_state()
    target = chamber.get_temperature_status().target_temperature
    chamber.set_mode(OperationMode.CONSTANT)
    print(state.current_temperature, state.current_humidity, target)


def korad(device: str) -> None:
    from koradctl.port import get_port
    from koradctl.psu import PowerSupply

    port = get_port(device)
    # The client asks again after this, and would take two replies for one.
    port.timeout = 1
    supply = PowerSupply(port)
    supply.set_voltage_setpoint(3.3)
    supply.set_current_setpoint(0.1)
    supply.set_output_state(True)
    volts, limit = supply.get_output_voltage(), supply.get_current_setpoint()
    print(volts.value, limit.value, supply.get_output_state())


def visa_options(read_termination: str) -> dict[str, str | int]:
    return {
        "visa_library": "@py",
        "read_termination": read_termination,
        "write_termination": "\n",
        "timeout": 10_000,
    }


def supply(device: str) -> None:
    from pymeasure.instruments.keysight import KeysightE3631A

    instrument = KeysightE3631A(f"ASRL{device}::INSTR", **visa_options("\n"))
    output = instrument.ch_1
    output.voltage_setpoint = 3.3
    output.current_limit = 0.1
    output.output_enabled = True
    print(output.voltage, output.current_limit, output.output_enabled)
    print(instrument.check_errors())


def meter(device: str) -> None:
    from pymeasure.instruments.hp import HP34401A

    instrument = HP34401A(f"ASRL{device}::INSTR", **visa_options("\r\n"))
    instrument.remote_control_enabled = True
    instrument.function_ = "DCI"
    instrument.range_ = 0.01
    instrument.nplc = 1
    print(instrument.function_, instrument.nplc, f"{instrument.reading * 1e3:.2f} mA")
    print(instrument.check_errors())


if __name__ == "__main__":
    clients = {
        "sim:watlow-f4": watlow,
        "sim:espec": espec,
        "sim:korad": korad,
        "sim:scpi-supply": supply,
        "sim:scpi-meter": meter,
    }
    clients[sys.argv[1]](sys.argv[2])
