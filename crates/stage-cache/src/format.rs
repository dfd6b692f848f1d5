//! The bytes of an entry.
//!
//! | bytes | content |
//! |---|---|
//! | 8 | magic |
//! | 8, 8 | lengths of the header and the payload, little-endian |
//! | 32, 32 | blake3 of the header, and of the payload |
//! | | header: JSON with the stage, the key and the recipe |
//! | | payload |

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::Key;

const MAGIC: [u8; 8] = *b"SPECDSC1";
const PREAMBLE_BYTES: u64 = 88;

/// How a result was made. It is stored with the result, to explain later why another key differs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Recipe {
    /// What the result is, for people: a mesh's or a descriptor's name.
    pub label: String,
    /// The version of the stage's code.
    pub version: u32,
    /// The parameters that the stage read.
    pub parameters: serde_json::Value,
    /// The name and key of each input.
    pub inputs: Vec<(String, Key)>,
}

#[derive(Serialize, Deserialize)]
struct Header<R> {
    stage: String,
    key: Key,
    recipe: R,
}

/// Why an entry could not be read.
pub(crate) enum Fault {
    Io(io::Error),
    Damaged(String),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::Damaged("it is cut short".into()),
            _ => Self::Io(error),
        }
    }
}

fn require(condition: bool, otherwise: &str) -> Result<(), Fault> {
    if condition { Ok(()) } else { Err(Fault::Damaged(otherwise.into())) }
}

/// Everything that precedes the payload `parts` in the entry's file.
pub(crate) fn head(stage: &str, key: Key, recipe: &Recipe, parts: &[&[u8]]) -> io::Result<Vec<u8>> {
    let header = serde_json::to_vec(&Header { stage: stage.to_owned(), key, recipe })?;
    let mut payload = blake3::Hasher::new();
    for part in parts {
        payload.update(part);
    }
    Ok([
        &MAGIC[..],
        &(header.len() as u64).to_le_bytes(),
        &payload.count().to_le_bytes(),
        blake3::hash(&header).as_bytes(),
        payload.finalize().as_bytes(),
        &header,
    ]
    .concat())
}

/// Whether the file begins as ours do, or as a crash leaves them: cut short, or zeroed.
pub(crate) fn begins_like_an_entry(path: &Path) -> bool {
    let start = File::open(path).and_then(|file| read_up_to(&file, MAGIC.len() as u64));
    start.is_ok_and(|start| MAGIC.starts_with(&start) || start.iter().all(|&byte| byte == 0))
}

/// An entry whose length and header have been checked, and whose payload comes next.
pub(crate) struct Reader {
    file: File,
    recipe: Recipe,
    payload_bytes: u64,
    payload_checksum: [u8; 32],
}

impl Reader {
    pub(crate) fn open(path: &Path, stage: &str, key: Key) -> Result<Self, Fault> {
        let file = File::open(path)?;
        require(read_array(&file)? == MAGIC, "it does not begin like a cache entry")?;
        let header_bytes = u64::from_le_bytes(read_array(&file)?);
        let payload_bytes = u64::from_le_bytes(read_array(&file)?);
        let header_checksum: [u8; 32] = read_array(&file)?;
        let payload_checksum = read_array(&file)?;

        // Checked before anything is allocated, since the lengths themselves may be damaged.
        let stated = PREAMBLE_BYTES.saturating_add(header_bytes).saturating_add(payload_bytes);
        let actual = file.metadata()?.len();
        require(stated == actual, &format!("it has {actual} bytes but states {stated}"))?;

        let header = read_up_to(&file, header_bytes)?;
        require(blake3::hash(&header) == header_checksum, "its header fails its checksum")?;
        let header: Header<Recipe> = serde_json::from_slice(&header)
            .map_err(|error| Fault::Damaged(format!("its header is unreadable: {error}")))?;
        require(header.stage == stage && header.key == key, "it holds another entry's result")?;
        Ok(Self { file, recipe: header.recipe, payload_bytes, payload_checksum })
    }

    pub(crate) fn into_recipe(self) -> Recipe {
        self.recipe
    }

    pub(crate) fn into_payload(self) -> Result<Vec<u8>, Fault> {
        let payload = read_up_to(&self.file, self.payload_bytes)?;
        self.check(blake3::hash(&payload))?;
        Ok(payload)
    }

    /// Checks the payload without holding it in memory.
    pub(crate) fn verify(self) -> Result<(), Fault> {
        self.check(blake3::Hasher::new().update_reader(&self.file)?.finalize())
    }

    fn check(&self, payload_hash: blake3::Hash) -> Result<(), Fault> {
        require(payload_hash == self.payload_checksum, "its content fails its checksum")
    }
}

fn read_array<const N: usize>(mut file: &File) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes)?;
    Ok(bytes)
}

fn read_up_to(file: &File, length: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(usize::try_from(length).unwrap_or(usize::MAX))?;
    file.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}
