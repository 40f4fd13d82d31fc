//! The values of the options that name a choice. Their doc comments are the command's help.

/// The value of `--core`: an encoder, a decoder or both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum CoreChoice {
    /// It compresses
    #[default]
    Encoder,
    /// It decompresses
    Decoder,
    /// It does both, and needs the AXI bus
    Both,
}

/// Which ports a design has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum Bus {
    /// AXI4-Stream in and out
    #[default]
    Stream,
    /// AXI4-Lite registers, a descriptor ring and AXI4 DMA
    Axi,
}

/// Which input beats may have null bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum Keep {
    /// Only a packet's last beat, at its end. The core is smaller, and reads tkeep on no other beat
    Last,
    /// Any beat, in any byte, as AXI4-Stream allows
    #[default]
    Any,
}

/// The level at which a design's reset is active.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum Reset {
    /// The port is rst
    #[default]
    High,
    /// The port is rst_n
    Low,
}

/// Which way an engine converts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Core {
    #[default]
    Encoder,
    Decoder,
}

impl Core {
    pub fn name(self) -> &'static str {
        match self {
            Core::Encoder => "encoder",
            Core::Decoder => "decoder",
        }
    }
}

impl From<Core> for CoreChoice {
    fn from(core: Core) -> CoreChoice {
        if core == Core::Encoder { CoreChoice::Encoder } else { CoreChoice::Decoder }
    }
}
