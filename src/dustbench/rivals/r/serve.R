# R's end of bridge.py. It answers requests until their pipe closes.
#
# Numbers are native doubles. A text is its length, then its bytes.
#   request: the model (text), the task, a seed, the number of arguments, and for each its name (text),
#            its kind, and either a text, or its size, its columns (NaN for a vector) and its values
#   answer:  whether it failed, a number of readings, a number of bytes, the readings, and the bytes:
#            the seconds by its own clock or NaN, the numbers of breakpoints and of intervals' ends,
#            those, and any candidates; or the error's message, a form feed, and the calls that led to it
#
# The readings are each call's seconds: on the wall, waiting for a core, on a core, those of the
# programs that it ran, and by its own clock. When weighing, they are the peaks of allocated and
# resident bytes.
#
# Held requests run back to back before the next that isn't held. Waking for each would slow it.
local({
  ends <- file.path("/dev/fd", commandArgs(trailingOnly = TRUE))
  requests <- file(ends[1], "rb", raw = TRUE)
  answers <- file(ends[2], "wb", raw = TRUE)
  long_series <- 1e5

  read_numbers <- function(count) {
    numbers <- readBin(requests, "double", count)
    if (length(numbers) < count) quit("no")
    numbers
  }

  read_text <- function() {
    text <- rawToChar(readBin(requests, "raw", read_numbers(1)))
    Encoding(text) <- "UTF-8"
    text
  }

  read_value <- function() {
    kind <- c("numbers", "logical", "text")[read_numbers(1) + 1]
    if (kind == "text") return(read_text())
    shape <- read_numbers(2)
    values <- read_numbers(shape[1])
    if (!is.na(shape[2])) dim(values) <- c(shape[1] / shape[2], shape[2])
    if (kind == "logical") as.logical(values) else if (length(values)) values
  }

  read_arguments <- function() {
    arguments <- list()
    for (i in seq_len(read_numbers(1))) {
      name <- read_text()
      arguments[name] <- list(read_value())
    }
    arguments
  }

  answer <- function(failed, readings, bytes) {
    writeBin(as.double(c(failed, length(readings), length(bytes), readings)), answers)
    writeBin(bytes, answers)
    flush(answers)
  }

  as_numbers <- function(returned) {
    parts <- Filter(Negate(is.null), if (is.list(returned)) returned else list(breakpoints = returned))
    known <- c("breakpoints", "candidates", "seconds", "intervals")
    if (!all(names(parts) %in% known) || !"breakpoints" %in% names(parts)) {
      stop("solve must return numbers, or a list of breakpoints with any of candidates, seconds and intervals")
    }
    if (inherits(parts$seconds, "difftime")) parts$seconds <- as.double(parts$seconds, units = "secs")
    for (part in parts) if (!is.numeric(part)) stop("solve must return numbers, not ", class(part)[1])
    if (length(parts$seconds) > 1) stop("solve must return one number as its seconds")
    if (length(parts$intervals) && !identical(ncol(parts$intervals), 2L)) {
      stop("solve must return a matrix of two columns as its intervals")
    }
    sizes <- c(length(parts$breakpoints), length(parts$intervals))
    as.double(c(c(parts$seconds, NaN)[1], sizes, parts$breakpoints, parts$intervals, parts$candidates))
  }

  success <- function(readings, returned) {
    list(failed = FALSE, readings = readings, bytes = writeBin(as_numbers(returned), raw()))
  }

  failure <- function(error, calls) {
    lines <- vapply(calls, deparse, "", nlines = 1)
    text <- paste0(conditionMessage(error), "\f", paste(" ", lines, collapse = "\n"))
    list(failed = TRUE, readings = numeric(), bytes = charToRaw(enc2utf8(text)))
  }

  # Its arguments go by name. Their values in a call would make deparsing it take minutes.
  call_of <- function(arguments) {
    takes_model <- any(c("model", "...") %in% names(formals(rival)))
    given <- setdiff(names(arguments), if (!takes_model) "model")
    as.call(c(rival, sapply(given, as.name)))
  }

  scheduler <- "/proc/self/schedstat"
  spent <- function() {
    waited <- if (file.exists(scheduler)) scan(scheduler, quiet = TRUE)[2] / 1e9 else NaN
    times <- proc.time()
    c(waited, sum(times[1:2]), sum(times[4:5]))
  }

  # Calls that were held are too brief to wait, and reading the scheduler would cool their caches.
  timed <- function(batch) {
    seconds <- matrix(0, 5, length(batch))
    is_alone <- length(batch) == 1
    for (i in seq_along(batch)) {
      call <- call_of(batch[[i]])
      values <- list2env(batch[[i]])
      if (is_alone) before <- spent()
      start <- unclass(Sys.time())
      returned <- eval(call, values)
      wall <- unclass(Sys.time()) - start
      shares <- if (is_alone) spent() - before else c(0, wall, 0)
      seconds[, i] <- c(wall, shares, as_numbers(returned)[1])
    }
    success(seconds, returned)
  }

  resident <- function(field) {
    line <- grep(field, readLines("/proc/self/status"), value = TRUE)
    1024 * as.numeric(gsub("\\D", "", line))
  }

  weighed <- function(arguments) {
    call <- call_of(arguments)
    values <- list2env(arguments)
    cell_bytes <- c(56, 8) # of a node, and of a vector's cell
    used <- gc(reset = TRUE)[, "used"]
    cat("5", file = "/proc/self/clear_refs") # the peak starts anew
    before <- resident("VmRSS")
    returned <- eval(call, values)
    added <- resident("VmHWM") - before
    success(c(sum((gc()[, "max used"] - used) * cell_bytes), added), returned)
  }

  load_rival <- function() {
    own <- new.env(parent = globalenv())
    source(Sys.getenv("DUSTBENCH_RIVAL"), local = own, chdir = TRUE)
    if (!is.function(own$solve)) stop("the file defines no function named solve")
    compiler::cmpfun(own$solve) # or R would compile it during its second call
  }

  rival <- NULL
  batch <- list()
  repeat {
    model <- read_text()
    task <- c("time", "hold", "weigh")[read_numbers(1) + 1]
    set.seed(read_numbers(1))
    batch <- c(batch, list(c(read_arguments(), model = model)))
    rows <- NROW(batch[[length(batch)]]$y)
    if (task == "hold") {
      do.call(answer, success(numeric(), rows))
      next
    }
    calls <- list()
    outcome <- tryCatch(
      withCallingHandlers(
        {
          if (is.null(rival)) rival <- load_rival()
          if (task == "weigh") weighed(batch[[1]]) else timed(batch)
        },
        error = function(e) calls <<- sys.calls()
      ),
      error = function(e) failure(e, calls)
    )
    # R doesn't see what compiled code holds. Collecting it now also keeps it off the next clock.
    is_long <- length(batch[[1]]$y) >= long_series
    batch <- list()
    if (is_long) gc()
    do.call(answer, outcome)
  }
})
