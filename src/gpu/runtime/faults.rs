//! For tests: a device that loses work and reports success.

use std::sync::atomic::Ordering::Relaxed;

use strum::VariantArray;

use super::lock;
use crate::base::error::{Error, Result};
use crate::gpu::Gpu;

/// What befalls a submission.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
pub(super) enum Fault {
    /// None of its commands runs.
    Dropped,
    /// Its pass does not run, and the commands after that do. Metal has a command buffer for each.
    PassDropped,
    /// Its dispatch lacks the last workgroups, or its render pass the last draw.
    CutShort,
    /// It runs without the upload that came last before it.
    UploadLost,
}

/// A fault, and the number of the submission that it is for.
#[derive(Default)]
pub(super) struct PlannedFault {
    fault: Option<(u64, Fault)>,
    has_struck: bool,
}

impl Gpu {
    /// Runs `job` again and again, with each fault at each of its submissions in turn. It must fail
    /// whenever the fault strikes, and only then. Nothing else may use the device meanwhile.
    pub fn assert_faults_are_noticed(&self, name: &str, mut job: impl FnMut() -> Result<()>) {
        job().unwrap();
        for &fault in Fault::VARIANTS {
            for place in 1.. {
                let number = self.submissions() + place;
                *lock(&self.shared.planned_fault) =
                    PlannedFault { fault: Some((number, fault)), has_struck: false };
                let result = job();
                // Transfers have no pass that could be dropped or cut.
                match (std::mem::take(&mut *lock(&self.shared.planned_fault)).has_struck, result) {
                    (true, Err(Error::Gpu(text))) if text.contains("left work unfinished") => {}
                    (false, Ok(())) if self.submissions() >= number => {}
                    (false, Ok(())) if place > 1 => break,
                    other => panic!("{name}, {fault:?} at submission {place}: {other:?}"),
                }
            }
        }
    }

    /// Whether the submission that is being made is to have this fault.
    pub(super) fn suffers(&self, fault: Fault) -> bool {
        let mut planned = lock(&self.shared.planned_fault);
        let strikes = planned.fault == Some((self.submissions(), fault));
        planned.has_struck |= strikes;
        strikes
    }

    /// Those of all streams so far.
    fn submissions(&self) -> u64 {
        self.shared.submissions.load(Relaxed)
    }

    /// How often a thread has blocked on any stream.
    pub fn waits(&self) -> u64 {
        self.shared.waits.load(Relaxed)
    }

    /// Makes the device as slow as can be: work is not found done until it is waited for.
    pub fn stall(&self) {
        self.shared.is_stalled.store(true, Relaxed);
    }
}
