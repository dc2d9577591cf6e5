//! The chaos game driven by a De Bruijn sequence (Barnsley and Harding, 2.1 and 2.4). Every word of
//! n maps occurs in it once, so each of the attractor's smallest pieces gets exactly one point.

use super::{AffineWalk, Share};
use crate::base::error::{Error, Result};
use crate::scene::analysis::Decay;

/// The longest sequence. It takes some minutes.
const MAX_LENGTH: f64 = 2e10;

/// Points of one walker.
pub(crate) const SECTION: usize = 512;

/// Points of one chunk, which is the unit that threads, dispatches and shares take.
pub(crate) const CHUNK: usize = 1024 * SECTION;

#[derive(Clone, Debug)]
pub(crate) struct Debruijn {
    pub walk: AffineWalk,
    /// n.
    pub order: usize,
    /// Maps to the power n.
    pub length: u64,
}

impl Debruijn {
    /// The order is the least that makes pieces half a bin across, or more if `samples` allow it.
    /// `size` is the attractor's, in bins.
    pub fn new(walk: AffineWalk, decay: Decay, size: f64, samples: f64) -> Result<Self> {
        let maps = walk.system.maps.len() as f64;
        let needed = decay.steps_to(0.5 / if size.is_finite() { size.max(1.0) } else { f64::MAX }) as f64;
        let digits = needed * maps.log10();
        if digits > MAX_LENGTH.log10() || needed > 4096.0 {
            return Err(Error::Limit(format!(
                "debruijn would need a sequence of length {maps}^{needed}, about {:.1}e{}, to reach every pixel, since \
                 map {} contracts slowly or the view is small; the limit is {MAX_LENGTH:e}. Use ‘method = stratified’ \
                 or escape",
                10f64.powf(digits.fract()),
                digits.floor(),
                walk.system.numbers[walk.system.slowest()]
            )));
        }
        let order =
            if maps > 1.0 { needed.max(samples.min(MAX_LENGTH).log(maps).floor()) } else { needed }.max(1.0);
        Ok(Self { order: order as usize, length: (maps as u64).pow(order as u32), walk })
    }

    /// How many chunks a share has, and the chunks. Each is the `order` − 1 symbols that come before
    /// it, which a walker needs to find its place, and then its own.
    pub fn chunks(&self, share: Share) -> (u64, impl Iterator<Item = Vec<u16>> + Send + use<>) {
        let (order, last) = (self.order, self.walk.system.maps.len() as u16 - 1);
        let wanted = share.of(self.length.div_ceil(CHUNK as u64));
        // The sequence is a cycle, and ends in a run of the last symbol.
        let (mut made, mut word) = (vec![last; order - 1], vec![0u16]);
        let chunks = std::iter::from_fn(move || {
            // Fredricksen, Kessler and Maiorana: the Lyndon words whose lengths divide n, in order.
            while made.len() < order - 1 + CHUNK && !word.is_empty() {
                let period = word.len();
                if order % period == 0 {
                    made.extend_from_slice(&word);
                }
                (period..order).for_each(|index| word.push(word[index - period]));
                while word.pop_if(|symbol| *symbol == last).is_some() {}
                word.last_mut().into_iter().for_each(|symbol| *symbol += 1);
            }
            let end = made.len().min(order - 1 + CHUNK);
            let chunk = made[..end].to_vec();
            made.drain(..end + 1 - order);
            (chunk.len() >= order).then_some(chunk)
        });
        let count = wanted.end - wanted.start;
        (count, chunks.skip(wanted.start as usize).take(count as usize))
    }
}
