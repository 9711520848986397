//! The frame around every stored file: a version, the run, the file's own name, and a checksum.

use crate::formats::Hashing;
use crate::formats::output::AtomicFile;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::path::Path;

/// The version of the stored format.
pub const VERSION: u32 = 1;
/// `sha256 `, 64 digits and a line end.
const TRAILER_BYTES: u64 = 72;
const MAX_HEAD_BYTES: u64 = 1024;
const BUFFER_BYTES: usize = 1 << 20;

/// What a stored file says about itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Head {
    /// The version of the format.
    pub version: u32,
    /// The job, as its arguments.
    pub job: String,
    /// The number of shards.
    pub shards: u32,
}

/// Writes a file atomically, through a temporary one whose name starts with `prefix`.
pub fn write(
    path: &Path,
    prefix: &str,
    head: &Head,
    replace: bool,
    body: &dyn Fn(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out =
        BufWriter::with_capacity(BUFFER_BYTES, Hashing::new(AtomicFile::create(path, prefix)?));
    let Head { version, job, shards } = head;
    write!(
        out,
        "regcount checkpoint {version}\njob {job}\nshards {shards}\nfile {}\n",
        name_of(path)
    )?;
    body(&mut out)?;
    let mut out = out.into_inner().map_err(io::IntoInnerError::into_error)?;
    let trailer = trailer(&out);
    out.inner.write_all(trailer.as_bytes())?;
    out.inner.commit(replace)
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

fn trailer<W>(hashed: &Hashing<W>) -> String {
    format!("sha256 {}\n", hashed.hex())
}

/// A stored file whose checksum holds.
pub struct Intact {
    /// Its head. In another version of the format, only the version is filled in.
    pub head: Head,
    /// Whether it still has the name that it was written under.
    pub has_its_name: bool,
    /// What lies between the head and the checksum.
    pub body: BufReader<io::Take<File>>,
}

/// Opens a file. Returns `None` if it is truncated or altered.
pub fn open(path: &Path) -> io::Result<Option<Intact>> {
    let mut file = File::open(path)?;
    let Some(checked) = file.metadata()?.len().checked_sub(TRAILER_BYTES) else { return Ok(None) };
    let (mut hashed, mut found) = (Hashing::new(io::sink()), Vec::new());
    io::copy(&mut BufReader::with_capacity(BUFFER_BYTES, (&file).take(checked)), &mut hashed)?;
    file.read_to_end(&mut found)?;
    if found != trailer(&hashed).as_bytes() {
        return Ok(None);
    }
    file.rewind()?;
    let mut body = BufReader::with_capacity(BUFFER_BYTES.min(checked as usize), file.take(checked));
    Ok(read_head(&mut body).map(|(head, name)| Intact {
        head,
        has_its_name: name == name_of(path),
        body,
    }))
}

/// The head of a file, without checking the rest.
pub fn peek(path: &Path) -> Option<Head> {
    Some(read_head(&mut BufReader::new(File::open(path).ok()?))?.0)
}

fn read_head(reader: &mut impl BufRead) -> Option<(Head, String)> {
    let mut lines = reader.take(MAX_HEAD_BYTES).lines();
    let mut field = |label: &str| Some(lines.next()?.ok()?.strip_prefix(label)?.to_string());
    let version = field("regcount checkpoint ")?.parse().ok()?;
    if version != VERSION {
        return Some((Head { version, job: String::new(), shards: 0 }, String::new()));
    }
    let (job, shards) = (field("job ")?, field("shards ")?.parse().ok()?);
    Some((Head { version, job, shards }, field("file ")?))
}
