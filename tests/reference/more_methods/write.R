# Turns data into a CSV file and a case for the tests. Credits come from sources.json in the working folder.
suppressMessages(library(jsonlite))
sources <- fromJSON("sources.json")
by_row <- function(...) matrix(c(...), ncol = 4, byrow = TRUE)
from_totals <- function(a, n1, c, n0) unname(cbind(a, n1 - a, c, n0 - c))
commas <- function(x) paste(format(x, scientific = FALSE, trim = TRUE, drop0trailing = TRUE, justify = "none"), collapse = ",")
settings <- function(design = "cohort", level = 0.95) c(if (design != "cohort") c("--design", design), if (level != 0.95) c("--level", level))
test <- function(statistic = NULL, p = NULL) Filter(length, list(statistic = statistic, p = p))
limits <- function(estimate = NULL, lower = NULL, upper = NULL) Filter(length, list(estimate = estimate, lower = lower, upper = upper))

# Puts printed figures in place of computed ones, and stops unless they agree to half the last digit.
overlay <- function(computed, printed) {
  if (is.character(printed)) {
    if (abs(computed - as.numeric(printed)) > 0.501 * 10^-nchar(sub("^[^.]*\\.?", "", printed)))
      stop("printed ", printed, ", computed ", format(computed, digits = 10))
    return(printed)
  }
  for (key in if (is.null(names(printed))) seq_along(printed) else names(printed))
    computed[[key]] <- overlay(computed[[key]], printed[[key]])
  computed
}

case <- function(name, why, data, args, expected = NULL, printed = list(), error = NULL) {
  out <- list(name = name, source = if (is.null(sources[[name]])) "constructed" else sources[[name]], why = why,
              args = c("analyze", paste0(name, ".csv"), args))
  if (is.null(error)) out$expected <- overlay(expected, printed) else out$error <- I(error)
  structure(out, data = data)
}

family <- function(folder, ...) {
  dir.create(folder, showWarnings = FALSE)
  old <- options(scipen = 100); on.exit(options(old))
  for (one in list(...)) write.csv(attr(one, "data"), file.path(folder, one$args[2]), row.names = FALSE, quote = FALSE, na = "")
  writeLines(toJSON(lapply(list(...), c), auto_unbox = TRUE, digits = I(15), pretty = 1, na = "null"), file.path(folder, "cases.json"))
}

# Counts run through the outcomes, then the exposure levels, then the strata.
cube_of <- function(levels, outcomes, ...) {
  x <- c(...); k <- length(x) / length(levels) / length(outcomes)
  stopifnot(k == round(k))
  aperm(array(x, c(length(outcomes), length(levels), k), list(outcomes, levels, paste0("s", seq_len(k)))), c(2, 1, 3))
}
long <- function(cube, outcome, layout) {
  x <- setNames(as.data.frame.table(cube), c("dose", outcome, "stratum", "n"))[c(3, 1, 2, 4)]
  switch(layout, full = x, no_zeros = x[x$n > 0, ], people = x[sample(rep(seq_len(nrow(x)), x$n)), 1:3])
}
level_args <- function(labels, scores) c("--exposure-levels", commas(labels), if (!is.null(scores)) c("--exposure-scores", commas(scores)))
or_default <- function(scores, count) if (is.null(scores)) seq_len(count) - 1 else scores
wide <- function(m) data.frame(stratum = paste0("s", seq_len(nrow(m))), a = m[, 1], b = m[, 2], c = m[, 3], d = m[, 4])

levels_case <- function(name, why, cube, scores = NULL, design = "cohort", level = 0.95, layout = "full", ...) {
  dimnames(cube)[[2]] <- 1:0
  case(name, why, long(cube, "ill", layout),
       c("--exposure", "dose", "--outcome", "ill", "--by", "stratum", if (layout != "people") c("--count", "n"),
         level_args(dimnames(cube)[[1]], scores), settings(design, level)),
       exposure_levels(cube, or_default(scores, dim(cube)[1]), design, level), ...)
}
rates_case <- function(name, why, stratum, dose, cases, years, scores = NULL, level = 0.95) {
  x <- data.frame(stratum, dose, cases, years)[years > 0, ]
  case(name, why, x, c("--exposure", "dose", "--by", "stratum", "--time", "years", "--count", "cases",
                       level_args(levels(dose), scores), settings(level = level)),
       rate_levels(unclass(xtabs(cases ~ dose + stratum, x)), unclass(xtabs(years ~ dose + stratum, x)),
                   or_default(scores, nlevels(dose)), level))
}
outcomes_case <- function(name, why, cube, scores = NULL, layout = "full", ...)
  case(name, why, long(cube, "response", layout),
       c("--exposure", "dose", "--outcome", "response", "--by", "stratum", if (layout != "people") c("--count", "n"),
         level_args(dimnames(cube)[[1]], scores), "--outcome-levels", commas(dimnames(cube)[[2]])),
       outcome_levels(cube, or_default(scores, dim(cube)[1])), ...)
score_case <- function(name, why, m, level = 0.95, printed = list())
  case(name, why, wide(m), c("--score-limits", settings(level = level)), list(score = score_intervals(m, level)), list(score = printed))
zelen_case <- function(name, why, m, printed = NULL)
  case(name, why, wide(m), "--exact", list(exact = list(zelen = zelen(m))), list(exact = list(zelen = test(p = printed))))
survey_case <- function(name, why, people, level = 0.95, error = NULL) {
  flags <- c(w = "--weight", psu = "--cluster", s = "--survey-strata"); flags <- flags[names(flags) %in% names(people)]
  case(name, why, people, c("--exposure", "exposed", "--outcome", "ill", "--by", "stratum", rbind(flags, names(flags)),
                            settings(level = level)), if (is.null(error)) surveyed(people, level), error = error)
}
standard_case <- function(name, why, m, standard = NULL, level = 0.95, ...) {
  rates <- list(total = gamma_rates(m, m[, 2] + m[, 4], level))
  if (!is.null(standard)) rates$custom <- gamma_rates(m, standard, level)
  case(name, why, wide(m), c("--cells", "a,b,c,d", "--cells-hold", "time", "--smr",
                             if (!is.null(standard)) c("--standard", commas(standard)), settings(level = level)),
       list(smr = smr(m, level), standardized = rates), ...)
}

# Clusters share a tendency to be exposed and ill; weights depend on the survey stratum and the outcome.
simulate_survey <- function(seed, psus, size, strata = 3, keep = c("w", "psu", "s"), base = -1, nested = FALSE) {
  set.seed(seed)
  people <- sample(size, sum(psus), replace = TRUE); psu <- rep(seq_along(people), people); n <- length(psu)
  s <- rep(seq_along(psus), psus)[psu]; group <- sample(strata, n, replace = TRUE)
  exposed <- rbinom(n, 1, plogis(-0.9 + 1.2 * group / strata + rnorm(sum(psus), 0, 0.7)[psu]))
  ill <- rbinom(n, 1, plogis(base + group / strata - 0.5 + exposed * rnorm(sum(psus), 0.7, 0.5)[psu] + rnorm(sum(psus), 0, 0.6)[psu]))
  x <- data.frame(stratum = paste0("g", group), exposed, ill, w = round(rlnorm(n, 4, 0.5) * (1 + s / 3) / (1 + ill / 2), 2),
                  psu = if (nested) sequence(psus)[psu] else psu, s = paste0("region", s))
  x[sample(n), c("stratum", "exposed", "ill", keep)]
}
