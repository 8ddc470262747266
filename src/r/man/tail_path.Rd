\name{tail_path}
\alias{tail_path}
\alias{print.tail_path}
\alias{summary.tail_path}
\alias{plot.tail_path}
\title{Estimates at Every k}
\description{
Gives the Hill plot, and its like for the fit's other estimators, in the window at a point. Choose \code{k} where the
curves lie level and agree: small \code{k} is noisy, large \code{k} drifts, and saw teeth are rounding.
}
\usage{
tail_path(fit, newdata, k = NULL)

\method{print}{tail_path}(x, ...)
\method{summary}{tail_path}(object, ...)
\method{plot}{tail_path}(x, which = NULL, ...)
}
\arguments{
\item{fit}{From \code{\link{tailindex}}. It gives the data and every option but \code{k} and a chosen \code{widen}.}
\item{newdata}{One or more points, as for \code{\link[=predict.tailindex]{predict}}.}
\item{k}{The largest \code{k}. By default a path runs through the whole window. If the fit has a \code{time}, the cost
  grows with its square.}
\item{x, object}{A path.}
\item{which}{The columns to draw, as for \code{\link{plot.tailindex}}.}
\item{\dots}{For \code{\link{print.data.frame}} or \code{\link[graphics]{plot.default}}.}
}
\value{
A data frame of class \code{"tail_path"}, with a row for each point and each \code{k}. It has the columns of
\code{predict}, and then \code{spacing}, which is \eqn{k \log(Z_k / Z_{k+1})}{k log(Z(k) / Z(k+1))}. A point with no
possible \code{k} has one row, whose status says why. Any part taken with \code{[} is a plain data frame.

\code{summary} gives the rows at \code{k} = 10, 20, 50, 100 and so on. \code{plot} draws a panel for each point, at most
12, with a dotted line at the fit's own \code{k}.
}
\examples{
set.seed(1)
d <- data.frame(x = runif(20000))
d$y <- (1 / runif(20000) - 1)^0.5        # Burr's law: Hill drifts as k grows

fit <- tailindex(y ~ x, d, h = 0.1, k = 200, estimator = c("hill", "hz"))
path <- tail_path(fit, data.frame(x = 0.5), k = 1500)
summary(path)[c("k", "hill", "hz")]
plot(path)
}
\keyword{models}
