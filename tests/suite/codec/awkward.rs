//! Containers with the oddities and injuries that real producers cause.

use super::files::{self, Tag, TiffBuilder, deflated, pdf_of, stream_object};
use crate::data::{self, mutated};
use crate::seeded;
use crate::tools::{Folder, pipe, run};
use lzwcore::{Format, Options, compress, container};
use proptest::prelude::*;
use std::io::Read;

const WHOLE: Option<&str> = None;

fn pixels(seed: u64) -> Vec<u8> {
    data::text(240, seed)
}

fn codes(data: &[u8], format: Format) -> Vec<u8> {
    compress(data, &Options::new(format)).unwrap()
}

fn replaced(file: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let at = file.windows(old.len()).position(|bytes| bytes == old).unwrap();
    [&file[..at], new, &file[at + old.len()..]].concat()
}

/// What the library delivers, and whether it says that something is lost.
fn salvaged(file: &[u8]) -> (Vec<u8>, bool) {
    let Ok(salvage) = container::salvage(file, None) else { return (Vec::new(), true) };
    let mut output = Vec::new();
    let mut has_lost = !salvage.losses.is_empty();
    assert_eq!(container::streams(file).is_err(), has_lost);
    for stream in &salvage.streams {
        has_lost |= stream.reader().unwrap().read_to_end(&mut output).is_err();
    }
    (output, has_lost)
}

/// Every verb and the library give `expected`: all of it, or with a `loss` at least that much.
#[track_caller]
fn check(file: &[u8], expected: &[u8], loss: Option<&str>) {
    let folder = Folder::with("file", file);
    let status = i32::from(loss.is_some());
    let is_right =
        |output: &[u8]| output.starts_with(expected) && (loss.is_some() || output == expected);
    let (output, has_lost) = salvaged(file);
    assert!(is_right(&output) && has_lost == loss.is_some(), "{} bytes, {has_lost}", output.len());
    for verb in ["decompress -f file -o out", "simulate --core decoder file -o out"] {
        folder.run(&format!("rm -f out; lzwcore {verb}")).fails(status, loss.unwrap_or(""));
        assert!(is_right(&std::fs::read(folder.path("out")).unwrap_or_default()), "{verb}");
    }
    let table =
        folder.run("lzwcore verify --core decoder file").fails(status, loss.unwrap_or("")).stdout();
    assert!(!table.contains("MISMATCH") && !table.contains("plain data"), "{table}");
}

/// A TIFF's directory for `pixels(seed)`, as `edit` leaves it.
fn page(tiff: &mut TiffBuilder, seed: u64, next: u32, edit: impl FnOnce(&mut Vec<Tag>)) -> u32 {
    let strip = codes(&pixels(seed), Format::Tiff);
    let mut tags = files::strip_tags(20, 12, 5, tiff.data(&strip), strip.len());
    edit(&mut tags);
    tiff.directory(&tags, next)
}

fn one_page(edit: impl FnOnce(&mut Vec<Tag>)) -> Vec<u8> {
    let mut tiff = TiffBuilder::new();
    let first = page(&mut tiff, 1, 0, edit);
    tiff.finish(first)
}

fn pyramid() -> Vec<u8> {
    let mut tiff = TiffBuilder::new();
    let last = page(&mut tiff, 4, 0, |_| {});
    let smallest = page(&mut tiff, 3, 0, |_| {});
    let smaller = page(&mut tiff, 2, smallest, |_| {});
    let first = page(&mut tiff, 1, last, |tags| tags.push((330, 13, smaller)));
    tiff.finish(first)
}

#[test]
fn a_tiffs_sub_directories_follow_their_page() {
    check(&pyramid(), &[1, 2, 3, 4].map(pixels).concat(), WHOLE);
    // As in a DNG, the page itself is a preview that is not compressed.
    let mut tiff = TiffBuilder::new();
    let real = page(&mut tiff, 2, 0, |_| {});
    let preview = [files::strip_tags(1, 1, 1, 0, 1), vec![(330, 4, real)]].concat();
    let first = tiff.directory(&preview, 0);
    check(&tiff.finish(first), &pixels(2), WHOLE);
    check(&one_page(|tags| tags.push((330, 4, 1 << 30))), &pixels(1), Some("sub-directory 1"));
}

#[test]
fn odd_tiff_tags() {
    let edits: [fn(&mut Vec<Tag>); 6] = [
        |tags| tags.retain(|tag| tag.0 != 279),
        |tags| tags[7].2 = 0,
        |tags| tags.insert(1, (256, 4, 3)),
        |tags| tags.iter_mut().for_each(|tag| tag.1 = 9),
        |tags| tags.push((284, 2, 0x41)),
        |tags| tags.push((266, 99, 2)),
    ];
    for edit in edits {
        check(&one_page(edit), &pixels(1), WHOLE);
    }
}

#[test]
fn a_tiff_chain_that_loops_is_cut_or_leaves_the_file() {
    let file = one_page(|_| {});
    let pointing_to = |next: &[u8]| [&file[..file.len() - 4], next].concat();
    check(&pointing_to(&file[4..8]), &pixels(1), WHOLE);
    check(&pointing_to(&[]), &pixels(1), WHOLE);
    check(&pointing_to(&[0, 0, 0, 1]), &pixels(1), Some("page 2 lies past the end"));
    let cut = [&pointing_to(&(file.len() as u32).to_le_bytes())[..], &[9, 0, 0, 1, 4, 0]].concat();
    check(&cut, &pixels(1), Some("page 2 is cut short"));
}

fn animation() -> Vec<u8> {
    let frames = [1, 2, 3].map(|seed| codes(&pixels(seed), Format::Gif));
    files::gif(&frames.each_ref().map(|codes| (20, 12, 8, &codes[..])))
}

#[test]
fn stray_bytes_in_a_gif_lose_nothing() {
    let file = animation();
    let all = [1, 2, 3].map(pixels).concat();
    check(&replaced(&file, b"\0\x21\xfe", b"\0\0\x07junk\x21\xfe"), &all, WHOLE);
    check(&[&file[..file.len() - 1], b"\0\0oops"].concat(), &all, WHOLE);
    check(&file[..file.len() - 2], &all, WHOLE);
}

#[test]
fn a_gif_that_is_cut_gives_the_frames_before() {
    let file = animation();
    check(&file[..file.len() - 40], &[1, 2].map(pixels).concat(), Some("frame 3"));
    let all = [1, 2, 3].map(pixels).concat();
    for length in 6..file.len() {
        let (output, has_lost) = salvaged(&file[..length]);
        // A file that ends just after a frame, or a comment, cannot be told from a shorter one.
        assert!(all.starts_with(&output) && (has_lost || output.len() % 240 == 0), "{length}");
    }
}

#[test]
fn a_bad_frame_does_not_hide_the_next() {
    let good = codes(&pixels(1), Format::Gif);
    check(
        &files::gif(&[(20, 12, 8, &[0x00, 0xff, 0xff]), (20, 12, 8, &good)]),
        &pixels(1),
        Some("frame 1"),
    );
}

fn lzw(seed: u64) -> Vec<u8> {
    codes(&pixels(seed), Format::Pdf)
}

fn two_streams() -> Vec<u8> {
    files::pdf(&[("/Filter /LZWDecode", &lzw(1)), ("/Filter /LZWDecode", &lzw(2))])
}

#[test]
fn a_pdfs_offsets_lengths_and_tokens_may_be_off() {
    let file = two_streams();
    let all = [1, 2].map(pixels).concat();
    let length = format!("/Length {}", lzw(1).len());
    for (old, new) in [
        ("%PDF", "HTTP/1.1 200 OK\r\n\r\n%PDF"),
        ("4 0 obj", "% moved\n4 0 obj"),
        (&length, ""),
        (&length, "/Length 7"),
        (&length, "/Length 99999"),
        ("/Filter", "/Odd 1.2.3 ) /Other -- /Filter"),
        ("startxref\n", "startxref\n1"),
    ] {
        check(&replaced(&file, old.as_bytes(), new.as_bytes()), &all, WHOLE);
    }
}

#[test]
fn a_pdfs_filter_chains() {
    let rows: Vec<u8> = lzw(1).chunks(9).flat_map(|row| [&[0], row].concat()).collect();
    let predicted = stream_object(
        "/Filter [/FlateDecode /LZWDecode] /DecodeParms [5 0 R null]",
        &deflated(&rows),
    );
    check(
        &pdf_of("", &[predicted, b"<< /Predictor 12 /Columns 6 0 R >>".into(), b"9".into()]),
        &pixels(1),
        WHOLE,
    );
    check(&files::pdf(&[("/Filter [/Crypt /LZWDecode]", &lzw(1))]), &pixels(1), WHOLE);
    check(
        &files::pdf(&[("/Filter [/LZWDecode /LZWDecode]", &codes(&lzw(1), Format::Pdf))]),
        &pixels(1),
        WHOLE,
    );
}

fn with_inline_image() -> Vec<u8> {
    let content =
        [b"(BI) Tj q BI /W 20 /H 12 /BPC 8 /CS /G /F /LZW ID ", &lzw(2)[..], b" EI Q"].concat();
    pdf_of(
        "/Contents 4 0 R",
        &[
            stream_object("/Filter /FlateDecode", &deflated(&content)),
            stream_object("/Filter /LZWDecode", &lzw(1)),
        ],
    )
}

#[test]
fn a_pdfs_inline_images_follow_its_streams() {
    check(&with_inline_image(), &[1, 2].map(pixels).concat(), WHOLE);
}

#[test]
fn a_pdf_that_qpdf_has_packed_or_encrypted() {
    let folder = Folder::with("plain.pdf", with_inline_image());
    for options in [
        "--object-streams=generate",
        "--linearize",
        "--encrypt '' owner 256 --",
        "--allow-weak-crypto --encrypt '' owner 40 --",
    ] {
        // qpdf keeps only what the page refers to, which is the inline image.
        let file =
            folder.run(&format!("qpdf --stream-data=preserve {options} plain.pdf -")).bytes();
        check(&file, &pixels(2), WHOLE);
    }
    let locked = folder.run("qpdf --encrypt user owner 256 -- plain.pdf -").bytes();
    check(&locked, b"", Some("password"));
}

#[test]
fn what_a_pdf_has_lost_is_named() {
    let mut broken = deflated(&lzw(2));
    broken[20] ^= 0x55;
    let file = files::pdf(&[
        ("/Filter [/FlateDecode /LZWDecode]", &broken),
        ("/Filter /LZWDecode", &lzw(1)),
    ]);
    check(&file, &pixels(1), Some("object 4: its Flate data"));
    let file = two_streams();
    check(&replaced(&file, b"4 0 obj\n<<", b"4 0 obj\n<< ("), &pixels(2), Some("object 4"));
    check(&replaced(&file, b"4 0 obj", b"4 0 xxx"), &pixels(2), Some("object 4"));
    check(&file[..file.len() - 300], &pixels(1), Some("cut short"));
}

#[test]
fn text_that_speaks_of_a_pdf_is_plain_data() {
    let table = pipe("lzwcore verify --core decoder -", b"Each file opens with %PDF-1.7, it says.")
        .exits(0)
        .stdout();
    assert!(table.contains("plain data"), "{table}");
}

#[test]
fn a_file_has_one_budget() {
    let bomb = deflated(&deflated(&vec![0; 60 << 20]));
    let many = vec![("/Filter [/FlateDecode /FlateDecode /LZWDecode]", &bomb[..]); 30];
    let packs =
        vec![("/Type /ObjStm /N 0 /First 0 /Filter [/FlateDecode /FlateDecode]", &bomb[..]); 30];
    for file in [files::pdf(&many), files::pdf(&packs)] {
        pipe("ulimit -v 500000; lzwcore decompress > /dev/null", &file)
            .fails(1, "budget of 160 MiB");
        pipe("ulimit -v 100000; lzwcore decompress --max-output 1K", &file)
            .fails(1, "budget of 16 MiB");
    }
}

#[test]
#[ignore = "needs LZWCORE_DATA"]
fn corpus_every_awkward_file_gives_its_status_and_its_bytes() {
    let folder = data::folder("awkward");
    let table = std::fs::read_to_string(folder.join("EXPECT.tsv")).unwrap();
    assert!(table.lines().count() > 20);
    for row in table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
        println!("{}", row[0]);
        let file = std::fs::read(folder.join(row[0])).unwrap();
        let expected = &salvaged(&file).0[..row[2].parse().unwrap()];
        assert_eq!(data::sha256(expected), row[3]);
        check(&file, expected, (row[1] == "1").then_some("lzwcore: file: "));
    }
    for name in ["costly-front-filters.pdf", "costly-object-stream.pdf"] {
        run(&format!(
            "ulimit -v 500000; lzwcore decompress -c {:?} > /dev/null",
            folder.join(name)
        ))
        .fails(1, "budget");
    }
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn cut_and_damaged_containers_lose_nothing_in_silence(kind in 0..4_usize, seed: u64) {
        let whole = [pyramid, animation, two_streams, with_inline_image][kind]();
        let all = salvaged(&whole).0;
        let (output, has_lost) = salvaged(&whole[..seed as usize % whole.len()]);
        prop_assert!(has_lost || output == all || (kind == 1 && all.starts_with(&output)) || (kind == 0 && whole.len() - seed as usize % whole.len() <= 4));

        // Three faults cannot make much more output, or take every stream without a word.
        let (output, has_lost) = salvaged(&mutated(whole, seed));
        prop_assert!(output.len() < 100 * all.len() && (has_lost || !output.is_empty()));
    }
}
