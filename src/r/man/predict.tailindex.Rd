\name{predict.tailindex}
\alias{predict.tailindex}
\alias{predict.tail_risk}
\title{Estimates and Risk Measures at Points}
\description{Evaluates a fit at new points, on a grid, or at its own observations.}
\usage{
\method{predict}{tailindex}(object, newdata = NULL, ..., grid = NULL, p = NULL,
        return_period = NULL, per_year = NULL, shortfall = NULL,
        exceedance = NULL, no_count = FALSE)

\method{predict}{tail_risk}(object, newdata = NULL, ..., grid = NULL, p = NULL,
        return_period = NULL, per_year = NULL, shortfall = NULL,
        exceedance = NULL, return_period_of = NULL)
}
\arguments{
\item{object}{A fit from \code{\link{tailindex}} or \code{\link{tail_risk}}.}
\item{newdata}{A data frame of points. It holds each covariate under its name in results, such as \code{date_day} or
  \code{log(x)}, or else the variables that the formula takes it from. Without it and \code{grid}, the points are the
  observations.}
\item{\dots}{Must be empty. To change the level of the intervals or another option, \code{update} the fit.}
\item{grid}{\code{TRUE} for a grid in round steps over the data. Or the number of points over each covariate's range:
  one number, or one for each, in order or by name. Or a list of evenly spaced coordinates for each, as results show
  them. The last covariate varies fastest. A fine grid is faster than the same points in \code{newdata}.}
\item{p, return_period, per_year, shortfall, exceedance, return_period_of}{Measures in place of the fit's, as in
  \code{\link{tail_risk}}. The fit's \code{per_year} is kept unless another is given.}
\item{no_count}{\code{TRUE} leaves \code{m} missing where \code{k} is fixed. Counting a window can cost more than its
  estimate.}
}
\value{
A data frame with a row for each point, and the columns of the command \command{tailindex}. Its attribute
\code{"findings"} holds the \link[=tailindex-conditions]{findings} at these points, which are also raised as warnings.
\item{the covariates}{After any transformation.}
\item{m, k, threshold}{The observations in the window, the number used, and the next largest response. For the lower
  tail the threshold is on the negated scale. A risk model has none of these.}
\item{status}{A factor: \code{ok}, or the first of the reasons below that applies.}
\item{hill, hill_se, hill_lo, hill_hi}{For each estimator: the tail index, its standard error and its interval.}
\item{q_0.001, q_0.001_lo, q_0.001_hi}{For each measure: its value and its interval. From \code{tailindex} the
  estimator's name comes first, as in \code{hill_q_0.001}.}
\item{runs, radius}{With \code{time}, the runs among the extremes; with \code{neighbors}, the window's size.}

A point without an estimate is no error. It has \code{NA} and one of these statuses:
\tabular{ll}{
\code{invalid_point} \tab A coordinate is missing or infinite, or a latitude is beyond 90 degrees. \cr
\code{too_few_points} \tab The window has no more than \code{k} observations, or \code{k} is 0. \cr
\code{nonpositive_threshold} \tab The threshold is 0 or below. \cr
\code{tied_tail} \tab The \code{k + 1} largest responses are equal. \cr
\code{k_too_small} \tab For one of the estimators, or for the check. \cr
\code{far_from_data} \tab Of a risk model. The values are there, but are those of the nearest data.
}
}
\examples{
set.seed(1)
requests <- data.frame(load = rlnorm(20000))
requests$ms <- 10 * runif(20000)^-(0.2 + 0.3 * plogis(log(requests$load)))

fit <- tailindex(ms ~ log(load), requests, h = 0.5, k = 200)
predict(fit, data.frame(load = c(0.5, 2, 1000)))
predict(fit, list(load = 2), p = 0.001)
table(predict(fit, grid = TRUE)$status)
}
\keyword{models}
