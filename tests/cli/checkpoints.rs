//! Checkpoints and shards, under kills and damage. Each ends in the right table or a clear error.

use crate::support::{Outcome, Scratch, run};
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

const JOBS: [&str; 4] = [
    "count -d 3 -n 0..130 --format csv",
    "count -d 4 -n 20..28 --engine partitions --format csv",
    "triangle -n 14 --format csv",
    "records -d 3 -n 44",
];

fn start(scratch: &Scratch, arguments: &str) -> Child {
    scratch.command(arguments).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
}

fn wait_for_file(scratch: &Scratch, name: &str) {
    let start = Instant::now();
    while !scratch.path(name).exists() {
        assert!(start.elapsed() < Duration::from_secs(120), "{name} never appeared");
        std::thread::sleep(Duration::from_millis(2));
    }
}

#[test]
fn a_run_killed_at_seeded_moments_resumes_to_the_same_output() {
    let mut random = fastrand::Rng::with_seed(5);
    for job in JOBS.into_iter().chain(["count -d 6 -n 0..24"]) {
        let (scratch, often) =
            (Scratch::new(), if job.starts_with("records") { "" } else { "--save-every 0.005" });
        for _ in 0..6 {
            let mut child = start(
                &scratch,
                &format!("{job} --checkpoint c {often} --threads {}", random.u32(1..=3)),
            );
            std::thread::sleep(Duration::from_millis(random.u64(1..90)));
            child.kill().unwrap();
            assert_eq!(Outcome::from(child.wait_with_output().unwrap()).stderr, "");
        }
        let resumed = scratch.run(&format!("{job} --checkpoint c --vector portable"));
        assert_eq!(resumed.stderr, "");
        assert_eq!(resumed.ok(), run(job).ok());
        assert!(
            scratch
                .files("c")
                .iter()
                .all(|(name, _)| !name.ends_with(".tmp") && !name.ends_with(".snapshot"))
        );
    }
}

#[test]
fn damaged_and_missing_files_are_computed_again() {
    let mut random = fastrand::Rng::with_seed(6);
    for job in ["count -d 3 -n 0..100", "records -d 2 -n 38"] {
        let scratch = Scratch::new();
        let expected = scratch.run(&format!("{job} --checkpoint c")).ok();
        let files = scratch.files("c");
        for (name, bytes) in files.iter().filter(|(_, bytes)| !bytes.is_empty()) {
            let (path, mut altered) = (format!("c/{name}"), bytes.clone());
            altered[random.usize(..bytes.len())] ^= 1;
            let another =
                &files.iter().find(|(other, bytes)| other != name && !bytes.is_empty()).unwrap().1;
            for damaged in [&altered[..], &bytes[..random.usize(..bytes.len())], another] {
                scratch.write(&path, damaged);
                let outcome = scratch.run(&format!("{job} --checkpoint c"));
                assert!(
                    outcome.stderr.starts_with("warning:") && outcome.stderr.contains(name),
                    "{outcome:?}"
                );
                assert_eq!(outcome.ok(), expected);
            }
            std::fs::remove_file(scratch.path(&path)).unwrap();
            assert_eq!(scratch.run(&format!("{job} --checkpoint c")).ok(), expected);
            assert_eq!(scratch.files("c"), files);
        }
    }
}

#[test]
fn a_damaged_snapshot_is_set_aside() {
    let (scratch, job) = (Scratch::new(), "count -d 5 -n 0..30");
    let mut child = start(&scratch, &format!("{job} --checkpoint c --save-every 0"));
    wait_for_file(&scratch, "c/degree-5-all.snapshot");
    child.kill().and_then(|()| child.wait()).unwrap();
    let snapshot = std::fs::read(scratch.path("c/degree-5-all.snapshot")).unwrap();
    scratch.write("c/degree-5-all.snapshot", &snapshot[..snapshot.len() - 100]);
    let outcome = scratch.run(&format!("{job} --checkpoint c"));
    assert!(outcome.stderr.contains("snapshot\" is damaged"), "{outcome:?}");
    assert_eq!(outcome.ok(), run(job).ok());
}

#[test]
#[cfg(unix)]
fn a_failed_write_is_an_error_and_loses_nothing() {
    // A limit on the size of files stands in for a full disk.
    let (scratch, job) = (Scratch::new(), "count -d 3 -n 0..100");
    let mut limited = std::process::Command::new("sh");
    limited.args(["-c", &format!("trap '' XFSZ; ulimit -f 1; exec \"$0\" {job} --checkpoint c")]);
    limited.arg(scratch.command("").get_program()).current_dir(scratch.path("."));
    Outcome::from(limited.output().unwrap()).fails(1, &["cannot write"]);
    assert_eq!(scratch.run(&format!("{job} --checkpoint c")).ok(), run(job).ok());
}

#[test]
#[cfg(unix)]
fn signals_stop_a_run_and_a_second_process_is_kept_out() {
    for signal in ["-INT", "-TERM"] {
        let (scratch, job) =
            (Scratch::new(), "count -d 4 -n 0..160 --threads 1 --checkpoint c --save-every 0");
        let child = start(&scratch, job);
        wait_for_file(&scratch, "c/degree-4-all.snapshot");
        let second = scratch.run(job);
        std::process::Command::new("sh")
            .args(["-c", &format!("kill {signal} {}", child.id())])
            .status()
            .unwrap();
        Outcome::from(child.wait_with_output().unwrap())
            .fails(1, &["interrupted", "same command again to resume"]);
        second.fails(1, &["in use"]);
    }
}

#[test]
fn the_folder_of_another_run_is_refused_and_left_untouched() {
    let scratch = Scratch::new();
    scratch.run("count -d 4 -n 20 --checkpoint c --shard 0/2").ok();
    std::fs::remove_file(scratch.path("c/regcount.run")).unwrap();
    let before = scratch.files("c");
    for other in [
        "count -d 4 -n 21",
        "count -d 4 -n 20 --engine partitions",
        "count -d 4 -n 20 --shard 1/3",
        "records -d 4 -n 20",
    ] {
        scratch
            .run(&format!("{other} --checkpoint c"))
            .fails(2, &["another run", "count -d 4 -n 20..20"]);
        assert_eq!(scratch.files("c"), before);
    }
}

#[test]
fn shards_from_different_machines_merge_to_the_unsharded_output() {
    for (job, shards) in JOBS.into_iter().zip([5, 3, 4, 2]) {
        let scratch = Scratch::new();
        for shard in 0..shards {
            if shard > 0 {
                let early = scratch.run("merge all --format csv");
                early.fails(1, &[&format!("shards: {shard}/{shards}")]);
                assert_eq!(early.stdout + &scratch.run("merge all --if-complete").ok(), "");
            }
            let vector = if shard % 2 == 0 { "--vector portable" } else { "" };
            assert_eq!(
                scratch
                    .run(&format!(
                        "{job} --checkpoint own{shard} --shard {shard}/{shards} {vector}"
                    ))
                    .ok(),
                ""
            );
            scratch.copy(&format!("own{shard}"), "all");
        }
        assert_eq!(scratch.run("merge all --format csv").ok(), run(job).ok());
    }
}

#[test]
fn shards_can_share_a_folder_at_the_same_time() {
    let scratch = Scratch::new();
    let shards =
        Vec::from_iter((0..6).map(|shard| {
            start(&scratch, &format!("{} --checkpoint c --shard {shard}/6", JOBS[1]))
        }));
    shards
        .into_iter()
        .for_each(|child| drop(Outcome::from(child.wait_with_output().unwrap()).ok()));
    assert_eq!(scratch.run("merge c --format csv").ok(), run(JOBS[1]).ok());
}

#[test]
fn merge_refuses_damaged_shards_and_mixed_runs() {
    let scratch = Scratch::new();
    for shard in 0..2 {
        scratch.run(&format!("count -d 4 -n 20 --checkpoint c --shard {shard}/2")).ok();
    }
    scratch.write(
        "c/degree-4-labeled.piece",
        scratch.read("c/degree-4-labeled.piece").replace("\n465\n", "\n466\n"),
    );
    scratch.run("merge c").fails(1, &["shards: 1/2;"]);
    scratch.run("count -d 4 -n 22 --checkpoint other --shard 1/2").ok();
    scratch.copy("other", "c");
    scratch.run("merge c").fails(2, &["mixed runs"]);
}

#[test]
fn a_finished_run_gives_the_b_files_that_its_rows_cover() {
    let scratch = Scratch::new();
    scratch.run("count -d 3 -n 4..15 --checkpoint cubic").ok();
    scratch.run("triangle -n 15 --engine partitions --checkpoint triangle").ok();
    for (folder, entry) in [
        ("cubic", "A002851"),
        ("triangle", "A005177"),
        ("triangle", "A051031"),
        ("triangle", "A033483"),
    ] {
        let computed = scratch.run(&format!("bfile {entry} -n 15")).ok();
        assert_eq!(scratch.run(&format!("merge {folder} --bfile {entry}")).ok(), computed);
    }
    scratch.run("merge cubic --bfile A033301").fails(2, &["lacks terms of A033301"]);
    scratch.run("count -d 3 -n 14 --engine partitions --checkpoint row").ok();
    scratch.run("merge row --bfile A005638").fails(2, &["lacks terms"]);
    std::fs::remove_file(scratch.path("cubic/degree-3-labeled.piece")).unwrap();
    scratch.run("merge cubic").fails(1, &["finish it with: regcount count -d 3 -n 4..15"]);
}
