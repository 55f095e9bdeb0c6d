//! Class lists as registries, platforms and people make them.

use std::io::{Cursor, Write};

use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
use proptest::prelude::*;

use super::*;
use crate::intake::claim::{Claim, Owner};
use crate::intake::class::Class;
use crate::intake::clues::{Bearer, Clues};
use crate::intake::platforms::Platforms;
use crate::intake::tree::{Kind, Node};
use crate::support::seeded;

#[track_caller]
fn read(file: impl AsRef<[u8]>) -> Roster {
    Roster::of_bytes(file.as_ref()).unwrap()
}

#[track_caller]
fn assert_lists(file: impl AsRef<[u8]>, expected: &[&str]) {
    let listed: Vec<String> = read(&file).students.iter().map(Student::to_string).collect();
    assert_eq!(listed, expected, "{}", String::from_utf8_lossy(file.as_ref()));
}

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, cause: &str) {
    let message = Roster::of_bytes(file.as_ref()).err().unwrap().to_string();
    assert!(message.contains(cause), "{message}");
}

fn account(roster: &Roster) -> Vec<&str> {
    roster.account.iter().map(|line| line.english.as_str()).collect()
}

fn claim(roster: &Roster, path: &str) -> Claim {
    let inputs = [Node { name: path.to_owned(), kind: Kind::Other, disk: None, length: 0 }];
    let class = Class::new(roster, &inputs, Platforms::of_download(&inputs, Some(roster)));
    let bearer = |name: &str| if name.contains('.') { Bearer::Parcel } else { Bearer::Folder };
    let names = path.split('/').map(|name| Clues::of(name, bearer(name), &class));
    names.fold(Clues::default(), |path, name| path.and(&name)).claim(roster)
}

fn owner(roster: &Roster, path: &str) -> Owner {
    claim(roster, path).owner
}

/// Each sheet is its name, its state, and its `sheetData` if its file is there.
fn xlsx(sheets: &[(&str, &str, Option<String>)]) -> Vec<u8> {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut parts = Vec::new();
    let mut tabs = String::new();
    let mut links = String::new();
    for (i, (name, state, data)) in sheets.iter().enumerate() {
        tabs += &format!(r#"<sheet name="{name}" state="{state}" sheetId="{i}" r:id="s{i}"/>"#);
        links += &format!(
            r#"<Relationship Id="s{i}" Type="{RELATIONS}/worksheet" Target="worksheets/{i}.xml"/>"#
        );
        if let Some(data) = data {
            let xml = format!("<worksheet><sheetData>{data}</sheetData></worksheet>");
            parts.push((format!("xl/worksheets/{i}.xml"), xml));
        }
    }
    let root = format!(
        r#"<Relationship Id="r" Type="{RELATIONS}/officeDocument" Target="xl/workbook.xml"/>"#
    );
    parts.extend([
        ("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        (
            "xl/workbook.xml".into(),
            format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{tabs}</sheets></workbook>"#),
        ),
    ]);
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in parts {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn cells(lines: &str) -> Option<String> {
    let cell = |text: &str| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#);
    let row = |line: &str| format!("<row>{}</row>", line.split(',').map(&cell).collect::<String>());
    Some(lines.lines().map(row).collect())
}

#[test]
fn spacing_marks_and_repeats_change_nothing() {
    for file in [
        "学号,姓名\n26001,甲一\n26002,乙二",
        "学号 , 姓名 , 班级\n26001 , 甲一 , 1班\n26002 , 乙二 , 1班",
        "Student ID; Name; Section\n26001; \"甲一\"; A\n26002; \"乙二\"; A",
        "学号 姓名\n26001 甲一\n26002   乙二",
        "序号,研究生学号,中文姓名,导师姓名\n1,26001,*甲一,丙三\n2,26002,乙二（重修）,丁四",
        "学号,姓名\n26001,甲一\n26002,乙二\n26001,甲一(重修)",
        "26001\t甲一\n26002\t乙二",
    ] {
        assert_lists(file, &["26001 甲一", "26002 乙二"]);
    }
    assert_lists("Student ID, Name\n26001, \"Lee, Ann\"", &["26001 Lee, Ann"]);
    assert_lists("Student Name\nAnn Lee\nBo Wu\nAnn Lee", &["Ann Lee", "Bo Wu"]);
    assert_lists("Name,Group\nAnn Lee,1\nAnn Lee,2", &["Ann Lee", "Ann Lee"]);
}

#[test]
fn blocks_are_read_downward_and_page_by_page() {
    let header = "序号,学号,姓名,,序号,学号,姓名";
    let file = format!(
        "{header}\n1,26001,甲,,3,26003,丙\n2,26002,乙\n,90-100,80-89\n\n{header}\n4,26004,丁,,5,26005,戊"
    );
    assert_lists(file, &["26001 甲", "26002 乙", "26003 丙", "26004 丁", "26005 戊"]);
}

#[test]
fn a_footer_is_no_student_and_the_account_has_its_lines() {
    for footer in
        ["任课教师,某人", "\n,某人", "2,", "Teacher,Dr Wu", "Lecturer,Wu", "60-69,5", ",共2人"]
    {
        assert_lists(format!("学号,姓名\n26001,甲\n26002,乙\n{footer}"), &["26001 甲", "26002 乙"]);
    }
    assert_lists("学号,姓名\n26001,甲\n26002,\n,丙", &["26001 甲", "26002", "丙"]);
    assert_eq!(
        account(&read("点名册\n学号,姓名\n26001,甲\n26001,甲\n\n\n合计,1")),
        [
            "text in UTF-8",
            "1 student(s) from the column(s) 学号, 姓名",
            "line 1 skipped, as a title: 点名册",
            "line 4 skipped, as a repeat of line 3: 26001 | 甲",
            "line 7 skipped, as no student's: 合计 | 1"
        ]
    );
}

#[test]
fn every_column_that_identifies_a_student_serves() {
    let canvas = read(
        "Student,ID,SIS User ID,SIS Login ID,Section\n    Points Possible,,,,\n\
         \"Lee, Ann\",901,26001,alee@u.edu,A\n\"Wu, Bo\",902,26002,bwu,A\n\"Student, Test\",903,,x1,A",
    );
    assert_eq!(canvas.students.len(), 2);
    for path in ["x_901_7001_lab.zip", "26001.zip", "ALee.zip", "leeann.zip"] {
        assert_eq!(owner(&canvas, path), Owner::Student(0), "{path}");
    }
    let moodle = read("Identifier,Full name,Email address\nParticipant 41700,Ann Lee,a@u.edu");
    assert_eq!(owner(&moodle, "安_41700_assignsubmission_file_"), Owner::Student(0));
    for identifiers in [["26001", "26002"], ["Ann Lee", "Bo Wu"], ["al@u.edu", "bw@u.edu"]] {
        let [first, second] = identifiers;
        let github = read(format!(
            "identifier,github_username,github_id,name\n{first},octo-a,91001,A\n{second},octo-b,91002,"
        ));
        assert_eq!(owner(&github, "lab-octo-b"), Owner::Student(1), "{second}");
    }
}

#[test]
fn legacy_code_pages_are_told_apart() {
    let western = "Matrikelnummer;Name;Vorname\n26001;Müller;Zoë\n26002;Conceição;René";
    assert_lists(WINDOWS_1252.encode(western).0, &["26001 Zoë Müller", "26002 René Conceição"]);
    for (encoding, names) in [
        (GBK, ["王玥", "李明", "张伟", "刘洋"]),
        (BIG5, ["陳怡君", "林志豪", "黃雅婷", "張家瑋"]),
        (SHIFT_JIS, ["佐藤さくら", "鈴木一郎", "高橋花子", "田中健"]),
        (EUC_KR, ["김민준", "이서연", "박지훈", "최수빈"]),
        (WINDOWS_1250, ["Łukasz Wójcik", "Michał Dąbrowski", "Paweł Woźniak", "Anna Żak"]),
        (WINDOWS_1251, ["Иван Петров", "Анна Смирнова", "Олег Кузнецов", "Мария Попова"]),
    ] {
        let lines: Vec<String> =
            (26001..).zip(names).map(|(id, name)| format!("{id} {name}")).collect();
        let rows: String = lines.iter().map(|line| line.replacen(' ', ",", 1) + "\n").collect();
        let expected: Vec<&str> = lines.iter().map(String::as_str).collect();
        assert_lists(encoding.encode(&format!("id,name\n{rows}")).0, &expected);
    }
}

#[test]
fn markup_is_read_whatever_its_file_is_called() {
    let page = "<meta charset=big5><style>td{}</style><table><tr><td><table>\
        <tr><th colspan=3>名冊<tr><th>班級<th>學號<th>姓名\
        <tr><td rowspan=2>甲班<td>26001<td><b>陳</b>一&nbsp;<script>a<b</script>\
        <tr><td>26002<td>O&#39;Neil<br>Ann</table></table>";
    assert_lists(BIG5.encode(page).0, &["26001 陳一", "26002 O'Neil Ann"]);

    let sheet = |name: &str, number: u32, options: &str| {
        format!(
            r#"<Worksheet ss:Name="{name}"><Table><Row><Cell/><Cell><Data>学号</Data></Cell><Cell><Data>姓名</Data></Cell></Row>
            <Row><Cell ss:Index="2"><Data>{number}</Data><Comment><Data>9</Data></Comment></Cell><Cell><Data><![CDATA[甲]]></Data></Cell></Row>
            </Table><WorksheetOptions>{options}</WorksheetOptions></Worksheet>"#
        )
    };
    let xml = format!(
        r#"<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Title/>{}{}</Workbook>"#,
        sheet("old", 25001, "<Visible>SheetHidden</Visible>"),
        sheet("new", 26001, "")
    );
    assert_lists(xml, &["26001 甲"]);
}

#[test]
fn the_visible_sheets_are_read_in_their_order() {
    let book = xlsx(&[
        ("z", "visible", cells("学号,姓名\n1,甲")),
        ("old", "hidden", cells("学号,姓名\n9,壬")),
        ("a", "visible", cells("姓名,学号\n乙,1")),
        ("groups", "visible", cells("姓名\n甲")),
        ("notes", "visible", cells("第一周")),
    ]);
    assert_lists(&book, &["1 甲", "1 乙"]);
    let roster = read(&book);
    assert_eq!(account(&roster)[1], "sheet old, not read: it is hidden");
    assert!(account(&roster)[5].starts_with("sheet notes, not read"));
    assert_refused(xlsx(&[("a", "visible", cells("姓名\n甲")), ("b", "visible", None)]), "sheet b");

    let far =
        cells("姓名\n甲").unwrap() + r#"<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>"#;
    assert_lists(xlsx(&[("a", "visible", Some(far))]), &["甲"]);
}

#[test]
fn what_would_lose_a_student_is_refused() {
    assert_refused("学号,姓名\n26001,\"甲\n26002,乙\n", "line 2 is never closed");
    assert_refused("学号,姓名\n2.026E+11,甲", "lost its last digits");
    assert_refused("学号,姓名,姓名\n26001,甲,乙", "headed 姓名");
}

fn class() -> Roster {
    read(
        "Login,Name\n2026001,张三\n20260012,张三丰\n7,王\nli,Li Ming\nli2,Li Ming Hua\nPB123,张伟\n0456,张伟\n\
         9,Bin\n10,José Núñez\n11,김민\n12,叶伟\n13,Robert (Bob) Ray",
    )
}

#[test]
fn a_whole_number_or_name_tells_and_part_of_one_does_not() {
    let roster = class();
    for (path, student) in [
        ("hw2026001.zip", 0),
        ("计科2601张三的作业.zip", 0),
        ("三 张_901_assignsubmission_file_", 0),
        ("2026001_张三-7/9", 0),
        ("07.zip/2026001_张三", 0),
        ("20260012.zip", 1),
        ("张三丰实验报告.pdf", 1),
        ("０７.zip", 2),
        ("LI_lab.zip", 3),
        ("mingli_901_7001_lab.zip", 3),
        ("li2.zip", 4),
        ("Li Ming Hua.zip", 4),
        ("pb123张伟", 5),
        ("张伟/456.zip", 6),
        ("BIN", 7),
        ("Jose\u{301} Nu\u{301}n\u{303}ez.zip", 8),
        ("\u{1100}\u{1175}\u{11b7}\u{1106}\u{1175}\u{11ab}.zip", 9),
        ("Ҷΰ", 10),
        ("Nunez Jose_901_assignsubmission_file_", 8),
        ("Ray Robert", 11),
    ] {
        assert_eq!(owner(&roster, path), Owner::Student(student), "{path}");
    }
    for name in [
        "12026001.zip",
        "张三三.zip",
        "王五.zip",
        "lab7.zip",
        "作业(7).zip",
        "7班",
        "li3.zip",
        "xpb123",
        "Robin.zip",
        "",
    ] {
        assert_eq!(owner(&roster, name), Owner::Unknown, "{name}");
    }
}

#[test]
fn a_path_that_names_several_students_is_nobodys() {
    let roster = class();
    for (path, students) in [
        ("张伟.zip", [5, 6]),
        ("2026001_20260012_张三.zip", [0, 1]),
        ("2026001_张三丰.zip", [0, 1]),
        ("20260012.zip/2026001_张三", [0, 1]),
        ("张三-7", [0, 2]),
    ] {
        assert_eq!(owner(&roster, path), Owner::OneOf(students.into()), "{path}");
    }
}

fn chinese_class() -> Roster {
    read(
        "学号,姓名,专业,邮箱\n2026001,曾明,航空航天,zm@u.edu\n2026002,吕红,航空航天,lei@u.edu\n\
         2026003,欧阳飞,航空航天,oy@u.edu\n2026004,石岩,航空航天,sy@u.edu\n2026005,王伟,航空航天,w1@u.edu\n\
         2026006,王伟东,航空航天,w2@u.edu\n2026007,汪维,航空航天,w3@u.edu",
    )
}

#[test]
fn a_name_is_found_inside_a_word_by_its_pinyin_and_by_its_sound() {
    let roster = chinese_class();
    for (path, student) in [
        ("第三次作业曾明重新提交.zip", 0),
        ("曾明航空航天.zip", 0),
        ("ZengMing_hw.zip", 0),
        ("ming-zeng.zip", 0),
        ("zengminglab1.zip", 0),
        ("2026001_曾铭.zip", 0),
        ("2026001_曾明_孙七.zip", 0),
        ("王老师转发 from qq 3141592/2026001_曾明.zip", 0),
        ("曾明.zip/孙七", 0),
        ("曾明_实验_shiyan_20260301.zip", 0),
        ("lvhong.zip", 1),
        ("Lyu Hong.zip", 1),
        ("lei_lab.zip", 1),
        ("Fei Ouyang.zip", 2),
        ("王伟东作业.zip", 5),
        ("wangwei_2026007.zip", 6),
    ] {
        assert_eq!(owner(&roster, path), Owner::Student(student), "{path}");
    }
}

#[test]
fn whatever_could_be_another_person_leaves_only_a_suggestion() {
    let roster = chinese_class();
    #[rustfmt::skip]
    let suggestions: [(&[usize], &[&str]); 6] = [
        (&[0], &["曾铭.zip", "2026009_曾明.zip", "2026001_sunqi.zip", "2026001 Kevin Hart.zip", "孙七/曾明.zip",
                 "孙七/2026001_曾明.zip", "2026001揭晓第7周.zip", "2026002曾明第九次.zip", "zengming.zip/吕红", "吕红/曾明.zip"]),
        (&[1], &["Lei Feng.zip"]),
        (&[5], &["王伟冬.zip"]),
        (&[0, 1], &["曾明和吕红.zip", "2026001_2026002.zip", "2026001_曾明_吕红.zip", "曾明/曾明、吕红.zip"]),
        // A suggestion for these would be a guess.
        (&[], &["曾明华.zip", "曾明华第二版.zip", "2026001_孙七.zip", "2026001亓官.zip", "曾明/孙七.zip",
                 "孙七.zip/2026001_曾明", "孙七_901_assignsubmission_file_/2026001_曾明.zip", "曾明/吕红", "曾明.zip/吕红.zip"]),
        // 红 is read `gong` in one old word.
        (&[], &["lvgong.zip"]),
    ];
    for (suggested, paths) in suggestions {
        for path in paths {
            let Claim { owner, likeliest, doubt, .. } = claim(&roster, path);
            assert!(!matches!(owner, Owner::Student(_)) && doubt.is_some(), "{path}");
            assert!(likeliest.iter().eq(suggested), "{path}: {likeliest:?}");
        }
    }
    assert_eq!(owner(&roster, "wangwei.zip"), Owner::OneOf([4, 6].into()));
    assert_eq!(owner(&class(), "07_作业.zip"), Owner::Unknown);
}

#[test]
fn a_last_line_with_a_name_and_a_login_is_no_footer() {
    for header in ["Username,Name", "Student ID,Name", "Identifier,Name"] {
        assert_lists(format!("{header}\nab1,甲\ncd22,乙\nef,丙"), &["ab1 甲", "cd22 乙", "ef 丙"]);
    }
    assert_lists(
        "Number,Name,Email\n26001,甲,a@example.edu\n26002,乙,b@example.edu\n26003,丁,\nnone,丙,c@example.edu\nPrinted,Registry,",
        &["26001 甲", "26002 乙", "26003 丁", "none 丙"],
    );
}

#[test]
fn gradescopes_submission_id_finds_the_work_and_is_not_the_number() {
    let file = "Name,Submission ID,SID\n甲,5100417,26001\n乙,,26002";
    assert_lists(file, &["26001 甲", "26002 乙"]);
    assert_eq!(owner(&read(file), "submission_5100417/lab.zip"), Owner::Student(0));
}

#[test]
fn a_forms_questions_and_a_spreadsheets_exponents_are_read() {
    for header in [
        "Student #,Name",
        "ID #,Your name",
        "Unique User ID,Name",
        "1.你的学号（必填）,2、您的姓名",
        "【必填】学号*,请输入你的姓名：",
        "What is your student ID?,Name",
    ] {
        assert_lists(format!("{header}\n26001,甲\n26002,乙"), &["26001 甲", "26002 乙"]);
    }
    assert_lists(
        "学号,姓名\n2.026000009E+09,甲\n2.02600001E9,乙",
        &["2026000009 甲", "2026000010 乙"],
    );
    assert_refused("学号,姓名\n2.02600001E+09,乙", "lost its last digits");
}

#[test]
fn a_student_whose_cells_read_like_a_header_is_a_student() {
    let rows = "26001,Ann,Student,Yes,No\n26002,Bo,Student,No,No\n26003,Cy,User,No,First";
    assert_lists(
        format!("ID,Name,Role,Repeating,Choice\n{rows}"),
        &["26001 Ann", "26002 Bo", "26003 Cy"],
    );
    assert_lists("Name,Role,Repeating\nAnn,Student,Yes\nBo,Student,No", &["Ann", "Bo"]);
}

proptest! {
    #![proptest_config(seeded::config())]

    #[test]
    fn every_row_is_a_student_or_a_header_or_is_listed_as_skipped(
        rows in prop::collection::vec("(ID|#|学号|No|合计|Student|26001|2600@|@|),(Name|姓名|Student|名@|名@|Teacher|),(Student|No|Email|)", 1..12),
    ) {
        let rows: Vec<String> = (1..).zip(rows).map(|(line, row): (u8, _)| row.replace('@', &line.to_string())).collect();
        let file: String = rows.iter().map(|row| format!("{row},x\n")).collect();
        if let Ok(roster) = Roster::of_bytes(file.as_bytes()) {
            let sheet = separated::sheet(&file).unwrap();
            let titles = |row: &rows::Row| {
                let mut titles: Vec<String> = headers::columns(row).iter().map(|column| row.cell(column.index).to_owned()).collect();
                titles.sort();
                titles.dedup();
                titles
            };
            let header = headers::find(&sheet);
            let is_a_header = |index: &usize| header.is_some_and(|at| *index >= at && titles(&sheet.rows[*index]) == titles(&sheet.rows[at]));
            let headers = (0..sheet.rows.len()).filter(is_a_header).count();
            let skipped = account(&roster).iter().filter(|line| line.contains(" skipped")).count();
            prop_assert!(roster.students.len() + headers + skipped >= rows.len(), "{file}");
        }
    }

    #[test]
    fn any_text_gives_students_or_a_cause(
        file in "(<|<table>|<tr>|<td>|<td colspan=9 rowspan=2>|</table>|学号|姓名|name|id|26001|1|甲|a|\\(|\"|,|,|;| |\n|\n){0,40}",
    ) {
        match Roster::of_bytes(file.as_bytes()) {
            Ok(roster) => prop_assert!(roster.students.iter().all(|s| !s.to_string().is_empty())),
            Err(error) => prop_assert!(error.is::<Text>(), "{error}"),
        }
    }
}
