use core::num::traits::{Sqrt, WideMul};

const BASIS_POINTS: u128 = 10_000;

/// `a * b / divisor`, rounded down, with no overflow in the product.
pub fn mul_div(a: u128, b: u128, divisor: u128) -> u128 {
    (a.wide_mul(b) / divisor.into()).try_into().expect('result too large')
}

pub fn geometric_mean(a: u128, b: u128) -> u128 {
    a.wide_mul(b).sqrt()
}

pub fn less_fee(amount: u128, fee_bps: u128) -> u128 {
    amount - mul_div(amount, fee_bps, BASIS_POINTS)
}

/// What a constant-product pool pays out for `amount_in`.
pub fn amount_out(amount_in: u128, reserve_in: u128, reserve_out: u128, fee_bps: u128) -> u128 {
    let net = less_fee(amount_in, fee_bps);
    mul_div(net, reserve_out, reserve_in + net)
}

/// The part of `total` that has unlocked, in a straight line, after `elapsed` of `duration`.
pub fn unlocked(total: u128, elapsed: u64, duration: u64) -> u128 {
    if elapsed >= duration {
        total
    } else {
        mul_div(total, elapsed.into(), duration.into())
    }
}
