//! The Slurm script, under a shell and under Slurm itself.
#![cfg(unix)]

use crate::support::{Outcome, Scratch, package_path, run, skip};
use std::process::Command;

/// A folder name that would run commands or split, if it were not kept as text.
const FOLDER: &str = "my run; $(touch injected) `touch injected` \"q\" 's' %j\n#SBATCH --hold";
const JOB: &str = "-d 3 -n 0..120";

fn script() -> Scratch {
    let (scratch, folder) = (Scratch::new(), shlex::try_quote(FOLDER).unwrap());
    scratch.run(&format!("slurm {JOB} --shards 4 --checkpoint {folder} --threads 1 --max-memory 1G --time 10 -o job.sh")).ok();
    scratch
}

fn assert_merged(scratch: &Scratch) {
    assert_eq!(
        scratch.read(&format!("{FOLDER}/result.csv")),
        run(&format!("count {JOB} --format csv")).ok()
    );
    assert!(!scratch.path("injected").exists());
}

#[test]
fn the_script_requests_resources_and_merges_after_the_last_shard() {
    let scratch = script();
    for option in ["array=0-3", "cpus-per-task=1", "mem=1024M", "time=10", "requeue"] {
        assert!(scratch.read("job.sh").contains(&format!("\n#SBATCH --{option}\n")));
    }
    // Shard 2 runs twice, as it would after a requeue.
    for shard in ["2", "0", "2", "3", "1"] {
        assert!(!scratch.path(&format!("{FOLDER}/result.csv")).exists());
        let mut task = Command::new("bash");
        Outcome::from(
            task.arg("job.sh")
                .env("SLURM_ARRAY_TASK_ID", shard)
                .current_dir(scratch.path("."))
                .output()
                .unwrap(),
        )
        .ok();
    }
    assert_merged(&scratch);
}

#[test]
fn a_real_array_runs_to_its_merged_result() {
    if std::env::var_os("REGCOUNT_TEST_SLURM").is_none() {
        return skip("it starts a Slurm cluster as root; set REGCOUNT_TEST_SLURM to run it");
    }
    let scratch = script();
    // The daemons would hold a pipe open, so the output goes to a file.
    let log = std::fs::File::create(scratch.path("log")).unwrap();
    let mut cluster = Command::new("bash");
    cluster
        .arg(package_path("tests/one-node-slurm"))
        .args(["timeout", "240", "sbatch", "--wait", "job.sh"]);
    let status = cluster
        .current_dir(scratch.path("."))
        .stdout(log.try_clone().unwrap())
        .stderr(log)
        .status()
        .unwrap();
    assert!(status.success(), "{}", scratch.read("log"));
    assert_merged(&scratch);
}

#[test]
fn a_script_that_could_only_fail_is_refused_or_warned_of() {
    let scratch = Scratch::new();
    scratch.run("count -d 4 -n 0..20 --checkpoint run").ok();
    scratch.run("slurm -d 4 -n 0..200 --shards 6 --checkpoint run").fails(2, &["another run"]);
    let small = scratch.run("slurm -d 4 -n 0..200 --shards 6 --checkpoint new --max-memory 50M");
    assert!(small.stderr.contains("will not fit"), "{small:?}");
}

#[test]
fn the_memory_requested_covers_what_runs_were_measured_to_need() {
    for (job, measured) in [("-n 0..60 --engine partitions", 2400), ("-n 0..200", 4973)] {
        let script = run(&format!("slurm -d 4 {job} --shards 1 --checkpoint absent")).ok();
        let request = script.lines().find_map(|line| line.strip_prefix("#SBATCH --mem="));
        let mebibytes: u32 = request.unwrap().trim_end_matches('M').parse().unwrap();
        assert!((measured * 4 / 3..measured * 4).contains(&mebibytes), "{job}: {mebibytes}");
    }
}
