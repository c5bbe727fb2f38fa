# Simulates paper_rows.csv, and writes paper.json: adjustment sets, subgroups and attack rates from metafor, and
# weighted characteristics and subgroups from survey. Run here: Rscript paper.R
suppressMessages({library(metafor); library(jsonlite); library(survey)})
set.seed(15); n <- 900
d <- data.frame(age = sample(30:79, n, TRUE), sex = sample(c("F", "M"), n, TRUE), site = sample(c("a", "b", "c"), n, TRUE),
                cake = rbinom(n, 1, 0.4), weight = round(runif(n, 1, 5), 1), cluster = sample(40, n, TRUE))
d$x <- rbinom(n, 1, plogis((d$age - 55) / 20))
d$y <- rbinom(n, 1, 0.12 * (1 + (d$age >= 55)) * ifelse(d$x == 1, ifelse(d$sex == "F", 2.2, 1.1), 1))
d$site[sample(n, 40)] <- NA; d$cake[sample(n, 25)] <- NA; d$y[sample(n, 6)] <- NA
write.csv(d, "paper_rows.csv", row.names = FALSE, quote = FALSE, na = "")
d$old <- d$age >= 55

counts <- function(d, by) {
  g <- if (length(by)) interaction(d[by], drop = TRUE) else factor(rep(1, nrow(d)))
  matrix(sapply(list(c(1, 1), c(1, 0), c(0, 1), c(0, 0)), function(v) tapply(d$x == v[1] & d$y == v[2], g, sum)), ncol = 4)
}
fit <- function(d, by, measure) { m <- counts(d, by); rma.mh(m[, 1], m[, 2], m[, 3], m[, 4], measure = measure, add = 0, to = "none") }
limits <- function(f) list(estimate = exp(f$beta[[1]]), lower = exp(f$ci.lb), upper = exp(f$ci.ub))
both <- function(d, by) list(odds_ratio = limits(fit(d, by, "OR")), risk_ratio = limits(fit(d, by, "RR")))
known <- function(d, columns) d[complete.cases(d[c("x", "y", columns)]), ]
cells <- function(d) setNames(as.list(counts(d, NULL)), letters[1:4])
subgroup <- function(variable, by, measure) {
  parts <- known(d, c(variable, by)); parts <- unname(split(parts, parts[[variable]])); by <- setdiff(by, variable)
  fits <- lapply(parts, fit, by, measure)
  q <- rma(sapply(fits, coef), sei = sapply(fits, `[[`, "se"), method = "EE")
  list(variable = variable, test = list(statistic = q$QE, df = length(parts) - 1, p = q$QEp),
       levels = lapply(parts, function(p) c(cells(p), list(mantel_haenszel = both(p, by)))))
}
attack <- function(column) { e <- d; e$x <- d[[column]]; e <- known(e, NULL); c(list(exposure = column), cells(e), both(e, NULL)) }
case <- function(args, ...) list(args = strsplit(args, " ")[[1]], expected = list(...))

whole <- known(d, "site"); seen <- known(d, NULL); arms <- rev(split(seen$age, seen$x))
design <- svydesign(~cluster, weights = ~weight, data = d); domain <- subset(design, !is.na(y))
model <- svyglm(y ~ x * sex, domain, family = quasipoisson, control = glm.control(epsilon = 1e-14))
wald <- coef(model)[[4]]^2 / vcov(model)[4, 4]
writeLines(toJSON(auto_unbox = TRUE, digits = I(12), pretty = 1, list(
  models = case("--cut age=55 --model age --model age,sex --model age,sex,site", models = lapply(
    list("old", c("old", "sex"), c("old", "sex", "site")), function(by) list(n = nrow(whole), mantel_haenszel = both(whole, by)))),
  risk_ratios = case("--measure rr --cut age=55 --by age --by sex --subgroup sex --subgroup site",
    subgroups = lapply(c("sex", "site"), subgroup, c("old", "sex"), "RR")),
  odds_ratios = case("--subgroup site", subgroups = list(subgroup("site", NULL, "OR"))),
  differences = case("--measure rd --subgroup sex", subgroups = list(subgroup("sex", NULL, "RD"))),
  attack_rates = case("--screen cake,x", attack_rates = lapply(c("cake", "x"), attack)),
  characteristics = case("--describe age", characteristics = list(list(means = unname(sapply(arms, mean)),
    standardized_difference = (mean(arms[[1]]) - mean(arms[[2]])) / sqrt(mean(sapply(arms, var)))))),
  survey = case("--measure rr --weight weight --cluster cluster --subgroup sex --describe age",
    subgroups = list(list(test = list(statistic = wald, p = pf(wald, 1, degf(design), lower.tail = FALSE)))),
    characteristics = list(list(means = rev(unname(coef(svyby(~age, ~x, domain, svymean)))))))
)), "paper.json")
