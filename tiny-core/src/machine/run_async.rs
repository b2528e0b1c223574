//! A run as a future.

use core::future::poll_fn;

use super::engine::Engine;
use super::host::{AsyncHost, yield_now};
use super::memory::Memory;
use super::outcome::{Fault, FaultKind, Stop};
use super::vm::Vm;
use super::word::Word;

impl<W: Word, M: Memory<W>, E: Engine<W>> Vm<'_, W, M, E> {
    /// Runs until the program halts, its input ends or it faults, which may be never. It needs the
    /// feature `embedded-io-async`, and no particular executor.
    ///
    /// It yields after at most `slice` steps, so the other tasks of its executor get their turns. It
    /// waits only where a stream does, and where the memory is [not ready](crate::MemoryError::NotReady).
    ///
    /// To set a time limit, drop the future. Nothing is lost or repeated, and a later run with the
    /// same host goes on from there, so long as the streams' own futures are as safe to drop.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run).
    ///
    /// # Examples
    ///
    /// ```
    /// use tiny_core::{AsyncIo, Stop, Vm};
    ///
    /// async fn shout(text: &[u8], loud: &mut [u8]) -> bool {
    ///     let code = [0x24, 0, 0x0d, 0, 32, 0x20, 0, 0x0f, 0]; // AREAD [0]  SUB [0] 32  APRINT [0]  JMP 0
    ///     let mut host = AsyncIo::new(loud).input(text);
    ///     Vm::<u8>::new(&code).run_async(100, &mut host).await == Ok(Stop::WaitingForInput)
    /// }
    /// # let mut loud = [0; 2];
    /// # let mut context = core::task::Context::from_waker(core::task::Waker::noop());
    /// # { let mut future = core::pin::pin!(shout(b"hi", &mut loud));
    /// # while future.as_mut().poll(&mut context) != core::task::Poll::Ready(true) {} }
    /// # assert_eq!(&loud, b"HI");
    /// ```
    pub async fn run_async<H: AsyncHost + ?Sized>(
        &mut self,
        slice: u64,
        host: &mut H,
    ) -> Result<Stop, Fault> {
        let slice = slice.max(1);
        let mut fuel = slice;
        let end = loop {
            let start = self.steps();
            let end = self.run_for(fuel, host);
            fuel = fuel.saturating_sub(self.steps().wrapping_sub(start));
            match end.map_err(|fault| fault.kind()) {
                Ok(Stop::OutOfFuel) => {
                    host.end_slice().await.map_err(|error| self.fault(error))?;
                    yield_now().await;
                    fuel = slice;
                }
                Err(FaultKind::OutputFull) => {
                    if !host.send().await.map_err(|error| self.fault(error))? {
                        break end;
                    }
                }
                Err(FaultKind::MemoryNotReady) => {
                    host.flush().await.map_err(|error| self.fault(error))?;
                    poll_fn(|context| self.memory.poll_access(context)).await;
                    yield_now().await;
                }
                Ok(Stop::WaitingForInput) => match host.receive().await {
                    Ok(true) => {}
                    Ok(false) => break end,
                    Err(FaultKind::InputFailed) => break Err(self.fault(FaultKind::InputFailed)),
                    Err(of_output) => return Err(self.fault(of_output)),
                },
                _ => break end,
            }
        };
        // If the future is dropped during the flush, or that fails, the next run reports the fault.
        self.processor.unreported = end.err().map(|fault| fault.kind());
        host.flush().await.map_err(|error| self.fault(error))?;
        self.processor.unreported = None;
        end
    }

    fn fault(&self, kind: impl Into<FaultKind>) -> Fault {
        Fault::new(self.offset(), kind.into())
    }
}
