//! `lamlens fmt`.

use crate::{Folder, execute};

#[test]
fn check_only_reports_and_fmt_replaces() {
    let folder = Folder::new(&[("a.lam", "x=1;"), ("b.lam", "y = 2;\n")]);
    let checked = folder.execute(&["fmt", "--check", "."]);
    assert!(
        checked.status == 1
            && checked.stdout.contains("a.lam")
            && !checked.stdout.contains("b.lam")
    );
    assert_eq!(folder.read("a.lam"), b"x=1;");
    assert_eq!(
        [
            folder.execute(&["fmt", "."]).status,
            folder.execute(&["fmt", "--check", "."]).status
        ],
        [0, 0]
    );
    assert_eq!(folder.read("a.lam"), b"x = 1;\n");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[test]
fn a_broken_item_is_named_and_the_rest_is_formatted() {
    let finished = execute(&["fmt", "-"], "x=1;\ny=(;\n");
    assert_eq!(
        (finished.status, finished.stdout.as_str()),
        (1, "x = 1;\ny=(;\n")
    );
    assert!(finished.stderr.contains("<stdin>:2"));
}

#[test]
fn a_file_keeps_its_encoding_or_is_left_alone() {
    let utf16 = |text: &str| {
        text.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>()
    };
    let (folder, legacy) = (Folder::new(&[]), b"x=\"caf\xE9\";");
    folder.write("wide.lam", utf16("\u{FEFF}λx.x;\r\n"));
    folder.write("legacy.lam", legacy);
    assert_eq!(folder.execute(&["fmt", "."]).status, 2);
    assert_eq!(
        [folder.read("wide.lam"), folder.read("legacy.lam")],
        [utf16("\u{FEFF}λx. x;\r\n"), legacy.to_vec()]
    );
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_and_permissions_stay() {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new(&[("real.lam", "x=1;")]);
    fs::set_permissions(folder.path("real.lam"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.lam", folder.path("link.lam")).unwrap();
    folder.execute(&["fmt", "link.lam"]);
    assert!(
        fs::symlink_metadata(folder.path("link.lam"))
            .unwrap()
            .is_symlink()
    );
    assert_eq!(
        fs::metadata(folder.path("real.lam"))
            .unwrap()
            .permissions()
            .mode()
            & 0o777,
        0o640
    );
    assert_eq!(folder.read("real.lam"), b"x = 1;\n");
}

#[test]
fn a_hard_link_stays_the_same_file() {
    let folder = Folder::new(&[("a.lam", "x   =   1;")]);
    std::fs::hard_link(folder.path("a.lam"), folder.path("b.lam")).unwrap();
    assert_eq!(folder.execute(&["fmt", "a.lam"]).status, 0);
    assert_eq!(
        [folder.read("a.lam"), folder.read("b.lam")],
        [b"x = 1;\n"; 2]
    );
}

#[cfg(unix)]
#[test]
fn the_owner_and_the_group_stay() {
    use std::os::unix::fs::{MetadataExt, chown};
    let folder = Folder::new(&[("a.lam", "x=1;")]);
    let owner = || {
        std::fs::metadata(folder.path("a.lam"))
            .map(|file| (file.uid(), file.gid()))
            .unwrap()
    };
    // Only the superuser can give a file away.
    if owner().0 == 0 {
        chown(folder.path("a.lam"), Some(1234), Some(5678)).unwrap();
    }
    let before = owner();
    folder.execute(&["fmt", "a.lam"]);
    assert_eq!(
        (owner(), folder.read("a.lam")),
        (before, b"x = 1;\n".to_vec())
    );
}
