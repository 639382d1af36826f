# R's end of bridge.py. It answers requests until their pipe closes.
#
# Numbers are native doubles. A text is its length, then its bytes.
#   request: the model (text), the number of arguments, and for each its name (text),
#            its size, its columns (NaN for a vector) and its values
#   answer:  the call's seconds (NaN after an error), a number of bytes, and those bytes: the
#            breakpoints; or the error's message, a form feed, and the calls that led to it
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

  read_text <- function() rawToChar(readBin(requests, "raw", read_numbers(1)))

  read_arguments <- function() {
    arguments <- list()
    for (i in seq_len(read_numbers(1))) {
      name <- read_text()
      shape <- read_numbers(2)
      values <- read_numbers(shape[1])
      if (!is.na(shape[2])) dim(values) <- c(shape[1] / shape[2], shape[2])
      arguments[name] <- list(if (length(values)) values)
    }
    arguments
  }

  answer <- function(seconds, bytes) {
    writeBin(c(seconds, length(bytes)), answers)
    writeBin(bytes, answers)
    flush(answers)
  }

  # Its arguments go by name. Their values in a call would make deparsing it take minutes.
  call_of <- function(arguments) as.call(c(rival, sapply(names(arguments), as.name)))

  timed <- function(arguments) {
    call <- call_of(arguments)
    values <- list2env(arguments)
    start <- unclass(Sys.time())
    breakpoints <- eval(call, values)
    seconds <- unclass(Sys.time()) - start
    if (!is.numeric(breakpoints)) stop("solve must return numbers, not ", class(breakpoints)[1])
    list(seconds = seconds, bytes = writeBin(as.double(breakpoints), raw()))
  }

  load_rival <- function() {
    own <- new.env(parent = globalenv())
    source(Sys.getenv("DUSTBENCH_RIVAL"), local = own, chdir = TRUE)
    if (!is.function(own$solve)) stop("the file defines no function named solve")
    compiler::cmpfun(own$solve) # or R would compile it during its second call
  }

  failure <- function(error, calls) {
    lines <- vapply(calls, deparse, "", nlines = 1)
    text <- paste0(conditionMessage(error), "\f", paste(" ", lines, collapse = "\n"))
    list(seconds = NaN, bytes = charToRaw(enc2utf8(text)))
  }

  rival <- NULL
  repeat {
    model <- read_text()
    arguments <- c(read_arguments(), model = model)
    calls <- list()
    outcome <- tryCatch(
      withCallingHandlers(
        {
          if (is.null(rival)) rival <- load_rival()
          timed(arguments)
        },
        error = function(e) calls <<- sys.calls()
      ),
      error = function(e) failure(e, calls)
    )
    # R doesn't see what compiled code holds. Collecting it now also keeps it off the next clock.
    if (length(arguments$y) >= long_series) {
      rm(arguments)
      gc()
    }
    answer(outcome$seconds, outcome$bytes)
  }
})
