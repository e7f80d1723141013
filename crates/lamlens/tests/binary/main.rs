//! Tests of the real binary: as a command, and as a server over pipes.

mod blackboard;
mod blanks;
mod by_hand;
mod calculi;
mod cases;
mod client;
mod command_line;
mod cost;
mod docs;
mod expectations;
mod features;
mod formatting;
mod grading;
mod handouts;
mod imports;
mod limits;
mod modules;
mod moves;
mod notes;
mod protocol;
mod reasoning;
mod renaming;
mod saved_files;
mod server;
mod showing;
mod slides;
mod unsound;
mod windows;
mod worksheets;

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;

const FUEL: u64 = 2_000_000;

fn repository() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn lamlens() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lamlens"));
    command
        .current_dir(repository())
        .env_remove("CLICOLOR_FORCE")
        .env_remove("LAMLENS_LOG");
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

struct Finished {
    status: i32,
    stdout: String,
    stderr: String,
}

fn execute(arguments: &[&str], input: impl AsRef<[u8]>) -> Finished {
    finish(lamlens().args(arguments), input)
}

fn finish(command: &mut Command, input: impl AsRef<[u8]>) -> Finished {
    let mut child = command.spawn().unwrap();
    // A command that doesn't read its input may have ended already.
    _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Finished {
        status: output
            .status
            .code()
            .unwrap_or_else(|| panic!("killed: {stderr}")),
        stdout,
        stderr,
    }
}

fn run_json(program: &str, fuel: u64) -> Value {
    let finished = execute(
        &["run", "--json", "--fuel", &fuel.to_string(), "-"],
        program,
    );
    serde_json::from_str(&finished.stdout)
        .unwrap_or_else(|_| panic!("no JSON: {}", finished.stderr))
}

/// A temporary folder of files.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(
            tempfile::Builder::new()
                .prefix("lamlens")
                .tempdir()
                .unwrap(),
        );
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    fn uri(&self, name: &str) -> String {
        url::Url::from_file_path(self.path(name)).unwrap().into()
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.0.path().join(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn execute(&self, arguments: &[&str]) -> Finished {
        finish(lamlens().current_dir(self.0.path()).args(arguments), "")
    }
}
