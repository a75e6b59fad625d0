//! [`Lanes`] in AVX-512 and AVX2. The types are private to this file, and their one user checks the
//! processor first, which is what makes every intrinsic here sound.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::lanes::{LANES, Lanes};
use super::messages::Messages;

/// Each does a sweep if the processor has its instructions, and tells whether it did. The fastest is first.
pub(crate) const SWEEPS: [fn(&mut Messages, f32) -> bool; 2] = [avx512::try_sweep, avx2::try_sweep];

/// Lanes as an array of registers.
macro_rules! lanes {
    (
        $module:ident, $feature:tt, [$register:ty; $count:literal],
        $($name:ident = $intrinsic:ident),*;
        $and:ident, $or:ident, $to_bits:ident, $from_bits:ident, $left:ident, $right:ident, $to_float:ident
    ) => {
        mod $module {
            use super::*;

            pub fn try_sweep(messages: &mut Messages, reweighting: f32) -> bool {
                #[target_feature(enable = $feature)]
                fn sweep(messages: &mut Messages, reweighting: f32) {
                    messages.sweep_with::<Registers>(reweighting);
                }
                let available = is_x86_feature_detected!($feature);
                if available {
                    // SAFETY: the feature was just detected.
                    unsafe { sweep(messages, reweighting) };
                }
                available
            }

            #[derive(Clone, Copy)]
            struct Registers([$register; $count]);

            impl Lanes for Registers {
                $(
                    #[inline(always)]
                    fn $name(mut self, other: Self) -> Self {
                        for index in 0..$count {
                            self.0[index] = unsafe { $intrinsic(self.0[index], other.0[index]) };
                        }
                        self
                    }
                )*

                #[inline(always)]
                fn load(values: [f32; LANES]) -> Self {
                    Self(unsafe { transmute::<[f32; LANES], [$register; $count]>(values) })
                }

                #[inline(always)]
                fn store(self) -> [f32; LANES] {
                    unsafe { transmute::<[$register; $count], [f32; LANES]>(self.0) }
                }

                #[inline(always)]
                fn bits_to_exponent(mut self) -> Self {
                    for register in &mut self.0 {
                        *register = unsafe { $from_bits($left::<23>($to_bits(*register))) };
                    }
                    self
                }

                #[inline(always)]
                fn split(self) -> (Self, Self) {
                    let mask = Self::splat(f32::from_bits(0x007f_ffff));
                    let one = Self::splat(1.0);
                    let mut biased = self;
                    let mut mantissa = self;
                    for index in 0..$count {
                        unsafe {
                            biased.0[index] = $to_float($right::<23>($to_bits(self.0[index])));
                            mantissa.0[index] = $or($and(self.0[index], mask.0[0]), one.0[0]);
                        }
                    }
                    (biased.sub(Self::splat(127.0)), mantissa)
                }
            }
        }
    };
}

lanes!(
    avx512, "avx512dq", [__m512; 1],
    add = _mm512_add_ps, sub = _mm512_sub_ps, mul = _mm512_mul_ps, div = _mm512_div_ps,
    min = _mm512_min_ps, max = _mm512_max_ps;
    _mm512_and_ps, _mm512_or_ps, _mm512_castps_si512, _mm512_castsi512_ps,
    _mm512_slli_epi32, _mm512_srli_epi32, _mm512_cvtepi32_ps
);

lanes!(
    avx2, "avx2", [__m256; 2],
    add = _mm256_add_ps, sub = _mm256_sub_ps, mul = _mm256_mul_ps, div = _mm256_div_ps,
    min = _mm256_min_ps, max = _mm256_max_ps;
    _mm256_and_ps, _mm256_or_ps, _mm256_castps_si256, _mm256_castsi256_ps,
    _mm256_slli_epi32, _mm256_srli_epi32, _mm256_cvtepi32_ps
);
