use lamlens_ide::{LineIndex, Position, TextSize, Unit};

#[test]
fn offsets_and_positions_agree_in_every_unit_and_line_ending() {
    let lines = ["aλ😀b\r\n", "\r", "→\n", &"é😀".repeat(700), "\n"];
    let index = LineIndex::new(lines.concat());
    let text = index.text();
    for (offset, _) in text
        .char_indices()
        .filter(|&(offset, _)| !text[..offset].ends_with('\r') || !text[offset..].starts_with('\n'))
    {
        let before = text[..offset].replace("\r\n", "\n");
        let (line, start) = (
            before.matches(['\n', '\r']).count() as u32,
            before.rsplit(['\n', '\r']).next().unwrap(),
        );
        for (unit, column) in [
            (Unit::Utf8, start.len()),
            (Unit::Utf16, start.encode_utf16().count()),
            (Unit::Scalar, start.chars().count()),
        ] {
            let (offset, position) = (
                TextSize::new(offset as u32),
                Position {
                    line,
                    column: column as u32,
                },
            );
            assert_eq!(
                (index.position(offset, unit), index.offset(position, unit)),
                (position, offset)
            );
        }
    }
}

#[test]
fn many_positions_are_those_of_each_offset_in_any_order() {
    let index = LineIndex::new(["aλ😀b\r\n", "\r", "→\n", &"é😀".repeat(700), "\nend"].concat());
    let end = index.text().len();
    let offsets: Vec<_> = index
        .text()
        .char_indices()
        .map(|(offset, _)| offset)
        .chain([end, end + 1])
        .collect();
    for unit in [Unit::Utf8, Unit::Utf16, Unit::Scalar] {
        let mut place = index.positions(unit);
        let leaps = offsets.iter().skip(10).step_by(500);
        for &offset in offsets.iter().chain(offsets.iter().rev()).chain(leaps) {
            let offset = TextSize::new(offset as u32);
            assert_eq!(place(offset), index.position(offset, unit));
        }
    }
}

#[test]
fn a_position_that_is_nowhere_is_clamped() {
    let index = LineIndex::new("😀x\r\nab".into());
    let offset = |line, column| u32::from(index.offset(Position { line, column }, Unit::Utf16));
    assert_eq!(
        [
            offset(0, 1),
            offset(0, 99),
            offset(1, u32::MAX),
            offset(u32::MAX, 0)
        ],
        [0, 5, 9, 9]
    );
}
