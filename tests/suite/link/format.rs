//! The wire's format, which must never change.

use super::{frames, received, restarts};
use crate::data;
use lzwcore::link::{Cause, Predictor, Sender};

/// A frame of these codes of 9 bits, whose check is that of `record`.
fn by_hand(head: &[u8], codes: &[u16], record: &[u8]) -> Vec<u8> {
    of_any_widths(
        head,
        &codes.iter().map(|code| (usize::from(*code), 9)).collect::<Vec<_>>(),
        record,
    )
}

fn of_any_widths(head: &[u8], codes: &[(usize, u32)], record: &[u8]) -> Vec<u8> {
    let bits: Vec<u8> = codes
        .iter()
        .flat_map(|(code, width)| (0..*width).rev().map(move |bit| (code >> bit) as u8 & 1))
        .collect();
    let byte =
        |bits: &[u8]| (0..8).fold(0, |byte, index| byte << 1 | bits.get(index).unwrap_or(&0));
    let mut check = flate2::Crc::new();
    check.update(&[record, head].concat());
    let frame =
        head.iter().copied().chain(bits.chunks(8).map(byte)).chain(check.sum().to_le_bytes());
    let stuffed = frame
        .flat_map(|byte| if let 0x7d | 0x7e = byte { vec![0x7d, byte ^ 0x20] } else { vec![byte] });
    stuffed.chain([0x7e]).collect()
}

#[test]
fn the_manuals_example_is_what_is_written() {
    let hex: Vec<String> = frames(12, &vec![b"abab".to_vec(); 2])
        .concat()
        .iter()
        .map(|it| format!("{it:02x}"))
        .collect();
    assert_eq!(hex.join(" "), "7e 80 00 30 98 a0 40 12 4e d2 62 7e 01 81 40 80 cc 0e 86 9a 7e");
    assert!(include_str!("../../../docs/link.md").replace("  ", " ").contains(&hex.join(" ")));
}

#[test]
fn a_wire_of_version_1_opens_and_is_still_what_is_written() {
    let plain = include_bytes!("../../golden/plain.txt");
    let (mut sender, mut wire) = (Sender::new(9).unwrap(), Vec::new());
    sender.send(plain, true, &mut wire);
    plain.chunks(31).for_each(|record| sender.send(record, false, &mut wire));
    sender.set_predictor(Predictor::new(6, 2, true).ok());
    plain.chunks(501).for_each(|record| sender.send(record, false, &mut wire));
    let golden = include_bytes!("../../golden/v1-link.wire");
    let (records, losses) = received(golden);
    assert!(wire == golden && records.concat() == plain.repeat(3) && losses.is_empty());
}

#[test]
fn records_of_any_size_come_back_at_every_width() {
    for max_bits in 9..=12 {
        let records =
            [vec![0x7e; 65_536], data::random(70_000, 1), vec![], data::mixed(9000, 2), vec![0x7d]];
        let (back, losses) = received(&frames(max_bits, &records).concat());
        let lengths: Vec<usize> = back.iter().map(Vec::len).collect();
        assert_eq!((lengths, losses), (vec![65_536, 65_536, 4464, 9000, 1], vec![]));
        assert!(back.concat() == records.concat());
    }
    assert!(Sender::new(13).is_err() && Sender::new(8).is_err());
}

#[test]
fn a_sender_restarts_when_seven_eighths_are_used_or_after_1024_records() {
    let starts = |max_bits, records: &[Vec<u8>]| -> Vec<usize> {
        let frames = frames(max_bits, records);
        (0..frames.len()).filter(|index| restarts(&frames[*index])).collect()
    };
    assert_eq!(starts(12, &vec![vec![1]; 2050]), [0, 1024, 2048]);
    // From 258, these make one entry less than they have bytes.
    for (length, due) in [(190, &[0][..]), (191, &[0, 1])] {
        assert_eq!(starts(9, &[data::unrepeating(length), vec![1]]), due);
    }
    for (length, due) in [(638, &[0][..]), (639, &[0, 1])] {
        assert_eq!(starts(10, &[data::unrepeating(length), vec![1]]), due);
    }
}

#[test]
fn a_frames_first_code_widens_by_the_receivers_count() {
    for (next_entry, width) in [(510, 9), (511, 10), (512, 10), (1022, 10), (1023, 11), (2047, 12)]
    {
        let records = [data::unrepeating(next_entry - 257), vec![1], b"no".to_vec()];
        let frames = frames(12, &records);
        assert_eq!(frames[1][1..3], (1_u16 << (16 - width)).to_be_bytes(), "{next_entry}");
        assert_eq!(received(&frames.concat()), (records.to_vec(), vec![]));
    }
}

#[test]
fn a_receiver_takes_a_clear_anywhere_and_names_what_it_drops() {
    let good = by_hand(&[0x80, 0], &[256, 97, 98, 256, 256, 99, 258, 256], b"abccc");
    assert_eq!(received(&good), (vec![b"abccc".to_vec()], vec![]));

    let mut long = frames(12, &[vec![7; 65_536]]).remove(0);
    let check = long.len() - 5;
    long.splice(check - 1..check - 1, [0, 0, 0, 0, 0]);
    for (frame, cause) in [
        (by_hand(&[1], &[97], b"b"), Cause::Check),
        (by_hand(&[1], &[300], b"b"), Cause::Codes),
        (by_hand(&[1], &[97, 257], b"a"), Cause::Codes),
        (by_hand(&[1], &[], b""), Cause::Codes),
        (by_hand(&[2], &[97], b"a"), Cause::Number),
        (by_hand(&[0x81, 0x80], &[97], b"a"), Cause::Version),
        (by_hand(&[0x81, 0x13], &[97], b"a"), Cause::Malformed),
        (vec![1, 2, 0x7e], Cause::Malformed),
        (vec![0x7d, 0x7e], Cause::Malformed),
        (long, Cause::LongRecord),
        ([vec![1; 300_000], vec![0x7e]].concat(), Cause::LongFrame),
        (vec![1, 2], Cause::CutShort),
    ] {
        let (records, losses) = received(&[&good[..], &frame].concat());
        assert_eq!(
            (records.len(), losses.len(), losses[0].cause, losses[0].frames),
            (1, 1, cause, 1)
        );
    }
}

/// Another sender may keep a full table, and need not take the longest match.
#[test]
fn any_valid_codes_give_the_textbooks_strings() {
    for seed in 0..24 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (newest_in_100, most_codes) = ([0, 50, 90, 100][seed as usize % 4], 4 << (seed % 12));
        let mut table: Vec<Vec<u8>> = (0..258).map(|byte| vec![byte as u8]).collect();
        let (mut wire, mut records, mut sent) = (Vec::new(), Vec::new(), 0);
        while sent < 7000 {
            let (mut codes, mut record, mut last) = (Vec::new(), Vec::new(), Vec::new());
            let count = random.usize(..most_codes);
            while codes.len() < count || record.is_empty() {
                let width = ((table.len() + 1).ilog2() + 1).min(12);
                let grows = !last.is_empty() && table.len() < 4096;
                let newest = table.len() - usize::from(!grows);
                let code =
                    if random.u8(..100) < newest_in_100 { newest } else { random.usize(..=newest) };
                if random.usize(..6000) == 0 {
                    codes.push((256, width));
                    table.truncate(258);
                    last.clear();
                    continue;
                }
                let code = if code / 2 == 128 { random.usize(..256) } else { code };
                let string =
                    table.get(code).cloned().unwrap_or_else(|| [&last, &last[..1]].concat());
                if record.len() + string.len() > 65_536 {
                    break;
                }
                table.extend(grows.then(|| [&last, &string[..1]].concat()));
                codes.push((code, width));
                record.extend(&string);
                last = string;
            }
            let number = records.len() as u8 % 64;
            let head = if sent == 0 { &[0x80, 0][..] } else { &[number] };
            wire.extend(of_any_widths(head, &codes, &record));
            records.push(record);
            sent += codes.len();
        }
        assert!(received(&wire) == (records, vec![]), "{seed}");
    }
}

/// Each entry here takes the most room that a receiver gives to one.
#[test]
fn the_longest_record_fits_behind_a_table_of_long_strings() {
    let to_32_zeros: Vec<u16> = [0].into_iter().chain(258..=288).collect();
    let mut wire = by_hand(&[0x80, 0], &to_32_zeros, &[0; 32 * 33 / 2]);
    let width = |next_entry: usize| ((next_entry + 1).ilog2() + 1).min(12);
    let head = |next_entry: usize| [(next_entry - 288) as u8 % 64];
    for next in 289..4096 {
        wire.extend(of_any_widths(&head(next), &[(288, width(next)), (0, width(next))], &[0; 33]));
    }
    wire.extend(of_any_widths(&head(4096), &vec![(7, 12); 65_536], &[7; 65_536]));
    let (records, losses) = received(&wire);
    assert_eq!((records.len(), losses), (4096 - 287, vec![]));
}

#[test]
#[ignore = "needs LZWCORE_DATA"]
fn corpus_wires_of_another_sender_are_read_and_ours_are_no_larger() {
    let folder = crate::tools::Folder::new();
    for (name, options) in
        [("telemetry.csv", "--lines"), ("adc.bin", "--record 200 --pixel gray16")]
    {
        let plain = data::folder("link").join(name).display().to_string();
        folder.run(&format!("lzwcore receive {plain}.wire | cmp - {plain}")).exits(0);
        let theirs = std::fs::read(format!("{plain}.wire")).unwrap();
        assert!(folder.run(&format!("lzwcore send {plain} {options}")).bytes() == theirs);
        let core = format!("--link {options} {plain}");
        folder
            .run(&format!(
                "lzwcore simulate {core} --engine verilator -o wire && lzwcore verify {core}"
            ))
            .exits(0);
        folder.run(&format!("lzwcore receive wire | cmp - {plain}")).exits(0);
        assert!(folder.read("wire").len() as f64 <= 1.02 * theirs.len() as f64);
    }
}
