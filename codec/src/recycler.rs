//! Chooses the code for each new string in the `recycle` format, alike on both sides.

const FIRST_ENTRY: u32 = 256;

/// Where a new string goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    Nowhere,
    Fresh(u32),
    /// The string goes in place of the leaf that has this code.
    Over(u32),
}

#[derive(Clone, Copy, Default)]
struct Node {
    parent: u16,
    children: u16,
}

pub struct Recycler {
    nodes: Vec<Node>,
    table_size: usize,
    hand: usize,
}

impl Recycler {
    pub fn new(table_size: u32) -> Recycler {
        let nodes = vec![Node::default(); FIRST_ENTRY as usize];
        Recycler { nodes, table_size: table_size as usize, hand: FIRST_ENTRY as usize }
    }

    /// How many codes exist.
    pub fn len(&self) -> u32 {
        self.nodes.len() as u32
    }

    /// Places the string that extends `code`, which has just been sent.
    #[inline]
    pub fn place(&mut self, code: u32) -> Placement {
        let new = Node { parent: code as u16, children: 0 };
        let placement = if self.nodes.len() < self.table_size {
            self.nodes.push(new);
            Placement::Fresh(self.len() - 1)
        } else {
            let candidate = self.hand;
            self.hand =
                if candidate + 1 == self.table_size { FIRST_ENTRY as usize } else { candidate + 1 };
            if self.nodes[candidate].children > 0 || candidate == code as usize {
                return Placement::Nowhere;
            }
            let old = std::mem::replace(&mut self.nodes[candidate], new);
            self.nodes[usize::from(old.parent)].children -= 1;
            Placement::Over(candidate as u32)
        };
        self.nodes[code as usize].children += 1;
        placement
    }
}
