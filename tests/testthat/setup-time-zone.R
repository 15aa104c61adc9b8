# Loading caret asks for the time zone, which warns in some containers.
if (!nzchar(Sys.getenv("TZ"))) {
  withr::local_envvar(TZ = "UTC", .local_envir = teardown_env())
}
