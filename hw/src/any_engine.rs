//! The one engine that a configuration asks for.

use crate::array::Array;
use crate::config::{Config, Core};
use crate::engine::decoder::Decoder;
use crate::engine::encoder::Encoder;
use crate::engine::interface::{Beat, Events};
use crate::kit::*;
use crate::predictor::ImageAdapter;

block! {
    /// Turns each input packet into one output packet, in order, with no reset between them.
    ///
    /// `source.ready` comes from registers, and is low for at least a cycle after reset.
    /// `sink.valid` may depend on `sink.ready`, so what follows must be a queue. Every event of a
    /// packet comes at least two cycles before its last beat.
    pub struct AnyEngine(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub source: Consumer<Beat> = Consumer::new(Beat::input(config)),
        pub sink: Producer<Beat> = Producer::new(Beat::output(config)),
        pub events: Bus<Out, Events> = bundle(Events::mask(config)),
        encoder: Vec<Encoder> =
            optional(config.core == Core::Encoder && !config.is_array(), || Encoder::new(bare)),
        decoder: Vec<Decoder> = optional(config.core == Core::Decoder, || Decoder::new(bare)),
        array: Vec<Array> = optional(config.is_array(), || Array::new(bare)),
        image_adapter: Vec<ImageAdapter> =
            optional(config.has_predictor(), || ImageAdapter::new(config)),
    } where {
        let bare = &config.without_predictor();
    }
}

impl Logic for AnyEngine {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.encoder.len() {
            self.encoder[i].clock.next = self.clock.val();
            self.encoder[i].rst.next = self.rst.val();

            Consumer::<Beat>::link(&mut self.source, &mut self.encoder[i].source);
            Producer::<Beat>::link(&mut self.sink, &mut self.encoder[i].sink);
            self.events.next = self.encoder[i].events.val();
            for j in 0..self.image_adapter.len() {
                Producer::<Beat>::join(
                    &mut self.image_adapter[j].to_engine,
                    &mut self.encoder[i].source,
                );
                Producer::<Beat>::join(
                    &mut self.encoder[i].sink,
                    &mut self.image_adapter[j].from_engine,
                );
            }
        }
        for i in 0..self.decoder.len() {
            self.decoder[i].clock.next = self.clock.val();
            self.decoder[i].rst.next = self.rst.val();

            Consumer::<Beat>::link(&mut self.source, &mut self.decoder[i].source);
            Producer::<Beat>::link(&mut self.sink, &mut self.decoder[i].sink);
            self.events.next = self.decoder[i].events.val();
            for j in 0..self.image_adapter.len() {
                Producer::<Beat>::join(
                    &mut self.image_adapter[j].to_engine,
                    &mut self.decoder[i].source,
                );
                Producer::<Beat>::join(
                    &mut self.decoder[i].sink,
                    &mut self.image_adapter[j].from_engine,
                );
            }
        }
        for i in 0..self.array.len() {
            self.array[i].clock.next = self.clock.val();
            self.array[i].rst.next = self.rst.val();

            Consumer::<Beat>::link(&mut self.source, &mut self.array[i].source);
            Producer::<Beat>::link(&mut self.sink, &mut self.array[i].sink);
            self.events.next = self.array[i].events.val();
            for j in 0..self.image_adapter.len() {
                Producer::<Beat>::join(
                    &mut self.image_adapter[j].to_engine,
                    &mut self.array[i].source,
                );
                Producer::<Beat>::join(
                    &mut self.array[i].sink,
                    &mut self.image_adapter[j].from_engine,
                );
            }
        }

        // An adapter, if there is one, comes between the ports and the engine.
        for i in 0..self.image_adapter.len() {
            self.image_adapter[i].clock.next = self.clock.val();
            self.image_adapter[i].rst.next = self.rst.val();
            Consumer::<Beat>::link(&mut self.source, &mut self.image_adapter[i].source);
            Producer::<Beat>::link(&mut self.sink, &mut self.image_adapter[i].sink);
        }
    }
}
