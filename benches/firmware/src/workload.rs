//! The workload that a feature chooses, with the way that a peer is called for it.

pub use chosen::{by_hand, inputs, script};
use script::{Inputs, Outputs};

use crate::peer::Peer;

core::cfg_select! {
    feature = "battery" => {
        use measure::workloads::battery as chosen;

        pub fn call_peer(peer: &mut Peer, inputs: Inputs) -> Option<u16> {
            peer.call(&[inputs.reading.into()])
        }

        pub fn result(outputs: Outputs) -> u16 {
            outputs.charge.into()
        }
    }
    feature = "checksum" => {
        use measure::workloads::checksum as chosen;

        pub fn call_peer(peer: &mut Peer, inputs: Inputs) -> Option<u16> {
            peer.call_with_bytes(inputs.frame.get(..inputs.length.into())?)
        }

        pub fn result(outputs: Outputs) -> u16 {
            outputs.crc.into()
        }
    }
    feature = "median" => {
        use measure::workloads::median as chosen;

        pub fn call_peer(peer: &mut Peer, inputs: Inputs) -> Option<u16> {
            peer.call(&[inputs.sample.into()])
        }

        pub fn result(outputs: Outputs) -> u16 {
            outputs.median
        }
    }
    _ => {
        #[cfg(feature = "empty")]
        use measure::workloads::empty as chosen;
        #[cfg(not(feature = "empty"))]
        use measure::workloads::pid as chosen;

        pub fn call_peer(peer: &mut Peer, Inputs { setpoint, measured, kp, ki, kd }: Inputs) -> Option<u16> {
            peer.call(&[setpoint.into(), measured.into(), kp.into(), ki.into(), kd.into()])
        }

        pub fn result(outputs: Outputs) -> u16 {
            outputs.duty
        }
    }
}
