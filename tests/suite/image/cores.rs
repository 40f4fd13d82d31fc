//! Picture files through the cores.

use super::{converted, photo, ppm, raw};
use crate::data;
use crate::tools::Folder;
use lzwcore::image::FileFormat;
use lzwcore::model::Core;

fn with_photo() -> (Folder, Vec<u8>) {
    let pixels = photo(150, 100, 3, 1, 1);
    (Folder::with("a.ppm", ppm(150, 100, &pixels)), pixels)
}

#[test]
fn libtiff_reads_what_the_verilog_writes_and_the_verilog_what_libtiff_writes() {
    let (folder, _) = with_photo();
    let pixels = photo(150, 40, 3, 2, 2);
    folder.write("deep.raw", &pixels);
    let simulate = "lzwcore simulate --image --engine verilator --stall 0.2";
    folder.run(&format!("{simulate} deep.raw --size 150x40 --pixel rgb16 -o a.tif && tiffcp -c none a.tif plain.tif")).exits(0);
    assert!(raw(&folder.read("plain.tif")) == pixels);
    assert!(folder.run("tiffinfo a.tif").exits(0).stdout().contains("horizontal differencing"));
    for layout in ["-c lzw:2 -r 7", "-c lzw:2 -B -t -w 32 -l 16", "-c lzw", "-c lzw:2 -f lsb2msb"] {
        let decode = format!(
            "tiffcp {layout} plain.tif b.tif && {simulate} --core decoder --bytes-per-cycle 4 b.tif -o b.png --json"
        );
        let figures = folder.run(&decode).exits(0).json();
        assert!(raw(&folder.read("b.png")) == pixels, "{layout}");
        assert_eq!(figures["host_work"], serde_json::json!([]));
    }
}

#[test]
fn a_core_that_drops_no_entry_writes_the_softwares_file() {
    let (folder, pixels) = with_photo();
    folder.write("gray.pgm", ppm(150, 100, &photo(150, 100, 1, 1, 3)));
    for (input, extension, options) in [
        ("a.ppm", "tif", ""),
        ("a.ppm", "tif", "--tile 32"),
        ("a.ppm", "pdf", ""),
        ("gray.pgm", "gif", ""),
    ] {
        folder.run(&format!("lzwcore image {input} {options} -o software.{extension}")).exits(0);
        for core in ["", "--bus axi --core both"] {
            let line = format!(
                "lzwcore simulate --image --ways 16 {core} {input} {options} -o core.{extension} --json"
            );
            let figures = folder.run(&line).exits(0).json();
            let file = folder.read(&format!("core.{extension}"));
            assert!(file == folder.read(&format!("software.{extension}")), "{line}");
            assert_eq!(figures["output_bytes"], file.len());
        }
    }
    let written = Core::new("--image --ways 16").unwrap().run(&folder.read("a.ppm")).unwrap();
    assert!(written.output == converted(&folder.read("a.ppm"), FileFormat::Tiff));
    assert_eq!(written.figures.input_bytes, pixels.len() as u64);
    for options in ["--image --core decoder", "--image --core both --bus axi"] {
        assert!(Core::new(options).unwrap().run(&written.output).unwrap().output == pixels);
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn poppler_reads_a_pdf_of_an_array_whose_codes_widen_late() {
    let (folder, pixels) = with_photo();
    folder.run("lzwcore simulate --image --format pdf --early-change 0 --lanes 3 a.ppm -o a.pdf && pdfimages a.pdf out").exits(0);
    assert!(raw(&folder.read("out-000.ppm")) == pixels);
}

#[test]
fn the_host_does_what_the_core_cannot_and_the_report_says_so() {
    let floats: Vec<u8> =
        (0..60 * 50).flat_map(|index| (index as f32 / 7.0).to_le_bytes()).collect();
    let folder = Folder::with("a.raw", &floats);
    let wide = "raw2tiff -w 20 -l 50 -b 3 -d long -p rgb -c none a.raw plain.tif && tiffcp -c lzw:2 plain.tif wide.tif";
    folder.run(wide).exits(0);
    for (input, work) in [
        ("a.raw --size 60x50 --pixel float32 --predictor float", "shuffle"),
        ("wide.tif --predictor horizontal", "too wide"),
    ] {
        for line in [format!("{input} -o b.tif"), "--core decoder b.tif -o b.raw".into()] {
            let said = folder.run(&format!("lzwcore simulate --image {line}")).exits(0).stdout();
            assert!(said.contains("the host does") && said.contains(work), "{said}");
        }
        folder.run("tiffcp -c none b.tif c.tif").exits(0);
        assert!(folder.read("b.raw") == floats && raw(&folder.read("c.tif")) == floats);
    }
}

#[test]
fn verify_checks_the_pixels_and_catches_a_broken_predictor() {
    let (folder, _) = with_photo();
    folder.run("mkdir in && mv a.ppm in && lzwcore image in/a.ppm -o in/a.tif && lzwcore image in/a.ppm -o a.pdf").exits(0);
    let decoder = "--core decoder --bytes-per-cycle 4";
    for arguments in ["", "in", decoder, &format!("{decoder} in")] {
        folder.run(&format!("lzwcore verify --image --stall 0.1 {arguments}")).exits(0);
    }
    folder.run("lzwcore verify --image a.pdf").fails(1, "it is a PDF file");

    folder.run("lzwcore generate --image").exits(0);
    let good = folder.text("lzw_encoder.v");
    assert!(good.contains("left - right"));
    folder.write("lzw_encoder.v", good.replace("left - right", "left ^ right"));
    let said = folder
        .run("lzwcore verify --image in --strip 4K --verilog lzw_encoder.v")
        .exits(1)
        .stderr();
    assert!(said.contains("in the Verilog but") && said.contains("--image --strip 4096"), "{said}");
}

#[test]
fn a_damaged_strip_keeps_its_place_behind_a_core_too() {
    let (folder, _) = with_photo();
    let mut file = converted(&folder.read("a.ppm"), FileFormat::Tiff);
    file[100..104].fill(0xff);
    folder.write("a.tif", file);
    folder.run("lzwcore image a.tif -o software.raw").fails(1, "strip 1");
    folder
        .run("lzwcore simulate --image --core decoder a.tif -o core.raw")
        .fails(1, "strip 1: a code that cannot exist yet");
    assert!(folder.read("core.raw") == folder.read("software.raw"));
}

#[test]
fn what_does_not_suit_an_image_core_is_refused() {
    let (folder, _) = with_photo();
    for (arguments, status, cause) in [
        ("--image --format z", 2, "--image: pictures are tiff, pdf or gif"),
        ("--tile 16", 2, "--tile: needs --image"),
        ("--image -o b.png", 2, "a tiff encoder writes"),
        ("--image --format tiff -o b.gif", 2, "a tiff encoder writes"),
        ("--image -o b.jpg", 2, "must end in"),
        ("--image --tile 5", 2, "multiple of 16"),
        ("--image -o b.gif", 1, "256 colours"),
        ("--image --core decoder -o b.png", 1, "no LZW"),
    ] {
        folder.run(&format!("lzwcore simulate a.ppm {arguments}")).fails(status, cause);
        assert_eq!(folder.names(), ["a.ppm"]);
    }
}

#[test]
fn explore_measures_what_simulate_does() {
    let (folder, _) = with_photo();
    let core = "--image a.ppm --strip 8K -b 12 --bytes-per-cycle 2 --ways 4 --json";
    let points = folder.run(&format!("lzwcore explore {core}")).exits(0).json()["points"].clone();
    let figures = folder.run(&format!("lzwcore simulate {core}")).exits(0).json();
    assert_eq!(points.as_array().unwrap().len(), 1);
    assert!(["cycles", "input_bytes"].iter().all(|key| points[0][key] == figures[key]));
    assert!(points[0]["command"].as_str().unwrap().contains("--image"));
}

#[test]
#[ignore = "needs LZWCORE_DATA"]
fn corpus_photos_meet_their_sizes_and_rates() {
    let folder = Folder::new();
    let photos: Vec<_> = std::fs::read_dir(data::folder("images/photos"))
        .unwrap()
        .map(|it| it.unwrap().path())
        .collect();
    for (core, most_bytes, least_rate) in [
        ("", 2_360_000, 0.97),
        ("--bytes-per-cycle 2", u64::MAX, 1.50),
        ("--lanes 8 --bytes-per-cycle 2", 2_400_000, 10.5),
        ("--core decoder --bytes-per-cycle 4", u64::MAX, 1.85),
    ] {
        let (mut pixels, mut bytes, mut cycles) = (0, 0, 0);
        for photo in &photos {
            let input =
                if core.contains("decoder") { "a.tif".into() } else { format!("{photo:?}") };
            let line = format!(
                "lzwcore image {photo:?} -o a.tif && lzwcore simulate --image {core} {input} -o b.tif --json"
            );
            cycles += folder.run(&line).exits(0).json()["cycles"].as_u64().unwrap();
            let expected = raw(&folder.read("a.tif"));
            assert!(raw(&folder.read("b.tif")) == expected);
            pixels += expected.len();
            bytes += folder.read("b.tif").len() as u64;
        }
        let rate = pixels as f64 / cycles as f64;
        println!("{core}: {bytes} bytes, {rate:.3} bytes a cycle");
        assert!(bytes <= most_bytes && rate >= least_rate, "{core}: {bytes}, {rate}");
    }
}

#[test]
fn an_encoder_with_a_predictor_gets_a_floorplan_of_its_14_rams() {
    let folder = Folder::new();
    folder.run("lzwcore generate --image && lzwcore generate --image --core decoder").exits(0);
    assert_eq!(folder.text("lzw_encoder.ys").matches("setattr").count(), 14);
    assert!(!folder.path("lzw_decoder.ys").exists());
}
