//! The cache of compiled cores, in the places where it goes wrong.

use crate::tools::Folder;

const VERIFY: &str = "lzwcore verify -b9 --ways 1";

/// With Verilator's runtime from the tests' own cache, which saves most of each build.
fn folder_with_cache() -> Folder {
    let folder = Folder::new();
    folder
        .run(&format!("{VERIFY} && mkdir 'a cache' && cp \"${{LZWCORE_CACHE:?}}\"/*.o 'a cache'"))
        .exits(0);
    folder
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn parallel_runs_share_it_damage_is_mended_and_it_stays_bounded() {
    let folder = folder_with_cache();
    let run = |line: &str| folder.run(&format!("export LZWCORE_CACHE=\"$PWD/a cache\"; {line}"));
    assert_eq!(
        run(&format!(
            "for n in 1 2 3; do {VERIFY} & done | grep -c '6 of 6'; ls a\\ cache/*.so | wc -l"
        ))
        .stdout(),
        "3\n1\n"
    );
    run(&format!("truncate -s 9000 a\\ cache/*.so && {VERIFY} && find a\\ cache -name '*.so' -size +50k | grep .")).exits(0);

    let old = format!("a cache/{}.so", "0".repeat(32));
    folder.write(&old, vec![0; 30 << 20]);
    folder.write("a cache/notes", vec![0; 30 << 20]);
    run(&format!(
        "touch -d 2001-01-01 a\\ cache/{{notes,000*.so}}; LZWCORE_CACHE_MB=20 {VERIFY} --format gif"
    ))
    .exits(0);
    assert!(!folder.path(&old).exists() && folder.path("a cache/notes").exists());
    assert_eq!(run("ls a\\ cache/*.so | wc -l").stdout(), "2\n");
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn it_need_not_be_writable_and_the_temporary_folder_may_have_a_space() {
    let folder = Folder::with("file", "");
    folder
        .run(&format!(
            "mkdir 'a b'; LZWCORE_CACHE=file/cache TMPDIR=\"$PWD/a b\" {VERIFY} && rmdir 'a b'"
        ))
        .exits(0);
}

#[test]
fn each_cause_is_printed_once() {
    let folder = Folder::with("data", "a");
    for line in [
        "PATH= lzwcore verify",
        "PATH= lzwcore simulate data --engine verilator",
        "TMPDIR=none LZWCORE_CACHE=data lzwcore verify",
    ] {
        let message = folder.run(line).exits(1).stderr();
        assert_eq!(
            message.to_lowercase().matches("no such file").count()
                + message.matches("not found").count(),
            1,
            "{message}"
        );
    }
}
