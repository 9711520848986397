//! Where data goes: to standard output, or to a file that appears whole or not at all.

use super::{Hashing, file_error};
use crate::error::{Error, Result};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// A file that is written under a temporary name, and renamed once it is on the disk.
pub struct AtomicFile {
    path: PathBuf,
    temporary: NamedTempFile,
}

impl AtomicFile {
    /// Starts the file at `path`. The temporary name beside it starts with `prefix`.
    pub fn create(path: &Path, prefix: &str) -> io::Result<Self> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let temporary = builder.prefix(prefix).suffix(".tmp").tempfile_in(folder_of(path))?;
        if let Ok(old) = path.metadata() {
            temporary.as_file().set_permissions(old.permissions())?;
        }
        Ok(Self { path: path.into(), temporary })
    }

    /// Puts the file in place. Unless `replace` is set, this fails if there is one already.
    pub fn commit(self, replace: bool) -> io::Result<()> {
        self.temporary.as_file().sync_all()?;
        if replace {
            self.temporary.persist(&self.path)?
        } else {
            self.temporary.persist_noclobber(&self.path)?
        };
        // Not every system can sync a folder. Without it a power cut may lose the file, but not tear it.
        let _ = File::open(folder_of(&self.path)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.temporary.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.temporary.flush()
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

const PREFIX: &str = ".regcount-";

/// Writes a whole file atomically.
pub fn write_file(path: &Path, text: &str) -> Result<()> {
    let write = || {
        let mut file = AtomicFile::create(path, PREFIX)?;
        file.write_all(text.as_bytes())?;
        file.commit(true)
    };
    write().map_err(|error| file_error("write", path, &error))
}

/// Takes text as it is produced.
pub type Print<'a> = &'a mut (dyn FnMut(&str) -> Result<()> + Send);

/// The destination of a command's data.
pub enum Output {
    /// Standard output.
    Standard,
    /// A device, a pipe or an open stream, which must not be replaced.
    Special(PathBuf),
    /// An ordinary file.
    File(PathBuf),
}

impl Output {
    /// Makes sure, before any work is done, that `path` can be written.
    pub fn new(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            return Ok(Self::Standard);
        };
        let unusable = |error| Error::Invalid(file_error("write", path, &error).to_string());
        let names_folder = path.as_os_str().as_encoded_bytes().ends_with(b"/");
        let names_stream = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"]
            .iter()
            .any(|start| path.starts_with(start));
        match path.metadata() {
            found if names_folder || found.as_ref().is_ok_and(|found| found.is_dir()) => {
                Err(unusable(io::ErrorKind::IsADirectory.into()))
            }
            Ok(found) if !found.is_file() || names_stream => Ok(Self::Special(path.into())),
            _ => {
                // A link stays a link.
                let target = path.canonicalize().unwrap_or_else(|_| path.into());
                AtomicFile::create(&target, PREFIX).map_err(unusable)?;
                Ok(Self::File(target))
            }
        }
    }

    /// Whether writing would replace the file at `path`.
    pub fn replaces(&self, path: &Path) -> bool {
        matches!((self, path.canonicalize()), (Self::File(own), Ok(other)) if *own == other)
    }

    /// Writes finished text.
    pub fn print(&self, text: &str) -> Result<()> {
        self.stream(|print| print(text)).map(drop)
    }

    /// Writes text as `produce` makes it, and returns its SHA-256. A closed pipe ends it quietly.
    pub fn stream(&self, produce: impl FnOnce(Print<'_>) -> Result<()>) -> Result<String> {
        match self {
            Self::Standard => pour(io::stdout(), Path::new("standard output"), produce),
            Self::Special(path) => {
                let file = File::options().append(true).open(path);
                pour(file.map_err(|error| file_error("write", path, &error))?, path, produce)
            }
            Self::File(path) => {
                let failed = |error| file_error("write", path, &error);
                let mut file = AtomicFile::create(path, PREFIX).map_err(failed)?;
                let hash = pour(&mut file, path, produce)?;
                file.commit(true).map_err(failed)?;
                Ok(hash)
            }
        }
    }

    /// For a file, writes `FILE.sha256` beside it, in the form of `sha256sum`.
    pub fn write_checksum(&self, hash: &str) -> Result<()> {
        let Self::File(path) = self else { return Ok(()) };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let escaped = name.replace('\\', "\\\\").replace('\n', "\\n").replace('\r', "\\r");
        let mark = if escaped == name { "" } else { "\\" };
        let mut checksum = path.clone().into_os_string();
        checksum.push(".sha256");
        write_file(checksum.as_ref(), &format!("{mark}{hash}  {escaped}\n"))
    }
}

fn pour(
    sink: impl Write + Send,
    name: &Path,
    produce: impl FnOnce(Print<'_>) -> Result<()>,
) -> Result<String> {
    let (mut sink, mut closed) = (Hashing::new(BufWriter::new(sink)), false);
    let result = produce(&mut |text| {
        sink.write_all(text.as_bytes()).and_then(|()| sink.flush()).map_err(|error| {
            closed = error.kind() == io::ErrorKind::BrokenPipe;
            file_error("write", name, &error)
        })
    });
    if closed { Ok(sink.hex()) } else { result.map(|()| sink.hex()) }
}
