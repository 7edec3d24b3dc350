## One group for each rig on this bench host. labgrid reads this file as a Jinja template:
## a comment starts with two #, and `hostname` is the exporter's --hostname.
##
## NetworkService is this host's own SSH server, and the account that runs inkbench.
## USBDebugger is the FT232H, by its USB socket: see ID_PATH in `udevadm info`.
## A simulated rig needs no USBDebugger.

rig-a:
  NetworkService: {address: "{{ hostname }}", port: 22, username: rig}
  USBDebugger:
    match: {ID_PATH: "pci-0000:00:14.0-usb-0:3.1"}

rig-b:
  NetworkService: {address: "{{ hostname }}", port: 22, username: rig}
  USBDebugger:
    match: {ID_PATH: "pci-0000:00:14.0-usb-0:3.2"}
