//! The C library.

use super::{ROOT, cases, install_c};
use crate::tools::Folder;

#[test]
fn the_documented_header_is_that_of_the_source() {
    let config = cbindgen::Config::from_file(format!("{ROOT}/bindings/c/cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new()
        .with_config(config)
        .with_src(format!("{ROOT}/bindings/c/src/lib.rs"));
    let mut header = Vec::new();
    let path = format!("{ROOT}/bindings/c/lzwcore.h");
    builder.generate().unwrap().write(&mut header);
    if std::env::var_os("LZWCORE_REWRITE_DOCS").is_some() {
        std::fs::write(&path, &header).unwrap();
    }
    assert!(
        std::fs::read(path).unwrap() == header,
        "lzwcore.h is out of date; LZWCORE_REWRITE_DOCS=1 scripts/test documented"
    );
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn both_libraries_agree_with_the_command_and_refuse_bad_calls() {
    let folder = Folder::new();
    let setting = install_c(&folder);
    let compile =
        format!("gcc -std=c99 -pedantic -Wall -Wextra -Werror {ROOT:?}/tests/bindings/client.c");
    for line in [
        format!(
            "{compile} -fsanitize=address,undefined -fno-sanitize-recover=all -o shared $(pkg-config --cflags --libs lzwcore)"
        ),
        format!(
            "{compile} -o static $(pkg-config --cflags --libs --static lzwcore | sed s/-llzwcore/-l:liblzwcore.a/)"
        ),
        "g++ -Wall -Werror -fsyntax-only -x c++ prefix/include/lzwcore.h".into(),
        "./shared".into(),
    ] {
        folder.run(&format!("{setting} {line}")).exits(0);
    }
    for case in cases(&folder) {
        for program in [&format!("{setting} ./shared"), "./static"] {
            let run =
                folder.run(&format!("{program} '{}' {} found", case.options, case.input)).exits(0);
            assert_eq!(
                run.stdout(),
                format!("{} {}\n", case.figures["cycles"], case.figures["codes"]),
                "{}",
                case.options
            );
            assert!(folder.read("found") == case.output, "{}", case.options);
        }
    }
}
