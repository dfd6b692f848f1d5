//! Sweeps, splits, failures and comparisons.

use std::collections::BTreeSet;

use crate::study::{Study, files};

const FIRST_MATCH: [(&str, &str); 2] =
    [("transformation", "all"), ("metric", "first_match_uniform")];

fn column(study: &Study, results: &str, table: &str, name: &str) -> Vec<String> {
    let mut values: Vec<String> =
        study.rows(results, table).iter().map(|row| row[name].to_string()).collect();
    values.dedup();
    values
}

#[test]
fn a_shape_matched_to_itself_is_found_every_time() {
    let study = Study::new();
    study.run("run study.toml --set sets.b.transformations=null");
    assert_eq!(study.values("results/study", "summary", &FIRST_MATCH), [1.0, 1.0]);
    assert!(
        study
            .values("results/study", "summary", &[("metric", "mean_geodesic_error")])
            .iter()
            .all(|&error| error == 0.0)
    );
}

#[test]
fn a_sweep_point_equals_a_run_of_its_own_and_points_share_their_stages() {
    let study = Study::new();
    study.variant("sweep", "evaluate = 'learned'\n[[sweep]]\nkey = 'descriptors.learned.alpha'\nlog = { from = 0.2, to = 0.8, count = 3 }");
    study.run("run sweep.toml");
    let computed = study.computed("results/sweep");
    assert_eq!([computed["covariances"], computed["fit"], computed["spectrum"]], [1, 3, 9]);
    assert!(study.path("results/sweep/figures/sweep.svg").exists());

    study.run(
        "run study.toml --set evaluate=learned --set descriptors.learned.alpha=0.4 --cache other",
    );
    let rows = study
        .rows("results/sweep", "summary")
        .into_iter()
        .filter(|row| row["descriptors.learned.alpha"].as_f64() == Some(0.4));
    assert_eq!(
        rows.map(|row| row["value"].as_f64().unwrap()).collect::<Vec<_>>(),
        study.values("results/study", "summary", &[])
    );
}

#[test]
fn grids_multiply_zips_pair_up_and_ranges_of_counts_are_whole() {
    let study = Study::new();
    study.variant("grid", "evaluate = 'hks'
        [[sweep]]
        key = 'spectrum.eigenpairs'
        linear = { from = 20, to = 31, count = 3 }
        [[sweep]]
        zip = [{ key = 'descriptors.hks.dimensions', values = [2, 6] }, { key = 'descriptors.hks.transform', values = ['none', 'log'] }]");
    study.run("run grid.toml");
    assert_eq!(
        column(&study, "results/grid", "summary", "spectrum.eigenpairs"),
        ["20", "26", "31"]
    );
    assert_eq!(column(&study, "results/grid", "summary", "dimensions"), ["2", "6"].repeat(3));
    assert_eq!(
        column(&study, "results/grid", "summary", "descriptors.hks.transform"),
        ["none", "log"].repeat(3)
    );
    assert_eq!(study.computed("results/grid")["spectrum"], 9, "the largest k serves the others");
    assert!(study.path("results/grid/figures/sweep_first_match_fps.png").exists());
}

#[test]
fn repeats_average_the_runs_of_successive_seeds() {
    let study = Study::new();
    let value = |flags: &str| {
        study.run(&format!("run study.toml --set evaluate=learned {flags}"));
        study.values("results/study", "summary", &FIRST_MATCH)[0]
    };
    let mean = (value("--set sampler.seed=3") + value("--set sampler.seed=4")) / 2.0;
    assert!((value("--set sampler.seed=3 --set repeats=2") - mean).abs() < 1e-12);
    assert_eq!(study.computed("results/study").keys().collect::<Vec<_>>(), ["summary"]);
    let rows = study.rows("results/study", "summary");
    assert!(rows.iter().all(|row| row["low"].as_f64() <= row["value"].as_f64()
        && row["value"].as_f64() <= row["high"].as_f64()));
}

#[test]
fn a_shape_on_both_sides_is_an_error_even_under_another_name() {
    let study = Study::new();
    study.refuse("run study.toml --set split.train=b", &["both sides", "mine/b1"]);
    study.refuse("run study.toml --set split.train_negatives=b", &["both sides", "mine/b0"]);
    study.refuse("run study.toml --set split.validation=b", &["both sides", "validation"]);
    study.write("meshes/b2.off", study.read("meshes/a1.off"));
    study.refuse("run study.toml", &["both sides", "mine/b2"]);
}

#[test]
fn splits_by_strength_name_and_transformation_pick_what_they_say() {
    let study = Study::new();
    study.variant(
        "parts",
        "
        [sets]
        weak = { dataset = 'mine', classes = ['a', 'b'], strengths = [1] }
        named = { dataset = 'mine', names = 'a2*' }
        noisy = { dataset = 'mine', classes = 'b', transformations = 'noise', strengths = [2, 4] }
        [split]
        train = 'weak'
        validation = 'named'
        test = 'noisy'",
    );
    assert!(study.run("run parts.toml").contains("its null shape is the reference on both sides"));
    let rows = study.rows("results/parts", "shapes");
    let listed: BTreeSet<String> = rows
        .iter()
        .map(|row| format!("{} {} {}", row["shape"], row["origin"], row["roles"]))
        .collect();
    for line in [
        "mine/a1 real train",
        "mine/a2 real validation",
        "mine/b0 real train, test",
        "mine/b.noise.4 generated test",
    ] {
        assert!(listed.contains(line), "{line} in {listed:?}");
    }
    assert_eq!(column(&study, "results/parts", "by_strength", "strength"), ["2", "4"].repeat(2));
    assert!(study.read("results/parts/figures/roc.svg").contains("Generated shapes"));
}

#[test]
fn leaving_one_class_out_tests_each_with_a_model_that_never_saw_it() {
    let study = Study::new();
    study.variant("each", "evaluate = 'learned'\n[split]\ntrain = ['a', 'b']\ntest = ['a', 'b']\nleave_one_class_out = true");
    study.run("run each.toml study.toml");
    assert_eq!(
        study.read("results/each/models/learned.without-b.json"),
        study.read("results/study/models/learned.json")
    );
    let other = study.read("results/each/models/learned.without-a.json");
    assert!(other.contains("mine/b1") && !other.contains("mine/a"));
    let [left_out, plain] = ["results/each", "results/study"].map(|results| {
        study.values(
            results,
            "by_class",
            &[("class", "b"), ("descriptor", "learned"), FIRST_MATCH[1]],
        )
    });
    assert_eq!(left_out, plain);
}

#[test]
fn meshes_without_ground_truth_are_measured_on_generated_copies_and_the_run_says_what_is_missing() {
    let study = Study::new();
    std::fs::remove_file(study.path("meshes/dataset.toml")).unwrap();
    study.variant("bare", "[sets]\na.classes = 'a?'\nb.classes = 'b?'\nc.classes = 'c?'");
    study.refuse("run bare.toml", &["no transformed shape with ground truth", "transformations"]);
    let said = study.run("run bare.toml --set sets.a.transformations=noise --set sets.b.transformations=['scale','isometry']");
    assert!(
        said.contains("no symmetry is known")
            && said.contains("not measured")
            && said.contains("isometry of b0"),
        "{said}"
    );
    assert!(
        study.values("results/bare", "summary", &FIRST_MATCH).iter().all(|&rate| rate > 0.99),
        "scaling changes nothing"
    );
}

#[test]
fn a_failed_point_loses_neither_the_others_nor_earlier_results() {
    let study = Study::new();
    let sweep = |values: &str| {
        study.variant("sweep", &format!("evaluate = 'learned'\n[[sweep]]\nkey = 'descriptors.learned.alpha'\nvalues = {values}"))
    };
    sweep("[0.3, 0.0, 0.6]");
    study.refuse("run sweep.toml", &["incomplete", "alpha = 0.0", "raise alpha"]);
    let survivors = study.values("results/sweep", "summary", &[]);
    sweep("[0.3, 0.6]");
    study.write("results/sweep/figures/mine.txt", "the user's");
    study.run("run sweep.toml");
    assert_eq!(study.values("results/sweep", "summary", &[]), survivors);
    assert_eq!(study.read("results/sweep/figures/mine.txt"), "the user's");

    let whole = study.products("results/sweep");
    sweep("[0.0, 0.5]");
    study.refuse("run sweep.toml", &["sweep.partial"]);
    study.write("meshes/b1.off", "OFF\n3 1 0\n0 0 0\n1 nan 0\n");
    study.refuse("run sweep.toml", &["b1.off:4"]);
    assert!(study.products("results/sweep") == whole);
}

#[test]
fn a_folder_of_other_files_is_never_replaced() {
    let study = Study::new();
    study.write("results/study/thesis.tex", "years of work");
    study.refuse("run study.toml", &["results/study", "not specdesc's results"]);
}

#[test]
fn the_user_is_told_when_a_descriptor_comes_out_short() {
    let said = Study::new().run("run study.toml --set descriptors.learned.dimensions=12 --set descriptors.learned.alpha=0.01");
    assert!(said.contains("dimensions were dropped: learned has "), "{said}");
}

#[test]
fn a_stored_model_scores_as_it_did_when_it_was_trained() {
    let study = Study::new();
    study.run("run study.toml --set evaluate=learned");
    study.variant("given", "evaluate = 'stored'\n[descriptors.stored]\nkind = 'model'\nmodel = 'results/study/models/learned.json'");
    study.run("run given.toml");
    assert_eq!(
        study.values("results/given", "summary", &[]),
        study.values("results/study", "summary", &[])
    );
    assert!(
        study.run("run given.toml --set split.train=[] --set split.test=a").contains("flatters")
    );
}

#[test]
fn compare_shows_the_keys_that_differ_beside_the_stored_metrics() {
    let study = Study::new();
    study.run("run study.toml --out before");
    study.run("run study.toml --out after --set spectrum.eigenpairs=20");
    study.run("compare before/study after/study");
    assert_eq!(column(&study, "results/comparison", "differences", "key"), ["spectrum.eigenpairs"]);
    let rows = study.rows("results/comparison", "metrics");
    let shown = rows
        .iter()
        .filter(|row| row["metric"].to_string() == FIRST_MATCH[1].1)
        .map(|row| row["after/study (real shapes)"].as_f64().unwrap());
    assert_eq!(shown.collect::<Vec<_>>(), study.values("after/study", "summary", &FIRST_MATCH));
    assert!(study.read("results/comparison/figures/cmc.svg").contains("hks (before/study)"));
    study.refuse("compare before/study meshes", &["meshes", "not a result folder"]);
}

#[test]
fn hostile_names_stay_text_and_stay_inside_the_output_folder() {
    let study = Study::new();
    let name = "=1+1/../../<script>\\\"_%&";
    study.variant("names", &format!("name = '../../{name}'\ndescription = '{name}'\nevaluate = '{name}'\n[descriptors.'{name}']\nkind = 'hks'"));
    let before = files(&study.path(""));
    study.run("run names.toml --out out/inner --cache out/cache");
    let written: Vec<_> = files(&study.path(""))
        .into_iter()
        .filter(|file| !before.contains(file) && !file.starts_with(study.path("out/cache")))
        .collect();
    assert!(
        written.len() > 20 && written.iter().all(|file| file.starts_with(study.path("out/inner")))
    );
    let text = |end: &str| {
        std::fs::read_to_string(written.iter().find(|file| file.ends_with(end)).unwrap()).unwrap()
    };
    for markup in ["report.html", "roc.svg", "summary.md"].map(text) {
        assert!(markup.contains("script") && !markup.contains("<script"));
    }
    assert!(text("summary.csv").lines().all(|line| !line.trim_start_matches('"').starts_with('=')));
    assert!(text("summary.tex").contains("\\_\\%\\&"));
}
