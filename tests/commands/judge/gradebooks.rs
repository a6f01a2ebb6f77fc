//! Rosters, and the gradebooks that are written from them.

use super::fixtures::*;
use crate::common::{Ran, Sandbox};

fn fill(sandbox: &Sandbox, roster: impl AsRef<[u8]>, options: &str) -> Ran {
    sandbox.write("roster.csv", roster);
    sandbox.run(&format!("cogbox judge p --class class.zip --roster roster.csv --gradebook out.csv {options}"))
}

/// In `template`, `<old>new>` is a cell that must change, and all else must stay.
#[track_caller]
fn check(sandbox: &Sandbox, template: &str, options: &str) -> Ran {
    let version = |side: usize| {
        let mut pieces = template.split('<');
        let start = pieces.next().unwrap().to_owned();
        pieces.map(|it| it.splitn(3, '>').collect::<Vec<_>>()).fold(start, |text, it| text + it[side] + it[2])
    };
    let ran = fill(sandbox, version(0), options);
    assert!(ran.code < 2, "{ran:?}");
    assert_eq!(sandbox.read("out.csv"), version(1));
    ran
}

fn canvas_class() -> Sandbox {
    class(&[
        ("astudent_1_901_sum.qasm", DOUBLE),
        ("astudent_LATE_2_902_sum.qasm", ADD_ONE),
        ("dstudent_5_903_sum.qasm", DOUBLE),
        ("zstudent_77_904_sum.qasm", DOUBLE),
    ])
}

#[test]
fn canvas_rows_match_by_id_alone() {
    let sandbox = canvas_class();
    let export = "\u{feff}Student,ID,SIS User ID,Section,Lab 1 (987),Lab 10 (988),Current Score\r\n\
        ,,,,Manual Posting,,\r\n    Points Possible,,,,15.00,5.00,(read only)\r\n\
        \"A, Stüdent\",2,1,\"One, \"\"x\"\"\",<>7.5>,=1+1, 3 \r\n\"A, Student\",1,2,One,<3>15>,,\r\n\
        \"B, Student\",3,77,One,<>0>,,\r\n\"C, Student\",4,,One,12,,\r\n\"D, Student\",5,,One,EX,,";
    let ran = check(&sandbox, export, "--column 'lab 1' -o results.csv");
    let ran = ran.says(1, "zstudent (77) is not on the roster").says(1, "replaced the grade of A, Student (3)");
    ran.says(1, "kept the grade of C, Student (12); D, Student (EX)");
    let results = sandbox.read("results.csv");
    assert!(
        results.starts_with("\u{feff}student,id,late,submission,verdict,")
            && results.contains("\"A, Stüdent\",2,true,")
    );
    assert_eq!(results.lines().count(), 1 + 6);
    check(&sandbox, "Student,ID,Section,Lab (1)\nA,1.0,x,<>2>\nB,2E+00,x,\n", "").says(1, "left blank B");
    check(&sandbox, "Student;ID;Section;Lab (1)\n    Points Possible;;;15,00\nA;2;x;<>7,5>\n", "");
    check(
        &sandbox,
        "Student,ID,Section\nA,2,x\n".replace('\n', "<>,1>\n").replacen(",1>", ",New>", 1).as_str(),
        "--column New",
    );
}

#[test]
fn a_roster_that_cannot_be_filled_is_refused_before_judging() {
    let sandbox = canvas_class();
    let export = "Student,ID,Section,Lab 1 (987),Lab 2 (988)\n    Points Possible,,,10,10\nA,1,x,,\n";
    let cases = [
        (export, "", "`Lab 1 (987)` and `Lab 2 (988)`"),
        (export, "--column 'Lab 3'", "has no column `Lab 3`"),
        (export, "--column ID", "has no column `ID`"),
        (export, "--column 987 --out-of 5", "is out of 10"),
        ("Student,ID,Section,Lab (1)\nA, Student,1,x,5\n", "", "more cells in line 2"),
        ("Student,ID,Section,Lab (1)\nA,1,x,\n\"B,2,x,\n", "", "quote in line 3"),
        ("Name,Year\nStudent A,2007\n", "", "not clear which column"),
        ("one,two\n1,2\n", "", "no column that says who"),
        ("PK\x03\x04", "", "is a workbook"),
        ("", "", "is empty"),
        (&"\n".repeat((16 << 20) + 1), "", "limit of 16 MiB"),
    ];
    for (roster, options, fragment) in cases {
        assert_eq!(fill(&sandbox, roster, options).says(2, fragment).stdout, "");
        assert!(!sandbox.path("out.csv").exists());
    }
    sandbox.write("roster.csv", export);
    sandbox.run("cogbox judge p --class class --roster roster.csv --gradebook roster.csv").says(2, "will not write");
    sandbox.run("cogbox judge p class --roster roster.csv").says(2, "only with --class");
}

fn moodle_class() -> Sandbox {
    class(&[
        ("Student A_11_assignsubmission_file/sum.qasm", DOUBLE),
        ("Student A_12_assignsubmission_file/sum.qasm", ADD_ONE),
        ("E\u{301}tudiant B_13_assignsubmission_file/sum.qasm", ADD_ONE),
    ])
}

#[test]
fn a_moodle_worksheet_matches_by_participant_number() {
    let sandbox = moodle_class();
    let rows = "Participant 12,Student A,a2@example.org,,<>50>,100.00,-\nParticipant 11,Student A,a1@example.org,,<>100>,100.00,-\n\
        Participant 13,Étudiant B,b@example.org,,<>50>,100.00,-\nParticipant 14,Student C,c@example.org,,<>0>,100.00,-\n";
    check(
        &sandbox,
        &format!("Identifier,Full name,Email address,Status,Grade,Maximum Grade,Last modified (grade)\n{rows}"),
        "",
    );
    let german = "ID,Vollständiger Name,E-Mail-Adresse,Status,Bewertung,Bestwertung,Zuletzt geändert (Bewertung)\n";
    check(&sandbox, &format!("{german}{}", rows.replace("Participant ", "Teilnehmer/in")), "--column Bewertung");
    // The number of a team may be some student's too.
    check(&sandbox, "Identifier,Full name,Grade,Maximum Grade\nParticipant 11,Pupil C,,10\n", "")
        .says(1, "left blank Pupil C");
}

#[test]
fn a_moodle_gradebook_matches_only_names_that_are_unique() {
    let sandbox = moodle_class();
    let export = "First name,Last name,ID number,Email address,Assignment: Lab 1 (Real),Course total (Real)\n\
        Student,A,11,a1@example.org,-,-\nStudent,A,12,a2@example.org,-,-\n\
        Étudiant,B,14,b@example.org,<->5>,-\nStudent,C,13,c@example.org,<->0>,-\n";
    check(&sandbox, export, "--out-of 10").says(1, "Student A (11) cannot be matched with certainty to line 2 or 3");
    assert_eq!(results(&sandbox, "p --class class --roster roster.csv").len(), 4);
    check(&sandbox, &export.replace(">5>", ">1>"), "--column 'Lab 1'").says(1, "not scaled");
}

#[test]
fn blackboard_files_keep_their_encoding_and_quotes() {
    let sandbox = class(&[
        ("Lab_1_s_a_attempt_2026-01-30-10-00-00_sum.qasm", DOUBLE),
        ("Lab_1_s_b_attempt_2026-01-30-10-00-00_sum.qasm", ADD_ONE),
    ]);
    let export = |a: &str, b: &str| {
        let headings = "\"Last Name\"\t\"First Name\"\t\"Username\"\t\"Total [Total Pts: up to 5 Score] |1\"\t\"Lab 1 [Total Pts: 5 Score] |987\"";
        format!(
            "{headings}\r\n\"Ä\"\t\"Student\"\t\"S_A\"\t\"\"\t\"{a}\"\r\n\"B\"\t\"Student\"\t\"s_b\"\t\"\"\t\"{b}\"\r\n"
        )
    };
    let utf16 = |text: String| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let western = |text: String| text.chars().map(|character| character as u8).collect::<Vec<u8>>();
    for encode in [&utf16 as &dyn Fn(String) -> Vec<u8>, &western] {
        fill(&sandbox, encode(export("Needs Grading", "")), "").says(1, "2 scores out of 5");
        assert_eq!(std::fs::read(sandbox.path("out.csv")).unwrap(), encode(export("5", "2.5")));
    }
}

#[test]
fn nobody_gets_a_zero_while_a_submission_has_no_owner() {
    let sandbox = class(&[("sa.qasm", DOUBLE), ("B_Student.qasm", ADD_ONE), ("mystery.qasm", DOUBLE)]);
    let export = "Our class\n\nName,Email,Lab\nStudent A,sa@example.org,<>2>\nStudent B,sb@example.org<>,1>\nStudent C,sc@example.org,\n";
    check(&sandbox, export, "").says(1, "mystery is not on the roster").says(1, "left blank Student C (line 6)");
    let sandbox = class(&[("sa.pdf", ""), ("mystery.qasm", DOUBLE)]);
    check(&sandbox, "Name,Email,Lab\nStudent A,sa@example.org,\n", "").says(1, "left blank Student A (line 2)");
}

#[test]
fn a_roster_that_went_through_a_spreadsheet_is_filled_alike() {
    let sandbox = canvas_class();
    check(
        &sandbox,
        "No,Student,ID,Section,Lab\u{a0}1 (9)\n1,Points Possible,,,15\n2,A,2,x,<>7.5>\n",
        "--column 'Lab 1'",
    );
    let sandbox = class(&[("one.qasm", DOUBLE)]);
    for heading in ["Lab\u{a0}1\u{a0}[Total\u{a0}Pts:\u{a0}15\u{a0}Score]\u{a0}|9", "LAB 1 [TOTAL PTS: 15 SCORE] |9"] {
        let export = format!("Lab 2,{heading},Availability,Username,First Name,Last Name\n7.50,<>15>,Yes,one,A,B\n");
        check(&sandbox, &export, "--column 'Lab 1'");
    }
    let ran = check(&sandbox, "Last Name,Username,Score\nTotal,one,<>2>\nTotal,,\n", "");
    ran.says(0, "line 3 of roster.csv names no student");
    let ran = fill(&sandbox, b"Name,Score\nJos\x8e,\n", "");
    ran.says(1, "roster.csv was read as windows-1252");
}

#[test]
fn a_huge_roster_is_refused_and_many_namesakes_are_left_blank() {
    let sandbox = class(&[("Student A.qasm", DOUBLE)]);
    fill(&sandbox, format!("Name,Score\n{}", "a,\n".repeat(50_000)), "").says(2, "the limit of 50,000 rows");
    fill(&sandbox, format!("Name,Score\na{}", ",".repeat(2_000_000)), "").says(2, "the limit of 2,000,000 cells");
    let ran = check(&sandbox, &format!("Name,Score\n{}", "Student A,\n".repeat(150)), "");
    ran.says(1, "cannot be matched with certainty").says(1, "0 scores");
}

const CANVAS: &str = "Student,ID,Section,Lab (9)\n";

#[test]
fn the_roster_settles_a_canvas_name_with_two_readings() {
    let sandbox = class(&[
        ("abea_101_5001_late_103_1_sq.qasm", DOUBLE),
        ("abeb_9801_104_2026123_lab1.qasm", ADD_ONE),
        ("abee_2_105_5002_sq.qasm", DOUBLE),
    ]);
    let rows =
        "A Abe,101,x,<>2>\nB Abe,9801,x,<>1>\nC Abe,103,x,<>0>\nD Abe,104,x,<>0>\nE Abe 2,105,x,<>2>\nF Abe,2,x,<>0>\n";
    check(&sandbox, &format!("{CANVAS}{rows}"), "");
    let sandbox = class(&[("team_1_105_5002_sq.qasm", DOUBLE)]);
    check(&sandbox, &format!("{CANVAS}A,2,x,\nB,105,x,<>2>\n"), "");
    check(&sandbox, &format!("{CANVAS}A,1,x,\nB,105,x,\n"), "").says(1, "with certainty to line 2 or 3");
    let sandbox = class(&[
        ("team_1_105_5002_sq.qasm", DOUBLE),
        ("team_1_105_5003_1_report.pdf", ""),
        ("red_7_8_9_sq.qasm", DOUBLE),
        ("red_7_5_a.pdf", ""),
    ]);
    check(&sandbox, &format!("{CANVAS}A,7,x,<>2>\nB,8,x,\nC,105,x,<>2>\n"), "");
}

#[test]
fn the_other_members_of_a_canvas_group_stay_blank() {
    let sandbox = class(&[("team1_1101_50001_sq.qasm", DOUBLE), ("abec_1103_50002_sq.qasm", ECHO)]);
    check(&sandbox, &format!("{CANVAS}A Abe,1101,x,<>2>\nB Abe,1102,x,\nC Abe,1103,x,<>0>\n"), "")
        .says(1, "left blank B Abe (line 3): the bundle has no program of theirs, but `team1` looks like a group");
    let sandbox = class(&[("abe_1101_50001_sq.qasm", DOUBLE)]);
    check(&sandbox, &format!("{CANVAS}A Abe,1101,x,<>2>\nB Abe,1102,x,\n"), "");
}

#[test]
fn every_member_of_a_moodle_team_is_graded() {
    let sandbox = class(&[
        ("Red_42_assignsubmission_file/sum.qasm", DOUBLE),
        ("Ramp;D 1_41_assignsubmission_file/sum.qasm", ADD_ONE),
        ("Default group_assignsubmission_file/sum.qasm", ADD_ONE),
    ]);
    let rows = "Participant 41,A Red,,Red,<>10>,10\nParticipant 42,B Red,No submission,Blue,<>0>,10\n\
        Participant 43,C,,Red,<>10>,10\nParticipant 44,D,,R&D_1,<>5>,10\nParticipant 45,E,,Default group,<>5>,10\n";
    for heading in ["Group", "Gruppe", "Grupo", "Groupe", "Группа"] {
        check(&sandbox, &format!("Identifier,Full name,Status,{heading},Grade,Maximum Grade\n{rows}"), "");
    }
    let member = rows_of_class(&sandbox)[2].clone();
    assert_eq!(member, "C|43|2|this is the work of the team Red");
    // In an unknown language nobody is graded, and participant 42 least of all.
    let rows = "Osallistuja41,A,a@example.org,?,Red,,10\nOsallistuja42,B Red,b@example.org,?,Blue,,10\n";
    check(&sandbox, &format!("Tunnus,Nimi,Posti,Tila,Ryhmä,Arvosana,Enintään\n{rows}"), "--column Arvosana")
        .says(1, "0 scores");
    let sandbox =
        class(&[("Red_1_assignsubmission_file/a.qasm", DOUBLE), ("Red_2_assignsubmission_file/a.qasm", ECHO)]);
    check(&sandbox, "Identifier,Full name,Group,Grade,Maximum Grade\nParticipant 1,A,Red,,10\n", "")
        .says(1, "0 scores");
}

fn rows_of_class(sandbox: &Sandbox) -> Vec<String> {
    rows(sandbox, "p --class class.zip --roster roster.csv", "student id score note")
}

#[test]
fn work_that_the_roster_shows_and_the_bundle_lacks_earns_no_zero() {
    let sandbox = class(&[
        ("A_1_assignsubmission_file/sum.qasm", DOUBLE),
        ("G_7_assignsubmission_file/.sum.qasm", DOUBLE),
        ("H_8_assignsubmission_onlinetext/onlinetext.html", DOUBLE),
        ("I_9_assignsubmission_file/report.pdf", ""),
    ]);
    let worksheet = "Identifier,Full name,Status,Grade,Maximum Grade,Last modified (submission)\n\
        Participant 1,A,Submitted for grading,<>2>,2,-\nParticipant 2,B,Submitted for grading - 2 days late,,2,-\n\
        Participant 3,C,No submission - Assignment is overdue by: 2 days,<>0>,2,-\nParticipant 4,D,Draft (not submitted),,2,-\n\
        Participant 5,E,No submission - Extension granted until: Monday,,2,-\nParticipant 6,F,,,2,1 May 2026\n\
        Participant 7,G,Submitted for grading,,2,-\nParticipant 8,H,Submitted for grading,,2,-\n\
        Participant 9,I,Submitted for grading,<>0>,2,-\n";
    check(&sandbox, worksheet, "")
        .says(1, "left blank B (line 3); G (line 8): the bundle has no program of theirs, but the roster says `Submitted for grading`")
        .says(1, "left blank H (line 9): handed in text typed into the site");

    let sandbox = class(&[("Lab_a_attempt_2026-01-30-10-00-00_sum.qasm", DOUBLE)]);
    let export = "Last Name,Username,Lab [Total Pts: 2 Score] |9\nA,a,<Needs Grading>2>\nB,b,Needs Grading\nC,c,In Progress\nD,d,<>0>\n";
    check(&sandbox, export, "")
        .says(1, "left blank B (line 3): the bundle has no program of theirs, but the roster says `Needs");
}

#[test]
fn an_id_is_found_however_a_spreadsheet_wrote_it() {
    let sandbox = class(&[("a_1001_901_sum.qasm", DOUBLE), ("b_1002_902_sum.qasm", DOUBLE)]);
    for id in ["\"1,001\"", "01001", "1.001", "1 001", "1001.00", "'1001"] {
        check(&sandbox, &format!("{CANVAS}A,{id},x,<>2>\nB,1002,x,<>2>\nC,1003,x,<>0>\n"), "");
    }
    check(&sandbox, &format!("{CANVAS}Z,1.0E+03,x,\nB,1002,x,<>2>\nC,1003,x,<>0>\n"), "").says(1, "has spoilt it");
    check(&sandbox, &format!("{CANVAS}A,1000,x,\nB,1002,x,<>2>\nC,1003,x,<>0>\n"), "").says(1, "may be theirs");
    let sandbox = class(&[("Lab_007_attempt_2026-01-30-10-00-00_sum.qasm", DOUBLE)]);
    check(&sandbox, "Last Name,Username,Lab [Total Pts: 2 Score] |9\nA,7,<>2>\n", "");
}

#[test]
fn points_may_have_a_mark_between_thousands() {
    let sandbox = class(&[("a_1_901_sum.qasm", ADD_ONE)]);
    for (points, half) in
        [("1,000", "500"), ("1,001.00", "500.5"), ("1 000", "500"), ("10.000", "5"), ("1.001,00", "\"500,5\"")]
    {
        check(&sandbox, &format!("{CANVAS}Points Possible,,,\"{points}\"\nA,1,x,<>{half}>\n"), "");
    }
    for (points, half) in [("1,000", "500"), ("up to 1,499", "749.5"), ("1 000", "500")] {
        check(&sandbox, &format!("Last Name,Username,\"Lab [Total Pts: {points} Score] |9\"\nA,x,<>{half}>\n"), "");
    }
    let unclear = "Student;ID;Section;Lab (9)\nPoints Possible;;;1.000\nA;1;x;<>500>\n";
    fill(&sandbox, unclear.replace("<>500>", ""), "").says(2, "which may be 1 or 1000");
    check(&sandbox, unclear, "--out-of 1000");
    check(&sandbox, "Student;ID;Section;Lab (9);B (8)\nPoints Possible;;;1.000;7,5\nA;1;x;<>500>;\n", "--column Lab");
}

#[test]
fn what_the_site_would_not_take_is_not_written() {
    let sandbox = moodle_class();
    let rows = "Participant 11,Student A,,<>10>,10,Yes\nParticipant 12,Student A,,,10,No\n";
    check(&sandbox, &format!("Identifier,Full name,Status,Grade,Maximum Grade,Grade can be changed\n{rows}"), "")
        .says(1, "left blank Student A (line 3): the roster says that the grade cannot be changed")
        .says(1, "1 score out of 10");
    let german = "ID,Vollständiger Name,Status,Bewertung,Bestwertung,Bewertung kann geändert werden\n";
    check(&sandbox, &format!("{german}{}", rows.replace("No", "Nein")), "").says(1, "1 score out of 10");
    for headings in
        ["Identifier,Full name,Status,Grade,Scale,Grade can be changed\n", &german.replace("Bestwertung", "Skala")]
    {
        fill(&sandbox, format!("{headings}Participant 11,Student A,,,\"Fail\nPass\",Yes\n"), "")
            .says(2, "words of a scale");
    }
    check(&canvas_class(), &format!("{CANVAS}A Student,1,x,<incomplete>2>\n"), "")
        .says(1, "any score above 0 as complete");
}

#[test]
fn a_team_is_told_from_a_participant_in_an_altered_or_older_worksheet() {
    let headings = "Identifier,Full name,Group,Grade,Maximum Grade\n";
    let sandbox =
        class(&[("1.1_5_assignsubmission_file/a.qasm", DOUBLE), ("1.10_6_assignsubmission_file/a.qasm", ECHO)]);
    check(&sandbox, &format!("{headings}Participant 1,A,1.1,,2\nParticipant 2,B,1.1,,2\n"), "").says(1, "0 scores");
    check(&sandbox, &format!("{headings}Participant 1,A,1.1,<>2>,2\nParticipant 2,B,1.10,<>0>,2\n"), "");
    check(&sandbox, "Identifier,Grade,Maximum Grade\nParticipant 5,,2\nParticipant 6,,2\nParticipant 7,,2\n", "")
        .says(1, "if this is the work of teams");
    let sandbox = class(&[("Team A-Al Bo_11_assignsubmission_file_/a.qasm", DOUBLE)]);
    check(&sandbox, &format!("{headings}Participant 11,Al Bo,Team A,<>2>,2\n"), "");
}

#[test]
fn an_extension_is_seen_in_any_language() {
    let worksheet = "ID,Vollständiger Name,Status,Bewertung,Bestwertung,Zuletzt geändert (Bewertung)\n\
        Teilnehmer/in11,Student A,,<>2>,2,-\nTeilnehmer/in12,Student A,,<>1>,2,-\n\
        Teilnehmer/in21,X,Keine Abgabe - Verlängertes Abgabeende bis: 4. Mai 2026,,2,-\n\
        Teilnehmer/in22,Y,Keine Abgabe - Überfällig seit: 20 Tage 3 Stunden,<>0>,2,-\n";
    check(&moodle_class(), worksheet, "").says(1, "an extension was granted");
}

#[test]
fn github_classrooms_own_table_is_a_roster() {
    let sandbox = class(&[("lab-submissions/lab-ann/sum.qasm", DOUBLE)]);
    let headings =
        "assignment_name,assignment_url,starter_code_url,github_username,roster_identifier,submission_timestamp";
    let table = format!("{headings},points_awarded\nLab 1,u,,ann,Ann,,<0>2>\nLab 1,u,,bo,Bo,,0\n");
    check(&sandbox, &table, "--column points_awarded");
    fill(&sandbox, table.replace("<0>2>", "0"), "").says(2, "not clear which column");
}
