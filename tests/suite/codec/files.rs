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

/// A little-endian TIFF of one 8-bit grey strip.
pub fn tiff(width: u32, height: u32, compression: u32, strip: &[u8]) -> Vec<u8> {
    let tags = [
        (256, width),
        (257, height),
        (258, 8),
        (259, compression),
        (262, 1),
        (273, 110),
        (278, height),
        (279, strip.len() as u32),
    ];
    let mut file = b"II*\0\x08\0\0\0\x08\0".to_vec();
    for (tag, value) in tags {
        file.extend(
            [&u16::to_le_bytes(tag)[..], &[4, 0, 1, 0, 0, 0], &value.to_le_bytes()].concat(),
        );
    }
    [&file[..], &[0; 4], strip].concat()
}

/// A PDF with one empty page. Objects 4 and up are the streams, each with its dictionary's keys.
pub fn pdf(streams: &[(&str, &[u8])]) -> Vec<u8> {
    let mut objects: Vec<Vec<u8>> = vec![
        b"<< /Type /Catalog /Pages 2 0 R >>".into(),
        b"<< /Type /Pages /Kids [3 0 R] /Count 1 >>".into(),
        b"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 9 9] /Resources << >> >>".into(),
    ];
    for (keys, data) in streams {
        objects.push(
            [
                format!("<< /Length {} {keys} >>\nstream\n", data.len()).as_bytes(),
                data,
                b"\nendstream",
            ]
            .concat(),
        );
    }
    let size = objects.len() + 1;
    let (mut file, mut table) =
        (b"%PDF-1.4\n".to_vec(), format!("xref\n0 {size}\n0000000000 65535 f \n"));
    for (object, number) in objects.iter().zip(1..) {
        table += &format!("{:010} 00000 n \n", file.len());
        file.extend([format!("{number} 0 obj\n").as_bytes(), object, b"\nendobj\n"].concat());
    }
    table +=
        &format!("trailer\n<< /Size {size} /Root 1 0 R >>\nstartxref\n{}\n%%EOF\n", file.len());
    [file, table.into_bytes()].concat()
}
