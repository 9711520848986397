//! The kernels that `gen/` wrote for this build.

use super::{Kernel, Key, Layout};

type Builder<K> = fn(&Layout<K>) -> Option<Box<dyn Kernel<K>>>;

include!(concat!(env!("OUT_DIR"), "/kernels.rs"));

/// The generated kernel for `layout`, if its degree has one that covers it.
pub fn kernel<K: Key<Weight = u64>>(layout: &Layout<K>) -> Option<Box<dyn Kernel<K>>> {
    let index = DEGREES.iter().position(|&degree| degree == layout.degree())?;
    builders()[index](layout)
}
