//! The assembler's only use of the file system.

#[cfg(feature = "std")]
pub use with_std::FilePath;
#[cfg(not(feature = "std"))]
pub use without_std::FilePath;

/// A source file that has been read.
pub(crate) struct Opened {
    pub(crate) name: alloc::string::String,
    /// The same for every path to one file.
    pub(crate) identity: FilePath,
    /// Where the file's own includes start from.
    pub(crate) directory: Directory,
    pub(crate) bytes: alloc::vec::Vec<u8>,
}

/// Where included files are looked for.
#[derive(Clone, Debug)]
pub(crate) struct Directory {
    /// The part that messages leave out, such as the directory of a crate's manifest.
    pub(crate) root: FilePath,
    pub(crate) below_root: FilePath,
}

#[cfg(feature = "std")]
mod with_std {
    use std::io::{self, Read};
    use std::path::{Path, PathBuf};
    use std::string::String;
    use std::vec::Vec;

    use super::{Directory, Opened};
    use crate::limits;

    pub type FilePath = PathBuf;

    /// Reads no further than it takes to see that a file is over the limit, as it may be endless.
    fn read(path: &Path) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)?.take(limits::SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    impl Directory {
        pub(crate) fn with_hidden_root(root: PathBuf) -> Self {
            Self { root, below_root: PathBuf::new() }
        }

        pub(crate) fn open(&self, path: impl AsRef<Path>) -> Result<Opened, String> {
            let shown = self.below_root.join(path);
            let name = crate::diagnostics::wording::escaped(shown.display());
            let full = self.root.join(&shown);
            let failed = |error| std::format!("cannot read `{name}`: {error}");
            let bytes = read(&full).map_err(failed)?;
            // A pipe, such as a shell's `<(…)`, has no canonical path.
            let identity = full.canonicalize().unwrap_or(full);
            let below_root = shown.parent().unwrap_or(&shown).into();
            Ok(Opened {
                name,
                identity,
                directory: Self { root: self.root.clone(), below_root },
                bytes,
            })
        }
    }
}

#[cfg(not(feature = "std"))]
mod without_std {
    /// There are no paths, so there is never a `Directory`.
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub enum FilePath {}

    impl super::Directory {
        pub(crate) fn with_hidden_root(root: FilePath) -> Self {
            match root {}
        }

        pub(crate) fn open(&self, _: &str) -> Result<super::Opened, alloc::string::String> {
            match (self.root, self.below_root) {}
        }
    }
}
