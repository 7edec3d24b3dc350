//! A coordinator, an exporter and an SSH server on loopback, in front of two simulated rigs.

use std::fs::{self, File};
use std::net::TcpListener;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::folder::Folder;

pub const CHECKOUT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
pub const PLACES: [&str; 2] = ["rig-a", "rig-b"];
/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// Stands in front of inkbench on the bench host, so its journal owes nothing to inkbench's lock.
/// It waits while there is a file called `hold`.
const DOORMAN: &str = r#"#!/bin/sh
place=$(basename "$4" .toml)
echo "enter $place" >>"$HOME/journal"
while [ -e "$HOME/hold" ]; do sleep 0.1; done
case "$*" in
*--serial=unrecorded*) false ;;
*) sh -c 'echo $$ >"$0"; exec "$HOME/inkbench" "$@"' "$HOME/$place.pid" "$@" ;;
esac
code=$?
echo "leave $place" >>"$HOME/journal"
exit $code
"#;

pub fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(started.elapsed() < PATIENCE, "never happened: {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// A process whose output goes to a file, and which does not outlive the test.
pub struct Process {
    pub child: Child,
    log: tempfile::NamedTempFile,
}

impl Process {
    pub fn start(command: &mut Command) -> Self {
        let log = tempfile::NamedTempFile::new().unwrap();
        let output = || File::options().append(true).open(&log).unwrap();
        let child = (command.stdin(Stdio::null()).stdout(output()))
            .stderr(output())
            .spawn()
            .unwrap_or_else(|error| panic!("{command:?}: {error}"));
        Self { child, log }
    }

    pub fn output(&self) -> String {
        fs::read_to_string(&self.log).unwrap()
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    /// Waits for a line with `text`, and returns the next word; `None` if the process ends first.
    pub fn word_after(&mut self, text: &str) -> Option<String> {
        eventually(text, || {
            let (running, output) = (self.is_running(), self.output());
            let line = (output.split_once(text)).and_then(|(_, rest)| rest.split_once('\n'));
            let word = line.and_then(|(line, _)| line.split(' ').next());
            (word.is_some() || !running).then(|| word.map(str::to_owned))
        })
    }

    #[track_caller]
    pub fn exits(&mut self, code: i32) -> String {
        let status = eventually("an exit", || self.child.try_wait().unwrap());
        assert_eq!(status.code(), Some(code), "{}", self.output());
        self.output()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if std::thread::panicking() {
            eprintln!("--- process {}\n{}", self.child.id(), self.output());
        }
    }
}

pub struct Lab {
    servers: Vec<Process>,
    coordinator: String,
    /// The bench account's home.
    pub host: Folder,
    pub client: Folder,
}

impl Lab {
    pub fn open() -> Self {
        let mut lab = Self {
            servers: Vec::new(),
            coordinator: String::new(),
            host: Folder::new(),
            client: Folder::new(),
        };
        let mut coordinator = lab.start("labgrid-coordinator", &["-l", "127.0.0.1:0"]);
        lab.install_rigs();
        let user = lab.start("id", &["-un"]).exits(0);
        let port = lab.serve_ssh(user.trim());
        lab.coordinator = coordinator.word_after("listening on ").unwrap();

        let shipped = fs::read_to_string(format!("{CHECKOUT}/labgrid/exporter.yaml")).unwrap();
        let account = format!("port: {port}, username: '{}'", user.trim());
        assert_eq!(shipped.matches("port: 22, username: rig").count(), 2);
        let exported = shipped.replace("port: 22, username: rig", &account);
        lab.client.write("exporter.yaml", exported);
        let mut exporter = lab.start(
            "labgrid-exporter",
            &["-n", "bench1", "--hostname", "127.0.0.1", "exporter.yaml"],
        );
        std::thread::scope(|scope| {
            let lab = &lab;
            for place in PLACES {
                scope.spawn(move || {
                    lab.labgrid(&format!("-p {place} create"));
                    lab.labgrid(&format!("-p {place} add-match bench1/{place}/*"));
                    lab.labgrid(&format!("-p {place} set-tags panel=ed029tc1"));
                });
            }
        });
        eventually("both rigs exported", || {
            assert!(exporter.is_running());
            (lab.labgrid("resources").matches("NetworkService").count() == 2).then_some(())
        });
        lab.servers.extend([exporter, coordinator]);
        lab
    }

    fn install_rigs(&self) {
        let host = &self.host;
        for folder in ["bin", "rigs"] {
            fs::create_dir(host.path(folder)).unwrap();
        }
        std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_inkbench"), host.path("inkbench")).unwrap();
        host.write("bin/inkbench", DOORMAN);
        fs::set_permissions(host.path("bin/inkbench"), fs::Permissions::from_mode(0o755)).unwrap();
        for place in PLACES {
            let state = host.path(place);
            let adapter = format!("sim:panel=ed029tc1,speed=30,state={}", state.display());
            let rig = format!("adapter = '{adapter}'\nunits.slow = 'refresh-scale=1.3'");
            host.write(&format!("rigs/{place}.toml"), rig);
        }
    }

    fn serve_ssh(&mut self, user: &str) -> u16 {
        let home = self.host.0.path().display().to_string();
        for key in ["host-key", "user-key"] {
            let file = format!("{home}/{key}");
            (self.start(
                "ssh-keygen",
                &["-q", "-t", "ed25519", "-N", "", "-f", &file],
            ))
            .exits(0);
        }
        let host_key = self.host.read("host-key.pub");
        self.host.write("known-hosts", format!("bench {host_key}"));
        let config = format!(
            "IdentityFile {home}/user-key\nIdentityAgent none\nHostKeyAlias bench\n\
             UserKnownHostsFile {home}/known-hosts\nKexAlgorithms curve25519-sha256\n"
        );
        self.client.write("ssh-config", config);
        if user == "root" {
            // Only root's server separates privileges, in this empty folder.
            fs::create_dir_all("/run/sshd").unwrap();
        }
        // Without PAM, it also turns away a root whose password is locked.
        let shadow = fs::read_to_string("/etc/shadow").unwrap_or_default();
        let locked = user == "root" && shadow.starts_with("root:!");
        let pam = if locked { "yes" } else { "no" };
        // Another test may take the port between the look and the server's start.
        for _ in 0..5 {
            let address = TcpListener::bind("127.0.0.1:0")
                .unwrap()
                .local_addr()
                .unwrap();
            let config = format!(
                "ListenAddress {address}\nHostKey {home}/host-key\nPidFile none\nUsePAM {pam}\n\
                 AuthorizedKeysFile {home}/user-key.pub\nAuthenticationMethods publickey\n\
                 StrictModes no\nPermitUserRC no\nSetEnv HOME={home} PATH={home}/bin:/usr/bin:/bin\n"
            );
            self.host.write("sshd-config", config);
            let config = format!("{home}/sshd-config");
            let mut sshd = self.start("/usr/sbin/sshd", &["-D", "-e", "-f", &config]);
            let listens = sshd.word_after("Server listening on ").is_some();
            self.servers.push(sshd);
            if listens {
                return address.port();
            }
        }
        panic!("sshd does not start");
    }

    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let labgrid = std::env::var("INKBENCH_LABGRID")
            .expect("INKBENCH_LABGRID names the folder with labgrid-client: see .ci/run");
        let mut command = Command::new(program.as_ref());
        command
            .current_dir(&self.client.0)
            .env_clear()
            .env("PATH", format!("{labgrid}:/usr/bin:/bin"))
            .env("LG_COORDINATOR", &self.coordinator)
            .env("INKBENCH_SSH", "ssh -F ssh-config");
        command
    }

    fn start(&self, program: &str, arguments: &[&str]) -> Process {
        Process::start(self.command(program).args(arguments))
    }

    pub fn labgrid(&self, arguments: &str) -> String {
        let arguments: Vec<_> = arguments.split(' ').collect();
        self.start("labgrid-client", &arguments).exits(0)
    }

    /// The words of `arguments`, then each of `whole` as one argument.
    pub fn job(&self, arguments: &str, whole: &[&str]) -> Process {
        let arguments: Vec<_> = arguments.split(' ').chain(whole.iter().copied()).collect();
        self.start(&format!("{CHECKOUT}/labgrid/job.py"), &arguments)
    }

    pub fn journal(&self) -> String {
        fs::read_to_string(self.host.path("journal")).unwrap_or_default()
    }

    /// The simulator's own account of a place's panel.
    pub fn panel(&self, place: &str) -> Value {
        let state = fs::read_to_string(self.host.path(place).join("simulator.json"));
        serde_json::from_str(&state.unwrap_or_default())
            .map_or(Value::Null, |state: Value| state["panel"].clone())
    }
}
