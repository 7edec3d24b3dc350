//! What Linux tells of attached adapters that FTDI's driver does not. Elsewhere it finds nothing.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::RigError;

pub const UDEV_RULES: &str = include_str!("../60-inkbench.rules");

pub struct Usb {
    devices: PathBuf,
    nodes: PathBuf,
}

/// An FT232H in `/sys/bus/usb/devices`.
pub struct Device {
    /// Such as `1-2.3`. Unlike the address, it lasts across replugging.
    pub port: String,
    #[cfg_attr(not(feature = "d2xx"), allow(dead_code))]
    pub serial: String,
    pub bus: u32,
    pub address: u32,
}

impl Usb {
    pub fn system() -> Self {
        Self {
            devices: "/sys/bus/usb/devices".into(),
            nodes: "/dev/bus/usb".into(),
        }
    }

    pub fn adapters(&self) -> Vec<Device> {
        let entries = fs::read_dir(&self.devices).into_iter().flatten().flatten();
        entries.filter_map(|entry| ft232h(&entry.path())).collect()
    }

    /// Why the adapter at `port`, or failing that any adapter, cannot be opened.
    pub fn obstacle(&self, port: Option<&str>) -> Option<RigError> {
        let mut adapters = self.adapters();
        if adapters.iter().any(|device| Some(&*device.port) == port) {
            adapters.retain(|device| Some(&*device.port) == port);
        }
        adapters.into_iter().find_map(|device| {
            let Device { port, .. } = device;
            let node = format!("{:03}/{:03}", device.bus, device.address);
            let opened = fs::File::options().write(true).open(self.nodes.join(node));
            let driver = fs::read_link(self.devices.join(format!("{port}:1.0/driver")));
            if opened.is_err_and(|error| error.kind() == ErrorKind::PermissionDenied) {
                Some(RigError::NoPermission)
            } else if driver.is_ok_and(|driver| driver.ends_with("ftdi_sio")) {
                Some(RigError::HeldByKernel { port })
            } else {
                None
            }
        })
    }
}

fn ft232h(folder: &Path) -> Option<Device> {
    let attribute = |name| {
        Some(
            fs::read_to_string(folder.join(name))
                .ok()?
                .trim()
                .to_owned(),
        )
    };
    if attribute("idVendor")? != "0403" || attribute("idProduct")? != "6014" {
        return None;
    }
    Some(Device {
        port: folder.file_name()?.to_str()?.to_owned(),
        serial: attribute("serial").unwrap_or_default(),
        bus: attribute("busnum")?.parse().ok()?,
        address: attribute("devnum")?.parse().ok()?,
    })
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn the_kernels_serial_driver_is_named_with_the_real_port() {
        let root = tempfile::tempdir().unwrap();
        let usb = Usb {
            devices: root.path().to_owned(),
            nodes: root.path().join("nodes"),
        };
        for (port, product) in [("1-2.3", "6014"), ("1-4", "6001")] {
            let folder = root.path().join(port);
            fs::create_dir(&folder).unwrap();
            let attributes = [("idVendor", "0403"), ("idProduct", product)];
            for (name, value) in attributes
                .into_iter()
                .chain([("busnum", "1"), ("devnum", "7")])
            {
                fs::write(folder.join(name), format!("{value}\n")).unwrap();
            }
        }
        assert_eq!(usb.adapters().len(), 1);
        assert_eq!(usb.obstacle(None), None);

        let interface = root.path().join("1-2.3:1.0");
        fs::create_dir(&interface).unwrap();
        std::os::unix::fs::symlink("../drivers/ftdi_sio", interface.join("driver")).unwrap();
        let hint = usb.obstacle(Some("1-2.3")).unwrap().hint().unwrap();
        assert!(hint.contains("echo -n 1-2.3:1.0 | sudo tee /sys/bus/usb/drivers/ftdi_sio/unbind"));
    }
}
