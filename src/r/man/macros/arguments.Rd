% What tailindex() and tail_risk() say alike about their arguments.
\newcommand{\argFormula}{A response and covariates, as in \code{y ~ a + log(b)}. See \link{tailindex-terms} for dates, cycles and the sphere.}
\newcommand{\argData}{A data frame, list or environment. What it lacks is sought in the formula's environment.}
\newcommand{\argSubset}{The rows to use, as for \code{\link[stats]{lm}}.}
\newcommand{\argNaAction}{What to do with rows that have a missing value. If it is left out, \code{getOption("na.action")} is used, and a message counts the rows that are dropped.}
\newcommand{\argTail}{\code{"upper"} (the default) or \code{"lower"}, which is the upper tail of the negated response.}
\newcommand{\argCap}{A timeout or limit: a response at or beyond it is censored.}
\newcommand{\argCensored}{\code{TRUE} for each row whose response is only known to have been reached. It is sought in \code{data}, so name a column without quotes.}
\newcommand{\argLevel}{The confidence level of the intervals; by default 0.95.}
\newcommand{\argThreads}{The most threads to use; by default one for each processor. It changes no result.}
\newcommand{\argPerYear}{The observations in a year of one series, such as 365.25. Measures in years need it.}
