//! Recipes, variants and their self-checks.

use crate::support::*;
use muffle::Result;
use muffle::lab::{Lab, Recipe, UNANSWERED};

/// The manual's example.
fn recipe() -> &'static str {
    include_str!("../../../book/src/manual/writing-labs.md")
        .split("```")
        .find_map(|block| block.strip_prefix("toml\n"))
        .unwrap()
}

fn deal(text: &str, seed: u8) -> Result<Lab> {
    Recipe::parse(text)?.deal([seed; 32], "ticket")
}

#[test]
fn an_answer_is_accepted_within_its_tolerance_and_never_beyond() -> Result<()> {
    for seed in 0..100 {
        let lab: Lab = toml::from_str(&deal(recipe(), seed)?.to_toml()?).unwrap();
        let gain: f64 = lab.model("plant")?.static_gain();
        let shares = [0.9901, 1.0, 1.01, 0.989, 1.011, -1.0, 0.0, f64::INFINITY, UNANSWERED]
            .map(|factor| lab.judge("gain", &[factor * gain]).unwrap().share);
        assert_eq!(shares, [1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0], "{gain}");
        // A loop gain L leaves the final value L / (1 + L).
        assert_eq!(
            [3.5, 3.6, 4.5, 4.6].map(|open| lab.judge("control", &[open / gain]).unwrap().share),
            [0.0, 1.0, 1.0, 0.0]
        );
    }
    Ok(())
}

#[test]
fn the_hint_fits_the_mistake_and_does_not_give_the_answer() -> Result<()> {
    let lab: Lab = deal(recipe(), 1)?;
    let (gain, lag) = (lab.model("plant")?.static_gain(), lab.number("lag")?);
    for (values, hint) in [
        (vec![gain / lag], "slope"),
        (vec![-gain], "sign"),
        (vec![2.0 * gain], "response end"),
        (vec![], "in this order: k"),
        (vec![UNANSWERED], "cell above"),
    ] {
        let shown: String = lab.judge("gain", &values)?.check.to_string();
        assert!(shown.contains(hint) && !shown.contains(&format!("{gain:.2}")), "{shown}");
    }
    refused(lab.number("gain"), "not given");
    refused(lab.judge("other", &[1.0]), "no question");
    Ok(())
}

#[test]
fn an_unsolvable_draw_is_replaced_and_a_faulty_recipe_refused() -> Result<()> {
    // Now the reference suits only gains from 3.55 to 4.56.
    let narrow: String = recipe().replace("4 / gain", "1").replace("from = 0.5, to = 50", "from = 3, to = 5");
    for seed in 0..20 {
        assert!((3.54..4.56).contains(&deal(&narrow, seed)?.model("plant")?.static_gain()));
    }
    refused(deal(&recipe().replace("4 / gain", "1 / gain"), 0), "could be solved");
    refused(deal(&recipe().replace("closed.gain()", "gain"), 0), "sees only `given`");
    refused(deal(&recipe().replace("from = 0.5", "from = -1"), 0), "line 5");
    refused(deal(&recipe().replace("tolerance_percent = 1", ""), 0), "line 12");
    refused(deal(&recipe().replace("\"gain / lag\"", "\"[1, 2]\""), 0), "line 17");
    Ok(())
}
