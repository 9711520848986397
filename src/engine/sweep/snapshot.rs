//! The state of an unfinished pass, as little-endian 32-bit words. `docs/long-runs.md` has the layout.

use super::batch::Batch;
use super::pass::Pass;
use super::series::{Entry, Phase, Series};
use super::stage::Stage;
use crate::arith::primes::{CEILING, LANES};
use crate::arith::vector::Cell;
use crate::cycles::Class;
use crate::engine::Journal;
use crate::error::{Error, Result};
use crate::kernel::Key;
use std::io::{self, Read, Write};

const PHASES: [Phase; 3] = [Phase::Arrived, Phase::Open, Phase::Drawn];

/// Where a stage stands while no batch is running.
pub struct Position<K> {
    /// What is left to do.
    pub batches: Vec<Batch<K>>,
    /// The states that have reached the end of the stage.
    pub finished: Vec<Entry<K>>,
}

impl<K> Default for Position<K> {
    fn default() -> Self {
        Self { batches: Vec::new(), finished: Vec::new() }
    }
}

/// Writes a snapshot.
pub fn write<K: Key>(
    out: &mut dyn Write,
    pass: &Pass<'_>,
    product: &[Cell],
    stage: &Stage<'_, K>,
    position: &Position<K>,
) -> io::Result<()> {
    let count = |len: usize| u32::try_from(len).map_err(io::Error::other);
    write_words(out, [count(pass.groups.len())?].iter().chain(pass.groups).chain([&stage.length]))?;
    write_words(out, product.iter().flat_map(|cell| &cell.0))?;
    write_words(out, &[count(position.batches.len())?])?;
    let batches = position.batches.iter().map(|batch| (batch.cursor, &batch.entries));
    for (cursor, entries) in batches.chain([(0, &position.finished)]) {
        write_words(out, &[cursor, count(entries.len())?])?;
        for entry in entries {
            let classes: Vec<_> =
                stage.layout.classes(entry.key).map(|c| [c.length, c.residual, c.count]).collect();
            let series = entry.series();
            let head = [entry.phase as u32, series.low, series.len, count(classes.len())?];
            write_words(out, head.iter().chain(classes.iter().flatten()))?;
            write_words(out, series.cells.iter().flat_map(|cell| &cell.0))?;
        }
    }
    Ok(())
}

fn write_words<'a>(
    out: &mut dyn Write,
    words: impl IntoIterator<Item = &'a u32>,
) -> io::Result<()> {
    let mut bytes = Vec::new();
    words.into_iter().for_each(|word| bytes.extend_from_slice(&word.to_le_bytes()));
    out.write_all(&bytes)
}

/// The groups of primes of the stored snapshot, if there is one.
pub fn groups(journal: &dyn Journal) -> Option<Vec<u32>> {
    Reader(journal.load_snapshot()?).list(Reader::word).ok().filter(|groups| !groups.is_empty())
}

/// A snapshot whose head has been read.
pub struct Saved<'a> {
    /// The length of its stage.
    pub length: u32,
    /// The product of the finished cores.
    pub product: Vec<Cell>,
    reader: Reader<'a>,
}

/// The stored snapshot, if it belongs to this pass.
pub fn open<'a>(journal: &'a dyn Journal, pass: &Pass<'_>) -> Result<Option<Saved<'a>>> {
    let Some(mut reader) = journal.load_snapshot().map(Reader) else { return Ok(None) };
    if reader.list(Reader::word)? != pass.groups {
        return Ok(None);
    }
    let length = reader.word()?;
    let product = reader.cells(pass.grid(1).room(0) as usize * pass.groups.len())?;
    if !(1..=pass.task.max_order).contains(&length) {
        return Err(malformed());
    }
    Ok(Some(Saved { length, product, reader }))
}

impl Saved<'_> {
    /// Reads the states.
    pub fn read_position<K: Key>(mut self, stage: &Stage<'_, K>) -> Result<Position<K>> {
        let batch = |reader: &mut Reader<'_>| {
            let cursor = reader.word()?;
            Ok(Batch::new(reader.list(|reader| reader.entry(stage))?, cursor))
        };
        Ok(Position {
            batches: self.reader.list(batch)?,
            finished: batch(&mut self.reader)?.entries,
        })
    }
}

fn malformed() -> Error {
    Error::System(
        "a snapshot does not fit its run; delete the .snapshot files and run again".into(),
    )
}

struct Reader<'a>(Box<dyn Read + 'a>);

impl Reader<'_> {
    fn words<const N: usize>(&mut self) -> Result<[u32; N]> {
        let mut bytes = [[0; 4]; N];
        self.0.read_exact(bytes.as_flattened_mut()).map_err(|_| malformed())?;
        Ok(bytes.map(u32::from_le_bytes))
    }

    fn word(&mut self) -> Result<u32> {
        Ok(self.words::<1>()?[0])
    }

    /// A count, then as many items.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..self.word()?).map(|_| item(self)).collect()
    }

    fn cells(&mut self, count: usize) -> Result<Vec<Cell>> {
        let residues =
            |lanes: [u32; LANES]| lanes.iter().all(|&lane| lane < CEILING).then_some(Cell(lanes));
        (0..count).map(|_| residues(self.words()?).ok_or_else(malformed)).collect()
    }

    fn entry<K: Key>(&mut self, stage: &Stage<'_, K>) -> Result<Entry<K>> {
        let [phase, low, len] = self.words()?;
        let class = |[length, residual, count]: [u32; 3]| Class { length, residual, count };
        let key = stage.layout.pack(&self.list(|reader| reader.words().map(class))?);
        let within_grid = low <= stage.grid.top && (1..=stage.grid.room(low)).contains(&len);
        let (Some(key), Some(&phase), true) = (key, PHASES.get(phase as usize), within_grid) else {
            return Err(malformed());
        };
        stage.entry(
            key,
            phase,
            Series { low, len, cells: &self.cells(len as usize * stage.grid.width)? },
        )
    }
}
