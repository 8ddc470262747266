\name{tailindex}
\alias{tailindex}
\alias{print.tailindex}
\alias{summary.tailindex}
\alias{print.summary.tailindex}
\alias{nobs.tailindex}
\title{Estimate the Conditional Tail Index}
\description{
Estimates the tail index \eqn{\gamma}{gamma} of a response at each value of its covariates, from the largest responses
in a window around that value. A response that is ten times rarer is \eqn{10^\gamma}{10^gamma} times larger, so
\eqn{\gamma}{gamma} is the shape \eqn{\xi}{xi} of other packages, not the Pareto exponent.
}
\usage{
tailindex(formula, data = NULL, h = NULL, k = NULL, subset, na.action,
          k_fraction = NULL, neighbors = NULL, metric = NULL, tail = NULL,
          cap = NULL, censored = NULL, time = NULL, estimator = NULL,
          rho = NULL, level = NULL, widen = NULL, p = NULL,
          return_period = NULL, per_year = NULL, shortfall = NULL,
          exceedance = NULL, at = NULL, threads = NULL)

\method{print}{tailindex}(x, ...)
\method{summary}{tailindex}(object, ...)
}
\arguments{
\item{formula}{\argFormula}
\item{data}{\argData}
\item{h}{The window's radius, in the covariates' units: one number, or one for each covariate, in order or by name.
  It is chosen if neither it nor \code{neighbors} is given.}
\item{k}{How many of a window's largest responses to use. The next one is the threshold. It is chosen if neither it nor
  \code{k_fraction} is given, and the choice may be a fraction.}
\item{subset}{\argSubset}
\item{na.action}{\argNaAction}
\item{k_fraction}{In place of \code{k}: its share of the observations in each window.}
\item{neighbors}{In place of \code{h}: each window is the smallest that holds this many observations. With it, \code{h}
  only scales the axes.}
\item{metric}{\code{"euclidean"} (the default), \code{"chebyshev"}, \code{"manhattan"}, or \code{"haversine"} for the
  sphere.}
\item{tail}{\argTail}
\item{cap}{\argCap}
\item{censored}{\argCensored}
\item{time}{The date or time of each row, sought in \code{data}. Intervals then allow for runs of extremes.}
\item{estimator}{Any of \code{"hill"} (the default), \code{"zipf"}, \code{"hz"}, \code{"opt"} and \code{"moment"}. Only
  the last serves a tail that is not heavy.}
\item{rho}{The negative second-order parameter of \code{"hz"} and \code{"opt"}, by default \eqn{-1}; or \code{"auto"}.}
\item{level}{\argLevel}
\item{widen}{Makes intervals reach this many times as far, to allow for bias. It is 1, or is chosen with \code{h} or
  \code{k}.}
\item{p, return_period, shortfall, exceedance}{Risk measures to derive from each estimate, as in
  \code{\link{tail_risk}}, which usually gives better ones. \code{h} and \code{k} are then chosen for them.}
\item{per_year}{\argPerYear}
\item{at}{A data frame of the points that matter, for which \code{h} and \code{k} are chosen and findings are sought. By
  default they are a grid over the data, which allows at most eight covariates.}
\item{threads}{\argThreads}
\item{x, object}{A fit.}
\item{\dots}{Not used.}
}
\details{
The window at a point holds the \eqn{m} observations whose distance from it is at most 1, once each covariate is divided
by its \code{h}. With their responses in falling order \eqn{Z_1, Z_2, \ldots}{Z(1), Z(2), ...}, an estimate is a
weighted mean of \eqn{i \log(Z_i / Z_{i+1})}{i log(Z(i) / Z(i+1))} over \eqn{i = 1, \ldots, k}{i = 1, ..., k}. Hill's
weights are equal. Zero and negative responses are allowed, as long as the threshold \eqn{Z_{k+1}}{Z(k+1)} is positive.

The fit indexes the data and settles the windows. \code{\link[=predict.tailindex]{predict}} gives the estimates.
Reasons to doubt them are raised as warnings: see \link{tailindex-conditions}.
}
\value{
An object of class \code{"tailindex"}, which can be \link[=tailindex-package]{saved}. Of its components, these are for
use:
\item{h, k, k_fraction, rho, widen}{As given or chosen, or \code{NULL} where they do not apply. Given back as arguments,
  they reproduce the fit.}
\item{chosen}{Which of \code{"h"}, \code{"k"}, \code{"rho"} and \code{"widen"} were chosen.}
\item{findings}{A data frame of \code{code}, \code{share} and \code{message}.}
\item{call, formula, na.action}{As for other models, so \code{update}, \code{formula} and \code{na.action} work, as does
  \code{nobs}.}

\code{summary} estimates at up to 1,000 observations, spread evenly through the rows. It gives a list with the
\code{quartiles} of each column, and the count of each \code{status}.
}
\references{
L. Gardes and S. Girard, \emph{A moving window approach for nonparametric estimation of the conditional tail index}.
}
\seealso{
\code{\link{predict.tailindex}}, \code{\link{plot.tailindex}}, and \code{\link{tail_path}} and \code{\link{tail_check}}
to judge the choice of \code{h} and \code{k}.
}
\examples{
set.seed(1)
claims <- data.frame(a = runif(20000), b = runif(20000))
claims$y <- runif(20000)^-(0.2 + 0.6 * claims$a)

fit <- tailindex(y ~ a + b, claims)
summary(fit)
predict(fit, data.frame(a = c(0.25, 0.75), b = 0.5))   # truly 0.35 and 0.65

own <- tailindex(y ~ a + b, claims, h = c(a = 0.1, b = 0.5), k = 200,
                 estimator = c("hill", "zipf"))
plot(own, fixed = list(b = 0.5))
abline(0.2, 0.6, lty = "dashed")
}
\keyword{models}
\keyword{nonparametric}
