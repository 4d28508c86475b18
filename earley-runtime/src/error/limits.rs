//! Caps on memory and work, and the meter that enforces them.

/// Caps on the memory and the work that one input may cost.
///
/// Both are counted, not timed, so an input passes or fails the same way on every run. Past a cap,
/// a call fails with [`ErrorKind::MemoryLimit`](crate::ErrorKind::MemoryLimit) or
/// [`ErrorKind::WorkLimit`](crate::ErrorKind::WorkLimit), which says nothing about the input's syntax.
///
/// ```
/// use earley_runtime::{ErrorKind, Grammar, Limits, grammar};
///
/// static NESTED: Grammar = grammar! { N ::= "" | "(" N ")"; };
/// let careful = NESTED.with_limits(Limits::new().with_memory(4096));
/// let error = careful.recognize("(".repeat(100_000)).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::MemoryLimit);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    memory: usize,
    work: u64,
    work_per_byte: u64,
}

impl Limits {
    /// For reading again an input that has passed the caller's limits once, which costs about as much.
    pub(crate) const NONE: Self = Self::new().with_memory(usize::MAX).with_work(u64::MAX, 0);

    /// The defaults: 1 GiB of memory, and a billion steps of work plus 1,000 for each byte read.
    pub const fn new() -> Self {
        Self { memory: 1 << 30, work: 1_000_000_000, work_per_byte: 1_000 }
    }

    /// Caps the bytes that the parser's data may fill, a tree or a forest included.
    ///
    /// The buffers that hold the data grow by doubling, so they may reserve up to twice as much.
    /// A cap above 4 GiB counts as 4 GiB.
    #[must_use]
    pub const fn with_memory(self, bytes: usize) -> Self {
        // Indices into the parser's data have 32 bits.
        let memory = if bytes as u64 > u32::MAX as u64 { u32::MAX as usize } else { bytes };
        Self { memory, ..self }
    }

    /// Caps the work at `steps`, plus `steps_per_byte` for each byte read so far.
    ///
    /// A step handles one item or one edge of a forest, and takes some nanoseconds. Stretches of
    /// input that can be read in only one way take linear time, and are not counted.
    #[must_use]
    pub const fn with_work(self, steps: u64, steps_per_byte: u64) -> Self {
        Self { work: steps, work_per_byte: steps_per_byte, ..self }
    }

    /// The cap on memory, in bytes.
    pub const fn memory(&self) -> usize {
        self.memory
    }

    /// The cap on work, in steps, once `length` bytes are read.
    pub const fn work(&self, length: u64) -> u64 {
        self.work.saturating_add(self.work_per_byte.saturating_mul(length))
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

/// The cap that was passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exceeded {
    Memory,
    Work,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Meter {
    pub limits: Limits,
    pub work: u64,
}

impl Meter {
    pub const fn new(limits: Limits) -> Self {
        Self { limits, work: 0 }
    }

    /// Checks the work so far, and the memory in use, after `length` bytes of input.
    #[inline]
    pub fn check(&self, length: u64, memory: usize) -> Result<(), Exceeded> {
        if memory > self.limits.memory {
            Err(Exceeded::Memory)
        } else if self.work > self.limits.work(length) {
            Err(Exceeded::Work)
        } else {
            Ok(())
        }
    }
}

/// The bytes that a buffer's contents fill.
#[inline]
pub(crate) fn bytes_of<T>(buffer: &[T]) -> usize {
    size_of_val(buffer)
}
