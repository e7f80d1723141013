//! `lamlens fmt`.

use crate::{Folder, execute};

#[test]
fn check_only_reports_and_fmt_replaces() {
    let folder = Folder::new(&[("a.lam", "x=1;"), ("b.lam", "y = 2;\n")]);
    let checked = folder.execute(&["fmt", "--check", "."]);
    assert!(checked.status == 1 && checked.stdout.contains("a.lam") && !checked.stdout.contains("b.lam"));
    assert_eq!(folder.read("a.lam"), b"x=1;");
    assert_eq!([folder.execute(&["fmt", "."]).status, folder.execute(&["fmt", "--check", "."]).status], [0, 0]);
    assert_eq!(folder.read("a.lam"), b"x = 1;\n");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[test]
fn a_broken_item_is_named_and_the_rest_is_formatted() {
    let finished = execute(&["fmt", "-"], "x=1;\ny=(;\n");
    assert_eq!((finished.status, finished.stdout.as_str()), (1, "x = 1;\ny=(;\n"));
    assert!(finished.stderr.contains("<stdin>:2"));
}

#[test]
fn a_file_keeps_its_encoding_or_is_left_alone() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let (folder, legacy) = (Folder::new(&[]), b"x=\"caf\xE9\";");
    folder.write("wide.lam", utf16("\u{FEFF}λx.x;\r\n"));
    folder.write("legacy.lam", legacy);
    assert_eq!(folder.execute(&["fmt", "."]).status, 2);
    assert_eq!([folder.read("wide.lam"), folder.read("legacy.lam")], [utf16("\u{FEFF}λx. x;\r\n"), legacy.to_vec()]);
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
    assert!(fs::symlink_metadata(folder.path("link.lam")).unwrap().is_symlink());
    assert_eq!(fs::metadata(folder.path("real.lam")).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(folder.read("real.lam"), b"x = 1;\n");
}
