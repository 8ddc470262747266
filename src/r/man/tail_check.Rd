\name{tail_check}
\alias{tail_check}
\alias{print.tail_check}
\alias{summary.tail_check}
\alias{print.summary.tail_check}
\alias{plot.tail_check}
\title{Test Windows Against a Pareto Tail}
\description{
In a Pareto tail the rescaled log-spacings of the largest responses are independent and exponential. This tests them in
each window of a fit. If far more windows are rejected than the level allows, try a smaller \code{k}, then a smaller
\code{h}; if that does not help, the tail may not be heavy.
}
\usage{
tail_check(fit, newdata = NULL, grid = is.null(newdata), ties = NULL,
           rounding_step = NULL, seed = NULL)

\method{print}{tail_check}(x, ...)
\method{summary}{tail_check}(object, level = 0.95, ...)
\method{plot}{tail_check}(x, ...)
}
\arguments{
\item{fit}{From \code{\link{tailindex}}, without censored responses. It gives the data and the windows.}
\item{newdata, grid}{The points, as for \code{\link[=predict.tailindex]{predict}}; by default a grid over the data.}
\item{ties}{\code{"spread"} (the default) first moves tied responses at random within their rounding step; or
  \code{"keep"}.}
\item{rounding_step}{What the responses were rounded to. By default it is read off the data.}
\item{seed}{A whole number from 1, which picks the spreading. R's generator is not used.}
\item{x, object}{A check.}
\item{level}{A window is rejected if its p-value is below \code{1 - level}.}
\item{\dots}{For \code{\link{print.data.frame}} or \code{\link[graphics]{plot.histogram}}.}
}
\details{
Read both tests: the first ignores the order of the spacings, and so misses an exponential tail. Both assume independent
observations, and need \code{k} of at least 15. Windows overlap, so the share that is rejected varies more than their
number suggests.
}
\value{
A data frame of class \code{"tail_check"}. After the point, \code{m}, \code{k}, \code{threshold} and \code{status} come:
\item{chi2, df, p_value}{Pearson's test of the spacings against the exponential law.}
\item{trend, trend_p_value}{A standard normal score, positive where the tail gets lighter towards its end, and its
  two-sided p-value.}
Any part taken with \code{[} is a plain data frame.

\code{summary} gives a list with the number of windows \code{tested}, the number \code{rejected} by each test, the count
of each \code{status}, and the \code{rounding} that was undone. \code{plot} draws the histogram of \code{chi2} under its
density.
}
\examples{
set.seed(1)
d <- data.frame(x = runif(20000), pareto = runif(20000)^-0.5, light = rexp(20000))

check <- tail_check(tailindex(pareto ~ x, d, h = 0.01, k = 100))
summary(check)
plot(check)

doubtful <- suppressWarnings(tailindex(light ~ x, d, h = 0.01, k = 100))
summary(tail_check(doubtful))
}
\keyword{htest}
