//! The measurements of docs/large.md: `cargo bench --bench large -- [SUITE]...`.
//!
//! Each solve runs in a process of its own, so that its peak memory is its own.

mod instances;

use std::error::Error;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use atsp::{Instance, Options};
use instances::Layout;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const SUITES: [&str; 7] = ["lkh", "callback", "usa", "huge", "layout", "scaling", "trading"];
const SEED: u64 = 7;
const USA_OPTIMUM: f64 = 19_982_859.0;

struct Measure {
    length: f64,
    seconds: f64,
    megabytes: f64,
}

fn main() -> Result<()> {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    if let ["solve", kind, n, settings @ ..] = &arguments[..] {
        return solve(kind, n.parse()?, settings);
    }
    let mut bench = Bench { unit: None };
    for &suite in if arguments.is_empty() { &SUITES } else { &arguments[..] } {
        match suite {
            "lkh" => bench.time_lkh()?,
            "callback" => bench.against_the_matrix()?,
            "usa" => {
                let length = bench.measure("usa", 13_509, &[])?.length;
                println!("  {:+.2}% over the optimum", percent(length, USA_OPTIMUM));
            }
            "huge" => bench.huge()?,
            "layout" => bench.layouts()?,
            "scaling" => bench.scaling()?,
            "trading" => trading()?,
            _ => return Err(format!("no suite {suite}: the suites are {SUITES:?}").into()),
        }
    }
    Ok(())
}

/// Solves one instance on two threads, and prints the length, the seconds and the megabytes.
fn solve(kind: &str, n: usize, settings: &[&str]) -> Result<()> {
    let instance = match kind {
        "profiled" => Layout::profiled(n, SEED).instance()?,
        "planted" => Layout::planted(n, SEED).instance()?,
        "usa" => {
            let root = Path::new(env!("CARGO_MANIFEST_DIR"));
            let text = std::fs::read_to_string(root.join("../shared/data/symmetric/usa13509.tsp"))?;
            let (n, cost) = instances::with_potentials(&text, SEED);
            Instance::from_fn(n, cost)?
        }
        _ => match kind.strip_suffix("-matrix") {
            Some(class) => atsp::generate(class, n, SEED)?,
            None => Instance::from_fn(n, instances::geometric(kind, n, SEED))?,
        },
    };
    let mut options = Options::new();
    options.set("threads", 2)?;
    for setting in settings {
        let (name, value) = setting.split_once('=').ok_or("a setting is NAME=VALUE")?;
        options.set(name, value)?;
    }
    let solution = atsp::solve(&instance, &options)?;
    println!(
        "{} {} {}",
        solution.length(),
        solution.seconds(),
        peak_megabytes().unwrap_or(f64::NAN)
    );
    Ok(())
}

/// The rounds of the MPI example, with its ranks played in turn and iterations in place of seconds.
fn trading() -> Result<()> {
    let n = 10_000;
    let instance = Instance::from_fn(n, instances::geometric("stilt", n, SEED))?;
    for (ranks, trade) in [(1, true), (4, false), (4, true)] {
        let mut pools = vec![Options::new(); ranks];
        let mut best = f64::INFINITY;
        for round in 0..4 {
            let mut solutions = Vec::new();
            for (rank, options) in pools.iter_mut().enumerate() {
                options.set("iterations", n as i64)?.set("seed", (round * ranks + rank) as i64)?;
                solutions.push(atsp::solve(&instance, options)?);
            }
            for (from, solution) in solutions.iter().enumerate() {
                best = best.min(solution.length());
                let takers = if trade { 0..ranks } else { from..from + 1 };
                pools[takers].iter_mut().for_each(|pool| _ = pool.add_start_tour(solution.tour()));
            }
        }
        println!("stilt {n}, {ranks} ranks, trading {trade}: length {best}");
    }
    Ok(())
}

/// Known on Linux only.
fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes: f64 = status.split("VmHWM:").nth(1)?.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}

fn percent(value: f64, reference: f64) -> f64 {
    100.0 * (value / reference - 1.0)
}

struct Bench {
    /// T, the seconds of one LKH run, once it is measured.
    unit: Option<f64>,
}

impl Bench {
    fn measure(&self, kind: &str, n: usize, settings: &[&str]) -> Result<Measure> {
        let mut command = Command::new(std::env::current_exe()?);
        command.args(["solve", kind, &n.to_string()]).args(settings).stderr(Stdio::inherit());
        let output = String::from_utf8(command.output()?.stdout)?;
        let numbers: Vec<f64> = output.split_whitespace().flat_map(str::parse).collect();
        let [length, seconds, megabytes] = numbers[..] else {
            return Err("the solve failed".into());
        };
        let units = self.unit.map_or(String::new(), |unit| format!(" ({:.2} T)", seconds / unit));
        println!(
            "{kind} {n} {settings:?}: length {length}, {seconds:.2} s{units}, {megabytes:.0} MB"
        );
        Ok(Measure { length, seconds, megabytes })
    }

    fn time_lkh(&mut self) -> Result<()> {
        let cost = instances::geometric("crane", 1000, SEED);
        let python = std::env::var("ATSP_PYTHON").unwrap_or("python3".into());
        let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/large/lkh_time.py");
        let mut lkh = Command::new(python)
            .arg(script)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let mut input = lkh.stdin.take().ok_or("no pipe")?;
        let row = |from| (0..1000).map(|to| format!("{} ", cost(from, to))).collect::<String>();
        let sent = (0..1000).try_for_each(|from| writeln!(input, "{}", row(from)));
        drop(input);
        let output = String::from_utf8(lkh.wait_with_output()?.stdout)?;
        let seconds = sent.ok().and_then(|()| output.trim().parse().ok());
        let seconds: f64 =
            seconds.ok_or("LKH did not run: set ATSP_PYTHON to a Python with elkai")?;
        println!("T, one run of LKH on crane 1000: {seconds:.2} s");
        self.unit = Some(seconds);
        Ok(())
    }

    fn against_the_matrix(&self) -> Result<()> {
        for class in ["crane", "stilt", "coin"] {
            let function = self.measure(class, 10_000, &[])?;
            let matrix = self.measure(&format!("{class}-matrix"), 10_000, &[])?;
            println!("  {:+.2}% over auto on the matrix", percent(function.length, matrix.length));
        }
        Ok(())
    }

    fn huge(&self) -> Result<()> {
        let default = self.measure("crane", 100_000, &[])?;
        for setting in
            ["algorithm=3opt".into(), format!("time_limit={:.0}", 10.0 * default.seconds)]
        {
            let other = self.measure("crane", 100_000, &[&setting])?;
            println!("  the default is {:+.2}% over this", percent(default.length, other.length));
        }
        Ok(())
    }

    fn layouts(&self) -> Result<()> {
        let n = 1_000_000;
        for (kind, layout) in
            [("profiled", Layout::profiled(n, SEED)), ("planted", Layout::planted(n, SEED))]
        {
            let saving = -self.measure(kind, n, &[])?.length;
            println!(
                "  saves {:+.2}% over chain merging",
                percent(saving, layout.greedy_saving() as f64)
            );
            if let Some(optimum) = layout.optimum {
                println!("  and {:.3}% of what the optimum saves", 100.0 * saving / optimum as f64);
            }
        }
        Ok(())
    }

    fn scaling(&self) -> Result<()> {
        for (kind, n, per_city) in
            [("crane", 10_000, 1), ("crane", 10_000, 3), ("profiled", 30_000, 1)]
        {
            let measure = |n| self.measure(kind, n, &[&format!("iterations={}", per_city * n)]);
            let (small, large) = (measure(n)?, measure(10 * n)?);
            let (time, memory) = (large.seconds / small.seconds, large.megabytes / small.megabytes);
            println!(
                "  ten times the cities take {time:.1} times the time and {memory:.1} times the memory"
            );
        }
        Ok(())
    }
}
