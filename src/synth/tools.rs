//! Finds and runs Yosys and nextpnr, native or from YoWASP.

use anyhow::{Context, Result, anyhow, bail};
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};

pub struct Tool {
    program: String,
}

fn how_to_install(name: &str) -> String {
    let alternative = if name == "yosys" { "" } else { " With --no-route, only Yosys is needed." };
    let system = match name {
        "nextpnr-himbaechel-gowin" | "nextpnr-nexus" => String::new(),
        _ => format!(", or with `sudo apt-get install {name}` where your release has it"),
    };
    format!("Install it with `pip install yowasp-{name}`{system}.{alternative}")
}

impl Tool {
    pub fn find(name: &str, prefer_yowasp: bool) -> Result<Tool> {
        let mut programs = [name.to_string(), format!("yowasp-{name}")];
        if prefer_yowasp {
            programs.reverse();
        }
        let path = std::env::var_os("PATH").unwrap_or_default();
        let exists = |program: &String| {
            std::env::split_paths(&path).any(|folder| folder.join(program).is_file())
        };
        let found = programs.into_iter().find(exists).map(|program| Tool { program });
        found.ok_or_else(|| anyhow!("`{name}` is not on the PATH. {}", how_to_install(name)))
    }

    pub fn is_yowasp(&self) -> bool {
        self.program.starts_with("yowasp-")
    }

    pub fn version(&self) -> String {
        let output = Command::new(&self.program).arg("-V").stdin(Stdio::null()).output();
        let text = output.map(|output| [output.stdout, output.stderr].concat()).unwrap_or_default();
        String::from_utf8_lossy(&text).lines().next().unwrap_or(&self.program).into()
    }

    /// Runs in `folder`, since YoWASP sees only relative paths, and leaves all output in `log`.
    pub fn run(&self, folder: &Path, log: &str, arguments: &[&str]) -> Result<()> {
        let file = File::create(folder.join(log))?;
        let mut command = Command::new(&self.program);
        command
            .args(arguments)
            .current_dir(folder)
            .stdin(Stdio::null())
            .stdout(file.try_clone()?)
            .stderr(file);
        if !command.status().with_context(|| format!("cannot run `{}`", self.program))?.success() {
            let text = String::from_utf8_lossy(&fs::read(folder.join(log))?).into_owned();
            let lines: Vec<&str> = text.lines().collect();
            bail!(
                "`{}` failed:\n{}",
                self.program,
                lines[lines.len().saturating_sub(10)..].join("\n")
            );
        }
        Ok(())
    }
}
