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
    pub struct Dialect {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub view: Bus<In, ParserView>,
        pub growth: Bus<Out, Growth>,
        pub class: Bus<Out, Classification>,
        z: Vec<ZDialect>,
        gif: Vec<GifDialect>,
        tiff: Vec<TiffDialect>,
        multilevel: Vec<MultilevelDialect>,
        recycle: Vec<RecycleDialect>,
    }
}

impl Dialect {
    pub fn new(config: &Config) -> Self {
        Self {
            view: bundle(ParserView::mask(config)),
            growth: bundle(Growth::mask(config)),
            class: bundle(Classification::mask(config)),
            z: optional(config.format == Format::Z, || ZDialect::new(config)),
            gif: optional(config.format == Format::Gif, || GifDialect::new(config)),
            tiff: optional(config.format.is_msb_first(), || TiffDialect::new(config)),
            multilevel: optional(config.format == Format::Multilevel, || {
                MultilevelDialect::new(config)
            }),
            recycle: optional(config.recycles(), || RecycleDialect::new(config)),
            ..Default::default()
        }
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
