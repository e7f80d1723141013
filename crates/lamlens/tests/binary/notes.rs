//! `lamlens test` on the blocks of Markdown notes.

use expect_test::expect;
use serde_json::Value;

use crate::Folder;

/// The lines of the expectations, which must all pass.
fn tested_lines(notes: impl AsRef<[u8]>) -> Vec<u64> {
    let folder = Folder::new(&[("week/lib.lam", "ten = 10;")]);
    folder.write("week/notes.md", notes);
    let finished = folder.execute(&["test", "--strict", "--json", "week/notes.md"]);
    assert_eq!(finished.status, 0, "{}{}", finished.stdout, finished.stderr);
    let report: Value = serde_json::from_str(&finished.stdout).unwrap();
    let all = report["files"][0]["expectations"].as_array().unwrap();
    all.iter().map(|it| it["line"].as_u64().unwrap()).collect()
}

#[test]
fn blocks_are_found_wherever_markdown_has_them_and_share_their_definitions() {
    let notes = r#"# Wöche 1 /* "

```lamlens
import "lib.lam";
two = 2; //: Nat
```
1. In a list:

   ~~~lam title="λ"
   two + ten; //= 12
   ~~~
> ```{.lamlens}
> "a
>  b"; //= "a\n b"
>
> two; //= 2
> ```

````markdown
```lamlens
1; //= 0
```
````
```lamlens ignore
1; //= 0
```
```lamlens
```
<!--
```lamlens
1; //= 0
```
-->

    1; //= 0

```lamlens
two; //= 2"#;
    for ending in ["\n", "\r\n", "\r"] {
        let lines = tested_lines(notes.replace('\n', ending));
        assert_eq!(lines, [5, 10, 14, 16, 38], "{ending:?}");
    }
}

#[test]
fn a_setting_a_title_or_the_marker_starts_a_new_program() {
    let block = |code: &str| format!("- ```lamlens\n  {}\n  ```\n", code.replace('\n', "\n  "));
    let notes = [
        block("x = 1;"),
        block("#calculus lambda;\nk = λa b. a;"),
        block("k k k; //= λa. λb. a\n//// typed again\nx; //! unbound-name `x`\ny = 1;"),
        block("y; //: Nat"),
        "\n<!-- lamlens: separate blocks -->\n".to_owned(),
        block("z = 1;\ny; //! unbound-name `y`"),
        block("z; //! unbound-name `z`"),
    ];
    assert_eq!(tested_lines(notes.concat()).len(), 5);
}

#[test]
fn a_failure_is_shown_at_its_own_place_and_an_update_changes_only_its_answer() {
    let notes = |answer: &str| {
        let rest = format!("\r\n\r\n> ```lamlens\r\n> 2 + 2; //= {answer}\r\n> ```\r\n1; //= 0 é");
        [b"Andr\xE9", rest.as_bytes()].concat()
    };
    let folder = Folder::new(&[("a.lam", "1; //= 1")]);
    folder.write("notes.md", notes("5"));
    expect![[r#"
        error[expectation]: wanted the value `5`, but got `4`
         --> notes.md:4:10
          |
        4 |   2 + 2; //= 5
          |          ^^^^^

        0 passed, 1 failed
    "#]]
    .assert_eq(&folder.execute(&["test", "notes.md"]).stdout);
    // A folder means its `.lam` files alone.
    assert_eq!(
        folder.execute(&["test", "."]).stdout,
        "1 passed, 0 failed\n"
    );
    assert_eq!(folder.execute(&["test", "--update", "notes.md"]).status, 0);
    assert_eq!(folder.read("notes.md"), notes("4"));

    folder.write("notes.md", b"// prose\n```lamlens\n\"\xE9\";\n```");
    let refused = folder.execute(&["test", "notes.md"]);
    assert!(refused.status == 2 && refused.stderr.contains("line 3 is not valid"));
}
