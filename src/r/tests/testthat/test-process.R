# A formula takes its environment along, and the tests' own would bring testthat with it.
portable <- function(text) as.formula(text, env = globalenv())
fits <- list(
  tailindex(portable("y ~ a + date_part(date, 'day')"), d, h = c(0.2, 90), k = 50),
  tail_risk(portable("y ~ a"), d, p = 0.01)
)
expected <- lapply(fits, predict, d[1:5, ])

test_that("a fit gives the same bits after it is saved and read", {
  file <- tempfile()
  saveRDS(fits, file)
  expect_identical(lapply(readRDS(file), predict, d[1:5, ]), expected)
})

test_that("fits that were saved in format 1 open", {
  # The file holds `data`, and `fits` that were made from it by their calls. It is never written again.
  saved <- readRDS(test_path("saved", "format-1.rds"))
  expect_identical(vapply(saved$fits, class, ""), c("tailindex", "tail_risk"))
  for (fit in saved$fits) {
    fresh <- quietly(eval(fit$call, saved))
    expect_identical(quietly(predict(fit, saved$data)), quietly(predict(fresh, saved$data)))
    expect_output(print(summary(fit)), "299 observations")
  }
})

test_that("a later format, or a damaged fit, is refused", {
  later <- modifyList(fits[[1]], list(format = 2L))
  refused(predict(later), "needs a later version")
  refused(print(later), "needs a later version")
  damaged <- unserialize(serialize(fits[[1]], NULL))
  damaged$y <- damaged$y[-1]
  expect_error(predict(damaged), "damaged")
})

test_that("fits go to a socket cluster and come back", {
  cluster <- parallel::makePSOCKcluster(1, master = "127.0.0.1", rscript_startup = call(".libPaths", .libPaths()))
  on.exit(parallel::stopCluster(cluster))
  parallel::clusterEvalQ(cluster, library(tailindex))
  expect_identical(parallel::parLapply(cluster, fits, predict, d[1:5, ]), expected)
  made <- parallel::clusterCall(cluster, tailindex, formula(fits[[1]]), d, h = c(0.2, 90), k = 50)[[1]]
  expect_identical(predict(made, d[1:5, ]), expected[[1]])
})

test_that("a forked child works until the parent has used the engine, and then gets advice", {
  printed <- in_new_process({
    rows <- data.frame(x = 1:100, y = 1:100)
    count <- function(...) nobs(suppressWarnings(tailindex(y ~ x, rows, h = 50, k = 5)))
    in_child <- function() {
      parallel::mccollect(parallel::mcparallel(tryCatch(count(), tailindex_fork_error = conditionMessage)))[[1]]
    }
    writeLines(format(c(in_child(), count())))
    writeLines(in_child())
  })
  expect_identical(printed[1:2], c("100", "100"))
  expect_match(printed[3], "parallel::makeCluster()", fixed = TRUE)
})

test_that("an interrupt cancels the work, and leaves the fit usable", {
  printed <- in_new_process({
    rows <- data.frame(x = runif(3e5), y = runif(3e5)^-0.5, t = 1:3e5)
    fit <- tailindex(y ~ x, rows, h = 0.5, k = 100, time = t, threads = 1)
    wide <- suppressWarnings(update(fit, k = 1e5))
    stopped <- function(work) {
      system(sprintf("(sleep 0.5; kill -INT %d)", Sys.getpid()), wait = FALSE)
      tryCatch(class(work), interrupt = function(condition) "interrupted")
    }
    # Left alone, each of these would outlast the process's time limit.
    writeLines(c(stopped(predict(wide)), stopped(tail_path(fit, list(x = 0.5)))))
    writeLines(format(predict(fit, list(x = 0.5))$m))
  })
  expect_identical(printed, c("interrupted", "interrupted", "300000"))
})

test_that("the engine's memory is freed with a fit", {
  printed <- in_new_process({
    Sys.setenv(TAILINDEX_MEMORY_MB = 64)
    rows <- data.frame(x = runif(1e5), y = runif(1e5)^-0.5)
    # Together they need several times the limit.
    for (i in 1:40) fit <- suppressWarnings(tailindex(y ~ x, rows, h = 0.1, k = 100, threads = 1))
    writeLines(format(i))
  })
  expect_identical(printed, "40")
})
