//! `compress` and `decompress` against the habits of compress(1).

use crate::codec::files;
use crate::data;
use crate::tools::{Folder, LZWCORE, pipe};
use std::os::unix::process::ExitStatusExt;
use std::time::Duration;

fn text() -> Vec<u8> {
    data::text(50_000, 1)
}

fn folder() -> Folder {
    Folder::with("notes", text())
}

#[test]
fn a_file_becomes_dot_z_and_comes_back_with_its_mode_and_times() {
    let folder = folder();
    let stat = "stat -c '%a %Y' notes*";
    let before = folder.run(&format!("chmod 640 notes; touch -d 2001-02-03 notes; {stat}")).bytes();
    assert_eq!(folder.run(&format!("lzwcore compress notes && {stat}")).bytes(), before);
    assert_eq!(folder.names(), ["notes.Z"]);
    assert!(folder.run("gzip -dc notes.Z").bytes() == text());
    assert_eq!(folder.run(&format!("lzwcore decompress notes && {stat}")).bytes(), before);
    assert_eq!((folder.names(), folder.read("notes")), (vec!["notes".into()], text()));
    assert_eq!(
        folder.run("lzwcore compress notes -o copy && stat -c '%a %Y' copy").bytes(),
        before
    );
}

#[test]
fn the_flags_combine_as_scripts_write_them() {
    let folder = folder();
    assert_eq!(folder.run("lzwcore compress -cfb12 notes").bytes()[2], 0x8c);
    assert_eq!(folder.run("lzwcore compress -b 10 -b 11 -c -c -- notes").bytes()[2], 0x8b);
    folder.run("lzwcore compress -kv notes").fails(0, "notes: Compression: ");
    assert!(folder.run("lzwcore compress -dc notes.Z notes.Z").bytes() == text().repeat(2));
    folder.run("lzwcore compress --format rrlzw -o packed notes && lzwcore decompress packed -o back && cmp back notes").exits(0);
    folder
        .run("lzwcore compress --format recycle back && lzwcore decompress back && cmp back notes")
        .exits(0);
    assert_eq!(folder.names(), ["back", "notes", "notes.Z", "packed"]);
}

#[test]
fn the_rarer_flags_of_ncompress_are_accepted() {
    let folder = folder();
    let usual = folder.run("lzwcore compress -c notes").bytes();
    for flags in ["-q", "-s", "-n", "-F", "-R", "-vq", "-vs"] {
        let run = folder.run(&format!("lzwcore compress -c {flags} notes"));
        assert!(run.stderr().is_empty() && run.bytes() == usual, "{flags}");
    }
    folder.run("lzwcore compress -cqv notes").fails(0, "Compression: ");
    folder
        .run("mkdir tree; echo a > tree/tiny; lzwcore compress -FR tree && gzip -t tree/tiny.Z")
        .exits(0);
}

#[test]
fn a_stream_without_block_mode_is_one_that_gzip_reads() {
    let edges = (255..=259).map(data::unrepeating);
    for (data, bits) in edges
        .map(|data| (data, 16))
        .chain([9, 10, 12, 16].map(|bits| (data::mixed(400_000, 1), bits)))
    {
        let stream = pipe(&format!("lzwcore compress -fC -b{bits}"), &data).bytes();
        assert_eq!(stream[2], bits);
        assert!(
            pipe("gzip -d", &stream).bytes() == data
                && pipe("lzwcore decompress -C", &stream).bytes() == data
        );
    }
    pipe("lzwcore compress -C --format gif", b"").fails(1, "applies to z");
    pipe("lzwcore compress -C --when-full reset", b"").fails(1, "no CLEAR");
}

#[test]
fn gzips_other_suffixes_are_decompressed_in_place() {
    let folder = folder();
    folder
        .run("lzwcore compress notes && for name in a.z b.taz c.taZ d.z; do cp notes.Z $name; done")
        .exits(0);
    folder.run("echo other | gzip > e.z; lzwcore decompress a.z b.taz c.taZ && lzwcore decompress -r .").exits(0);
    assert_eq!(folder.names(), ["a", "b.tar", "c.tar", "d", "e.z", "notes"]);
    assert!(folder.read("b.tar") == text());
}

#[test]
fn many_files_share_their_syncs_and_no_source_goes_before_its_result_is_durable() {
    let folder = Folder::new();
    (0..200).for_each(|index| folder.write(&format!("tree/{index}"), [b'a'; 200]));
    folder
        .run("strace -f -o log -e trace='/sync|rename|unlink' $LZWCORE compress -r tree")
        .exits(0);
    let log = folder.text("log");
    let mut steps: Vec<_> = log
        .lines()
        .filter_map(|line| {
            ["sync", "rename", "unlink"].into_iter().find(|call| line.contains(call))
        })
        .collect();
    assert!(log.matches("sync").count() < 5, "{log}");
    steps.dedup();
    assert_eq!(steps, ["sync", "rename", "sync", "unlink"]);
    assert_eq!(
        folder.run("ulimit -n 30; lzwcore decompress -r tree && cat tree/* | wc -c").stdout(),
        "40000\n"
    );
}

#[test]
fn it_answers_to_the_three_classic_names() {
    let folder = folder();
    folder
        .run(&format!(
            "mkdir bin; for name in compress uncompress zcat; do ln -s {LZWCORE:?} bin/$name; done"
        ))
        .exits(0);
    assert!(folder.run("bin/compress notes && bin/zcat notes").bytes() == text());
    assert!(
        folder.run("bin/uncompress notes.Z && bin/compress < notes | bin/uncompress").bytes()
            == text()
    );
    assert_eq!(folder.names(), ["bin", "notes"]);
}

#[test]
fn exit_statuses_are_those_of_compress() {
    for arguments in [
        "tiny",
        "-f tiny",
        "-c tiny",
        "< tiny",
        "-f < tiny",
        "notes tiny",
        "missing",
        "missing notes",
        "-d notes",
        "-dc < empty",
        "-x",
        "done.Z",
        "-dc done.Z",
    ] {
        let outcome = |program: &str| {
            let folder = folder();
            folder.run("echo a > tiny; touch empty; echo plain > done.Z").exits(0);
            (folder.run(&format!("{program} {arguments}")).0.status.code(), folder.names())
        };
        assert_eq!(outcome("lzwcore compress"), outcome("compress"), "{arguments}");
    }
}

#[test]
fn nothing_is_overwritten_without_force() {
    let folder = folder();
    folder.write("notes.Z", "precious");
    folder.run("lzwcore compress notes").fails(1, "notes.Z already exists");
    folder.run("lzwcore compress notes -o notes.Z").fails(1, "notes.Z already exists");
    folder.run("lzwcore compress -f notes -o notes").fails(1, "would replace an input");
    assert_eq!((folder.text("notes.Z"), folder.read("notes")), ("precious".into(), text()));
    assert!(folder.run("lzwcore compress -f notes && gzip -dc notes.Z").bytes() == text());
}

#[test]
fn links_devices_and_containers_are_not_replaced() {
    let folder = folder();
    folder.write("picture.Z", files::gif(&[(1, 1, 8, b"\0\x03\x04\x04")]));
    folder
        .run("ln -s notes soft; cp notes one; ln one two; mkfifo pipe; ln -s elsewhere notes.Z")
        .exits(0);
    let before = folder.run("ls -li").bytes();
    folder.run("lzwcore compress -f soft").fails(1, "symbolic link");
    folder.run("lzwcore compress one").fails(1, "1 other links");
    folder.run("lzwcore compress -f pipe").fails(1, "not a regular file");
    folder.run("lzwcore compress -f notes").fails(1, "notes.Z exists and is not a regular file");
    folder.run("lzwcore decompress -f picture.Z").fails(1, "never replaced");
    folder.run("cat pipe > /dev/null & lzwcore compress -f notes -o pipe && wait && touch -r notes.Z -hc pipe").exits(0);
    let names = |listing: Vec<u8>| {
        String::from_utf8(listing)
            .unwrap()
            .lines()
            .map(|line| line.split_whitespace().take(3).collect())
            .collect::<Vec<String>>()
    };
    assert_eq!(names(folder.run("ls -li").bytes()), names(before));
}

#[test]
fn recursion_and_odd_names() {
    let folder = folder();
    let listing = "find tree -type f | sort";
    let before = folder
        .run(&format!(
            r"mkdir -p tree/sub; cp notes 'tree/a b'; cp notes $'tree/sub/\xff-'; {listing}"
        ))
        .bytes();
    folder.run("lzwcore compress tree").fails(1, "-r");
    assert_eq!(
        folder.run(&format!("lzwcore compress -r tree && {listing}")).bytes(),
        b"tree/a b.Z\ntree/sub/\xff-.Z\n"
    );
    assert_eq!(
        folder
            .run(&format!("lzwcore decompress -r tree && cmp notes tree/sub/* && {listing}"))
            .bytes(),
        before
    );
}

#[test]
fn a_failure_leaves_the_source_and_nothing_else() {
    let folder = folder();
    folder.run("ulimit -f 4; lzwcore compress notes").fails(1, "notes.Z: File too large");
    folder.run("lzwcore compress -c notes > /dev/full").fails(1, "No space left");
    assert_eq!((folder.names(), folder.read("notes")), (vec!["notes".into()], text()));

    let damaged = [pipe("lzwcore compress", &text()).bytes(), vec![0xff; 9]].concat();
    let folder = Folder::with("bad.Z", &damaged);
    folder.run("lzwcore decompress bad.Z").fails(1, "cannot occur here (at bit ");
    folder.run("lzwcore decompress --max-output 1K bad.Z -o out").fails(1, "limit of 1024 bytes");
    assert_eq!((folder.names(), folder.read("bad.Z")), (vec!["bad.Z".into()], damaged));
}

#[test]
fn a_signal_leaves_the_source_and_nothing_else() {
    let folder = Folder::new();
    folder.run("truncate -s 100G sparse").exits(0);
    let mut child = folder.command("exec $LZWCORE compress sparse").spawn().unwrap();
    while folder.names().len() < 2 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(5));
    }
    folder.run(&format!("kill -TERM {}", child.id())).exits(0);
    assert_eq!((child.wait().unwrap().signal(), folder.names()), (Some(15), vec!["sparse".into()]));
}

#[test]
fn no_binary_goes_to_a_terminal() {
    let shown =
        folder().run("script -qec \"$LZWCORE compress -c notes\" /dev/null").exits(1).stdout();
    assert!(shown.contains("not written to a terminal") && shown.is_ascii(), "{shown}");
}

#[test]
fn more_than_padding_after_a_bare_stream_is_reported_and_kept() {
    for format in ["tiff", "gif", "pdf"] {
        let folder = Folder::new();
        folder.run(&format!("printf abc | lzwcore compress --format {format} -fo one")).exits(0);
        let decompress = format!("lzwcore decompress --format {format}");
        let padded = folder.run(&format!("(cat one; printf 'x\\0\\0\\r\\n') | {decompress}"));
        assert_eq!((padded.stderr(), padded.bytes()), (String::new(), b"abc".into()));
        let cause = format!("ends after {} bytes, and what follows", folder.read("one").len());
        let more = folder.run(&format!("(cat one; echo other data) | tee two.lzw | {decompress}"));
        assert_eq!(more.fails(1, &cause).stdout(), "abc");
        folder.run(&format!("{decompress} two.lzw")).fails(1, "kept");
        assert_eq!(folder.names(), ["one", "two", "two.lzw"]);
    }
}

#[test]
fn decompress_writes_what_a_pipe_has_brought_before_it_waits() {
    for format in ["tiff", "gif", "z"] {
        // The writer goes on only when the first byte has come out.
        let line = format!(
            "seq 100 | lzwcore compress --format {format} -fo all; mkfifo go
            (head -c 8 all; read -r -t 20 <>go || echo late >&2; tail -c +9 all) |
            lzwcore decompress --format {format} | (dd bs=1 count=1 status=none; echo 1<>go; cat) | cmp - <(seq 100)"
        );
        assert_eq!(Folder::new().run(&line).exits(0).stderr(), "", "{format}");
    }
}
