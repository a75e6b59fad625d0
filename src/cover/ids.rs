//! Sets and elements are both 32-bit numbers. They have distinct types, so that one is never taken for the other.

use std::fmt::Debug;
use std::ops::{BitXor, Index, IndexMut};

use bytemuck::Pod;

/// A number from 0: that of a set, of an element, or a bare one.
pub(crate) trait Id: Pod + Ord + Debug + From<u32> + Into<u32> {
    #[inline(always)]
    fn at(index: usize) -> Self {
        Self::from(index as u32)
    }

    #[inline(always)]
    fn index(self) -> usize {
        self.into() as usize
    }

    /// The first so many.
    #[inline(always)]
    fn below(count: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..count as u32).map(Self::from)
    }

    /// Gives items their numbers.
    #[inline(always)]
    fn number<T>(items: impl IntoIterator<Item = T>) -> impl Iterator<Item = (Self, T)> {
        (0..).map(Self::from).zip(items)
    }
}

impl Id for u32 {}

macro_rules! id_type {
    ($name:ident) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(transparent)]
        pub(crate) struct $name(pub u32);

        // SAFETY: it is a transparent wrapper of `u32`, for which both hold.
        unsafe impl bytemuck::Zeroable for $name {}
        unsafe impl Pod for $name {}

        impl Id for $name {}

        impl $name {
            /// Stands where there is none.
            pub const NONE: Self = Self(super::NONE);
        }

        impl From<u32> for $name {
            #[inline(always)]
            fn from(number: u32) -> Self {
                Self(number)
            }
        }

        impl From<$name> for u32 {
            #[inline(always)]
            fn from(id: $name) -> Self {
                id.0
            }
        }

        /// The XOR of all but one of some numbers and of all of them is that one.
        impl BitXor for $name {
            type Output = Self;

            #[inline(always)]
            fn bitxor(self, other: Self) -> Self {
                Self(self.0 ^ other.0)
            }
        }

        id_type!($name indexes [T]);
        id_type!($name indexes Vec<T>);
    };
    ($name:ident indexes $list:ty) => {
        impl<T> Index<$name> for $list {
            type Output = T;

            #[inline(always)]
            fn index(&self, id: $name) -> &T {
                &self[id.0 as usize]
            }
        }

        impl<T> IndexMut<$name> for $list {
            #[inline(always)]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.0 as usize]
            }
        }
    };
}

id_type!(Set);
id_type!(Element);

/// The same numbers as another type: bare ones, or in a graph the sets and the elements of the same vertices.
#[inline(always)]
pub(crate) fn retyped<A: Id, B: Id>(ids: &[A]) -> &[B] {
    bytemuck::cast_slice(ids)
}
