//! The numbers that a walker can carry, and programs over those that a system needs.

use crate::base::error::Result;
use crate::base::random::Random;
use crate::formula::variations::PointState;
use crate::formula::{Builder, Influence, Numbers, Program, Value};

/// One number of a [`PointState`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lane {
    X,
    Y,
    Color,
    Z,
    Hidden,
    Paint,
}

/// A number for each [`Lane`], in their order.
pub(crate) type LaneValues = [f64; 6];

impl Lane {
    pub const ALL: [Self; 6] = [Self::X, Self::Y, Self::Color, Self::Z, Self::Hidden, Self::Paint];

    /// Its value in a system that has no use for it.
    pub fn idle(self) -> f64 {
        if self == Self::Paint { -1.0 } else { 0.0 }
    }

    fn of(self, PointState { position: [x, y, z], color, hidden, paint }: PointState) -> Value {
        [x, y, color, z, hidden, paint][self as usize]
    }
}

/// A set of lanes. A program's inputs and results are in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lanes(u32);

impl Lanes {
    pub const PLACE: Self = Self(0b11);
    /// What every walker carries: x, y and colour.
    pub const PLAIN: Self = Self(0b111);
    pub const ALL: Self = Self(0b11_1111);

    pub fn has(self, lane: Lane) -> bool {
        self.0 & 1 << lane as u32 != 0
    }

    pub fn with(self, lane: Lane) -> Self {
        Self(self.0 | 1 << lane as u32)
    }

    pub fn without(self, lane: Lane) -> Self {
        Self(self.0 & !(1 << lane as u32))
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn iter(self) -> impl Iterator<Item = Lane> {
        Lane::ALL.into_iter().filter(move |lane| self.has(*lane))
    }

    pub fn count(self) -> usize {
        self.0.count_ones() as usize
    }

    /// A point with a new input in each of these lanes. The others are idle.
    pub fn inputs(self, builder: &mut Builder) -> PointState {
        let [x, y, color, z, hidden, paint] = Lane::ALL
            .map(|lane| if self.has(lane) { builder.input() } else { builder.constant(lane.idle()) });
        PointState { position: [x, y, z], color, hidden, paint }
    }

    pub fn values(self, state: PointState) -> Vec<Value> {
        self.iter().map(|lane| lane.of(state)).collect()
    }
}

/// What a map or the last stage makes of a point, from some lanes to some lanes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LaneProgram {
    pub program: Program,
    pub reads: Lanes,
    pub writes: Lanes,
}

impl LaneProgram {
    pub fn new(
        numbers: Numbers,
        reads: Lanes,
        writes: Lanes,
        stage: impl FnOnce(&mut Builder, PointState) -> Result<PointState>,
    ) -> Result<Self> {
        let mut builder = Builder::new(numbers);
        let before = reads.inputs(&mut builder);
        let after = stage(&mut builder, before)?;
        Ok(Self { program: builder.finish(&writes.values(after)), reads, writes })
    }

    /// One point after the stage. The lanes that it does not write stay as they are.
    pub fn apply(&self, mut point: LaneValues, random: &mut Random) -> LaneValues {
        let mut inputs = point;
        inputs.iter_mut().zip(self.reads.iter()).for_each(|(input, lane)| *input = point[lane as usize]);
        let results: LaneValues = self.program.evaluate(&inputs, random);
        self.writes.iter().zip(results).for_each(|(lane, result)| point[lane as usize] = result);
        point
    }
}

/// How values pass between lanes in a stage.
pub(super) struct Flow(Program);

impl Flow {
    pub fn of(stage: impl FnOnce(&mut Builder, PointState) -> Result<PointState>) -> Result<Self> {
        Ok(Self(LaneProgram::new(Numbers::Inline, Lanes::ALL, Lanes::ALL, stage)?.program))
    }

    fn influences(&self, varying: Lanes) -> Vec<Influence> {
        self.0.influences(|index| Some(Lane::ALL[index]).filter(|lane| !varying.has(*lane)).map(Lane::idle))
    }

    /// The lanes that may not be idle after the stage, if only `varying` are not before it.
    pub fn stirred(&self, varying: Lanes) -> Lanes {
        let each = Lane::ALL.into_iter().zip(self.influences(varying));
        let stirred = each.filter(|(lane, influence)| *influence != Influence::Fixed(lane.idle()));
        stirred.fold(Lanes::PLAIN, |lanes, (lane, _)| lanes.with(lane))
    }

    /// x, y, and the others of `varying` that bear on the lanes `wanted` after the stage.
    pub fn sources(&self, varying: Lanes, wanted: Lanes) -> Lanes {
        let influences = self.influences(varying);
        wanted.iter().fold(Lanes::PLACE, |lanes, lane| lanes.union(Lanes(influences[lane as usize].inputs())))
    }
}

/// The least set from `lanes` on to which `more` adds nothing by any of `flows`.
pub(super) fn closure(mut lanes: Lanes, flows: &[Flow], more: impl Fn(&Flow, Lanes) -> Lanes) -> Lanes {
    loop {
        let grown = flows.iter().fold(lanes, |grown, flow| grown.union(more(flow, lanes)));
        if std::mem::replace(&mut lanes, grown) == grown {
            return lanes;
        }
    }
}
