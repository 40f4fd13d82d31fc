//! Wraps bare streams in GIF, TIFF and PDF files.

/// A GIF with a 256-colour palette. Each frame is its width, height, minimum code size and codes.
pub fn gif(frames: &[(u16, u16, u8, &[u8])]) -> Vec<u8> {
    let mut file =
        [&b"GIF89a"[..], &frames[0].0.to_le_bytes(), &frames[0].1.to_le_bytes(), &[0xf7, 0, 0]]
            .concat();
    file.extend((0..=255).flat_map(|grey| [grey; 3]));
    for (width, height, literal_bits, codes) in frames {
        file.extend(b"\x21\xfe\x02hi\x00\x2c\0\0\0\0");
        file.extend(
            [&width.to_le_bytes()[..], &height.to_le_bytes(), &[0, *literal_bits]].concat(),
        );
        codes.chunks(255).for_each(|block| file.extend([&[block.len() as u8], block].concat()));
        file.push(0);
    }
    file.push(b';');
    file
}

/// A TIFF tag's number, its type and its one value.
pub type Tag = (u16, u16, u32);

/// The tags of one 8-bit grey strip.
pub fn strip_tags(width: u32, height: u32, compression: u32, offset: u32, size: usize) -> Vec<Tag> {
    let tags = [
        (256, width),
        (257, height),
        (258, 8),
        (259, compression),
        (262, 1),
        (273, offset),
        (278, height),
        (279, size as u32),
    ];
    tags.map(|(tag, value)| (tag, 4, value)).into()
}

/// A little-endian TIFF. Each part that is added gives its offset.
pub struct TiffBuilder(Vec<u8>);

impl TiffBuilder {
    pub fn new() -> TiffBuilder {
        TiffBuilder(b"II*\0\0\0\0\0".into())
    }

    pub fn data(&mut self, bytes: &[u8]) -> u32 {
        self.0.extend(bytes);
        (self.0.len() - bytes.len()) as u32
    }

    pub fn directory(&mut self, tags: &[Tag], next: u32) -> u32 {
        let offset = self.data(&[tags.len() as u8, 0]);
        for (tag, kind, value) in tags {
            self.data(
                &[&tag.to_le_bytes()[..], &kind.to_le_bytes(), &[1, 0, 0, 0], &value.to_le_bytes()]
                    .concat(),
            );
        }
        self.data(&next.to_le_bytes());
        offset
    }

    pub fn finish(mut self, first: u32) -> Vec<u8> {
        self.0[4..8].copy_from_slice(&first.to_le_bytes());
        self.0
    }
}

/// A TIFF of one strip, which follows its directory.
pub fn tiff(width: u32, height: u32, compression: u32, strip: &[u8]) -> Vec<u8> {
    let mut file = TiffBuilder::new();
    let first = file.directory(&strip_tags(width, height, compression, 110, strip.len()), 0);
    file.data(strip);
    file.finish(first)
}

pub fn deflated(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut encoder, bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn stream_object(keys: &str, data: &[u8]) -> Vec<u8> {
    [format!("<< /Length {} {keys} >>\nstream\n", data.len()).as_bytes(), data, b"\nendstream"]
        .concat()
}

/// A PDF with one empty page. Objects 4 and up are the streams, each with its dictionary's keys.
pub fn pdf(streams: &[(&str, &[u8])]) -> Vec<u8> {
    pdf_of("", &streams.iter().map(|(keys, data)| stream_object(keys, data)).collect::<Vec<_>>())
}

/// A PDF whose one page has these further keys, and whose objects from 4 on are these.
pub fn pdf_of(page_keys: &str, further: &[Vec<u8>]) -> Vec<u8> {
    let mut objects: Vec<Vec<u8>> = vec![
        b"<< /Type /Catalog /Pages 2 0 R >>".into(),
        b"<< /Type /Pages /Kids [3 0 R] /Count 1 >>".into(),
        format!("<< /Type /Page /Parent 2 0 R /MediaBox [0 0 9 9] /Resources << >> {page_keys} >>")
            .into(),
    ];
    objects.extend_from_slice(further);
    let size = objects.len() + 1;
    let mut file = b"%PDF-1.4\n".to_vec();
    let mut table = format!("xref\n0 {size}\n0000000000 65535 f \n");
    for (object, number) in objects.iter().zip(1..) {
        table += &format!("{:010} 00000 n \n", file.len());
        file.extend([format!("{number} 0 obj\n").as_bytes(), object, b"\nendobj\n"].concat());
    }
    table +=
        &format!("trailer\n<< /Size {size} /Root 1 0 R >>\nstartxref\n{}\n%%EOF\n", file.len());
    [file, table.into_bytes()].concat()
}
