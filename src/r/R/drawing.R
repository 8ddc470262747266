# Curves and maps in base graphics. An axis is a covariate with its `values`. `given` are the user's arguments for
# plot() or image(), which win over ours. No parameter of the device is changed, so the user can add to a picture.

# Okabe and Ito's colours, which the colour-blind can tell apart; the darker ones first.
curve_colours <- unname(palette.colors(9)[c(6, 7, 4, 8, 2, 3, 1)])

finite <- function(values) values[is.finite(values)]

# Positive values that span a factor of 30 get a logarithmic scale, as in the command's pictures.
wants_log <- function(values, name) {
  unit_of(name) %in% c("response", "chance", "years") && min(values) > 0 && max(values) > 30 * min(values)
}

require_values <- function(values) {
  if (!length(values)) fail("No point has a value, so there is nothing to draw. predict() gives the statuses.")
  values
}

draw_curves <- function(axis, columns, which, label, rows, given, scaled = TRUE) {
  part <- function(suffix) lapply(paste0(which, suffix), function(name) columns[[name]])
  shown_values <- function(parts) finite(unlist(lapply(parts, `[`, scaled)))
  values <- c(require_values(shown_values(part(""))), rows$y)
  ends <- shown_values(c(part("_lo"), part("_hi")))
  log <- if (is.null(given$log)) wants_log(c(values, ends[ends > 0]), which[1]) else grepl("y", given$log)
  colours <- rep_len(if (is.null(given[["col"]])) curve_colours else given[["col"]], length(which))

  dev.hold()
  on.exit(dev.flush())
  usual <- list(xlab = axis$name, ylab = label, log = if (log) "y" else "", ylim = curve_limits(values, ends, log))
  frame <- list(x = range(axis$values), y = usual$ylim, type = "n", xaxt = "n")
  do.call(plot, modifyList(c(frame, usual), given), quote = TRUE)
  if (is.null(given$xaxt) && !isFALSE(given$axes)) draw_axis(axis, 1)
  Map(draw_band, list(axis$values), part("_lo"), part("_hi"), colours)
  if (!is.null(rows)) points(rows, pch = 16, cex = 0.5, col = "grey40")
  width <- c(given$lwd, 2)[1]
  Map(lines, list(axis$values), part(""), col = colours, lwd = width)
  legend("topright", which, col = colours, lwd = width, bty = "n", ncol = min(length(which), 2))
}

# A band that dwarfs its curve runs off the picture, so that the curve stays readable.
curve_limits <- function(values, ends, log) {
  if (log) return(exp(curve_limits(log(values[values > 0]), log(ends[ends > 0]), FALSE)))
  core <- range(values)
  reach <- max(diff(core), 2 * median(abs(c(ends, core) - mean(core))))
  limits <- range(core, pmin(pmax(ends, core[1] - reach), core[2] + reach))
  limits + c(0, 0.1 * diff(limits)) # Room for the legend.
}

# The band breaks where there is no interval. An infinite end is drawn at the edge.
draw_band <- function(x, low, high, colour) {
  if (is.null(low)) return(invisible())
  edges <- range(grconvertY(0:1, "npc"))
  inside <- function(values) pmin(pmax(values, edges[1]), edges[2])
  known <- !is.na(low + high)
  for (run in split(which(known), cumsum(!known)[known])) {
    polygon(c(x[run], rev(x[run])), inside(c(low[run], rev(high[run]))), col = adjustcolor(colour, 0.2), border = NA)
  }
}

draw_axis <- function(axis, side) {
  part <- c(axis$part, "")[1]
  if (part == "day") {
    # The first days of the months, and of the next year.
    starts <- cumsum(c(1, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31))
    axis(side, starts, labels = FALSE)
    axis(side, starts[-13] + 15, month.abb, tick = FALSE, gap.axis = 0.25, las = 1)
  } else if (part == "month") {
    axis(side, 1:12, month.abb, gap.axis = 0.25, las = 1)
  } else if (part == "date") {
    ticks <- pretty(shown(axis, range(axis$values)))
    axis(side, as_date_part(ticks, "date", NULL, axis$name), attr(ticks, "labels"))
  } else {
    axis(side)
  }
}

# `values` run with the second axis fastest. On the sphere that is the longitude, which goes across.
draw_map <- function(axes, values, name, sphere, given) {
  cells <- matrix(as.double(values), length(axes[[2]]$values))
  if (sphere) axes <- rev(axes) else cells <- t(cells)
  known <- require_values(finite(values))
  log <- wants_log(known, name)
  scale <- if (log) log10 else identity
  limits <- scale(if (is.null(given$zlim)) range(known) else given$zlim)
  if (limits[1] == limits[2]) limits <- limits + c(-0.5, 0.5)
  usual <- list(
    x = axes[[1]]$values, y = axes[[2]]$values, z = scale(cells), col = hcl.colors(100), main = name,
    xlab = axes[[1]]$name, ylab = axes[[2]]$name, xaxt = "n", yaxt = "n",
    useRaster = dev.capabilities("rasterImage")$rasterImage %in% "yes",
    asp = if (sphere) 1 / cospi(mean(axes[[2]]$values) / 180) else NA
  )
  settings <- modifyList(usual, given)
  settings$zlim <- limits

  dev.hold()
  on.exit(dev.flush())
  do.call(image, settings, quote = TRUE)
  if (is.null(given$xaxt) && !isFALSE(given$axes)) draw_axis(axes[[1]], 1)
  if (is.null(given$yaxt) && !isFALSE(given$axes)) draw_axis(axes[[2]], 2)
  box()
  draw_colour_bar(limits, settings[["col"]], log)
}

# It is narrow enough for the default margin on the right.
draw_colour_bar <- function(limits, colours, log) {
  line <- par("csi") * par("mex")
  sides <- grconvertX(grconvertX(1, "npc", "inches") + c(0.3, 0.9) * line, "inches")
  steps <- grconvertY(seq(0, 1, length.out = length(colours) + 1), "npc")
  rect(sides[1], head(steps, -1), sides[2], steps[-1], col = colours, border = colours, xpd = NA)
  ticks <- axisTicks(limits, log)
  at <- grconvertY(((if (log) log10(ticks) else ticks) - limits[1]) / diff(limits), "npc")
  axis(4, at, ticks, pos = sides[2], lwd = 0, lwd.ticks = 1, tcl = -0.15, mgp = c(0, 0.1, 0), cex.axis = 0.8)
}
