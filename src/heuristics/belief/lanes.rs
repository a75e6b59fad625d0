//! Sixteen floats at a time, in AVX-512, AVX2 or in plain Rust.
//!
//! Only operations that IEEE 754 defines to the bit are offered, so all kinds give the same
//! results, and a seed gives the same answer on every processor.

pub(crate) const LANES: usize = 16;

pub(crate) trait Lanes: Copy {
    fn load(values: [f32; LANES]) -> Self;
    fn store(self) -> [f32; LANES];
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn div(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// The bits, moved up into the exponent field.
    fn bits_to_exponent(self) -> Self;
    /// The unbiased exponent, and the mantissa in [1, 2), of a positive normal number.
    fn split(self) -> (Self, Self);

    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self::load([value; LANES])
    }

    /// 2^x for |x| < 126, to a relative error of about 10^-4.
    #[inline(always)]
    fn exp2(self) -> Self {
        // Adding this rounds to a whole number, and leaves its biased value in the lowest bits.
        let magic = Self::splat(12_582_912.0 + 127.0);
        let shifted = self.add(magic);
        let fraction = self.sub(shifted.sub(magic));
        let power = fraction.polynomial([0.999_928_1, 0.693_260_97, 0.242_611_12, 0.055_171_67]);
        power.mul(shifted.bits_to_exponent())
    }

    /// The binary logarithm, to an error of about 10^-4, and exact at 1.
    #[inline(always)]
    fn log2(self) -> Self {
        let (exponent, mantissa) = self.split();
        let above = mantissa.sub(Self::splat(1.0));
        let factor = above.polynomial([1.438_725_7, -0.677_783_9, 0.321_188_87, -0.082_130_67]);
        exponent.add(above.mul(factor))
    }

    #[inline(always)]
    fn polynomial(self, [a, b, c, d]: [f32; 4]) -> Self {
        let low = self.mul(Self::splat(b)).add(Self::splat(a));
        let high = self.mul(Self::splat(d)).add(Self::splat(c));
        high.mul(self.mul(self)).add(low)
    }

    /// The probability of either of two independent events. Unlike 1 − (1 − a)(1 − b), this
    /// keeps its precision when both are tiny.
    #[inline(always)]
    fn either(self, other: Self) -> Self {
        self.mul(Self::splat(1.0).sub(other)).add(other)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Portable([f32; LANES]);

impl Portable {
    #[inline(always)]
    fn zip(self, other: Self, operation: impl Fn(f32, f32) -> f32) -> Self {
        Self(std::array::from_fn(|lane| operation(self.0[lane], other.0[lane])))
    }
}

impl Lanes for Portable {
    #[inline(always)]
    fn load(values: [f32; LANES]) -> Self {
        Self(values)
    }
    #[inline(always)]
    fn store(self) -> [f32; LANES] {
        self.0
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, |a, b| a + b)
    }
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, |a, b| a - b)
    }
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.zip(other, |a, b| a * b)
    }
    #[inline(always)]
    fn div(self, other: Self) -> Self {
        self.zip(other, |a, b| a / b)
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.zip(other, |a, b| if a < b { a } else { b })
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }
    #[inline(always)]
    fn bits_to_exponent(self) -> Self {
        self.zip(self, |a, _| f32::from_bits(a.to_bits() << 23))
    }
    #[inline(always)]
    fn split(self) -> (Self, Self) {
        let exponent = self.zip(self, |a, _| (a.to_bits() >> 23) as i32 as f32 - 127.0);
        (exponent, self.zip(self, |a, _| f32::from_bits(a.to_bits() & 0x007f_ffff | 0x3f80_0000)))
    }
}
