"""Worked examples, each teaching one thing, and templates of the three layouts of file."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from stratapp.examples import simulated
from stratcore import RateTables, Tables
from stratcore.intake.mapping import Binary, Mapping, PaperPlan, Variable
from stratcore.options import Options
from stratcore.tables import BaseTables

DEFAULTS = Options(measure="rr", exact=None)  # an odds ratio misleads wherever the outcome is common


@dataclass(frozen=True)
class SimulatedFile:
    name: str
    make: Callable[[], bytes]
    mapping: Mapping


@dataclass(frozen=True)
class Example:
    title: str
    lesson: str
    data: BaseTables | SimulatedFile
    options: Options = DEFAULTS
    diagram: str = ""


def _counts(
    exposure: str, outcome: str, by: str, rows: dict[str, list[int]], kind: type[BaseTables] = Tables
) -> BaseTables:
    return kind.from_counts(rows.values(), rows, exposure=exposure, outcome=outcome, by=by)


def _columns(exposure: str, outcome: str, *by: Variable) -> Mapping:
    return Mapping(Binary(Variable(exposure)), Binary(Variable(outcome)), by)


_MENU = ("tiramisu", "fruit_salad", "chicken", "rice", "green_salad", "bread")
_FOODS = PaperPlan(screen=tuple(Binary(Variable(food)) for food in _MENU))
_CASE_CONTROL = Options("case-control", exact=None)
_ALCOHOL_BY_AGE = {  # the cases and controls of each level in turn
    "25-34": [0, 61, 0, 45, 0, 5, 1, 4],
    "35-44": [1, 88, 4, 76, 0, 20, 4, 6],
    "45-54": [1, 77, 20, 61, 12, 27, 13, 2],
    "55-64": [12, 77, 22, 62, 24, 19, 18, 8],
    "65-74": [11, 60, 25, 28, 13, 16, 6, 2],
    "75+": [4, 23, 4, 8, 2, 0, 3, 0],
}
EXAMPLES = {
    "no-confounding": Example(
        "No confounding: a drug, by age",
        "Made-up counts. The crude and the adjusted risk ratio are the same, and the strata agree.",
        _counts("the drug", "recovery", "age", {"Under 60": [30, 70, 20, 80], "60 and over": [50, 50, 35, 65]}),
    ),
    "simpson": Example(
        "Simpson's paradox: kidney stones",
        "Open surgery does better for small stones and for large ones, yet worse overall, because it was given the "
        "hard cases. Counts from Charig and others (1986); the other treatment is percutaneous nephrolithotomy.",
        _counts("open surgery", "success", "stone size", {"Small": [81, 6, 234, 36], "Large": [192, 71, 55, 25]}),
    ),
    "berkeley": Example(
        "Confounding and modification: Berkeley admissions",
        "Men applied more to the departments that admit most, and only department A shows a difference. "
        "Counts from Bickel, Hammel and O'Connell (1975).",
        _counts(
            "male sex",
            "admission",
            "department",
            {
                "A": [512, 313, 89, 19],
                "B": [353, 207, 17, 8],
                "C": [120, 205, 202, 391],
                "D": [138, 279, 131, 244],
                "E": [53, 138, 94, 299],
                "F": [22, 351, 24, 317],
            },
        ),
    ),
    "case-control": Example(
        "Case-control: alcohol and oesophageal cancer",
        "Cases and controls give odds ratios only, and thin strata still pool well. Heavy drinking is 80 g a day or "
        "more. Counts from the Ille-et-Vilaine study, in Breslow and Day (1980).",
        _counts(
            "heavy drinking",
            "oesophageal cancer",
            "age",
            {
                "25-34": [1, 9, 0, 106],
                "35-44": [4, 26, 5, 164],
                "45-54": [25, 29, 21, 138],
                "55-64": [42, 27, 34, 139],
                "65-74": [19, 18, 36, 88],
                "75+": [5, 0, 8, 31],
            },
        ),
        _CASE_CONTROL,
    ),
    "dose-response": Example(
        "Dose and response: four levels of alcohol",
        "Each level, in grams a day, is set against the lowest, and one test asks for a trend. "
        "Counts from the Ille-et-Vilaine study, in Breslow and Day (1980).",
        Tables.from_counts(
            _ALCOHOL_BY_AGE.values(),
            _ALCOHOL_BY_AGE,
            exposure="alcohol",
            outcome="oesophageal cancer",
            by="age",
            exposure_levels=("0-39", "40-79", "80-119", "120+"),
        ),
        _CASE_CONTROL,
    ),
    "additive": Example(
        "Effect modification on one scale only",
        "Made-up counts. The risk doubles in both groups, but that adds 5 cases per 100 in one and 20 in the other.",
        _counts(
            "dust exposure",
            "lung disease",
            "smoking",
            {"Non-smokers": [100, 900, 50, 950], "Smokers": [400, 600, 200, 800]},
        ),
    ),
    "non-collapsibility": Example(
        "Non-collapsibility: a change without confounding",
        "Made-up counts of a trial that treats half of each group, so nothing is confounded. The odds ratio still "
        "changes on stratifying; the risk difference does not.",
        _counts("treatment", "recovery", "severity", {"Mild": [800, 200, 500, 500], "Severe": [500, 500, 200, 800]}),
        Options("trial", "or", exact=None),
    ),
    "person-time": Example(
        "Person-time: British doctors",
        "Deaths per person-year. The rate ratio falls with age. Counts from Doll and Hill (1966).",
        _counts(
            "smoking",
            "coronary death",
            "age",
            {
                "35-44": [32, 52407, 2, 18790],
                "45-54": [104, 43248, 12, 10673],
                "55-64": [206, 28612, 28, 5710],
                "65-74": [186, 12663, 28, 2585],
                "75-84": [102, 5317, 31, 1462],
            },
            RateTables,
        ),
    ),
    "cohort": Example(
        "A study file with several covariates (simulated)",
        f"Simulated, with a true risk ratio of {simulated.TRUE_RISK_RATIO}. Its causal diagram shows why age and "
        "smoking are the ones to hold fixed.",
        SimulatedFile(
            "simulated_cohort.csv",
            simulated.cohort,
            _columns("night_work", "hypertension", Variable("age", quantiles=4), Variable("smoker")),
        ),
        diagram=simulated.COHORT_DIAGRAM,
    ),
    "outbreak": Example(
        "An outbreak: which food? (simulated)",
        "Simulated. The fruit salad looks guilty until the tiramisu is held fixed. The first of the tables for a "
        "paper has the attack rates of all foods.",
        SimulatedFile(
            "simulated_outbreak.csv",
            simulated.outbreak,
            replace(_columns("fruit_salad", "ill", Variable("tiramisu")), paper=_FOODS),
        ),
    ),
    "matched": Example(
        "Matched pairs (simulated)",
        "Simulated, with a true odds ratio of 2.5. Each pair is a stratum; ignoring the matching "
        "pulls the estimate towards 1.",
        SimulatedFile(
            "simulated_pairs.csv",
            simulated.matched_pairs,
            _columns("well_water", "status", Variable("pair", as_categories=True)),
        ),
        _CASE_CONTROL,
    ),
}
FIRST_EXAMPLE = "no-confounding"

TEMPLATES = {
    "person": "id,exposed,ill,age_group\n1,yes,yes,Under 60\n2,yes,no,Under 60\n3,no,yes,Under 60\n4,no,no,Under 60\n"
    "5,yes,yes,60 and over\n6,yes,no,60 and over\n7,no,yes,60 and over\n8,no,no,60 and over\n",
    "cell": "age_group,exposed,ill,count\nUnder 60,yes,yes,30\nUnder 60,yes,no,70\n"
    "Under 60,no,yes,20\nUnder 60,no,no,80\n"
    "60 and over,yes,yes,50\n60 and over,yes,no,50\n60 and over,no,yes,35\n60 and over,no,no,65\n",
    "stratum": "stratum,exposed cases,exposed non-cases,unexposed cases,unexposed non-cases\n"
    "Under 60,30,70,20,80\n60 and over,50,50,35,65\n",
}
