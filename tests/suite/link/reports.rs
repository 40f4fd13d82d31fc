//! What `receive` says of restarts, repeats, stray bytes and erased flash, and which files it may replace.

use super::{frames, lines, received};
use crate::tools::{Folder, Run};

fn receive(wire: &[u8]) -> Run {
    Folder::with("wire", wire).run("lzwcore receive wire")
}

/// Records of one byte make no entry, so the sender restarts only after 1,024.
fn single_bytes(count: usize) -> Vec<Vec<u8>> {
    (0..count).map(|index| vec![(index % 97) as u8]).collect()
}

#[test]
fn a_senders_reset_is_a_restart_and_no_loss() {
    for count in [1, 10, 63, 64, 128] {
        let records = lines(count, 1);
        let wire = frames(12, &records).concat();
        for fill in [&[][..], &[0xff; 300], &[0]] {
            let ended =
                receive(&[&wire, fill, &wire].concat()).fails(0, "the sender has restarted");
            assert!(
                ended.0.stdout == records.concat().repeat(2) && !ended.stderr().contains("lost")
            );
        }
        let events =
            Folder::with("wire", wire.repeat(2)).run("lzwcore receive wire --json").stdout();
        let restart = format!(r#"{{"type":"restart","offset":{}}}"#, wire.len() + 1);
        assert_eq!(events.lines().nth(count), Some(&*restart));
    }
    // This reset comes within the tenth frame.
    let wire = frames(12, &lines(10, 1)).concat();
    let ended = receive(&[&wire[..wire.len() - 9], &wire].concat()).fails(1, "has restarted");
    assert!(ended.stderr().contains("records lost: at least 1\n"), "{}", ended.stderr());
    // A wire that idles with flags has no reset at its 1,024th frame.
    let idling = frames(12, &single_bytes(1100)).join(&0x7e);
    assert_eq!(receive(&idling).exits(0).stderr(), "");
}

#[test]
fn a_count_of_lost_records_is_never_more_than_is_missing() {
    let records = single_bytes(1100);
    let mut all = frames(12, &records);
    all.drain(5..205);
    receive(&all.concat()).fails(1, "records lost: at least ");
    for seed in 0..200 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut all = frames(12, &records);
        let first = random.usize(..1090);
        let noise = (0..random.usize(..4000)).map(|_| [0x7e, random.u8(..)][random.usize(..2)]);
        let noise: Vec<u8> = noise.chain([0x7e]).collect();
        all.splice(first..(first + random.usize(1..300)).min(1095), [noise]);
        let (got, losses) = received(&all.concat());
        let told: u64 = losses.iter().map(|loss| loss.records).sum();
        assert!(told <= (records.len() - got.len()) as u64, "{seed}: {losses:?}");
    }
}

#[test]
fn a_repeated_frame_is_delivered_once() {
    let records = lines(200, 1);
    let all = frames(9, &records);
    for index in 0..all.len() {
        let again = all[index].strip_prefix(&[0x7e]).unwrap_or(&all[index]);
        let wire = [&all[..=index].concat(), again, &all[index + 1..].concat()].concat();
        assert_eq!(received(&wire), (records.clone(), vec![]), "{index}");
    }
}

#[test]
fn erased_flash_is_no_loss() {
    let records = lines(70, 1);
    let all = frames(12, &records);
    for length in [1, 2, 5, 4096, 1 << 20] {
        for (fill, place) in [(0xff, 70), (0, 70), (0xff, 0), (0xff, 30), (0xff, 63)] {
            let wire = [all[..place].concat(), vec![fill; length], all[place..].concat()].concat();
            assert_eq!(received(&wire), (records.clone(), vec![]), "{length} {fill} {place}");
        }
    }
    assert_eq!(receive(&[all.concat(), vec![0xff; 4096]].concat()).exits(0).stderr(), "");
}

#[test]
fn a_stray_byte_between_two_frames_costs_no_record() {
    let records = lines(40, 1);
    let all = frames(9, &records);
    for place in 1..all.len() {
        let (before, after) = (all[..place].concat(), all[place..].concat());
        for byte in 0..=u8::MAX {
            for between in [&[0x7e, byte][..], &[0x7e, byte, 0x7e], &[byte, 0x7e]] {
                let wire = [&before[..before.len() - 1], between, &after].concat();
                assert_eq!(received(&wire), (records.clone(), vec![]), "{place} {between:?}");
            }
        }
    }
    let ended = receive(&[all[..5].concat(), vec![0x55], all[5..].concat()].concat());
    assert!(ended.fails(0, "1 stray").0.stdout == records.concat());
}

#[test]
fn an_output_that_exists_is_replaced_or_extended_only_on_request() {
    let folder = Folder::with("log", "precious");
    folder.write("data", "data");
    folder.run("lzwcore send data -o wire").exits(0);
    for line in ["receive /dev/null -o log", "receive wire -o log", "send data -o log"] {
        folder.run(&format!("lzwcore {line}")).fails(1, "log already exists; --append");
    }
    folder
        .run("lzwcore receive wire -o log --append && lzwcore receive wire -o /dev/stdout >> log")
        .exits(0);
    assert_eq!(folder.text("log"), "preciousdatadata");
    folder
        .run("lzwcore send data -o wire --append && lzwcore receive wire -o log --force")
        .exits(0);
    assert_eq!(folder.text("log"), "datadata");
}
