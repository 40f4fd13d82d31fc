//! Tells an invalid geometry from a valid one.

use crate::engine::interface::{Geometry, WIDEST_PIXEL};
use crate::kit::*;

block! {
    /// Checks a geometry. A pixel has 1 to 8 bytes and a sample 1, 2 or 4, and both pixels and rows
    /// are whole samples. With `row_bytes` zero, anything goes. It has no register.
    pub struct GeometryCheck() {
        pub geometry: Bus<In, Geometry> = bundle(mask),
        pub is_bad: Signal<Out, Bit>,
        sample: Bus<Local> = bundle(mask.sample_bytes),
        sizes: Bus<Local> = bus(2),
        widest_pixel: Param = param(WIDEST_PIXEL),
    } where {
        let mask = Geometry::whole();
    }
}

impl Logic for GeometryCheck {
    #[hdl_gen]
    fn update(&mut self) {
        self.sample.next = self.geometry.val().sample_bytes;
        self.sizes.next = self.geometry.val().row_bytes | self.geometry.val().pixel_bytes;
        self.is_bad.next = self.geometry.val().row_bytes.any()
            & (!self.geometry.val().pixel_bytes.any()
                | (self.geometry.val().pixel_bytes > self.widest_pixel.val())
                | !((self.sample.val() == 1)
                    | ((self.sample.val() == 2) & !self.sizes.val().get_bit(0))
                    | ((self.sample.val() == 4) & !self.sizes.val().any())));
    }
}
