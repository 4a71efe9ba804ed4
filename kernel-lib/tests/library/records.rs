//! Files as people save them, and stored model files.

use crate::support::*;
use muffle::Result;
use muffle::prelude::*;

fn read(bytes: &[u8]) -> Result<Record> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("log.csv"), bytes).unwrap();
    Record::read(folder.path().join("log.csv"))
}

#[test]
fn every_spelling_gives_the_same_numbers() -> Result<()> {
    let spellings = [
        "time,heat\n0,-1.5\n1000,2.25\n",
        "time;heat\r\n0;-1,5\r\n1000;2,25\r\n",
        "TIME\tHeat (°C)\r0\t−1,5\r1 000\t2,25",
        "  time   heat\n 0  -1.5\n1e3 +2.25\n",
        "\u{feff}\"time\",\"heat\"\n\"0\",\"-1,5\"\n\"1000\",\"2,25\"\n",
        "sep=;\nFurnace log, run 7;\n;\ntime;heat;\ns;°C;\n0;-1,5;\n;;\n1.000;2,25;\nEnd of log;\n",
        "# comment\ntime,heat,remark\n0,-1.5,\"cold, dry\"\ntime,heat,remark\n\"1,000\",2.25,\n",
    ];
    for text in spellings {
        let record = read(text.as_bytes())?;
        assert_eq!(
            (record.column("time")?, record.column("heat")?),
            (vec![0.0, 1000.0], vec![-1.5, 2.25]),
            "{text:?}"
        );
    }
    assert_eq!(Record::parse("0 5\n1 6\n")?.column("2")?, [5.0, 6.0]);
    Ok(())
}

#[test]
fn encodings_are_recognised() -> Result<()> {
    let text: &str = "час;температура\n0;1,5\n1;2,5\n";
    let wide =
        |bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{text}");
    for bytes in [
        wide(u16::to_le_bytes, &marked),
        wide(u16::to_be_bytes, &marked),
        wide(u16::to_le_bytes, text),
        encoding_rs::WINDOWS_1251.encode(text).0.into_owned(),
    ] {
        assert_eq!(read(&bytes)?.column("Температура")?, [1.5, 2.5]);
    }
    Ok(())
}

#[test]
fn clock_times_run_on_across_midnight() -> Result<()> {
    assert_eq!(
        Record::parse("clock,y\n23:59,1\n23:59:30,2\n0:00:15,3\n")?.column("clock")?,
        [86340.0, 86370.0, 86415.0]
    );
    Ok(())
}

#[test]
fn doubt_is_reported_with_its_line_and_column() -> Result<()> {
    refused(Record::parse("t,y\n0,1\n1,oops\n2,3\n")?.column("y"), "column \"y\": line 3 holds \"oops\"");
    refused(Record::parse("t,y\n0,oops\n1,2\n2,3\n")?.column("y"), "line 2");
    refused(Record::parse("t,y\n0,1\n1,\n2,3\n")?.column("y"), "line 3 is empty");
    refused(Record::parse("t;y\n0;1,234\n1;2\n")?.column("y"), "could mean 1.234 or 1234");
    refused(Record::parse("t,y\n0,1\n1,2,5\n2,3\n"), "line 3 has 3 cells");
    refused(Record::parse("t,y\n0,1\n")?.column("z"), "one of [\"t\", \"y\"]");
    refused(Record::parse("y,y\n0,1\n")?.column("y"), "columns 1 and 2");
    refused(read(b""), "no rows of numbers");
    refused(
        StepTest::from_record(&Record::parse("t,y\n0,0\n2,1\n1,3\n3,3\n4,4\n")?, &Selection::default()),
        "line 4",
    );
    Ok(())
}

#[test]
fn a_version_1_model_file_opens() -> Result<()> {
    let file = ModelFile::parse("version = 1\nnote = \"oven\"\nnum = [2]\nden = [5.0, 1.0]\ndelay = 1.5\n")?;
    assert_eq!(
        file,
        ModelFile { content: Content::Single(delayed(&[2.0], &[5.0, 1.0], 1.5)), note: "oven".to_owned() }
    );
    let matrix = ModelFile::parse(
        "version = 1\nsample_time = 2\n[[channel]]\noutput = 2\ninput = 1\ngain = 3\nnum = [1]\nden = [1, -0.5]",
    )?;
    assert_eq!(matrix.matrix()?.static_gain()?.rows(), [[0.0], [6.0]]);
    assert_eq!(
        ModelFile::parse("version = 1\n[pid]\nkp = 2\nki = 0.5")?.content,
        Content::Pid(Pid::pi(2.0, 0.5))
    );
    refused(ModelFile::parse("version = 1\nnum = [1]\nden = [1]\n[pid]"), "exactly one of");
    refused(ModelFile::parse("version = 2\nnum = [1]\nden = [1]"), "update Muffle");
    refused(ModelFile::parse("num = [1]\nden = [1]"), "version = 1");
    refused(ModelFile::parse("version = 1\nnum = [1]\nden = [1]\ndealy = 2"), "line 4");
    Ok(())
}

#[test]
fn saving_a_model_replaces_only_a_model() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let (path, precious) = (folder.path().join("model.toml"), folder.path().join("log.csv"));
    for model in [
        delayed(&[0.1], &[1.0 / 3.0, 1.0], 0.3),
        TransferFunction::discrete(&[0.5], &[1.0, -0.5], 0.1)?.with_delay(0.3)?,
    ] {
        let file = ModelFile { content: Content::Single(model), note: "a \"note\"\nversion = 9".to_owned() };
        file.save(&path)?;
        assert_eq!(ModelFile::read(&path)?, file);
    }
    for (name, content) in
        [("pid.toml", Content::Pid(Pid::pi(1.0, 0.1))), ("matrix.toml", Content::Matrix(furnace::model()?))]
    {
        let file = ModelFile { content, note: String::new() };
        file.save(folder.path().join(name))?;
        assert_eq!(ModelFile::read(folder.path().join(name))?, file);
        refused(file.save(&path), "left alone");
    }
    std::fs::write(&precious, "t,y\n0,1\n").unwrap();
    refused(ModelFile::read(&path)?.save(&precious), "left alone");
    assert_eq!(std::fs::read_to_string(precious).unwrap(), "t,y\n0,1\n");
    Ok(())
}
