//! The canonical form of a film's motion.

use super::Timeline;
use super::morph::Morph;
use super::track::{Track, TrackKey};
use crate::base::canonical::canonical;

canonical!(Timeline { first, morphs, morph_ease, spin, tracks, view, timing, is_loop, shutter, blur_steps } =>
    "Timeline { first: %, morphs: %, morph_ease: %, spin: %, tracks: %, view: %, timing: %, is_loop: %, \
     shutter: %, blur_steps: % }"
    if set { keys: " keys: %", layers: " layers: %" });
canonical!(Morph { map_pairs, last, rest, views, drift, swell } =>
    "Morph { couples: %, last: %, rest: %, views: %, drift: %, swell: % }");
canonical!(Track { path, keys, returns } => "Track { path: %, keys: %, returns: % }");
canonical!(TrackKey { phase, value, ease } => "Key { phase: %, value: %, ease: % }");
