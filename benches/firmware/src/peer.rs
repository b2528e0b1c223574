//! wasm3 or Lua, behind the functions of `c/peer.h`.

unsafe extern "C" {
    fn peer_load(script: *const u8, length: usize) -> bool;
    fn peer_call(arguments: *const i32, count: usize) -> i32;
    fn peer_call_with_bytes(bytes: *const u8, length: usize) -> i32;
    safe fn peer_heap_used() -> usize;
}

/// A peer whose script is loaded.
#[non_exhaustive]
pub struct Peer;

#[allow(dead_code, reason = "each workload makes one kind of call")]
impl Peer {
    pub fn load(script: &'static [u8]) -> Option<Self> {
        // SAFETY: the bytes last for ever, and the peer only reads them.
        unsafe { peer_load(script.as_ptr(), script.len()) }.then_some(Self)
    }

    pub fn call(&mut self, arguments: &[i32]) -> Option<u16> {
        // SAFETY: a script is loaded, and the peer reads only within the slice.
        unsafe { peer_call(arguments.as_ptr(), arguments.len()) }.try_into().ok()
    }

    pub fn call_with_bytes(&mut self, bytes: &[u8]) -> Option<u16> {
        // SAFETY: as for `call`.
        unsafe { peer_call_with_bytes(bytes.as_ptr(), bytes.len()) }.try_into().ok()
    }
}

/// The most bytes that the heap has had.
pub fn heap_used() -> usize {
    peer_heap_used()
}
