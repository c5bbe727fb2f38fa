"""The causal diagram, propensity strata, bands and screening."""

from stratapp.examples import simulated
from tests.pages.screen import Screen
from tests.support import TESTS, reference


def test_a_diagram_checks_stratifiers_applies_a_set_and_is_saved(tmp_path):
    (path := tmp_path / "cohort.csv").write_bytes(simulated.cohort())
    app = Screen(new="file")
    app.analyse_file(path, "night_work", "hypertension", "poor_sleep")
    app.go("Causal diagram")
    arrows = "One arrow a line, from cause to effect; or paste dagitty text"
    app.fill(arrows, "age -> night_work\nnight_work -> age")
    app.sees("The arrows form a cycle")
    app.fill(arrows, simulated.COHORT_DIAGRAM)
    app.sees("Not valid. “poor_sleep” is an effect of the exposure", "Mediator", "Instrument")
    app.go("Analyse")
    app.sees("Change the stratifiers before you report an effect")
    app.go("Causal diagram")
    app.click("Use in the analysis")
    app.sees("adjusted for age and smoker", "Adjusted risk ratio")
    app.go("Causal diagram")
    app.choose("Unmeasured", "smoker")
    app.sees("No set of measured variables will do")
    app.go("Analyse")
    app.save("With a diagram")
    app.reload()
    app.go("Causal diagram")
    app.sees("No set of measured variables will do")


def test_arrows_are_picked_from_a_files_columns_and_the_example_is_other_work():
    app = Screen(new="file")
    app.analyse_file(TESTS / "inputs" / "line_list.csv", "smoker", "ill")
    app.go("Causal diagram")
    app.click("Start from my analysis")
    app.choose("Cause", "group")
    for effect in ("smoker", "ill"):
        app.choose("Effect", effect)
        app.click("Add arrow")
    app.sees("this backdoor path is open: smoker ← group → ill")
    app.choose("Cause", "ill")
    app.choose("Effect", "group")
    app.click("Add arrow")
    app.sees("The arrow was not added. The arrows form a cycle")
    app.choose("Remove an arrow", "group → smoker")
    app.sees("Valid. With nothing held fixed")
    assert app.app.text_area[0].value == "smoker -> ill\ngroup -> ill"

    app.go("Analyse")
    app.example("kidney stones")
    app.go("Causal diagram")
    app.click("Show an example")
    app.sees("Valid. With “age” and “smoker” held fixed")
    app.go("Analyse")
    app.sees("simulated_cohort.csv")


def test_propensity_strata_match_r():
    expected = reference("explain.json")["propensity"]
    app = Screen(new="file")
    app.analyse_file(TESTS / "reference" / "propensity.csv", "treated", "died")
    app.choose("Covariates of propensity strata", "age", "dose", "site")
    app.choose("Numbers to square too", "age")
    app.sees("adjusted for the propensity score")
    app.tab("Checks")
    app.sees("strata as given")
    app.unfold("Do the propensity strata balance the groups?")
    app.sees(f"log-likelihood is {expected['log_likelihood']:.3f}", "Overlap of the propensity score", "Balance before")
    app.click("Trim to common support")
    app.sees(f"600 read, {expected['common_support']} used")


def test_bands_sparsity_and_screening():
    app = Screen(example="cohort")
    app.choose("Bands of age", "Cut points")
    app.fill("Bands start at", "40, 55")
    app.sees("40 to <55 / No")
    app.choose("Bands of age", "Each value")
    app.choose("Stratify by", "region", "sex", "bmi")
    app.sees("1,920 possible strata")  # 40 x 2 x 3 x 2 x 4
    app.click("Use propensity strata")
    app.sees("adjusted for the propensity score")

    app.example("An outbreak")
    app.tab("Checks")
    app.unfold("Would other variables or cut points change it?")
    app.sees("does not tell a confounder from a mediator")


def test_a_paper_takes_a_set_from_the_diagram_and_subgroups_of_a_number():
    app = Screen(example="cohort")
    app.choose("Stratify by", "region")
    app.click("Add the diagram's set: age and smoker")
    app.sees("adjusted for age (4 groups), smoker and region.", "adjusted for age (4 groups) and smoker.")
    app.choose("Subgroups", "bmi")
    app.fill("Cut points of bmi", "25")
    app.sees("25+", "p for interaction")
