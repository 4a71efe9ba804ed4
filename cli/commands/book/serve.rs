//! Serves the built book on loopback.

use anyhow::{Result, anyhow};
use percent_encoding::percent_decode_str;
use std::fs::File;
use std::path::{Component, Path, PathBuf};
use tiny_http::{Header, Response, Server};

/// Serves the files under `root` until the process is stopped.
pub fn serve(root: &Path, port: u16) -> Result<()> {
    let server = Server::http(("127.0.0.1", port))
        .map_err(|cause| anyhow!("cannot serve on port {port}: {cause}; choose another with --port"))?;
    eprintln!("Serving at http://{}/ (press Ctrl+C to stop)", server.server_addr());
    for request in server.incoming_requests() {
        let found = locate(root, request.url()).and_then(|path| {
            Some((File::open(&path).ok()?, Header::from_bytes("Content-Type", content_type(&path)).ok()?))
        });
        // A browser that has gone away needs no answer.
        let _ = match found {
            Some((file, header)) => request.respond(Response::from_file(file).with_header(header)),
            None => request.respond(Response::from_string("Not found").with_status_code(404)),
        };
    }
    Ok(())
}

/// The file that an address names, if it lies inside the book.
fn locate(root: &Path, address: &str) -> Option<PathBuf> {
    let decoded = percent_decode_str(address.split('?').next()?).decode_utf8().ok()?;
    let relative = Path::new(decoded.trim_start_matches('/'));
    let path: PathBuf = relative
        .components()
        .all(|part| matches!(part, Component::Normal(_)))
        .then(|| root.join(relative))?;
    Some(if path.is_dir() { path.join("index.html") } else { path })
}

fn content_type(path: &Path) -> &'static str {
    match path.extension().and_then(|ending| ending.to_str()) {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css",
        Some("js") => "text/javascript",
        Some("svg") => "image/svg+xml",
        _ => "application/octet-stream",
    }
}
