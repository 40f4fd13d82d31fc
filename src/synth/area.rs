//! What a netlist's cells take of a chip.

use super::advice;
use super::family::{Cells, Family};
use super::part::Part;
use super::route::Shortage;
use lzwcore_hw::Design;
use std::collections::BTreeMap;

pub struct Area {
    pub luts: u64,
    /// The LUTs, and the places of LUTs that other cells take.
    lut_sites: u64,
    pub flip_flops: u64,
    /// The block RAM, in blocks of the family's smallest size.
    pub block_rams: u64,
}

impl Area {
    pub fn of(family: &Family, cells: &BTreeMap<String, u64>) -> Area {
        let count = |kinds: Cells| {
            let size = |name: &str| kinds.iter().find(|(start, _)| name.starts_with(start));
            cells.iter().filter_map(|(name, count)| Some(size(name)?.1 * count)).sum()
        };
        let luts = count(family.lut);
        Area {
            luts,
            lut_sites: luts + count(family.in_lut_sites),
            flip_flops: count(family.flip_flop),
            block_rams: count(family.block_ram),
        }
    }

    /// Names the resource that runs out, and what would fit. The router cannot be left to do that,
    /// since it gives an LFE5U-12F the whole die of a 25F.
    pub fn misfit(&self, part: &Part, design: &Design) -> Option<String> {
        let device = &part.chip.device;
        let family = part.chip.target.family();
        // No routed family has more flip-flops than LUTs.
        let logic = self.lut_sites.max(self.flip_flops);
        let (kind, resource, used, available) = [
            ("block RAMs", family.ram_site, self.block_rams, device.block_rams as u64),
            ("LUTs", "with carry cells and LUT RAM", self.lut_sites, device.luts),
            ("flip-flops", family.flip_flop[0].0, self.flip_flops, device.luts),
        ]
        .into_iter()
        .find(|(.., used, available)| used > available)?;
        let advice = match kind {
            "block RAMs" => advice::for_block_rams(device, design),
            _ => advice::for_logic(design, used, available),
        };
        let larger = part.larger_device(logic, self.block_rams as usize);
        let larger = larger.map_or(String::new(), |it| format!("; --device {it} has enough"));
        let shortage = Shortage { kind, resource: resource.into(), used, available };
        Some(format!("the core does not fit the {}: {shortage}; {advice}{larger}", part.title()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::parse;
    use crate::synth::{Choice, Target};

    fn area(target: Target, cells: &[(&str, u64)]) -> Area {
        Area::of(
            target.family(),
            &cells.iter().map(|(name, count)| (name.to_string(), *count)).collect(),
        )
    }

    #[test]
    fn a_cell_of_twice_the_size_counts_twice() {
        assert_eq!(area(Target::Xilinx, &[("RAMB18E1", 3), ("RAMB36E1", 8)]).block_rams, 19);
        assert_eq!(area(Target::Nexus, &[("LUT4", 100), ("WIDEFN9", 7)]).luts, 114);
    }

    #[test]
    fn an_lfe5u_12f_has_half_the_luts_of_a_25f() {
        let design = Design::Stream(lzwcore_hw::Settings::default().build().unwrap());
        let misfit = |device: &str| {
            let part = parse::<Choice>(&format!("--device {device}")).unwrap().part(1).unwrap().1;
            area(Target::Ecp5, &[("LUT4", 12_000), ("CCU2C", 100)]).misfit(&part.unwrap(), &design)
        };
        let message = misfit("LFE5U-12F").unwrap();
        assert!(
            message.contains("12200 LUTs") && message.ends_with("LFE5U-25F has enough"),
            "{message}"
        );
        assert_eq!(misfit("LFE5U-25F"), None);
    }
}
