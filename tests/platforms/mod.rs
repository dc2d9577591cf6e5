//! Names, paths and folders, as users of Windows and macOS have them.

use crate::support::Folder;

const SMALL: &str = "--size 16 --samples 2 --backend cpu";
const MAPS: &str = "{\n.5 0 0 .5 0 0 .3\n.5 0 0 .5 .5 0 .3\n.5 0 0 .5 0 .5 .4\n}\n";

#[test]
fn every_entry_gets_a_file_of_its_own_on_any_system() {
    let folder = Folder::new();
    let names = ["Leaf", "LEAF", "\u{d55c}", "\u{1112}\u{1161}\u{11ab}", "NUL", "com¹", "a:b?."];
    folder.write("all.ifs", names.map(|name| format!("{name} {MAPS}")).concat().replace('\n', "\r\n"));
    folder.ok("convert all.ifs --all -o out/");
    let files = ["Leaf", "LEAF-2", "\u{d55c}", "\u{1112}\u{1161}\u{11ab}-4", "NUL_", "com¹_", "a_b"];
    for (name, file) in names.into_iter().zip(files) {
        assert!(folder.text(&format!("out/{file}.toml")).contains(name), "{file}");
    }
}

#[test]
fn the_input_is_not_replaced_under_another_spelling() {
    let folder = Folder::new();
    folder.ok("convert fern -o caf\u{e9}.toml");
    std::fs::create_dir(folder.path("sub")).unwrap();
    let before = folder.text("caf\u{e9}.toml");
    for output in ["sub/../caf\u{e9}.toml", "CAF\u{c9}.TOML", "cafe\u{301}.toml"] {
        let (is_input, job) =
            (folder.path(output).exists(), format!("convert caf\u{e9}.toml --palette ember -o {output}"));
        if is_input {
            folder.fails(&job, 2, &["is the input"])
        } else {
            folder.ok(&job)
        };
        assert_eq!(folder.text("caf\u{e9}.toml"), before);
    }
}

#[test]
fn two_outputs_are_not_one_file_under_two_spellings() {
    let folder = Folder::new();
    folder.ok(&format!("render fern {SMALL} -o a.png"));
    std::fs::create_dir(folder.path("sub")).unwrap();
    folder.fails("warp a.png --split 0.4,0.6 -o b.exr --map sub/../b.exr", 2, &["same file"]);
    folder.fails(&format!("render fern {SMALL} -o b.png --keep sub/../b.png"), 2, &["same file"]);
    folder.fails("unpack a.png b.png sub/../b.png", 2, &["one file"]);
}

#[test]
fn a_scene_may_name_its_palette_with_backslashes() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("colours")).unwrap();
    folder.write("colours/two.map", "255 0 0\r\n0 0 255\r\n");
    let scene =
        |palette| format!("[[map]]\naffine = [0.5, 0, 0, 0.5, 0, 0]\n[color]\npalette = '{palette}'\n");
    folder.write("a.toml", scene(r"colours\two.map"));
    assert!(folder.ok("convert a.toml -o -").stdout.contains("ff0000"));
    folder.write("colours/a.toml", scene(r"..\colours\two.map"));
    folder.fails("convert colours/a.toml -o -", 1, &["not in the scene's folder"]);
}

#[test]
fn what_finder_and_explorer_leave_in_a_folder_is_not_in_the_way() {
    let folder = Folder::new();
    let job = format!("render fern {SMALL} -o a.dzi");
    folder.ok(&job);
    std::fs::create_dir(folder.path("a.dzi.resume")).unwrap();
    for name in ["a_files/.DS_Store", "a_files/._0", "a_files/Thumbs.db", "a.dzi.resume/.DS_Store"] {
        folder.write(name, "");
    }
    folder.ok(&job);
    assert!(folder.path("a_files/4/0_0.png").exists() && !folder.path("a.dzi.resume").exists());
}

#[test]
fn tiles_and_shards_on_the_gpu_make_one_runs_file() {
    let folder = Folder::new();
    let job = "render fern --size 24 --samples 2 --backend gpu";
    folder.ok(&format!("{job} -o one.png"));
    for number in 1..=2 {
        folder.ok(&format!("{job} --tile 8 --shard {number}/2 -o {number}.shard"));
    }
    folder.ok("merge 1.shard 2.shard -o merged.png");
    assert!(folder.read("one.png") == folder.read("merged.png"));
}

#[cfg(windows)]
mod windows {
    use std::os::windows::fs::OpenOptionsExt;

    use super::*;
    use crate::support::quoted;

    #[test]
    fn wildcards_and_full_paths_work() {
        let folder = Folder::new();
        for number in 1..=2 {
            folder.ok(&format!("render fern {SMALL} --shard {number}/2 -o {number}.shard"));
        }
        folder.ok(&format!("render fern {SMALL} -o one.png"));
        folder.ok(&format!("merge {} -o merged.png", quoted(&folder.path("*.shard"))));
        assert!(folder.read("one.png") == folder.read("merged.png"));
        let verbatim = folder.path("").canonicalize().unwrap().join("*.png");
        folder.ok(&format!(r"warp {} --split 0.4,0.6 --backend cpu -o 'out\'", quoted(&verbatim)));
        assert_eq!(folder.path("out").read_dir().unwrap().count(), 2);
    }

    #[test]
    fn a_name_that_no_file_can_have_is_refused() {
        let folder = Folder::new();
        for name in ["nul.png", "ab:c.png", "why?.png"] {
            folder.fails(&format!("render fern {SMALL} -o {name}"), 1, &[name, "Windows"]);
        }
        assert_eq!(folder.path("").read_dir().unwrap().count(), 0);
    }

    #[test]
    fn an_output_that_another_program_holds_stays_whole_with_its_tiles() {
        const FILE_SHARE_READ: u32 = 1;
        let folder = Folder::new();
        folder.ok(&format!("render fern {SMALL} -o a.dzi"));
        let before = folder.read("a_files/4/0_0.png");
        let _held =
            std::fs::File::options().read(true).share_mode(FILE_SHARE_READ).open(folder.path("a.dzi"));
        let run = folder.fails(&format!("render dragon {SMALL} -o a.dzi"), 1, &["a.dzi", "another program"]);
        assert!(!run.stderr.contains(r"\\?\") && folder.read("a_files/4/0_0.png") == before, "{run:?}");
    }

    #[test]
    fn the_main_thread_has_as_much_stack_as_elsewhere() {
        // The PE header's place is at byte 60, and `SizeOfStackReserve` lies 96 bytes into it.
        let program = std::fs::read(env!("CARGO_BIN_EXE_frond")).unwrap();
        let word = |at: usize| u32::from_le_bytes(program[at..at + 4].try_into().unwrap()) as usize;
        assert_eq!(word(word(60) + 96), 8 << 20);
    }
}
