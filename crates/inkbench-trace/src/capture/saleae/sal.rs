//! Logic 2's `.sal`: a zip with `meta.json`, and a `digital-N.bin` for each channel.

use std::io::Read;

use inkbench_measure::Frequency;
use zip::ZipArchive;

use super::meta::Meta;
use super::runs::{Runs, Track};
use super::{LOGIC, channel_number, default_name, merge};
use crate::VcdOrigin;
use crate::capture::archive::Archive;
use crate::capture::{Changes, Channel, Fault, Input, Lane, Layout, Reader, Timebase};
use crate::limits::{MAX_CHANNELS, MAX_SAL_CHANNEL_BYTES, MAX_SAL_META_BYTES};

pub(crate) struct Sal {
    /// Its clones share the list of members, and each can be inside another one.
    archive: ZipArchive<Input>,
    sample_ns: f64,
}

impl Sal {
    pub fn open(mut archive: Archive) -> Result<(Layout, Self), Fault> {
        let mut json = Vec::new();
        LOGIC.read_member(&mut archive, "meta.json", MAX_SAL_META_BYTES, &mut json)?;
        let meta: Meta =
            serde_json::from_slice(&json).map_err(|error| LOGIC.unreadable("meta.json", error))?;
        let mut archive = ZipArchive::new(archive.into_inner().into_inner())
            .map_err(|error| LOGIC.damaged(error))?;
        let numbers = archive
            .file_names()
            .filter_map(|name| channel_number(&name.ok()?, "digital-"));
        let mut numbers: Vec<_> = numbers.collect();
        numbers.sort_unstable();
        if numbers.len() > MAX_CHANNELS {
            return Err(LOGIC.damaged(format!("it exceeds the limit of {MAX_CHANNELS} channels")));
        }
        let rates = numbers
            .iter()
            .map(|&number| Ok(runs(&mut archive, number)?.rate_hz));
        let rate = match &rates.collect::<Result<Vec<_>, Fault>>()?[..] {
            [] => {
                return Err(Fault::new(
                    "this Logic 2 capture has no digital channels",
                    "record the panel's wires as digital channels",
                ));
            }
            [hz, others @ ..] if others.iter().all(|other| other == hz) => Frequency::from_hz(*hz),
            _ => return Err(LOGIC.damaged("its channels differ in sample rate")),
        };
        let channel = |&number: &usize| {
            Channel::new(meta.name(number).unwrap_or(&default_name(number)), number)
        };
        let channels = numbers.iter().map(channel).collect();
        let sample_ns = rate.period_ns();
        let mut layout = Layout::new(channels, sample_ns, VcdOrigin::Sampled(Some(rate)));
        layout.suggested = meta.roles();
        layout
            .suggested
            .retain(|(_, number)| numbers.contains(number));
        Ok((layout, Self { archive, sample_ns }))
    }
}

fn runs(archive: &mut ZipArchive<Input>, number: usize) -> Result<Runs<impl Read>, Fault> {
    let name = format!("digital-{number}.bin");
    let member = (archive.by_name(&name)).map_err(|error| LOGIC.unreadable(&name, error))?;
    let size = member.size();
    if size > MAX_SAL_CHANNEL_BYTES {
        return Err(Fault::too_long(format!(
            "its member `{name}` is over the limit of {} MiB",
            MAX_SAL_CHANNEL_BYTES >> 20
        )));
    }
    Runs::open(&name, member.take(size + 1))
}

impl Reader for Sal {
    fn stream(&mut self, lanes: &[Lane], changes: &mut Changes<'_>) -> Result<Timebase, Fault> {
        let mut archives = vec![[self.archive.clone(), self.archive.clone()]; lanes.len()];
        let mut tracks = Vec::new();
        for (lane, [first, second]) in lanes.iter().zip(&mut archives) {
            tracks.push(Track {
                runs: runs(first, lane.signal)?,
                scout: runs(second, lane.signal)?,
            });
        }
        let bits = lanes.iter().map(|lane| lane.bit);
        merge(bits.zip(&mut tracks).collect(), changes, |_| {})?;
        Ok(Timebase {
            sample_ns: self.sample_ns,
            end: tracks.iter().map(|it| it.runs.end()).max().unwrap_or(0),
        })
    }
}
