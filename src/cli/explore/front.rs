//! The Pareto front, and the few points of it that `explore` recommends.

use super::point::Point;
use serde::Serialize;

/// A cost within 0.5% of another counts as equal to it.
const TOLERANCE: f64 = 0.005;

fn total(costs: [f64; 3]) -> f64 {
    costs.iter().sum()
}

/// Which of `costs` no other matches on every axis. Of two that match each other, the one with the
/// lower total stays, or else the earlier, so that the front is never empty.
fn front_of(costs: &[[f64; 3]]) -> Vec<bool> {
    let beats = |winner: usize, loser: usize| {
        (0..3).all(|axis| costs[winner][axis] <= costs[loser][axis] + TOLERANCE)
            && (total(costs[winner]), winner) < (total(costs[loser]), loser)
    };
    (0..costs.len()).map(|own| !(0..costs.len()).any(|other| beats(other, own))).collect()
}

/// The points that fit, less those that expand the data if any of them shrinks it.
fn candidates(points: &[Point]) -> Vec<usize> {
    let shrinks = |point: &Point| point.output_bytes < point.input_bytes;
    let any_shrinks = points.iter().any(|point| point.fits && shrinks(point));
    (0..points.len())
        .filter(|index| points[*index].fits && (shrinks(&points[*index]) || !any_shrinks))
        .collect()
}

/// The indices of those `among` that are on their own front.
fn front_among(points: &[Point], among: Vec<usize>) -> Vec<usize> {
    let costs: Vec<_> = among.iter().map(|index| points[*index].costs()).collect();
    among
        .into_iter()
        .zip(front_of(&costs))
        .filter_map(|(index, is_on)| is_on.then_some(index))
        .collect()
}

pub fn mark(points: &mut [Point]) {
    for index in front_among(points, candidates(points)) {
        points[index].pareto = true;
    }
}

/// A point that is the best at something.
#[derive(Serialize)]
pub struct Pick<'a> {
    pub names: Vec<&'static str>,
    pub ratio: f64,
    #[serde(flatten)]
    pub point: &'a Point,
}

/// At most five, each a different point.
pub fn picks(points: &[Point]) -> Vec<Pick<'_>> {
    let costs = |index: usize| points[index].costs();
    let least = |among: &[usize], cost: &dyn Fn([f64; 3]) -> f64| {
        let order = |index: &usize| (cost(costs(*index)), total(costs(*index)));
        among.iter().copied().min_by(|left, right| {
            order(left).partial_cmp(&order(right)).unwrap_or(std::cmp::Ordering::Equal)
        })
    };
    let front: Vec<usize> = (0..points.len()).filter(|index| points[*index].pareto).collect();
    let standard = candidates(points).into_iter().filter(|index| points[*index].is_standard);
    let standard = front_among(points, standard.collect());

    // The balanced point is the one whose worst axis lies nearest to that axis's best.
    let extents: [(f64, f64); 3] = std::array::from_fn(|axis| {
        let values = front.iter().map(|index| costs(*index)[axis]);
        (values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN, f64::max))
    });
    let worst_share = |costs: [f64; 3]| {
        let share = |(cost, (best, worst)): (f64, (f64, f64))| {
            (cost - best) / (worst - best).max(TOLERANCE)
        };
        costs.into_iter().zip(extents).map(share).fold(0.0, f64::max)
    };

    // An encoder without a clock is the fastest only by a guess.
    let routed: Vec<usize> = front.iter().copied().filter(|it| points[*it].mhz.is_some()).collect();
    let timed = if routed.is_empty() { &front } else { &routed };

    let smallest = least(&front, &|[output, ..]| output);
    let needs_standard = smallest.is_some_and(|index| !points[index].is_standard);
    let named = [
        ("balanced", least(&front, &worst_share)),
        ("smallest output", smallest),
        (
            "smallest in a standard format",
            least(&standard, &|[output, ..]| output).filter(|_| needs_standard),
        ),
        ("fastest", least(timed, &|[_, time, _]| time)),
        ("least RAM", least(&front, &|[.., memory]| memory)),
    ];
    let mut picks: Vec<Pick> = Vec::new();
    for (name, point) in named.into_iter().filter_map(|(name, index)| Some((name, &points[index?])))
    {
        match picks.iter_mut().find(|pick| std::ptr::eq(pick.point, point)) {
            Some(pick) => pick.names.push(name),
            None => picks.push(Pick { names: vec![name], ratio: point.ratio(), point }),
        }
    }
    picks
}

#[cfg(test)]
mod tests {
    fn front(points: &[[f64; 3]]) -> Vec<bool> {
        super::front_of(&points.iter().map(|costs| costs.map(f64::ln)).collect::<Vec<_>>())
    }

    #[test]
    fn a_small_gain_does_not_pay_for_a_large_loss() {
        assert_eq!(front(&[[1000.0, 1.0, 1.0], [999.0, 1.0, 2.0]]), [true, false]);
        assert_eq!(front(&[[1000.0, 1.0, 1.0], [990.0, 1.0, 2.0]]), [true, true]);
    }

    #[test]
    fn one_of_several_near_equals_stays() {
        let circle = [[1000.0, 1001.0, 1002.0], [1001.0, 1002.0, 1000.0], [1002.0, 1000.0, 1001.0]];
        assert_eq!(front(&circle).iter().filter(|is_on| **is_on).count(), 1);
    }
}
