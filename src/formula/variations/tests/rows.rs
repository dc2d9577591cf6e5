//! Every variation against the values that Fractorium and JWildfire give for it, in the folder `variations`
//! beside `FROND_SAMPLES`. `FROND_VARIATIONS` may list the only names to try, without `pre_` or `post_`.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::PathBuf;

use crate::base::random::Random;
use crate::formula::variations::testing::Trial;
use crate::formula::variations::{Dialect, Variation, ZRule, parameter_key};
use crate::formula::{BatchEvaluator, Parameters, Program};

/// The programs keep divisors from 0 with 1e-6 where frond has 1e-10, and hold some constants in f32.
const TOLERANCE: f64 = 1e-5;
const DRAWS: usize = 20_000;
/// Five standard errors of the difference between a share of [`DRAWS`] and one of the programs' 40,000.
const SHARE_TOLERANCE: f64 = 0.022;
const QUANTILES: [f64; 5] = [0.1, 0.3, 0.5, 0.7, 0.9];
/// Even in its flam3 mode, Fractorium departs from flam3 or Apophysis in these.
#[rustfmt::skip]
const UNLIKE_APOPHYSIS: &[&str] =
    &["bubble", "bwraps", "cpow", "falloff2", "lazysusan", "perspective", "pie", "stripes", "wedge_julia"];

fn table(name: &str) -> Vec<Vec<String>> {
    let samples = PathBuf::from(std::env::var_os("FROND_SAMPLES").expect("FROND_SAMPLES names a folder"));
    let text = std::fs::read_to_string(samples.join(format!("../variations/{name}.tsv"))).unwrap();
    let only = std::env::var("FROND_VARIATIONS").map(|names| names.to_lowercase());
    let is_wanted = |row: &Vec<String>| {
        let name = row[0].to_lowercase();
        let bare = name.trim_start_matches("pre_").trim_start_matches("post_");
        only.iter().all(|only| only.split([' ', ',']).any(|wanted| wanted == bare))
    };
    text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).filter(is_wanted).collect()
}

/// A row's variation with its numbers, and the point that it is given.
struct Case {
    variation: Variation,
    weight: f64,
    parameters: Parameters,
    dialect: Dialect,
    point: [f64; 3],
}

impl Case {
    fn of(row: &[String], dialect: Dialect) -> Result<Self, String> {
        let variation = Variation::in_dialect(&row[0], dialect).ok_or("it is not defined")?;
        // A name can have spaces in it, and a value cannot.
        let (mut given, mut name) = (HashMap::new(), String::new());
        for word in row[2].split(' ').filter(|word| !word.is_empty() && *word != "flam3_compat=1") {
            let (end, value) = word.split_once('=').unwrap_or((word, ""));
            name += end;
            if let Ok(value) = value.parse::<f64>() {
                given.insert(parameter_key(&std::mem::take(&mut name)), value);
            }
        }
        let parameters = variation
            .resolve_parameters(dialect, |short| given.remove(&parameter_key(&format!("{}{short}", row[0]))));
        if !given.is_empty() {
            return Err(format!("it lacks the parameters {given:?}"));
        }
        let number = |column: usize| row[column].parse().unwrap();
        Ok(Self { variation, weight: number(1), parameters, dialect, point: [3, 4, 5].map(number) })
    }

    /// From x, y and z to those, the colour, and whether the point is hidden.
    fn program(&self) -> Program {
        let z_rule = if self.dialect == Dialect::JWildfire { ZRule::Preserve(false) } else { ZRule::Own };
        let (terms, parameters) = (vec![(self.variation.clone(), self.weight)], self.parameters.clone());
        let trial = Trial { terms, parameters, ..Trial::of(&[], z_rule) }.handing_on();
        trial.program(|_, after| [&after.position[..], &[after.color, after.hidden]].concat())
    }

    fn compare_values(&self, theirs: &[String]) -> Result<(), String> {
        let ours: [f64; 5] = self.program().evaluate(&self.point, &mut Random::new(1, 0));
        let is_lost = |values: &[f64]| !values[..2].iter().all(|value| value.abs() < 1e10);
        let is_near = |(ours, theirs): (&f64, &f64)| {
            !theirs.is_finite() || (ours - theirs).abs() <= TOLERANCE * theirs.abs().max(1.0)
        };
        let agrees = match theirs.iter().map(|word| word.parse()).collect::<Result<Vec<f64>, _>>() {
            Err(_) => ours[4] == 1.0,
            Ok(theirs) if is_lost(&theirs) => is_lost(&ours),
            Ok(theirs) => ours[4] == 0.0 && ours.iter().zip(&theirs).all(is_near),
        };
        if agrees { Ok(()) } else { Err(format!("{ours:?}, not {}", theirs.join(" "))) }
    }

    fn compare_quantiles(&self, theirs: &[String]) -> Result<(), String> {
        let (inputs, mut results) =
            (self.point.map(|value| vec![value; DRAWS]), [(); 5].map(|()| vec![0.0; DRAWS]));
        BatchEvaluator::default().run(
            &self.program(),
            &inputs.each_ref().map(Vec::as_slice),
            &mut results.each_mut().map(Vec::as_mut_slice),
            &mut Random::new(1, 0),
        );
        let [x, y, z, _, hidden] = &results;
        let shown: Vec<[f64; 4]> = (0..DRAWS)
            .filter(|&k| hidden[k] == 0.0 && (x[k] + y[k] + z[k]).is_finite())
            .map(|k| [x[k], y[k], z[k], (x[k] * x[k] + y[k] * y[k]).sqrt()])
            .collect();
        let (share, their_share) = (shown.len() as f64 / DRAWS as f64, theirs[0].parse::<f64>().unwrap());
        if (share - their_share).abs() > SHARE_TOLERANCE {
            return Err(format!("{share} is shown, not {their_share}"));
        }
        let allowed = SHARE_TOLERANCE / their_share.sqrt();
        for (index, value) in
            theirs[1..].iter().enumerate().filter_map(|(k, word)| Some((k, word.parse::<f64>().ok()?)))
        {
            let (axis, quantile, slack) =
                (index / 5, QUANTILES[index % 5], 2.0 * TOLERANCE * value.abs().max(1.0));
            let below =
                |bound| shown.iter().filter(|point| point[axis] <= bound).count() as f64 / shown.len() as f64;
            let (low, high) = (below(value - slack), below(value + slack));
            if low > quantile + allowed || high < quantile - allowed {
                return Err(format!(
                    "{low} to {high} of {} is under {value}, not {quantile}",
                    ["x", "y", "z", "r"][axis]
                ));
            }
        }
        Ok(())
    }
}

type Comparison = fn(&Case, &[String]) -> Result<(), String>;

/// The first fault of each variation in each dialect, and how many rows were compared.
fn faults(program: &str, kind: &str, compare: Comparison) -> (BTreeMap<String, String>, usize) {
    let rows = table(&format!("{program}{kind}"));
    let is_flam3s = |row: &[String]| row[2].contains("flam3_compat=1");
    let both = [table(program), table(&format!("{program}-random"))].concat();
    let differing: HashSet<&str> =
        both.iter().filter(|row| is_flam3s(row)).map(|row| row[0].as_str()).collect();
    let (mut faults, mut compared) = (BTreeMap::new(), 0);
    // In its flam3 mode Fractorium's `cropn` takes the point's distance from memory that was never set.
    for row in rows.iter().filter(|row| !(row[0] == "cropn" && is_flam3s(row))) {
        let is_shared = !differing.contains(row[0].as_str())
            && !UNLIKE_APOPHYSIS.contains(&row[0].as_str())
            && !row[0].starts_with("pre_")
            && !row[0].starts_with("post_");
        let dialects = match program {
            "jwildfire" => &[Dialect::JWildfire][..],
            _ if is_flam3s(row) => &[Dialect::Apophysis],
            _ if is_shared && Variation::named(&format!("{}_fractorium", row[0])).is_some() => {
                &[Dialect::Fractorium, Dialect::Apophysis]
            }
            _ => &[Dialect::Fractorium],
        };
        for &dialect in dialects {
            let outcome =
                Case::of(row, dialect).and_then(|case| match case.variation.caveat(&case.parameters) {
                    Some(_) => Ok(()),
                    None => compare(&case, &row[6..]).inspect(|()| compared += 1),
                });
            if let Err(fault) = outcome {
                let fault = format!("{fault}, at w = {} and {} with {}", row[1], row[3..6].join(" "), row[2]);
                faults.entry(format!("{} in {dialect:?}", row[0])).or_insert(fault);
            }
        }
    }
    (faults, compared)
}

#[track_caller]
fn assert_none(faults: &BTreeMap<String, String>) {
    let lines: Vec<String> = faults.iter().map(|(name, fault)| format!("{name}: {fault}")).collect();
    assert!(lines.is_empty(), "{} differ:\n{}", lines.len(), lines.join("\n"));
}

fn assert_rows_agree(kind: &str, compare: Comparison, least: usize) {
    let [(mut all, first), (others, second)] =
        ["fractorium", "jwildfire"].map(|program| faults(program, kind, compare));
    all.extend(others);
    assert_none(&all);
    println!("{first} rows of Fractorium's and {second} of JWildfire's agree");
    assert!(
        first + second >= least || std::env::var_os("FROND_VARIATIONS").is_some(),
        "too few rows were compared"
    );
}

#[test]
#[ignore = "needs FROND_SAMPLES"]
fn deterministic_variations_give_the_programs_values() {
    assert_rows_agree("", Case::compare_values, 15_000);
}

#[test]
#[ignore = "needs FROND_SAMPLES"]
fn random_variations_give_the_programs_quantiles() {
    assert_rows_agree("-random", Case::compare_quantiles, 1_500);
}

#[test]
#[ignore = "needs FROND_SAMPLES"]
fn omitted_parameters_take_each_programs_defaults() {
    let mut faults = BTreeMap::new();
    for row in table("names") {
        for (dialect, is_there, listed) in [(Dialect::Fractorium, 2, 7), (Dialect::JWildfire, 3, 8)] {
            let Some(variation) = Variation::in_dialect(&row[0], dialect).filter(|_| row[is_there] == "1")
            else {
                continue;
            };
            for (name, value) in row[listed].split(' ').filter_map(|word| word.split_once('=')) {
                let is_it = |short| parameter_key(name) == parameter_key(&format!("{}{short}", row[0]));
                let ours = variation.file_parameters(dialect).find(|parameter| is_it(parameter.short));
                if let (Some(ours), Ok(theirs)) = (ours, value.parse::<f64>())
                    && (ours.omitted - theirs).abs() > TOLERANCE * theirs.abs()
                {
                    faults
                        .insert(format!("{name} in {dialect:?}"), format!("{}, not {theirs}", ours.omitted));
                }
            }
        }
    }
    assert_none(&faults);
}

#[test]
fn a_slightly_wrong_value_or_spread_is_noticed() {
    let words = |text: &str| text.split('|').map(str::to_owned).collect::<Vec<_>>();
    let case = |row| Case::of(&words(row), Dialect::Fractorium).unwrap();
    let linear = case("linear|2||1|2|3");
    assert!(linear.compare_values(&words("2|4|6|0.5")).is_ok());
    for wrong in ["2.0001|4|6|0.5", "2|4|0|0.5", "2|4|6|0.4", "nan|4|6|0.5", "hidden|hidden|hidden|hidden"] {
        assert!(linear.compare_values(&words(wrong)).is_err(), "{wrong}");
    }
    let quantiles = words("1|-0.4|-0.2|0|0.2|0.4");
    assert!(case("square|1||0|0|0").compare_quantiles(&quantiles).is_ok());
    assert!(case("square|1.1||0|0|0").compare_quantiles(&quantiles).is_err());
}
