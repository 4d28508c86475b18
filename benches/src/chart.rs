//! Draws, as SVG, how many times our time each peer takes.

use crate::race::Outcome;

const ROW: usize = 18;
const WIDTH: usize = 860;
/// Where a ratio of 1 stands, and how wide a factor of ten is.
const EVEN: f64 = 540.0;
const DECADE: f64 = 75.0;
/// Longer bars are cut here.
const LARGEST: f64 = 2_000.0;

fn x_of(ratio: f64) -> f64 {
    EVEN + DECADE * ratio.clamp(0.1, LARGEST).log10()
}

fn text(x: f64, y: usize, anchor: &str, content: &str) -> String {
    let content = content.replace('&', "&amp;").replace('<', "&lt;").replace('`', "");
    format!("<text x=\"{x:.0}\" y=\"{y}\" text-anchor=\"{anchor}\">{content}</text>\n")
}

pub fn draw(results: &[(String, Vec<Outcome>)]) -> String {
    let is_ours = |outcome: &Outcome| outcome.name.starts_with("earley-runtime");
    let mut bars = String::new();
    let mut y = 3 * ROW;
    for (title, outcomes) in results.iter().filter(|(_, outcomes)| is_ours(&outcomes[0])) {
        bars += &text(10.0, y + 12, "start", title);
        for peer in outcomes.iter().filter(|outcome| !is_ours(outcome)) {
            let ratio = peer.nanoseconds_per_unit / outcomes[0].nanoseconds_per_unit;
            let (left, right) = (x_of(ratio).min(EVEN), x_of(ratio).max(EVEN));
            let colour = if ratio >= 1.0 { "#3b7ea1" } else { "#d1603d" };
            bars += &format!(
                "<rect x=\"{left:.1}\" y=\"{}\" width=\"{:.1}\" height=\"12\" fill=\"{colour}\"/>\n",
                y + 2,
                right - left
            );
            bars += &text(x_of(0.1) - 8.0, y + 12, "end", peer.name.split(' ').next().unwrap_or_default());
            bars += &text(
                right + 5.0,
                y + 12,
                "start",
                &format!("{ratio:.digits$}", digits = if ratio < 10.0 { 2 } else { 0 }),
            );
            y += ROW;
        }
        y += 4;
    }
    let mut axis =
        text(EVEN + DECADE, ROW, "middle", "The peer's time divided by earley-runtime's (orange: the peer is faster)");
    for ratio in [0.1, 1.0, 10.0, 100.0, 1000.0] {
        axis += &format!("<path d=\"M{:.0} {}V{y}\" stroke=\"#ddd\"/>\n", x_of(ratio), 3 * ROW - 6);
        axis += &text(x_of(ratio), 3 * ROW - 10, "middle", &ratio.to_string());
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{}\" \
         font-family=\"sans-serif\" font-size=\"12\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{axis}{bars}</svg>\n",
        y + 8
    )
}
