//! A class as course sites deliver it.

use super::fixtures::*;
use crate::common::Sandbox;

/// The rows of a class, which must be the same from its folder and from its zip.
#[track_caller]
fn students(sandbox: &Sandbox, layout: &str, options: &str, keys: &str) -> Vec<String> {
    let ran = sandbox.run(&format!("cogbox judge p --class class.zip {options}"));
    assert!(ran.stderr.starts_with(&format!("class.zip: {layout}, ")), "{ran:?}");
    let rows = |bundle: &str| rows(sandbox, &format!("p --class {bundle} {options}"), keys);
    assert_eq!(rows("class"), rows("class.zip"));
    rows("class.zip")
}

#[test]
fn canvas() {
    let sandbox = class(&[
        ("studenta_LATE_1234_567890_sum-1.qasm", DOUBLE),
        ("studenta_1235_567891_2026_sum.qasm", ECHO),
        ("studenta_1235_567892_report.pdf", "%PDF-"),
        ("student_2_1236_567893_sum.txt", DOUBLE),
        ("студентб_1237_text.html", "<p>sorry</p>"),
        ("LATE_anon_a1B2c_567894_sum.qasm", ADD_ONE),
        ("__MACOSX/._studenta_1235_567891_2026_sum.qasm", "\0"),
    ]);
    let expected = [
        "anon_a1B2c|a1B2c|true|1|",
        "student_2|1236|false|2|",
        "studenta|1234|true|2|",
        "studenta|1235|false|0|",
        "студентб|1237|false|0|handed in only text typed into the site",
    ];
    assert_eq!(students(&sandbox, "Canvas", "", "student id late score note"), expected);
    assert_eq!(results(&sandbox, "p --class class.zip")[2]["submission"], "studenta_LATE_1234_567890_sum-1.qasm");
}

#[test]
fn moodle() {
    let sandbox = class(&[
        ("Lab 1/Student A_4321_assignsubmission_file/src/sum.qasm", DOUBLE),
        ("Lab 1/Student A_4321_assignsubmission_onlinetext/onlinetext.html", "see the file"),
        ("Lab 1/Student A_4322_assignsubmission_file_/report.pdf", "%PDF-"),
        ("Lab 1/Étudiant B_4323_assignsubmission_file_my_sum.qasm", ADD_ONE),
        ("Lab 1/by mail.qasm", DOUBLE),
        ("Lab 1/marking.docx", ""),
    ]);
    let expected = [
        "by mail||accepted|",
        "Student A|4321|accepted|",
        "Student A|4322|missing|handed in only report.pdf",
        "Étudiant B|4323|wrong_answer|",
    ];
    assert_eq!(students(&sandbox, "Moodle", "", "student id verdict note"), expected);
    sandbox.run("cogbox judge p --class class").says(1, "passed over: marking.docx").says(1, "get rows: by mail.qasm");
}

#[test]
fn blackboard() {
    let sandbox = class(&[
        ("Lab_1_s_a_attempt_2026-01-30-10-00-00.txt", "Name: Student A (s_a)\r\n"),
        ("Lab_1_s_a_attempt_2026-01-30-10-00-00_sum.qasm", DOUBLE),
        ("Lab_1_s_a_attempt_2026-01-31-09-00-00_sum.qasm", ADD_ONE),
        ("Lab_1_s_a_attempt_2026-01-31-23-59-07.txt", "Name: Student A (s_a)\r\n"),
        ("Lab_1_s_b_attempt_2026-01-31-23-59-07.txt", "Name: Student B (s_b)\n\nSubmission Field:\n<p>readln</p>"),
        ("Lab_1_s_c_attempt_2026-01-30-10-00-00_sum.txt", DOUBLE),
        ("Lab_1_s_c_attempt_2026-01-31-10-00-00_report.pdf", ""),
    ]);
    let expected = [
        "s_c|s_c|2|the attempt of 2026-01-30-10-00-00 counts, since the last one holds only report.pdf",
        "Student A|s_a|1|the last of 2 attempts counts",
        "Student B|s_b|0|handed in only text typed into the site",
    ];
    assert_eq!(students(&sandbox, "Blackboard", "", "student id score note"), expected);
    assert_eq!(students(&sandbox, "Blackboard", "--attempt best", "score note")[1], "2|the best of 2 attempts counts");
}

#[test]
fn brightspace() {
    let sandbox = class(&[
        ("1234-5678 - Student A - Jan 31, 2026 1159 PM - sum.qasm", ECHO),
        ("1234-5678 - Student A - Feb 1, 2026 1205 AM - sum - 2026 final.qasm", ECHO),
        ("1234-5678 - Student A - Feb 1, 2026 905 AM - sum.qasm", DOUBLE),
        ("1235-5678 - 900123 Student B - Dec 31, 2025 1200 PM/sum.qasm", ECHO),
        ("1235-5678 - 900123 Student B - Jan 1, 2026 100 PM/sum.qasm", ADD_ONE),
        ("index.html", ""),
    ]);
    assert_eq!(students(&sandbox, "Brightspace", "", "student id score"), ["Student A|1234|2", "Student B|1235|1"]);
}

#[test]
fn gradescope() {
    let metadata = "---\nsubmission_9:\n  :submitters:\n  - :name: Student A\n    :sid: 007\n    :email: a@example.org\n  \
        - :name: Student B\n    :sid:\n    :email: b@example.org\nsubmission_10:\n  :submitters:\n  - :name: Student C\n";
    let sandbox = class(&[
        ("assignment_77_export/submission_metadata.yml", metadata),
        ("assignment_77_export/submission_9/sum.qasm", DOUBLE),
        ("assignment_77_export/submission_11/sum.qasm", ADD_ONE),
    ]);
    let expected = [
        "Student A|007|accepted",
        "Student B|b@example.org|accepted",
        "Student C||missing",
        "submission_11||wrong_answer",
    ];
    assert_eq!(students(&sandbox, "Gradescope", "", "student id verdict"), expected);
}

#[test]
fn github_classroom() {
    let sandbox = class(&[
        ("lab-1-submissions/lab-1-student-a/.git/HEAD", "ref"),
        ("lab-1-submissions/lab-1-student-a/sum.qasm", DOUBLE),
        ("lab-1-submissions/lab-1-student-b/.git/HEAD", "ref"),
        ("lab-1-submissions/lab-1-student-b/README.md", "write it"),
        ("lab-1-submissions/grades.csv", "github_username,roster_identifier\nstudent-a,Student A\nstudent-b,\n"),
    ]);
    let expected = ["Student A|student-a|accepted", "student-b|student-b|missing"];
    assert_eq!(students(&sandbox, "GitHub Classroom", "", "student id verdict"), expected);
}

#[test]
fn a_file_or_folder_for_each_student() {
    let sandbox = class(&[
        ("work/a.one.qasm.txt", DOUBLE),
        ("work/a.one.pdf", ""),
        ("work/b/sum.qasm", ECHO),
        ("work/b/sum.qasm~", DOUBLE),
        ("work/b/sum.qasm.bak", DOUBLE),
        ("work/b/sum - Copy.qasm", DOUBLE),
        ("work/b/backup/sum.qasm", DOUBLE),
        ("work/c/notes.txt", "Read the number.\nThen it is doubled.\n1. I ran out of time.\n2026"),
        ("work/c/input1.txt", "5\n"),
        ("work/d/.DS_Store", ""),
        ("work/e/sum.txt", "readln\nread A\nad A A A\nwrite A\n"),
        ("work/f_2026_1_sum.qasm", DOUBLE),
        ("work/g_2026_1_sum.qasm", ECHO),
        ("work/README.md", ""),
    ]);
    let expected = [
        "a.one|accepted|",
        "b|wrong_answer|",
        "c|missing|handed in only input1.txt and notes.txt",
        "d|missing|handed in nothing",
        "e|invalid|",
        "f_2026_1_sum|accepted|",
        "g_2026_1_sum|wrong_answer|",
    ];
    assert_eq!(students(&sandbox, "a file or folder for each student", "", "student verdict note"), expected);
}

#[test]
fn the_best_program_counts_unless_one_is_picked() {
    let sandbox = class(&[
        ("a_1234_567890_Sum-2.qasm", ADD_ONE),
        ("a_1234_567891_other.qasm", DOUBLE),
        ("b_1235_567892_mine.qasm", DOUBLE),
    ]);
    let expected = ["2|other.qasm counts as the best of 2 programs: Sum-2.qasm and other.qasm", "2|"];
    assert_eq!(students(&sandbox, "Canvas", "", "score note"), expected);
    assert_eq!(
        students(&sandbox, "Canvas", "--pick sum.qasm", "score note"),
        ["1|", "2|no program is called sum.qasm"]
    );
}

#[test]
fn a_bad_archive_costs_only_its_own_student() {
    let nested = |depth| (1..depth).fold(zipped(&[("lab\\sum.qasm", DOUBLE)]), |inner, _| zipped(&[("in.zip", inner)]));
    let names: Vec<String> = (0..5001).map(|number| format!("{number}.pdf")).collect();
    let mut flipped = nested(1);
    flipped[45] ^= 0xff;
    let files = [
        ("a.zip", nested(3)),
        ("b.zip", nested(4)),
        ("c.zip", nested(1)[..60].to_vec()),
        ("d.zip", zipped(&[("sum.qasm", vec![b'\n'; (16 << 20) + 1])])),
        ("e.zip", zipped(&names.iter().map(|name| (name.as_str(), "")).collect::<Vec<_>>())),
        ("f.rar", b"Rar!".to_vec()),
        ("g.zip", flipped),
        ("h.zip", zipped(&[("../../sum.qasm", DOUBLE)])),
    ];
    let sandbox = problem("");
    sandbox.write("class.zip", zipped(&files));
    assert_eq!(
        verdicts(&sandbox, "p --class class.zip"),
        "accepted missing missing invalid missing missing invalid accepted"
    );
    assert_eq!(results(&sandbox, "p --class class.zip")[0]["submission"], "a.zip/in.zip/in.zip/lab/sum.qasm");
    let ran = sandbox.run("cogbox judge p --class class.zip");
    for reason in
        ["limit of 3 zips", "c.zip, which is damaged", "limit of 16 MiB", "limit of 5,000 files", "f.rar", "g.zip"]
    {
        assert!(ran.stderr.contains(reason), "{reason}: {}", ran.stderr);
    }
    assert_eq!(sandbox.run("ls").output(), "class.zip\np\ns\n");
    sandbox.run("cogbox judge p --class s/right.qasm").says(2, "is damaged, or is no zip");
    sandbox.run("cogbox judge p --class class.zip -o class.zip --format csv").says(2, "will not write");
}

#[test]
fn a_zips_names_are_utf8_or_else_cp437() {
    let mut bytes = zipped(&[("a1.qasm", DOUBLE), ("b22.qasm", DOUBLE)]);
    for (plain, raw) in [(&b"a1.qasm"[..], &b"a\x82"[..]), (b"b22.qasm", "bé".as_bytes())] {
        while let Some(start) = bytes.windows(plain.len()).position(|window| window == plain) {
            bytes[start..start + raw.len()].copy_from_slice(raw);
        }
    }
    let sandbox = problem("");
    sandbox.write("class.zip", bytes);
    assert_eq!(rows(&sandbox, "p --class class.zip", "student"), ["aé", "bé"]);
}

#[test]
fn numbers_in_canvas_names_are_not_taken_for_ids() {
    let numbered_students = |n: usize| format!("student_{}_{}_{}_sum.qasm", 100 + n, 1100 + n, 5100 + n);
    let numbered_files = |n: usize| format!("student{n}_{}_{}_2026000{n}_sum.qasm", 1100 + n, 5100 + n);
    for name in [&numbered_students as &dyn Fn(usize) -> String, &numbered_files] {
        let names: Vec<String> = (0..4).map(name).collect();
        let sandbox = class(&names.iter().map(|name| (name.as_str(), DOUBLE)).collect::<Vec<_>>());
        assert_eq!(students(&sandbox, "Canvas", "", "id"), ["1100", "1101", "1102", "1103"]);
    }
}

#[test]
fn a_class_of_one_is_not_split() {
    let sandbox = class(&[("a/sum.qasm", "ad"), ("a/src/helper.qasm", "ad"), ("a/try.txt", "READ\nWRITE")]);
    assert_eq!(rows(&sandbox, "p --class class.zip", "student verdict"), ["a|invalid"]);
    sandbox.run("cogbox judge p --class class").says(1, "all files are taken as the work of a");
}

#[test]
fn a_whole_course_in_one_students_folder_is_not_searched_for_its_best() {
    let names: Vec<String> = (0..=100).map(|number| format!("a/{number}.qasm")).chain(["b.qasm".to_owned()]).collect();
    let sandbox = class(&names.iter().map(|name| (name.as_str(), DOUBLE)).collect::<Vec<_>>());
    sandbox.run("cogbox judge p --class class.zip").says(1, "a handed in more than the limit of 100 programs");
    assert_eq!(verdicts(&sandbox, "p --class class.zip --pick 7.qasm"), "accepted accepted");
}

#[test]
fn what_follows_canvass_file_id_decides_nothing() {
    let sandbox = class(&[
        ("abea_101_5001_late_103_1_sq.qasm", DOUBLE),
        ("abeb_9801_5000001_2026123_lab1.qasm", DOUBLE),
        ("abec_123456_5000002_LATE_101_7_sq.qasm", DOUBLE),
        ("anon_1234_5000003_sq.qasm", DOUBLE),
        ("team_7_LATE_123457_5000004_sq.qasm", DOUBLE),
    ]);
    let expected = ["abea|101|false", "abeb|9801|false", "abec|123456|false", "anon|1234|false", "team_7|123457|true"];
    assert_eq!(students(&sandbox, "Canvas", "", "student id late"), expected);
}

#[test]
fn one_students_files_do_not_decide_the_layout() {
    let clutter = ["tests/test_N_0_in.txt", "tN_N_0_in.qasm", "A_N_assignsubmission_file/x.txt", "submission_N/x.txt"];
    for (top, layout) in [("lab-submissions/lab-", "GitHub Classroom"), ("", "a file or folder for each student")] {
        for pattern in clutter {
            let mut names: Vec<String> =
                (0..30).map(|it| format!("{top}a/{}", pattern.replace('N', &it.to_string()))).collect();
            names.push(format!("{top}a/submission_metadata.yml"));
            let programs = ["a", "b"].map(|name| format!("{top}{name}/sum.qasm"));
            let files =
                names.iter().map(|it| (it.as_str(), "[")).chain(programs.iter().map(|it| (it.as_str(), DOUBLE)));
            let sandbox = class(&files.collect::<Vec<_>>());
            assert_eq!(students(&sandbox, layout, "", "student score"), ["a|2", "b|2"], "{pattern}");
        }
    }
}

#[test]
fn a_sites_files_may_lie_in_a_folder_for_each_section() {
    let names =
        ["one/a_1_11_s.qasm", "one/b_2_12_s.qasm", "two/c_3_13_s.qasm", "two/d_4_14_s.qasm", "late/e_5_15_s.qasm"];
    assert_eq!(students(&class(&names.map(|name| (name, DOUBLE))), "Canvas", "", "id"), ["1", "2", "3", "4", "5"]);
}

#[test]
fn the_layout_can_be_named() {
    let sandbox = class(&[("hw-a_1_11_s.qasm", DOUBLE), ("hw-b.qasm", DOUBLE), ("hw-c.qasm", DOUBLE)]);
    let named = |option, layout| students(&sandbox, layout, option, "student id");
    assert_eq!(named("--layout canvas", "Canvas"), ["hw-a|1", "hw-b|", "hw-c|"]);
    assert_eq!(named("--layout plain", "a file or folder for each student"), ["hw-a_1_11_s|", "hw-b|", "hw-c|"]);
    assert_eq!(named("--layout GitHub", "GitHub Classroom"), ["a_1_11_s|a_1_11_s", "b|b", "c|c"]);
    for layout in ["moodle", "blackboard", "brightspace", "gradescope"] {
        sandbox
            .run(&format!("cogbox judge p --class class --layout {layout}"))
            .says(2, "no file in the class is named as");
    }
    sandbox.run("cogbox judge p class --layout plain").says(2, "only with --class");
}

#[test]
fn a_zip_from_windows_has_names_in_its_code_page() {
    let cases =
        [(encoding_rs::IBM866, "Иванов Иван"), (encoding_rs::GBK, "王小明"), (encoding_rs::SHIFT_JIS, "表 能子")];
    for (encoding, name) in cases {
        let raw = encoding.encode(name).0;
        let plain = "x".repeat(raw.len());
        let mut bytes = zipped(&[(&format!("{plain}\\sum.qasm"), DOUBLE), ("b.qasm", ECHO)]);
        while let Some(start) = bytes.windows(raw.len()).position(|window| window == plain.as_bytes()) {
            bytes[start..start + raw.len()].copy_from_slice(&raw);
        }
        let sandbox = problem("");
        sandbox.write("class.zip", bytes);
        assert_eq!(rows(&sandbox, "p --class class.zip", "student score"), ["b|0".to_owned(), format!("{name}|2")]);
    }
}

#[test]
fn a_pattern_picks_a_file_by_its_own_name_before_that_of_its_zip() {
    let zip = zipped(&[("demo.qasm", DOUBLE), ("sum.qasm", ADD_ONE)]);
    let files = [
        ("a/sum.zip", zip.clone()),
        ("b/sum/mine.qasm", ADD_ONE.into()),
        ("b/demo.qasm", DOUBLE.into()),
        ("c/lab", zip),
    ];
    let sandbox = problem("");
    sandbox.write("class.zip", zipped(&files));
    let expected = ["a/sum.zip/sum.qasm", "b/sum/mine.qasm", "c/lab/sum.qasm"];
    assert_eq!(rows(&sandbox, "p --class class.zip --pick 'sum*'", "submission"), expected);
}

#[test]
fn a_zip_is_opened_although_it_is_named_as_a_program() {
    let files = [("a.qasm", zipped(&[("sum.qasm", DOUBLE)])), ("b.qasm", zipped(&[("word/document.xml", "")]))];
    let sandbox = problem("");
    sandbox.write("class.zip", zipped(&files));
    assert_eq!(verdicts(&sandbox, "p --class class.zip"), "accepted invalid");
}
