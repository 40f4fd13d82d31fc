//! The shape of the source: layers without circles, and blocks that fit on a screen or two.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

type Module = Vec<String>;

/// Each file under `folder`, by its module path.
fn modules(folder: &Path, prefix: &Module, all: &mut BTreeMap<Module, String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let inner = [&prefix[..], &[stem.into()]].concat();
        if path.is_dir() {
            modules(&path, &inner, all);
        } else if path.extension().is_some_and(|extension| extension == "rs") && stem != "main" {
            let own = if matches!(stem, "mod" | "lib") { prefix.clone() } else { inner };
            all.insert(own, std::fs::read_to_string(&path).unwrap());
        }
    }
}

fn crate_at(folder: &str) -> BTreeMap<Module, String> {
    let mut all = BTreeMap::new();
    modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), &Vec::new(), &mut all);
    all
}

/// The paths of a `use` tree, such as `a::{b, c::d}`.
fn leaves(tree: &str) -> Vec<String> {
    let Some((stem, rest)) = tree.split_once('{') else {
        return vec![tree.split(" as ").next().unwrap().trim().into()];
    };
    let mut depth = 0;
    let branches = rest.trim_end().strip_suffix('}').unwrap().split(|letter| {
        depth += i32::from(letter == '{') - i32::from(letter == '}');
        letter == ',' && depth == 0
    });
    branches
        .filter(|branch| !branch.trim().is_empty())
        .flat_map(leaves)
        .map(|leaf| format!("{}{leaf}", stem.trim()))
        .collect()
}

/// What a file imports, and whether it passes it on.
fn imports(own: &Module, text: &str) -> Vec<(Module, bool)> {
    let text = text.split("#[cfg(test)]").next().unwrap();
    let mut all = Vec::new();
    for (opening, is_export) in
        [("\nuse ", false), ("\npub use ", true), ("\npub(crate) use ", true)]
    {
        for leaf in
            text.split(opening).skip(1).flat_map(|rest| leaves(rest.split(';').next().unwrap()))
        {
            let mut path = own.clone();
            for part in leaf.split("::") {
                match part {
                    "crate" => path.clear(),
                    "super" => drop(path.pop()),
                    "self" => {}
                    _ => path.push(part.into()),
                }
            }
            all.push((path, is_export));
        }
    }
    let is_path = |letter: char| letter.is_alphanumeric() || "_:".contains(letter);
    let code = text.lines().filter(|line| !line.contains("//") && !line.contains("use "));
    for path in code.flat_map(|line| line.split(|letter| !is_path(letter))) {
        let inline = path.strip_prefix("crate::");
        all.extend(inline.map(|path| (path.split("::").map(String::from).collect(), false)));
    }
    all
}

/// The file that defines what `path` names.
fn home(all: &BTreeMap<Module, String>, path: &[String]) -> Module {
    let length = (0..=path.len()).rev().find(|length| all.contains_key(&path[..*length])).unwrap();
    let module = path[..length].to_vec();
    let passed_on = imports(&module, &all[&module]).into_iter().find(|(source, is_export)| {
        *is_export && source.last() == path.get(length) && source[..] != path[..=length]
    });
    passed_on.map_or(module, |(source, _)| home(all, &source))
}

/// What is left of `needs` once all that lies on no circle is taken away.
fn circles(mut needs: BTreeMap<Module, BTreeSet<Module>>) -> Vec<Module> {
    while let Some(free) = needs.keys().find(|own| {
        needs[*own].iter().all(|other| !needs.contains_key(other))
            || needs.values().all(|needs| !needs.contains(*own))
    }) {
        needs.remove(&free.clone());
    }
    needs.into_keys().collect()
}

#[test]
fn neither_files_nor_folders_import_each_other_in_a_circle() {
    for folder in ["codec/src", "files/src", "hw/src", "sim/src", "src"] {
        let all = crate_at(folder);
        let needs = |(own, text): (&Module, &String)| {
            let used = imports(own, text).into_iter().filter(|(_, is_export)| !is_export);
            (
                own.clone(),
                used.map(|(path, _)| home(&all, &path)).filter(|other| other != own).collect(),
            )
        };
        let files: BTreeMap<Module, BTreeSet<Module>> = all.iter().map(needs).collect();
        assert!(
            files.values().map(BTreeSet::len).sum::<usize>() > files.len(),
            "no imports were found"
        );
        // An import joins the two entries of the deepest folder that holds both files.
        let mut entries = BTreeMap::<Module, BTreeSet<Module>>::new();
        for (own, other) in files.iter().flat_map(|(own, all)| all.iter().map(move |it| (own, it)))
        {
            if let Some(depth) = own.iter().zip(other).position(|(left, right)| left != right) {
                entries.entry(own[..=depth].to_vec()).or_default().insert(other[..=depth].to_vec());
            }
        }
        assert_eq!([circles(files), circles(entries)].concat(), Vec::<Module>::new(), "{folder}");
    }
}

#[test]
fn no_update_body_has_more_than_100_lines() {
    let mut bodies = 0;
    for (module, text) in crate_at("hw/src") {
        for body in text.split("    fn update(&mut self) {\n").skip(1) {
            let lines = body.lines().take_while(|line| *line != "    }").count();
            println!("{lines:3} {}", module.join("::"));
            assert!(lines <= 100, "{module:?}: {lines}");
            bodies += 1;
        }
    }
    assert!(bodies > 20);
}
