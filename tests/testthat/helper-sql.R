# The embedded engines are tested when they are installed. AFCP_SQL_ENGINES
# names others, or fewer. PostgreSQL is found through libpq's variables (PGHOST
# and so on), and Spark through SPARK_HOME.
sql_engines <- function() {
  embedded <- c("SQLite", if (nzchar(system.file(package = "duckdb"))) "DuckDB")
  named <- strsplit(Sys.getenv("AFCP_SQL_ENGINES"), " +")[[1]]
  if (length(named) > 0) named else embedded
}

connect_spark <- function(tries = 3) {
  config <- utils::modifyList(sparklyr::spark_config(), list(
    # A busy machine is slow to start Java, and to answer.
    sparklyr.connect.timeout = 180, sparklyr.gateway.interval = 60,
    # A gateway of its own, and never one that is running already.
    sparklyr.gateway.port = httpuv::randomPort(),
    sparklyr.gateway.routing = FALSE,
    sparklyr.connect.enablehivesupport = FALSE, spark.ui.enabled = "false",
    spark.driver.bindAddress = "127.0.0.1", spark.driver.host = "127.0.0.1",
    spark.sql.shuffle.partitions = 2, spark.sql.warehouse.dir = tempfile()
  ))
  # It warns that there is no web page to watch.
  tryCatch(
    suppressWarnings(sparklyr::spark_connect(
      "local[2]", spark_home = Sys.getenv("SPARK_HOME"), config = config
    )),
    # On a busy machine the gateway can drop its first connection.
    error = function(cause) {
      if (tries > 1) connect_spark(tries - 1) else stop(cause)
    }
  )
}

# One connection to each engine serves all the tests.
sql_connection <- local({
  open <- list()
  function(engine = "SQLite") {
    driver <- c(SQLite = "RSQLite", DuckDB = "duckdb", PostgreSQL = "RPostgres",
                Spark = "sparklyr")[[engine]]
    for (package in c("dbplyr", driver)) {
      skip_if_not_installed(package)
    }
    if (is.null(open[[engine]])) {
      con <- switch(engine,
        SQLite = DBI::dbConnect(RSQLite::SQLite()),
        DuckDB = DBI::dbConnect(duckdb::duckdb(config = list(threads = "1"))),
        PostgreSQL = DBI::dbConnect(RPostgres::Postgres()),
        Spark = connect_spark()
      )
      close <- DBI::dbDisconnect
      if (engine == "Spark") {
        close <- sparklyr::spark_disconnect
      }
      withr::defer(close(con), teardown_env())
      open[[engine]] <<- con
    }
    open[[engine]]
  }
})

# Copies `rows` to the engine, with their places in a column `id`. Some drivers
# change odd names, so those are given by a view.
as_lazy <- function(rows, engine = "SQLite") {
  con <- sql_connection(engine)
  rows$id <- seq_len(nrow(rows))
  name <- basename(tempfile("rows"))
  plain <- stats::setNames(rows, paste0("c", seq_along(rows)))
  if (engine == "Spark") {
    dplyr::copy_to(con, plain, paste0(name, "_plain"), repartition = 2)
  } else {
    DBI::dbWriteTable(con, paste0(name, "_plain"), plain, temporary = TRUE)
  }
  quote <- if (engine == "Spark") "`" else "\""
  columns <- paste0(names(plain), " AS ", quote,
                    gsub(quote, strrep(quote, 2), names(rows)), quote)
  DBI::dbExecute(con, paste0("CREATE TEMPORARY VIEW ", name, " AS SELECT ",
                             toString(columns), " FROM ", name, "_plain"))
  dplyr::tbl(con, name)
}

# The columns that afcp added to a table from as_lazy(), in the rows' order.
added_columns <- function(result) {
  result <- dplyr::collect(dplyr::select(result, "id":dplyr::last_col()))
  lapply(result[order(result$id), -1], as.double)
}

test_engines <- function(description, test, engines = sql_engines()) {
  for (engine in intersect(engines, sql_engines())) {
    test_that(paste(engine, description), {
      test(engine)
    })
  }
}

prediction_matrix <- function(rows, predictions) {
  matrix(as.double(unlist(rows[predictions])), ncol = length(predictions),
         dimnames = list(NULL, names(predictions)))
}

# What predict() gives in R, in the columns that a database gives.
results_in_r <- function(fit, rows, predictions, ...) {
  values <- prediction_matrix(rows, predictions)
  result <- quietly(predict(fit, rows, predictions = values, ...))
  if (fit$task == "labels") {
    members <- as.data.frame(as.matrix(result$.pred_set))
    names(members) <- paste0(".in_", fit$labels)
    result <- c(members, result[".set_size"])
  }
  wanted <- grepl("^[.](in_|set_size|pred_(low|upp)er|outlier)", names(result))
  lapply(as.list(result)[wanted], as.double)
}

expect_equals_r <- function(fit, rows, table, predictions, ..., info = NULL) {
  result <- predict(fit, table, predictions = predictions, ...)
  expect_identical(added_columns(result),
                   results_in_r(fit, rows, predictions, ...), info = info)
}

# sparklyr can't fetch a column with a backtick in its name.
awkward <- list(
  labels = c("it's", "back\\slash \"\u00e9\"", "a.b c"),
  groups = c("O'Neil", "a\\'b\\", "Zo\u00eb ${java:os} \"?\"\n$1", "NULL", ""),
  column = "the \"gr\u00f6up's\" n\\ame"
)

sql_predictions <- list(
  lac = stats::setNames(c("p1", "p2", "p3"), awkward$labels),
  precomputed = stats::setNames(c("s1", "s2", "s3"), awkward$labels),
  residual = "guess",
  scaled = c(.pred = "guess", .scale = "spread"),
  cqr = c(lower = "low", upper = "high"),
  anomaly = "s1"
)

# Rows for every score. Predictions take few values, each of which needs all 17
# digits, so that many scores tie with a threshold. The model is poor in the
# first group, and the last is too small for a finite threshold.
sql_rows <- function(n) {
  draw <- function(values, ...) sample(values, n, TRUE, ...)
  group <- draw(c(awkward$groups[1:4], NA, ""), c(9, 9, 9, 6, 6, 0.5))
  is_hard <- group %in% awkward$groups[1]
  weights <- matrix(sample(1:7, 3 * n, TRUE), n)
  p <- weights / rowSums(weights)
  truth <- ifelse(stats::runif(n) < ifelse(is_hard, 0.3, 0.9), max.col(p),
                  draw(1:3))
  guess <- draw(-20:20) / 7
  rows <- data.frame(
    group, age = draw(c(18:80, NA)), insured = draw(c(TRUE, FALSE)),
    p1 = p[, 1], p2 = p[, 2], p3 = p[, 3],
    s1 = -log(p[, 1]) * (1 + is_hard), s2 = -log(p[, 2]), s3 = -log(p[, 3]),
    guess, spread = draw(1:5) / 3, low = guess - draw(-2:12) / 3,
    high = guess + draw(0:12) / 3,
    label = factor(awkward$labels[truth], awkward$labels),
    y = guess + draw(-4:4) / 3 * (1 + 2 * is_hard)
  )
  names(rows)[1] <- awkward$column
  rows
}

# As sql_rows(), with unseen groups, missing predictions, and scores that are a
# bit or two from a tie.
new_sql_rows <- function(n) {
  rows <- sql_rows(n)
  rows[[1]][1:12] <- c("o'neil", "a\\'b", "", "NA")
  rows$age[10:15] <- c(0, 40, 65, 120, NaN, Inf)
  numbers <- unique(unlist(sql_predictions))
  nudged <- seq(1, n, by = 3)
  for (i in seq_along(numbers)) {
    nudge <- 1 + sample(-2:2, length(nudged), TRUE) * 2^-52
    rows[nudged, numbers[i]] <- rows[nudged, numbers[i]] * nudge
    rows[20 + 2 * i + 0:1, numbers[i]] <- c(NA, NaN)
  }
  rows$s1[16:17] <- c(Inf, -Inf)
  rows
}

sql_sensitive <- stats::as.formula(call(
  "~", call("+", as.symbol(awkward$column),
            quote(insured:cut(age, c(0, 40, 65, Inf))))
))

fit_sql_rows <- function(method, rows, score, sensitive = sql_sensitive, ...) {
  outcome <- switch(score_tasks[[score]], labels = "label", intervals = "y")
  quietly(match.fun(method)(
    prediction_matrix(rows, sql_predictions[[score]]), rows, sensitive,
    outcome = outcome, score = score, ...
  ))
}
