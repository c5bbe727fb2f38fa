# Reference values for several levels, score limits, surveys and standardised rates; docs/methods.md states the conventions.
# `m` has one row per stratum: a, b, c, d (person-time: cases, time, cases, time).
# `cube` is exposure level x outcome level x stratum. Needs r-cran-survey for surveyed() alone.

figure <- function(x) if (is.na(x)) NA else if (is.infinite(x)) "inf" else x[[1]]
interval <- function(x) list(estimate = figure(x[[1]]), lower = figure(x[[2]]), upper = figure(x[[3]]))
point <- function(x) list(estimate = figure(x))
normal <- function(level) qnorm((1 + level) / 2)
spread <- function(y, v, q) if (is.finite(y)) interval(y + c(0, -q, q) * sqrt(v)) else point(y)
log_spread <- function(r, v, q) if (is.finite(log(r))) interval(r * exp(c(0, -q, q) * sqrt(v))) else point(r)
chisq <- function(x, df) list(statistic = x[[1]], df = df, p = pchisq(x[[1]], df, lower.tail = FALSE))
rows <- function(m, keep) m[keep, , drop = FALSE]
both_groups <- function(m) rows(m, m[, 1] + m[, 2] > 0 & m[, 3] + m[, 4] > 0)
informative <- function(m) { m <- both_groups(m); rows(m, m[, 1] + m[, 3] > 0 & m[, 2] + m[, 4] > 0) }
both_times <- function(m) m[, 2] > 0 & m[, 4] > 0
parts <- function(m) {
  m <- m + 0  # R's integers overflow
  list(a = m[, 1], b = m[, 2], c = m[, 3], d = m[, 4], n1 = m[, 1] + m[, 2], n0 = m[, 3] + m[, 4], n = rowSums(m))
}
odds_only <- function(x) list(odds_ratio = x$odds_ratio, risk_ratio = NA, risk_difference = NA)

# Where a falling function crosses zero, or the end nearest to it. Works on vectors, to the last bit.
bisect <- function(f, low, high) {
  for (step in 1:64) {
    middle <- (low + high) / 2
    above <- f(middle) > 0
    low <- ifelse(above, middle, low); high <- ifelse(above, high, middle)
  }
  (low + high) / 2
}

## Several levels -------------------------------------------------------------------------------

mantel_haenszel <- function(m, level = 0.95) with(parts(both_groups(m)), {
  z <- normal(level)
  r <- a * d / n; s <- b * c / n; p <- (a + d) / n; q <- (b + c) / n
  rbg <- (sum(p * r) / sum(r)^2 + sum(p * s + q * r) / (sum(r) * sum(s)) + sum(q * s) / sum(s)^2) / 2
  top <- sum(a * n0 / n); bottom <- sum(c * n1 / n); w <- sum(n1 * n0 / n)
  greenland <- sum(((a + c) * n1 * n0 - a * c * n) / n^2) / (top * bottom)
  difference <- (top - bottom) / w
  sato <- (difference * sum((n1^2 * c - n0^2 * a + n1 * n0 * (n0 - n1) / 2) / n^2) +
             sum((a * d + b * c) / (2 * n))) / w^2
  list(odds_ratio = log_spread(sum(r) / sum(s), rbg, z), risk_ratio = log_spread(top / bottom, greenland, z),
       risk_difference = spread(difference, sato, z))
})

rate_ratio <- function(m, level = 0.95) with(parts(rows(m, both_times(m))), {
  time <- b + d; top <- sum(a * d / time); bottom <- sum(c * b / time)
  log_spread(top / bottom, sum((a + c) * b * d / time^2) / (top * bottom), normal(level))
})

# u' V^- u, on as many degrees of freedom as V has rank.
quadratic <- function(u, v) {
  e <- eigen(v, symmetric = TRUE); keep <- e$values > 1e-10 * e$values[1]
  chisq(sum(crossprod(e$vectors[, keep, drop = FALSE], u)^2 / e$values[keep]), sum(keep))
}
multinomial <- function(p) diag(p, length(p)) - tcrossprod(p)

# `across` and `down` hold scores (one row) or indicators, for the exposure and the outcome.
generalised_cmh <- function(cube, across, down) {
  u <- 0; v <- 0
  for (k in seq_len(dim(cube)[3])) {
    x <- cube[, , k]; n <- sum(x)
    if (n < 2) next
    p <- rowSums(x) / n; q <- colSums(x) / n
    u <- u + c(across %*% (x - n * outer(p, q)) %*% t(down))
    v <- v + n^2 / (n - 1) * kronecker(down %*% multinomial(q) %*% t(down), across %*% multinomial(p) %*% t(across))
  }
  quadratic(u, v)
}

# The outcome's first level is the cases.
exposure_levels <- function(cube, scores, design, level) {
  labels <- dimnames(cube)[[1]]
  against <- function(j) {
    out <- mantel_haenszel(cbind(cube[j, 1, ], cube[j, 2, ], cube[1, 1, ], cube[1, 2, ]), level)
    list(label = labels[j], mantel_haenszel = if (design == "case-control") odds_only(out) else out)
  }
  list(levels = lapply(seq_along(labels)[-1], against),
       tests = list(trend = generalised_cmh(cube, t(scores), t(1:0)),
                    general_association = generalised_cmh(cube, diag(length(labels)), t(1:0))))
}

# `cases` and `time` are level x stratum. Given its total, a stratum's cases are multinomial.
rate_levels <- function(cases, time, scores, level) {
  u <- 0; v <- 0
  for (k in which(colSums(time) > 0)) {
    p <- time[, k] / sum(time[, k]); total <- sum(cases[, k])
    u <- u + cases[, k] - total * p; v <- v + total * multinomial(p)
  }
  against <- function(j) list(label = rownames(cases)[j], mantel_haenszel = list(
    rate_ratio = rate_ratio(cbind(cases[j, ], time[j, ], cases[1, ], time[1, ]), level)))
  list(levels = lapply(2:nrow(cases), against),
       tests = list(trend = quadratic(sum(scores * u), scores %*% v %*% scores), general_association = quadratic(u, v)))
}

outcome_levels <- function(cube, scores, outcome_scores = seq_len(dim(cube)[2])) list(tests = list(
  correlation = generalised_cmh(cube, t(scores), t(outcome_scores)),
  row_mean_scores = generalised_cmh(cube, diag(dim(cube)[1]), t(outcome_scores)),
  general_association = generalised_cmh(cube, diag(dim(cube)[1]), diag(dim(cube)[2]))))

## Score intervals and Zelen's test -------------------------------------------------------------

score_intervals <- function(m, level = 0.95) with(parts(both_groups(m)), {
  z <- normal(level); w <- n1 * n0 / n; w <- w / sum(w)
  r1 <- sum(w * a / n1); r0 <- sum(w * c / n0)
  share <- function(count, p) ifelse(count == 0, 0, count / pmax(p, 1e-300))
  # Z for the hypothesis p1 = slope * p0 + shift, with the risks fitted under it.
  statistic <- function(slope, shift) {
    gradient <- function(p) slope * (share(a, slope * p + shift) - share(b, 1 - slope * p - shift)) +
      share(c, p) - share(d, 1 - p)
    p0 <- bisect(gradient, rep(max(0, -shift), length(n)), rep(min(1, (1 - shift) / slope), length(n)))
    p1 <- slope * p0 + shift
    v <- sum(w^2 * (p1 * (1 - p1) / n1 + slope^2 * p0 * (1 - p0) / n0) * n / (n - 1))
    (r1 - slope * r0 - shift) / sqrt(max(v, 1e-300))
  }
  out <- list(risk_difference = interval(c(r1 - r0, bisect(function(x) statistic(1, x) - z, -1, r1 - r0),
                                           bisect(function(x) statistic(1, x) + z, r1 - r0, 1))))
  if (r1 + r0 > 0) {
    centre <- min(max(log(r1 / r0), -20), 20)
    out$risk_ratio <- interval(c(r1 / r0,
      if (r1 == 0) 0 else exp(bisect(function(x) statistic(exp(x), 0) - z, -20, centre)),
      if (r0 == 0) Inf else exp(bisect(function(x) statistic(exp(x), 0) + z, centre, 20))))
  }
  # The variance of an arm's pooled risk at its lower and at its upper stratified Wilson limit.
  at_limits <- function(x, size) {
    p <- x / size; v <- w^2 * p * (1 - p) / size
    q <- z * sqrt(sum(v)) / sum(sqrt(v))
    ends <- sapply(c(-1, 1), function(side) sum(w * (x + q^2 / 2 + side * q * sqrt(x * (1 - p) + q^2 / 4)) / (size + q^2)))
    sum(w^2 / size) * ends * (1 - ends)
  }
  both <- at_limits(a, n1) + rev(at_limits(c, n0))
  if (!anyNA(both)) out$newcombe_risk_difference <- interval(r1 - r0 + c(0, -z, z) * sqrt(c(0, both)))
  out
})

# Walks the strata, keeping each distinct pair of running total and log weight, and how many paths reach it.
zelen <- function(m) with(parts(informative(m)), {
  low <- pmax(0, a + c - n0); high <- pmin(n1, a + c)
  weight <- function(k, x) lchoose(n1[k], x) + lchoose(n0[k], a[k] + c[k] - x)
  total <- 0; logs <- 0; paths <- 1
  for (k in seq_along(n)) {
    x <- low[k]:high[k]; later <- seq_along(n) > k
    total <- outer(total, x, "+"); logs <- outer(logs, weight(k, x), "+"); paths <- rep(paths, length(x))
    open <- which(total + sum(low[later]) <= sum(a) & total + sum(high[later]) >= sum(a))
    open <- open[order(total[open], logs[open])]
    first <- c(TRUE, diff(total[open]) != 0 | diff(logs[open]) > 1e-11)
    paths <- rowsum(paths[open], cumsum(first))[, 1]; total <- total[open][first]; logs <- logs[open][first]
  }
  mass <- paths * exp(logs - max(logs))
  list(p = sum(mass[logs <= sum(weight(seq_along(n), a)) + 1e-7]) / sum(mass))
})

## Surveys --------------------------------------------------------------------------------------

# `people` has stratum, exposed, ill, and any of w, psu, s. A row with a blank stays in the design and adds nothing.
surveyed <- function(people, level = 0.95) {
  column <- function(name, otherwise) if (name %in% names(people)) people[[name]] else otherwise
  frame <- data.frame(w = column("w", 1), s = column("s", 1), psu = column("psu", seq_len(nrow(people))))
  strata <- sort(unique(people$stratum)); k <- seq_along(strata)
  cell <- paste0(c("a", "b", "c", "d")[4 - 2 * people$exposed - people$ill], match(people$stratum, strata))
  totals <- c(outer(c("a", "b", "c", "d"), k, paste0))
  for (name in totals) frame[[name]] <- as.numeric(cell == name)
  design <- survey::svydesign(~psu, strata = ~s, weights = ~w, data = frame, nest = TRUE)
  over <- function(term) paste0("(", paste(sapply(k, function(i) gsub("#", i, paste0(term, "/(a#+b#+c#+d#)"))), collapse = "+"), ")")
  top <- over("a#*(c#+d#)"); bottom <- over("c#*(a#+b#)")
  fit <- survey::svycontrast(survey::svytotal(reformulate(totals), design), lapply(list(
    or = sprintf("log(%s/%s)", over("a#*d#"), over("b#*c#")), rr = sprintf("log(%s/%s)", top, bottom),
    rd = sprintf("(%s-%s)/%s", top, bottom, over("(a#+b#)*(c#+d#)"))), str2lang))
  y <- coef(fit); v <- diag(vcov(fit)); q <- qt((1 + level) / 2, survey::degf(design))
  list(mantel_haenszel = list(odds_ratio = log_spread(exp(y[[1]]), v[[1]], q),
                              risk_ratio = log_spread(exp(y[[2]]), v[[2]], q), risk_difference = spread(y[[3]], v[[3]], q)))
}

## Standardised rates ---------------------------------------------------------------------------

smr <- function(m, level = 0.95) with(parts(rows(m, both_times(m))), {
  tail <- (1 - level) / 2; observed <- sum(a); expected <- sum(b * c / d)
  append(list(observed = observed, expected = expected),
         interval(c(observed, qgamma(tail, observed), qgamma(1 - tail, observed + 1)) / expected))
})

gamma_rates <- function(m, standard, level = 0.95) {
  keep <- both_times(m); tail <- (1 - level) / 2
  one <- function(cases, time) {
    w <- standard[keep] / sum(standard[keep]) / time
    y <- sum(w * cases); v <- sum(w^2 * cases)
    limit <- function(p, mean, variance) if (mean == 0) 0 else qgamma(p, mean^2 / variance, rate = mean / variance)
    interval(c(y, limit(tail, y, v), limit(1 - tail, y + max(w), v + max(w)^2)))
  }
  list(exposed_gamma = one(m[keep, 1], m[keep, 2]), unexposed_gamma = one(m[keep, 3], m[keep, 4]))
}
