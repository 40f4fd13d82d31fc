//! Cycles a second of the model and of Verilator, on the same cores and the same data.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use lzwcore_hw::{Config, Core, Settings};
use lzwcore_sim::{Bench, Compiled, Model, Packet, StreamDevice, Traffic};

/// Words from a vocabulary of a few thousand, the common ones far more often.
fn text() -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    let words: Vec<Vec<u8>> = (0..3000)
        .map(|_| (0..random.usize(2..9)).map(|_| random.u8(b'a'..=b'z')).collect())
        .collect();
    (0..50_000)
        .flat_map(|_| words[3000_f64.powf(random.f64()) as usize - 1].iter().chain(b" ").copied())
        .collect()
}

fn run(device: impl StreamDevice, config: &Config, input: &[u8]) -> (u64, Vec<u8>) {
    let mut output = Vec::<Packet>::new();
    let mut bench = Bench::new(device, config, Traffic::default(), &mut output).expect("reset");
    bench.send(input, 8).expect("the packet goes in");
    (bench.finish().expect("the packet comes out").cycles, output.remove(0).bytes)
}

/// Gives the core's output.
fn compare(criterion: &mut Criterion, name: &str, settings: Settings, input: &[u8]) -> Vec<u8> {
    let config = settings.build().expect("a valid core");
    let compiled = Compiled::new(&config, false).unwrap_or_else(|error| panic!("{error}"));
    let (cycles, output) = run(Model::new(&config), &config, input);
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Elements(cycles)).sample_size(20);
    group.bench_function("model", |timer| timer.iter(|| run(Model::new(&config), &config, input)));
    group.bench_function("verilator", |timer| {
        timer.iter(|| run(compiled.device(1, None).expect("it starts"), &config, input));
    });
    output
}

fn engines(criterion: &mut Criterion) {
    let of_width = |core: Core, width| Settings {
        core: core.into(),
        bytes_per_cycle: Some(width),
        ..Settings::default()
    };
    let text = text();
    let mut stream = Vec::new();
    for width in [1, 2, 4] {
        stream =
            compare(criterion, &format!("encoder-{width}"), of_width(Core::Encoder, width), &text);
    }
    for width in [1, 2, 4, 8] {
        compare(criterion, &format!("decoder-{width}"), of_width(Core::Decoder, width), &stream);
    }
    compare(
        criterion,
        "array",
        Settings { lanes: Some(8), ..of_width(Core::Encoder, 2) },
        &text.repeat(3),
    );
}

criterion_group!(benches, engines);
criterion_main!(benches);
