//! The cache under change, damage, interruption and sharing.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::{Duration, SystemTime};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::study::{Study, files, pebble, printed};

const RESULTS: &str = "results/study";

fn entries(study: &Study) -> Vec<std::path::PathBuf> {
    files(&study.path(".specdesc-cache"))
        .into_iter()
        .filter(|file| file.extension().is_some_and(|end| end == "entry"))
        .collect()
}

#[test]
fn a_rerun_computes_nothing_even_after_the_data_is_moved_and_touched() {
    let study = Study::new();
    study.run("run study.toml");
    let cold = study.products(RESULTS);
    assert_eq!(study.computed(RESULTS)["spectrum"], 9);
    fs::rename(study.path("meshes"), study.path("elsewhere")).unwrap();
    for file in files(&study.path("elsewhere")) {
        fs::File::options()
            .write(true)
            .open(file)
            .unwrap()
            .set_modified(SystemTime::now())
            .unwrap();
    }
    study.run("run study.toml --data mine=elsewhere");
    assert!(study.computed(RESULTS).is_empty());
    assert!(study.products(RESULTS) == cold);
}

#[test]
fn one_changed_mesh_costs_one_spectrum_and_a_new_seed_none() {
    let study = Study::new();
    study.run("run study.toml");
    let before = study.products(RESULTS);
    study.write_mesh("meshes/b2.off", &pebble(0.5, 0.1));
    let plan = study.run("run study.toml --dry-run");
    assert!(
        plan.contains("mesh: its input file b2.off differs")
            && plan.contains("spectrum: its input mesh differs"),
        "{plan}"
    );
    study.run("run study.toml");
    assert_eq!(study.computed(RESULTS)["spectrum"], 1);
    assert!(!study.computed(RESULTS).contains_key("moments") && study.products(RESULTS) != before);

    assert!(
        study
            .run("run study.toml --set sampler.seed=7 --dry-run")
            .contains("sampler.seed was 0, is 7")
    );
    study.run("run study.toml --set sampler.seed=7");
    let computed = study.computed(RESULTS);
    assert!(!computed.contains_key("spectrum") && computed.contains_key("triplets"));
}

#[test]
fn a_dry_run_writes_nothing() {
    let study = Study::new();
    let before = files(&study.path(""));
    assert!(study.run("run study.toml --dry-run").contains("not in the cache"));
    assert_eq!(files(&study.path("")), before);
}

#[test]
fn a_stored_larger_spectrum_serves_a_smaller_k() {
    let study = Study::new();
    study.run("run study.toml");
    study.run("run study.toml --set spectrum.eigenpairs=25");
    assert!(!study.computed(RESULTS).contains_key("spectrum"));
    study.run("run study.toml --set spectrum.eigenpairs=25 --cache other --out cold");
    let [served, cold] =
        [RESULTS, "cold/study"].map(|results| study.values(results, "summary", &[]));
    assert!(
        served.len() == cold.len()
            && served.iter().zip(cold).all(|(served, cold)| (served - cold).abs() < 1e-3)
    );
}

#[test]
fn slopes_are_never_read_from_a_larger_spectrum() {
    let study = Study::new();
    study.variant("net", "evaluate = ['net']\nspectrum.intrinsic_delaunay = true\n[descriptors.net]\nkind = 'network'\nslopes = true\nbasis_size = 10\nsteps = 30\nmatches = 200\nhidden = [16]");
    study.run("run net.toml");
    study.run("run net.toml --set spectrum.eigenpairs=25");
    study.run("run net.toml --set spectrum.eigenpairs=25 --cache other --out cold");
    assert!(study.products("results/net") == study.products("cold/net"));
}

#[test]
fn threads_and_the_memory_budget_change_no_byte() {
    let study = Study::new();
    study.variant("all", "evaluate = []\n[descriptors.net]\nkind = 'network'\nbasis_size = 10\nsteps = 30\nmatches = 200\nhidden = [16]");
    study.run("run all.toml --threads 1 --cache one --out one");
    study.run("run all.toml --threads 2 --cache two --out two");
    study.run("run all.toml --threads 3 --memory 1k --cache three --out three");
    assert!(
        study.products("one/all") == study.products("two/all")
            && study.products("one/all") == study.products("three/all")
    );
}

#[test]
fn a_run_killed_at_any_of_twenty_moments_leaves_whole_results_and_a_usable_cache() {
    let study = Study::new();
    let steps = study
        .run("run study.toml --cache clean")
        .lines()
        .filter(|line| line.contains(" s  "))
        .count();
    let clean = study.products(RESULTS);
    let rng = &mut ChaCha8Rng::seed_from_u64(20);
    let mut interrupted = 0;
    for moment in 0..20 {
        // A moment is a line of progress and a little more, so that it falls within the run on any machine.
        let line = format!("run study.toml --cache killed-{moment}");
        let mut child =
            study.command(&line).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let progress = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        let mut progress = progress.filter(|line| line.contains(" s  "));
        progress.nth(if moment < 14 { rng.random_range(0..steps) } else { steps - 1 });
        std::thread::sleep(Duration::from_micros(
            rng.random_range(0..if moment < 14 { 3000 } else { 150_000 }),
        ));
        child.kill().unwrap();
        interrupted += usize::from(!child.wait().unwrap().success());
        assert!(study.products(RESULTS) == clean, "the earlier results survive kill {moment}");
        assert!(!study.run(&line).contains("warning"));
        assert!(study.products(RESULTS) == clean, "the rerun after kill {moment}");
    }
    assert!(interrupted >= 10, "only {interrupted} kills came in time");
}

#[test]
fn damaged_entries_are_named_by_verify_and_recomputed_with_a_warning() {
    let study = Study::new();
    study.run("run study.toml");
    let clean = study.products(RESULTS);
    study.run("cache verify");
    let (rng, entries) = (&mut ChaCha8Rng::seed_from_u64(3), entries(&study));
    let neighbour = fs::read(&entries[0]).unwrap();
    for (number, entry) in entries.iter().enumerate() {
        let mut bytes = fs::read(entry).unwrap();
        let place = rng.random_range(0..bytes.len());
        match number % 4 {
            0 => bytes[place] ^= 1,
            1 => bytes.truncate(place),
            2 => bytes.fill(0),
            _ => bytes.clone_from(&neighbour),
        }
        fs::write(entry, bytes).unwrap();
    }
    study.refuse("cache verify", &[&format!("{} entries are damaged", entries.len())]);
    assert!(
        study.run("run study.toml").contains("warning: the cached spectrum of mine/a1 is damaged")
    );
    assert!(study.products(RESULTS) == clean);
    study.run("cache verify");
}

#[cfg(unix)]
#[test]
fn failing_writes_give_a_clear_error_and_a_rerun_gives_the_tables() {
    let study = Study::new();
    study.run("run study.toml --cache clean");
    let clean = study.products(RESULTS);
    // A limit on file size makes writes fail part of the way, as a full disk does.
    for (blocks, cache, culprit) in
        [(1, "small", "small"), (150, "large", "large"), (20, "clean", "results/study")]
    {
        let script =
            format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" run study.toml --cache {cache}");
        let mut shell = std::process::Command::new("sh");
        let output = shell
            .args(["-c", &script, env!("CARGO_BIN_EXE_specdesc")])
            .current_dir(study.path(""))
            .output()
            .unwrap();
        let message = printed(&output);
        assert!(
            output.status.code() == Some(1)
                && message.contains(culprit)
                && message.contains("too large"),
            "{message}"
        );
        assert!(study.products(RESULTS) == clean);
        assert!(!study.run(&format!("run study.toml --cache {cache}")).contains("warning"));
        assert!(study.products(RESULTS) == clean);
    }
    study.refuse("run study.toml --cache study.toml", &["study.toml"]);
}

#[test]
fn two_processes_share_a_cache_and_a_result_folder() {
    let study = Study::new();
    study.run("run study.toml --cache clean --out clean");
    for outs in [["first", "second"], ["same", "same"]] {
        let start = |out| {
            study
                .command(&format!("run study.toml --cache {} --out {out}", outs[0].to_uppercase()))
                .stdout(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap()
        };
        for output in outs.map(start).map(|child| child.wait_with_output().unwrap()) {
            assert!(
                output.status.success() && !printed(&output).contains("warning"),
                "{}",
                printed(&output)
            );
        }
        assert!(outs.iter().all(|out| study.products(&format!("{out}/study")) == study.products("clean/study")));
    }
}

#[test]
fn gc_removes_only_its_own_entries_and_only_when_told_to() {
    let study = Study::new();
    study.run("run study.toml");
    let (clean, count) = (study.products(RESULTS), entries(&study).len());
    study.write(".specdesc-cache/stages-v1/spectrum/notes.txt", "mine");
    assert!(
        study.run("cache ls").contains(&format!("{count} entries"))
            && study.run("cache ls --all").contains("hks on mine/b1")
    );
    assert!(
        study
            .run("cache gc --max-size 0 --dry-run")
            .contains(&format!("would remove {count} entries"))
    );
    study.run("cache gc --max-age 1d");
    assert_eq!(entries(&study).len(), count);
    study.run("cache gc --max-size 300k");
    assert!(
        entries(&study).iter().map(|entry| entry.metadata().unwrap().len()).sum::<u64>() <= 300_000
    );
    assert_eq!(study.read(".specdesc-cache/stages-v1/spectrum/notes.txt"), "mine");
    study.run("run study.toml");
    assert!(study.products(RESULTS) == clean);
}

#[test]
fn a_missing_cache_is_not_called_empty() {
    Study::empty().refuse("cache ls --cache elsewhere", &["elsewhere", "no cache"]);
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupted_run_says_that_it_resumes() {
    use std::io::{BufRead, BufReader};
    use std::os::unix::process::ExitStatusExt;

    let study = Study::new();
    let mut run = study.command("run study.toml --set repeats=1000");
    let mut child = run.stderr(std::process::Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    lines.find(|line| line.ends_with(" mesh")).unwrap();
    // SAFETY: the process is this test's own child, and has not been waited for.
    unsafe { libc::kill(child.id() as i32, libc::SIGTERM) };
    assert!(lines.any(|line| line.contains("the same command resumes")));
    assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGTERM));
}

#[test]
fn local_geometry_is_stored_only_for_a_reader_and_then_serves_everyone() {
    let study = Study::new();
    let delaunay = "spectrum.intrinsic_delaunay = true";
    let net = "kind = 'network'\nslopes = true\nbasis_size = 10\nsteps = 30\nmatches = 200";
    study.variant("plain", &format!("evaluate = ['wks']\n{delaunay}"));
    study.variant(
        "both",
        &format!("evaluate = ['wks', 'net']\n{delaunay}\n[descriptors.net]\n{net}"),
    );
    study.run("run plain.toml --cache other --out cold");
    let reasons = study.run("run both.toml --cache other --dry-run");
    assert!(reasons.contains("spectrum.local_geometry was false, is true"), "{reasons}");

    study.run("run both.toml");
    assert_eq!(
        study.computed("results/both")["spectrum"],
        study.computed("cold/plain")["spectrum"]
    );
    study.run("run plain.toml");
    assert!(!study.computed("results/plain").contains_key("spectrum"));
    assert!(study.products("results/plain") == study.products("cold/plain"));
}
