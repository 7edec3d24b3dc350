use inkbench_measure::Run;
use rstest::rstest;

use crate::{read, sample, written};

fn with_required(mut run: Run) -> Run {
    run.header
        .tests
        .iter_mut()
        .for_each(|test| test.required = true);
    run
}

fn with_no_tests(mut run: Run) -> Run {
    run.header.tests.clear();
    run.results.clear();
    run
}

#[rstest]
#[case::passing(sample("passing"), [0, 0, 1])]
#[case::failing(sample("failing"), [2, 0, 2])]
#[case::required_but_not_run(with_required(sample("passing")), [0, 1, 0])]
#[case::required_but_inconclusive(with_required(sample("failing")), [2, 2, 0])]
#[case::stopped(sample("stopped"), [0, 4, 6])]
#[case::stopped_at_the_end(Run { stop: sample("stopped").stop, ..sample("passing") }, [0, 1, 1])]
#[case::cut_off(Run { elapsed_s: None, ..sample("passing") }, [0, 1, 1])]
#[case::nothing_judged(with_no_tests(sample("passing")), [0, 1, 0])]
fn only_a_pass_is_green(#[case] run: Run, #[case] expected: [usize; 3]) {
    let xml = read(&written(&[run]), "junit.xml");
    let document = roxmltree::Document::parse(&xml).unwrap();
    let named = |tag: &'static str| {
        document
            .descendants()
            .filter(move |node| node.has_tag_name(tag))
    };
    assert_eq!(
        ["failure", "error", "skipped"].map(|tag| named(tag).count()),
        expected
    );
    assert!(named("skipped").all(|skip| skip.has_attribute("message")));
    assert!(
        named("testcase").all(|case| case.attribute("classname").unwrap().contains("SIMULATED"))
    );
}
