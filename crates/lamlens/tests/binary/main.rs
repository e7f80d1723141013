//! Tests of the real binary: as a command, and as a server over pipes.

mod cases;
mod client;
mod command_line;
mod docs;
mod expectations;
mod limits;
mod protocol;
mod reasoning;
mod server;
mod type_notation;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;

fn repository() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn lamlens() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lamlens"));
    command.current_dir(repository()).env_remove("CLICOLOR_FORCE").env_remove("LAMLENS_LOG");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

struct Finished {
    status: i32,
    stdout: String,
    stderr: String,
}

fn execute(arguments: &[&str], input: impl AsRef<[u8]>) -> Finished {
    let mut child = lamlens().args(arguments).spawn().unwrap();
    // A command that doesn't read its input may have ended already.
    _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Finished { status: output.status.code().unwrap_or_else(|| panic!("killed: {stderr}")), stdout, stderr }
}

fn run_json(program: &str, fuel: u64) -> Value {
    let finished = execute(&["run", "--json", "--fuel", &fuel.to_string(), "-"], program);
    serde_json::from_str(&finished.stdout).unwrap_or_else(|_| panic!("no JSON: {}", finished.stderr))
}
