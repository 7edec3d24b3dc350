//! Logic 2's binary export: a folder with a `digital_N.bin` of edge times for each channel.

use std::ffi::OsStr;
use std::path::Path;

use inkbench_measure::Frequency;

use super::runs::MEMBER_TYPE;
use super::{
    Fields, MAGIC, Transition, Transitions, channel_number, default_name, merge, unknown_version,
};
use crate::VcdOrigin;
use crate::capture::timebase::{Grid, shifted, with_rounding};
use crate::capture::{Changes, Channel, Fault, Input, Lane, Layout, Reader, Timebase};
use crate::limits::MAX_CHANNELS;

const DIGITAL_TYPE: u32 = 0;
/// Beyond this, 11 days, a float of seconds no longer holds nanoseconds well.
const MOST_SECONDS: f64 = 1e6;

pub(crate) struct BinaryExport {
    files: Vec<(String, Input)>,
    /// The time of tick 0, in nanoseconds.
    origin: i64,
    rate: Option<Frequency>,
}

impl BinaryExport {
    /// `path` is the folder, or any one of its files. The input is the largest, to show progress by.
    pub fn open(path: &Path) -> Result<(Input, (Layout, Self)), Fault> {
        let files = files(path)?;
        let mut spans = Vec::new();
        for (name, input) in &files {
            let mut edges = Edges::open(name, input, 0)?;
            edges.next_chunk()?;
            spans.push((name, edges.now, edges.end, edges.rate_hz));
        }
        let largest = files
            .iter()
            .map(|it| &it.1)
            .max_by_key(|it| it.progress().length());
        let (Some(largest), Some(&(first, begin, end, rate_hz))) =
            (largest.cloned(), spans.first())
        else {
            return Err(Fault::new(
                "is a folder without a digital_N.bin of Logic 2's binary export",
                "give the path of a trace or a capture",
            ));
        };
        // A second export into one folder leaves the files of channels that it does not have.
        let differs = |it: &&(_, _, _, _)| {
            it.3 != rate_hz || rate_hz.is_none() && (it.1, it.2) != (begin, end)
        };
        if let Some((other, ..)) = spans.iter().find(differs) {
            return Err(Fault::new(
                format!(
                    "`{first}` and `{other}` differ in length or rate, so they are not of one capture"
                ),
                "export the capture into an empty folder",
            ));
        }
        let origin = spans.iter().map(|it| it.1).fold(0, i64::min);
        let rate = rate_hz.map(Frequency::from_hz);
        let channel = |(signal, (file, _)): (usize, &(String, _))| {
            let name = channel_number(file, "digital_").map(default_name);
            Channel::new(
                name.as_deref().unwrap_or(file.trim_end_matches(".bin")),
                signal,
            )
        };
        let channels = files.iter().enumerate().map(channel).collect();
        let mut layout = Layout::new(channels, 1.0, VcdOrigin::Sampled(rate));
        let names: Vec<_> = files.iter().map(|(name, _)| name.as_str()).collect();
        layout
            .notes
            .push(format!("read as one export: {}", names.join(", ")));
        layout
            .notes
            .extend((origin < 0).then(|| shifted(origin.unsigned_abs())));
        Ok((
            largest,
            (
                layout,
                Self {
                    files,
                    origin,
                    rate,
                },
            ),
        ))
    }
}

/// The export's digital channels. People rename them, since they hold no names.
fn files(path: &Path) -> Result<Vec<(String, Input)>, Fault> {
    let folder = match path.parent() {
        _ if path.is_dir() => path,
        _ if !path.is_file() => {
            return Err(Fault::new(
                "is one channel of a Saleae binary export, which cannot come through a pipe",
                "give the export's folder",
            ));
        }
        Some(parent) if parent != Path::new("") => parent,
        _ => Path::new("."),
    };
    let given = path.file_name().filter(|_| path.is_file());
    let mut files = Vec::new();
    for entry in folder.read_dir()? {
        let file = entry?.path();
        let name = file.file_name().unwrap_or_default().display().to_string();
        let is_given = file.file_name() == given;
        if !file.is_file() || !is_given && file.extension() != Some(OsStr::new("bin")) {
            continue;
        }
        let is_numbered = channel_number(&name, "digital_").is_some();
        let input = match Input::open(&file) {
            Err(_) if !is_numbered && !is_given => continue,
            input => input?,
        };
        let kind = input
            .head()
            .strip_prefix(MAGIC)
            .and_then(|rest| rest.get(4..8));
        if is_given || is_numbered || kind == Some(&DIGITAL_TYPE.to_le_bytes()) {
            files.push((name, input));
        }
        if files.len() > MAX_CHANNELS {
            return Err(Fault::new(
                format!("the export exceeds the limit of {MAX_CHANNELS} channels"),
                "export the capture into an empty folder",
            ));
        }
    }
    files.sort_by_key(|(name, _)| (channel_number(name, "digital_"), name.clone()));
    Ok(files)
}

/// One channel's file. Version 0 is one chunk without a rate. Times are in nanoseconds.
struct Edges {
    fields: Fields<Input>,
    version: u32,
    origin: i64,
    chunks_left: u64,
    edges_left: u64,
    rate_hz: Option<f64>,
    level: Option<bool>,
    now: i64,
    end: i64,
}

impl Edges {
    fn open(name: &str, input: &Input, origin: i64) -> Result<Self, Fault> {
        let mut fields = Fields::new(name, input.clone());
        let (version, kind) = fields.identity()?;
        let chunks_left = match (version, kind) {
            (0, DIGITAL_TYPE) => 1,
            (1, DIGITAL_TYPE) => fields.u64()?,
            (_, DIGITAL_TYPE) => return Err(unknown_version(name, version, "CSV")),
            (_, MEMBER_TYPE) => {
                let cause = format!("`{name}` was unpacked from a .sal");
                return Err(Fault::new(cause, "give the .sal itself"));
            }
            _ => {
                let cause = format!("`{name}` is an analog channel");
                return Err(Fault::new(
                    cause,
                    "export the digital channels, and give their folder",
                ));
            }
        };
        if chunks_left == 0 {
            return Err(fields.damaged("holds no samples"));
        }
        Ok(Self {
            fields,
            version,
            origin,
            chunks_left,
            edges_left: 0,
            rate_hz: None,
            level: None,
            now: i64::MIN,
            end: i64::MIN,
        })
    }

    fn time(&mut self) -> Result<i64, Fault> {
        match self.fields.f64()? {
            seconds if seconds.abs() <= MOST_SECONDS => Ok((seconds * 1e9).round() as i64),
            seconds => Err(self
                .fields
                .damaged(format!("gives {seconds:e} s as a time"))),
        }
    }

    fn next_chunk(&mut self) -> Result<(), Fault> {
        self.chunks_left -= 1;
        let level = self.fields.u32()?;
        self.level = Some(self.fields.level(level)?);
        if self.version == 1 {
            let hz = self.fields.rate()?;
            if self.rate_hz.replace(hz).is_some_and(|before| before != hz) {
                return Err(self.fields.damaged("changes its sample rate"));
            }
        }
        let (begin, end) = (self.time()?, self.time()?);
        if begin < self.end || end < begin {
            return Err(self.fields.damaged("has times that go back"));
        }
        (self.now, self.end, self.edges_left) = (begin, end, self.fields.u64()?);
        Ok(())
    }

    fn tick(&self, ns: i64) -> u64 {
        ns.saturating_sub(self.origin).max(0).unsigned_abs()
    }
}

impl Transitions for &mut Edges {
    fn next(&mut self) -> Result<Option<Transition>, Fault> {
        if self.edges_left > 0 {
            self.edges_left -= 1;
            let time = self.time()?;
            if time < self.now {
                return Err(self.fields.damaged("has times that go back"));
            }
            // The export's end is not rounded to a sample, so the last edge may lie just past it.
            (self.now, self.end) = (time, self.end.max(time));
            self.level = self.level.map(|level| !level);
        } else if self.chunks_left == 0 {
            return self.fields.expect_end().map(|()| None);
        } else if self.level.take().is_some() {
            // Between two chunks, data is missing.
            self.now = self.end;
        } else {
            self.next_chunk()?;
        }
        Ok(Some(Transition {
            tick: self.tick(self.now),
            level: self.level,
        }))
    }
}

impl Reader for BinaryExport {
    fn stream(&mut self, lanes: &[Lane], changes: &mut Changes<'_>) -> Result<Timebase, Fault> {
        let open = |lane: &Lane| {
            let (name, input) = &self.files[lane.signal];
            Edges::open(name, input, self.origin)
        };
        let mut channels = lanes.iter().map(open).collect::<Result<Vec<_>, _>>()?;
        let mut grid = Grid::new(1.0);
        let bits = lanes.iter().map(|lane| lane.bit);
        merge(bits.zip(&mut channels).collect(), changes, |tick| {
            if self.rate.is_none() {
                grid.edge(tick);
            }
        })?;
        let stated = self.rate.map(|rate| with_rounding(rate.period_ns(), 1.0));
        Ok(Timebase {
            sample_ns: stated.unwrap_or_else(|| grid.sample_ticks(1.0)),
            end: channels.iter().map(|it| it.tick(it.end)).max().unwrap_or(0),
        })
    }
}
