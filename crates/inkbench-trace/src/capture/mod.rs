//! Logic-analyser captures. Each reader streams level changes into a [`Sink`], and keeps none.

mod channels;
mod dsl;
mod export;
mod levels;
mod names;
mod spi;
mod timebase;
mod vcd;

use std::io::{self, Read};

use inkbench_input::InputError;
use inkbench_measure::Frequency;

use self::channels::Channel;
pub use self::channels::{ChannelMap, Wiring};
pub(crate) use self::dsl::Archive;
pub use self::levels::Role;
use self::levels::{Levels, Sink};
pub use self::spi::{Framing, Protocol};
use self::timebase::Timebase;
use crate::{Trace, VcdOrigin};

/// Why a file cannot be used. [`Fault::in_file`] adds its name.
#[derive(Debug)]
pub(crate) struct Fault {
    cause: String,
    advice: String,
}

impl Fault {
    pub fn new(cause: impl Into<String>, advice: impl Into<String>) -> Self {
        Self {
            cause: cause.into(),
            advice: advice.into(),
        }
    }

    fn too_long(cause: String) -> Self {
        Self::new(
            cause,
            "check that the channels are the right ones, or save a shorter part of the capture",
        )
    }

    pub fn in_file(self, name: &str) -> InputError {
        InputError::new(self.cause)
            .in_file(name)
            .with_help(self.advice)
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::new(
            format!("cannot be read: {error}"),
            "check the path, and that it is a file that you may read",
        )
    }
}

/// What a file says of itself ahead of its samples.
struct Layout {
    channels: Vec<Channel>,
    tick_ns: f64,
    origin: VcdOrigin,
}

enum Reader {
    Dsl(dsl::Dsl),
    Vcd(vcd::Vcd),
}

/// A capture whose header has been read.
pub struct Capture {
    name: String,
    layout: Layout,
    reader: Reader,
}

/// A capture as a trace, with what the user should know about its decoding.
#[derive(Debug)]
pub struct Decoded {
    pub trace: Trace,
    /// The rate that the grid of its edges suggests, if the file states none.
    pub inferred_rate: Option<Frequency>,
    pub framing: Framing,
}

impl Capture {
    pub(crate) fn dsl(name: &str, archive: Archive) -> Result<Self, Fault> {
        let (layout, reader) = dsl::Dsl::open(archive)?;
        Ok(Self {
            name: name.to_owned(),
            layout,
            reader: Reader::Dsl(reader),
        })
    }

    pub(crate) fn vcd(name: &str, input: Box<dyn Read>) -> Result<Self, Fault> {
        let (layout, reader) = vcd::Vcd::open(input)?;
        Ok(Self {
            name: name.to_owned(),
            layout,
            reader: Reader::Vcd(reader),
        })
    }

    /// Chooses a channel for each wire. The clock and data are always needed.
    pub fn wiring(&self, map: Option<&ChannelMap>, needs_dc: bool) -> Result<Wiring, InputError> {
        let required = &[Role::Sck, Role::Sda, Role::Dc][..2 + usize::from(needs_dc)];
        Wiring::choose(&self.layout.channels, map, required)
            .map_err(|fault| fault.in_file(&self.name))
    }

    pub fn decode(self, wiring: &Wiring, protocol: &Protocol) -> Result<Decoded, InputError> {
        let Layout {
            tick_ns, origin, ..
        } = self.layout;
        let mut decoder = spi::Decoder::new(protocol, wiring, tick_ns);
        let decoded = self
            .reader
            .stream(wiring, &mut decoder)
            .and_then(|timebase| {
                let (trace, framing) = decoder.finish(timebase, origin != VcdOrigin::Drawn)?;
                Ok(Decoded {
                    trace: Trace {
                        simulated: origin == VcdOrigin::Simulator,
                        ..trace
                    },
                    inferred_rate: (origin == VcdOrigin::Sampled(None))
                        .then(|| Frequency::from_hz(1e9 / timebase.sample_ns)),
                    framing,
                })
            });
        decoded.map_err(|fault| fault.in_file(&self.name))
    }
}

impl Reader {
    fn stream(self, wiring: &Wiring, sink: &mut impl Sink) -> Result<Timebase, Fault> {
        match self {
            Self::Dsl(reader) => reader.stream(wiring, sink),
            Self::Vcd(reader) => reader.stream(wiring, sink),
        }
    }
}
