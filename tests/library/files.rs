//! Films, shards and carriers, which are what the command line writes.

use frond::{Carrier, Destination, Motion, Photo, Scene, Shard, Shards, Timeline, Video, Warp};

use super::{assert_refused, cpu};
use crate::support::{Folder, fixture};

fn small(preset: &str) -> Scene {
    Scene::preset(preset).unwrap().with_size(24, 20)
}

#[test]
fn a_film_is_the_command_s() -> frond::Result<()> {
    let folder = Folder::new();
    let motion = Motion::default().with_frames(3).with_fps(10.0).with_keys("view.rotate=0:90")?;
    let timeline = Timeline::new(&[small("fern"), small("dragon")], &motion, &())?;
    let summary = cpu().animate(&timeline, &Destination::new(folder.path("library.png")), &())?;
    folder.ok("animate fern dragon --size 24x20 --frames 3 --fps 10 --key view.rotate=0:90 --backend cpu -o command.png");
    assert!(folder.read("library.png") == folder.read("command.png"));
    assert_eq!(summary.to_string(), "3 frames of 24×20, 10 a second");
    assert!(timeline.scene(1)?.to_toml()?.contains("rotate = 45"));

    assert_refused(timeline.scene(3), "no frame 3");
    assert_refused(Timeline::new(&[], &motion, &()), "at least one scene");
    assert_refused(Timeline::new(&[small("fern")], &Motion::default().with_frames(0), &()), "frames");
    assert_refused(Timeline::new(&[small("fern")], &Motion::default().with_spin(f64::NAN), &()), "spin");
    assert_refused(Motion::default().with_zoom("deep", None), "`deep`");
    Ok(())
}

#[test]
fn a_video_is_transformed_as_the_command_does_it() -> frond::Result<()> {
    let (folder, frames) = (Folder::new(), ["one.png", "two.png"].map(|name| fixture("shards-1").join(name)));
    let video = Video::open(&frames, None, &())?.unwrap();
    let destination = Destination::new(folder.path("library.gif"));
    cpu().warp_video(video, &Warp::split(0.3, 0.6), &Motion::default(), &destination, &())?;
    let [one, two] = frames.each_ref().map(|path| crate::support::quoted(path));
    folder.ok(&format!("warp {one} {two} --split 0.3,0.6 --fps 30 --backend cpu -o command.gif"));
    assert!(folder.read("library.gif") == folder.read("command.gif"));
    assert!(Video::open(&frames[..1], None, &())?.is_none());
    Ok(())
}

#[test]
fn shards_merge_into_the_whole() -> frond::Result<()> {
    let (folder, scene) = (Folder::new(), small("flame"));
    let paths = ["1.shard", "2.shard"].map(|name| folder.path(name));
    for (number, path) in (1..).zip(&paths) {
        let mut destination = Destination::new(path);
        destination.shard = Some(Shard::new(number, 2)?);
        cpu().render_to(&scene, &destination, &())?;
    }
    cpu().merge(Shards::open(&paths, &())?, &Destination::new(folder.path("merged.png")), &())?;
    cpu().render_to_file(&scene, folder.path("whole.png"), &())?;
    assert!(folder.read("merged.png") == folder.read("whole.png"));
    assert_refused(Shards::open(&paths[..1], &()), "shard 2/2 is missing");
    assert_refused(Shards::open(&paths[..0], &()), "no shards");
    assert_refused(Shard::new(3, 2), "from 1 to N");
    Ok(())
}

#[test]
fn a_carrier_gives_back_its_pictures() -> frond::Result<()> {
    let folder = Folder::new();
    let [one, two] = ["one.png", "two.png"].map(|name| Photo::open(fixture("shards-1").join(name)).unwrap());
    cpu().pack([&one, &two], Some([256, 256]), folder.path("carrier.png"), &())?;
    assert_eq!(cpu().unpack(&Carrier::open(folder.path("carrier.png"))?, &())?, [one, two]);
    Ok(())
}
