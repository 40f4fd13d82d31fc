//! A program that uses every released item of the library. It must compile unchanged.

use lzwcore::container::{self, Stream};
use lzwcore::frame::{Header, Trailer};
use lzwcore::{
    Codec, Corruption, Decoder, Encoder, Error, Format, Options, Progress, Reader, Status,
    WhenFull, Writer,
};
use std::borrow::Cow;
use std::io::{Read, Write};

fn is_plain_data<T: Clone + std::fmt::Debug + PartialEq + Eq + Send + Sync>(_: &T) {}

fn is_sendable<T: Send + Sync>(_: &T) {}

fn drive(mut codec: impl Codec, input: &[u8]) -> Result<Vec<u8>, Error> {
    let mut output = [0; 64];
    let Progress { consumed, produced, status } = codec.process(input, &mut output)?;
    assert_eq!(consumed, input.len());
    let rest = match status {
        Status::NeedsInput | Status::NeedsOutput => codec.finish(&mut output[produced..])?.produced,
        Status::Done => 0,
    };
    Ok(output[..produced + rest].into())
}

#[test]
fn the_codec() -> Result<(), Box<dyn std::error::Error>> {
    use Format::*;
    let names = [Z, Gif, Tiff, Pdf, Multilevel, Rrlzw, Recycle].map(Format::name);
    assert_eq!(names, ["z", "gif", "tiff", "pdf", "multilevel", "rrlzw", "recycle"]);
    let gif = Options::new(Gif).max_bits(12_u8).literal_bits(7_u8).max_output(99_u64);
    let choices =
        [WhenFull::Reset, WhenFull::Freeze, WhenFull::Monitor].map(|policy| gif.when_full(policy));
    for options in choices.into_iter().chain([Options::new(Pdf).early_change(false)]) {
        let (encoder, decoder) = (Encoder::new(&options)?, Decoder::new(&options)?);
        is_plain_data(&options);
        is_sendable(&(&encoder, &decoder));
        let packed: Vec<u8> = lzwcore::compress(b"abab", &options)?;
        assert_eq!(
            (drive(encoder, b"abab")?, drive(decoder, &packed)?),
            (packed.clone(), lzwcore::decompress(&packed, &options)?)
        );

        let mut writer: Writer<Vec<u8>, Encoder> = Writer::new(Vec::new(), Encoder::new(&options)?);
        writer.write_all(b"abab")?;
        assert_eq!(writer.finish()?, packed);
        let mut reader: Reader<&[u8], Decoder> = Reader::new(&packed[..], Decoder::new(&options)?);
        assert_eq!((reader.read_to_end(&mut Vec::new())?, reader.into_inner()), (4, &[][..]));
    }
    Ok(())
}

#[test]
fn errors() {
    let error =
        lzwcore::decompress(&[0x1f, 0x9d, 0x90, 0xff, 0xff], &Options::new(Format::Z)).unwrap_err();
    is_plain_data(&error);
    assert_eq!(std::io::Error::from(error.clone()).kind(), std::io::ErrorKind::InvalidData);
    match error {
        Error::InvalidOption { option, reason } => panic!("{}", reason + option),
        Error::WideByte { byte: 0_u8, offset: 0_u64, literal_bits: 0_u8 }
        | Error::OutputLimit { limit: 0_u64 } => panic!("{error}"),
        Error::Corrupt { cause, bit_offset } => {
            assert_eq!((cause, bit_offset), (Corruption::Code(511_u32), 24_u64))
        }
        _ => panic!("{error}"),
    }
    use Corruption::*;
    let causes = [
        Magic,
        Truncated,
        MaxBits(0_u8),
        Version(0_u8),
        Header,
        WideLiteral(0_u32),
        LevelFlag,
        Trailer,
    ];
    assert!(causes.iter().all(|cause| !cause.to_string().is_empty()));
}

#[test]
fn frames_and_containers() -> Result<(), Box<dyn std::error::Error>> {
    let header: Header = Header::new(Format::Rrlzw, 12).ok_or("no frame")?;
    let (start, mut trailer): ([u8; Header::SIZE], _) = (header.to_bytes(), Trailer::default());
    trailer.update(b"a");
    let (end, file): ([u8; Trailer::SIZE], _) =
        (trailer.to_bytes(), lzwcore::compress(b"a", &Options::new(Format::Rrlzw))?);
    assert!(file.starts_with(&start) && file.ends_with(&end));
    assert_eq!((Header::parse(&file)?.format(), header.max_bits()), (Format::Rrlzw, 12_u8));

    let file = crate::codec::files::tiff(1, 1, 5, &[0x80, 0x18, 0x60, 0x20]);
    let streams: Vec<Stream<'_>> = container::streams(&file)?;
    let Stream { label, format, literal_bits, early_change, size, .. } = streams[0].clone();
    assert_eq!(
        (&*label, format, literal_bits, early_change, size),
        ("page 1 strip 1", Format::Tiff, 8_u8, None::<bool>, Some(1_u64))
    );
    let codes: Cow<'_, [u8]> = streams[0].codes();
    assert!(
        container::is_container(&file[..8])
            && codes.len() == 4
            && streams[0].reader()?.read(&mut [0; 9])? == 1
    );
    match container::streams(b"").unwrap_err() {
        container::Error::Unknown => Ok(()),
        container::Error::NotLzw(text) => Err(text.into()),
        container::Error::Malformed { kind, cause } => Err((cause + kind).into()),
        other => Err(other.into()),
    }
}

#[test]
fn the_model() -> Result<(), lzwcore::model::Error> {
    use lzwcore::model::{self, Core, Figures, LaneCycles, Port, Run, Stalls};
    let mut core: Core = Core::new("--lanes 2")?;
    is_sendable(&core);
    let Port { name, width, is_input, valid, .. } =
        core.ports()[core.port("m_axis_tdata")?].clone();
    assert_eq!(
        (name, width, is_input, valid),
        ("m_axis_tdata".to_string(), 32_usize, false, core.port("m_axis_tvalid").ok())
    );
    core.step(&mut vec![0_u128; core.ports().len()])?;
    assert!(core.verilog("")?.contains("module lzw_encoder ("));

    let Run { output, figures, .. } = core.run(b"abab")?;
    let Figures {
        input_bytes,
        output_bytes,
        codes,
        clears,
        dropped_entries,
        cycles,
        ratio,
        bytes_per_cycle,
        ..
    } = figures;
    assert_eq!([input_bytes, output_bytes, codes, clears, dropped_entries], [4_u64, 7, 3, 0, 0]);
    assert_eq!([ratio, bytes_per_cycle], [4.0_f64 / 7.0, 4.0 / cycles as f64]);
    let idle = |Stalls { input, output, dictionary, .. }| -> u64 { input + output + dictionary };
    assert!(figures.lane_cycles.is_some_and(
        |LaneCycles { busy, stalls, .. }| busy > 0 && idle(stalls) >= idle(figures.stalls)
    ));
    let options = Options::new(Format::Z).max_bits(12).block_mode(true).segment(8192);
    assert_eq!(lzwcore::compress(b"abab", &options).ok(), Some(output));

    assert!(
        matches!(model::codec_options("--ways 1"), Err(model::Error::Argument(cause)) if !cause.is_empty())
    );
    let refusal = Core::new("--core decoder")?.run(b"abab");
    assert!(
        matches!(refusal, Err(model::Error::Data { cause, output, .. }) if !cause.is_empty() && output.is_empty())
    );
    Ok(())
}

#[test]
fn typed_options_and_pictures() -> Result<(), Box<dyn std::error::Error>> {
    use lzwcore::image::{self, FileFormat, Predictor, RawPixel};
    use lzwcore::model::{Bus, Busy, Configuration, Core, Engines, HardwareOptions, Keep, Reset};
    let mut all: Configuration = "--image --size 2x2 --pixel gray8".parse()?;
    let own: &mut HardwareOptions = &mut all.hardware;
    (own.core, own.bus, own.keep, own.reset, own.image) =
        (Engines::Both, Bus::Axi, Keep::Last, Reset::Low, true);
    [own.engines, own.decoder_bytes_per_cycle, own.bytes_per_cycle, own.ways, own.lookup_cycles] =
        [Some(2_usize); 5];
    [own.lanes, own.max_burst, own.axi_cache, own.axi_prot] = [Some(2_usize); 4];
    [own.bus_bits, own.address_bits, own.input_buffer, own.output_buffer] = [Some(64_usize); 4];
    (all.stream.format, all.stream.max_bits, all.stream.segment) =
        (Some(Format::Pdf), Some(12_u8), Some(64_u64));
    (all.stream.when_full, all.stream.literal_bits, all.stream.early_change) =
        (None::<WhenFull>, None::<u8>, Some(true));
    (all.traffic.stall, all.traffic.seed, all.traffic.latency, all.traffic.one_burst) =
        (0.1, 2_u64, Some(3_u32), true);
    (all.picture.predictor, all.picture.pixel, all.max_output) =
        (Predictor::None, Some(RawPixel::Gray8), None::<u64>);
    is_plain_data(&all.hardware);
    let run = Core::with_configuration(&all)?.run(b"abab")?;
    assert!(run.ran_on.len() == 1 && run.host_work.is_empty());
    assert!(
        run.figures.busy.is_some_and(|Busy { engines, read_data, .. }| engines + read_data > 0.0)
    );

    let mut options = image::Options::new(FileFormat::from_extension("tif").ok_or("no format")?);
    (options.picture, options.threads, options.max_output) = (all.picture, 1_usize, Some(9_u64));
    let (input, mut file) = (std::io::Cursor::new(b"abab"), std::io::Cursor::new(Vec::new()));
    let image::Report { losses, notes, .. } = image::convert(input, &mut file, &options)?;
    assert!(
        losses.is_empty()
            && notes.is_empty()
            && container::salvage(file.get_ref(), None)?.losses.is_empty()
    );
    Ok(())
}
