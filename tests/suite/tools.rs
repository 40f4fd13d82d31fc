//! Runs the command and the outside tools. A tool that is missing fails the test.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

pub const LZWCORE: &str = env!("CARGO_BIN_EXE_lzwcore");

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Run(pub Output);

impl Run {
    pub fn stdout(&self) -> String {
        String::from_utf8_lossy(&self.0.stdout).into()
    }

    pub fn stderr(&self) -> String {
        String::from_utf8_lossy(&self.0.stderr).into()
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Run {
        let text = self.stdout();
        let tail: Vec<&str> = text.lines().rev().take(30).collect();
        let tail: Vec<&str> = tail.into_iter().rev().collect();
        assert_eq!(
            self.0.status.code(),
            Some(status),
            "{:.3000}\n{}",
            tail.join("\n"),
            self.stderr()
        );
        self
    }

    #[track_caller]
    pub fn bytes(self) -> Vec<u8> {
        self.exits(0).0.stdout
    }

    #[track_caller]
    pub fn json(self) -> serde_json::Value {
        serde_json::from_slice(&self.bytes()).unwrap()
    }

    #[track_caller]
    pub fn fails(self, status: i32, cause: &str) -> Run {
        assert!(self.stderr().contains(cause), "{:?} lacks {cause:?}", self.stderr());
        self.exits(status)
    }
}

/// An empty folder to work in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Folder {
        let folder = Folder::new();
        folder.write(name, content);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(&self.0).unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().to_string_lossy().into()).collect();
        names.sort();
        names
    }

    /// A shell line, in which `lzwcore` is the command under test.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new("bash");
        command.args([
            "-o",
            "pipefail",
            "-c",
            &format!("lzwcore() {{ \"$LZWCORE\" \"$@\"; }}; {line}"),
        ]);
        command.env("LZWCORE", LZWCORE).current_dir(&self.0);
        command
    }

    pub fn run(&self, line: &str) -> Run {
        self.pipe(line, &[])
    }

    pub fn pipe(&self, line: &str, input: &[u8]) -> Run {
        let mut child = self
            .command(line)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let run = std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            Run(child.wait_with_output().unwrap())
        });
        assert_ne!(
            run.0.status.code(),
            Some(127),
            "a tool is missing; scripts/test installs it: {}",
            run.stderr()
        );
        run
    }
}

pub fn run(line: &str) -> Run {
    Folder::new().run(line)
}

pub fn pipe(line: &str, input: &[u8]) -> Run {
    Folder::new().pipe(line, input)
}

/// Checks a generated part of a page, which with `LZWCORE_REWRITE_DOCS` is written instead.
#[track_caller]
pub fn check_generated(page: &str, name: &str, content: &str) {
    let path = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(page);
    let text = std::fs::read_to_string(&path).unwrap();
    let opening = format!("<!-- {name} -->\n");
    let (before, rest) = text.split_once(&opening).unwrap();
    let (found, after) = rest.split_once("<!-- end -->").unwrap();
    if std::env::var_os("LZWCORE_REWRITE_DOCS").is_some() {
        std::fs::write(path, format!("{before}{opening}{content}<!-- end -->{after}")).unwrap();
    } else {
        assert_eq!(
            found, content,
            "{page} is out of date; LZWCORE_REWRITE_DOCS=1 scripts/test documented"
        );
    }
}
