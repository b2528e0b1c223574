//! A run as a future.

use core::future::poll_fn;
use core::task::Poll;

use super::engine::Engine;
use super::host::AsyncHost;
use super::memory::Memory;
use super::outcome::{Fault, FaultKind, Stop};
use super::vm::Vm;
use super::word::Word;

impl<W: Word, M: Memory<W>, E: Engine<W>> Vm<'_, W, M, E> {
    /// Runs until the program halts, its input ends or it faults, which may be never. It needs the
    /// feature `embedded-io-async`, and no particular executor.
    ///
    /// It yields after at most `slice` steps, so an endless program starves no other task. It waits
    /// where a stream does, and where the memory is [not ready](crate::MemoryError::NotReady).
    ///
    /// To set a time limit, drop the future. Nothing is lost or repeated, and a later run with the
    /// same host goes on from there, so long as the streams' own futures are as safe to drop.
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
        loop {
            let end = self.run_for(slice.max(1), host);
            let offset = self.offset();
            let has_sent = host.send().await.map_err(|error| Fault::new(offset, error.into()))?;
            match end.map_err(|fault| fault.kind()) {
                Ok(Stop::OutOfFuel) => {}
                Err(FaultKind::OutputFull) if has_sent => {}
                Err(FaultKind::MemoryNotReady) => {
                    poll_fn(|context| self.memory.poll_access(context)).await
                }
                Ok(Stop::WaitingForInput) => match host.receive().await {
                    Ok(true) => {}
                    Ok(false) => return end,
                    Err(_) => return Err(Fault::new(offset, FaultKind::InputFailed)),
                },
                _ => return end,
            }
            yield_now().await;
        }
    }
}

async fn yield_now() {
    let mut has_yielded = false;
    poll_fn(|context| {
        if core::mem::replace(&mut has_yielded, true) {
            return Poll::Ready(());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
}
