//! A memory of every address of a wide word. Those beyond 32 bits have no pages.

use tiny_vm::{HeapMemory, Memory, MemoryError, Word};

const PAGE_CELLS: usize = 1 << 16;
type Page<W> = [W; PAGE_CELLS];

/// The lowest page is always there, and others come as they are used. With no room for more, cells are scattered.
pub struct PagedMemory<W> {
    low: Box<Page<W>>,
    pages: Box<[Option<Box<Page<W>>>; 1 << 16]>,
    spare_pages: usize,
    scattered: HeapMemory<W>,
}

/// An array that is too large for the stack. The system lends its zeros only as they are touched.
fn boxed<T: Clone, const LENGTH: usize>(value: T) -> Box<[T; LENGTH]> {
    vec![value; LENGTH].try_into().unwrap_or_else(|_| unreachable!("it has that length"))
}

impl<W: Word + Copy> PagedMemory<W> {
    /// Scattered cells may take so many bytes, and pages a quarter as much again.
    pub fn with_limit(bytes: usize) -> Self {
        let spare_pages = bytes / 4 / size_of::<Page<W>>();
        let scattered = HeapMemory::with_limit(bytes);
        Self { low: boxed(W::from(0)), pages: boxed(None), spare_pages, scattered }
    }

    /// The address and value of each cell that is not zero, lowest first.
    pub fn cells(&self) -> Vec<(W, W)> {
        let pages = (0..=u32::MAX as usize).step_by(PAGE_CELLS).zip(self.pages.iter());
        let runs = pages
            .filter_map(|(first, page)| Some((first, &page.as_ref()?[..])))
            .chain([(0, &self.low[..])]);
        let mut cells: Vec<_> = runs
            .flat_map(|(first, values)| (first..).zip(values.iter().copied()))
            .filter(|&(_, value)| value != W::from(0))
            .filter_map(|(address, value)| Some((W::from_index(address)?, value)))
            .chain(self.scattered.iter().map(|(&address, &value)| (address, value)))
            .collect();
        cells.sort_unstable();
        cells
    }

    /// No page is ever given back, so a scattered cell never comes to lie in one.
    #[cold]
    fn add_page(&mut self, address: W) -> Option<&mut W> {
        let page = self.pages.get_mut(address.index() / PAGE_CELLS)?;
        self.spare_pages = self.spare_pages.checked_sub(1)?;
        *page = Some(boxed(W::from(0)));
        self.resident_cell(address)
    }
}

impl<W: Word + Copy> Memory<W> for PagedMemory<W> {
    #[inline]
    fn load(&mut self, address: W) -> Result<W, MemoryError> {
        self.resident_cell(address).copied().map_or_else(|| self.scattered.load(address), Ok)
    }

    #[inline]
    fn store(&mut self, address: W, value: W) -> Result<(), MemoryError> {
        if let Some(cell) = self.resident_cell(address) {
            *cell = value;
        } else if let Some(cell) = self.add_page(address) {
            *cell = value;
        } else {
            self.scattered.store(address, value)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn as_plain_cells(&mut self) -> Option<&mut [W]> {
        Some(&mut self.low[..])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn resident_cell(&mut self, address: W) -> Option<&mut W> {
        let address = address.index();
        match self.low.get_mut(address) {
            Some(cell) => Some(cell),
            None => {
                Some(&mut self.pages.get_mut(address / PAGE_CELLS)?.as_mut()?[address % PAGE_CELLS])
            }
        }
    }

    #[inline(always)]
    fn is_passive(&self) -> bool {
        true
    }
}
