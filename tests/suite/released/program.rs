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
