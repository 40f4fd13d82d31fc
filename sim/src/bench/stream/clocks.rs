//! The edges of a design's two clocks.

const INPUT_PERIOD: u64 = 1000;

pub struct Clocks {
    output_period: u64,
    /// The time of each clock's next edge, the input's first.
    edges: [u64; 2],
}

impl Clocks {
    pub fn new(is_output_slower: bool, random: &mut fastrand::Rng) -> Clocks {
        let output_period = random.u64(if is_output_slower { 1050..3000 } else { 300..950 });
        Clocks { output_period, edges: [0; 2] }
    }

    /// Goes on to the next edge, and says which of the two clocks rise in it.
    pub fn advance(&mut self) -> [bool; 2] {
        let [input, output] = self.edges;
        let rises = [input <= output, output <= input];
        self.edges[0] += INPUT_PERIOD * u64::from(rises[0]);
        self.edges[1] += self.output_period * u64::from(rises[1]);
        rises
    }
}
