/// One number of decimals for a group of values, so that their points line up.
#[derive(Clone, Copy)]
pub(crate) struct Rounding {
    decimals: usize,
}

impl Rounding {
    /// The fewest decimals that show all `values` exactly, up to `most`; fewer for large values.
    pub(crate) fn fitting(values: impl Iterator<Item = f64> + Clone, most: usize) -> Self {
        let finite = values.filter(|value| value.is_finite());
        // The smallest decides, so that a count in the column does not cost a rate its digits.
        let magnitudes = finite.clone().map(f64::abs).filter(|&value| value > 0.0);
        let smallest = magnitudes.reduce(f64::min).unwrap_or(0.0);
        let most = most.saturating_sub((smallest.log10() + 1.0).max(0.0) as usize);
        let exact = |&decimals: &usize| finite.clone().all(|value| is_exact(value, decimals));
        Self { decimals: (0..most).find(exact).unwrap_or(most) }
    }

    /// Uses an exponent for a value that is huge, or would keep fewer than two digits.
    pub(crate) fn show(self, value: f64) -> String {
        let decimals = self.decimals;
        let vanishes = value.abs() * 10f64.powi(decimals as i32) < 10.0;
        if value.abs() >= 1e12 || (vanishes && !is_exact(value, decimals)) {
            format!("{value:.2e}").replace(".00e", "e")
        } else {
            format!("{:.decimals$}", value + 0.0)
        }
    }
}

fn is_exact(value: f64, decimals: usize) -> bool {
    let shifted = value * 10f64.powi(decimals as i32);
    (shifted - shifted.round()).abs() <= 1e-12 * shifted.abs()
}
