//! The choice of dialect.

use super::gif::GifDialect;
use super::multilevel::MultilevelDialect;
use super::recycle::RecycleDialect;
use super::tiff::TiffDialect;
use super::view::{Classification, Growth, ParserView};
use super::z::ZDialect;
use crate::config::{Config, Format};
use crate::kit::*;

block! {
    /// All that sets one format's words apart from another's.
    pub struct Dialect(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub view: Bus<In, ParserView> = bundle(ParserView::mask(config)),
        pub growth: Bus<Out, Growth> = bundle(Growth::mask(config)),
        pub class: Bus<Out, Classification> = bundle(Classification::mask(config)),
        z: Vec<ZDialect> = optional(config.format == Format::Z, || ZDialect::new(config)),
        gif: Vec<GifDialect> = optional(config.format == Format::Gif, || GifDialect::new(config)),
        tiff: Vec<TiffDialect> =
            optional(config.format.is_msb_first(), || TiffDialect::new(config)),
        multilevel: Vec<MultilevelDialect> =
            optional(config.format == Format::Multilevel, || MultilevelDialect::new(config)),
        recycle: Vec<RecycleDialect> = optional(config.recycles(), || RecycleDialect::new(config)),
    }
}

impl Logic for Dialect {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.z.len() {
            self.z[i].clock.next = self.clock.val();
            self.z[i].rst.next = self.rst.val();
            self.z[i].view.next = self.view.val();
            self.growth.next = self.z[i].growth.val();
            self.class.next = self.z[i].class.val();
        }
        for i in 0..self.gif.len() {
            self.gif[i].clock.next = self.clock.val();
            self.gif[i].view.next = self.view.val();
            self.growth.next = self.gif[i].growth.val();
            self.class.next = self.gif[i].class.val();
        }
        for i in 0..self.tiff.len() {
            self.tiff[i].clock.next = self.clock.val();
            self.tiff[i].rst.next = self.rst.val();
            self.tiff[i].view.next = self.view.val();
            self.growth.next = self.tiff[i].growth.val();
            self.class.next = self.tiff[i].class.val();
        }
        for i in 0..self.recycle.len() {
            self.recycle[i].view.next = self.view.val();
            self.growth.next = self.recycle[i].growth.val();
            self.class.next = self.recycle[i].class.val();
        }
        for i in 0..self.multilevel.len() {
            self.multilevel[i].clock.next = self.clock.val();
            self.multilevel[i].view.next = self.view.val();
            self.growth.next = self.multilevel[i].growth.val();
            self.class.next = self.multilevel[i].class.val();
        }
    }
}
