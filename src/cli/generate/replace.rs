//! What `generate` may replace in a folder. No edit is lost unless `--force` asks for that.

use crate::check::printable;
use crate::cli::output::note;
use anyhow::{Context, Result, bail};
use lzwcore_hw::{Design, ModuleName, seal};
use std::fs;
use std::path::{Path, PathBuf};

/// The files that are to be written, each with its text.
pub type Files = Vec<(PathBuf, String)>;

/// The text of a regular file that is not as `generate` wrote it.
pub fn edited(path: &Path) -> Result<Option<String>> {
    if !path.is_file() {
        return Ok(None);
    }
    let bytes = fs::read(path).with_context(|| printable(path))?;
    let text = String::from_utf8_lossy(&bytes);
    Ok((!text.is_empty() && !seal::is_sealed(&text)).then(|| text.into()))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_ascii_alphanumeric() && !"_*".contains(letter))
        .filter(|word| !word.is_empty())
}

fn without_comments(text: &str, opening: &str) -> String {
    text.lines().filter_map(|line| line.split(opening).next()).collect::<Vec<_>>().join("\n")
}

/// The core that is about to be written.
pub struct Target<'a> {
    pub design: &'a Design,
    pub name: &'a ModuleName,
    pub folder: &'a Path,
    pub has_external_rams: bool,
}

impl Target<'_> {
    pub fn path(&self, ending: &str) -> PathBuf {
        self.folder.join(format!("{}{ending}", self.name))
    }

    /// Why the core cannot be compiled with this file of RAM modules. A module's name holds its shape.
    fn misfit_of_rams(&self, text: &str) -> Option<String> {
        let code = without_comments(text, "//");
        let is_named = |module: &String| words(&code).any(|word| word == module);
        let mut modules = self.design.memories().into_iter().map(|memory| memory.module(self.name));
        match self.has_external_rams {
            true => modules.find(|it| !is_named(it)).map(|it| format!("it lacks the module {it}")),
            false => modules.find(is_named).map(|module| {
                format!("without --external-rams, the core defines the module {module} itself")
            }),
        }
    }

    /// Why these constraints are not those of the core's ports.
    fn misfit_of_constraints(&self, text: &str) -> Option<String> {
        let code = without_comments(text, "#");
        let lists = code.split("get_ports").skip(1).filter_map(|rest| {
            let rest = rest.trim_start();
            match rest.strip_prefix('{') {
                Some(list) => list.split('}').next(),
                None => rest.split([']', ' ']).next().filter(|it| !it.starts_with(['-', '$'])),
            }
        });
        let is_name = |word: &&str| word.starts_with(|letter: char| letter.is_ascii_alphabetic());
        let named: Vec<&str> = lists.flat_map(words).filter(is_name).collect();
        let selects = |pattern: &str, port: &str| match pattern.split_once('*') {
            Some((start, _)) => port.starts_with(start),
            None => pattern == port,
        };
        let ports = self.design.ports();
        if let Some(gone) =
            named.iter().find(|it| !ports.iter().any(|port| selects(it, &port.name)))
        {
            return Some(format!("it names the port {gone}, which the core does not have"));
        }
        // A port that the last core had may be left out on purpose, and so may all but the clock.
        let earlier = fs::read_to_string(self.path(".veo")).ok().filter(|_| named.len() > 1)?;
        let is_known = |port: &str| {
            earlier.contains(&format!(".{port}(")) || named.iter().any(|it| selects(it, port))
        };
        let new = ports.iter().find(|port| !is_known(&port.name))?;
        Some(format!("it lacks the core's new port {}", new.name))
    }

    /// Takes the user's own files out of `files`, and clears the way for the rest. After an error for an
    /// edited file, the folder is as it was.
    pub fn make_way(&self, files: &mut Files, is_forced: bool) -> Result<()> {
        let (rams, constraints) = (self.path("_rams.v"), self.path("_ooc.xdc"));
        let own = [
            (&rams, edited(&rams)?.map(|text| self.misfit_of_rams(&text))),
            (&constraints, edited(&constraints)?.map(|text| self.misfit_of_constraints(&text))),
        ];
        let mut obstacles = Vec::new();
        for (path, misfit) in &own {
            obstacles.extend(misfit.iter().flatten().map(|cause| {
                format!("{} has been edited, and no longer fits: {cause}", printable(path))
            }));
        }
        for (path, _) in files.iter().filter(|(path, _)| ![&rams, &constraints].contains(&path)) {
            obstacles.extend(edited(path)?.map(|_| {
                format!("{} has been edited, or is not from this release", printable(path))
            }));
        }
        if !is_forced && !obstacles.is_empty() {
            bail!(
                "nothing was written. {}. Choose another folder with -o, or give --force",
                obstacles.join("; ")
            );
        }
        if !self.has_external_rams && rams.is_file() && own[0].1.is_none() {
            // The core now has these modules itself, so they would be defined twice.
            fs::remove_file(&rams).with_context(|| printable(&rams))?;
        }
        for (path, misfit) in own {
            match misfit {
                Some(Some(_)) => set_aside(path)?,
                Some(None) if files.iter().any(|(own, _)| own == path) => {
                    files.retain(|(own, _)| own != path);
                    note(format_args!(
                        "lzwcore: note: {} has been edited, so it stays",
                        printable(path)
                    ));
                }
                _ => {}
            }
        }
        Ok(())
    }
}

fn set_aside(path: &Path) -> Result<()> {
    let mut names =
        (1..).map(|number| crate::cli::suffix::with_suffix(path, &format!("old{number}")));
    let free = names.find(|name| name.symlink_metadata().is_err()).context("no name is free")?;
    fs::rename(path, &free).with_context(|| printable(path))?;
    note(format_args!(
        "lzwcore: note: {} no longer fits, and is now {}",
        printable(path),
        printable(&free)
    ));
    Ok(())
}
