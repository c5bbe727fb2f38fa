"""Format 2, the one that is written. Each new field has a default, so that format 1 reads as format 2 without it."""

from typing import Annotated, Any, Literal

from pydantic import AwareDatetime, ConfigDict, Field

from db.formats.base import Stored

Texts = tuple[str, ...]


class Label(Stored):
    variable: str
    text: str
    level: str | None = None


class Names(Stored):
    exposure: str = "the exposure"
    outcome: str = "the outcome"
    by: Texts = ()
    exposed: str = ""
    unexposed: str = ""
    case: str = ""
    non_case: str = ""
    file_labels: tuple[Label, ...] = ()


class Exclusion(Stored):
    reason: Literal["missing", "other_value", "restricted", "total"]
    column: str
    rows: int
    text: str
    people: int | None = None


class Balance(Stored):
    term: str
    before: float | None
    after: float | None


class PropensityFit(Stored):
    terms: Texts
    log_likelihood: float
    quantiles: int
    trimmed: bool
    balance: tuple[Balance, ...]
    exposed_scores: tuple[int, ...]
    unexposed_scores: tuple[int, ...]
    span: tuple[float, float] = (0.0, 1.0)


class Source(Stored):
    rows: int
    exclusions: tuple[Exclusion, ...] = ()
    notes: Texts = ()
    warnings: Texts = ()
    levels: tuple[int, ...] = ()
    bands: Texts = ()
    propensity: PropensityFit | None = None


class Diagram(Stored):
    variables: Texts
    arrows: tuple[tuple[str, str], ...]
    unmeasured: Texts = ()
    exposure: str | None = None
    outcome: str | None = None
    adjusted: Texts = ()


class Options(Stored):
    design: Literal["cohort", "cross-sectional", "case-control", "trial"] = "cohort"
    measure: Literal["or", "rr", "rd"] | None = None
    level: float = 0.95
    exact: bool | None = False
    haldane: bool = True
    threshold: float = 0.10
    alpha: float = 0.05
    standard: tuple[float, ...] | None = None
    reference: str | None = None
    diagram: Diagram | None = None
    reference_level: str | None = None
    exposure_scores: tuple[float, ...] | None = None
    exposure_ordered: bool | None = None
    outcome_ordered: bool | None = None
    score_limits: bool = False
    smr: bool = False
    common_outcome: bool = False
    labels: tuple[Label, ...] = ()


class Reading(Stored):
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    header_row: int | None = None
    decimal: str | None = None


class Merge(Stored):
    label: str
    values: Texts


class Variable(Stored):
    column: str
    cuts: tuple[float, ...] = ()
    quantiles: int | None = None
    merges: tuple[Merge, ...] = ()
    as_categories: bool = False
    period: Literal["year", "month", "week"] | None = None


class Binary(Stored):
    variable: Variable
    positive: Texts = ()
    negative: Texts = ()
    levels: Texts | None = None


class Filter(Stored):
    column: str
    keep: Texts = ()
    drop: Texts = ()
    minimum: float | None = None
    maximum: float | None = None
    missing: Texts = ()


class Span(Stored):
    name: str
    start: str
    end: str
    unit: Literal["years", "days"] = "years"


class GridSides(Stored):
    exposed: str = ""
    case: str = ""


class Propensity(Stored):
    covariates: Texts
    categories: Texts = ()
    squared: Texts = ()
    quantiles: int = 5
    trim: bool = False


class Model(Stored):
    by: Texts = ()
    propensity: Propensity | None = None


class PaperPlan(Stored):
    models: tuple[Model, ...] = ()
    subgroups: Texts = ()
    screen: tuple[Binary, ...] = ()
    describe: Texts = ()
    codings: tuple[Variable, ...] = ()


class Mapping(Stored):
    exposure: Binary | None = None
    outcome: Binary | None = None
    by: tuple[Variable, ...] = ()
    count: str | None = None
    time: str | None = None
    filters: tuple[Filter, ...] = ()
    keep_missing: bool = False
    drop_strata: Texts = ()
    comparable_only: bool = False
    propensity: Propensity | None = None
    cells: Texts = ()
    cells_hold: Literal["non-cases", "totals", "time"] = "non-cases"
    events: str | None = None
    total: str | None = None
    non_events: str | None = None
    spans: tuple[Span, ...] = ()
    date_order: Literal["dmy", "mdy"] | None = None
    match_case: Texts = ()
    person: str | None = None
    accepted: Texts = ()
    grids: GridSides | None = None
    paper: PaperPlan = PaperPlan()
    weight: str | None = None
    cluster: str | None = None
    survey_strata: Variable | None = None


class File(Stored):
    name: str
    digest: str
    reading: Reading
    mapping: Mapping


class Levels(Stored):
    exposure: Texts
    outcome: Texts = ()
    exposure_ordered: bool = True
    outcome_ordered: bool = True


class SurveyDesign(Stored):
    weight: str
    cluster: str
    strata: str
    cluster_count: int
    strata_count: int
    df: int
    reached_clusters: int = 0
    reached_df: int = 0


class Survey(Stored):
    design: SurveyDesign
    totals: tuple[tuple[float, ...], ...]
    clusters: tuple[tuple[int, ...], ...]
    products: tuple[tuple[int, int, float], ...]
    margins: tuple[tuple[int, int, float], ...]


class Characteristic(Stored):
    variable: str
    kind: Literal["mean", "level", "missing"]
    people: tuple[int, ...]
    means: tuple[float | None, ...]
    spreads: tuple[float | None, ...]
    level: str = ""


class Characteristics(Stored):
    people: tuple[int, ...]
    rows: tuple[Characteristic, ...]


class OwnCounts(Stored):
    rates: bool
    counts: tuple[tuple[int | float, ...], ...]
    labels: Texts
    names: Names
    source: Source | None
    levels: Levels | None = None
    survey: Survey | None = None


class PaperCounts(Stored):
    models: tuple[OwnCounts, ...] = ()
    subgroups: tuple[OwnCounts, ...] = ()
    attack_rates: tuple[OwnCounts, ...] = ()
    characteristics: Characteristics | None = None
    faults: Texts = ()


class Counts(OwnCounts):
    paper: PaperCounts | None = None


class Document(Counts):
    """One saved version. `result` is what the release named in `software` gave."""

    format: Literal[2]
    software: str
    options: Options
    file: File | None
    diagram_text: str
    result: dict[str, Any]


class Version(Stored):
    """With `data_kept`, the archive's files hold the document's file."""

    saved_at: AwareDatetime
    notes: str
    document: Document
    data_kept: bool = False


class Analysis(Stored):
    name: str
    versions: Annotated[list[Version], Field(min_length=1)]


class Archive(Stored):
    """`files` holds each kept file once, under its digest: in gzip, and then in base 64."""

    model_config = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")

    kind: Literal["stratified-analysis"]
    format: Literal[2]
    analyses: list[Analysis]
    files: dict[str, bytes] = Field(default_factory=dict)


class Link(Counts):
    """What a shared link carries."""

    format: Literal[2]
    options: Options
    diagram_text: str = ""


class TypedNames(Stored):
    exposure: str = ""
    outcome: str = ""
    by: str = ""


class TypedCounts(Stored):
    grid: tuple[Texts, ...]
    names: TypedNames
    rates: bool
    levels: Levels | None = None


class Drawing(Stored):
    text: str
    unmeasured: Texts
    exposure: str | None
    outcome: str | None


class Draft(Stored):
    """Work as far as it got: `typed`, or else a `file`'s choices and, once they are complete, its `counts`.

    `saved` is the id and version that the work started from. `page` is the mark of the page that showed it.
    """

    format: Literal[2]
    typed: TypedCounts | None
    file: File | None
    counts: Counts | None
    rates: bool
    options: Options
    standard: tuple[tuple[str, str], ...]
    drawing: Drawing
    saved: tuple[str, int] | None
    example: str | None
    page: str
