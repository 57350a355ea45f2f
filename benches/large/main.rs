//! Functions, arc lists and points: `cargo bench --bench large -- [SUITE]...`.
//!
//! Each solve runs in a process of its own, so that its peak memory is its own. Times are given
//! in T, the time of one LKH run on crane at 1,000 cities. The suite `lkh` measures it, or the
//! environment variable ATSP_T gives it in seconds. `solve KIND CITIES [NAME=VALUE]...` runs one
//! solve, and `verbose` among its settings shows its log.

mod instances;

use std::error::Error;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use atsp::{Instance, Metric, Options};
use instances::{Layout, built};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const SUITES: [&str; 12] = [
    "lkh", "tsplib", "strokes", "million", "tolls", "sizes", "callback", "usa", "huge", "layout",
    "scaling", "trading",
];
/// TSPLIB's coordinates, with their published optima.
const TSPLIB: [(&str, f64); 6] = [
    ("pr1002", 259_045.0),
    ("d2103", 80_450.0),
    ("pr2392", 378_032.0),
    ("fl3795", 28_772.0),
    ("fnl4461", 182_566.0),
    ("rl5934", 556_045.0),
];
const SEED: u64 = 7;
const USA_OPTIMUM: f64 = 19_982_859.0;

struct Measure {
    length: f64,
    bound: f64,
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
    let mut bench = Bench { unit: std::env::var("ATSP_T").ok().and_then(|unit| unit.parse().ok()) };
    for &suite in if arguments.is_empty() { &SUITES } else { &arguments[..] } {
        match suite {
            "lkh" => bench.time_lkh()?,
            "tsplib" => bench.tsplib()?,
            "strokes" => bench.strokes()?,
            "million" => bench.million()?,
            "tolls" => bench.tolls()?,
            "sizes" => bench.sizes()?,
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

/// Solves one instance on one thread, and prints the length, the bound, the seconds and the
/// megabytes. The time limit covers the making of points.
fn solve(kind: &str, n: usize, settings: &[&str]) -> Result<()> {
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data/symmetric");
    let function = |kind| {
        built::function(kind, n, SEED)
            .map_or_else(|| instances::geometric(kind, n, SEED), |built| built.0)
    };
    let mut making = 0.0;
    let mut points = |starts: &[f64], ends| {
        let began = Instant::now();
        Instance::from_points(2, starts, ends, Metric::Euclidean)
            .inspect(|_| making = began.elapsed().as_secs_f64())
    };
    let (stroke_starts, stroke_ends): (Vec<_>, Vec<_>);
    let mut instance = match kind.rsplit_once('.') {
        Some((_, "tsp")) => Instance::read_file(shared.join(kind))?,
        Some((kind, "points")) => {
            let strokes = built::strokes(kind, n, SEED);
            (stroke_starts, stroke_ends) =
                strokes.iter().map(|stroke| (stroke[0], stroke[1])).unzip();
            points(stroke_starts.as_flattened(), Some(stroke_ends.as_flattened()))?
        }
        Some((kind, "matrix")) => {
            let cost = function(kind);
            let cell = |at| if at / n == at % n { 0.0 } else { cost(at / n, at % n) };
            Instance::from_vec(n, (0..n * n).map(cell).collect())?
        }
        _ => match kind {
            "uniform" => points(&built::uniform(n, SEED), None)?,
            "profiled" => Layout::profiled(n, SEED).instance()?,
            "planted" => Layout::planted(n, SEED).instance()?,
            "usa" => {
                let text = std::fs::read_to_string(shared.join("usa13509.tsp"))?;
                let (n, cost) = instances::with_potentials(&text, SEED);
                Instance::from_fn(n, cost)?
            }
            _ => Instance::from_fn(n, function(kind))?,
        },
    };
    let mut options = Options::new();
    options.set("threads", 1)?;
    for &setting in settings {
        match setting.split_once('=') {
            Some(("time_limit", limit)) => {
                _ = options.set("time_limit", (limit.parse::<f64>()? - making).max(0.0))?
            }
            Some(("first", city)) => _ = instance.set_path(Some(city.parse()?), None)?,
            Some((name, value)) => _ = options.set(name, value)?,
            None if setting == "verbose" => _ = options.on_log(|line| eprintln!("{line}")),
            None => return Err("a setting is NAME=VALUE, or verbose".into()),
        }
    }
    let solution = atsp::solve(&instance, &options)?;
    let (seconds, megabytes) = (making + solution.seconds(), peak_megabytes().unwrap_or(f64::NAN));
    println!("{} {} {seconds} {megabytes}", solution.length(), solution.lower_bound());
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
        let [length, bound, seconds, megabytes] = numbers[..] else {
            return Err("the solve failed".into());
        };
        let units = self.unit.map_or(String::new(), |unit| format!(" ({:.3} T)", seconds / unit));
        eprintln!(
            "{kind} {n} {settings:?}: length {length:.1}, {seconds:.3} s{units}, {megabytes:.0} MB"
        );
        Ok(Measure { length, bound, seconds, megabytes })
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

    /// The setting for a time limit of T divided by `parts`.
    fn limit(&self, parts: f64) -> Result<String> {
        let unit = self.unit.ok_or("T is not known: run the suite lkh first, or set ATSP_T")?;
        Ok(format!("time_limit={:.4}", unit / parts))
    }

    fn tsplib(&self) -> Result<()> {
        println!("\nExcess over the optimum on TSPLIB's coordinates.\n");
        println!("| file | T/800 | T/500 | T/50 | default | its time | its bound |");
        println!("|---|--:|--:|--:|--:|--:|--:|");
        for (name, optimum) in TSPLIB {
            let (file, mut row) = (format!("{name}.tsp"), format!("| {name} |"));
            for parts in [800.0, 500.0, 50.0] {
                let length = self.measure(&file, 0, &[&self.limit(parts)?])?.length;
                row += &format!(" {:+.2}% |", percent(length, optimum));
            }
            let Measure { length, bound, seconds, .. } = self.measure(&file, 0, &[])?;
            let (excess, short) = (percent(length, optimum), percent(bound, optimum));
            println!("{row} {excess:+.3}% | {seconds:.1} s | {short:+.2}% |");
        }
        Ok(())
    }

    fn strokes(&self) -> Result<()> {
        let n = 24_000;
        println!("\n24,000 plotter strokes, as a multiple of nearest neighbour's length.\n");
        println!("| strokes | function, T/50 | function, T/10 | points, T/50 |\n|---|--:|--:|--:|");
        for kind in built::STROKES {
            let (cost, _) = built::function(kind, n, SEED).ok_or("no such strokes")?;
            let (nearest, mut row) =
                (built::nearest_neighbour_length(n, &cost), format!("| {kind} |"));
            for (form, parts) in [("", 50.0), ("", 10.0), (".points", 50.0)] {
                let length =
                    self.measure(&format!("{kind}{form}"), n, &[&self.limit(parts)?])?.length;
                row += &format!(" {:.3} |", length / nearest);
            }
            println!("{row}");
        }
        Ok(())
    }

    fn million(&self) -> Result<()> {
        let Measure { length, bound, seconds, megabytes } =
            self.measure("uniform", 1_000_000, &[&self.limit(2.0)?])?;
        let (excess, short) = (percent(length, 712.4), percent(bound, 712.4));
        println!(
            "\nA million uniform points in {seconds:.1} s and {megabytes:.0} MB, against 0.7124 √n:"
        );
        println!("the tour {excess:+.2}%, the bound {short:+.2}%.");
        Ok(())
    }

    /// A function that is too large to become a matrix, beside that matrix.
    fn tolls(&self) -> Result<()> {
        let n = 5000;
        for kind in built::TOLLS {
            let (_, tolls) = built::function(kind, n, SEED).ok_or("no such costs")?;
            let limit = self.limit(4.0)?;
            let function = self.measure(kind, n, &[&limit])?.length;
            let matrix = self.measure(&format!("{kind}.matrix"), n, &[&limit])?.length;
            println!(
                "  {:+.2}% over the matrix, tolls aside",
                percent(function - tolls, matrix - tolls)
            );
        }
        Ok(())
    }

    /// Default solves on both sides of the sizes at which the schedule changes.
    fn sizes(&self) -> Result<()> {
        for n in [1900, 2100, 4000, 8000, 17_000, 20_000] {
            let Measure { length, bound, .. } = self.measure("uniform", n, &[])?;
            println!("  {:+.2}% over the bound", percent(length, bound));
        }
        Ok(())
    }

    fn against_the_matrix(&self) -> Result<()> {
        for class in ["crane", "stilt", "coin"] {
            let function = self.measure(class, 10_000, &[])?;
            let matrix = self.measure(&format!("{class}.matrix"), 10_000, &[])?;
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
