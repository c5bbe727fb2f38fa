# Writes survey/details.json: what R's survey package gives for the parts of a design-based analysis beyond the
# pooled estimates. Run here, after generate.R: Rscript survey_details.R. The data are simulated.
suppressMessages({ library(survey); library(jsonlite) })
people <- read.csv("survey/full_design.csv")
row <- seq_len(nrow(people))
people$dose <- c("none", "low", "high")[1 + people$exposed * (1 + row %% 2)]
people$response <- c("worse", "same", "better")[1 + people$ill + (row %% 3 == 0)]
people$years <- 1 + row %% 7 / 2
write.csv(people, "survey/details.csv", row.names = FALSE, quote = FALSE)
clustered <- function(x) svydesign(~psu, strata = ~s, weights = ~w, data = x, nest = TRUE)
design <- clustered(people); d <- degf(design); strata <- sort(unique(people$stratum))

limits <- function(y, v, back = exp, df = d) as.list(setNames(back(y + c(0, -1, 1) * qt(0.975, df) * sqrt(v)), c("estimate", "lower", "upper")))
adjusted_wald <- function(u, v) {
  k <- length(u); f <- drop(u %*% solve(v, u)) * (d - k + 1) / (d * k)
  list(statistic = f, df = k, denominator_df = d - k + 1, p = pf(f, k, d - k + 1, lower.tail = FALSE))
}
families <- list(odds_ratio = quasibinomial(), risk_ratio = quasipoisson(), risk_difference = gaussian())
fit <- function(formula, family, part = design) svyglm(formula, part, family = family, control = list(epsilon = 1e-13, maxit = 50))
effects <- function(part) lapply(families, function(family) {
  model <- fit(ill ~ exposed, family, part)
  limits(coef(model)[[2]], vcov(model)[2, 2], if (family$family == "gaussian") identity else exp)
})
homogeneity <- lapply(families, function(family) {
  model <- fit(ill ~ exposed * stratum, family); terms <- grep(":", names(coef(model)))
  adjusted_wald(coef(model)[terms], vcov(model)[terms, terms])
})

# Totals of some columns in each stratum, and functions of them: # in a term stands for the stratum.
over_strata <- function(columns, terms, make = clustered, around = "%s") {
  for (k in seq_along(strata)) for (name in names(columns)) people[[paste0(name, k)]] <- columns[[name]] * (people$stratum == strata[k])
  totals <- svytotal(reformulate(c(outer(names(columns), seq_along(strata), paste0))), make(people))
  sums <- sapply(terms, function(term) paste(sapply(seq_along(strata), function(k) gsub("#", k, term)), collapse = " + "))
  svycontrast(totals, lapply(if (around == "%s") sums else do.call(sprintf, as.list(c(around, unname(sums)))), str2lang))
}
# `across` and `down` are lists of each person's scores.
cmh <- function(across, down) {
  columns <- list(n = 1); terms <- c()
  for (x in names(across)) for (y in names(down)) {
    columns[c(x, y, paste0(x, y))] <- list(across[[x]], down[[y]], across[[x]] * down[[y]])
    terms <- c(terms, sprintf("(%s%s# - %s# * %s# / n#)", x, y, x, y))
  }
  found <- over_strata(columns, terms); adjusted_wald(coef(found), vcov(found))
}
rate_ratio <- function(make) with(people, {
  found <- over_strata(list(a = ill * exposed, b = years * exposed, c = ill * (1 - exposed), d = years * (1 - exposed)),
                       c("a# * d# / (b# + d#)", "c# * b# / (b# + d#)"), make, "log((%s) / (%s))")
  limits(coef(found)[[1]], vcov(found)[[1]], df = degf(make(people)))
})
out <- with(people, {
  dose_score <- list(x = match(dose, c("none", "low", "high"))); doses <- list(x = dose == "low", z = dose == "high")
  score <- list(y = match(response, c("worse", "same", "better"))); responses <- list(y = response == "same", u = response == "better")
  high <- over_strata(list(a = ill * (dose == "high"), b = (1 - ill) * (dose == "high"), c = ill * (dose == "none"), d = (1 - ill) * (dose == "none")),
                      c("a# * d# / (a# + b# + c# + d#)", "b# * c# / (a# + b# + c# + d#)"), around = "log((%s) / (%s))")
  rates <- over_strata(list(a = ill * exposed, b = years * exposed, m = ill, t = years), "(a# - m# * b# / t#)")
  cells <- list(a = ill * exposed, b = (1 - ill) * exposed, c = ill * (1 - exposed), d = (1 - ill) * (1 - exposed))
  ratio <- c("a# * (c# + d#) / (a# + b# + c# + d#)", "c# * (a# + b#) / (a# + b# + c# + d#)")
  on_log_scale <- function(found, back = exp) limits(coef(found)[[1]], vcov(found)[[1]], back)
  standardised <- over_strata(cells, c("# * a# / (a# + b#)", "# * c# / (c# + d#)"), around = "log((%s) / (%s))")  # to 1:2:3
  remaining <- over_strata(cells, c("a#", "a# + c#", rev(ratio)), around = "-log(1 - (%s) / (%s) * (1 - (%s) / (%s)))")
  domain <- subset(design, s != s[1] & years > 1)  # which keeps the degrees of freedom of the whole design
  list(standardised_risk_ratio = on_log_scale(standardised), population_fraction = on_log_scale(remaining, function(y) 1 - exp(-y)),
       domain = effects(domain), crude = effects(design), strata = lapply(strata, function(k) effects(subset(design, stratum == k))),
       homogeneity = homogeneity, cmh = cmh(list(x = exposed), list(y = ill)),
       levels = list(trend = cmh(dose_score, list(y = ill)), general_association = cmh(doses, list(y = ill))),
       high_against_none = limits(coef(high)[[1]], vcov(high)[[1]]),
       outcome_levels = list(correlation = cmh(dose_score, score), row_mean_scores = cmh(doses, score), general_association = cmh(doses, responses)),
       rate_ratio = rate_ratio(clustered), rate_cmh = adjusted_wald(coef(rates), vcov(rates)),
       rate_ratio_without_clusters = rate_ratio(function(x) svydesign(~1, strata = ~s, weights = ~w, data = x)))
})
writeLines(toJSON(out, auto_unbox = TRUE, digits = I(12), pretty = 1), "survey/details.json")
