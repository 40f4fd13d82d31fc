//! Expressions with the meaning that [`Word`] gives them, folded as they are built.

use crate::kit::{Word, ones};

/// The width of a value with no bound, such as a difference, which may be negative.
pub const UNBOUNDED: usize = 129;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Add,
    Sub,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Op {
    pub fn compares(self) -> bool {
        matches!(self, Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge)
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Op::Add => "+",
            Op::Sub => "-",
            Op::And => "&",
            Op::Or => "|",
            Op::Xor => "^",
            Op::Shl => "<<",
            Op::Shr => ">>",
            Op::Eq => "==",
            Op::Ne => "!=",
            Op::Lt => "<",
            Op::Le => "<=",
            Op::Gt => ">",
            Op::Ge => ">=",
        }
    }

    fn apply(self, left: Word, right: Word) -> Word {
        match self {
            Op::Add => left + right,
            Op::Sub => left - right,
            Op::And => left & right,
            Op::Or => left | right,
            Op::Xor => left ^ right,
            Op::Shl => left << right,
            Op::Shr => left >> right,
            Op::Eq => (left == right).into(),
            Op::Ne => (left != right).into(),
            Op::Lt => (left < right).into(),
            Op::Le => (left <= right).into(),
            Op::Gt => (left > right).into(),
            Op::Ge => (left >= right).into(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Const(Word),
    /// A constant that keeps its name unless it is folded with another.
    Named {
        id: usize,
        value: Word,
    },
    Net {
        id: usize,
        width: usize,
    },
    /// Inverts every bit, the endless leading zeros too.
    Invert(Box<Expr>),
    /// Inverts a condition.
    Not(Box<Expr>),
    Any(Box<Expr>),
    Parity(Box<Expr>),
    Field {
        of: Box<Expr>,
        low: usize,
        width: usize,
    },
    Binary(Op, Box<Expr>, Box<Expr>),
    Mux(Box<Expr>, Box<Expr>, Box<Expr>),
}

const ZERO: Expr = Expr::Const(Word(0));

impl Expr {
    pub fn number(value: usize) -> Expr {
        Expr::Const(value.into())
    }

    pub fn constant(&self) -> Option<Word> {
        match self {
            Expr::Const(value) | Expr::Named { value, .. } => Some(*value),
            _ => None,
        }
    }

    pub fn operands(&self) -> Vec<&Expr> {
        match self {
            Expr::Const(_) | Expr::Named { .. } | Expr::Net { .. } => Vec::new(),
            Expr::Invert(of) | Expr::Not(of) | Expr::Any(of) | Expr::Parity(of) => vec![of],
            Expr::Field { of, .. } => vec![of],
            Expr::Binary(_, left, right) => vec![left, right],
            Expr::Mux(test, then, otherwise) => vec![test, then, otherwise],
        }
    }

    /// How often the net `id` stands in this expression.
    pub fn reads(&self, id: usize) -> usize {
        match self {
            Expr::Net { id: own, .. } => usize::from(*own == id),
            other => other.operands().iter().map(|operand| operand.reads(id)).sum(),
        }
    }

    /// How many low bits can be set.
    pub fn bits(&self) -> usize {
        let bits = match self {
            Expr::Const(value) | Expr::Named { value, .. } => {
                (u128::BITS - value.0.leading_zeros()) as usize
            }
            Expr::Net { width, .. } | Expr::Field { width, .. } => *width,
            Expr::Invert(_) | Expr::Binary(Op::Sub, ..) => UNBOUNDED,
            Expr::Not(_) | Expr::Any(_) | Expr::Parity(_) => 1,
            Expr::Binary(Op::Add, left, right) => left.bits().max(right.bits()) + 1,
            Expr::Binary(Op::And, left, right) => left.bits().min(right.bits()),
            Expr::Binary(Op::Or | Op::Xor, left, right) | Expr::Mux(_, left, right) => {
                left.bits().max(right.bits())
            }
            Expr::Binary(Op::Shl, left, right) => {
                left.bits() + right.range().1.min(UNBOUNDED.into()).index()
            }
            Expr::Binary(Op::Shr, left, _) => left.bits(),
            Expr::Binary(..) => 1,
        };
        bits.min(UNBOUNDED)
    }

    fn range(&self) -> (Word, Word) {
        self.constant().map_or_else(|| (Word(0), ones(self.bits())), |value| (value, value))
    }

    pub fn invert(self) -> Expr {
        self.constant().map_or_else(|| Expr::Invert(self.into()), |value| Expr::Const(!value))
    }

    pub fn not(self) -> Expr {
        match self {
            Expr::Const(value) | Expr::Named { value, .. } => Expr::Const(value ^ 1),
            Expr::Not(inner) => *inner,
            other => Expr::Not(other.into()),
        }
    }

    pub fn any(self) -> Expr {
        match self {
            Expr::Const(value) | Expr::Named { value, .. } => Expr::Const(value.any().into()),
            bit if bit.bits() == 1 => bit,
            other => Expr::Any(other.into()),
        }
    }

    pub fn parity(self) -> Expr {
        match self {
            Expr::Const(value) | Expr::Named { value, .. } => Expr::Const(value.xor().into()),
            bit if bit.bits() == 1 => bit,
            other => Expr::Parity(other.into()),
        }
    }

    pub fn field(self, low: usize, width: usize) -> Expr {
        let width = width.min(self.bits().saturating_sub(low));
        match self {
            Expr::Named { .. } if low == 0 && width == self.bits() => self,
            _ if width == 0 => ZERO,
            Expr::Const(value) | Expr::Named { value, .. } => {
                Expr::Const((value >> low) & ones(width))
            }
            whole if low == 0 && width == whole.bits() => whole,
            of => Expr::Field { of: of.into(), low, width },
        }
    }

    pub fn mux(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        if then == otherwise {
            return then;
        }
        match (then.constant(), otherwise.constant()) {
            (Some(Word(1)), _) if otherwise.bits() <= 1 => {
                Expr::binary(Op::Or, condition, otherwise)
            }
            (_, Some(Word(0))) if then.bits() == 1 => Expr::binary(Op::And, condition, then),
            _ => Expr::Mux(condition.into(), then.into(), otherwise.into()),
        }
    }

    pub fn binary(op: Op, left: Expr, right: Expr) -> Expr {
        let covers = |mask: Word, other: &Expr| !(ones(other.bits()) & !mask).any();
        let misses = |mask: Word, other: &Expr| !(ones(other.bits()) & mask).any();
        match (op, left.constant(), right.constant()) {
            (_, Some(left), Some(right)) => Expr::Const(op.apply(left, right)),
            (Op::And | Op::Or | Op::Xor | Op::Add, Some(_), None) => Expr::binary(op, right, left),
            (Op::Shl | Op::Shr, Some(Word(0)), _) => ZERO,
            (Op::Or | Op::Xor | Op::Add | Op::Sub | Op::Shl, _, Some(Word(0))) => left,
            (Op::And, _, Some(mask)) if covers(mask, &left) => left,
            (Op::And, _, Some(mask)) if misses(mask, &left) => ZERO,
            (Op::Or, _, Some(mask)) if covers(mask, &left) => right,
            (Op::Shr, _, Some(by)) => left.field(by.index(), UNBOUNDED),
            _ => decided(op, left.range(), right.range()).map_or_else(
                || Expr::Binary(op, left.into(), right.into()),
                |result| Expr::Const(result.into()),
            ),
        }
    }
}

/// The result of a comparison that the ranges of its operands settle.
fn decided(op: Op, left: (Word, Word), right: (Word, Word)) -> Option<bool> {
    match op {
        Op::Eq | Op::Ne => (left.1 < right.0 || right.1 < left.0).then_some(op == Op::Ne),
        Op::Lt | Op::Le | Op::Gt | Op::Ge => {
            let one_extreme = op.apply(left.0, right.1);
            let other_extreme = op.apply(left.1, right.0);
            (one_extreme == other_extreme).then_some(one_extreme.any())
        }
        _ => None,
    }
}
