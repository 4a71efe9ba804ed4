//! JupyterLab and the book in headless Chromium, driven by the scripts in `browser/`.

use crate::lessons::{EXECUTED, notebooks};
use crate::support::*;
use serde_json::Value;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;

const DRIVER: &str = "playwright-core@1.64.1";
/// A Chromium for Linux that comes inside its package, for machines that have none.
const PACKAGED_CHROMIUM: &str = "@sparticuz/chromium@138.0.2";

/// The folder that holds the driver, and the browser to use if the machine has one.
static TOOLS: LazyLock<(PathBuf, Option<PathBuf>)> = LazyLock::new(|| {
    let on_path =
        || ["chromium", "chromium-browser", "google-chrome"].iter().find_map(|name| which::which(name).ok());
    let chromium: Option<PathBuf> = std::env::var_os("MUFFLE_CHROMIUM").map(PathBuf::from).or_else(on_path);
    let packages: &[&str] = if chromium.is_some() { &[DRIVER] } else { &[DRIVER, PACKAGED_CHROMIUM] };
    let folder: PathBuf = CACHE.join("test-browser").join(packages.join("+").replace(['/', '@'], "-"));
    if !folder.join("ready").exists() {
        std::fs::create_dir_all(&folder).unwrap();
        Ended::of(
            Command::new(which::which("npm").unwrap())
                .args(["install", "--no-audit", "--no-fund", "--prefix"])
                .arg(&folder)
                .args(packages),
        )
        .success();
        std::fs::write(folder.join("ready"), "").unwrap();
    }
    (folder, chromium)
});

/// What a script found at `address`. It leaves its screenshots in `folder`.
fn browse(script: &str, address: &str, folder: &Path) -> Value {
    let mut command = Command::new("node");
    command
        .arg(root().join("tests/end_to_end/browser").join(script))
        .arg(address)
        .current_dir(folder)
        .env("NODE_PATH", TOOLS.0.join("node_modules"));
    Ended::of(command.envs(TOOLS.1.iter().map(|path| ("MUFFLE_CHROMIUM", path)))).success().json()
}

/// A server that is stopped when the test ends.
struct Server {
    child: Child,
    address: String,
}

impl Server {
    /// Waits until the command prints a loopback address.
    fn start(command: &mut Command) -> Self {
        LazyLock::force(&CACHE);
        let mut server = Self {
            child: command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap(),
            address: String::new(),
        };
        let mut lines = BufReader::new(server.child.stderr.take().unwrap()).lines().map(Result::unwrap);
        let address = |line: String| {
            line.split_whitespace().find(|word| word.starts_with("http://127.0.0.1:")).map(str::to_owned)
        };
        server.address = lines.find_map(address).expect("the server printed no address");
        std::thread::spawn(move || lines.for_each(|line| eprintln!("{line}")));
        server
    }

    /// The status code of a plain request.
    fn status(&self, path: &str) -> String {
        let host: &str = self.address.split('/').nth(2).unwrap();
        // JupyterLab prints its address just before it listens.
        let connect = |_| {
            TcpStream::connect(host)
                .inspect_err(|_| std::thread::sleep(std::time::Duration::from_millis(100)))
                .ok()
        };
        let (mut stream, mut reply) =
            ((0..600).find_map(connect).expect("the server is not listening"), Vec::new());
        write!(stream, "GET {path} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n").unwrap();
        stream.read_to_end(&mut reply).unwrap();
        String::from_utf8_lossy(&reply[9..12]).into_owned()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[test]
fn jupyterlab_runs_lesson_2_and_shows_its_figures() {
    let course: PathBuf = scratch("lab").join("курс 1");
    run("new", &[&course]).success();
    let port: u16 = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let server = Server::start(
        muffle(&["notebook", "--no-browser", "--port", &port.to_string()])
            .arg(&course)
            .env("JUPYTER_TOKEN", "")
            // Otherwise JupyterLab reopens the tabs of the last run.
            .env("JUPYTERLAB_WORKSPACES_DIR", course.join(".workspaces")),
    );
    assert_eq!(server.status("/api/contents"), "403");
    let found: Value = browse("lab.cjs", &server.address, &course);
    assert!(text(&found["firstPage"]).contains("00-first-steps"), "{found}");
    assert!(text(&found["firstFigure"]).contains("Lower edge after a step of the lower heater"), "{found}");
    assert!(
        found["figureWidth"] == 720 && found["errors"] == 0 && found["outside"] == serde_json::json!([]),
        "{found}"
    );
    assert!(text(&found["lastOutput"]).contains("Exercise 2.3"), "{found}");
}

#[test]
fn the_report_opens_alone_with_its_figures_and_links() {
    let folder: PathBuf = scratch("report");
    let report: Value = run("reproduce --out", &[&folder]).success().json();
    let found: Value = browse("report.cjs", "report.html", &folder);
    let index =
        report["studies"].as_array().unwrap().iter().flat_map(|study| study["index"].as_array().unwrap());
    assert_eq!(found["figures"], index.filter(|exhibit| exhibit["redrawn"] == true).count());
    assert_eq!(found["claims"], report["claims"].as_array().unwrap().len());
    assert!(found["faults"] == serde_json::json!([]) && found["lessonLinks"] == found["claims"], "{found}");
}

#[test]
fn the_book_has_maths_figures_and_search_without_a_network() {
    let folder: PathBuf = scratch("book");
    let server = Server::start(
        muffle(&["book", "--serve", "--port", "0", "--executed"])
            .arg(&*EXECUTED)
            .arg("--out")
            .arg(folder.join("html")),
    );
    std::fs::write(folder.join("private.txt"), "beside the book").unwrap();
    assert_eq!(
        ["/", "/../private.txt", "/%2e%2e/private.txt"].map(|path| server.status(path)),
        ["200", "404", "404"]
    );
    let found: Value = browse("book.cjs", "html/index.html", &folder);
    assert_eq!(found["faults"], serde_json::json!([]));
    let lessons: Vec<&Value> = found["pages"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|page| text(&page["address"]).contains("/lessons/"))
        .collect();
    assert_eq!(lessons.len(), notebooks(&EXECUTED).len());
    assert!(
        lessons.iter().all(|page| page["formulas"].as_u64() > Some(0)
            && page["figures"].as_u64() > Some(0)
            && page["mathsFont"] == true),
        "{found}"
    );
    assert!(text(&found["firstHit"]).contains("area method"), "{found}");
}
