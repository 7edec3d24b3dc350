//! An instrument that answers from a table, in order and in virtual time. Any other request fails the test.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use inkbench_cable::{Clock, LineSettings, SerialError, SerialHost, SerialLine};
use inkbench_instruments::{
    Chamber, ChamberSpec, InstrumentError, Meter, MeterSpec, Supply, SupplySpec,
};

const LATENCY: Duration = Duration::from_millis(20);

/// Given a reply's number, may change it, and returns how much later it comes.
type Tamper = Box<dyn FnMut(usize, &mut Vec<u8>) -> Duration + Send>;

#[derive(Default)]
pub struct State {
    now: Duration,
    table: HashMap<Vec<u8>, Vec<u8>>,
    /// A request, and the row of the table that it changes.
    effects: Vec<[Vec<u8>; 3]>,
    coming: VecDeque<(Duration, u8)>,
    tamper: Option<Tamper>,
    pub echoes: bool,
    pub unplugged: bool,
    pub opened: Option<(String, LineSettings)>,
    pub requests: Vec<(Duration, Vec<u8>)>,
    pub replies: Vec<Vec<u8>>,
}

#[derive(Clone, Default)]
pub struct Script(Arc<Mutex<State>>);

impl Script {
    pub fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap()
    }

    pub fn with(self, request: impl AsRef<[u8]>, reply: impl AsRef<[u8]>) -> Self {
        self.state()
            .table
            .insert(request.as_ref().into(), reply.as_ref().into());
        self
    }

    pub fn with_hex(self, request: &str, reply: &str) -> Self {
        self.with(hex(request), hex(reply))
    }

    /// Takes `setting` in silence, and from then on answers `query` with `reply`.
    pub fn after(self, setting: &str, query: &str, reply: &str) -> Self {
        self.state()
            .effects
            .push([setting.into(), query.into(), reply.into()]);
        self.with(setting, "")
    }

    pub fn tamper(&self, tamper: impl FnMut(usize, &mut Vec<u8>) -> Duration + Send + 'static) {
        self.state().tamper = Some(Box::new(tamper));
    }

    pub fn heard(&self, request: impl AsRef<[u8]>) -> bool {
        self.state()
            .requests
            .iter()
            .any(|(_, sent)| sent == request.as_ref())
    }

    /// The text requests that are not queries.
    pub fn settings(&self) -> Vec<String> {
        let state = self.state();
        let texts = state
            .requests
            .iter()
            .map(|(_, sent)| String::from_utf8_lossy(sent));
        texts
            .filter(|text| !text.contains('?'))
            .map(|text| text.trim_end().into())
            .collect()
    }

    /// The least time from the reply to a request that `matters` until the next request.
    pub fn least_gap(&self, matters: impl Fn(&[u8]) -> bool) -> Duration {
        let state = self.state();
        let pairs = state.requests.windows(2).filter(|pair| matters(&pair[0].1));
        pairs
            .map(|pair| pair[1].0 - pair[0].0 - LATENCY)
            .min()
            .unwrap()
    }

    pub fn chamber(&self, keys: &str) -> Result<Box<dyn Chamber>, InstrumentError> {
        let spec: ChamberSpec = toml::from_str(&format!("port = 'sim'\n{keys}")).unwrap();
        spec.open(&mut self.clone(), Arc::new(self.clone()))
    }

    pub fn supply(&self, keys: &str) -> Result<Box<dyn Supply>, InstrumentError> {
        let spec: SupplySpec = toml::from_str(&format!("port = 'sim'\n{keys}")).unwrap();
        spec.open(&mut self.clone(), Arc::new(self.clone()))
    }

    pub fn meter(&self, keys: &str) -> Result<Box<dyn Meter>, InstrumentError> {
        let text = format!("kind = 'scpi'\nport = 'sim'\n{keys}");
        let spec: MeterSpec = toml::from_str(&text).unwrap();
        spec.open(&mut self.clone(), Arc::new(self.clone()))
    }
}

impl Clock for Script {
    fn now(&self) -> Duration {
        self.state().now
    }

    fn sleep(&self, time: Duration) {
        self.state().now += time;
    }

    fn is_virtual(&self) -> bool {
        true
    }
}

impl SerialHost for Script {
    fn open(&mut self, port: &str, line: LineSettings) -> Result<Box<dyn SerialLine>, SerialError> {
        self.state().opened = Some((port.into(), line));
        Ok(Box::new(self.clone()))
    }
}

impl SerialLine for Script {
    fn write(&mut self, request: &[u8]) -> Result<(), SerialError> {
        let known = self.state().table.get(request).cloned();
        let mut reply = known.unwrap_or_else(|| panic!("unexpected {}", request.escape_ascii()));
        let state = &mut *self.state();
        if state.unplugged {
            return Err(SerialError::Disconnected);
        }
        state.requests.push((state.now, request.into()));
        for [_, query, reply] in state.effects.iter().filter(|effect| effect[0] == request) {
            state.table.insert(query.clone(), reply.clone());
        }
        if state.echoes {
            state
                .coming
                .extend(request.iter().map(|&byte| (state.now, byte)));
        }
        if !reply.is_empty() {
            let number = state.replies.len();
            state.replies.push(reply.clone());
            let delay = state
                .tamper
                .as_mut()
                .map(|tamper| tamper(number, &mut reply));
            let due = state.now + LATENCY + delay.unwrap_or_default();
            state
                .coming
                .extend(reply.into_iter().map(|byte| (due, byte)));
        }
        Ok(())
    }

    /// One byte at a time, the hardest case for framing.
    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, SerialError> {
        let state = &mut *self.state();
        match state.coming.front() {
            Some(&(due, byte)) if due <= state.now + timeout => {
                state.coming.pop_front();
                state.now = state.now.max(due);
                buffer[0] = byte;
                Ok(1)
            }
            _ => {
                state.now += timeout;
                Ok(0)
            }
        }
    }
}

pub fn hex(text: &str) -> Vec<u8> {
    text.split_whitespace()
        .map(|byte| u8::from_str_radix(byte, 16).unwrap())
        .collect()
}

#[track_caller]
pub fn assert_fails<T>(result: Result<T, InstrumentError>, words: &str) {
    let message = result.err().expect("it should have failed").to_string();
    assert!(message.contains(words), "{message}");
}
