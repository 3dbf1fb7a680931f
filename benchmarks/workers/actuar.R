# Time actuar's quantile. Each line of input is a request, written as an R list;
# each reply is one line, as in serve.py. Without a grid, actuar gets its defaults.

suppressMessages(library(actuar))

claim_size <- function(family, p) switch(family,
  Lognormal = list(cdf = function(x) plnorm(x, p[1], p[2]),
                   lev = function(x) levlnorm(x, p[1], p[2])),
  Gamma = list(cdf = function(x) pgamma(x, p[1], scale = p[2]),
               lev = function(x) levgamma(x, p[1], scale = p[2])),
  Pareto = list(cdf = function(x) ppareto(x, p[1], p[2]),
                lev = function(x) levpareto(x, p[1], p[2])))

panjer <- function(family, p, fx, ...) switch(family,
  Poisson = aggregateDist("recursive", "poisson", fx, lambda = p[1], ...),
  NegativeBinomial = aggregateDist("recursive", "negative binomial", fx,
                                   size = p[1], prob = 1 / (1 + p[2]), ...))

find_quantile <- function(count, size, level, points = 0, end = 0, method = "") {
  X <- claim_size(size[[1]], unlist(size[[2]]))
  cdf <- X$cdf
  lev <- X$lev
  p <- unlist(count[[2]])
  if (points == 0) {
    # The recursion stops after 500 steps by default, so larger claims would not be read.
    return(quantile(panjer(count[[1]], p, discretize(cdf, from = 0, to = 501)), level))
  }
  step <- end / points
  fx <- discretize(cdf, from = 0, to = end, step = step, method = method, lev = lev)

  # Where P(S = 0) would underflow, the manual's cure is to split the portfolio and convolve.
  halvings <- if (count[[1]] == "Poisson") max(0, ceiling(log2(p[1] * (1 - fx[1]) / 700))) else 0
  last <- points
  if (halvings > 0) {
    p[1] <- p[1] / 2^halvings
    last <- ceiling(points - 0.95 * (2^halvings - 1) * p[1] * lev(end) / step)
  }
  Fs <- panjer(count[[1]], p, fx, x.scale = step, convolve = halvings, maxit = last)

  x <- knots(Fs)
  heights <- Fs(x)
  k <- which.max(heights >= level)
  if (k == 1) return(NaN)
  x[k] + step * (0.5 - (heights[k] - level) / (heights[k] - heights[k - 1]))
}

now <- function() as.numeric(Sys.time())
cpu <- function() sum(proc.time()[1:2])
input <- file("stdin", "r")
while (length(line <- readLines(input, 1))) {
  request <- eval(str2lang(line))
  stop_at <- now() + request$repeat_for
  request$repeat_for <- NULL
  times <- c()
  cpu_at_start <- cpu()
  warned <- 0
  failure <- ""
  note_warning <- function(w) { warned <<- 1; invokeRestart("muffleWarning") }
  note_failure <- function(e) { failure <<- gsub("\\s+", " ", conditionMessage(e)); NaN }
  repeat {
    began <- now()
    value <- tryCatch(withCallingHandlers(do.call(find_quantile, request), warning = note_warning),
                      error = note_failure)
    times <- c(times, now() - began)
    if (nzchar(failure) || now() >= stop_at) break
  }
  used <- cpu() - cpu_at_start  # in whole milliseconds, so too coarse for a short run
  best <- min(times, if (used > 0.01) used / length(times))
  cat(sprintf("%.17g %g %d %s\n", if (is.na(value)) NaN else value, best, warned, failure))
  flush(stdout())
}
