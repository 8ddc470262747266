# The methods for plot(). They decide what to draw; drawing.R draws it.

plot.tailindex <- function(x, which = NULL, fixed = NULL, ...) {
  points <- plot_points(x, fixed)
  plan <- plan_job(x, "estimate", points, list(no_count = !any(which == "m")))$plan
  plot_fit(x, points, run_plan(plan, points), which, list(...))
}

plot.tail_risk <- function(x, which = NULL, fixed = NULL, ...) {
  if (length(point_covariates(x))) {
    points <- plot_points(x, fixed)
    return(plot_fit(x, points, run_plan(plan_risk(x), points), which, list(...)))
  }
  # The one result is a level line along the covariate that it is the average over.
  ends <- rbind(vapply(x$x, range, c(0, 0)), 2)
  plot_fit(x, ends, lapply(run_plan(plan_risk(x), list()), rep, 2), which, list(...))
}

# The engine's grid, made fine enough to look smooth, with one point on each axis that is held fixed.
plot_points <- function(fit, fixed) {
  require_format(fit)
  covariates <- point_covariates(fit)
  if (length(fixed) && (is.null(names(fixed)) || !all(names(fixed) %in% names(covariates)))) {
    fail("`fixed` must be a list with names among ", listing(names(covariates)), ".")
  }
  grid <- grid_for(fit, TRUE)
  for (name in names(fixed)) grid[, name] <- c(rep(fixed_coordinate(covariates[[name]], fixed[[name]]), 2), 1)
  free <- colnames(grid)[grid[3, ] > 1]
  if (!length(free) %in% 1:2) {
    fail("A plot is over one or two covariates, but ", length(free), " vary. `fixed` holds others at a value.")
  }
  # A covariate with few values, such as the month, keeps them.
  fine <- Filter(function(name) length(unique(fit$x[[name]])) > grid[3, name], free)
  grid[3, fine] <- if (length(free) == 1) 500 else 200
  grid
}

fixed_coordinate <- function(covariate, value) {
  if (length(value) != 1 || is.na(value)) fail("`fixed` must have one value for `", covariate$name, "`.")
  shown_coordinates(covariate, value)
}

plot_fit <- function(fit, grid, columns, which, given) {
  which <- columns_to_draw(columns, which)
  free <- colnames(grid)[grid[3, ] > 1]
  axes <- lapply(free, function(name) c(fit$covariates[[name]], list(values = axis_values(unname(grid[, name])))))
  if (length(axes) == 2) {
    draw_map(axes, columns[[which[1]]], which[1], sphere = is_sphere(fit), given)
  } else if (all(unit_of(which) == "response")) {
    # Rows lie at all values of a covariate that is held fixed, so they do not belong with such a curve.
    rows <- if (ncol(grid) == 1) extreme_rows(fit, free)
    draw_curves(axes[[1]], columns, which, fit$response, rows, given)
  } else {
    draw_curves(axes[[1]], columns, which, axis_label(which), NULL, given)
  }
  invisible(as_result(fit, point_columns(grid), columns[!names(columns) %in% setdiff("m", which)]))
}

is_sphere <- function(fit) identical(tolower(fit$metric), "haversine")

# What columns are measured in, by the names that the engine gives them.
unit_of <- function(names) {
  unit <- ifelse(grepl("_|^(m|k|threshold|runs|radius|spacing)$", names), names, "index")
  unit[grepl("(^|_)p_", names)] <- "chance"
  unit[grepl("^rp_", names)] <- "years"
  unit[grepl("(^|_)(q|rl|es)_", names)] <- "response"
  unit
}

axis_label <- function(which) if (all(unit_of(which) == "index")) "tail index" else paste(which, collapse = ", ")

estimators_in <- function(columns) names(columns)[paste0(names(columns), "_se") %in% names(columns)]

# By default, the first measure and those in its unit; without measures, the estimators.
columns_to_draw <- function(columns, which) {
  known <- names(Filter(is.numeric, columns))
  if (is.null(some_words(which, "which"))) {
    measures <- setdiff(known[paste0(known, "_lo") %in% known], estimators_in(columns))
    return(if (length(measures)) measures[unit_of(measures) == unit_of(measures[1])] else estimators_in(columns))
  }
  if (!all(which %in% known)) fail("`which` must be among ", listing(known), ".")
  which
}

# Enough of the most extreme rows to judge a curve by, and too few to hide it.
extreme_rows <- function(fit, covariate) {
  count <- min(200, ceiling(length(fit$y) / 20))
  rows <- head(order(fit$y, decreasing = !identical(tolower(fit$tail), "lower")), count)
  list(x = fit$x[[covariate]][rows], y = fit$y[rows])
}

plot.tail_path <- function(x, which = NULL, ...) {
  paths <- lapply(path_rows(x), function(rows) x[rows, ])
  if (length(paths) > 12) fail("A plot holds at most 12 paths, but there are ", length(paths), ".")
  if (length(paths) > 1) {
    before <- par(mfrow = rev(n2mfrow(length(paths))), mar = c(4, 4, 2, 1))
    on.exit(par(before))
  }
  which <- columns_to_draw(plain(x), which)
  for (path in paths) {
    point <- vapply(path[1, path_covariates(x), drop = FALSE], format, "", digits = 4)
    given <- modifyList(list(main = paste(names(point), "=", point, collapse = ", ")), list(...))
    path <- path[seq_len(max(0, which(path$status == "ok"))), ]
    # At the first few k estimates swing widely, and must not set the scale.
    settled <- path$k > min(10, nrow(path) / 2)
    if (!nrow(path) && length(paths) > 1) {
      plot.new()
      title(given$main, xlab = "no estimate")
    } else {
      draw_curves(list(name = "k", values = path$k), path, which, axis_label(which), NULL, given, settled)
      abline(v = c(attr(x, "fitted_k"), attr(x, "fitted_fraction") * path$m[1]), lty = "dotted")
    }
  }
  invisible(x)
}

plot.tail_check <- function(x, ...) {
  tested <- x[x$status %in% "ok", ]
  if (!nrow(tested)) fail("No window could be checked, so there is nothing to draw.")
  bars <- hist(tested$chi2, breaks = pretty(c(0, tested$chi2), 20), plot = FALSE)
  # With a fraction for k the degrees of freedom may differ between windows, and the law is then a mixture.
  shares <- table(tested$df) / nrow(tested)
  at <- seq(0, max(bars$breaks), length.out = 300)
  density <- outer(at, as.double(names(shares)), dchisq) %*% as.vector(shares)
  usual <- list(
    main = "", xlab = expression(chi^2), ylim = c(0, max(bars$density, density)), col = "grey85", border = "white"
  )
  do.call(plot, c(list(bars, freq = FALSE), modifyList(usual, list(...))), quote = TRUE)
  lines(at, density, lwd = 2, col = curve_colours[1])
  legend("topright", "for a Pareto tail", lwd = 2, col = curve_colours[1], bty = "n")
  invisible(x)
}
